"""Bands against time and over the map, what causes them, and the leave-one-out test."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..display.units import Unit
from ..results.record import RunRecord
from ..results.uncertainty import NAMED, LeaveOneOut, Percentiles
from .axes import legend
from .colour_scale import ColourScale
from .curves import LEFT, RIGHT, time_chart
from .figure import WIDTH, Figure
from .grid_mask import GridMask
from .marks import Dot, Mark, Path, Picture, Text, corners, shorten
from .palette import CHANCE, INK, MUTED, OVER, SERIES, UNDER, VERDICT, ramp
from .sheet import PlanSheet

_GUTTER = 16.0
_BAR = 17.0
_MOST_NAMED = 80


class _Chances(ColourScale):
    @cached_property
    def colours(self) -> list[str]:
        return [ramp(CHANCE, index / (self.count - 1)) for index in range(self.count)]


CHANCES = _Chances(0.1, 0, 10, Unit("%", 100))


class Panel(NamedTuple):
    title: str
    values: NDArray[np.floating]
    """On the overview's cells."""
    colour_scale: ColourScale
    key: str


def percentile_figure(run: RunRecord, study: Percentiles) -> Figure:
    """At the governing point."""
    times, limit = run.curve_times, run.site.uncertainty.limit
    low, middle, high = study.places.levels[0, list(NAMED.values()), : len(times)]
    marks, axes = time_chart(run, [low, high], "Settlement", 240)
    marks += [axes.fill_between(times, low, high, SERIES[0], opacity=0.2), axes.line(times, middle, SERIES[0], 1.8)]
    marks.append(axes.line(times, run.curves.total[0], INK, 1.1, dash=4))
    keys = [("P10 to P90", "#d1dce8", "patch"), ("P50", SERIES[0], "line"), ("Ordinary run", INK, "dash")]
    if limit is not None and 1000 * limit < axes.down.end:
        marks.append(axes.line(times[[0, -1]], 1000 * limit, VERDICT["fail"], 1.1, dash=4))
        keys.append(("Limit", VERDICT["fail"], "dash"))
    key, height = legend(keys, LEFT, axes.bottom + 36, RIGHT)
    return Figure("The band of settlement against time", marks + key, height)


def pair_figure(run: RunRecord, panels: Sequence[Panel]) -> Figure:
    """One or two small maps, side by side."""
    marks: list[Mark] = []
    width, boundary = (WIDTH - 12 - _GUTTER) / 2, run.site.map.boundary
    for number, panel in enumerate(panels):
        start = 6 + number * (width + _GUTTER)
        sheet = PlanSheet(run.extent, (start, 22, start + width, 330))
        (left, bottom), (right, top) = sheet.at(np.reshape(run.extent, (2, 2)))
        box = left, top, right - left, bottom - top
        outline = boundary and shapely.transform(boundary, lambda xy, s=sheet, b=box: (s.at(xy) - b[:2]) / b[2:])
        mask = GridMask(np.isfinite(panel.values), outline)
        marks += [Text(start, 11, panel.title, 11, bold=True)]
        marks += [Picture(*box, partial(panel.colour_scale.picture, panel.values, mask)), *_backdrop(run, sheet)]
        holes = sheet.at([hole[1:] for hole in run.boreholes])
        marks += [Dot(x, y, 2, INK, "#ffffff", 0.6) for x, y in holes if sheet.holds(x, y)]
        marks += panel.colour_scale.key(start + 6, sheet.bottom + 7, width - 20, panel.key)
    return Figure(" and ".join(panel.title for panel in panels), marks, sheet.bottom + 48)


def ranking_figure(rankings: Sequence[tuple[str, Sequence[tuple[str, float]]]]) -> Figure:
    """Up to two lists side by side, each with a title and its inputs' shares."""
    marks: list[Mark] = []
    for number, (title, shares) in enumerate(rankings):
        start = 6 + number * WIDTH / 2
        marks.append(Text(start, 10, title, 11, bold=True))
        for row, (name, share) in enumerate(shares):
            y, left = 31 + row * _BAR, start + 186
            right = left + 120 * share
            marks += [Text(left - 6, y, shorten(name, 34), 10, anchor="end")]
            marks += [Path([corners(left, y - 5.5, right, y + 5.5)], None, fill=SERIES[0])]
            marks += [Text(right + 4, y, f"{100 * share:.0f} %", 10, MUTED)]
    return Figure("What matters most", marks, 28 + _BAR * max(len(shares) for _, shares in rankings))


def left_out_figure(run: RunRecord, found: LeaveOneOut) -> Figure:
    """A disc at each borehole, whose area is the miss there."""
    corners_seen = np.vstack([np.reshape(run.extent, (2, 2)), found.places])
    margin = 0.05 * np.ptp(corners_seen, axis=0).max()
    (west, south), (east, north) = corners_seen.min(axis=0) - margin, corners_seen.max(axis=0) + margin
    sheet, movement = PlanSheet((west, south, east, north), (6, 6, WIDTH - 6, 440)), run.units.movement
    miss, points = np.nan_to_num(found.miss), sheet.at(found.places)
    radii = np.maximum(16 * np.sqrt(np.abs(miss) / max(np.abs(miss).max(), 5.0)), 2)
    marks, order = _backdrop(run, sheet), np.argsort(-np.abs(miss))
    sheet.reserve(np.hstack([points - 0.8 * radii[:, None], points + 0.8 * radii[:, None]]))
    for i in order:
        colour = OVER if miss[i] >= 0 else UNDER
        fill, ring = (colour, "#ffffff") if found.whole[i] else ("#ffffff", colour)
        marks.append(Dot(points[i, 0], points[i, 1], radii[i], fill, ring, 1, found.names[i]))
    for i in order[:_MOST_NAMED]:
        text = f"{shorten(run.label(found.names[i]), 16)} {signed(movement, found.miss[i])}"
        (x, y), gap = points[i], radii[i] + 3
        sides = [Text(x + gap, y, text, 9, halo=True), Text(x - gap, y, text, 9, anchor="end", halo=True)]
        sides += [Text(x, y + way * (gap + 5), text, 9, anchor="middle", halo=True) for way in (-1, 1)]
        marks += sheet.claim(sides)
    marks += sheet.scale_bar(sheet.right - 24, sheet.bottom + 9, run.units.length)
    keys = [("The others predict too little", UNDER, "dot"), ("Too much", OVER, "dot")]
    keys += [("Hole stops short", MUTED, "ring")] * (not found.whole.all())
    key, height = legend(keys, sheet.left, sheet.bottom + 6, sheet.right - 170)
    return Figure("The miss at each borehole when it is left out", marks + key, max(height, sheet.bottom + 30))


def signed(unit: Unit, value: float) -> str:
    text = unit.number(value)
    return f"+{text}" if value > 0 and text.strip("0.") else text


def _backdrop(run: RunRecord, sheet: PlanSheet) -> list[Mark]:
    shapes = [run.site.map.boundary, *(load.shape for load in run.site.loads)]
    shapes += [check.layout.outline for check in run.checks.structures]
    frame = corners(sheet.left, sheet.top, sheet.right, sheet.bottom)
    return [Path([*sheet.outlines(shapes), frame], MUTED, 0.5)]
