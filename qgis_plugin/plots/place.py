"""One place: its settlement against time, and its soil column."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import QgsPointXY

from ..about import Problem
from ..results import sampling
from ..results.summary import Summary
from .chart import INK, WATER, Axis, Chart, ChartPage, Curve, Shading

THINNEST = 0.005  # m. A unit thinner than this has pinched out.
_BAND, _MEDIAN = "#401b4f8a", "#1b4f8a"
_NOW = "#d9593c"


def place_figure(summary: Summary, point: QgsPointXY, step: int, logarithmic: bool) -> ChartPage:
    """``point`` is in the results' CRS, and ``step`` is the time on the map."""
    point = sampling.cell_centre(summary, point)
    values = {raster.key: sampling.sample(summary, raster.key, [point])[0] for raster in summary.maps}
    settlement = values.get("settlement", [math.nan] * len(summary.times))
    if math.isnan(settlement[step]):
        raise Problem("That place is outside the settlement map.")
    column = sampling.columns(summary, [point])[0]
    strata = _strata(summary, column)
    places = 6 if sampling.crs_of(summary).isGeographic() else 1
    where = f"{point.x():.{places}f}, {point.y():.{places}f}"
    movement = f"{abs(settlement[step]):,.1f} mm of {'heave' if settlement[step] < 0 else 'settlement'}"
    return ChartPage(
        f"At {where}: {movement} after {summary.labels[step]}",
        [_history_chart(summary, values, step, logarithmic), _column_chart(strata, column)],
        [*_value_tables(summary, values), [("Soil", "Top (m)", "Base (m)"), *(row[:3] for row in strata)]],
    )


def _history_chart(summary: Summary, values: dict[str, list[float]], step: int, logarithmic: bool) -> Chart:
    """``values`` holds every map's bands at the place, by raster key."""
    time = Axis("Time", days=True, logarithmic=logarithmic, from_zero=not logarithmic)
    chart = Chart(time, Axis("Settlement (mm)", downwards=True, from_zero=True), weight=2)
    if banded := "p10" in values:
        chart.areas.append(Shading("P10 to P90", summary.times, values["p10"], values["p90"], _BAND))
        chart.curves.append(Curve("P50", summary.times, values["p50"], _MEDIAN, "dashed"))
    chart.curves.append(Curve("Ordinary run" * banded, summary.times, values["settlement"], INK, "marked"))
    chart.curves.append(Curve("", [summary.times[step]], [values["settlement"][step]], _NOW, "markers"))
    return chart


def _strata(summary: Summary, column: sampling.Column) -> list[tuple[str, float, float, str]]:
    """(soil, top, base, colour), with neighbours of one soil joined."""
    strata: list[tuple[str, float, float, str]] = []
    for (soil, colour), top, base in zip(summary.soils, [0.0, *column.bases], column.bases):
        if base - top >= THINNEST:
            strata.append((soil, strata.pop()[1] if strata and strata[-1][0] == soil else top, base, colour))
    return strata


def _column_chart(strata: list[tuple[str, float, float, str]], column: sampling.Column) -> Chart:
    chart = Chart(Axis(tight=True), Axis("Depth (m)", downwards=True, from_zero=True, tight=True))
    chart.areas = [Shading(soil, (0, 1), (top, top), (base, base), colour) for soil, top, base, colour in strata]
    if math.isfinite(depth := column.water_depth):
        chart.curves.append(Curve(f"Water at {depth:.1f} m", (0, 1), (depth, depth), WATER, "dashed"))
    return chart


def _value_tables(summary: Summary, values: dict[str, list[float]]) -> list[list[Sequence[str | float]]]:
    timed = [raster for raster in summary.maps if raster.per_time]
    history: list[Sequence[str | float]] = [("Time", "Time (days)", *(raster.heading for raster in timed))]
    history += zip(summary.labels, summary.times, *(values[raster.key] for raster in timed))
    return [history, [(raster.heading, values[raster.key][0]) for raster in summary.maps if not raster.per_time]]
