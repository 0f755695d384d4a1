"""An axis's range and ticks."""

from __future__ import annotations

import math
from collections.abc import Iterable

from .chart import Axis

_YEAR = 365.25
_DAYS = {"minute": 1 / 1440, "hour": 1 / 24, "day": 1.0, "month": _YEAR / 12, "year": _YEAR}
_ROUND_TIMES = (
    *((1, unit) for unit in reversed(_DAYS)),
    *((count, "year") for count in (10, 100, 1000, 50, 5, 2, 20)),
    *((count, "month") for count in (3, 6, 2)),
    *((count, "day") for count in (10, 5, 2)),
)


class Scale:
    """Maps values to the pixels from ``start`` to ``end``, with ticks about ``spacing`` pixels apart.

    ``ticks`` are (value, name).
    """

    def __init__(self, axis: Axis, values: Iterable[float], start: float, end: float, spacing: float) -> None:
        self._logarithmic, self._start, self._end = axis.logarithmic, start, end
        known = [self._linear(value) for value in values if math.isfinite(self._linear(value))]
        known += [0.0] if axis.from_zero or not known else []
        low, high = min(known), max(known)
        if high - low < 1e-6:
            high = low + 1
        if axis.logarithmic:
            self._low, self._high = low - 0.06 * (high - low), high + 0.06 * (high - low)
            self.ticks = self._round_values(axis.days, spacing if axis.days else spacing / 2)
            return
        unit, size = ("year", _YEAR) if axis.days and high > 3 * _YEAR else ("day" if axis.days else "", 1.0)
        step = size * _round_step((high - low) / size / max(2.0, abs(end - start) / spacing))
        if not axis.tight:
            # A hair of heave on a plot of settlement does not earn a whole division.
            low = low if -0.05 * step < low < 0 else math.floor(low / step + 1e-9) * step
            high = math.ceil(high / step - 1e-9) * step
        self._low, self._high = low, high
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        self.ticks = [(n * step, _named(n * step / size, unit)) for n in counts]
        if marks := list(axis.marks):
            self.ticks = marks[:: math.ceil(len(marks) * spacing / abs(end - start))]

    def __call__(self, value: float) -> float:
        share = (self._linear(value) - self._low) / (self._high - self._low)
        return self._start + share * (self._end - self._start)

    def value_at(self, pixel: float) -> float:
        value = self._low + (pixel - self._start) / (self._end - self._start) * (self._high - self._low)
        return 10**value if self._logarithmic else value

    def _round_values(self, days: bool, spacing: float) -> list[tuple[float, str]]:
        """For a logarithmic axis: as many as fit, the roundest first."""
        decades = range(math.floor(self._low), math.ceil(self._high))
        numbers = [(step * 10.0**decade, "") for step in (1, 5, 2) for decade in decades]
        ticks: list[tuple[float, str]] = []
        for count, unit in _ROUND_TIMES if days else numbers:
            value = count * _DAYS.get(unit, 1.0)
            has_room = all(abs(self(value) - self(other)) >= spacing for other, _ in ticks)
            if self._low <= math.log10(value) <= self._high and has_room:
                ticks.append((value, _named(count, unit)))
        return ticks

    def _linear(self, value: float) -> float:
        if not self._logarithmic:
            return value
        return math.log10(value) if value > 0 else math.nan


def _named(count: float, unit: str) -> str:
    return f"{count:,.8g} {unit}{'' if count == 1 else 's'}" if unit and count else f"{count:,.8g}"


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))
