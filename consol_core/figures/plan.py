"""The settlement map."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Floats, Singles
from ..checks.structures import StructureCheck
from ..display.timeline import time_labels
from ..display.units import Unit, dated, elapsed
from ..messages import InputError, error
from ..results.record import RunRecord
from ..results.residual import ResidualPeak
from ..results.wording import at_horizon
from .axes import legend, scale
from .chainage_marks import chainages_on_plan, over_limit_on_plan
from .colour_scale import ColourScale, edges
from .figure import WIDTH, Figure
from .grid_mask import GridMask
from .marks import Dot, Frames, Mark, Path, Picture, Text, corners, shorten, text_width
from .palette import FRAGILE, INK, MUTED, TREATMENT, VERDICT, WATER
from .sheet import PlanSheet, north_arrow

_ROOM = (24.0, 30.0, WIDTH - 6, 600.0)
_MOST_NAMED = 80
_TRIES = 12  # places tried for each contour's label
_LOAD = "#39434e"


class MapFrame(NamedTuple):
    title: str
    remark: str
    values: Singles
    """On the overview's cells, mm."""


def map_figure(run: RunRecord, time: float | None = None) -> Figure:
    """The map at one of the output times, in days; by default, when movement is greatest."""
    step = run.governing_step if time is None else _step_at(run, time)
    return _figure(run, *_at_times(run, [step]), 0, {}, run.site.name)


def slider_figure(run: RunRecord, steps: list[int], sections: Mapping[str, Floats]) -> Figure:
    """The map with a frame for each of some output times, and the lines of some sections, by their letters."""
    return _figure(run, *_at_times(run, steps), steps.index(run.governing_step), sections, "")


def residual_figure(run: RunRecord) -> Figure:
    """Of a run that has a map and a handover."""
    assert run.surface and run.overview and run.site.handover is not None
    whole, movement = run.surface.band("residual"), run.units.movement
    low, high = whole.range
    title = f"Settlement{at_horizon(run.horizons[0], run.units)} after handover"
    remark = f"{elapsed(run.site.handover)} to {elapsed(run.site.times[-1])}; greatest cell {movement.text(high)}"
    frame = MapFrame(title, remark, run.overview.thinned(whole))
    return _figure(run, [frame], ColourScale.covering(low, high, 0, movement), 0, {}, "", run.residual_peak)


def _at_times(run: RunRecord, steps: list[int]) -> tuple[list[MapFrame], ColourScale | None]:
    if (view := run.overview) is None:
        return [], None
    site, movement, where = run.site, run.units.movement, at_horizon(run.horizons[0], run.units)
    names = [dated(days, site) for days in site.times] if site.start else time_labels(site.times)
    frames = [
        MapFrame(
            f"Settlement{where}{',' * bool(where)} at {names[step]}",
            f"greatest {movement.text(view.peaks[step].high)}",
            view.values[step],
        )
        for step in steps
    ]
    return frames, ColourScale.covering(view.low, view.high, view.interval, movement)


def _step_at(run: RunRecord, time: float) -> int:
    gaps = np.abs(np.array(run.site.times) - time)
    if not gaps.min() <= 0.02 * abs(time):
        mapped = ", ".join(f"{days:g}" for days in run.site.times)
        raise InputError(error(f"There is no map at day {time:g}.", fix=f"The maps are at days {mapped}."))
    return int(gaps.argmin())


def _figure(
    run: RunRecord,
    frames: list[MapFrame],
    colour_scale: ColourScale | None,
    shown: int,
    sections: Mapping[str, Floats],
    name: str,
    peak: ResidualPeak | None = None,
) -> Figure:
    sheet, view, units = PlanSheet(run.extent, _ROOM), run.overview, run.units
    ringed, ring_keys = _ring(sheet, peak) if peak else ([], [])
    works, keys = _works(run, sheet, sections)
    below, keys = sheet.bottom + 22, keys + ring_keys
    if colour_scale is None:
        marks = [Text(sheet.left, 14, "Site plan", 13, bold=True), *works]
    else:
        pictures, labels = zip(*_frames(run, frames, colour_scale, sheet, bool(name)), strict=True)
        marks = [Frames(pictures, shown), *works, *ringed, Frames(labels, shown)]
        title = "Settlement" if colour_scale.first == 0 else "Settlement; heave is negative"
        title += ": the greatest across the strip, which is drawn too wide" * _is_widened(run)
        marks += colour_scale.key(sheet.left + 6, below, 420, title)
    taken = text_width(frames[shown].title, 15.5) + text_width(frames[shown].remark, 12) if frames else 70
    marks += [Text(sheet.right, 14, _fitted(name, sheet.right - sheet.left - taken - 28), 11, MUTED, "end")]
    marks += _border(run, sheet)
    marks += sheet.scale_bar(sheet.right - 64, below + 19, units.length) + north_arrow(sheet.right - 14, below)
    key, height = legend(keys, sheet.left, below + (44 if view else 14), sheet.right - (0 if view else 220))
    return Figure("Map of settlement" if view else "Site plan", marks + key, max(height, below + 44))


def _fitted(name: str, room: float) -> str:
    """As much of a name as fits beside a title."""
    tries = (shorten(name, letters) for letters in range(60, 7, -2))
    return next((text for text in tries if text_width(text, 11.5) <= room), "")


def _ring(sheet: PlanSheet, peak: ResidualPeak) -> tuple[list[Mark], list[tuple[str, str, str]]]:
    x, y = sheet.at(peak.place[1:])
    if not sheet.holds(x, y):
        return [], []
    sheet.reserve([x - 6, y - 6, x + 6, y + 6])
    rings: list[Mark] = [Dot(x, y, 5.5, None, "#ffffff", 3), Dot(x, y, 5.5, None, WATER, 1.6)]
    return rings + sheet.name(x + 2, y, "R", size=11.5, bold=True), [("Most after handover, R", WATER, "target")]


def _border(run: RunRecord, sheet: PlanSheet) -> list[Mark]:
    """The frame, with grid coordinates when they are the user's own."""
    marks: list[Mark] = [Path([corners(sheet.left, sheet.top, sheet.right, sheet.bottom)], MUTED, 0.7)]
    if run.site.crs != run.site.working_crs:
        return marks
    ends = sheet.where([(sheet.left + 20, sheet.top + 20), (sheet.right - 20, sheet.bottom - 20)])
    for value, _ in scale([ends[:, 0]], Unit(""), "", most=8, tight=True).ticks:
        x = sheet.at((value, 0))[0]
        marks.append(Path([[(x, sheet.bottom), (x, sheet.bottom + 3)]], MUTED, 0.7))
        marks.append(Text(x, sheet.bottom + 9, f"{value + 0.0:.10g}", 8.5, MUTED, "middle"))
    for value, _ in scale([ends[:, 1]], Unit(""), "", most=int(sheet.bottom - sheet.top) // 70, tight=True).ticks:
        y = sheet.at((0, value))[1]
        marks.append(Path([[(sheet.left - 3, y), (sheet.left, y)]], MUTED, 0.7))
        marks.append(Text(sheet.left - 10, y, f"{value + 0.0:.10g}", 8.5, MUTED, "middle", upright=True))
    return marks


def _works(
    run: RunRecord, sheet: PlanSheet, sections: Mapping[str, Floats]
) -> tuple[list[Mark], list[tuple[str, str, str]]]:
    """What is the same at all times, and its key."""
    site = run.site
    lines = [
        ("", [site.map.boundary], MUTED, 0.8, 0),
        ("Load", [load.shape for load in site.loads], _LOAD, 0.8, 0),
        ("Drains", [zone.shape for zone in site.drains], WATER, 1.1, 4),
        ("Treated ground", [zone.shape for zone in site.treatment], TREATMENT, 1.1, 4),
        ("Dewatering", [zone.shape for zone in site.dewatering], "#1e8a6e", 1.1, 4),
        (
            "Its reach",
            [shapely.buffer(zone.shape, zone.reach) for zone in site.dewatering if zone.reach],
            "#1e8a6e",
            0.6,
            2,
        ),
    ]
    outlined = _outlined(run)
    for verdict, title in (
        ("pass", "Structure passes"),
        ("fail", "Structure fails"),
        ("unknown", "Not checked"),
        ("no limit", "Structure"),
    ):
        shapes = [check.layout.outline for check in outlined if check.verdict == verdict and not check.fragile]
        lines.append((title, shapes, VERDICT[verdict], 1.7, 0))
    fragile = [check.layout.outline for check in outlined if check.fragile]
    lines.append(("Fragile pass", fragile, FRAGILE, 1.7, 0))
    marks: list[Mark] = []
    keys = []
    for title, shapes, colour, width, dash in [] if _is_widened(run) else lines:
        if parts := sheet.outlines(shapes):
            marks += [Path(parts, "#ffffff", width + 1.4)] if width > 1 else []
            marks.append(Path(parts, colour, width, dash=dash))
            keys += [(title, colour, "dash" if dash else "line")] if title else []
    over, over_keys = over_limit_on_plan(run, sheet)
    spots, spot_keys = _spots(run, sheet, chainages_on_plan(run, sheet) + _sections(sheet, sections))
    return marks + over + spots, spot_keys + keys + over_keys


def _is_widened(run: RunRecord) -> bool:
    """Outlines and dots would then hide the settlement."""
    return run.overview is not None and run.overview.widened


def _outlined(run: RunRecord) -> list[StructureCheck]:
    """The outline of a road would hide its settlement."""
    return [check for check in run.checks.structures if check.layout.road is None]


def _sections(sheet: PlanSheet, sections: Mapping[str, Floats]) -> list[Mark]:
    marks: list[Mark] = []
    for letter, line in sections.items():
        marks.append(Path(sheet.outlines([shapely.LineString(line)]), INK, 0.6, dash=8))
        ends = sheet.at(line[[0, -1]])
        for (x, y), text in zip(
            ends.clip([sheet.left + 9, sheet.top + 9], [sheet.right - 9, sheet.bottom - 9]),
            (letter, f"{letter}′"),
            strict=True,
        ):
            marks += sheet.name(x, y, text, size=11, bold=True)
    return marks


def _spots(run: RunRecord, sheet: PlanSheet, marks: list[Mark]) -> tuple[list[Mark], list[tuple[str, str, str]]]:
    """Boreholes, points and the governing point, with as many names as there is room for."""
    holes = len(run.boreholes)
    points = sheet.at([(place.x, place.y) for place in run.places])
    sheet.reserve(np.hstack([points - 2.5, points + 2.5]))
    seen = [(i, *points[i]) for i in range(1, len(points)) if sheet.holds(*points[i])]
    for i, x, y in seen:
        fill, ring = (INK, "#ffffff") if i <= holes else ("#ffffff", INK)
        small = i <= holes and _is_widened(run)
        marks.append(Dot(x, y, 0.5 if small else 2.6, fill, None if small else ring, 0.8, run.places[i].name))
    x, y = points[0]
    if sheet.holds(x, y):
        marks += [Dot(x, y, 5.5, None, "#ffffff", 3), Dot(x, y, 5.5, None, INK, 1.3, "Governing point")]
        marks += sheet.name(x, y, "G", size=11.5, bold=True)
    for check in _outlined(run)[:_MOST_NAMED]:
        marks += _structure_name(sheet, check)
    for i, x, y in seen if len(seen) <= _MOST_NAMED else []:
        marks += sheet.name(x, y, run.label(run.places[i].name))
    keys = [("Borehole", INK, "dot"), *[("Point", INK, "ring")] * bool(run.site.points)]
    return marks, [*keys, ("Governing point, G", INK, "target")]


def _structure_name(sheet: PlanSheet, check: StructureCheck) -> list[Mark]:
    """Above or below its outline, or beside its line."""
    layout, text = check.layout, shorten(check.name)
    places = sheet.at(layout.places)
    near = places[[len(places) // 3]] if layout.kind == "line" else places
    half = text_width(text, 9.5) / 2 + 5
    x = near[:, 0].mean()
    if not sheet.left <= x <= sheet.right:
        return []
    x = min(max(x, sheet.left + half), sheet.right - half)
    heights = [y for gap in (9, 19, 29) for y in (near[:, 1].min() - gap, near[:, 1].max() + gap)]
    return sheet.claim(Text(x, y, text, 9.5, INK, "middle", True, halo=True) for y in heights)


def _frames(
    run: RunRecord, frames: list[MapFrame], colour_scale: ColourScale, sheet: PlanSheet, named: bool
) -> Iterator[tuple[list[Mark], list[Mark]]]:
    """For each, its picture, and the words that go over the works. If the site is ``named``, that has the right."""
    boundary = None if _is_widened(run) else run.site.map.boundary
    (left, bottom), (right, top) = sheet.at(np.reshape(run.extent, (2, 2)))
    box = left, top, right - left, bottom - top
    outline = boundary and shapely.transform(boundary, lambda xy: (sheet.at(xy) - box[:2]) / box[2:])
    mask = GridMask(np.isfinite(frames[-1].values), outline)
    for title, remark, values in frames:
        heading = [
            Text(sheet.left, 14, title, 13, bold=True),
            Text(sheet.left + text_width(title, 15.5) + 8, 14.5, remark, 11, MUTED)
            if named
            else Text(sheet.right, 14.5, remark, 11, MUTED, "end"),
        ]
        coarse = colour_scale.classify(values, mask, max(int(box[2] / 2), 1), max(int(box[3] / 2), 1))
        picture = Picture(*box, partial(colour_scale.picture, values, mask))
        yield [picture], [*heading, *_labels(colour_scale, coarse, sheet, box)]


def _labels(colour_scale: ColourScale, coarse: np.ndarray, sheet: PlanSheet, box: tuple[float, ...]) -> list[Mark]:
    """Each contour's value, somewhere that it is not crowded."""
    marks: list[Mark] = []
    left, top, width, height = box
    on_line = edges(coarse)
    rows, columns = np.nonzero(on_line)
    crowded = _crowded(on_line, rows, columns)
    levels = coarse[rows, columns]
    x, y = left + (columns + 0.5) * width / coarse.shape[1], top + (rows + 0.5) * height / coarse.shape[0]
    fixed = sheet.taken
    for level in np.unique(levels):
        free = np.flatnonzero((levels == level) & ~crowded)
        if len(free) >= 25:
            tries = free[((np.arange(_TRIES) * 0.382 + 0.27 * level) % 1 * len(free)).astype(int)]  # Well scattered.
            marks += sheet.claim(
                Text(x[i], y[i], colour_scale.label(level), 8.5, "#5a2410", "middle", halo=True) for i in tries
            )
    sheet.taken = fixed
    return marks


def _crowded(on_line: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """For some pixels of the contours, whether more than one line passes close by."""
    totals = np.pad(on_line, ((4, 3), (4, 3))).cumsum(0, dtype=np.int32).cumsum(1)
    near = totals[rows + 7, columns + 7] - totals[rows, columns + 7] - totals[rows + 7, columns] + totals[rows, columns]
    return near > 9
