"""A whole job."""

import datetime
from typing import Literal

from shapely.geometry.base import BaseGeometry

from ..messages import Message
from .base import Table
from .boreholes import Borehole, Layer
from .quantities import Coordinate, Duration, Length, Time, UnitWeight
from .soils import Soil, SoilProperties
from .structures import Structure
from .works import Dewatering, Drains, Load


class MapOptions(Table):
    boundary: BaseGeometry | None = None
    cell: Length | None = None
    contour_interval: float | None = None  # mm
    method: Literal["layers", "boreholes"] = "layers"
    interpolation: Literal["linear", "idw", "kriging", "nearest"] = "linear"
    every_cell: bool = False


class AnalysisOptions(Table):
    stress: Literal["boussinesq", "westergaard", "2:1"] = "boussinesq"
    creep: Literal["secondary", "isotache", "none"] = "secondary"
    creep_reference_time: Duration = 1.0
    submergence: bool = False


class GroundOptions(Table):
    water_depth: Length | None = None
    water_unit_weight: UnitWeight = 9.81
    top: Literal["drained", "closed"] = "drained"
    base: Literal["drained", "closed"] = "closed"
    depth: Length | None = None
    order: tuple[str, ...] = ()


class ReportOptions(Table):
    units: Literal["SI", "US"] = "SI"


class Point(Table):
    id: str
    x: Coordinate
    y: Coordinate


class Site(Table):
    """A validated job. Its keys are those of the site file; its coordinates are metres in ``working_crs``."""

    format: Literal[1] = 1
    name: str = ""
    crs: str | None = None
    start: datetime.date | None = None
    times: tuple[Time, ...] = ()
    handover: Time | None = None
    map: MapOptions = MapOptions()
    analysis: AnalysisOptions = AnalysisOptions()
    ground: GroundOptions = GroundOptions()
    report: ReportOptions = ReportOptions()
    boreholes: tuple[Borehole, ...]
    soils: tuple[Soil, ...]
    loads: tuple[Load, ...] = ()
    drains: tuple[Drains, ...] = ()
    dewatering: tuple[Dewatering, ...] = ()
    structures: tuple[Structure, ...] = ()
    points: tuple[Point, ...] = ()

    # Filled in as the site is read, never by its author.
    working_crs: str | None = None
    messages: tuple[Message, ...] = ()
    sources: dict[str, str] = {}  # noqa: RUF012  SHA-256 of each file read, by its path from the site file.

    def soil_of(self, layer: Layer) -> Soil:
        """A layer's soil, with the layer's own values in place of the soil's."""
        soil = next(soil for soil in self.soils if soil.name == layer.soil)
        own = {key: value for key in SoilProperties.model_fields if (value := getattr(layer, key)) is not None}
        return soil.model_copy(update=own) if own else soil
