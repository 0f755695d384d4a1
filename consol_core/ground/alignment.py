"""Fitting one log to the site's sequence of units, at the least cost.

Costs are in metres of soil that the log and the ground around it disagree on.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from .logs import Stratum

PUSHED_DOWN = 1.5  # per metre of a unit that a hole should have met by its end, and that is put below it instead
OFFSET = 0.1  # per metre of depth between a stratum and its unit
RELATIVE_OFFSET = 2.5  # the same, as a share of the greater depth


@dataclass(frozen=True)
class Span:
    """The units that a stratum is: those of its kind from ``first`` to ``last``, or a new one before ``first``."""

    first: int
    last: int
    new: bool = False


def align(
    strata: Sequence[Stratum], kinds: Sequence[int], horizons: Sequence[float], novelty: Sequence[float]
) -> list[Span]:
    """Give each stratum its units, in order, by dynamic programming.

    ``kinds`` is each unit's kind, ``horizons`` the depths at which the holes around put the top of each unit and
    the base of the last, and ``novelty`` the cost of making a new unit for each stratum.
    """
    count = len(kinds)
    thickness = [horizons[unit + 1] - horizons[unit] for unit in range(count)]
    cost = [0.0] + [inf] * count  # by the number of units used up
    steps = []
    reached = 0.0
    for number, stratum in enumerate(strata):
        origin = _pass_units(cost, horizons, reached, stratum.top)
        fresh = novelty[number] + stratum.base - stratum.top
        after = [value + fresh for value in cost]
        starts = {}  # the first unit of the stratum, by the units used up with it; absent where it is a new unit
        alike = [unit for unit in range(count) if kinds[unit] == stratum.kind]
        for position, first in enumerate(alike):
            expected = 0.0
            for last in alike[position:]:
                expected += thickness[last]
                if cost[first] >= after[last + 1]:
                    continue
                misfit = _misfit(stratum, horizons[first], horizons[last + 1], expected, number == len(strata) - 1)
                if cost[first] + misfit < after[last + 1] - 1e-9:
                    after[last + 1], starts[last + 1] = cost[first] + misfit, first
        steps.append((origin, starts))
        cost, reached = after, stratum.base
    used = min(range(count + 1), key=lambda used: cost[used] + _pushed_down(horizons, used, reached))
    spans = []
    for origin, starts in reversed(steps):
        spans.append(Span(starts[used], used - 1) if used in starts else Span(used, used, new=True))
        used = origin[spans[-1].first]
    return spans[::-1]


def _pass_units(cost: list[float], horizons: Sequence[float], gap_top: float, gap_base: float) -> list[int]:
    """Let the log pass units that it did not meet, updating ``cost``. Those that lie in a gap are free."""
    origin = list(range(len(cost)))
    for unit in range(len(cost) - 1):
        top, base = horizons[unit], horizons[unit + 1]
        missed = base - top
        if gap_base > gap_top:
            missed -= max(min(base, gap_base) - max(top, gap_top), 0.0)
        if cost[unit] + missed < cost[unit + 1] - 1e-9:
            cost[unit + 1] = cost[unit] + missed
            origin[unit + 1] = origin[unit]
    return origin


def _misfit(stratum: Stratum, top: float, base: float, expected: float, open_ended: bool) -> float:
    """The cost of taking a stratum for units that lie from ``top`` to ``base``, with ``expected`` m of its kind."""
    excess = stratum.base - stratum.top - expected
    other_soil = base - top - expected
    apart = max(top - stratum.base, stratum.top - base, 0.0)
    offset = apart * (OFFSET + RELATIVE_OFFSET / max(top, stratum.top, 1.0))
    return (max(excess, 0.0) if open_ended else abs(excess)) + other_soil + offset


def _pushed_down(horizons: Sequence[float], used: int, end: float) -> float:
    return PUSHED_DOWN * max(min(end, horizons[-1]) - horizons[used], 0.0)
