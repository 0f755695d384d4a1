"""A section: the strata and the works along a line, under the settlement there."""

from collections.abc import Sequence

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
from .section_lines import report_sections
from .section_works import crossings_of

_PLACES = 181
_NEAR = 0.04  # of the section's length: boreholes this close to it are drawn
EDGE = 1e-3  # m either side of a load's edge, so that an upright face is drawn upright


def section_figure(run: RunRecord, line: Sequence[Sequence[float]] | shapely.LineString | None = None) -> Figure:
    """Along a line in the site's coordinates; by default, the first of the report."""
    if line is None:
        return section_along(run, next(iter(report_sections(run).values())).vertices, "A")
    return section_along(run, vertices_of(run, line), "")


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


def section_along(run: RunRecord, vertices: Floats, letter: str) -> Figure:
    """Along a line in the working frame."""
    line = shapely.LineString(vertices)
    across = scale([0, line.length], run.units.length, "Distance along the section", most=10, tight=True)
    return _section(run, line, across, f"Section {letter}".strip(), (letter, f"{letter}′" * bool(letter)))


def cross_section(run: RunRecord, ends: Floats, left: float, title: str) -> Figure:
    """Square to an alignment, looking up the chainage. It starts at the offset ``left``, which is negative."""
    line = shapely.LineString(ends)
    offsets = scale([left, left + line.length], run.units.length, "Offset to the right", most=10, tight=True)
    ticks = [(offset - left, label) for offset, label in offsets.ticks]
    return _section(run, line, AxisScale(0, line.length, ticks, offsets.title), title, ("L", "R"))


def _section(run: RunRecord, line: shapely.LineString, across: AxisScale, title: str, ends: tuple[str, str]) -> Figure:
    along, steps, horizon = _chainages(run, line), chosen_steps(run), Horizon.of(run.site.map)
    x, y = _places(line, along)
    total = run.model.solve(x, y, np.array(run.site.times)[steps], horizon=horizon).total
    upper = Axes(LEFT, 34, RIGHT, 164, across, scale([0, total], run.units.movement, "Settlement", most=5))
    curves, times = settlement_curves(run, upper, along, total, steps)
    marks = upper.frame(across=False) + _loads(run, line, upper) + curves
    if where := at_horizon(horizon, run.units):
        marks.append(Text(LEFT + 4, upper.bottom - 8, f"Settlement{where}", 9, MUTED))
    for at, end in zip((LEFT - 12, RIGHT + 12), ends, strict=True):
        marks += [Text(at, 14, end, 13, anchor="middle", bold=True)] * bool(end)
    bends = shapely.line_locate_point(line, shapely.points(shapely.get_coordinates(line)[1:-1]))
    marks += [Path([[(at, upper.top), (at, upper.bottom)]], MUTED, 0.6, dash=3) for at in upper.x(bends)]
    ground, entries, bottom = ground_panels(run, _trace(run, line), across, 186)
    first, bottom = legend(times, LEFT, bottom + 36, RIGHT)
    key, height = legend([*entries, *[("Bend in the line", MUTED, "dash")] * bool(len(bends))], LEFT, bottom - 3, RIGHT)
    return Figure(title, marks + ground + first + key, height)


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


def _loads(run: RunRecord, line: shapely.LineString, axes: Axes) -> list[Mark]:
    """Bars over the chart, in up to three rows."""
    rows: list[list[tuple[float, float]]] = [[], [], []]
    marks: list[Mark] = []
    for index, start, end in crossings_of(run, line):
        name = run.site.loads[index].name
        row = next((i for i, spans in enumerate(rows) if all(end <= a or start >= b for a, b in spans)), 2)
        rows[row].append((start, end))
        left, right, bottom = axes.x(start), axes.x(end), axes.top - 1 - 10.5 * row
        marks.append(Path([corners(left, bottom - 9.5, right, bottom)], "#8a6a3a", 0.5, "#e2d9ce", tip=name))
        if text_width(shorten(name), 8) < right - left:
            marks.append(Text((left + right) / 2, bottom - 4.8, shorten(name), 8, anchor="middle"))
    return marks


def _trace(run: RunRecord, line: shapely.LineString) -> SectionTrace:
    """With the boreholes near the line."""
    crossings = crossings_of(run, line)
    edges = np.array([ends for _, *ends in crossings[:_PLACES]]).reshape(-1, 1) + np.array([-EDGE, EDGE])
    along = np.unique(np.r_[_chainages(run, line), edges.ravel().clip(0, line.length)])
    points = shapely.points(*coordinates(run.boreholes))
    at, offset = shapely.line_locate_point(line, points), shapely.distance(line, points)
    holes = projected(run, at, offset, offset < _NEAR * line.length)
    x, y = _places(line, along)
    return SectionTrace(along, x, y, crossings, holes)
