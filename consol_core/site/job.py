"""A whole job."""

import datetime
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import shapely
from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, ValidationError, ValidationInfo
from shapely.geometry.base import BaseGeometry

from ..messages import Message
from . import limits, units
from .alignments import Alignment
from .base import Finding, Table
from .boreholes import Borehole, Depth, Layer, Reported, WaterDepth
from .corrections import Correction
from .fit import Fit
from .keys import key, required
from .quantities import (
    ANY_CASE,
    ONE_OR_MANY,
    Context,
    Coordinate,
    Duration,
    Length,
    Movement,
    Name,
    Names,
    Positive,
    Time,
    UnitWeight,
    shown,
)
from .rasters import RasterFile
from .report import LogoFile, SectionLines
from .shapes import RING_FIX, Ring, Shaped, easting, mended, northing, ring_fault
from .soils import Soil
from .structures import Structure
from .treatment import Treatment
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
UnitSystem = Annotated[Literal["SI", "US"], BeforeValidator(lambda v: v.strip().upper() if isinstance(v, str) else v)]


class MapOptions(Reported):
    """Where the map lies, and how it is made."""

    boundary: Annotated[BaseGeometry, PlainValidator(_boundary)] | None = key(
        "Boundary",
        "What to map: `[[x, y], …]`, a list of such rings (one inside another is a hole), a list of such lists, "
        "or a file",
        absent="around the boreholes and loads",
        form="shape",
    )
    cell: Positive[Length] | None = key("Cell size", "Side of a raster cell", absent="suits the site")
    contour_interval: Positive[Movement] | None = key(
        "Contours", "Settlement between contours", absent="suits the result"
    )
    method: Annotated[Literal["layers", "boreholes"], ANY_CASE] = key(
        "Map from",
        '`"layers"` solves interpolated ground at every cell; `"boreholes"` interpolates the settlements at the '
        "boreholes",
        "layers",
    )
    interpolation: Annotated[Literal["linear", "idw", "kriging", "nearest"], ANY_CASE] = key(
        "Interpolation", "How values pass from borehole to borehole", "linear"
    )
    every_cell: bool = key("Solve every cell", "Solve every cell, even where the map is smooth", False)
    stress_depths: Annotated[tuple[Depth, ...], ONE_OR_MANY] = key(
        "Stress maps at", "Also map the stress that the loads add at these depths, such as `[2, 5]`", (), absent="none"
    )


class AnalysisOptions(Table):
    """The physics to use."""

    stress: Annotated[Literal["boussinesq", "westergaard", "2:1"], ANY_CASE] = key(
        "Stress spread", "How loads spread into the ground", "boussinesq"
    )
    creep: Annotated[Literal["secondary", "isotache", "none"], ANY_CASE] = key(
        "Creep", "The law for soils with `c_alpha` or `c_alpha_strain`", "secondary"
    )
    creep_reference_time: Positive[Duration] = key(
        "Creep reference time",
        "Under isotache creep, the age of the reference isotache. Under secondary creep, the least end-of-primary time",
        1.0,
    )
    strain: Annotated[Literal["small", "finite"], ANY_CASE] = key(
        "Strain", 'With `"finite"`, layers grow thinner as they compress, as in the theory of Gibson', "small"
    )
    submergence: bool = key("Submergence", "What sinks below the water table becomes buoyant", False)

    def findings(self) -> Iterator[Finding]:
        if self.creep == "none":
            yield from self.idle('with creep = "none"', "creep_reference_time")


class GroundOptions(Table):
    """The water, and the ends of the soil column."""

    water_depth: WaterDepth | None = key(
        "Water depth",
        "Depth of the water table at boreholes that give none; negative under open water",
        absent="required, unless a borehole has one",
    )
    water_unit_weight: Positive[UnitWeight] = key(
        "Water's unit weight", "Unit weight of water", 9.81, usual=(9.5, 12.5)
    )
    top: Annotated[Literal["drained", "closed"], ANY_CASE] = key(
        "Top of model", "Whether water leaves by the surface", "drained"
    )
    base: Annotated[Literal["drained", "closed"], ANY_CASE] = key(
        "Base of model", "Whether water leaves by the base of the model", "closed"
    )
    depth: Positive[Depth] | None = key("Model depth", "Cuts or extends the model", absent="the deepest log")
    terrain: RasterFile | None = key(
        "Terrain",
        "A raster or LandXML surface of the original ground. Between holes, strata and water then keep their levels",
        absent="the boreholes' levels",
        form="raster",
    )
    order: Names = key("Order of soils", "Soil names, top down, to steer the correlation", (), absent="from the logs")
    unconfirmed: Annotated[tuple[Literal["water_depth", "top", "base", "depth"], ...], ONE_OR_MANY] = key(
        "Not confirmed", "Keys that were assumed; every run flags them", (), form="record"
    )


class ReportOptions(Table):
    """How results are shown."""

    units: UnitSystem = key("Report units", "The units that the report shows", "SI", absent="`input_units`")
    job_number: Name = key("Job number", "For the title block", "")
    client: Name = key("Client", "For the title block", "")
    revision: Name = key("Revision", "For the title block, and the foot of each page", "")
    author: Name = key("Prepared by", "For the title block", "", absent="left blank, to be signed")
    checker: Name = key("Checked by", "For the title block", "", absent="left blank, to be signed")
    approver: Name = key("Approved by", "For the title block", "", absent="left blank, to be signed")
    logo: LogoFile | None = key("Logo", "A PNG, JPEG or SVG file of up to 2 MB", form="text")
    commentary: str = key("Commentary", "Your own words, for the first page. A blank line starts a paragraph", "")
    sections: SectionLines = key(
        "Sections",
        "`[[[x, y], …], …]`: lines to draw sections along, which may be bent",
        (),
        absent="two, through the governing point",
        form="shape",
    )


class Point(Reported):
    """An extra place to report."""

    id: Name = required(
        "Name", "Unique among boreholes and points", absent="numbered", headers="pointid point name plate label ref"
    )
    x: Coordinate = easting()
    y: Coordinate = northing()


class Heading(Table):
    """The keys at the top of a site file."""

    format: Literal[1] = key("Format", "Version of this format", 1, form="record")
    name: Name = key("Name", "Title of the job", "")
    crs: CrsText = key(
        "CRS",
        "Coordinate system: an EPSG code, WKT or a PROJ string",
        absent="that of the map layers, else a local grid",
    )
    input_units: UnitSystem = key(
        "Input units",
        "The units of bare numbers, in the site file and the files that it names. Changing it converts nothing",
        "SI",
    )
    start: Annotated[datetime.date, BeforeValidator(_date)] | None = key(
        "Date of day 0", "Date of day 0, such as `2027-03-01`", form="worded"
    )
    times: Annotated[tuple[Time, ...], ONE_OR_MANY] = key(
        "Result times",
        'Times to report, such as `30`, `"6 months"` or a date',
        (),
        absent="1, 3 and 6 months; 1, 2, 5, 10, 20 and 50 years; longer if the works are",
    )
    handover: Time | None = key("Handover", "Residual settlement counts from here")
    design_life: bool = key(
        "Last time is design life",
        "The last of `times` is the design life, so settlement that comes later is a note and not a warning",
        False,
    )

    @property
    def context(self) -> Context:
        """For reading a date or a bare number as this site's file would."""
        return Context(self.start, input_units=self.input_units)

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
    corrections: tuple[Correction, ...] = ()  # Already made in the boreholes.
    alignments: tuple[Alignment, ...] = ()
    loads: tuple[Load, ...] = ()
    drains: tuple[Drains, ...] = ()
    treatment: tuple[Treatment, ...] = ()
    dewatering: tuple[Dewatering, ...] = ()
    structures: tuple[Structure, ...] = ()
    points: tuple[Point, ...] = ()

    # Filled in as the site is read, never by its author.
    working_crs: str | None = None
    messages: tuple[Message, ...] = ()
    sources: dict[str, str] = {}  # noqa: RUF012  SHA-256 of each file read, by its path from the site file.

    @property
    def drain_zones(self) -> tuple[Drains, ...]:
        """Every zone that drains sideways: the drains, and the stone columns."""
        return (*self.drains, *(zone.drains for zone in self.treatment if zone.drains))

    def alignment_of(self, item: Shaped) -> Alignment:
        """The alignment that something lies along."""
        return next(each for each in self.alignments if each.name == item.alignment)

    def soil_of(self, layer: Layer) -> Soil:
        """A layer's soil, with the layer's own values in place of the soil's, and no ``cv_r`` that means nothing."""
        soil = next(soil for soil in self.soils if soil.name == layer.soil).overridden(layer.stated)
        return soil.model_copy(update={"cv_r": None}) if soil.cv_r and soil.why_no_cv_r else soil


OPTIONS: dict[str, type[Table]] = {
    name: field.annotation
    for name, field in Site.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Table)
}
"""The ``[tables]`` of a site file."""

LISTS: dict[str, type[Table]] = {
    "boreholes": Borehole,
    "soils": Soil,
    "corrections": Correction,
    "alignments": Alignment,
    "loads": Load,
    "drains": Drains,
    "treatment": Treatment,
    "dewatering": Dewatering,
    "structures": Structure,
    "points": Point,
}
"""The ``[[lists]]`` of a site file."""

SHAPED = tuple(name for name, table in LISTS.items() if issubclass(table, Shaped))
"""The lists whose items have a shape."""

INSTALLED = ("drains", "treatment")
"""Zones that are installed on one day. Their ``length`` and ``diameter`` are not those of their shape."""
