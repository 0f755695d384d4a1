"""A fit as tables, and as a key of the summary."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...results.monitoring import METHODS, Monitoring, PlateFit
from ...results.record import RunRecord
from ...results.uncertainty import NAMED
from ...site.frame import to_stated
from ..products import OutputTable, by_column


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    if found := run.monitoring:
        yield "fit_plates", by_column(plate_rows(found, run))
        yield "fit_readings", _readings(found)
        yield "fit_multipliers", by_column(_multiplier_rows(found))


def entries(run: RunRecord) -> dict[str, Any]:
    return {"fit": _summary(run.monitoring, run)} if run.monitoring else {}


def _summary(found: Monitoring, run: RunRecord) -> dict[str, Any]:
    plates, multipliers = plate_rows(found, run), _multiplier_rows(found)
    return {
        "rms_mm": _plain(found.miss),
        "unfitted_rms_mm": _plain(found.unfitted_miss),
        "multipliers": [{key: _plain(value) for key, value in row.items()} for row in multipliers],
        "plates": [
            {key: _plain(value) for key, value in row.items()}
            | {"map_x": each.plate.x, "map_y": each.plate.y, "readings": _listed(each)}
            for row, each in zip(plates, found.plates, strict=True)
        ],
    }


def plate_rows(found: Monitoring, run: RunRecord) -> list[dict[str, Any]]:
    """The forecast is for the last of the site's times."""
    site, rows = run.site, []
    index_of = {place.name: index for index, place in enumerate(run.places) if index}
    for each in found.plates:
        plate, hand, index = each.plate, each.hand, index_of[each.plate.id]
        x, y = to_stated(site, [plate.x], [plate.y])
        levels = run.uncertainty.places.levels[index, :, run.steps[-1]] if run.uncertainty else None
        rows.append(
            {
                "point": plate.id,
                "x": float(x[0]),
                "y": float(y[0]),
                "used": int(each.used.sum()),
                "set_aside": int(each.outlier.sum()),
                "zero_mm": each.zero,
                "noise_mm": each.noise,
                "unfitted_rms_mm": each.unfitted_miss,
                "rms_mm": each.miss,
                "last_days": float(plate.days[each.used][-1]),
                "last_mm": float(plate.settlement[each.used][-1]),
                "forecast_days": site.times[-1],
                "forecast_mm": float(run.curves.total[index, run.steps[-1]]),
                **{f"{key}_mm": math.nan if levels is None else float(levels[NAMED[key]]) for key in ("p10", "p90")},
                "steady_from_days": hand.since,
                "steady_to_days": hand.until if math.isfinite(hand.until) else math.nan,
                "hand_from_days": float(hand.spell.days[0]) if hand.finals else math.nan,
                **{f"{method}_mm": hand.finals.get(method, math.nan) for method in METHODS},
                "remark": hand.remark,
            }
        )
    return rows


def _multiplier_rows(found: Monitoring) -> list[dict[str, Any]]:
    return [
        {"soil": each.soil, "property": each.factor, "multiplier": each.value}
        | {key: getattr(each, key) for key in ("p10", "p90", "least", "greatest", "elsewhere", "spread_left")}
        | {"verdict": each.verdict}
        for each in found.multipliers
    ]


def _statuses(each: PlateFit) -> Any:
    return np.select([each.held_back, each.outlier], ["held back", "set aside"], "used").astype(object)


def _readings(found: Monitoring) -> OutputTable:
    parts = [
        {
            "point": np.full(len(each.fitted), each.plate.id, object),
            "time_days": each.plate.days,
            "reading_mm": each.plate.settlement - each.zero,
            "measured_mm": each.plate.settlement,
            "fitted_mm": each.fitted,
            "unfitted_mm": each.unfitted,
            "status": _statuses(each),
        }
        for each in found.plates
    ]
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}


def _listed(each: PlateFit) -> dict[str, Any]:
    return {
        "time_days": each.plate.days.tolist(),
        "measured_mm": [_plain(value) for value in each.plate.settlement.round(3)],
        "fitted_mm": [_plain(value) for value in each.fitted.round(3)],
        "status": _statuses(each).tolist(),
    }


def _plain(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return float(f"{value:.10g}") if math.isfinite(value) else None
