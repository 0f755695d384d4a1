"""One place: its settlement against time, and its soil column."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY

from ..about import Problem
from ..results import sampling
from ..results.summary import DIFFERENCE, RasterInfo, Summary
from .chart import INK, WATER, Axis, Chart, ChartPage, Curve, Shading
from .series import option_curves, option_table

THINNEST = 0.005  # m. A unit thinner than this has pinched out.
_BAND, _MEDIAN = "#401b4f8a", "#1b4f8a"
_NOW = "#d9593c"
_DECADES_BEFORE = 1.5  # the first result time, at which a logarithmic plot of a draft begins

SoilColumn = list[tuple[str, float, float, str]]
"""(soil, top, base, colour)."""


def place_figure(
    summary: Summary, point: QgsPointXY, step: int, logarithmic: bool, options: Mapping[str, Summary]
) -> ChartPage:
    """``point`` is in the results' CRS, ``step`` is the time on the map, and ``options`` are results to overlay."""
    point = sampling.cell_centre(summary, point)
    values = {raster.key: sampling.sample(summary, raster.key, [point])[0] for raster in _own_maps(summary)}
    settlement = values.get("settlement", [math.nan] * len(summary.times))
    if math.isnan(settlement[step]):
        raise Problem("That place is outside the settlement map.")
    history, tables = _history_chart(logarithmic), _value_tables(summary, values)
    if banded := "p10" in values:
        history.areas.append(Shading("P10 to P90", summary.times, values["p10"], values["p90"], _BAND))
        history.curves.append(Curve("P50", summary.times, values["p50"], _MEDIAN, "dashed"))
    if series := {
        name: (each.times, sampling.sample(each, "settlement", [point])[0]) for name, each in options.items()
    }:
        history.curves += option_curves(series, summary.option)
        tables.append(option_table(series, "Time (days)"))
    else:
        history.curves.append(Curve("Ordinary run" * banded, summary.times, settlement, INK, "marked"))
    where, column = place_in_words(point, sampling.crs_of(summary)), sampling.columns(summary, [point])[0]
    now = summary.labels[step], summary.times[step], settlement[step]
    return _page(where, now, history, _strata(summary.soils, column), column, tables)


def draft_place_figure(found: dict[str, Any], option: str, where: str, step: int, logarithmic: bool) -> ChartPage:
    """From the engine's ``settlement_curves``."""
    first = min(day for day in [*found["times"], math.inf] if day > 0) / 10**_DECADES_BEFORE if logarithmic else 0
    series = {}
    for name, curve in found["curves"].items():
        skipped = sum(day < first for day in curve["days"])
        series[name] = curve["days"][skipped:], curve["settlement_mm"][0][skipped:]
    history, column = _history_chart(logarithmic), sampling.Column.of(found["columns"][0])
    history.curves = option_curves(series, option) if len(series) > 1 else [Curve("", *series[option], INK, "bold")]
    own, day = found["curves"][option], found["times"][step]
    now = found["labels"][step], day, own["settlement_mm"][0][own["days"].index(day)]
    return _page(where, now, history, _strata(found["soils"], column), column, [option_table(series, "Time (days)")])


def place_in_words(point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> str:
    places = 6 if crs.isGeographic() else 1
    return f"{point.x():.{places}f}, {point.y():.{places}f}"


def column_chart(strata: SoilColumn, water: float, keyed: bool = True) -> Chart:
    chart = Chart(Axis(tight=True), Axis("Depth (m)", downwards=True, from_zero=True, tight=True))
    chart.areas = [Shading(soil * keyed, (0, 1), (a, a), (b, b), colour) for soil, a, b, colour in strata]
    if math.isfinite(water) and (keyed or water < strata[-1][2]):
        chart.curves.append(Curve(f"Water at {water:.1f} m", (0, 1), (water, water), WATER, "dashed"))
    return chart


def _page(
    where: str,
    now: tuple[str, float, float],
    history: Chart,
    strata: SoilColumn,
    column: sampling.Column,
    tables: list[list[Sequence[str | float]]],
) -> ChartPage:
    """``now`` is the time on the map, in words and in days, and the settlement then."""
    label, day, settlement = now
    history.curves.append(Curve("", [day], [settlement], _NOW, "markers"))
    return ChartPage(
        f"At {where}: {abs(settlement):,.1f} mm of {'heave' if settlement < 0 else 'settlement'} after {label}",
        [history, column_chart(strata, column.water_depth)],
        [*tables, [("Soil", "Top (m)", "Base (m)"), *(row[:3] for row in strata)]],
    )


def _history_chart(logarithmic: bool) -> Chart:
    time = Axis("Time", days=True, logarithmic=logarithmic, from_zero=not logarithmic)
    return Chart(time, Axis("Settlement (mm)", downwards=True, from_zero=True), weight=4)


def _strata(soils: Sequence[tuple[str, str]], column: sampling.Column) -> SoilColumn:
    """Neighbours of one soil are joined."""
    strata: SoilColumn = []
    for (soil, colour), top, base in zip(soils, [0.0, *column.bases], column.bases):
        if base - top >= THINNEST:
            strata.append((soil, strata.pop()[1] if strata and strata[-1][0] == soil else top, base, colour))
    return strata


def _own_maps(summary: Summary) -> list[RasterInfo]:
    return [raster for raster in summary.maps if raster.key != DIFFERENCE]


def _value_tables(summary: Summary, values: dict[str, list[float]]) -> list[list[Sequence[str | float]]]:
    timed = [raster for raster in _own_maps(summary) if raster.per_time]
    history: list[Sequence[str | float]] = [("Time", "Time (days)", *(raster.heading for raster in timed))]
    history += zip(summary.labels, summary.times, *(values[raster.key] for raster in timed))
    return [history, [(raster.heading, values[raster.key][0]) for raster in _own_maps(summary) if not raster.per_time]]
