"""Correlating the logs: one sequence of units for the site, and which of them each stratum is.

Logs are placed deepest first, each against the ground that the holes around it show. Then each is placed again
against all the others, which undoes early mistakes and drops the units that only they needed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .alignment import Span, align
from .logs import Log, Logs
from .properties import is_bedrock

NEIGHBOURS = 6
REVISIONS = 2
OUT_OF_ORDER = 1e4  # m: the cost of a new unit of a soil that `[ground] order` names
SHORT = 0.7  # A hole stops short in a unit if it gets less than this share of the way to the unit's base.


@dataclass(frozen=True)
class Correlation:
    kinds: tuple[int, ...]
    """Each unit's kind, top down."""
    units: tuple[tuple[tuple[int, ...], ...], ...]
    """By log and stratum, the units that it is: several where lenses in other holes divide it."""


def correlate(logs: Logs, order: Sequence[str]) -> Correlation:
    """Correlate the logs, starting from the sequence of soil names in ``order``."""
    section = _Section(logs, order)
    for index in range(len(logs.items)):
        section.place(index)
    for _ in range(REVISIONS if len(logs.items) > 1 else 0):
        if not any([section.revise(index) for index in range(len(logs.items))]):  # noqa: C419  All must be revised.
            break
    section.enclose_lenses()
    section.widen()
    return section.result()


class _Section:
    """The sequence so far, and the logs that are placed in it."""

    def __init__(self, logs: Logs, order: Sequence[str]) -> None:
        self.logs = logs
        self.kinds = [kind for name in order for kind, soil in enumerate(logs.kinds) if soil.name == name]
        self.ordered = set(self.kinds)
        self.depth = logs.items[0].end
        self.stratum = np.full((len(logs.items), len(self.kinds)), -1)  # Each log's stratum in each unit.
        self.horizons = np.zeros((len(logs.items), len(self.kinds) + 1))  # Logged or estimated depths of the tops.
        self.placed = 0

    def place(self, index: int) -> None:
        log = self.logs.items[index]
        expected = self._expected(index)
        least = max(1.5, 0.4 * log.end)
        novelty = [OUT_OF_ORDER if stratum.kind in self.ordered else least for stratum in log.strata]
        spans, added = [], 0
        for stratum, span in zip(log.strata, align(log.strata, self.kinds, expected, novelty), strict=True):
            spans.append(Span(span.first + added, span.last + added))
            if span.new:
                self._insert(span.first + added, stratum.kind)
                expected.insert(span.first + added, expected[span.first + added])
                added += 1
        row = [-1] * len(self.kinds)
        for number, span in enumerate(spans):
            for unit in range(span.first, span.last + 1):
                if self.kinds[unit] == log.strata[number].kind:
                    row[unit] = number
        self.stratum[index] = row
        self.horizons[index] = _horizons(log, spans, self.kinds, expected, self.depth)
        self.placed = max(self.placed, index + 1)

    def revise(self, index: int) -> bool:
        """Place a log again, and say whether anything changed."""
        before = list(self.kinds), self.stratum[index].tolist()
        own = np.flatnonzero(self.stratum[index] >= 0)
        self.stratum[index] = -1
        for unit in own[(self.stratum[:, own] < 0).all(axis=0)][::-1]:
            if self.kinds[unit] not in self.ordered:
                self._remove(unit)
        self.place(index)
        return before != (self.kinds, self.stratum[index].tolist())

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
            expected = self._expected(having[0], deeper)
            host = int(np.searchsorted(expected, end, side="right")) - 1
            if host >= unit or end > SHORT * expected[host + 1] or {self.kinds[host], self.kinds[unit]} <= self.ordered:
                continue
            self._insert(unit + 1, self.kinds[host])
            passing = (self.stratum[:, host + 1 : unit + 1] < 0).all(axis=1)
            self.stratum[passing, unit + 1] = self.stratum[passing, host]

    def widen(self) -> None:
        """Let each stratum take in the free units of its kind that a neighbour has at the same depth."""
        held = self.stratum >= 0
        for index, log in enumerate(self.logs.items):
            near = self._nearest(index, None, 2 * NEIGHBOURS)[0]
            row, tops, bases = self.stratum[index], self.horizons[near, :-1], self.horizons[near, 1:]
            for number, stratum in enumerate(log.strata):
                start = max(np.flatnonzero((row >= 0) & (row < number)), default=-1) + 1
                stop = min(np.flatnonzero(row > number), default=len(row))
                free = [unit for unit in range(start, stop) if self.kinds[unit] == stratum.kind]
                if len(free) > 1:
                    level = (held[near] & (tops < stratum.base) & (bases > stratum.top)).any(axis=0)
                    row[[unit for unit in free if level[unit]]] = number

    def result(self) -> Correlation:
        used = (self.stratum >= 0).any(axis=0)
        units = tuple(
            tuple(tuple(unit for unit, own in enumerate(row) if own == number) for number in range(len(log.strata)))
            for log, row in zip(self.logs.items, self.stratum[:, used].tolist(), strict=True)
        )
        return Correlation(tuple(kind for kind, kept in zip(self.kinds, used, strict=True) if kept), units)

    def _nearest(self, index: int, among: Ints | None, count: int) -> tuple[Ints, Floats]:
        """The nearest other logs, of those placed, and their squared distances."""
        others = np.delete(np.arange(max(self.placed, index + 1)), index) if among is None else among
        x, y = self.logs.places.T
        squared = (x[others] - x[index]) ** 2 + (y[others] - y[index]) ** 2
        near = np.argpartition(squared, count)[:count] if len(others) > count else np.arange(len(others))
        return others[near], squared[near]

    def _expected(self, index: int, among: Ints | None = None) -> list[float]:
        """The depth of each horizon at a log, as its neighbours have it."""
        near, squared = self._nearest(index, among, NEIGHBOURS)
        if len(near) == 0:
            return [0.0] * (len(self.kinds) + 1)
        weights = 1 / squared
        return ((weights[:, None] * self.horizons[near]).sum(axis=0) / weights.sum()).tolist()

    def _insert(self, unit: int, kind: int) -> None:
        self.kinds.insert(unit, kind)
        self.stratum = np.insert(self.stratum, unit, -1, axis=1)
        self.horizons = np.insert(self.horizons, unit, self.horizons[:, unit], axis=1)

    def _remove(self, unit: int) -> None:
        del self.kinds[unit]
        self.stratum = np.delete(self.stratum, unit, axis=1)
        self.horizons = np.delete(self.horizons, max(unit, 1), axis=1)


def _horizons(log: Log, spans: list[Span], kinds: list[int], expected: list[float], depth: float) -> list[float]:
    """A rough column down to ``depth``: the log where there is one, and its neighbours' elsewhere."""
    horizons = [0.0]
    for stratum, span in zip(log.strata, spans, strict=True):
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
