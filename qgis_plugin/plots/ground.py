"""The ground before any run: a hole's log with its tests, and a section with the boreholes on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..job.ground import HoleLayer, LoggedGround, LoggedHole
from .chart import INK, MUTED, WATER, Axis, Chart, ChartPage, Curve, Label, Region, Shading

NOT_LOGGED = "not logged"
_BLANK, _LEFT_OUT, CHOSEN = "#ffffff", "#dfe3e7", "#d13438"
_PALE = "#90"  # Opacity. What lies between the holes is inferred, and so is paler than what they logged.
_HALF_WIDTH = 0.011  # Of a hole, as a share of the section's length.
_NAMES_APART = 0.17  # A hole that is nearer than this to a named one is named at its foot.
_MARGIN = 0.07  # Above and below a section, for names, as a share of its height.
_NAMED = 0.045  # The least thickness that has room for a name, as a share of the depth shown.


def log_figure(ground: LoggedGround, hole: LoggedHole, chosen: HoleLayer | None) -> ChartPage:
    unit, end = ground.length_unit, hole.strata[-1].base
    down = Axis(f"Depth ({unit})", downwards=True, tight=True)
    log = Chart(Axis(tight=True), down, weight=1.5)
    for stratum in hole.strata:
        log.regions.append(
            Region("", [_box(0, 1, stratum.top, stratum.base)], ground.colours.get(stratum.soil, _BLANK))
        )
        if stratum.base - stratum.top > _NAMED * end:
            log.labels.append(Label(stratum.soil or NOT_LOGGED, 0.5, (stratum.top + stratum.base) / 2))
    if hole.water_depth <= end:
        log.curves.append(Curve("", [0, 1], [hole.water_depth] * 2, WATER, "dashed"))
        log.labels.insert(0, Label("▼", 0, hole.water_depth, "above", WATER))
    if chosen:
        log.curves.append(_outline(_box(0, 1, chosen.top, chosen.base), CHOSEN, "bold"))
    charts = [log, *(_track(track, down, hole, ground, chosen) for track in hole.tracks)]
    tables: list[list[Sequence[str | float]]] = [[(f"Top ({unit})", f"Base ({unit})", "Soil", "Description")]]
    tables[0] += [(each.top, each.base, each.soil or NOT_LOGGED, each.description) for each in hole.strata]
    for track in hole.tracks:
        _, values, depths, _ = track["series"][0]
        tables.append([(down.title, track["title"]), *zip(depths, values)])
    level = f", ground level {hole.level:.2f} {unit}" if math.isfinite(hole.level) else ""
    title = hole.id + level + ": left out" * hole.left_out + " (no tests)" * (not hole.tracks)
    return ChartPage(title, charts, tables, share_y=True)


def _track(
    track: dict[str, Any], down: Axis, hole: LoggedHole, ground: LoggedGround, chosen: HoleLayer | None
) -> Chart:
    """Tests over a tint of the strata, so that it is plain which each lies in."""
    logarithmic = track["logarithmic"]
    chart = Chart(Axis(track["title"], logarithmic=logarithmic, from_zero=not logarithmic), down)
    for name, values, depths, colour in track["series"]:
        chart.curves.append(Curve(name, values, depths, colour, "markers" if track["dots"] else "line"))
    chart.stripes = [
        (s.top, s.base, ("#70" if s is chosen else "#38") + ground.colours[s.soil][1:]) for s in hole.strata if s.soil
    ]
    return chart


@dataclass(frozen=True)
class _HoleOnSection:
    hole: LoggedHole
    chainage: float
    offset: float


class GroundSection:
    """The engine's answer to "section", as a figure and as the strata that a click on that falls in."""

    def __init__(self, ground: LoggedGround, answer: dict[str, Any]) -> None:
        self._ground, self._answer = ground, answer
        self._chainage: list[float] = answer["chainage"]
        self._half_width = _HALF_WIDTH * self._chainage[-1]
        self._near = [_HoleOnSection(ground.holes[number], *place) for number, *place in answer["holes"]]
        self._drawn: list[_HoleOnSection] = []
        self._has_levels = all(map(math.isfinite, [*answer["level"], *(each.hole.level for each in self._near)]))

    def figure(self, chosen_hole: LoggedHole | None, chosen: HoleLayer | None) -> ChartPage:
        unit, answer = self._ground.length_unit, self._answer
        along = Axis(f"Distance ({unit})", tight=True)
        up = Axis(f"{'Level' if self._has_levels else 'Depth'} ({unit})", downwards=not self._has_levels, tight=True)
        chart = Chart(along, up)
        self._drawn = []
        for each in sorted(self._near, key=lambda each: each.hole is not chosen_hole):
            if all(abs(each.chainage - other.chainage) > 2 * self._half_width for other in self._drawn):
                self._drawn.append(each)
        self._add_units(chart)
        chart.curves.append(Curve("Water table", self._chainage, self._line(answer["water_depth"]), WATER, "dashed"))
        chart.curves = [curve for curve in chart.curves if any(map(math.isfinite, curve.y))]
        for each in self._drawn:
            self._add_hole(chart, each, chosen if each.hole is chosen_hole else None)
        heights = [height for curve in chart.curves for height in curve.y if math.isfinite(height)]
        room = _MARGIN * (max(heights) - min(heights))
        chart.curves.append(Curve("", [math.nan] * 2, [min(heights) - room, max(heights) + room]))
        title = f"Section, {self._chainage[-1]:,.0f} {unit} long"
        if hidden := len(self._near) - len(self._drawn):
            title += f": {hidden} more {'holes lie' if hidden > 1 else 'hole lies'} behind those drawn"
        bases = [f"Depth to base of {soil} ({unit})" for soil in answer["units"]]
        rows = zip(self._chainage, answer["level"], answer["water_depth"], *answer["bases"])
        return ChartPage(
            title, [chart], [[(along.title, f"Ground level ({unit})", f"Water depth ({unit})", *bases), *rows]]
        )

    def at(self, chainage: float, height: float) -> tuple[LoggedHole, int | None] | None:
        """The hole that is drawn at a place on the figure, and which of its strata."""
        nearest = min(self._drawn, key=lambda each: abs(each.chainage - chainage), default=None)
        if nearest is None or abs(nearest.chainage - chainage) > 2 * self._half_width:
            return None
        return nearest.hole, nearest.hole.stratum_at(self._height(nearest.hole.level, height))

    def _height(self, level: float, depth: float) -> float:
        """A depth on the figure's axis; and the other way round."""
        return level - depth if self._has_levels else depth

    def _line(self, depths: Sequence[float]) -> list[float]:
        return [self._height(level, depth) for level, depth in zip(self._answer["level"], depths)]

    def _add_units(self, chart: Chart) -> None:
        bases = self._answer["bases"]
        for soil, tops, bottoms in zip(self._answer["units"], [[0.0] * len(self._chainage), *bases], bases):
            thickness = [bottom - top for top, bottom in zip(tops, bottoms)]
            if max(thickness) > 1e-3:
                colour, lower = _PALE + self._ground.colours[soil][1:], self._line(bottoms)
                chart.areas.append(Shading(soil, self._chainage, self._line(tops), lower, colour))
                there = (max(thickness[max(n - 1, 0) : n + 2]) > 1e-3 for n in range(len(lower)))
                edge = [height if is_there else math.nan for height, is_there in zip(lower, there)]
                chart.curves.append(Curve("", self._chainage, edge, MUTED, "thin"))

    def _add_hole(self, chart: Chart, drawn: _HoleOnSection, chosen: HoleLayer | None) -> None:
        hole, unit = drawn.hole, self._ground.length_unit

        def box(top: float, base: float) -> list[tuple[float, float]]:
            sides = drawn.chainage - self._half_width, drawn.chainage + self._half_width
            return _box(*sides, self._height(hole.level, top), self._height(hole.level, base))

        for stratum in hole.strata:
            colour = _LEFT_OUT if hole.left_out else self._ground.colours.get(stratum.soil, _BLANK)
            chart.regions.append(Region(stratum.soil * (not hole.left_out), [box(stratum.top, stratum.base)], colour))
        chart.curves.append(_outline(box(0, hole.strata[-1].base), INK, "dotted" if hole.left_out else "line"))
        if chosen:
            chart.curves.append(_outline(box(chosen.top, chosen.base), CHOSEN, "bold"))
        note = ", left out" if hole.left_out else f", {drawn.offset:.0f} {unit} off" * (drawn.offset >= 0.5)
        apart = (abs(label.x - drawn.chainage) for label in chart.labels if label.side == "above")
        if not note and min(apart, default=math.inf) > _NAMES_APART * self._chainage[-1]:
            chart.labels.append(Label(hole.id, drawn.chainage, self._height(hole.level, 0), "above"))
        else:
            name = hole.id + note
            chart.labels.append(Label(name, drawn.chainage, self._height(hole.level, hole.strata[-1].base), "below"))


def _box(left: float, right: float, top: float, base: float) -> list[tuple[float, float]]:
    return [(left, top), (right, top), (right, base), (left, base), (left, top)]


def _outline(ring: list[tuple[float, float]], colour: str, style: Any) -> Curve:
    return Curve("", [x for x, _ in ring], [y for _, y in ring], colour, style)
