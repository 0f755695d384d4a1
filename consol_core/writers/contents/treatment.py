"""Zones of treated ground: what each takes and what it achieves."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...checks.treatment import TreatedZone
from ...figures.palette import TREATMENT
from ...results.record import RunRecord
from ...site.frame import to_stated
from ...works.quantities import TREATMENT_QUANTITIES, summed
from ...works.treatment import improvement_factor
from ..products import MapLayer, OutputTable, by_column, json_number
from ..styles import outline, vector_style


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    yield "treatment", _table(run)


def layers(run: RunRecord) -> Iterator[MapLayer]:
    if run.treatment and run.surface:
        shapes = [each.zone.shape or run.surface.boundary for each in run.treatment]
        style = vector_style([("", "", outline(TREATMENT, 0.45, "dash"))], None)
        yield MapLayer("treatment", "Treated ground", "MultiPolygon", {"geometry": shapes, **_table(run)}, style)


def entries(run: RunRecord) -> dict[str, Any]:
    if not run.treatment:
        return {}
    return {"treatment": totals(run) | {"zones": [_row(run, each) for each in run.treatment]}}


def totals(run: RunRecord) -> dict[str, float]:
    return summed(each.quantities for each in run.treatment)


def _table(run: RunRecord) -> OutputTable:
    table = by_column(_row(run, each) for each in run.treatment)
    return {key: values if key in ("name", "method") else np.array(values, float) for key, values in table.items()}


def _row(run: RunRecord, found: TreatedZone) -> dict[str, Any]:
    zone, (x, y) = found.zone, to_stated(run.site, *found.place)
    return {
        "name": zone.name,
        "method": zone.method,
        "length_m": zone.length,
        "install_days": zone.install,
        "spacing_m": zone.spacing,
        "diameter_m": zone.diameter,
        "area_ratio": round(zone.area_ratio, 4) or None,
        "improvement": None if zone.soil else round(improvement_factor(zone), 3),
        **{key: json_number(found.quantities.get(key, np.nan), 1) for key in TREATMENT_QUANTITIES},
        "x": json_number(float(x), 8),
        "y": json_number(float(y), 8),
        "untreated_mm": json_number(found.untreated),
        "settlement_mm": json_number(found.treated),
        "below_mm": json_number(found.below),
    }
