"""A line across the site: settlement profiles over the strata."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import QgsDistanceArea, QgsGeometry, QgsPointXY, QgsProject, QgsUnitTypes

from .. import compat
from ..about import Problem
from ..results import sampling
from ..results.summary import Summary
from . import works
from .chart import INK, WATER, Axis, Chart, ChartPage, Curve, Shading
from .place import THINNEST

_MOST_STATIONS = 2000
_TIME_COLOURS = ("#9ecae1", "#5ba3d0", "#74c476", "#e6b422", "#e6843c", "#b5446e")

Rows = list[Sequence["str | float"]]


def section_figure(summary: Summary, vertices: Sequence[QgsPointXY], step: int) -> ChartPage:
    """``vertices`` are in the results' CRS, and ``step`` is the time on the map, which is drawn bold."""
    line = QgsGeometry.fromPolylineXY(list(vertices))
    points, chainage = _stations(summary, line)
    profiles = list(zip(*sampling.sample(summary, "settlement", points)))
    if all(math.isnan(value) for value in profiles[step]):
        raise Problem("That line does not cross the settlement map.")
    columns = sampling.columns(summary, points)
    along = Axis("Distance (m)", tight=True)

    settlement = Chart(along, Axis("Settlement (mm)", downwards=True, from_zero=True))
    count = min(len(_TIME_COLOURS), len(profiles))
    colours = {round(n * (len(profiles) - 1) / max(1, count - 1)): _TIME_COLOURS[n] for n in range(count)}
    for n, colour in sorted({**colours, step: INK}.items()):
        settlement.curves.append(
            Curve(summary.labels[n], chainage, profiles[n], colour, "bold" if n == step else "line")
        )

    top, floor = works.surfaces(summary, points, step)
    ground, on_axis = _strata_chart(summary, along, chainage, columns)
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
    where = summary.rasters["settlement"].title.removeprefix("Settlement")  # Unless it is the original surface.
    title = f"Section, {chainage[-1]:,.0f} m long" + f": settlement{where}" * bool(where)
    return ChartPage(title, [settlement, ground], [table], stacked=True)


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
    summary: Summary, along: Axis, chainage: list[float], columns: list[sampling.Column]
) -> tuple[Chart, works.OnAxis]:
    """Against level where the ground level is known all along, and otherwise against depth."""
    has_levels = all(math.isfinite(c.ground_level) for c in columns if math.isfinite(c.bases[-1]))

    def line(depths: Sequence[float]) -> list[float]:
        return [c.ground_level - depth if has_levels else depth for c, depth in zip(columns, depths)]

    chart = Chart(along, Axis("Level (m)" if has_levels else "Depth (m)", downwards=not has_levels, tight=True))
    bases = list(zip(*(column.bases for column in columns)))
    for (soil, colour), tops, bottoms in zip(summary.soils, [(0.0,) * len(columns), *bases], bases):
        if any(bottom - top >= THINNEST for top, bottom in zip(tops, bottoms)):
            chart.areas.append(Shading(soil, chainage, line(tops), line(bottoms), colour))
    chart.curves.append(Curve("Water table", chainage, line([c.water_depth for c in columns]), WATER, "dashed"))
    return chart, line
