"""The works on a section, as they stand at one time: what is dug, what is filled, and where each load bears."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qgis.core import QgsFeatureRequest, QgsGeometry, QgsPointXY, QgsVectorLayer

from ..results import sampling
from ..results.group import vector_options
from ..results.summary import Summary
from .chart import INK, Chart, Curve, Shading
from .place import THINNEST

_FILL, _CUT, _FOUNDATION = "#d9c7a7", "#f3f0ea", "#ccb9bfc6"

OnAxis = Callable[[Sequence[float]], list[float]]
"""Turns a depth at each station into its place on the chart."""


def surfaces(summary: Summary, points: Sequence[QgsPointXY], step: int) -> tuple[list[float], list[float]]:
    """The depths of the finished surface and of the floor of any cut, below the original surface."""
    if "surface" not in summary.rasters:
        return [0.0] * len(points), [0.0] * len(points)
    bands = sampling.sample(summary, "surface", points)
    return [each[step] for each in bands], [each[len(summary.times) + step] for each in bands]


def add_earthworks(chart: Chart, chainage: list[float], top: list[float], floor: list[float], on_axis: OnAxis) -> None:
    original = [0.0] * len(chainage)
    for label, upper, lower, colour in (("Cut", original, floor, _CUT), ("Fill", top, floor, _FILL)):
        thick = [b - a >= THINNEST for a, b in zip(upper, lower)]
        near = [any(thick[max(0, n - 1) : n + 2]) for n in range(len(thick))]
        if any(thick):
            shown = [depth if is_near else math.nan for depth, is_near in zip(upper, near)]
            chart.areas.append(Shading(label, chainage, on_axis(shown), on_axis(lower), colour))
    if any(abs(depth) >= THINNEST for depth in top):
        chart.curves.append(Curve("Finished surface", chainage, on_axis(top), INK))


def add_footings(
    chart: Chart,
    summary: Summary,
    step: int,
    line: QgsGeometry,
    chainage: list[float],
    top: list[float],
    on_axis: OnAxis,
) -> None:
    """Each is drawn from its underside up to the finished surface, between its own edges however small it is."""
    surface, has_levels = on_axis(top), not chart.y.downwards
    for start, end, depth, level in _crossed(summary, line, summary.times[step]):
        start, end = (share * chainage[-1] for share in (start, end))
        along = [start, *(at for at in chainage if start < at < end), end]
        planar = has_levels and level is not None
        underside = [level] * len(chainage) if planar else on_axis([depth] * len(chainage))
        under, over = ([_at(at, chainage, values) for at in along] for values in (underside, surface))
        over = list(map(max if has_levels else min, over, under))
        chart.areas.append(Shading("", along, over, under, _FOUNDATION))
        chart.curves.append(Curve("Underside of a load", along, under, INK, "bold"))


def _crossed(summary: Summary, line: QgsGeometry, day: float) -> Iterator[tuple[float, float, float, Any]]:
    """For the loads that stand on a day: the shares of a line at which it enters and leaves, a depth, and a level."""
    loads = QgsVectorLayer(f"{summary.geopackage}|layername=loads", "", "ogr", vector_options())
    if not loads.isValid() or loads.fields().indexOf("planar") < 0:  # Older results do not tell fill from footing.
        return
    for load in loads.getFeatures(QgsFeatureRequest(line.boundingBox())):
        begins, ends = _number(load["start_days"], -math.inf), _number(load["end_days"], math.inf)
        is_blanket = not load["depth_m"] and load.geometry().contains(line)  # It would only thicken the surface.
        if load["earthworks"] or is_blanket or not begins <= day < ends:
            continue
        level = _number(load["level_m"], None) if load["planar"] else None
        for part in load.geometry().intersection(line).asGeometryCollection():
            shares = [line.lineLocatePoint(QgsGeometry(vertex)) / line.length() for vertex in part.vertices()]
            if shares:
                yield min(shares), max(shares), _number(load["depth_m"], 0.0), level


def _number(value: Any, otherwise: Any) -> Any:
    return value if isinstance(value, (int, float)) and math.isfinite(value) else otherwise


def _at(place: float, chainage: list[float], values: Sequence[float]) -> float:
    n = min(max(bisect.bisect(chainage, place), 1), len(chainage) - 1)
    share = (place - chainage[n - 1]) / (chainage[n] - chainage[n - 1])
    return values[n - 1] + share * (values[n] - values[n - 1])
