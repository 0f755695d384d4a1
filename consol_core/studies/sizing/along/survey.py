"""What each short stretch of an alignment needs: every option is laid along the whole of it, and checked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats
from ....checks.stretches import limited_by_chainage, pairs_of, sizes_of
from ....checks.structures import StructureCheck

_AS_GOOD = 1.02  # Where no option meets the limits, any that is this near to the best will do.
_ON = 1e-3  # m: a place this near the end of a stretch is in both that meet there


def use_by_stretch(ends: Floats, checks: Sequence[StructureCheck]) -> Floats:
    """The greatest share of a limit that is used in each stretch between ``ends``; infinite where the solver failed."""
    use = np.zeros(len(ends) - 1)
    for check in checks:
        for finding in limited_by_chainage(check):
            assert check.layout.road is not None
            stations = check.layout.road.station_of(pairs_of(check, finding))
            shares = np.nan_to_num(sizes_of(check, finding) / (finding.limit or 1), nan=np.inf, posinf=np.inf)
            first, stop = (
                np.searchsorted(ends[1:], stations[:, 0] - _ON),
                np.searchsorted(ends[:-1], stations[:, 1] + _ON),
            )
            for further in range(np.max(stop - first, initial=0)):
                held = first + further < stop
                np.maximum.at(use, first[held] + further, shares[held])
    return use


@dataclass(frozen=True)
class Survey:
    """Of m stretches, under each of some options, the cheapest first."""

    ends: Floats
    """(m + 1), stations."""
    use: Floats
    """(m, options)."""
    checks: Sequence[Sequence[StructureCheck]]
    """Under each option."""

    @property
    def allowed(self) -> Bools:
        return self.use <= np.maximum(1, _AS_GOOD * self.use.min(axis=1, keepdims=True) * self.hopeless[:, None])

    @property
    def hopeless(self) -> Bools:
        """The stretches at which no option meets the limits."""
        return self.use.min(axis=1) > 1

    @property
    def abrupt(self) -> Bools:
        """(m + 1, options, options): whether a change from one option to another there breaks a limit on grade.

        Each side is taken to settle as it does when its own option is everywhere.
        """
        count = len(self.checks)
        found = np.zeros((len(self.ends), count, count), bool)
        for under in zip(*self.checks, strict=True):
            road, limit = under[0].layout.road, under[0].structure.max_grade_change
            if road is None or limit is None:
                continue
            settled = np.array([check.surface[-1] for check in under]).T
            back, ahead = road.lengthwise.T
            greatest = 1000 * limit * np.hypot(*(under[0].layout.places[back] - under[0].layout.places[ahead]).T)
            first = np.searchsorted(road.station_of(ahead), self.ends - _ON)
            stop = np.searchsorted(road.station_of(back), self.ends + _ON)
            for end in np.flatnonzero(stop > first):
                over = slice(first[end], stop[end])  # the lengths that span it
                steps = np.abs(settled[back[over], :, None] - settled[ahead[over], None, :])
                found[end] |= (steps > greatest[over, None, None]).any(axis=0)
        return found & ~np.eye(count, dtype=bool)
