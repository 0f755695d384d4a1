"""What some structures' checks would be with pads of other widths, without solving them again."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....arrays import Floats, Ints
from ....checks.measures import untilted
from ....checks.structures import MeasureCheck, StructureCheck
from ....checks.times import INSTANT
from ..structure_limits import StructureTrial

_BENDING = ("distortion", "deflection_ratio", "out_of_plane")
_NEAR = 0.01  # m


class _Part(NamedTuple):
    """One structure's n places, at the t times that may govern."""

    check: StructureCheck
    findings: list[MeasureCheck]
    pad: Ints
    """(n,): which pad each place is on, or -1."""
    surfaces: Floats
    """(n, widths, t), mm: its settlement when that pad has each width."""

    def surface(self, sizes: Ints) -> Floats:
        return self.surfaces[np.arange(len(self.pad)), sizes[self.pad]].T


class Forecast:
    """From a trial of pads that have some ``sizes`` and ``shapes``, and their ``curves`` (pads, widths, days) in mm.

    A size is a position among the widths. A change of it moves the places on that pad, and no others.
    """

    def __init__(
        self, trial: StructureTrial, sizes: Ints, shapes: Sequence[BaseGeometry], curves: Floats, days: Floats
    ) -> None:
        self._pads, self._parts = len(sizes), []
        for check in trial.checks:
            if not (findings := [finding for own, finding in trial.limited if own is check]):
                continue
            steps = np.unique([len(check.times) - 1, *np.searchsorted(check.times, [one.time for one in findings])])
            pad = np.full(len(check.layout.places), -1)
            on, under = shapely.STRtree(shapes).query(shapely.points(check.layout.places), "dwithin", _NEAR)
            pad[on] = under
            since, last = check.since, len(days) - 1
            moved = curves[:, :, np.searchsorted(days, check.times[steps]).clip(max=last)]
            moved = moved - curves[:, :, np.searchsorted(days, [since - 1.5 * INSTANT]).clip(max=last)] * (since > 0)
            change = (moved[pad] - moved[pad, sizes[pad]][:, None]) * (pad >= 0)[:, None, None]
            self._parts.append(_Part(check, findings, pad, np.nan_to_num(check.surface[steps].T)[:, None] + change))

    def worst(self, sizes: Ints) -> tuple[float, MeasureCheck]:
        """The greatest share of a limit that would be used, and that limit."""
        return max(((use, finding) for use, finding, _ in self._uses(sizes)), key=lambda each: each[0])

    def enough_alone(self) -> Ints:
        """Each pad's least size within the limits on settlement, which it meets or not whatever the others' are."""
        sizes = np.zeros(self._pads, np.int64)
        for part in self._parts:
            for limit in (one.limit or 0 for one in part.findings if one.measure.key == "settlement"):
                within, on = part.surfaces.max(axis=2) <= limit, part.pad >= 0
                within[:, -1] = True
                np.maximum.at(sizes, part.pad[on], within.argmax(axis=1)[on])
        return sizes

    def low_pads(self, sizes: Ints) -> Iterator[int]:
        """For each limit that would be passed, the worst first, the pad that is too low."""
        for use, finding, part in sorted(self._uses(sizes), key=lambda each: -each[0]):
            if use <= 1:
                return
            layout, surface = part.check.layout, part.surface(sizes)
            values, first, second = finding.measure.find(layout, surface)
            step = int(np.abs(values).argmax())
            chord = shapely.linestrings(layout.places[[first[step], second[step]]])
            between = np.flatnonzero(shapely.dwithin(chord, shapely.points(layout.places), 0.05 * chord.length + _NEAR))
            low = untilted(layout, surface[step]) if finding.measure.key in _BENDING else surface[step]
            if values[step] > 0 and (pad := int(part.pad[between[low[between].argmax()]])) >= 0:
                yield pad

    def _uses(self, sizes: Ints) -> Iterator[tuple[float, MeasureCheck, _Part]]:
        for part in self._parts:
            surface = part.surface(sizes)
            for finding in part.findings:
                values = finding.measure.find(part.check.layout, surface).value
                yield float(np.abs(values).max()) / (finding.limit or np.inf), finding, part
