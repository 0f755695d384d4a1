"""Reading solved columns at any times, and comparing two solutions of them.

A column's history is (3, steps), in metres: its primary and secondary compression, and the primary still to come.
It is NaN from the step in which the column fails, and zero after the last step that was needed.
"""

import math

import numpy as np

from ..arrays import Floats, Ints, Singles
from ..compiling import compiled, inlined, subroutine
from .schedule import Reader

PRIMARY, SECONDARY, REMAINING = range(3)

ENOUGH_LEFT = 0.08
"""Whatever times were asked for, a column runs until what is left is this share of its consolidation."""
NOTHING_LEFT = 1e-7  # m
_SMALL_PEAK = 0.02  # m: a smaller peak is held to the same millimetres as this one
_NEGLIGIBLE = 1e-4  # m: with less consolidation than this, a time to 90 % means nothing


@subroutine
def _read(series: Singles, reader: Reader, t: int) -> float:
    """A series over the steps at one of the reader's times, never beyond the two steps on either side."""
    value = 0.0
    for j in range(4):
        value += series[reader.steps[t, j]] * reader.weights[t, j]
    a, b = series[reader.before[t]], series[reader.before[t] + 1]
    return value if math.isnan(value) else float(min(max(value, min(a, b)), max(a, b)))


@compiled
def read_series(series: Singles, reader: Reader, out: Floats) -> None:
    """(n, steps) into (n, t)."""
    for i in range(len(series)):
        for t in range(out.shape[1]):
            out[i, t] = _read(series[i], reader, t)


@compiled
def read_histories(
    histories: Singles, days: Floats, reader: Reader, furthest: Singles, out: Floats, time_to_90: Floats
) -> None:
    """Fill ``out`` (3, n, t) with the primary and the secondary compression, and the degree of consolidation.

    ``furthest`` is scratch, for the most that a column has moved by each step.
    """
    for c in range(len(histories)):
        history, most = histories[c], 0.0
        for s in range(len(days)):
            moved = abs(history[PRIMARY, s])
            furthest[s] = most = most if moved <= most or math.isnan(most) else moved
        for t in range(out.shape[2]):
            # A ramp counts in full from its start, which the step that ends there does not know yet.
            remaining, first = history[REMAINING], reader.opening[t]
            known = remaining[first]
            remaining[first] = remaining[first + 1] + history[PRIMARY, first + 1] - history[PRIMARY, first]
            left, remaining[first] = abs(_read(remaining, reader, t)), known
            out[0, c, t], out[1, c, t] = _read(history[PRIMARY], reader, t), _read(history[SECONDARY], reader, t)
            out[2, c, t] = 1 - left / (_read(furthest, reader, t) + left + 1e-10) if reader.before[t] else 0.0
        time_to_90[c] = _time_to_90(days, furthest, history[REMAINING]) if most > _NEGLIGIBLE else math.nan


@inlined
def _share_left(done: Singles, remaining: Singles, step: int) -> float:
    return float(abs(remaining[step]) / (done[step] + abs(remaining[step]) + 1e-10))


@subroutine
def _time_to_90(days: Floats, done: Singles, remaining: Singles) -> float:
    """The day of the last rise of the degree through 0.9. What is left decays about exponentially between steps."""
    step = len(days) - 1
    while step > 0 and not (remaining[step] and _share_left(done, remaining, step) > 0.1):
        step -= 1
    if step == len(days) - 1:
        return math.nan
    high = math.log(max(_share_left(done, remaining, step), 0.1))
    low = math.log(min(max(_share_left(done, remaining, step + 1), 1e-3), 0.1))
    day = days[step] + (days[step + 1] - days[step]) * (high - math.log(0.1)) / (high - low + 1e-300)
    return float(max(day, days[1], 0.0))


@compiled
def find_finishes(histories: Singles, days: Floats, final: int, out: Floats) -> None:
    """The day on which each column has nearly consolidated under the last of the works, which begin at ``final``."""
    for c in range(len(histories)):
        history, s = histories[c], final
        while s < len(days) - 1 and abs(history[REMAINING, s]) > 1.01 * (
            ENOUGH_LEFT * abs(history[PRIMARY, s]) + NOTHING_LEFT
        ):
            s += 1
        out[c] = days[s]


@compiled
def compare(
    fine: Singles, days: Floats, coarse: Singles, kept: Ints, reader: Reader, until: Floats, work: Singles, out: Floats
) -> None:
    """The greatest difference from some rows of a coarser solution up to a day, as a share of the peak, or NaN.

    ``reader`` reads the coarser one at the finer one's ``days``. ``work`` is scratch, as long as the coarser series.
    """
    for c in range(len(fine)):
        for s in range(len(work)):
            work[s] = coarse[kept[c], PRIMARY, s] + coarse[kept[c], SECONDARY, s]
        apart, peak = 0.0, _SMALL_PEAK
        for s in range(len(days) - 1):
            if days[s] > until[c] or math.isnan(apart):
                break
            if days[s + 1] > days[s]:
                settlement = np.float64(fine[c, PRIMARY, s] + fine[c, SECONDARY, s])
                difference = abs(settlement - _read(work, reader, s))
                apart, peak = apart if difference <= apart else difference, max(peak, abs(settlement))
        out[c] = apart / peak
