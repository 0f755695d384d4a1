"""The centrelines of roads, railways and flood banks."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .base import Finding, Table
from .centreline import Centreline
from .chainages import Chainage, Pairs, chainage_text, in_order
from .keys import key, required
from .quantities import ONE_OR_MANY, Length, Name, Positive
from .shapes import Ring, Shaped

SLACK = 0.5
"""Metres: a chainage this near the end of a line is at its end, as drawings round them."""

_centreline = lru_cache(maxsize=64)(Centreline)


class Alignment(Table):
    """A centreline. Its methods take *stations*: chainages in metres that run on unbroken through any ``equations``."""

    name: Name = key("Name", "What loads and zones call it", "", absent="numbered", headers="id ref label alignment")
    line: Ring = required("Line", "`[[x, y], …]`: its vertices, in the order of rising chainage", form="shape")
    start_chainage: Chainage = key(
        "Start chainage", 'That of its first vertex, such as `1250`, `"1+250"` or, in feet, `"12+50"`', 0.0,
        headers="startstation stastart",
    )  # fmt: skip
    true_length: Positive[Length] | None = key(
        "True length", "What its chainages span, where the map's scale differs", absent="that of `line`", form="record"
    )
    equations: tuple[tuple[Chainage, Chainage], ...] = key(
        "Station equations", "Pairs of chainage back and chainage ahead", ()
    )
    profile: tuple[tuple[Chainage, Length], ...] = key(
        "Profile", "Pairs of chainage and design level. These chainages ignore `equations`", ()
    )
    interval: Positive[Length] | None = key("Interval", "Between the chainages reported", absent="suits its length")
    offsets: Annotated[tuple[Length, ...], ONE_OR_MANY] = key(
        "Offsets", "At which to report, positive to the right", (), absent="the centreline"
    )
    sections: Annotated[tuple[Chainage, ...], ONE_OR_MANY] = key(
        "Cross-sections at", "Chainages at which the report draws cross-sections", ()
    )

    @property
    def centreline(self) -> Centreline:
        return _centreline(self.line, self.start_chainage, self.true_length)

    @property
    def runs(self) -> list[tuple[float, float, float]]:
        """The first and last station of each unbroken run of chainage, and what its chainage adds to them."""
        runs, begin, shift = [], self.start_chainage, 0.0
        for back, ahead in self.equations:
            runs.append((begin, back - shift, shift))
            begin, shift = back - shift, ahead - back + shift
        return [*runs, (begin, self.centreline.end, shift)]

    def stations(self, chainage: float) -> list[float]:
        """Where a chainage lies: nowhere if it is off the line, and twice if an equation repeats it."""
        runs = self.runs
        exact, near = (
            [min(max(chainage - shift, a), b) for a, b, shift in runs if a - slack <= chainage - shift <= b + slack]
            for slack in (1e-6, SLACK)
        )
        return list(dict.fromkeys(exact or near))

    def station(self, chainage: float) -> float:
        """The first of those. Off the line, the chainage at its nearer end runs on."""
        if found := self.stations(chainage):
            return found[0]
        before = [run for run in self.runs if run[0] + run[2] <= chainage] or self.runs[:1]
        _, last, shift = before[-1]
        return chainage - shift if last == self.centreline.end else min(chainage - shift, last)

    def chainage(self, station: ArrayLike) -> Floats:
        """In metres. At an equation it is the chainage ahead."""
        begins, _, shifts = np.array(self.runs).T
        at = np.asarray(station, float)
        return at + shifts[np.maximum(np.searchsorted(begins, at + 1e-6) - 1, 0)]

    def text(self, station: float, system: str = "SI") -> str:
        """Its chainage, as "1+250" or, in the "US" system of units, as "41+01.05"."""
        return chainage_text(float(self.chainage(station)), system)

    def level(self, station: ArrayLike) -> Floats:
        """The design level of its profile, m; NaN where it has none."""
        at = np.asarray(station, float)
        if not self.profile:
            return np.full(at.shape, np.nan)
        stations, levels = np.array(self.profile).T
        covered = (at >= stations[0] - SLACK) & (at <= stations[-1] + SLACK)
        return np.where(covered, np.interp(at, stations, levels), np.nan)

    def by_station(self, pairs: Pairs) -> Pairs:
        """Pairs of chainage and value, with stations for their chainages. Of two, the one that keeps the order."""
        placed: list[tuple[float, float]] = []
        for chainage, value in pairs:
            onward = (each for each in self.stations(chainage) if not placed or each >= placed[-1][0])
            placed.append((next(onward, self.station(chainage)), value))
        return tuple(placed)

    def range_of(self, item: Shaped) -> tuple[float, float]:
        """The first and last station of something that lies along it."""
        line, (begin, end) = self.centreline, item.chainages
        first = line.start if begin is None else self.station(begin)
        if end is None:
            return first, line.end
        return first, next((each for each in self.stations(end) if each > first), self.station(end))

    def findings(self) -> Iterator[Finding]:
        if len(self.line) < 2 or np.ptp(self.line, axis=0).max() == 0:
            yield Finding("line", "line has fewer than two different points.", "Write it like [[0, 0], [50, 10]].")
        if len(self.profile) == 1 or not in_order(station for station, _ in self.profile):
            fix = "List two or more [chainage, level], lowest chainage first."
            yield Finding("profile", "the chainages of profile do not rise.", fix)
