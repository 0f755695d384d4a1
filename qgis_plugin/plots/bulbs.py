"""Stress bulbs under a line, from the engine's ``stress_bulbs``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..results.sampling import Column
from .chart import INK, Axis, Chart, ChartPage, Curve, Label, Region
from .place import THINNEST

_INFLUENCE = "#c0262c"


def bulb_figure(found: dict[str, Any], step: int) -> ChartPage:
    along, bottom = found["along"], found["depth"][-1]
    chart = Chart(Axis("Distance (m)", tight=True), Axis("Depth (m)", downwards=True, tight=True))
    chart.regions = [Region(each["label"], each["rings"], each["colour"]) for each in found["classes"] if each["rings"]]
    _add_strata(chart, found)
    reach = [depth if 0 < depth <= bottom else math.nan for depth in found["influence"]]
    chart.curves.append(Curve("Finished surface", along, found["top"], INK))
    chart.curves.append(Curve("Δσ = 0.1 σ′0", along, reach, _INFLUENCE, "dashed"))
    title, deepest = f"Stress increase after {found['labels'][step]}: ", max(found["influence"])
    title += f"it passes a tenth of σ′0 down to {deepest:.1f} m" if deepest else "it is nowhere a tenth of σ′0"
    table: list[Sequence[str | float]] = [
        ("Distance (m)", "Depth of influence (m)", *(f"Stress increase at {z:.2f} m (kPa)" for z in found["depth"]))
    ]
    table += [(at, depth, *values) for at, depth, values in zip(along, found["influence"], found["stress"])]
    return ChartPage(title, [chart], [table])


def _add_strata(chart: Chart, found: dict[str, Any]) -> None:
    """Their bases, and their names at the right."""
    along, bottom = found["along"], found["depth"][-1]
    bases = list(zip(*(Column.of(values).bases for values in found["columns"])))
    for (soil, _), tops, ends in zip(found["soils"], [(0.0,) * len(along), *bases], bases):
        seen = [
            base if base - top >= THINNEST and surface < base < bottom else math.nan
            for top, base, surface in zip(tops, ends, found["top"])
        ]
        chart.curves.append(Curve("Base of a stratum", along, seen, INK, "dotted"))
        top, base = max(tops[-1], found["top"][-1]), min(ends[-1], bottom)
        if base - top >= THINNEST:
            chart.labels.append(Label(soil, along[-1], (top + base) / 2, "left"))
