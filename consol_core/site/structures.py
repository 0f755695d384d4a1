"""Structures whose differential settlement is checked."""

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import Annotated, Any

import shapely
from pydantic import AfterValidator, BeforeValidator
from shapely.geometry.base import BaseGeometry

from .base import Finding
from .boreholes import Reported
from .keys import key
from .quantities import Coordinate, Length, Name, Positive, Time
from .shapes import SHAPES, Shaped
from .uncertainty import Limit
from .works import Load

_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_GREATEST_MOVEMENT = 3.0  # m; a larger limit is millimetres typed without their unit
_GREATEST_SLOPE = 0.2


def _read_slope(value: Any) -> Any:
    """A slope from "1/500", "1:500", "1 in 500", "L/500", "0.2 %" or "2 mm/m"."""
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    if (match := re.fullmatch(rf"(?:l|{_NUMBER})\s*(?:/|:|in)\s*{_NUMBER}", text)) and float(match[2]):
        return float(match[1] or 1) / float(match[2])
    if match := re.fullmatch(rf"{_NUMBER}\s*(%|‰|mm/m)", text):
        return float(match[1]) / (100 if match[2] == "%" else 1000)
    try:
        return float(text)
    except ValueError:
        raise ValueError(f'"{value}" is not a slope. Write it like "1/500", "0.2 %" or 0.002.') from None


def _check_slope(value: float) -> float:
    if not 0 < value <= _GREATEST_SLOPE:
        raise ValueError(f'{value:g} is not a likely limit on a slope. Write it like "1/500", "0.2 %" or 0.002.')
    return value


def _check_movement(value: float) -> float:
    if value > _GREATEST_MOVEMENT:
        raise ValueError(f'a limit of {value:g} m is not likely. Write it like "{value:g} mm".')
    return value


def _listed(value: Any) -> Any:
    """A table's cell holds several names with semicolons between them."""
    if isinstance(value, str | int):
        return tuple(name.strip() for name in str(value).split(";") if name.strip())
    return value


SlopeLimit = Annotated[
    float, BeforeValidator(_read_slope, json_schema_input_type=float | str), AfterValidator(_check_slope)
]
MovementLimit = Annotated[Limit, AfterValidator(_check_movement)]


def _limit(label: str, measure: str, example: str) -> Any:
    return key(f"Greatest {label}", f'Limit on {measure}, such as `"{example}"`', symbol=label, form="worded")


class Structure(Shaped, Reported):
    """A footprint (a shape), a ``line``, or a group of ``loads``. It adds no load of its own."""

    line: tuple[tuple[Coordinate, Coordinate], ...] | None = key(
        "Line", "`[[x, y], …]`: the vertices of a pipe, road, track or wall", form="shape"
    )
    loads: Annotated[tuple[Name, ...], BeforeValidator(_listed, json_schema_input_type=str | list[str])] = key(
        "Loads",
        "Names or wildcards, ignoring case; in a table's cell, parted by `;`. One load, or several on one spot, "
        "stands for its footprint",
        (),
    )
    since: Time | None = key(
        "Counted from",
        "When its settlement starts to count. A load put on at once on that day counts",
        absent="the start of its earliest load, or day 0",
    )
    spacing: Positive[Length] | None = key(
        "Spacing",
        "The most that the points checked are apart. Set it to the bay or joint spacing, since slope and distortion "
        "depend on it",
        absent="5 m, or less on a small structure",
    )
    max_settlement: MovementLimit | None = _limit("settlement", "settlement or heave", "25 mm")
    max_differential: MovementLimit | None = _limit("differential", "differential settlement", "20 mm")
    max_slope: SlopeLimit | None = _limit("slope", "the slope between neighbouring points", "1/300")
    max_tilt: SlopeLimit | None = _limit("tilt", "the tilt of the whole", "1/300")
    max_distortion: SlopeLimit | None = _limit("distortion", "angular distortion", "1/500")
    max_deflection_ratio: SlopeLimit | None = _limit("deflection ratio", "the deflection ratio", "1/2000")
    max_out_of_plane: MovementLimit | None = _limit("out-of-plane", "a tank shell's out-of-plane settlement", "40 mm")
    max_residual: MovementLimit | None = _limit("residual", "settlement or heave after `handover`", "100 mm")
    max_grade_change: SlopeLimit | None = _limit("change of grade", "change of grade along `alignment`", "0.3 %")
    grade_length: Positive[Length] | None = key("Grade measured over", "The length for `max_grade_change`")
    max_crossfall_loss: SlopeLimit | None = _limit("loss of crossfall", "loss of crossfall", "0.5 %")

    @property
    def has_road_limits(self) -> bool:
        """Whether it has limits of the kind that count from handover."""
        return bool(self.given("max_residual", "max_grade_change", "max_crossfall_loss"))

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        yield from self.at_most_one(*self.given(*SHAPES)[:1], "line", "loads")
        if not self.given(*SHAPES, "line", "loads"):
            fix = "Add polygon, rectangle, circle, line or loads."
            yield Finding(" ".join((*SHAPES, "line", "loads")), "nothing says where this structure is.", fix)
        yield from self.at_most_one("max_residual", "max_settlement")
        yield from self.at_most_one("max_residual", "since")
        yield from self.needs("max_grade_change", "grade_length")
        for name in ("grade_length", "max_crossfall_loss"):
            yield from self.needs(name, "alignment")
        if self.line is not None and len(set(self.line)) < 2:
            yield Finding("line", "line has fewer than two different points.", "Write it like [[0, 0], [50, 10]].")
        if self.geometry is not None and self.geometry.length == 0:
            yield Finding("geometry", "a structure cannot be a point.", "Draw its footprint, or list it in [[points]].")

    @property
    def shape(self) -> BaseGeometry | None:
        """The footprint or the line; None for a group of loads."""
        return shapely.LineString(self.line) if self.line and len(self.line) > 1 else super().shape

    def members(self, loads: Sequence[Load]) -> list[Load]:
        """Those of ``loads`` that it names, ignoring case."""
        return [load for load in loads if any(_is_named(load, pattern) for pattern in self.loads)]

    def unmatched(self, loads: Sequence[Load]) -> list[str]:
        """The entries of its ``loads`` that name no load with a shape."""
        shaped = [load for load in loads if load.shape is not None]
        return [pattern for pattern in self.loads if not any(_is_named(load, pattern) for load in shaped)]


def _is_named(load: Load, pattern: str) -> bool:
    name, pattern = load.name.casefold(), pattern.casefold()
    return name == pattern or fnmatchcase(name, pattern)
