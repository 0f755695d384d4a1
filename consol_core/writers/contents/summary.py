"""What summary.json says of every run."""

from typing import Any

import numpy as np

from ...display.timeline import frames, time_labels
from ...figures.palette import soil_colours
from ...results.record import RunRecord
from ...site.frame import to_stated
from ...version import FORMAT, __version__
from ..products import json_number

_TITLE_BLOCK = ("client", "job_number", "revision", "author", "checker", "approver")


def entries(run: RunRecord) -> dict[str, Any]:
    """Places are in the site's stated CRS."""
    site, surface, extremes = run.site, run.surface, run.extremes
    x, y = to_stated(site, np.array([each.x for each in extremes]), np.array([each.y for each in extremes]))
    soils = run.strata_names
    colours = soil_colours(soils)
    return {
        "format": FORMAT,
        "version": __version__,
        "name": site.name,
        "title_block": {name: getattr(site.report, name) for name in _TITLE_BLOCK},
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
        "residual_mm": json_number(run.residual_peak.residual) if run.residual_peak else None,
        "structures": {
            "verdict": run.checks.verdict,
            "failed": run.checks.failed,
            "passed": run.checks.passed,
            "fragile": run.checks.fragile,
        },
        "map": _map(run),
        "warnings": [str(message) for message in run.messages if message.kind != "note"],
        "notes": [str(message) for message in run.messages if message.kind == "note"],
        "units": [{"soil": soil, "colour": colours[soil]} for soil in soils],
    }


def _map(run: RunRecord) -> dict[str, Any] | None:
    if (surface := run.surface) is None:
        return None
    grid = surface.grid
    size = {"cell": grid.cell, "rows": grid.rows, "columns": grid.columns, "bounds": grid.bounds}
    return size | {
        "cells": surface.cells,
        "solved": surface.solved,
        "depth_m": run.site.map.depth,
        "level_m": run.site.map.level,
    }
