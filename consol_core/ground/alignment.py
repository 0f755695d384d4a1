"""Fitting one log to the site's sequence of units, at the least cost.

Costs are in metres of soil that the log and the ground around it disagree on.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import inf

from .logs import Stratum

PUSHED_DOWN = 1.5  # per metre of a unit that a hole should have met by its end, and that is put below it instead
PINCH_OUT = 1.0  # for a unit that the holes around have and the log lacks, or the reverse, however thin
OFFSET = 0.1  # per metre of depth between a stratum and its unit
RELATIVE_OFFSET = 2.5  # the same, as a share of the greater depth
REACH = 12  # units of a stratum's kind that are tried, above its depth and below


@dataclass(frozen=True)
class Span:
    """The units that a stratum is: those of its kind from ``first`` to ``last``, or a new one before ``first``."""

    first: int
    last: int
    new: bool = False


@dataclass(frozen=True)
class Surroundings:
    """The ground at a log, as the holes around it have it."""

    horizons: list[float]
    """The depth of each unit's top, and of the last one's base, m."""
    shares: list[float]
    """The share of those holes that have each unit, of those that go deep enough to tell."""


def align(
    strata: Sequence[Stratum], kinds: Sequence[int], around: Surroundings, novelty: Sequence[float]
) -> list[Span]:
    """Give each stratum its units, in order, by dynamic programming.

    ``kinds`` is each unit's kind, and ``novelty`` the cost of making a new unit for each stratum.
    """
    count, horizons, shares = len(kinds), around.horizons, around.shares
    thickness = [horizons[unit + 1] - horizons[unit] for unit in range(count)]
    shares_above = [0.0, *accumulate(shares)]
    cost = [0.0] + [inf] * count  # by the number of units used up
    steps = []
    reached = 0.0
    for number, stratum in enumerate(strata):
        origin = _pass_units(cost, around, reached, stratum.top)
        fresh = novelty[number] + PINCH_OUT + stratum.base - stratum.top
        after = [value + fresh for value in cost]
        starts = {}  # the first unit of the stratum, by the units used up with it; absent where it is a new unit
        alike = _candidates(stratum, kinds, horizons)
        for position, first in enumerate(alike):
            expected = unusual = 0.0
            for last in alike[position:]:
                if expected >= stratum.base - stratum.top and horizons[last] >= stratum.base:
                    break
                expected += thickness[last]
                unusual += 1 - 2 * shares[last]
                if cost[first] >= after[last + 1]:
                    continue
                misfit = _misfit(stratum, horizons[first], horizons[last + 1], expected, number == len(strata) - 1)
                misfit += PINCH_OUT * (shares_above[last + 1] - shares_above[first] + unusual)
                if cost[first] + misfit < after[last + 1] - 1e-9:
                    after[last + 1], starts[last + 1] = cost[first] + misfit, first
        steps.append((origin, starts))
        cost, reached = after, stratum.base
    totals = [logged + rest for logged, rest in zip(cost, _pushed_down(around, reached), strict=True)]
    used = totals.index(min(totals))
    spans = []
    for origin, starts in reversed(steps):
        spans.append(Span(starts[used], used - 1) if used in starts else Span(used, used, new=True))
        used = origin[spans[-1].first]
    return spans[::-1]


def _candidates(stratum: Stratum, kinds: Sequence[int], horizons: Sequence[float]) -> list[int]:
    """The units of a stratum's kind. Of very many, as in a cone's log, only those near its depth."""
    alike = [unit for unit, kind in enumerate(kinds) if kind == stratum.kind]
    start = bisect_left(alike, bisect_left(horizons, stratum.top))
    stop = bisect_left(alike, bisect_right(horizons, stratum.base))
    return alike[max(start - REACH, 0) : stop + REACH]


def _pass_units(cost: list[float], around: Surroundings, gap_top: float, gap_base: float) -> list[int]:
    """Let the log pass units that it did not meet, updating ``cost``. Those that lie in a gap are free."""
    origin = list(range(len(cost)))
    for unit, share in enumerate(around.shares):
        top, base = around.horizons[unit], around.horizons[unit + 1]
        missed = base - top + PINCH_OUT * share
        if gap_base > gap_top and base > gap_top and top < gap_base:
            missed = base - top - (min(base, gap_base) - max(top, gap_top))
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


def _pushed_down(around: Surroundings, end: float) -> list[float]:
    """The cost of leaving each unit, and all below it, to lie under a log that ends at this depth."""
    costs = [
        PUSHED_DOWN * max(min(end, base) - top, 0.0) + PINCH_OUT * share * (top + base < 2 * end)
        for (top, base), share in zip(pairwise(around.horizons), around.shares, strict=True)
    ]
    return [0.0, *accumulate(reversed(costs))][::-1]
