"""Boreholes and their logs."""

from .base import Table
from .quantities import Coordinate, Length
from .soils import SoilProperties


class Layer(SoilProperties):
    """A logged stratum. In a validated site ``soil`` names one of its soils, and a gap was not logged."""

    soil: str
    top: Length
    base: Length
    codes: tuple[str, ...] = ()
    description: str = ""


class Borehole(Table):
    id: str
    x: Coordinate
    y: Coordinate
    ground_level: Length | None = None
    water_depth: Length | None = None
    layers: tuple[Layer, ...]
