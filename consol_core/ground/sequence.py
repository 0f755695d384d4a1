"""Shortening a sequence of units: one bed should be one unit, however the logs were first fitted."""

import heapq
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from ..arrays import Bools, Floats, Ints
from .logs import Stratum


@dataclass
class Assignment:
    """A sequence of units, and one of them for each stratum of each log."""

    kinds: list[int]
    strata: Sequence[Sequence[Stratum]]
    units: list[list[int]]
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
        longest = max(map(len, self.units))
        for unit in np.argsort(uses, kind="stable"):
            if self.kinds[unit] in self.fixed or kept.sum() == longest:
                continue
            kept[unit] = False
            moved = {}
            for index in (index for index, units in enumerate(self.units) if unit in units):
                moved[index] = self._refit(index, ranges, kept & (uses > 0))
                if not moved[index]:
                    kept[unit] = True
                    break
            else:
                self.units = [moved.get(index, units) for index, units in enumerate(self.units)]
        self._renumber(np.cumsum(kept) - 1, kept)
        return not kept.all()

    def _refit(self, index: int, ranges: Floats, available: Bools) -> list[int]:
        """A log's units among those available, changed as little as may be. Empty if it does not fit."""
        strata, units = self.strata[index], self.units[index]
        depths = np.array([(stratum.top, stratum.base) for stratum in strata])[:, None]
        alike = np.equal.outer([stratum.kind for stratum in strata], self.kinds) & available
        cost = np.where(alike & _level(depths, ranges), 1 + np.abs(depths - ranges).sum(axis=2), np.inf)
        cost[np.arange(len(units)), units] = np.where(available[units], 0.0, np.inf)
        for row in range(1, len(cost)):
            cost[row] += np.append(np.inf, np.minimum.accumulate(cost[row - 1, :-1]))
        if cost[-1].min() == np.inf:
            return []
        fitted = [len(self.kinds)]
        for totals in cost[::-1]:
            fitted.append(int(totals[: fitted[-1]].argmin()))
        return fitted[:0:-1]

    def _merge(self) -> bool:
        """Make one of any two units of a kind, at like depths, that no log keeps apart."""
        ranges = self._usage()[1]
        above = self._above()
        level = _level(ranges[:, None], ranges)
        alike = [
            (abs(ranges[a].sum() - ranges[b].sum()), a, b)
            for a, b in combinations(range(len(self.kinds)), 2)
            if self.kinds[a] == self.kinds[b] and level[a, b]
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
        sums = np.zeros((len(self.kinds), 3))
        np.add.at(sums, np.concatenate(self.units), [(1, one.top, one.base) for log in self.strata for one in log])
        return sums[:, 0], sums[:, 1:] / np.maximum(sums[:, :1], 1)

    def _above(self) -> Bools:
        """(units, units): whether the first must stay above the second."""
        above = np.zeros((len(self.kinds), len(self.kinds)), bool)
        given = [unit for unit, kind in enumerate(self.kinds) if kind in self.fixed]
        for upper, lower in {pair for units in (*self.units, given) for pair in pairwise(units)}:
            above[upper, lower] = True
        for middle in range(len(above)):
            above |= np.outer(above[:, middle], above[middle])
        return above

    def _renumber(self, positions: Ints, kept: Bools) -> None:
        self.kinds = [self.kinds[unit] for unit in sorted(np.flatnonzero(kept), key=lambda unit: positions[unit])]
        numbers = positions.tolist()
        self.units = [[numbers[unit] for unit in units] for units in self.units]


def is_subsequence(part: Sequence[object], whole: Sequence[object]) -> bool:
    remaining = iter(whole)
    return all(item in remaining for item in part)


def _level(a: Floats, b: Floats) -> Bools:
    """Whether ranges of depth (…, 2) overlap, or nearly."""
    top = np.maximum(a[..., 0], b[..., 0])
    return top - np.minimum(a[..., 1], b[..., 1]) <= 0.5 + 0.2 * top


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
