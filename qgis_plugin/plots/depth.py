"""One place against depth: stress, pore pressure and strain, from the engine's ``depth_profile``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from .chart import MUTED, WATER, Axis, Chart, ChartPage, Curve, Label
from .place import column_chart
from .series import time_curves

_EFFECTIVE, _YIELD, _LOAD = "#1e8a6e", "#d9601a", "#7b3294"


def depth_figure(found: dict[str, Any], where: str, step: int) -> ChartPage:
    depth, labels = found["depth"], found["labels"]
    ground = column_chart(found["strata"], found["water_depth"], keyed=False)
    ground.labels = [Label(soil, 0.5, (top + base) / 2) for soil, top, base, _ in found["strata"]]
    ground.weight = 0.6

    def panel(title: str, curves: list[Curve]) -> Chart:
        known = [curve for curve in curves if any(map(math.isfinite, curve.x))]
        return Chart(Axis(title, from_zero=True), ground.y, known)

    def in_time(key: str) -> list[Curve]:
        return time_curves(labels, step, lambda n: (found[key][n], depth))

    pore = [initial + excess for initial, excess in zip(found["initial_pore"], found["excess"][step])]
    stresses = [
        Curve("σ′0, at first", found["initial"], depth, MUTED, "dashed"),
        Curve("σ′p, yield", found["preconsolidation"], depth, _YIELD, "dashed"),
        Curve("σ′, effective", found["effective"][step], depth, _EFFECTIVE, "bold"),
        Curve("u, pore pressure", pore, depth, WATER),
    ]
    added = Curve("Δσ, increase", found["increase"][step], depth, _LOAD, "dashed")
    charts = [
        ground,
        panel("Stress (kPa)", stresses),
        panel("Excess pore pressure (kPa)", [added, *in_time("excess")]),
        panel("Strain (%)", in_time("strain")),
    ]
    return ChartPage(f"Under {where}, after {labels[step]}", charts, [_table(found)], share_y=True)


def _table(found: dict[str, Any]) -> list[Sequence[str | float]]:
    columns = {
        "Depth (m)": found["depth"],
        "Initial effective stress (kPa)": found["initial"],
        "Preconsolidation stress (kPa)": found["preconsolidation"],
        "Initial pore pressure (kPa)": found["initial_pore"],
    }
    for key, title in (
        ("increase", "Stress increase after {} (kPa)"),
        ("excess", "Excess pore pressure after {} (kPa)"),
        ("effective", "Effective stress after {} (kPa)"),
        ("strain", "Strain after {} (%)"),
    ):
        columns.update({title.format(label): values for label, values in zip(found["labels"], found[key])})
    return [list(columns), *zip(*columns.values())]
