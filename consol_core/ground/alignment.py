"""Fitting one log to the site's sequence of units, at the least cost.

Costs are in metres of soil that the log and the ground around it disagree on.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled, inlined
from .logs import StrataArrays

PUSHED_DOWN = 1.5  # per metre of a unit that a hole should have met by its end, and that is put below it instead
ABSENCE = 1.0  # for a unit that the holes around have and the log lacks, or the reverse, however thin
OFFSET = 0.1  # per metre of depth between a stratum and its unit
RELATIVE_OFFSET = 2.5  # the same, as a share of the greater depth
REACH = 12  # units of a stratum's kind that are tried, above its depth and below
_NEW = -1  # in place of a stratum's first unit, where it is a new one


class UnitRange(NamedTuple):
    """The units that a stratum is: those of its kind from ``first`` to ``last``, or a new one before ``first``."""

    first: int
    last: int
    new: bool = False


class Surroundings(NamedTuple):
    """The ground at a log, as the holes around it have it."""

    horizons: Floats
    """The depth of each unit's top, and of the last one's base, m."""
    shares: Floats
    """The share of those holes that have each unit, of those that go deep enough to tell."""


def align(strata: StrataArrays, kinds: Ints, around: Surroundings, new_unit_cost: Floats) -> list[UnitRange]:
    """Give each stratum its units, in order, by dynamic programming.

    ``kinds`` is each unit's kind, and ``new_unit_cost`` the cost of making a new unit for each stratum.
    """
    shape = len(new_unit_cost), len(kinds) + 1  # by stratum, and by the number of units used up
    origins, starts = np.tile(np.arange(shape[1]), (shape[0], 1)), np.full(shape, _NEW)
    cost = np.full((shape[0] + 1, shape[1]), np.inf)
    cost[0, 0] = 0.0
    _fill_costs(strata, kinds, around, np.append(0.0, np.cumsum(around.shares)), new_unit_cost, cost, origins, starts)
    used = int((cost[-1] + _pushed_down(around, strata.bases[-1])).argmin())
    ranges = []
    for number in reversed(range(shape[0])):
        first = starts.item(number, used)
        ranges.append(UnitRange(used, used, new=True) if first == _NEW else UnitRange(first, used - 1))
        used = origins.item(number, ranges[-1].first)
    return ranges[::-1]


@compiled
def _fill_costs(
    strata: StrataArrays,
    kinds: Ints,
    around: Surroundings,
    shares_above: Floats,
    new_unit_cost: Floats,
    costs: Floats,
    origins: Ints,
    starts: Ints,
) -> None:
    """Fill in the least cost of the log down to each stratum, and the choices that give it."""
    horizons, reached = around.horizons, 0.0
    for number in range(len(new_unit_cost)):
        kind, top, base = strata.kinds[number], strata.tops[number], strata.bases[number]
        cost, after = costs[number], costs[number + 1]
        _pass_units(cost, origins[number], around, reached, top)
        for used in range(len(cost)):
            after[used] = cost[used] + (new_unit_cost[number] + ABSENCE + base - top)
        start, stop = _candidates(kind, top, base, kinds, horizons)
        for first in range(start, stop):
            expected = unusual = 0.0
            for last in range(first, stop if kinds[first] == kind else first):
                if kinds[last] != kind:
                    continue
                if expected >= base - top and horizons[last] >= base:
                    break
                expected += horizons[last + 1] - horizons[last]
                unusual += 1 - 2 * around.shares[last]
                if cost[first] >= after[last + 1]:
                    continue
                misfit = _misfit(
                    top, base, horizons[first], horizons[last + 1], expected, number == len(new_unit_cost) - 1
                )
                misfit += ABSENCE * (shares_above[last + 1] - shares_above[first] + unusual)
                if cost[first] + misfit < after[last + 1] - 1e-9:
                    after[last + 1], starts[number, last + 1] = cost[first] + misfit, first
        reached = base


@inlined
def _candidates(kind: int, top: float, base: float, kinds: Ints, horizons: Floats) -> tuple[int, int]:
    """The range in which to seek a stratum's units. Of very many, as in a cone's log, only those near its depth."""
    start = 0
    while start < len(kinds) and horizons[start] < top:
        start += 1
    stop = start
    while stop < len(kinds) and horizons[stop] <= base:
        stop += 1
    above = below = 0
    while start > 0 and above < REACH:
        start -= 1
        above += kinds[start] == kind
    while stop < len(kinds) and below < REACH:
        below += kinds[stop] == kind
        stop += 1
    return start, stop


@inlined
def _pass_units(cost: Floats, origin: Ints, around: Surroundings, gap_top: float, gap_base: float) -> None:
    """Let the log pass units that it did not meet, updating ``cost`` and ``origin``. Those in a gap are free."""
    for unit in range(len(around.shares)):
        top, base = around.horizons[unit], around.horizons[unit + 1]
        missed = base - top + ABSENCE * around.shares[unit]
        if gap_base > gap_top and base > gap_top and top < gap_base:
            missed = base - top - (min(base, gap_base) - max(top, gap_top))
        if cost[unit] + missed < cost[unit + 1] - 1e-9:
            cost[unit + 1] = cost[unit] + missed
            origin[unit + 1] = origin[unit]


@inlined
def _misfit(top: float, base: float, units_top: float, units_base: float, expected: float, open_ended: bool) -> float:
    """The cost of taking a stratum for some units, which hold ``expected`` m of its kind."""
    excess = base - top - expected
    other_soil = units_base - units_top - expected
    apart = max(units_top - base, top - units_base, 0.0)
    offset = apart * (OFFSET + RELATIVE_OFFSET / max(units_top, top, 1.0))
    return (max(excess, 0.0) if open_ended else abs(excess)) + other_soil + offset


def _pushed_down(around: Surroundings, end: float) -> Floats:
    """The cost of leaving each unit, and all below it, to lie under a log that ends at this depth."""
    top, base = around.horizons[:-1], around.horizons[1:]
    costs = PUSHED_DOWN * np.maximum(np.minimum(end, base) - top, 0.0) + ABSENCE * around.shares * (
        top + base < 2 * end
    )
    return np.append(np.cumsum(costs[::-1])[::-1], 0.0)
