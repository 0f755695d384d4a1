"""The job's table of test results, which the report draws beside the values that were chosen."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..insitu.trace import ConeTrace
from ..site.boreholes import InSituResults
from ..site.keys import keys_of
from .correlated import MID_DRIVE, corrected_blows
from .draft import Draft
from .evidence import WATER_UNIT_WEIGHT
from .tables import TableColumns, as_columns
from .units import in_units
from .values import rounded

_MOST_STEPS = 20_000  # of all the cones together. Beyond that they are thinned, to keep runs quick.
_ResultRows = Iterator[tuple[str, float, dict[str, float | None]]]


def results_table(draft: Draft) -> TableColumns:
    order = {hole["id"]: number for number, hole in enumerate(draft.data.holes)}
    every = 1 + sum(len(trace.depth) for trace in draft.traces.values()) // _MOST_STEPS
    by_hole: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for hole, depth, values in (
        *_single_tests(draft),
        *(row for t in draft.traces.values() for row in _cone(t, every)),
    ):
        if hole in order and depth >= 0:
            numbers = {key: rounded(value, 3) for key, value in values.items() if value is not None and value == value}
            by_hole[hole] += [{"id": hole, "depth": round(depth, 2), **numbers}] if numbers else []
    rows = [row for hole in order for row in sorted(by_hole[hole], key=lambda row: row["depth"])]
    table = as_columns(rows)
    return in_units(
        {key: table[key] for key in ("id", "depth", *keys_of(InSituResults)) if key in table}, draft.request.units
    )


def _cone(trace: ConeTrace, every: int) -> _ResultRows:
    for depth, qt, fs, u2 in np.column_stack([trace.depth, trace.qt, trace.fs, trace.u2])[every // 2 :: every].tolist():
        yield trace.test.hole, depth, {"qc": qt, "fs": fs, "u2": u2}


def _single_tests(draft: Draft) -> _ResultRows:
    data = draft.data
    for spt in data.field.spts:
        yield spt.hole, spt.depth + MID_DRIVE, {"n60": corrected_blows(spt)}
    for strength in data.field.strengths:
        yield strength.hole, strength.depth, {"su": strength.su}
    for pipe in data.piezometers:
        if pipe.water_depth < pipe.depth < np.inf:
            yield pipe.hole, pipe.depth, {"pore_pressure": WATER_UNIT_WEIGHT * (pipe.depth - pipe.water_depth)}
    for test in data.tests:
        if test.quantity == "bulk_density":
            yield test.hole, test.depth, {"unit_weight": WATER_UNIT_WEIGHT * test.value}
    for each in (reading for soil in draft.soils for reading in soil.readings):
        values = {"preconsolidation": each.preconsolidation, "mv": each.mv, "cv": each.cv}
        yield each.specimen.hole, each.specimen.depth, {key: value or None for key, value in values.items()}
    for factors in draft.calibration.by_name.values():
        for pair in factors.pairs:
            calibrated = pair.correlated(factors.softer, factors.steeper)
            yield (
                pair.hole,
                pair.depth,
                {"paired_mv": pair.mv, "correlated_mv": pair.correlated(), "calibrated_mv": calibrated},
            )
