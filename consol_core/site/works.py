"""What is done to the ground: loads, drains and dewatering."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, model_validator

from . import limits
from .base import Finding
from .boreholes import Depth
from .chainages import ByChainage, Height, Level
from .keys import key, required
from .quantities import (
    ANY_CASE,
    LENGTH,
    Discharge,
    Duration,
    Force,
    Length,
    Name,
    NotNegative,
    Positive,
    Ratio,
    SideSlope,
    Stress,
    UnitWeight,
    WorksTime,
)
from .rasters import LengthOrRaster, Raster, RasterFile
from .shapes import SHAPES, Shaped

History = tuple[tuple[float, float], ...]
"""(day, factor) pairs: linear between, and held before the first and after the last. A repeated day is a jump."""

ATMOSPHERE = 101.325  # kPa
TIMING = ("start", "duration", "remove", "remove_duration")
SIZES = ("pressure", "force", "height", "thickness", "level")
FOUNDING = ("depth", "embedment", "base_level")
_FILL = ("height", "thickness", "level")


class Timed(Shaped):
    """Something that comes on, and may come off."""

    start: WorksTime = key("Starts", "When it begins. It may be before day 0", 0.0, headers="startdate starttime")
    duration: Duration = key("Takes", "How long it takes to come fully on", 0.0)
    remove: WorksTime | None = key(
        "Removed", "When its removal begins, counted from day 0", absent="never", headers="removedate removetime"
    )
    remove_duration: Duration = key("Removal takes", "How long its removal takes", 0.0)
    history: Annotated[tuple[tuple[WorksTime, Ratio], ...], Field(min_length=1)] | None = key(
        "Stages",
        "Pairs of time and factor, in place of the other timing keys: zero before, linear between, held after. "
        "A repeated time is a jump",
    )

    @property
    def factors(self) -> History:
        """The share of it that acts, against time. The first factor is zero, but for an existing load."""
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
        yield from self._timing()

    def _timing(self) -> Iterator[Finding]:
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


def _pair(value: Any) -> Any:
    """Two values, which a table's cell may hold as text."""
    if isinstance(value, str):
        value = [part.strip(" \"'") for part in value.strip("[]() ").split(";" if ";" in value else ",")]
    if not hasattr(value, "__len__") or isinstance(value, dict) or len(value) != 2:
        raise ValueError("this is not two distances. Give [ex, ey], such as [0.2, 0]; in a table, columns ex and ey.")
    return tuple(value)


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
    height: Height | None = key(
        "Height of fill",
        "Of fill, with `unit_weight`. Along an alignment it may be `[[chainage, height], …]`",
        symbol="height",
        usual=(0, 60),
        headers="fillheight",
        form="quantity",
        quantity=LENGTH,
    )
    thickness: RasterFile | None = key(
        "Thickness of fill", "A raster of fill, with `unit_weight`; negative is cut", symbol="thickness", form="raster"
    )
    level: Level | None = key(
        "Design level",
        "A number or a raster, with `unit_weight`. It stands over the original ground, and never over another load: "
        "give a second lift as a `height`. Along an alignment it may be `[[chainage, level], …]`, is the profile if "
        "left out, and stands on earlier lifts",
        form="raster",
        quantity=LENGTH,
    )
    terrain: RasterFile | None = key(
        "Terrain",
        "A raster of the ground under `level`",
        absent="that of `[ground]`, else the boreholes' levels",
        form="raster",
    )
    unit_weight: Positive[UnitWeight] | None = key(
        "Unit weight of fill", "Of fill, or of what is cut", symbol="γ", usual=(0, 80)
    )
    saturated_unit_weight: Positive[UnitWeight] | None = key(
        "Saturated unit weight",
        "Of fill. Under water it weighs this, less the water's",
        symbol="γsat",
        usual=(0, 80),
        absent="`unit_weight`",
    )
    soil: Name | None = key(
        "Soil of fill",
        "The fill is ground of this free-draining soil: it compresses under what is later put on it",
        absent="fill does not compress",
    )
    top_up: WorksTime | None = key(
        "Topped up until",
        "Until this time, fill is added as the ground sinks, to hold the design level",
        absent="never",
    )
    crest_width: NotNegative[Length] | None = key(
        "Crest width", "Of a bank along `alignment`, or of the floor of a cutting", headers="topwidth formationwidth"
    )
    side_slope: NotNegative[SideSlope] | None = key(
        "Side slope (H per V)",
        "Horizontal per vertical, with `height` or `alignment`. A shape is then the toe",
        absent="vertical sides",
    )
    depth: Depth = key("Founding depth", "Depth of its underside below the original surface", 0.0)
    embedment: Depth | None = key(
        "Embedment", "In place of `depth`: below the finished surface under its centre, on the day that it starts"
    )
    base_level: Length | None = key("Base level", "In place of `depth`: the level of its underside")
    gross: bool = key("Gross", "Take the overburden at its underside off the pressure", False)
    rigid: bool = key("Rigid", "Its base stays plane, and its contact pressure follows from that", False)
    eccentricity: Annotated[tuple[Length, Length], BeforeValidator(_pair)] | None = key(
        "Eccentricity", "`[ex, ey]`: from the shape's centroid to the resultant, along the site's x and y"
    )
    existing: bool = key(
        "Existing", "It has finished settling, and its stress is part of today's. It may have a `remove`", False
    )
    invented: bool = key("Invented", "It is only an example, which every run flags", False)

    @property
    def is_bank(self) -> bool:
        """Whether it is a bank or a cutting along an alignment."""
        return self.alignment is not None and not self.given("pressure", "force", "thickness")

    @property
    def factors(self) -> History:
        if not self.existing:
            return super().factors
        return ((0.0, 1.0),) if self.remove is None else ((self.remove, 1.0), (self.remove + self.remove_duration, 0.0))

    @property
    def is_eccentric(self) -> bool:
        return any(self.eccentricity or ())

    def _resultant(self) -> Iterator[Finding]:
        if not self.given("pressure", "force"):
            yield Finding("eccentricity", "eccentricity applies only to a pressure or a force.", "Remove it.")
        elif not self.given(*SHAPES):
            yield Finding(f"eccentricity {' '.join(SHAPES)}", "eccentricity needs a shape.", "Add one.")

    def _timing(self) -> Iterator[Finding]:
        if not self.existing:
            yield from super()._timing()
            if self.top_up is not None and self.top_up <= (begins := self.factors[0][0]):
                text = f"top_up (day {self.top_up:g}) is not after the fill begins (day {begins:g})."
                yield Finding("top_up start history", text, "Give the time until which it is topped up, from day 0.")
            return
        yield from self.needs("remove_duration", "remove")
        for name in self.given("start", "duration", "history", "top_up"):
            text = f"an existing load has finished settling, so it has no {name}."
            yield Finding(
                f"{name} existing", text, "Remove one of the two. For recent works, give a start before day 0."
            )

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        yield from self._along()
        if not self.given(*SIZES) and not self.is_bank:
            fix = "Add pressure, or force, or height, thickness or level with unit_weight."
            yield Finding(" ".join(SIZES), "pressure is missing: nothing says how heavy this load is.", fix)
        yield from self.at_most_one(*SIZES)
        for name in _FILL:
            yield from self.needs(name, "unit_weight")
        if self.given("pressure", "force"):
            yield from self.idle("on a pressure or a force", "unit_weight")
        if self.side_slope and not self.is_bank:
            yield from self.needs("side_slope", "height")
        if not self.is_bank:
            yield from self.needs("terrain", "level")
        yield from self.at_most_one(*FOUNDING)
        if self.given("pressure", "force") or ((self.height or 0) < 0 and not self.is_bank):
            for name in self.given("soil", "saturated_unit_weight", "top_up"):
                yield Finding(name, f"{name} applies only to fill.", "Remove it, or give a height, thickness or level.")
        if not self.given(*SHAPES):
            for name in self.given("force", "rigid") + ["side_slope"] * bool(self.side_slope):
                yield Finding(
                    f"{name} {' '.join(SHAPES)}", f"{name} needs a shape.", "Add polygon, rectangle or circle."
                )
        if self.given("thickness", "level") or self.is_bank:
            kind = "along an alignment" if self.is_bank else "given by thickness or level"
            for name in self.given("gross", "rigid", *FOUNDING):
                yield Finding(name, f"{name} does not apply to earthworks {kind}.", "Remove it.")
        if self.invented:
            fix = "Replace it with your own works, or delete its line invented = true."
            yield Finding("invented", "this load is invented, so the results are only an example.", fix, "warning")
        if self.is_eccentric:
            yield from self._resultant()
        if self.history and min(factor for _, factor in self.history) < 0:
            yield Finding("history", "a negative factor in history reverses this load.", "", "warning")
        if self.unit_weight and 1 <= self.unit_weight <= 2.6:  # Foam is lighter, and every other fill heavier.
            fix = 'If it is a density, write it like "1.9 Mg/m3".'
            yield Finding(
                "unit_weight", f"unit_weight = {self.unit_weight:g} kN/m³ is unusual for fill.", fix, "warning"
            )

    def _along(self) -> Iterator[Finding]:
        if not self.is_bank:
            if self.alignment is not None:
                yield from self.needs("thickness", "width")
            for name in self.given("crest_width"):
                fix = "Add alignment and a height or a level. A pressure along an alignment has a width."
                yield Finding(f"{name} alignment", f"{name} applies only to a bank or a cutting.", fix)
            for name in (name for name in ("height", "level") if isinstance(getattr(self, name), ByChainage)):
                yield Finding(f"{name} alignment", f"{name} by chainage needs alignment.", "Add alignment.")
            return
        if self.width is not None:
            yield Finding(
                "width", "the width of a bank follows from its crest and slopes.", "Give crest_width instead."
            )
        elif self.crest_width is None and not isinstance(self.level, Raster):
            yield Finding("crest_width level alignment", "crest_width is missing.", "Add it, and side_slope.")
        elif self.crest_width == 0 and not self.side_slope:
            yield Finding("crest_width side_slope", "with no crest and no slopes, it has no width.", "Add side_slope.")
        if not self.given(*_FILL, "unit_weight"):
            yield Finding("unit_weight alignment", "unit_weight is missing.", "Add that of the fill.")


class Dewatering(Timed):
    """A lowering of the water table, or of the head in one aquifer."""

    drawdown: LengthOrRaster = required(
        "Drawdown",
        "How far the water is lowered, as a number or a raster; negative for a rise",
        form="raster",
        quantity=LENGTH,
    )
    aquifer: Name | None = key(
        "Aquifer", "Only the head in this free-draining soil falls", absent="the water table falls"
    )
    reach: Positive[Length] | None = key(
        "Reach", "The distance outside the shape over which the drawdown dies away, as around a well"
    )

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if isinstance(self.drawdown, Raster):
            if self.reach is not None:
                yield Finding("reach", "a raster of drawdown has its own reach.", "Remove reach.")
            return
        if abs(self.drawdown) > limits.DEPTH:
            yield Finding("drawdown", f"a drawdown of {self.drawdown:g} m is impossible.", "Check its unit.")
        if self.reach is not None and not self.given(*SHAPES):
            yield Finding(f"reach {' '.join(SHAPES)}", "reach needs a shape.", "Add polygon, rectangle or circle.")


def _pattern(value: Any) -> Any:
    return "triangle" if value == "triangular" else value


Pattern = Annotated[Literal["square", "triangle"], BeforeValidator(_pattern), ANY_CASE]


class Drains(Shaped):
    """A zone of vertical drains."""

    pattern: Pattern = required("Pattern", "The grid that they stand on")
    spacing: Positive[Length] = required("Spacing", "Centre to centre")
    diameter: Positive[Length] | None = key("Diameter", "Of a sand drain; or give `width` and `thickness`")
    width: Positive[Length] | None = key("Band width", "Of a band drain", usual=(0, 0.5))
    zone_width: Positive[Length] | None = key(
        "Zone width", "About `alignment`. With `diameter`, `width` means this", absent="from toe to toe of its banks"
    )
    thickness: Positive[Length] | None = key("Band thickness", "Of a band drain", usual=(0, 0.05))
    length: Positive[Depth] = required("Depth of tip", "Depth of the tip", headers="drainlength depth")
    install: WorksTime = key(
        "Installed", "When they begin to work. It may be before day 0", 0.0, headers="installdate installtime"
    )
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
    vacuum_start: WorksTime | None = key("Vacuum starts", "When the pumps start", absent="`install`")
    vacuum_end: WorksTime | None = key("Vacuum ends", "When they stop", absent="never")

    width_key: ClassVar[str] = "zone_width"

    @model_validator(mode="before")
    @classmethod
    def _width_of_zone(cls, keys: Any) -> Any:
        """Round drains have no width of their own."""
        given = keys.keys() if isinstance(keys, dict) else set()
        if given >= {"alignment", "diameter", "width"} and given.isdisjoint(("thickness", "zone_width")):
            return {"zone_width" if name == "width" else name: value for name, value in keys.items()}
        return keys

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        yield from self.cell_findings("drain")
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

    def cell_findings(self, word: str) -> Iterator[Finding]:
        """Whether a drain and its smear fit in their cell. ``word`` is what to call one."""
        from ..classical import band_drain_diameter, influence_diameter

        disturbed = max(self.smear_ratio, self.transition_ratio or 1.0)
        if self.transition_ratio is not None and self.transition_ratio <= self.smear_ratio:
            yield Finding("transition_ratio smear_ratio", "transition_ratio is not above smear_ratio.", "Raise it.")
        if (disturbed > 1) != (self.kh_ks > 1):
            text = f"smear needs both smear_ratio and kh_ks above 1: as it is, these {word}s are all but ideal."
            yield Finding("smear_ratio kh_ks transition_ratio", text, "Give both, or neither.", "warning")
        if self.diameter and not self.given("width", "thickness"):
            drain = self.diameter
        elif self.width and self.thickness and not self.diameter:
            drain = band_drain_diameter(self.width, self.thickness)
        else:
            fix = "Give diameter for sand drains, or width and thickness for band drains."
            fix += " The zone's own width is zone_width." * bool(self.alignment)
            yield Finding("diameter width thickness", "the size of the drains is missing, or given twice.", fix)
            return
        cell = influence_diameter(self.spacing, self.pattern)
        if drain >= self.spacing:
            text = f"drains {drain:.3g} m across do not fit at a spacing of {self.spacing:g} m."
            fix = 'Give each size its unit, like "100 mm".' + " The zone's width is zone_width." * bool(self.alignment)
            yield Finding("spacing diameter width thickness", text, fix)
        elif drain * disturbed >= cell:
            text = f"the smear zone ({drain * disturbed:.3g} m across) is wider than a {word}'s cell ({cell:.3g} m)."
            name = "transition_ratio" if disturbed > self.smear_ratio else "smear_ratio"
            yield Finding(name, text, f"Widen the spacing, or bring {name} below {cell / drain:.3g}.")
