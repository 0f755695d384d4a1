"""An axis's range and ticks."""

from __future__ import annotations

import math
from collections.abc import Iterable

from .chart import Axis


class Scale:
    """Maps values to the pixels from ``start`` to ``end``, with ticks about ``spacing`` pixels apart."""

    def __init__(self, axis: Axis, values: Iterable[float], start: float, end: float, spacing: float) -> None:
        self._logarithmic, self._start, self._end = axis.logarithmic, start, end
        known = [self._linear(value) for value in values if math.isfinite(self._linear(value))]
        known += [0.0] if axis.from_zero or not known else []
        low, high = min(known), max(known)
        if high - low < 1e-6:
            high = low + 1
        step = _round_step((high - low) / max(2.0, abs(end - start) / spacing))
        if axis.logarithmic:
            step = max(1.0, step)
        if not axis.tight:
            # A hair of heave on a plot of settlement does not earn a whole division.
            low = low if -0.05 * step < low < 0 else math.floor(low / step + 1e-9) * step
            high = math.ceil(high / step - 1e-9) * step
        self._low, self._high = low, high
        ticks = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
        self.ticks = [10**tick for tick in ticks] if axis.logarithmic else ticks

    def __call__(self, value: float) -> float:
        share = (self._linear(value) - self._low) / (self._high - self._low)
        return self._start + share * (self._end - self._start)

    def _linear(self, value: float) -> float:
        if not self._logarithmic:
            return value
        return math.log10(value) if value > 0 else math.nan


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))
