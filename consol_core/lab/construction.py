"""A graphical construction: its answer, and what was drawn to get it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats
from ..classical.arguments import finite, require

Range = tuple[float, float]

TITLES = {
    "casagrande": "Casagrande",
    "pacheco_silva": "Pacheco Silva",
    "becker": "Strain energy (Becker)",
    "root_time": "Root time (Taylor)",
    "log_time": "Log time (Casagrande)",
    "hyperbola": "Hyperbola (Sridharan)",
    "least_squares": "Least squares",
}


@dataclass(frozen=True)
class Line:
    slope: float
    intercept: float

    @classmethod
    def fit(cls, x: Floats, y: Floats) -> Self:
        """By least squares."""
        offset = x - x.mean()
        return cls.through(x.mean(), y.mean(), offset @ (y - y.mean()) / (offset @ offset))

    @classmethod
    def through(cls, x: float, y: float, slope: float) -> Self:
        return cls(float(slope), float(y - slope * x))

    def __call__(self, x: Any) -> Any:
        return self.intercept + self.slope * x

    def meets(self, other: "Line") -> float:
        """The x at which they cross; infinite if they are parallel."""
        gap = self.slope - other.slope
        return (other.intercept - self.intercept) / gap if gap else np.inf


@dataclass(frozen=True, eq=False)
class Drawing:
    """Readings and construction lines, in the units of their axes."""

    x_label: str
    y_label: str
    x: Floats
    y: Floats
    log_x: bool = False
    used: Bools | None = None  # the readings that a line was fitted to
    curve: tuple[Floats, Floats] | None = None  # drawn through the readings, if not straight from one to the next
    lines: dict[str, tuple[ArrayLike, ArrayLike]] = field(default_factory=dict)
    marks: dict[str, tuple[float, float]] = field(default_factory=dict)
    x_limit: float | None = None


@dataclass(frozen=True)
class Construction:
    """One method's answer: σp in kPa, or cv in m²/year.

    ``value`` is None where the readings do not allow the method, and ``reason`` says why. ``fitted`` is the range of
    stress or time that its main line was fitted to. ``spread`` holds its lowest and highest answers over other
    reasonable ranges, where they were tried.
    """

    value: float | None
    reason: str = ""
    fitted: Range | None = None
    spread: Range | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"value": self.value, "reason": self.reason, "fitted": self.fitted, "spread": self.spread}


def median(constructions: Iterable[Construction]) -> float | None:
    values = [each.value for each in constructions if each.value is not None]
    return float(np.median(values)) if values else None


def spread(constructions: Iterable[Construction]) -> Range | None:
    values = [each.value for each in constructions if each.value is not None]
    return (min(values), max(values)) if values else None


def extent(values: Floats) -> Range:
    return float(values.min()), float(values.max())


def checked_range(name: str, limits: Range) -> Range:
    pair = finite(name, limits)
    require(pair.shape == (2,) and 0 <= pair[0] < pair[1], f"{name} must be two values, the lower first.")
    return extent(pair)


def within(values: Floats, limits: Range) -> Bools:
    """A range takes in a value that was rounded to three figures in typing it."""
    return (values >= limits[0] / 1.005) & (values <= limits[1] * 1.005)


def chosen(name: str, values: Floats, limits: Range) -> Bools:
    """The values inside a range that the user gave, which must hold enough for a line."""
    inside = within(values, checked_range(name, limits))
    low, high = extent(values)
    fix = f"The readings run from {low:g} to {high:g}."
    require(np.unique(values[inside]).size >= 2, f"{name} holds fewer than two readings.", fix)
    return inside


@dataclass(frozen=True, repr=False)
class DrawnConstruction(Construction):
    """A construction with its drawing, which is no part of the public class."""

    drawing: Drawing | None = field(default=None, compare=False)
