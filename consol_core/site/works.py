"""What is done to the ground: loads, drains and dewatering."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from ..arrays import Floats
from .base import Finding
from .boreholes import Depth
from .quantities import (
    ANY_CASE,
    LENGTH,
    NOT_NEGATIVE,
    POSITIVE,
    Discharge,
    Duration,
    Force,
    Length,
    Ratio,
    Stress,
    Time,
    UnitWeight,
    context_of,
    shown,
)
from .shapes import SHAPES, Shaped

History = tuple[tuple[float, float], ...]
"""(day, factor) pairs: zero before the first, linear between, held after the last. A repeated day is a jump."""

ATMOSPHERE = 101.325  # kPa
TIMING = ("start", "duration", "remove", "remove_duration")
SIZES = ("pressure", "force", "height", "thickness", "level")


@dataclass(frozen=True, eq=False)
class Raster:
    """Square cells in the working frame, in metres. Row 0 is the northernmost; NaN is no data."""

    values: Floats
    west: float
    north: float
    cell: float

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north edges."""
        rows, columns = self.values.shape
        return self.west, self.north - rows * self.cell, self.west + columns * self.cell, self.north


def _names_a_file(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, str) and bool(re.search(r"\.[A-Za-z]\w{2,}$", value)))


def _raster(value: Any, info: ValidationInfo) -> Raster:
    if isinstance(value, Raster):
        return value
    read = context_of(info).read_raster
    if not _names_a_file(value):
        raise ValueError(f"{shown(value)} is not a raster file. Name a GeoTIFF; an even thickness of fill is a height.")
    if read is None:
        raise ValueError("a site made from a mapping reads no files. Use load_site.")
    return read(value)


def _level(value: Any, info: ValidationInfo) -> float | Raster:
    if isinstance(value, Raster) or _names_a_file(value):
        return _raster(value, info)
    return LENGTH.read(value)


RasterFile = Annotated[Raster, PlainValidator(_raster, json_schema_input_type=str | dict)]


class Timed(Shaped):
    """Something that comes on, and may come off."""

    start: Time = 0.0
    duration: Duration = 0.0
    remove: Time | None = None
    remove_duration: Duration = 0.0
    history: Annotated[tuple[tuple[Time, Ratio], ...], Field(min_length=1)] | None = None

    @property
    def factors(self) -> History:
        """The share of it that acts, against time. The first factor is zero."""
        if self.history is not None:
            day, factor = self.history[0]
            return ((day, 0.0), *self.history) if factor else self.history
        end = self.start + self.duration
        on = ((self.start, 0.0), (end, 1.0))
        if self.remove is None:
            return on
        remove = max(self.remove, end)  # Equal times may differ by rounding.
        return (*on, (remove, 1.0), (remove + self.remove_duration, 0.0))

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if self.history is None:
            yield from self.needs("remove_duration", "remove")
            end = self.start + self.duration
            if self.remove is not None and (
                self.remove < end - 1e-9 or self.remove + self.remove_duration <= self.start
            ):
                text = f"remove (day {self.remove:g}) is not after it is fully on (day {end:g})."
                yield Finding("remove start duration", text, "Count remove from day 0, not from start.")
            return
        for key in self.given(*TIMING):
            yield from self.at_most_one("history", key)
        if any(b[0] < a[0] for a, b in pairwise(self.history)):
            yield Finding("history", "the times in history are out of order.", "List [time, factor], earliest first.")
        if not any(factor for _, factor in self.history):
            yield Finding("history", "every factor in history is zero, so it never acts.", "", "warning")


class Load(Timed):
    """Sized by one of ``pressure``, ``force``, ``height``, ``thickness`` and ``level``."""

    pressure: Stress | None = None
    force: Force | None = None
    height: Length | None = None
    thickness: RasterFile | None = None  # of fill; negative is cut
    # The design level, over ``terrain`` or the boreholes' ground levels.
    level: Annotated[float | Raster, PlainValidator(_level, json_schema_input_type=float | str | dict)] | None = None
    terrain: RasterFile | None = None
    unit_weight: Annotated[UnitWeight, POSITIVE] | None = None
    side_slope: Annotated[Ratio, NOT_NEGATIVE] | None = None
    depth: Depth = 0.0
    gross: bool = False
    rigid: bool = False

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if not self.given(*SIZES):
            fix = "Add pressure, or force, or height, thickness or level with unit_weight."
            yield Finding(" ".join(SIZES), "pressure is missing: nothing says how heavy this load is.", fix)
        yield from self.at_most_one(*SIZES)
        for key in ("height", "thickness", "level"):
            yield from self.needs(key, "unit_weight")
        if self.given("pressure", "force"):
            yield from self.idle("on a pressure or a force", "unit_weight")
        if self.side_slope:
            yield from self.needs("side_slope", "height")
        yield from self.needs("terrain", "level")
        if not self.given(*SHAPES):
            for key in self.given("force", "rigid") + ["side_slope"] * bool(self.side_slope):
                yield Finding(f"{key} {' '.join(SHAPES)}", f"{key} needs a shape.", "Add polygon, rectangle or circle.")
        if self.given("thickness", "level"):
            for key in self.given("gross", "rigid", "depth"):
                yield Finding(key, f"{key} does not apply to earthworks given by thickness or level.", "Remove it.")
        elif self.gross and not self.depth:
            yield Finding("gross depth", "gross has no effect at depth 0.", "Add the founding depth.", "warning")
        if self.history and min(factor for _, factor in self.history) < 0:
            yield Finding("history", "a negative factor in history reverses this load.", "", "warning")
        yield from self._slips()

    def _slips(self) -> Iterator[Finding]:
        weight = self.unit_weight
        if weight and (1 <= weight <= 2.6 or weight > 80):
            unit = "Mg/m3" if weight < 3 else "pcf" if weight < 500 else "kg/m3"
            fix = f'A bare number is kN/m³: if it is not, write "{weight:g} {unit}".'
            yield Finding("unit_weight", f"unit_weight = {weight:g} is unusual for fill.", fix, "warning")
        if self.pressure and abs(self.pressure) > 1500:
            fix = 'A bare number is kPa: write any other unit, like "2500 psf", or use force.'
            yield Finding("pressure", f"pressure = {self.pressure:g} kPa is unusually high.", fix, "warning")
        if self.height and abs(self.height) > 60:
            fix = 'A bare number is m: write any other unit, like "500 mm".'
            yield Finding("height", f"height = {self.height:g} m is unusually high.", fix, "warning")


class Dewatering(Timed):
    """A lowering of the water table."""

    drawdown: Depth


def _pattern(value: Any) -> Any:
    return "triangle" if value == "triangular" else value


class Drains(Shaped):
    """A zone of vertical drains."""

    pattern: Annotated[Literal["square", "triangle"], BeforeValidator(_pattern), ANY_CASE]
    spacing: Annotated[Length, POSITIVE]
    diameter: Annotated[Length, POSITIVE] | None = None
    width: Annotated[Length, POSITIVE] | None = None
    thickness: Annotated[Length, POSITIVE] | None = None
    length: Annotated[Depth, POSITIVE]
    install: Time = 0.0
    smear_ratio: Annotated[Ratio, Field(ge=1)] = 1.0
    transition_ratio: Annotated[Ratio, Field(ge=1)] | None = None  # rt/rw: k recovers linearly from the smear to here
    kh_ks: Annotated[Ratio, Field(ge=1)] = 1.0
    discharge: Annotated[Discharge, POSITIVE] | None = None
    vacuum: Annotated[Stress, NOT_NEGATIVE] = 0.0
    vacuum_start: Time | None = None  # ``install`` if absent
    vacuum_end: Time | None = None

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        yield from self._geometry()
        if self.vacuum > ATMOSPHERE:
            text = f"a vacuum of {self.vacuum:g} kPa is above atmospheric pressure ({ATMOSPHERE:.0f} kPa)."
            yield Finding("vacuum", text, "Pumps hold 60 to 85 kPa; add the rest as fill.")
        elif self.vacuum > 90:
            yield Finding("vacuum", f"a vacuum of {self.vacuum:g} kPa is seldom held in the field.", "", "warning")
        if "vacuum" not in self.model_fields_set:  # A stated 0 switches it off, as a scenario might.
            yield from self.needs("vacuum_start", "vacuum")
            yield from self.needs("vacuum_end", "vacuum")
        begin = self.install if self.vacuum_start is None else self.vacuum_start
        if begin < self.install:
            yield Finding("vacuum_start install", "vacuum_start is before install.", "Pump once the drains are in.")
        if self.vacuum_end is not None and self.vacuum_end <= begin:
            text = f"vacuum_end (day {self.vacuum_end:g}) is not after the vacuum starts (day {begin:g})."
            yield Finding("vacuum_end vacuum_start install", text, "Count both from day 0.")
        if self.discharge and self.discharge < 1:
            fix = f'A bare number is m³/year: if it is not, write it like "{self.discharge:g} m3/s".'
            yield Finding("discharge", f"discharge = {self.discharge:g} is unusually low.", fix, "warning")

    def _geometry(self) -> Iterator[Finding]:
        from ..classical import band_drain_diameter, influence_diameter

        disturbed = max(self.smear_ratio, self.transition_ratio or 1.0)
        if self.transition_ratio is not None and self.transition_ratio <= self.smear_ratio:
            yield Finding("transition_ratio smear_ratio", "transition_ratio is not above smear_ratio.", "Raise it.")
        if (disturbed > 1) != (self.kh_ks > 1):
            text = "smear has no effect unless smear_ratio and kh_ks are both above 1."
            yield Finding("smear_ratio kh_ks transition_ratio", text, "Give both, or neither.", "warning")
        if self.diameter and not self.given("width", "thickness"):
            drain = self.diameter
        elif self.width and self.thickness and not self.diameter:
            drain = band_drain_diameter(self.width, self.thickness)
        else:
            fix = "Give diameter for sand drains, or width and thickness for band drains."
            yield Finding("diameter width thickness", "the size of the drains is missing, or given twice.", fix)
            return
        cell = influence_diameter(self.spacing, self.pattern)
        if drain >= self.spacing:
            text = f"drains {drain:.3g} m across do not fit at a spacing of {self.spacing:g} m."
            yield Finding("spacing diameter width thickness", text, 'A bare number is m: write "100 mm", say.')
        elif drain * disturbed >= cell:
            text = f"the smear zone ({drain * disturbed:.3g} m across) is wider than a drain's cell ({cell:.3g} m)."
            key = "transition_ratio" if disturbed > self.smear_ratio else "smear_ratio"
            yield Finding(key, text, f"Widen the spacing, or bring {key} below {cell / drain:.3g}.")
