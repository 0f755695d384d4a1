"""Shortening a sequence of units: one bed should be one unit, however the logs were first fitted."""

import heapq
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiling import compiled
from .logs import StrataArrays


@dataclass
class Assignment:
    """A sequence of units, and one of them for each stratum of each log."""

    kinds: list[int]
    strata: Sequence[StrataArrays]
    units: list[Ints]
    fixed: Collection[int]
    """The kinds whose units the user gave: they stay, in their order."""
    lowest: Collection[int]
    """The kinds that go last when nothing else decides."""

    def shorten(self) -> bool:
        """Drop and merge units for as long as that is possible, and say whether it was."""
        before = len(self.kinds)
        while len(self.kinds) > max(map(len, self.units)) and (self._drop() or self._merge()):
            pass
        return len(self.kinds) < before

    def _drop(self) -> bool:
        """Drop each unit whose strata can all go to others at their depth, the least used first."""
        uses, ranges = self._usage()
        kept = np.ones(len(self.kinds), bool)
        longest, kinds = max(map(len, self.units)), np.array(self.kinds, np.int64)
        has = np.zeros((len(self.units), len(kinds)), bool)
        for index, units in enumerate(self.units):
            has[index, units] = True
        for unit in np.argsort(uses, kind="stable"):
            if self.kinds[unit] in self.fixed or kept.sum() == longest:
                continue
            kept[unit] = False
            available = np.where(kept & (uses > 0), kinds, -1)
            moved = {index: self.units[index].copy() for index in np.flatnonzero(has[:, unit]).tolist()}
            cost = np.empty((longest, len(kinds)))
            if all(_refit(self.strata[index], units, available, ranges, cost) for index, units in moved.items()):
                for index, units in moved.items():
                    has[index], self.units[index] = False, units
                    has[index, units] = True
            else:
                kept[unit] = True
        self._renumber(np.cumsum(kept) - 1, kept)
        return not kept.all()

    def _merge(self) -> bool:
        """Make one of any two units of a kind, at like depths, that no log keeps apart."""
        ranges = self._usage()[1]
        above = self._above()
        depths = ranges.tolist()
        alike = [
            (abs(ranges[a].sum() - ranges[b].sum()), a, b)
            for a, b in combinations(range(len(self.kinds)), 2)
            if self.kinds[a] == self.kinds[b] and _at_like_depths(*depths[a], *depths[b])
        ]
        group = np.arange(len(self.kinds))
        for _, a, b in sorted(alike):
            if group[a] != group[b] and not above[a, b] and not above[b, a]:
                members = np.isin(group, group[[a, b]])
                group[members] = group[a]
                over, under = above[:, members].any(axis=1), above[members].any(axis=0)
                above |= np.outer(over, under | members) | np.outer(members, under)
        if len(set(group)) == len(group):
            return False
        rank = ranges.mean(axis=1) + np.isin(self.kinds, list(self.lowest)) * ranges.max()
        self._renumber(_positions(group, above, rank), group == np.arange(len(group)))
        return True

    def _usage(self) -> tuple[Floats, Floats]:
        """The number of strata in each unit, and their mean top and base."""
        units, count = np.concatenate(self.units), len(self.kinds)
        uses = np.bincount(units, minlength=count).astype(float)
        tops = np.bincount(units, np.concatenate([log.tops for log in self.strata]), count)
        bases = np.bincount(units, np.concatenate([log.bases for log in self.strata]), count)
        return uses, np.column_stack([tops, bases]) / np.maximum(uses[:, None], 1)

    def _above(self) -> Bools:
        """(units, units): whether the first must stay above the second."""
        above = np.zeros((len(self.kinds), len(self.kinds)), bool)
        given = np.flatnonzero([kind in self.fixed for kind in self.kinds])
        for units in (*self.units, given):
            above[units[:-1], units[1:]] = True
        for middle in range(len(above)):
            above |= np.outer(above[:, middle], above[middle])
        return above

    def _renumber(self, positions: Ints, kept: Bools) -> None:
        self.kinds = [self.kinds[unit] for unit in sorted(np.flatnonzero(kept), key=lambda unit: positions[unit])]
        self.units = [positions[units] for units in self.units]


def is_subsequence(part: Sequence[object], whole: Sequence[object]) -> bool:
    remaining = iter(whole)
    return all(item in remaining for item in part)


@compiled
def _at_like_depths(top: float, base: float, other_top: float, other_base: float) -> bool:
    """Whether two ranges of depth overlap, or nearly."""
    lower_top = max(top, other_top)
    return lower_top - min(base, other_base) <= 0.5 + 0.2 * lower_top


@compiled
def _refit(strata: StrataArrays, units: Ints, kinds: Ints, ranges: Floats, cost: Floats) -> bool:
    """Move a log's ``units`` to those whose kind is not -1, as little as may be, and say whether it fits.

    ``ranges`` is each unit's mean top and base. ``cost`` is room to work in, (strata, units).
    """
    for row in range(len(units)):
        top, base = strata.tops[row], strata.bases[row]
        above = np.inf if row else 0.0  # the least cost of the strata above, in units above this one
        for unit in range(len(kinds)):
            cost[row, unit] = np.inf
            if kinds[unit] == strata.kinds[row]:
                if unit == units[row]:
                    cost[row, unit] = above
                elif _at_like_depths(top, base, ranges[unit, 0], ranges[unit, 1]):
                    cost[row, unit] = 1 + (abs(top - ranges[unit, 0]) + abs(base - ranges[unit, 1])) + above
            if row:
                above = min(above, cost[row - 1, unit])
    below = len(kinds)
    for row in range(len(units) - 1, -1, -1):
        best = 0
        for unit in range(below):
            if cost[row, unit] < cost[row, best]:
                best = unit
        if cost[row, best] == np.inf:
            return False
        units[row] = below = best
    return True


def _positions(group: Ints, above: Bools, rank: Floats) -> Ints:
    """Sort the groups so that each comes after all those above it, and otherwise by rank."""
    leaders = np.unique(group)
    waiting = {leader: int(above[leaders, leader].sum()) for leader in leaders}
    ready = sorted((rank[group == leader].mean(), leader) for leader in leaders if waiting[leader] == 0)
    positions = np.empty_like(group)
    for position in range(len(leaders)):
        leader = heapq.heappop(ready)[1]
        positions[group == leader] = position
        for lower in leaders[above[leader, leaders]]:
            waiting[lower] -= 1
            if waiting[lower] == 0:
                heapq.heappush(ready, (rank[group == lower].mean(), lower))
    return positions
