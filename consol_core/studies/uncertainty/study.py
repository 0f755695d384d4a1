"""All the bands of a site: at its places, for its structures and over its map."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ...arrays import Floats, Singles, batches
from ...checks import Checks
from ...mapping.pool import Pool
from ...mapping.store import TileStore
from ...mapping.surface import Surface
from .carrying import Carrier
from .distribution import NAMED
from .ensemble import Ensemble
from .places import PlaceBands, solve_places
from .structures import StructureBands, shares_of_work, worst_sizes
from .thickness import spacing

_COLUMNS = 2000  # in one task
_KEYS = (*NAMED, "probability")


@dataclass(frozen=True)
class MapBands:
    store: TileStore
    outcomes: int
    """The output times, and then any residual settlement."""
    solved: PlaceBands
    """At the cells where every sample was solved."""
    miss: Floats
    """At those that were kept back as a check: see ``Carrier.miss``."""

    def band(self, key: str, index: int) -> Singles:
        """(rows, columns) of "p10", "p50", "p90" or "probability"."""
        return self.store.band(_KEYS.index(key) * self.outcomes + index)


@dataclass(frozen=True)
class Study:
    ensemble: Ensemble
    places: PlaceBands
    """At the checks' close times."""
    columns: np.ndarray
    """Where the output times, and then any residual settlement, are along the last axis of ``places``."""
    structures: tuple[StructureBands, ...]
    map: MapBands | None

    @property
    def shares(self) -> Floats:
        """(inputs, outcomes): each input's share of the variance, over the map, or without one over the places."""
        variance = self.map.solved.variance if self.map else self.places.variance[..., self.columns]
        return shares_of(np.nansum(variance, axis=0))


def shares_of(variance: Floats) -> Floats:
    """Of (…, inputs, outcomes); NaN where nothing varies."""
    total = variance.sum(axis=-2, keepdims=True)
    return np.divide(variance, total, out=np.full_like(variance, np.nan), where=total > 1e-6)


def study(
    ensemble: Ensemble,
    places: Floats,
    checks: Checks,
    surface: Surface | None,
    pool: Pool,
    progress: Callable[[float], None],
) -> Study:
    """``places`` are (n, 2). The tasks depend on the site alone, so neither do the numbers on who runs them."""
    model, site = ensemble.model, ensemble.model.site
    carrier = Carrier(surface, site.uncertainty, places, spacing(model.ground.estimator.places)) if surface else None
    groups = [_place_tasks(ensemble, places[:, 0], places[:, 1], checks.times)]
    groups.append(_place_tasks(ensemble, carrier.cells.x, carrier.cells.y, model.times) if carrier else [])
    for check in checks.structures:
        groups.append([partial(worst_sizes, check=check, samples=s) for s in shares_of_work(check, ensemble.samples)])
    tasks = [task for group in groups for task in group]
    done = _reported(pool.run((ensemble,), tasks), len(tasks), progress)
    at_places, at_cells, *worst = (list(islice(done, len(group))) for group in groups)

    columns = np.searchsorted(checks.times, site.times)
    columns = columns if site.handover is None else np.append(columns, len(checks.times))
    structures = (StructureBands.of(check, np.vstack(w)) for check, w in zip(checks.structures, worst, strict=True))
    over_map = None
    if carrier:
        solved = PlaceBands.join(at_cells)
        shifts = solved.levels - solved.ordinary[:, None]
        miss = carrier.miss(shifts) if carrier.checked else np.zeros(0)
        over_map = MapBands(carrier.fill(shifts), len(columns), solved, miss[np.isfinite(miss)])
    return Study(ensemble, PlaceBands.join(at_places), columns, tuple(structures), over_map)


def _place_tasks(ensemble: Ensemble, x: Floats, y: Floats, times: Floats) -> Sequence[Callable[..., Any]]:
    size = max(_COLUMNS // ensemble.samples, 1)
    parts = batches(len(x), size)
    return [partial(solve_places, x=x[part].copy(), y=y[part].copy(), times=times) for part in parts]


def _reported(done: Iterator[Any], count: int, progress: Callable[[float], None]) -> Iterator[Any]:
    progress(0.0)
    for number, result in enumerate(done, 1):
        progress(number / count)
        yield result
