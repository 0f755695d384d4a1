"""The draft map, as coloured areas for the plugin to draw."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..analysis.model import Model
from ..arrays import Floats, batches
from ..display.timeline import time_label, time_labels
from ..figures.chainage_marks import marked_stations
from ..figures.palette import difference_colour, settlement_colour
from ..mapping.contours import ContourScale, choose_scale
from ..mapping.draft_map import DraftMap, draft_map
from ..mapping.grid import plan_map
from ..mapping.pool import thread_count, threads
from ..messages import InputError, Progress, error
from ..results.wording import at_horizon
from ..site import Alignment, Site
from ..site.frame import to_stated, transform_geometry
from ..works import Horizon
from .edited_job import EditedJob, nearest_step, option_model

_BATCH = 64, 1024  # columns for a thread: enough to repay it, and few enough to give up soon on a withdrawn draft
_MARKS = 20
_LEAST_USED = 0.5  # of a colour scale, for it to be kept


def draft(
    job: EditedJob,
    progress: Progress,
    option: str = "",
    key: str = "settlement",
    day: float | None = None,
    span: list[float] | None = None,
) -> dict[str, Any]:
    """One of the ``maps`` of the job or of an option, at the time nearest to ``day``. Places are in the job's ``crs``.

    The ``span`` of the last draft's colours is kept if it will do, so that an edit changes the map and not its scale.
    """
    model = option_model(job, option, progress)
    site = model.site
    maps = map_titles(site) | ({"difference": "Difference from the job"} if option else {})
    key, step = key if key in maps else "settlement", nearest_step(site, day)
    other = option_model(job, "", progress) if key == "difference" else None
    grid, boundary, _ = plan_map(site)

    def values(x: Floats, y: Floats) -> Floats:
        progress("Drafting", 0.0)
        return _values(model, site.times, key, x, y) - (_values(other, site.times, key, x, y) if other else 0)

    with threads(None, wait=True) as pool:

        def solve(x: Floats, y: Floats) -> Floats:
            size = int(np.clip(len(x) / thread_count(None) + 1, *_BATCH))
            return np.concatenate(
                [*pool.run((), (partial(values, x[rows], y[rows]) for rows in batches(len(x), size)))]
            )

        found = draft_map(site, grid, boundary, solve, 0 if key == "residual" else step)
    known = np.flatnonzero(found.is_cell & np.isfinite(found.values))
    if not len(known):
        raise InputError(error("No column of the draft converged.", fix="Run the job to see why."))
    greatest, least = known[found.values[known].argmax()], known[found.values[known].argmin()]
    # Options differ most while they are being built, which would leave the later maps blank on one scale for all times.
    scale = _scale((found.values[least], found.values[greatest]) if other else found.span, span)
    return {
        "crs": site.crs,
        "option": option,
        "key": key,
        "maps": maps,
        "times": site.times,
        "labels": time_labels(site.times),
        "step": step,
        "span": [scale.low, scale.high],
        "greatest": [found.values[greatest], *to_stated(site, found.x[greatest], found.y[greatest])],
        "least": [found.values[least], *to_stated(site, found.x[least], found.y[least])],
        "failed": int(np.isnan(found.values).sum()),
        "alignments": [_alignment(site, each) for each in site.alignments],
        "areas": _areas(site, found, scale, boundary, key),
    }


def map_titles(site: Site) -> dict[str, str]:
    where = at_horizon(Horizon.of(site.map))
    titles = {"settlement": f"Settlement{where}"}
    if site.handover is not None:
        titles["residual"] = f"Residual settlement{where} after {time_label(site.handover)}"
    return titles


def _alignment(site: Site, alignment: Alignment) -> dict[str, Any]:
    """Its line, and round chainages by their distance along it."""
    line, system = alignment.centreline, site.report.units
    stations = marked_stations(alignment, (line.end - line.start) / _MARKS, system)
    along = shapely.line_locate_point(shapely.LineString(line.points), shapely.points(*line.place(stations)))
    marks = [(distance, alignment.text(at, system)) for distance, at in zip(along, stations, strict=True)]
    return {"name": alignment.name, "line": np.column_stack(to_stated(site, *line.points.T)), "marks": marks}


def _values(model: Model, days: tuple[float, ...], key: str, x: Floats, y: Floats) -> Floats:
    """(places, bands) of a map."""
    solved = model.solve(x, y, days, draft=True, horizon=Horizon.of(model.site.map))
    return solved.residual[:, None] if key == "residual" else solved.total


def _scale(span: tuple[float, float], earlier: list[float] | None) -> ContourScale:
    own = choose_scale(*span, None)[0]
    if earlier:
        kept = choose_scale(earlier[0], earlier[1], None)[0]
        fits = kept.levels[0] - kept.trace <= span[0] and span[1] <= kept.levels[-1]
        if fits and span[1] - span[0] >= _LEAST_USED * (kept.high - kept.low):
            return kept
    return own


def _areas(site: Site, found: DraftMap, scale: ContourScale, boundary: BaseGeometry, key: str) -> list[dict[str, Any]]:
    """One for each interval of the scale, empty or not. A difference also has one for next to none."""
    levels, colour = scale.levels, settlement_colour
    limits = np.where(levels == 0, -scale.trace, levels)
    if key == "difference":
        slight, colour = scale.interval / 5, difference_colour
        limits = levels = np.union1d(levels[levels != 0], [-slight, slight])
    return [
        {
            "from_mm": low,
            "to_mm": high,
            "colour": colour((low + high) / 2, levels[0], levels[-1]),
            "wkb": transform_geometry(site.working_crs, site.crs, area).wkb_hex,
        }
        for (low, high), area in zip(pairwise(levels), found.areas(limits, boundary), strict=True)
    ]
