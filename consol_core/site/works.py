"""What is done to the ground: loads, drains and dewatering."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from ..arrays import Floats
from .base import Finding
from .boreholes import Depth
from .keys import key, required
from .quantities import (
    ANY_CASE,
    LENGTH,
    Discharge,
    Duration,
    Force,
    Length,
    NotNegative,
    Positive,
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
    return LENGTH.read(value, context_of(info), "level")


RasterFile = Annotated[Raster, PlainValidator(_raster, json_schema_input_type=str | dict)]


class Timed(Shaped):
    """Something that comes on, and may come off."""

    start: Time = key("Starts", "When it begins", 0.0, headers="startdate starttime")
    duration: Duration = key("Takes", "How long it takes to come fully on", 0.0)
    remove: Time | None = key(
        "Removed", "When its removal begins, counted from day 0", absent="never", headers="removedate removetime"
    )
    remove_duration: Duration = key("Removal takes", "How long its removal takes", 0.0)
    history: Annotated[tuple[tuple[Time, Ratio], ...], Field(min_length=1)] | None = key(
        "Stages",
        "Pairs of time and factor, in place of the other timing keys: zero before, linear between, held after. "
        "A repeated time is a jump",
    )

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
        for name in self.given(*TIMING):
            yield from self.at_most_one("history", name)
        if any(b[0] < a[0] for a, b in pairwise(self.history)):
            yield Finding("history", "the times in history are out of order.", "List [time, factor], earliest first.")
        if not any(factor for _, factor in self.history):
            yield Finding("history", "every factor in history is zero, so it never acts.", "", "warning")


class Load(Timed):
    """Sized by one of ``pressure``, ``force``, ``height``, ``thickness`` and ``level``."""

    pressure: Stress | None = key(
        "Pressure",
        "Net, unless `gross`; negative unloads",
        symbol="q",
        usual=(0, 1500),
        headers="bearingpressure netpressure q loadkpa loadknm2 loadpsf loadksf",
    )
    force: Force | None = key("Force", "Spread evenly over the shape", headers="loadkn loadmn loadkip loadkips")
    height: Length | None = key(
        "Height of fill", "Of fill, with `unit_weight`", symbol="height", usual=(0, 60), headers="fillheight"
    )
    thickness: RasterFile | None = key(
        "Thickness of fill", "A raster of fill, with `unit_weight`; negative is cut", symbol="thickness", form="raster"
    )
    level: Annotated[float | Raster, PlainValidator(_level, json_schema_input_type=float | str | dict)] | None = key(
        "Design level",
        "A number or a raster, with `unit_weight`. It stands over the original ground, and never over another load: "
        "give a second lift as a `height`",
        form="raster",
        quantity=LENGTH,
    )
    terrain: RasterFile | None = key(
        "Terrain", "A raster of the ground under `level`", absent="the boreholes' ground levels", form="raster"
    )
    unit_weight: Positive[UnitWeight] | None = key(
        "Unit weight of fill", "Of fill, or of what is cut", symbol="γ", usual=(0, 80)
    )
    side_slope: NotNegative[Ratio] | None = key(
        "Side slope", "Horizontal per vertical, with `height`. The shape is then the toe", absent="vertical sides"
    )
    depth: Depth = key("Founding depth", "Depth of its underside", 0.0)
    gross: bool = key("Gross", "Take the overburden at `depth` off the pressure", False)
    rigid: bool = key("Rigid", "Report it as a plane: one settlement and a tilt", False)

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if not self.given(*SIZES):
            fix = "Add pressure, or force, or height, thickness or level with unit_weight."
            yield Finding(" ".join(SIZES), "pressure is missing: nothing says how heavy this load is.", fix)
        yield from self.at_most_one(*SIZES)
        for name in ("height", "thickness", "level"):
            yield from self.needs(name, "unit_weight")
        if self.given("pressure", "force"):
            yield from self.idle("on a pressure or a force", "unit_weight")
        if self.side_slope:
            yield from self.needs("side_slope", "height")
        yield from self.needs("terrain", "level")
        if not self.given(*SHAPES):
            for name in self.given("force", "rigid") + ["side_slope"] * bool(self.side_slope):
                yield Finding(
                    f"{name} {' '.join(SHAPES)}", f"{name} needs a shape.", "Add polygon, rectangle or circle."
                )
        if self.given("thickness", "level"):
            for name in self.given("gross", "rigid", "depth"):
                yield Finding(name, f"{name} does not apply to earthworks given by thickness or level.", "Remove it.")
        elif self.gross and not self.depth:
            yield Finding("gross depth", "gross has no effect at depth 0.", "Add the founding depth.", "warning")
        if self.history and min(factor for _, factor in self.history) < 0:
            yield Finding("history", "a negative factor in history reverses this load.", "", "warning")
        if self.unit_weight and 1 <= self.unit_weight <= 2.6:  # Foam is lighter, and every other fill heavier.
            fix = 'If it is a density, write it like "1.9 Mg/m3".'
            yield Finding(
                "unit_weight", f"unit_weight = {self.unit_weight:g} kN/m³ is unusual for fill.", fix, "warning"
            )


class Dewatering(Timed):
    """A lowering of the water table."""

    drawdown: Depth = required("Drawdown", "How far the water table is lowered")


def _pattern(value: Any) -> Any:
    return "triangle" if value == "triangular" else value


class Drains(Shaped):
    """A zone of vertical drains."""

    pattern: Annotated[Literal["square", "triangle"], BeforeValidator(_pattern), ANY_CASE] = required(
        "Pattern", "The grid that they stand on"
    )
    spacing: Positive[Length] = required("Spacing", "Centre to centre")
    diameter: Positive[Length] | None = key("Diameter", "Of a sand drain; or give `width` and `thickness`")
    width: Positive[Length] | None = key("Band width", "Of a band drain", usual=(0, 0.5))
    thickness: Positive[Length] | None = key("Band thickness", "Of a band drain", usual=(0, 0.05))
    length: Positive[Depth] = required("Depth of tip", "Depth of the tip", headers="drainlength depth")
    install: Time = key("Installed", "When they begin to work", 0.0, headers="installdate installtime")
    smear_ratio: Annotated[Ratio, Field(ge=1)] = key(
        "Smear ratio, rs/rw", "Radius of the smear zone over that of the drain", 1.0, symbol="rs/rw"
    )
    transition_ratio: Annotated[Ratio, Field(ge=1)] | None = key(
        "Transition, rt/rw", "Radius, over the drain's, at which permeability has recovered linearly", symbol="rt/rw"
    )
    kh_ks: Annotated[Ratio, Field(ge=1)] = key(
        "Smear, kh/ks", "Permeability of undisturbed over that of smeared soil", 1.0, symbol="kh/ks"
    )
    discharge: Positive[Discharge] | None = key(
        "Discharge capacity",
        "Capacity of one drain, for well resistance",
        symbol="qw",
        usual=(1, math.inf),
        absent="unlimited",
    )
    vacuum: NotNegative[Stress] = key("Vacuum", "Suction, as a positive stress", 0.0)
    vacuum_start: Time | None = key("Vacuum starts", "When the pumps start", absent="`install`")
    vacuum_end: Time | None = key("Vacuum ends", "When they stop", absent="never")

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
            yield Finding("spacing diameter width thickness", text, 'Give each size its unit, like "100 mm".')
        elif drain * disturbed >= cell:
            text = f"the smear zone ({drain * disturbed:.3g} m across) is wider than a drain's cell ({cell:.3g} m)."
            name = "transition_ratio" if disturbed > self.smear_ratio else "smear_ratio"
            yield Finding(name, text, f"Widen the spacing, or bring {name} below {cell / drain:.3g}.")
