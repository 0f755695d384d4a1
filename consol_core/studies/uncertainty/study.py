"""The percentiles of a site: at its places, for its structures and over its map."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from ...arrays import Floats, batches
from ...mapping.pool import Pool, reported
from ...results.places import coordinates
from ...results.record import RunRecord
from ...results.uncertainty import MapPercentiles, Percentiles, PlacePercentiles
from ...works import Horizon
from .ensemble import Ensemble
from .interpolation import PercentileInterpolator
from .places import solve_places
from .structures import shares_of_work, structure_percentiles, worst_sizes
from .thickness import spacing

_COLUMNS = 2000  # in one task


def sample_percentiles(
    run: RunRecord, ensemble: Ensemble, pool: Pool, progress: Callable[[float], None]
) -> Percentiles:
    """The tasks depend on the site alone, so neither do the numbers on who runs them."""
    model, site, checks, surface = run.model, run.site, run.checks, run.surface
    places = np.column_stack(coordinates(run.places))
    interpolator = (
        PercentileInterpolator(surface, site.uncertainty, places, spacing(model.ground.estimator.places))
        if surface
        else None
    )
    groups = [_place_tasks(ensemble, places[:, 0], places[:, 1], checks.times, Horizon.stack(run.horizons))]
    groups.append(
        _place_tasks(ensemble, interpolator.cells.x, interpolator.cells.y, model.times, Horizon.of(site.map))
        if interpolator
        else []
    )
    for check in checks.structures:
        groups.append([partial(worst_sizes, check=check, samples=s) for s in shares_of_work(check, ensemble.samples)])
    tasks = [task for group in groups for task in group]
    done = reported(pool.run((ensemble,), tasks), len(tasks), progress)
    at_places, at_cells, *worst = (list(islice(done, len(group))) for group in groups)

    columns = np.searchsorted(checks.times, site.times)
    columns = columns if site.handover is None else np.append(columns, len(checks.times))
    structures = (structure_percentiles(check, np.vstack(w)) for check, w in zip(checks.structures, worst, strict=True))
    over_map = None
    if interpolator:
        solved = PlacePercentiles.join(at_cells)
        shifts = solved.levels - solved.ordinary[:, None]
        miss = interpolator.miss(shifts) if interpolator.checked else np.zeros(0)
        over_map = MapPercentiles(interpolator.fill(shifts), len(columns), solved, miss[np.isfinite(miss)])
    length = ensemble.thickness.length if ensemble.thickness.varies else None
    return Percentiles(ensemble.samples, length, PlacePercentiles.join(at_places), columns, tuple(structures), over_map)


def _place_tasks(
    ensemble: Ensemble, x: Floats, y: Floats, times: Floats, horizon: Horizon
) -> Sequence[Callable[..., Any]]:
    size = max(_COLUMNS // ensemble.samples, 1)
    parts = batches(len(x), size)
    return [
        partial(solve_places, x=x[part].copy(), y=y[part].copy(), times=times, horizon=horizon.select(part))
        for part in parts
    ]
