"""The leave-one-out test as a table, a layer and a key of the summary."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ...figures import palette
from ...results.record import RunRecord
from ...site.frame import to_stated
from ..products import MapLayer, OutputTable, json_number
from ..styles import labels, marker, vector_style


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    if (found := run.leave_one_out) is None:
        return
    site, count = run.site, len(run.site.times)
    x, y = to_stated(site, *found.places.T)
    each: dict[str, Any] = {"borehole": np.array(found.names, object), "x": x, "y": y}
    each |= {"distance_m": found.distance, "whole_log": found.whole}
    table = {key: np.repeat(values, count) for key, values in each.items()} | {
        "time_days": np.tile(site.times, len(x)),
        "logged_mm": found.logged[:, 0].ravel(),
        "predicted_mm": found.predicted[:, 0].ravel(),
        "miss_mm": (found.predicted - found.logged)[:, 0].ravel(),
        "governing_logged_mm": found.logged[:, 1].ravel(),
        "governing_predicted_mm": found.predicted[:, 1].ravel(),
    }
    yield "leave_one_out", table


def layers(run: RunRecord) -> Iterator[MapLayer]:
    if (found := run.leave_one_out) is None:
        return
    columns = {
        "geometry": shapely.points(found.places),
        "borehole": found.names,
        "time_days": np.full(len(found.names), run.site.times[found.step]),
        "logged_mm": found.logged[:, 0, found.step].round(3),
        "predicted_mm": found.predicted[:, 0, found.step].round(3),
        "miss_mm": found.miss.round(3),
        "label": [f"{miss:+z.0f} mm" if np.isfinite(miss) else "" for miss in found.miss],
    }
    rules = [
        ("The others predict too little", '"miss_mm" < 0', marker("circle", palette.UNDER, 2.6)),
        ("The others predict too much", '"miss_mm" >= 0', marker("circle", palette.OVER, 2.6)),
    ]
    style = vector_style(rules, labels('"label"', palette.INK, size=9, priority=9))
    yield (MapLayer("leave_one_out", "Miss with each borehole left out", "Point", columns, style))


def entries(run: RunRecord) -> dict[str, Any]:
    if (found := run.leave_one_out) is None:
        return {}
    entry = {
        "boreholes": len(found.names),
        "time_days": run.site.times[found.step],
        "rms_mm": json_number(found.root_mean_square(found.miss)),
        "rms_share": json_number(found.root_mean_square(found.relative_miss), 4),
    }
    return {"leave_one_out": entry}
