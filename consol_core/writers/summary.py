"""What summary.json says of a run."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..display.timeline import frames, time_labels
from ..figures.palette import soil_colours
from ..site.frame import to_stated
from ..version import FORMAT, __version__

if TYPE_CHECKING:
    from ..api.results import Results


def summarise(results: "Results") -> dict[str, Any]:
    """All but the lists of what was written. Places are in the site's stated CRS."""
    site, surface, extremes = results.site, results._surface, results._extremes
    x, y = to_stated(site, np.array([each.x for each in extremes]), np.array([each.y for each in extremes]))
    soils = [unit.name for unit in results._model.ground.units]
    colours = soil_colours(soils)
    return {
        "format": FORMAT,
        "version": __version__,
        "name": site.name,
        "crs": site.crs,
        "map_crs": site.working_crs,
        "start": site.start.isoformat() if site.start else None,
        "inputs": site.sources,
        "times_days": list(site.times),
        "time_labels": time_labels(site.times),
        "dates": [begin.isoformat() for begin, _ in frames(site.times, site.start)],
        "handover_days": site.handover,
        "contour_interval_mm": surface.scale.interval if surface else None,
        "range_mm": [json_number(min(each.low for each in extremes)), json_number(max(each.high for each in extremes))],
        "maxima": [
            {
                "time_days": days,
                "settlement_mm": json_number(each.high),
                "x": json_number(x[index], 8),
                "y": json_number(y[index], 8),
                "heave_mm": json_number(max(-each.low, 0.0)),
            }
            for index, (days, each) in enumerate(zip(site.times, extremes, strict=True))
        ],
        "residual_mm": json_number(results._residual),
        "structures": {
            "verdict": results._checks.verdict,
            "failed": results._checks.failed,
            "passed": results._checks.passed,
        },
        "map": _map(results),
        "warnings": [str(message) for message in results.messages if message.kind != "note"],
        "notes": [str(message) for message in results.messages if message.kind == "note"],
        "units": [{"soil": soil, "colour": colours[soil]} for soil in soils],
    } | results._extras.summary


def _map(results: "Results") -> dict[str, Any] | None:
    if (surface := results._surface) is None:
        return None
    grid = surface.grid
    size = {"cell": grid.cell, "rows": grid.rows, "columns": grid.columns, "bounds": grid.bounds}
    return size | {"cells": surface.cells, "solved": surface.solved}


def json_number(value: float, decimals: int = 3) -> float | None:
    """Rounded; None in place of NaN, which JSON lacks."""
    return round(float(value), decimals) + 0.0 if math.isfinite(value) else None
