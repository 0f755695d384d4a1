"""Boreholes and their logs."""

from typing import Annotated

from pydantic import Field

from . import limits
from .base import Table
from .quantities import Coordinate, Length, Name, Names
from .soils import SoilProperties

Depth = Annotated[Length, Field(ge=0, le=limits.DEPTH)]
WaterDepth = Annotated[Length, Field(ge=-limits.DEPTH, le=limits.DEPTH)]


class Layer(SoilProperties):
    """A logged stratum. In a validated site ``soil`` names one of its soils, and a gap was not logged."""

    soil: Name
    top: Depth
    base: Depth
    codes: Names = ()
    description: Name = ""


class Borehole(Table):
    """A place where the ground was logged."""

    id: Name
    x: Coordinate
    y: Coordinate
    ground_level: Length | None = None
    water_depth: WaterDepth | None = None
    layers: tuple[Layer, ...]
