"""The typed, frozen model of a job, in one system of units. It knows nothing of files or solvers."""

from .alignments import Alignment
from .boreholes import Borehole, Layer
from .job import Point, Site
from .profiles import DepthProfile
from .rasters import Raster
from .soils import Soil
from .treatment import Treatment
from .works import Dewatering, Drains, History, Load

__all__ = [
    "Alignment",
    "Borehole",
    "DepthProfile",
    "Dewatering",
    "Drains",
    "History",
    "Layer",
    "Load",
    "Point",
    "Raster",
    "Site",
    "Soil",
    "Treatment",
]
