"""A test of the ground model: each borehole is left out in turn, and its settlement predicted from the others."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...analysis.model import Model
from ...arrays import Floats
from ...consolidation.materials import Materials
from ...ground import GroundModel
from ...ground.logs import Log, read_logs
from ...mapping.pool import Pool
from ...results.record import RunRecord
from ...results.uncertainty import LeaveOneOut

MOST_LOGS = 200
_WHOLE = 0.75


def leave_one_out(run: RunRecord, pool: Pool, progress: Callable[[float], None]) -> LeaveOneOut | None:
    """None when all the holes are at one place."""
    model, governing, step = run.model, run.governing[1:], run.governing_step
    logs = read_logs(model.site)
    if len(logs.items) < 2:
        return None
    order = list(dict.fromkeys(logs.of_borehole.tolist()))
    chosen = order[:: (len(order) - 1) // MOST_LOGS + 1]
    found = []
    for each in pool.run((model,), (partial(_without, log=logs.items[i], governing=governing) for i in chosen)):
        found.append(each)
        progress(len(found) / len(chosen))
    distance, logged, predicted = map(np.array, zip(*found, strict=True))
    whole = _shown(model, logs.places[chosen], np.array([logs.items[index].end for index in chosen])) >= _WHOLE
    names = [logs.items[index].name for index in chosen]
    return LeaveOneOut(names, logs.places[chosen], distance, whole, logged, predicted, step, len(order))


def _without(model: Model, log: Log, governing: tuple[float, float]) -> tuple[float, Floats, Floats]:
    site, hole = model.site, log.holes[0]
    kept = tuple(other for other in site.boreholes if other not in log.holes)
    here = np.full(2, hole.x), np.full(2, hole.y)
    logged = model.ground.columns(*here)
    options = {"depth": model.ground.depth if site.ground.terrain is None else float(logged.base[0, -1])}
    if site.ground.water_depth is None and all(other.water_depth is None for other in kept):
        options["water_depth"] = float(logged.water_depth[0])
    blind = GroundModel(site.model_copy(update={"boreholes": kept, "ground": site.ground.model_copy(update=options)}))
    x, y = np.array([(hole.x, hole.y), governing]).T.copy()
    told, untold = (model.flexible(x, y, model.times, columns).total for columns in (logged, blind.columns(*here)))
    return float(blind.distance(*here)[0]), told, untold


def _shown(model: Model, places: Floats, ends: Floats) -> Floats:
    """The share of each column's compressibility that lies above the end of its log."""
    columns = model.ground.columns(places[:, 0], places[:, 1])
    softness = Materials(columns, model.site.ground.water_unit_weight, "none").softness
    drilled = (ends[:, None] - columns.base) / np.maximum(columns.thickness, 1e-9) + 1
    return (softness * drilled.clip(0, 1)).sum(axis=1) / softness.sum(axis=1)
