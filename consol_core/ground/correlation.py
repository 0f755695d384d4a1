"""Correlating the logs: one sequence of units for the site, and which of them each stratum is.

Logs are placed deepest first, each against the ground that the holes around it show. Then the sequence is shortened
and each log is placed again, against all the others, which undoes early mistakes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..messages import Progress, part_of
from ..site import Soil
from .alignment import Surroundings, UnitRange, align
from .logs import HoleStratum, SiteLogs, as_arrays
from .properties import is_bedrock
from .sequence import Assignment, is_subsequence

PHASE = "Correlating the logs"
NEIGHBOURS = 6
NEW_UNIT = 1.5  # m: the least cost of a new unit
NEW_UNIT_PER_METRE = 0.4  # of a hole's depth: what a pit stops in may be a lens, what a borehole stops in seldom is
OUT_OF_ORDER = 1e4  # m: the cost of a new unit of a soil that `[ground] order` names
PIT_DEPTH, PIT_STRATA = 4.5, 3  # m, and a count: a log with no more than these is a pit's
SHORT = 0.7  # A hole stops short in a unit if it gets less than this share of the way to the unit's base.


@dataclass(frozen=True)
class Correlation:
    kinds: tuple[int, ...]
    """Each unit's kind, top down."""
    units: tuple[tuple[tuple[int, ...], ...], ...]
    """By log and stratum, the units that it is: several where lenses in other holes divide it."""


def correlate(logs: SiteLogs, order: Sequence[str], progress: Progress) -> Correlation:
    """Correlate the logs, starting from the sequence of soil names in ``order``."""
    correlator = _Correlator(logs, order)
    every = range(len(logs.items))
    for index in _reported(correlator.turns, part_of(progress, 0.0, 0.25)):
        correlator.place(index)
    if len(logs.items) == 1:
        return correlator.result()
    correlator.shorten()
    for index in _reported(every, part_of(progress, 0.35, 0.55)):
        correlator.give_up_own_units(index)
        correlator.place(index)
    if correlator.shorten():
        for index in _reported(every, part_of(progress, 0.65, 0.85)):
            correlator.place(index, adding=False)
    correlator.enclose_lenses()
    held = correlator.stratum >= 0
    for index in _reported(every, part_of(progress, 0.85, 1.0)):
        correlator.divide_at_lenses(index, held)
    return correlator.result()


def _reported(indices: Sequence[int], progress: Progress) -> Iterator[int]:
    for done, index in enumerate(indices):
        if done % 50 == 0:
            progress(PHASE, done / len(indices))
        yield index


class _Correlator:
    """The sequence so far, and the logs that are placed in it."""

    def __init__(self, logs: SiteLogs, order: Sequence[str]) -> None:
        self.logs = logs
        self.depth = logs.items[0].end
        self.strata = [_with_bedrock_continued(log.strata, logs.kinds, self.depth) for log in logs.items]
        self.arrays = [as_arrays(strata) for strata in self.strata]
        self._start([kind for name in order for kind, soil in enumerate(logs.kinds) if soil.name == name])
        self.ordered = set(self.kinds)
        self.new_unit_cost = [max(NEW_UNIT, NEW_UNIT_PER_METRE * log.end) for log in logs.items]
        self.turns = list(range(len(self.strata)))
        bored = [index for index, log in enumerate(logs.items) if log.end > PIT_DEPTH or len(log.strata) > PIT_STRATA]
        if _one_sequence([[stratum.kind for stratum in self.strata[index]] for index in bored]):
            for index in bored:
                self.new_unit_cost[index] = self.depth
            self.turns.sort(key=lambda index: -len(self.strata[index]) * (self.new_unit_cost[index] == self.depth))
        elif len(self.ordered) < len(self.kinds):  # Only the fullest logs show which of a soil's units is which.
            self.turns.sort(key=lambda index: -len(self.strata[index]))

    def place(self, index: int, adding: bool = True) -> None:
        """Fit a log to the sequence, adding the units that it needs."""
        strata = self.strata[index]
        around = self._surroundings(index)
        expected = around.horizons.tolist()
        least = self.new_unit_cost[index]
        new_unit_cost = [OUT_OF_ORDER if stratum.kind in self.ordered or not adding else least for stratum in strata]
        spans, added = [], 0
        aligned = align(self.arrays[index], np.array(self.kinds, np.int64), around, np.array(new_unit_cost, float))
        for stratum, span in zip(strata, aligned, strict=True):
            spans.append(UnitRange(span.first + added, span.last + added))
            if span.new:
                self._insert(span.first + added, stratum.kind)
                expected.insert(span.first + added, expected[span.first + added])
                added += 1
        self._record(index, spans, expected)

    def give_up_own_units(self, index: int) -> None:
        """Remove the units that only this log has, so that it may be placed afresh."""
        own = np.flatnonzero(self.stratum[index] >= 0)
        for unit in own[np.count_nonzero(self.stratum[:, own] >= 0, axis=0) == 1][::-1]:
            if self.kinds[unit] not in self.ordered:
                self._remove(unit)

    def shorten(self) -> bool:
        """Do away with the units that are not needed, and say whether there were any."""
        thickest = [
            np.where(row == np.arange(len(strata))[:, None], thickness, -1.0).argmax(axis=1)
            for strata, row, thickness in zip(self.strata, self.stratum, np.diff(self.horizons), strict=True)
        ]
        bedrock = [kind for kind, soil in enumerate(self.logs.kinds) if is_bedrock(soil)]
        assignment = Assignment(self.kinds, self.arrays, thickest, self.ordered, bedrock)
        if not assignment.shorten():
            return False
        self._start(assignment.kinds)
        for index, units in enumerate(assignment.units):
            self._record(
                index, [UnitRange(unit, unit) for unit in units.tolist()], self._surroundings(index).horizons.tolist()
            )
        return True

    def enclose_lenses(self) -> None:
        """Where short holes stop in a soil of their own, carry on beneath it the unit that deeper holes have there."""
        ends = np.array([log.end for log in self.logs.items])
        for unit in range(len(self.kinds) - 1, 0, -1):
            having = np.flatnonzero(self.stratum[:, unit] >= 0)
            soil = self.logs.kinds[self.kinds[unit]]
            if len(having) == 0 or (self.stratum[having, unit + 1 :] >= 0).any() or is_bedrock(soil):
                continue
            end = ends[having].max()
            deeper = np.flatnonzero(ends > end)
            if len(deeper) < len(having):
                continue
            expected = self._surroundings(having[0], deeper).horizons
            host = int(np.searchsorted(expected, end, side="right")) - 1
            if host >= unit or end > SHORT * expected[host + 1] or {self.kinds[host], self.kinds[unit]} <= self.ordered:
                continue
            self._insert(unit + 1, self.kinds[host])
            passing = (self.stratum[:, host + 1 : unit + 1] < 0).all(axis=1)
            self.stratum[passing, unit + 1] = self.stratum[passing, host]

    def divide_at_lenses(self, index: int, held: Bools) -> None:
        """Divide each stratum as a neighbour's is divided, so that a lens pinches out at its own depth.

        ``held`` (logs, units) is whether each log had each unit before any was divided.
        """
        strata, near = self.logs.items[index].strata, self._nearest(index, None, 2 * NEIGHBOURS)[0]
        row, tops, bases = self.stratum[index], self.horizons[near, :-1], self.horizons[near, 1:]
        stops = [*(units[0] for units in _units_of(row, len(strata))[1:]), len(row)]
        held, start = held[near], 0
        for number, (stratum, stop) in enumerate(zip(strata, stops, strict=True)):
            free = np.array([unit for unit in range(start, stop) if self.kinds[unit] == stratum.kind])
            if number == len(strata) - 1:  # It has not passed what most of its neighbours have below its end.
                free = free[(row[free] == number) | (np.median(tops[:, free], axis=0) < stratum.base)]
            if len(free) > 1:
                level = held[:, free] & (tops[:, free] < stratum.base) & (bases[:, free] > stratum.top)
                row[free[level[level[:, row[free] == number].any(axis=1)].any(axis=0)]] = number
            start = free[row[free] == number][-1] + 1

    def result(self) -> Correlation:
        used = np.flatnonzero((self.stratum >= 0).any(axis=0))
        rows = zip(self.stratum[:, used], self.strata, strict=True)
        units = tuple(_units_of(row, len(strata)) for row, strata in rows)
        return Correlation(tuple(self.kinds[unit] for unit in used), units)

    def _start(self, kinds: list[int]) -> None:
        self.kinds = kinds
        self.stratum = np.full((len(self.strata), len(kinds)), -1)  # Each log's stratum in each unit.
        self.horizons = np.zeros((len(self.strata), len(kinds) + 1))  # Logged or estimated depths of the tops.
        self.placed = np.zeros(len(self.strata), bool)

    def _record(self, index: int, spans: list[UnitRange], expected: list[float]) -> None:
        row = [-1] * len(self.kinds)
        for number, span in enumerate(spans):
            for unit in range(span.first, span.last + 1):
                if self.kinds[unit] == self.kinds[span.first]:
                    row[unit] = number
        self.stratum[index] = row
        self.horizons[index] = _horizons(self.strata[index], spans, self.kinds, expected, self.depth)
        self.placed[index] = True

    def _nearest(self, index: int, among: Ints | None, count: int) -> tuple[Ints, Floats]:
        """The nearest other logs, of those placed, and their squared distances."""
        others = np.flatnonzero(self.placed) if among is None else among
        others = others[others != index]
        x, y = self.logs.places.T
        squared = (x[others] - x[index]) ** 2 + (y[others] - y[index]) ** 2
        near = np.argpartition(squared, count)[:count] if len(others) > count else np.arange(len(others))
        return others[near], squared[near]

    def _surroundings(self, index: int, among: Ints | None = None) -> Surroundings:
        near, squared = self._nearest(index, among, NEIGHBOURS)
        if len(near) == 0:
            return Surroundings(np.zeros(len(self.kinds) + 1), np.zeros(len(self.kinds)))
        weights = 1 / squared[:, None]
        horizons = (weights * self.horizons[near]).sum(axis=0) / weights.sum()
        held, votes = self.stratum[near] >= 0, np.sqrt(weights)
        reached = np.logical_or.accumulate(held[:, ::-1], axis=1)[:, ::-1]
        shares = (votes * held).sum(axis=0) / ((votes * reached).sum(axis=0) + 1e-300)
        return Surroundings(horizons, shares)

    def _insert(self, unit: int, kind: int) -> None:
        self.kinds.insert(unit, kind)
        self.stratum = np.insert(self.stratum, unit, -1, axis=1)
        self.horizons = np.insert(self.horizons, unit, self.horizons[:, unit], axis=1)

    def _remove(self, unit: int) -> None:
        del self.kinds[unit]
        self.stratum = np.delete(self.stratum, unit, axis=1)
        self.horizons = np.delete(self.horizons, max(unit, 1), axis=1)


def _units_of(row: Ints, strata: int) -> tuple[tuple[int, ...], ...]:
    """Each stratum's units, from a log's stratum in each unit (-1 for none)."""
    units: list[list[int]] = [[] for _ in range(strata)]
    for unit, number in enumerate(row.tolist()):
        if number >= 0:
            units[number].append(unit)
    return tuple(map(tuple, units))


def _one_sequence(logs: list[list[int]]) -> bool:
    """Whether each log is the fullest one with some layers left out, as logs that an engineer has interpreted are."""
    fullest = max(logs, key=len, default=[])
    return all(is_subsequence(kinds, fullest) for kinds in logs)


def _with_bedrock_continued(
    strata: Sequence[HoleStratum], kinds: Sequence[Soil], depth: float
) -> Sequence[HoleStratum]:
    """A hole that stops in bedrock has no soil beneath it, whatever deeper holes have at that depth."""
    return (*strata[:-1], replace(strata[-1], base=depth)) if is_bedrock(kinds[strata[-1].kind]) else strata


def _horizons(
    strata: Sequence[HoleStratum], spans: list[UnitRange], kinds: list[int], expected: list[float], depth: float
) -> list[float]:
    """A rough column down to ``depth``: the log where there is one, and its neighbours' elsewhere."""
    horizons = [0.0]
    for stratum, span in zip(strata, spans, strict=True):
        while len(horizons) <= span.first:
            horizons.append(min(max(expected[len(horizons)], horizons[-1]), stratum.top))
        for unit in range(span.first, span.last):
            divide = min(max(expected[unit + 1], stratum.top), stratum.base)
            horizons.append(divide if kinds[unit] == stratum.kind else horizons[-1])
        horizons.append(stratum.base)
    last = spans[-1].last
    horizons[-1] = max(horizons[-1], expected[last + 1])
    horizons += [max(value, horizons[-1]) for value in expected[last + 2 :]]
    deepest = horizons[-1]
    return [depth if value >= deepest else value for value in horizons]
