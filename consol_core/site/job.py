"""A whole job."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import shapely
from pydantic import BaseModel, BeforeValidator, Field, PlainValidator, TypeAdapter, ValidationError, ValidationInfo
from shapely.geometry.base import BaseGeometry

from ..messages import Message
from . import limits, units
from .base import Finding, Table
from .boreholes import Borehole, Depth, Layer, WaterDepth
from .fit import Fit
from .quantities import (
    ANY_CASE,
    ONE_OR_MANY,
    POSITIVE,
    Coordinate,
    Duration,
    Length,
    Millimetres,
    Name,
    Names,
    Time,
    UnitWeight,
    shown,
)
from .shapes import RING_FIX, Ring, mended, ring_fault
from .soils import Soil
from .structures import Structure
from .uncertainty import Uncertainty
from .works import Dewatering, Drains, Load


def _nesting(value: Any) -> int:
    return 1 + _nesting(value[0]) if isinstance(value, list | tuple) and value else 0


def _boundary(value: Any, info: ValidationInfo) -> BaseGeometry:
    """A ring; several rings, where one inside another is a hole; or several polygons, each a list of rings."""
    if isinstance(value, BaseGeometry):
        area = mended(shapely.force_2d(value)) if value.area > 0 else None
        if area is None:
            raise ValueError(f"the geometry is not a valid area. {RING_FIX}")
        return area
    nested = value.tolist() if hasattr(value, "tolist") else value
    for _ in range(4 - _nesting(nested)):
        nested = [nested]
    try:
        polygons = TypeAdapter(list[list[Ring]]).validate_python(nested, context=info.context)
    except ValidationError:
        raise ValueError(f"{shown(value)} is not a list of [x, y] corners with finite numbers. {RING_FIX}") from None
    parts = []
    for rings in polygons:
        part: BaseGeometry = shapely.Polygon()
        for ring in rings:
            if fault := ring_fault(ring):
                raise ValueError(f"the outline {fault}. {RING_FIX}")
        for area in sorted((mended(shapely.Polygon(ring)) for ring in rings), key=shapely.area, reverse=True):
            part = area if part.is_empty else part.difference(area) if part.contains(area) else part.union(area)
        parts.append(part)
    area = parts[0] if len(parts) == 1 else shapely.union_all(parts)
    if area.is_empty:
        raise ValueError(f"the outline encloses no area. {RING_FIX}")
    return area


def _date(value: Any) -> datetime.date:
    date = units.to_date(value) if isinstance(value, str) else value
    if not isinstance(date, datetime.date):
        raise ValueError(f"{shown(value)} is not a date. Write it like 2027-03-21.")
    return date.date() if isinstance(date, datetime.datetime) else date


def crs_text(value: Any) -> Any:
    """A CRS as text, from a bare EPSG code or a CRS object."""
    if isinstance(value, int) or (isinstance(value, str) and value.strip().isdigit()):
        return f"EPSG:{str(value).strip()}"
    return value.to_string() if hasattr(value, "to_string") else value or None


CrsText = Annotated[str | None, BeforeValidator(crs_text, json_schema_input_type=str | int)]


class MapOptions(Table):
    """Where the map lies, and how it is made."""

    boundary: Annotated[BaseGeometry, PlainValidator(_boundary)] | None = None
    cell: Annotated[Length, POSITIVE] | None = None
    contour_interval: Annotated[Millimetres, POSITIVE] | None = None
    method: Annotated[Literal["layers", "boreholes"], ANY_CASE] = "layers"
    interpolation: Annotated[Literal["linear", "idw", "kriging", "nearest"], ANY_CASE] = "linear"
    every_cell: bool = False


class AnalysisOptions(Table):
    """The physics to use."""

    stress: Annotated[Literal["boussinesq", "westergaard", "2:1"], ANY_CASE] = "boussinesq"
    creep: Annotated[Literal["secondary", "isotache", "none"], ANY_CASE] = "secondary"
    creep_reference_time: Annotated[Duration, POSITIVE] = 1.0
    submergence: bool = False

    def findings(self) -> Iterator[Finding]:
        if self.creep != "isotache":
            yield from self.idle('unless creep = "isotache"', "creep_reference_time")


class GroundOptions(Table):
    """The water, and the ends of the soil column."""

    water_depth: WaterDepth | None = None
    water_unit_weight: Annotated[UnitWeight, POSITIVE] = 9.81
    top: Annotated[Literal["drained", "closed"], ANY_CASE] = "drained"
    base: Annotated[Literal["drained", "closed"], ANY_CASE] = "closed"
    depth: Annotated[Depth, POSITIVE] | None = None
    order: Names = ()
    unconfirmed: Annotated[tuple[Literal["water_depth", "top", "base", "depth"], ...], ONE_OR_MANY] = ()

    def findings(self) -> Iterator[Finding]:
        if not 9.5 <= self.water_unit_weight <= 12.5:
            text = f"water_unit_weight = {self.water_unit_weight:g} is far from water's 9.81 kN/m³."
            yield Finding("water_unit_weight", text, 'Write any other unit, like "62.4 pcf".', "warning")


class ReportOptions(Table):
    """How results are shown."""

    units: Annotated[Literal["SI", "US"], BeforeValidator(lambda v: v.upper() if isinstance(v, str) else v)] = "SI"


class Point(Table):
    """An extra place to report."""

    id: Name
    x: Coordinate
    y: Coordinate


class Heading(Table):
    """The keys at the top of a site file."""

    format: Literal[1] = 1
    name: Name = ""
    crs: CrsText = None
    start: Annotated[datetime.date, BeforeValidator(_date)] | None = None
    times: Annotated[tuple[Time, ...], ONE_OR_MANY] = ()
    handover: Time | None = None

    def findings(self) -> Iterator[Finding]:
        if len(self.times) > limits.TIMES:
            text = f"there are {len(self.times):,} times, over the limit of {limits.TIMES:,}."
            yield Finding("times", text, "Ask for fewer: accuracy does not depend on them.")


class Site(Heading):
    """A validated job. Its keys are those of the site file; its coordinates are metres in ``working_crs``."""

    map: MapOptions = Field(default_factory=MapOptions)
    analysis: AnalysisOptions = Field(default_factory=AnalysisOptions)
    ground: GroundOptions = Field(default_factory=GroundOptions)
    report: ReportOptions = Field(default_factory=ReportOptions)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    fit: Fit = Field(default_factory=Fit)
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

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> "Site":
        """A site from the keys of a site file, without ``file``. Raises InputError with every fault."""
        from ..validation.build import build_site

        return build_site(mapping)

    def soil_of(self, layer: Layer) -> Soil:
        """A layer's soil, with the layer's own values in place of the soil's."""
        return next(soil for soil in self.soils if soil.name == layer.soil).overridden(layer.stated)


OPTIONS: dict[str, type[Table]] = {
    key: field.annotation
    for key, field in Site.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Table)
}
"""The ``[tables]`` of a site file."""

LISTS: dict[str, type[Table]] = {
    "boreholes": Borehole,
    "soils": Soil,
    "loads": Load,
    "drains": Drains,
    "dewatering": Dewatering,
    "structures": Structure,
    "points": Point,
}
"""The ``[[lists]]`` of a site file."""


def home_of(key: str, stray_in: type[BaseModel]) -> str | None:
    """Where a key belongs, if it is one of the site's own that strayed into another table."""
    if key in Heading.model_fields and key != "name" and stray_in not in (Heading, Site):
        return "at the top of the file, above the first [table]"
    homes = [name for name, model in OPTIONS.items() if key in model.model_fields and model is not stray_in]
    return f"under [{homes[0]}]" if homes and (stray_in in (Heading, Site, *OPTIONS.values())) else None
