"""The typed, frozen model of a job, in one system of units. It knows nothing of files or solvers."""

from .boreholes import Borehole, Layer
from .job import Point, Site
from .soils import Soil
from .works import Dewatering, Drains, History, Load, Raster

__all__ = ["Borehole", "Dewatering", "Drains", "History", "Layer", "Load", "Point", "Raster", "Site", "Soil"]
