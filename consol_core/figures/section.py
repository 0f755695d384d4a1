"""A section: the strata and the works along a line, under the settlement there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Floats
from ..display.timeline import time_labels
from ..messages import InputError, error
from ..results.places import coordinates
from ..results.record import RunRecord
from ..results.wording import at_horizon
from ..site.frame import to_working
from ..works.horizon import Horizon
from .axes import Axes, AxisScale, legend, scale
from .curves import LEFT, RIGHT
from .figure import Figure
from .marks import Mark, Path, Text, corners, shorten, text_width
from .palette import MUTED, time_colours
from .section_ground import KeyEntry, SectionTrace, ground_panels, projected
from .section_lines import SectionLine, report_sections
from .section_works import Crossing, crossings_of

_PLACES = 181
_NEAR = 0.04  # of the section's length: boreholes this close to it are drawn
_NEAR_ACROSS = 25.0  # m: the same for a cross-section of an alignment
_BAR = 10.5
EDGE = 1e-3  # m either side of a load's edge, so that an upright face is drawn upright


class Bar(NamedTuple):
    """Over a section, where a load or a zone lies."""

    names: tuple[str, ...]
    """The first that fits is shown."""
    start: float
    end: float
    stroke: str
    fill: str


def section_figure(run: RunRecord, line: Sequence[Sequence[float]] | shapely.LineString | None = None) -> Figure:
    """Along a line in the site's coordinates; by default, the first of the report."""
    if line is None:
        return section_drawing(run, next(iter(report_sections(run).values())), "A")
    return section_drawing(run, SectionLine(vertices_of(run, line), ""), "")


def vertices_of(run: RunRecord, line: Sequence[Sequence[float]] | shapely.LineString) -> Floats:
    """A user's line, in the working frame. Raises InputError."""
    try:
        x, y = np.array(line.coords if isinstance(line, shapely.LineString) else line, dtype=float)[:, :2].T
        vertices = np.column_stack(to_working(run.site, x, y))
    except (ValueError, IndexError, TypeError):
        vertices = np.zeros((1, 2))
    if not (np.isfinite(vertices).all() and np.ptp(vertices, axis=0).any()):
        raise InputError(error("A section needs a line through two places.", fix="Give [(x1, y1), (x2, y2)]."))
    return vertices


def section_drawing(run: RunRecord, section: SectionLine, letter: str) -> Figure:
    """One that is square to an alignment is drawn looking up the chainage, against offset."""
    line, horizon = shapely.LineString(section.vertices), Horizon.of(run.site.map)
    left, title = (0.0, "Distance along the section") if section.left is None else (section.left, "Offset to the right")
    numbers = scale([left, left + line.length], run.units.length, title, most=10, tight=True)
    across = AxisScale(0, line.length, [(at - left, label) for at, label in numbers.ticks], numbers.title)
    along, steps = _chainages(run, line), chosen_steps(run)
    x, y = _places(line, along)
    total = run.model.solve(x, y, np.array(run.site.times)[steps], horizon=horizon).total
    trace = _trace(run, line, _NEAR * line.length if section.left is None else _NEAR_ACROSS)
    marks, top = bars(across, load_bars(run, trace.crossings), 12)
    upper = Axes(LEFT, top + 1, RIGHT, top + 131, across, scale([0, total], run.units.movement, "Settlement", most=5))
    curves, times = settlement_curves(run, upper, along, total, steps)
    marks += upper.frame(across=False) + curves
    if where := at_horizon(horizon, run.units):
        marks.append(Text(LEFT + 4, upper.bottom - 8, f"Settlement{where}", 9, MUTED))
    for at, end in ((LEFT - 12, letter), (RIGHT + 12, f"{letter}′")) if letter else ():
        marks.append(Text(at, 8, end, 13, anchor="middle", bold=True))
    bends = shapely.line_locate_point(line, shapely.points(section.vertices[1:-1]))
    marks += [Path([[(at, upper.top), (at, upper.bottom)]], MUTED, 0.6, dash=3) for at in upper.x(bends)]
    ground, entries, bottom = ground_panels(run, trace, across, upper.bottom + 22)
    first, bottom = legend(times, LEFT, bottom + 36, RIGHT)
    key, height = legend([*entries, *[("Bend in the line", MUTED, "dash")] * bool(len(bends))], LEFT, bottom - 3, RIGHT)
    return Figure(f"Section {letter}".strip(), marks + ground + first + key, height)


def settlement_curves(
    run: RunRecord, axes: Axes, along: Floats, total: Floats, steps: list[int]
) -> tuple[list[Mark], list[KeyEntry]]:
    """A curve for each of some output times, and their key."""
    colours, labels = time_colours(len(steps)), time_labels(run.site.times)
    curves: list[Mark] = [axes.line(along, curve, colour) for curve, colour in zip(total.T, colours, strict=True)]
    return curves, [(labels[step], colour, "line") for step, colour in zip(steps, colours, strict=True)]


def chosen_steps(run: RunRecord, most: int = 6) -> list[int]:
    """A few of the output times, from first to last, with the governing one."""
    spread = np.linspace(len(run.site.times) - 1, 0, most).round().astype(int).tolist()
    return sorted({*spread, run.governing_step})


def _chainages(run: RunRecord, line: shapely.LineString) -> Floats:
    """Even steps, and the middle of each load crossed, so that no small footing is stepped over."""
    middles = [(start + end) / 2 for _, start, end in crossings_of(run, line)]
    return np.unique(np.r_[np.linspace(0, line.length, _PLACES), middles[:_PLACES]])


def _places(line: shapely.LineString, along: Floats) -> Floats:
    return shapely.get_coordinates(shapely.line_interpolate_point(line, along)).T.copy()


def load_bars(run: RunRecord, crossings: Sequence[Crossing]) -> list[Bar]:
    return [Bar((run.site.loads[index].name,), start, end, "#8a6a3a", "#e2d9ce") for index, start, end in crossings]


def bars(across: AxisScale, items: Sequence[Bar], top: float) -> tuple[list[Mark], float]:
    """In up to three rows, the first of which is the lowest; and their bottom."""
    rows: list[list[Bar]] = [[], [], []]
    slack = 1e-4 * (across.end - across.start)  # Those that abut share a row.
    for bar in items:
        free = (row for row in rows if all(bar.end <= b.start + slack or bar.start >= b.end - slack for b in row))
        next(free, rows[-1]).append(bar)
    marks: list[Mark] = []
    for row in filter(None, reversed(rows)):
        for names, start, end, stroke, fill in row:
            left, right = LEFT + (RIGHT - LEFT) * across.share([start, end])
            marks.append(Path([corners(left, top + 1, right, top + _BAR)], stroke, 0.5, fill, tip=names[0]))
            fitting = [name for name in map(shorten, names) if text_width(name, 8) < right - left]
            marks += [Text((left + right) / 2, top + 5.7, name, 8, anchor="middle") for name in fitting[:1]]
        top += _BAR
    return marks, top


def _trace(run: RunRecord, line: shapely.LineString, near: float) -> SectionTrace:
    """With the boreholes that are so near the line."""
    crossings = crossings_of(run, line)
    edges = np.array([ends for _, *ends in crossings[:_PLACES]]).reshape(-1, 1) + np.array([-EDGE, EDGE])
    along = np.unique(np.r_[_chainages(run, line), edges.ravel().clip(0, line.length)])
    points = shapely.points(*coordinates(run.boreholes))
    at, offset = shapely.line_locate_point(line, points), shapely.distance(line, points)
    holes = projected(run, at, offset, offset < near)
    x, y = _places(line, along)
    return SectionTrace(along, x, y, crossings, holes)
