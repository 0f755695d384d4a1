"""Scales, axes and legends."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..display.units import Unit, elapsed, figures
from ..site.quantities import DAYS_PER_YEAR
from .marks import Dot, Mark, Path, Text, corners, shorten, text_width
from .palette import MUTED, RULE

_LOG_TICKS = (1e-3, 0.01, 0.1, 1, 7, *(DAYS_PER_YEAR * years for years in (1 / 12, 0.25, 1, 3, 10, 30, 100, 300, 1000)))
LEGEND_ROW = 15.0


def nice_step(span: float, most: int) -> float:
    """The least of 1, 2, 5, 10… that cuts ``span`` into at most ``most`` steps."""
    decade = 10.0 ** math.floor(math.log10(span / most))
    return next(step * decade for step in (1, 2, 5, 10) if span / (step * decade) <= most + 1e-9)


@dataclass(frozen=True)
class AxisScale:
    """From ``start`` (left, or top) to ``end``, in the site's own units."""

    start: float
    end: float
    ticks: Sequence[tuple[float, str]]
    title: str = ""
    logarithmic: bool = False

    def share(self, value: ArrayLike) -> Any:
        """How far along the scale a value lies. A logarithmic scale holds nothing before its start."""
        value = np.asarray(value, dtype=float)
        if self.logarithmic:
            return np.log(np.maximum(value, self.start) / self.start) / math.log(self.end / self.start)
        return (value - self.start) / (self.end - self.start)


def scale(
    values: Iterable[ArrayLike], unit: Unit, title: str, *, most: int = 6, rising: bool = False, tight: bool = False
) -> AxisScale:
    """A scale that holds all the values, with a little room unless ``tight``. If ``rising``, the greatest is on top."""
    known = np.concatenate([np.ravel(np.asarray(part, dtype=float)) for part in values])
    known = unit(known[np.isfinite(known)])
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 0.0)
    high = high if high - low > 1e-3 else low + 1
    step = nice_step(high - low, most)
    if not tight:
        room = 0.07 * (high - low)
        low = max(math.floor(low / step + 0.02) * step, low - room)
        high = min(math.ceil(high / step - 0.02) * step, high + room)
    marks = np.arange(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1) * step
    ends = (high, low) if rising else (low, high)
    ticks = [(mark / unit.factor, figures(mark, 7)) for mark in marks]
    return AxisScale(ends[0] / unit.factor, ends[1] / unit.factor, ticks, unit.heading(title))


def time_scale(start: float, end: float) -> AxisScale:
    """Days from ``start`` on a logarithmic scale when ``end`` is many times later; else from day 0, evenly."""
    if end > 16 * start > 0:
        start = max(start, end * 1e-4)
        ticks = [(days, elapsed(days)) for days in _LOG_TICKS if start * 0.999 <= days <= end]
        if math.log(end / ticks[-1][0]) > 0.08 * math.log(end / start):
            ticks.append((end, elapsed(end)))
        return AxisScale(start, end, ticks, "Time from day 0 (logarithmic)", logarithmic=True)
    unit = Unit("years", 1 / DAYS_PER_YEAR) if end > 4 * DAYS_PER_YEAR else Unit("days")
    return scale([0, end], unit, "Time from day 0", most=9, tight=True)


@dataclass(frozen=True)
class Axes:
    left: float
    top: float
    right: float
    bottom: float
    across: AxisScale
    down: AxisScale

    def x(self, value: ArrayLike) -> Any:
        return self.left + self.across.share(value) * (self.right - self.left)

    def y(self, value: ArrayLike) -> Any:
        return self.top + self.down.share(value) * (self.bottom - self.top)

    def points(self, across: ArrayLike, down: ArrayLike) -> Floats:
        return np.column_stack(np.broadcast_arrays(self.x(across), self.y(down)))

    def line(self, across: ArrayLike, down: ArrayLike, colour: str, width: float = 1.5, **style: Any) -> Path:
        return Path([self.points(across, down)], colour, width, **style)

    def fill_between(self, across: Floats, upper: ArrayLike, lower: ArrayLike, colour: str, **style: Any) -> Path:
        """The area between two curves."""
        outline = np.vstack([self.points(across, upper), self.points(across, lower)[::-1]])
        return Path([outline[np.isfinite(outline).all(axis=1)]], None, fill=colour, **style)

    def dots(self, across: ArrayLike, down: ArrayLike, colour: str, radius: float = 2.2) -> list[Mark]:
        return [Dot(x, y, radius, colour) for x, y in self.points(across, down)]

    def event(self, value: float, name: str) -> list[Mark]:
        """A named upright line."""
        x = float(self.x(value))
        if not self.left < x < self.right:
            return []
        label = Text(x - 4, self.top + 9, name, 9.5, MUTED, "end", halo=True)
        return [Path([[(x, self.top), (x, self.bottom)]], MUTED, 0.8, dash=4), label]

    def frame(self, *, across: bool = True, down: bool = True, grid: bool = True) -> list[Mark]:
        """The grid and the border, with the numbers and titles of the scales asked for."""
        columns = [(float(self.x(value)), label) for value, label in self.across.ticks]
        rows = [(float(self.y(value)), label) for value, label in self.down.ticks]
        lines = [[(x, self.top), (x, self.bottom)] for x, _ in columns]
        lines += [[(self.left, y), (self.right, y)] for y, _ in rows]
        marks: list[Mark] = [Path(lines if grid else [], RULE, 0.7)]
        marks.append(Path([corners(self.left, self.top, self.right, self.bottom)], MUTED, 0.7))
        if across:
            marks += [Text(x, self.bottom + 10, label, 10, MUTED, "middle") for x, label in _apart(columns)]
            marks.append(Text((self.left + self.right) / 2, self.bottom + 26, self.across.title, anchor="middle"))
        if down:
            marks += [Text(self.left - 5, y, label, 10, MUTED, "end") for y, label in rows]
            middle = (self.top + self.bottom) / 2
            marks.append(Text(self.left - 44, middle, self.down.title, anchor="middle", upright=True))
        return marks


def _apart(labels: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """Those of a row of centred labels that keep clear of the one before."""
    kept: list[tuple[float, str]] = []
    for x, label in labels:
        if not kept or x - kept[-1][0] > text_width(label + kept[-1][1], 10) / 2 + 5:
            kept.append((x, label))
    return kept


def legend(entries: Iterable[tuple[str, str, str]], left: float, top: float, right: float) -> tuple[list[Mark], float]:
    """Rows of (name, colour, kind), and where they end. Kinds: line, dash, dot, ring, target, patch, hatch."""
    marks: list[Mark] = []
    x, y = left, top + LEGEND_ROW / 2
    for name, colour, kind in entries:
        name = shorten(name, 40)
        if x > left and x + 22 + text_width(name, 10.8) > right:
            x, y = left, y + LEGEND_ROW
        marks += [_sample(x, y, colour, kind), Text(x + 22, y, name, 10)]
        x += 31 + text_width(name, 10.8)  # A browser may fall back on a wider font.
    return marks, y + LEGEND_ROW / 2 + 3


def _sample(x: float, y: float, colour: str, kind: str) -> Mark:
    if kind == "patch":
        return Path([corners(x + 3, y - 4.5, x + 17, y + 4.5)], MUTED, 0.4, colour)
    if kind == "hatch":
        return Path([[(x + at, y - 4.5), (x + at, y + 4.5)] for at in (4, 8, 12, 16)], colour, 0.7)
    if kind == "target":
        return Dot(x + 12, y, 5, None, colour, 1.3)
    if kind in ("dot", "ring"):
        return Dot(x + 12, y, 2.6, colour) if kind == "dot" else Dot(x + 12, y, 2.6, "#ffffff", colour)
    return Path([[(x, y), (x + 17, y)]], colour, 1.8 if kind == "line" else 1.1, dash=4 * (kind == "dash"))
