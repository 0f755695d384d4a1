"""A site's works on many samples of its ground."""

from dataclasses import dataclass

import numpy as np

from ...analysis import rigid
from ...analysis.model import Model
from ...arrays import Floats, batches
from ...ground.columns import Columns
from ...ground.multipliers import multiplied
from ...works import SURFACE, Horizon, within
from .draws import Draws
from .thickness import Thickness

_ROWS = 4096  # columns held at once
_BEARING = 0.01  # m: so far below its underside, ground still moves with a rigid load


@dataclass(frozen=True)
class GroundSamples:
    """The samples of the ground under some places."""

    logs: Floats
    """(samples, places, soils, FACTORS): the multipliers' logarithms."""
    columns: Columns
    """The places of the first sample, then those of the second, and so on."""


class Ensemble:
    """It can be pickled, and shared between threads. A place's samples do not depend on what else is asked for.

    A ``samples`` slice gives surfaces that are smooth from place to place, as differential settlement needs. Without
    one, all samples come, stratified at each place.
    """

    def __init__(self, model: Model, draws: Draws) -> None:
        self.model, self.draws, self.samples = model, draws, draws.samples
        site = model.site
        self.thickness = Thickness(model.ground, site.uncertainty, draws.samples, getattr(draws, "pinned", None))
        self.holes = np.array([(hole.x, hole.y) for hole in site.boreholes]).T
        self._rigid = [
            (rigid.footprint(site.loads[index], contact, quick=True), model.works.founding.horizon(index))
            for index, contact in model.contacts.items()
        ]
        self._at_holes: dict[tuple[bytes, str, str], Floats] = {}

    def solve(
        self, x: Floats, y: Floats, times: Floats, samples: slice | None = None, horizon: Horizon = SURFACE
    ) -> Floats:
        """Settlement (samples, places, times), mm; NaN where a sample's column does not converge."""
        if self.model.site.map.method == "boreholes":
            shift = np.empty((self._count(samples), len(x), len(times)))
            for each, rows in horizon.distinct(len(x)):
                shift[:, rows] = self._between_boreholes(x[rows], y[rows], times, samples, each)
        else:
            shift = self._with_planes(x, y, times, samples, horizon)
        return self.model.solve(x, y, times, horizon=horizon).total + shift

    def ground(self, x: Floats, y: Floats, samples: slice | None = None) -> GroundSamples:
        logs = self.draws.logs(x, y, samples)
        columns = self.model.ground.columns(x, y).select(np.tile(np.arange(len(x)), len(logs)))
        columns = self.thickness.sampled(columns, x, y, samples or slice(None))
        return GroundSamples(logs, multiplied(self.model.site, columns, np.exp(logs.reshape(-1, *logs.shape[2:]))))

    def between_holes(self, values: Floats, x: Floats, y: Floats) -> Floats:
        """Interpolate (samples, boreholes, k) to (samples, places, k)."""
        between = self.model.ground.interpolate(values.swapaxes(0, 1).reshape(values.shape[1], -1), x, y)
        return between.reshape(len(x), len(values), -1).swapaxes(0, 1)

    def _shift(self, x: Floats, y: Floats, times: Floats, samples: slice | None, horizon: Horizon) -> Floats:
        """(samples, places, times): how much more each flexible column settles than in the ordinary run."""
        count = self._count(samples)
        shift, size = np.zeros((count, len(x), len(times))), max(_ROWS // count, 1)
        for part in batches(len(x), size):
            east, north, own = x[part], y[part], horizon.select(part)
            repeated = own.select(np.tile(np.arange(len(east)), count))
            columns = self.ground(east, north, samples).columns
            solved = self.model.flexible(
                np.tile(east, count), np.tile(north, count), times, columns, horizon=repeated
            ).total
            ordinary = self.model.flexible(east, north, times, horizon=own).total
            shift[:, part] = solved.reshape(count, len(east), len(times)) - ordinary
        return shift

    def _with_planes(self, x: Floats, y: Floats, times: Floats, samples: slice | None, horizon: Horizon) -> Floats:
        """The shift of a rigid load is a plane too. It is far smoother than the settlement, so few columns fix it."""
        ground, owner = self.model.ground, np.full(len(x), -1)
        for index, (footprint, underside) in enumerate(self._rigid):
            if len(rows := np.flatnonzero(within(footprint.shape, x, y))):
                depth, base = (each.depth_under(x[rows], y[rows], ground) for each in (horizon.select(rows), underside))
                owner[rows[depth < base + _BEARING]] = index
        free = np.flatnonzero(owner < 0)
        met, horizons = [], [Horizon(*pair) for pair in np.column_stack(np.broadcast_arrays(*horizon, x)[:2])[free]]
        for index in np.unique(owner[owner >= 0]):
            inside, footprint = np.flatnonzero(owner == index), self._rigid[index][0]
            for each, rows in horizon.select(inside).distinct(len(inside)):
                met.append((inside[rows], footprint))
                horizons += [each] * len(footprint.x)
        east = [x[free], *(footprint.x for _, footprint in met)]
        north = [y[free], *(footprint.y for _, footprint in met)]
        solved = self._shift(np.concatenate(east), np.concatenate(north), times, samples, Horizon.stack(horizons))
        own, *under = np.split(solved, np.cumsum([len(part) for part in east])[:-1], axis=1)
        shift = np.empty((len(solved), len(x), len(times)))
        shift[:, free] = own
        for (inside, footprint), values in zip(met, under, strict=True):
            shift[:, inside] = footprint.plane(values.swapaxes(0, 1), x[inside], y[inside]).swapaxes(0, 1)
        return shift

    def _between_boreholes(
        self, x: Floats, y: Floats, times: Floats, samples: slice | None, horizon: Horizon
    ) -> Floats:
        key = times.tobytes(), repr(samples), str(horizon)
        if (shift := self._at_holes.get(key)) is None:
            shift = self._shift(self.holes[0], self.holes[1], times, samples, horizon)
            self._at_holes = {key: shift}
        return self.between_holes(shift, x, y)

    def _count(self, samples: slice | None) -> int:
        return len(range(self.samples)[samples or slice(None)])
