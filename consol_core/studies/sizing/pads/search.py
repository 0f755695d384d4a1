"""The smallest pads that keep some structures within their limits.

A pad's force is held, so its width changes its own settlement much more than its neighbours'. A few solves of all the
pads, from narrow to wide, give each one's settlement against its width. With those curves, the pads grow from their
smallest: while a limit is passed, the pad that is low there takes the next width. The result is solved in full, with
every neighbour, and the curves are moved to pass through that answer. That is repeated until it holds. Last, each pad
that might do with less is tried a step narrower, in full.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ....analysis.model import Model
from ....arrays import Floats, Ints
from ....checks.footings import check_footings
from ....checks.layout import is_footing
from ....checks.structures import MeasureCheck
from ....checks.times import close_times
from ....ground import GroundModel
from ....mapping.pool import Pool
from ....messages import Progress
from ....site import Site
from ....site.structures import Structure
from ....works.shapes import overlap
from ..structure_limits import StructureTrial, require_limits
from .forecast import Forecast
from .pad import Pad

_PILOTS = 6
_ROUNDS = 10
_GAP = 1e-3  # m
_DOUBT = 0.02  # of a limit: what the curves may be out by, a step from a full solve
_LAST_DOUBT = 0.003  # and once that step has been solved, for many pads at once


@dataclass(frozen=True)
class PadTrial:
    """Pads of some sizes, solved in full."""

    sizes: Ints
    """Each one's position among the widths."""
    model: Model
    found: StructureTrial


class PadSearch:
    """``least`` is each pad's smallest position among the ``widths``, which rise."""

    def __init__(
        self,
        site: Site,
        ground: GroundModel,
        pads: Sequence[Pad],
        widths: Floats,
        least: Ints,
        structures: Sequence[Structure],
    ) -> None:
        self.pads, self.widths, self.least = pads, widths, least
        self._site, self._structures, self._ground = site, structures, ground
        self._days = close_times(site)
        self._solved: dict[bytes, PadTrial] = {}
        self._shape = cache(self._outline)
        self._near = self._neighbours()
        self._curves: Floats = np.zeros(0)
        """(pads, widths, days): each one's settlement, mm."""

    def run(self, pool: Pool, progress: Progress) -> PadTrial:
        """The design, or what comes nearest to one."""
        progress("Trying narrow and wide pads", 0.05)
        self._draw_curves(pool)
        given = np.searchsorted(self.widths, [pad.width - 1e-6 for pad in self.pads])
        trial = self._solve(self._widened(self.least, given))
        require_limits(trial.found)
        for number in range(_ROUNDS):
            progress("Sizing the pads", 0.3 + 0.5 * number / _ROUNDS)
            # Late rounds only grow, so that two sets of sizes cannot take turns.
            forecast, late = self._forecast(trial), number >= _ROUNDS // 2
            sizes = (
                self._grown(forecast, trial.sizes) if late else self._pared(forecast, self._grown(forecast, self.least))
            )
            if sizes.tobytes() in self._solved and (trial.found.meets or late):
                break
            trial = self._solve(sizes)
        passing = [each for each in self._solved.values() if each.found.meets]
        if not passing:
            return min(self._solved.values(), key=lambda each: (round(each.found.use, 2), each.found.value))
        return self._trimmed(min(passing, key=lambda each: each.found.value), progress)

    def can_grow(self, sizes: Ints, pad: int) -> bool:
        """Whether there is a next width, at which it keeps clear of the other footings."""
        return sizes[pad] + 1 < len(self.widths) and self._is_clear(sizes, pad, sizes[pad] + 1)

    def crowded(self) -> list[str]:
        """The pads that meet another footing even at their least."""
        return [pad.load.name for n, pad in enumerate(self.pads) if not self._is_clear(self.least, n, self.least[n])]

    def narrower(self, trial: PadTrial) -> list[MeasureCheck | None]:
        """For each pad, the limit that it is expected to pass if it is a step narrower; None if it cannot be."""
        forecast = self._forecast(trial)
        smaller = (
            _narrowed(trial.sizes, pad) if size > self.least[pad] else None for pad, size in enumerate(trial.sizes)
        )
        return [None if sizes is None else forecast.worst(sizes)[1] for sizes in smaller]

    def _is_clear(self, sizes: Ints, pad: int, size: int) -> bool:
        others, fixed = self._near[pad]
        shapes = [*(self._shape(other, sizes[other]) for other in others), *fixed]
        return not (shapes and shapely.dwithin(self._shape(pad, size), shapes, _GAP).any())

    def _forecast(self, trial: PadTrial) -> Forecast:
        shapes = [self._shape(pad, size) for pad, size in enumerate(trial.sizes)]
        return Forecast(trial.found, trial.sizes, shapes, self._curves, self._days)

    def _outline(self, pad: int, size: int) -> BaseGeometry:
        return self.pads[pad].at(float(self.widths[size])).shape

    def _neighbours(self) -> list[tuple[list[int], list[BaseGeometry]]]:
        """The pads, and the other footings, that each may reach. A slab that it already lies under is none."""
        own = {pad.load.name for pad in self.pads}
        fixed = [load.shape for load in self._site.loads if is_footing(load) and load.name not in own]
        widest = [self._shape(pad, len(self.widths) - 1) for pad in range(len(self.pads))]
        pads, others = shapely.STRtree(widest), shapely.STRtree(fixed)
        return [
            (
                [
                    j
                    for j in pads.query(shape, "dwithin", _GAP).tolist()
                    if not overlap(pad.load.shape, self.pads[j].load.shape)
                ],
                [fixed[j] for j in others.query(shape, "dwithin", _GAP) if not overlap(pad.load.shape, fixed[j])],
            )
            for pad, shape in zip(self.pads, widest, strict=True)
        ]

    def _widened(self, sizes: Ints, wanted: Ints | int) -> Ints:
        """Grown together towards some sizes, as far as there is room."""
        sizes, grew = sizes.copy(), True
        while grew:
            grew = False
            for pad in np.flatnonzero(sizes < wanted).tolist():
                if self.can_grow(sizes, pad):
                    sizes[pad], grew = sizes[pad] + 1, True
        return sizes

    def _model(self, sizes: Ints) -> Model:
        sized = {
            pad.load.name: pad.at(width) for pad, width in zip(self.pads, self.widths[sizes].tolist(), strict=True)
        }
        loads = tuple(sized.get(load.name, load) for load in self._site.loads)
        return Model(self._site.model_copy(update={"loads": loads}), ground=self._ground)

    def _solve(self, sizes: Ints) -> PadTrial:
        if (key := sizes.tobytes()) not in self._solved:
            area, model = sum(map(Pad.area_at, self.pads, self.widths[sizes].tolist())), self._model(sizes)
            self._solved[key] = PadTrial(sizes, model, StructureTrial.of(area, model, self._structures))
        return self._solved[key]

    def _draw_curves(self, pool: Pool) -> None:
        """Between the pilots, and beyond them, settlement is taken as straight against 1/width."""
        pilots = [self.least]
        for width in np.geomspace(self.widths[self.least.min()], self.widths[-1], _PILOTS)[1:]:
            pilots.append(self._widened(pilots[-1], int(np.searchsorted(self.widths, width - 1e-6))))
        solved = np.array(list(pool.run((), [partial(self._pilot, sizes) for sizes in pilots])))
        self._curves = np.empty((len(self.pads), len(self.widths), len(self._days)))
        for pad in range(len(self.pads)):
            sizes, first = np.unique([each[pad] for each in pilots], return_index=True)
            known, at = solved[first, pad], -1 / self.widths[sizes]
            low = (np.searchsorted(at, -1 / self.widths) - 1).clip(0, max(len(at) - 2, 0))
            high = np.minimum(low + 1, len(at) - 1)
            share = (-1 / self.widths - at[low]) / np.maximum(at[high] - at[low], 1e-9)
            self._curves[pad] = known[low] + share[:, None] * (known[high] - known[low])

    def _pilot(self, sizes: Ints) -> Floats:
        return self._settlements(self._model(sizes))

    def _settlements(self, model: Model) -> Floats:
        """(pads, days), mm."""
        footings = {each.name: each.settlement for each in check_footings(model, self._days)}
        return np.nan_to_num([footings[pad.load.name] for pad in self.pads])

    def _grown(self, forecast: Forecast, start: Ints) -> Ints:
        """By the forecast. A limit that no wider pad can help is left passed."""
        sizes = self._widened(start, forecast.enough_alone())
        while (pad := next((p for p in forecast.low_pads(sizes) if self.can_grow(sizes, p)), None)) is not None:
            sizes[pad] += 1
        return sizes

    def _pared(self, forecast: Forecast, sizes: Ints) -> Ints:
        """Without the steps that later ones made needless."""
        while spare := [pad for pad in range(len(sizes)) if self._is_spare(forecast, sizes, pad, 1)]:
            for pad in spare:
                sizes[pad] -= self._is_spare(forecast, sizes, pad, 1)
        return sizes

    def _is_spare(self, forecast: Forecast, sizes: Ints, pad: int, allowed: float) -> bool:
        """Whether a pad could be a step narrower, within a share of the limits."""
        return bool(sizes[pad] > self.least[pad]) and forecast.worst(_narrowed(sizes, pad))[0] <= allowed

    def _sharpen_curves(self, trial: PadTrial) -> float:
        """If many pads might be a step narrower, solve that step for them all. Gives the doubt that is left."""
        forecast, sizes = self._forecast(trial), trial.sizes
        close = np.array([self._is_spare(forecast, sizes, pad, 1 + _DOUBT) for pad in range(len(sizes))])
        if close.sum() <= 2:
            return _DOUBT
        step = self._pilot(sizes - close) - self._settlements(trial.model)
        self._curves[close, sizes[close] - 1] = self._curves[close, sizes[close]] + step[close]
        return _LAST_DOUBT

    def _trimmed(self, trial: PadTrial, progress: Progress) -> PadTrial:
        """Until no pad can be a step narrower."""
        before = None
        while trial is not before:
            before, doubt = trial, self._sharpen_curves(trial)
            forecast = self._forecast(trial)
            for pad in np.argsort(-trial.sizes, kind="stable").tolist():
                if self._is_spare(forecast, trial.sizes, pad, 1 + doubt):
                    progress("Trying each pad narrower", 0.9)
                    if (smaller := self._solve(_narrowed(trial.sizes, pad))).found.meets:
                        trial, forecast = smaller, self._forecast(smaller)
        return trial


def _narrowed(sizes: Ints, pad: int) -> Ints:
    return sizes - (np.arange(len(sizes)) == pad)
