"""What could change the answer: a row for each alternative that applies."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...results.record import RunRecord
from ...site.frame import to_stated
from ..products import OutputTable, by_column, json_number


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    yield "what_if", by_column(_rows(run))


def entries(run: RunRecord) -> dict[str, Any]:
    pairs = zip(_rows(run), run.what_if, strict=True)
    return {"what_if": [row | {"matters": each.matters, "scenario": each.scenario} for row, each in pairs]}


def _rows(run: RunRecord) -> list[dict[str, Any]]:
    rows = []
    for each in run.what_if:
        x, y = to_stated(run.site, np.array([each.place.x]), np.array([each.place.y]))
        rows.append(
            {
                "alternative": each.name,
                "place": each.place.name,
                "time_days": each.time,
                "settlement_mm": json_number(each.settlement),
                "alternative_mm": json_number(each.alternative),
                "verdicts_changed": "; ".join(f"{name}: {verdict}" for name, verdict in each.verdicts),
                "description": f"If {each.title}",
                "setting": each.setting,
                "x": float(x[0]),
                "y": float(y[0]),
            }
        )
    return rows
