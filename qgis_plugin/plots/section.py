"""A line across the site: settlement profiles over the strata."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from qgis.core import QgsDistanceArea, QgsGeometry, QgsPointXY, QgsProject, QgsUnitTypes

from .. import compat
from ..about import Problem
from ..results import sampling
from ..results.summary import Summary
from . import works
from .chart import WATER, Axis, Chart, ChartPage, Curve, Shading
from .place import THINNEST
from .series import Series, option_curves, option_table, time_curves

_MOST_STATIONS = 2000
_ALONG = Axis("Distance (m)", tight=True)

Rows = list[Sequence["str | float"]]


def section_figure(
    summary: Summary, vertices: Sequence[QgsPointXY], step: int, key: str, options: Mapping[str, Summary]
) -> ChartPage:
    """Of "settlement" or "residual", along ``vertices`` in the results' CRS, with other results to overlay."""
    line = QgsGeometry.fromPolylineXY(list(vertices))
    points, chainage = _stations(summary, line)
    profiles = list(zip(*sampling.sample(summary, "settlement", points)))
    if all(math.isnan(value) for value in profiles[step]):
        raise Problem("That line does not cross the settlement map.")
    columns, day, series = sampling.columns(summary, points), summary.times[step], {}
    for name, each in (options or {summary.option: summary}).items():
        if key in each.rasters and (key == "residual" or day in each.times):
            band = 0 if key == "residual" else each.times.index(day)
            series[name] = chainage, [bands[band] for bands in sampling.sample(each, key, points)]
    settlement = _settlement_chart(key, series, summary.option, summary.labels, step, profiles)
    top, floor = works.surfaces(summary, points, step)
    ground, on_axis = _strata_chart(summary.soils, chainage, columns)
    works.add_earthworks(ground, chainage, top, floor, on_axis)
    works.add_footings(ground, summary, step, line, chainage, top, on_axis)

    heading = [
        *("Distance (m)", "x", "y"),
        *(f"Settlement after {label} (mm)" for label in summary.labels),
        *("Ground level (m)", "Water depth (m)"),
        *(f"Depth to base of {soil} (m)" for soil, _ in summary.soils),
        *[f"Depth to the finished surface after {summary.labels[step]} (m)"] * any(top),
    ]
    table: Rows = [heading]
    for distance, point, column, depth, *values in zip(chainage, points, columns, top, *profiles):
        below = (column.ground_level, column.water_depth, *column.bases, *[depth] * any(top))
        table.append((distance, point.x(), point.y(), *values, *below))
    title = _title(chainage, key, summary.rasters[key].title, summary.labels[step])
    tables = [table, *[option_table(series, _ALONG.title)] * (len(series) > 1 or key == "residual")]
    return ChartPage(title, [settlement, ground], tables, stacked=True)


def draft_section_figure(found: dict[str, Any], option: str, step: int, key: str) -> ChartPage:
    """From the engine's ``settlement_curves``."""
    chainage, curves, labels = found["along"], found["curves"], found["labels"]
    if key not in found["maps"]:
        raise Problem("The job has no handover, from which residual settlement would count.")
    series = {
        name: (chainage, curve["residual_mm"] if key == "residual" else [row[step] for row in curve["settlement_mm"]])
        for name, curve in curves.items()
    }
    ground, on_axis = _strata_chart(found["soils"], chainage, list(map(sampling.Column.of, found["columns"])))
    works.add_earthworks(ground, chainage, found["top"][step], found["floor"][step], on_axis)
    charts = [_settlement_chart(key, series, option, labels, step, list(zip(*curves[option]["settlement_mm"]))), ground]
    title = _title(chainage, key, found["maps"][key], labels[step])
    return ChartPage(title, charts, [option_table(series, _ALONG.title)], stacked=True)


def as_long_section(figure: ChartPage, name: str, marks: Sequence[tuple[float, str]]) -> None:
    """Name a figure along an alignment for it, and give it chainages."""
    figure.title = f"Along {name}: {figure.title.partition(' m long: ')[2] or figure.title}"
    for chart in figure.charts:
        chart.x = replace(chart.x, title="Chainage", marks=marks)


def _title(chainage: list[float], key: str, mapped: str, label: str) -> str:
    """``mapped`` is the title of the map."""
    return f"Section, {chainage[-1]:,.0f} m long: {mapped[0].lower()}{mapped[1:]}" + f" after {label}" * (
        key != "residual"
    )


def _settlement_chart(
    key: str, series: Series, own: str, labels: list[str], step: int, profiles: Sequence[Sequence[float]]
) -> Chart:
    """Each option at the time on the map; or, with nothing to compare, a spread of the times."""
    curves = option_curves(series, own)
    if len(series) == 1 and key == "residual":
        curves = [replace(curves[0], label="")]
    elif len(series) == 1:
        curves = time_curves(labels, step, lambda n: (series[own][0], profiles[n]))
    return Chart(_ALONG, Axis(f"{key.capitalize()} (mm)", downwards=True, from_zero=True), curves)


def _stations(summary: Summary, line: QgsGeometry) -> tuple[list[QgsPointXY], list[float]]:
    """Points about a cell apart, and their distances along the line in metres."""
    if not line.length():
        raise Problem("A section needs two different points.")
    count = min(_MOST_STATIONS, math.ceil(line.length() / sampling.cell_size(summary)))
    points = [line.interpolate(line.length() * n / count).asPoint() for n in range(count)] + line.asPolyline()[-1:]
    crs = sampling.crs_of(summary)
    if not crs.isGeographic():
        metres = QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), compat.METRES) if crs.isValid() else 1.0
        return points, [metres * line.length() * n / count for n in range(count + 1)]
    ruler = QgsDistanceArea()
    ruler.setSourceCrs(crs, QgsProject.instance().transformContext())
    ruler.setEllipsoid(crs.ellipsoidAcronym())
    chainage = [0.0]
    for previous, point in zip(points, points[1:]):
        chainage.append(chainage[-1] + ruler.measureLine(previous, point))
    return points, chainage


def _strata_chart(
    soils: Sequence[tuple[str, str]], chainage: list[float], columns: list[sampling.Column]
) -> tuple[Chart, works.OnAxis]:
    """Against level where the ground level is known all along, and otherwise against depth."""
    has_levels = all(math.isfinite(c.ground_level) for c in columns if math.isfinite(c.bases[-1]))

    def line(depths: Sequence[float]) -> list[float]:
        return [c.ground_level - depth if has_levels else depth for c, depth in zip(columns, depths)]

    chart = Chart(_ALONG, Axis("Level (m)" if has_levels else "Depth (m)", downwards=not has_levels, tight=True))
    bases = list(zip(*(column.bases for column in columns)))
    for (soil, colour), tops, bottoms in zip(soils, [(0.0,) * len(columns), *bases], bases):
        if any(bottom - top >= THINNEST for top, bottom in zip(tops, bottoms)):
            chart.areas.append(Shading(soil, chainage, line(tops), line(bottoms), colour))
    chart.curves.append(Curve("Water table", chainage, line([c.water_depth for c in columns]), WATER, "dashed"))
    return chart, line
