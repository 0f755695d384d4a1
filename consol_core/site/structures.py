"""Structures whose differential settlement is checked."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Annotated, Any, Self

import shapely
from pydantic import AfterValidator, BeforeValidator, model_validator
from shapely.geometry.base import BaseGeometry

from .quantities import Coordinate, Length, Time
from .shapes import Shaped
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
        raise ValueError(f'A limit of {value:g} m is not likely: a bare number is metres. Write "{value:g} mm".')
    return _check_positive(value)


def _check_positive(value: float) -> float:
    if value <= 0:
        raise ValueError("This must be above zero.")
    return value


def _listed(value: Any) -> Any:
    """A table's cell holds several names with semicolons between them."""
    return tuple(name.strip() for name in value.split(";") if name.strip()) if isinstance(value, str) else value


SlopeLimit = Annotated[float, BeforeValidator(_read_slope), AfterValidator(_check_slope)]
MovementLimit = Annotated[Length, AfterValidator(_check_movement)]


class Structure(Shaped):
    """A footprint (a shape), a ``line``, or a group of ``loads``. It adds no load of its own."""

    line: tuple[tuple[Coordinate, Coordinate], ...] | None = None
    loads: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()  # names or wildcards
    since: Time | None = None  # settlement counts from here: by default the start of its loads, or day 0
    spacing: Annotated[Length, AfterValidator(_check_positive)] | None = None  # between the points checked
    max_settlement: MovementLimit | None = None
    max_differential: MovementLimit | None = None
    max_slope: SlopeLimit | None = None
    max_tilt: SlopeLimit | None = None
    max_distortion: SlopeLimit | None = None
    max_deflection_ratio: SlopeLimit | None = None
    max_out_of_plane: MovementLimit | None = None

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        shapes = (self.polygon, self.rectangle, self.circle, self.geometry, self.line)
        if sum(shape is not None for shape in shapes) + bool(self.loads) != 1:
            raise ValueError("A structure needs exactly one of polygon, rectangle, circle, line and loads.")
        if self.line is not None and len(set(self.line)) < 2:
            raise ValueError("A line needs two different points at least.")
        return self

    @property
    def shape(self) -> BaseGeometry | None:
        """The footprint or the line; None for a group of loads."""
        return super().shape if self.line is None else shapely.LineString(self.line)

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
