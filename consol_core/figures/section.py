"""A section: the strata and the works along a line, under the settlement there."""

from collections.abc import Callable, Sequence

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
from .palette import INK, MUTED, WATER, soil_colours, time_colours
from .section_lines import report_sections
from .section_works import WorksOnSection, crossings_of

_PLACES = 181
_PANEL = 150.0  # the height of the strata
_NEAR = 0.04  # of the section's length: boreholes this close to it are drawn
_EDGE = 1e-3  # m either side of a load's edge, so that an upright face is drawn upright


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
    line, units = shapely.LineString(vertices), run.units
    along = _chainages(run, line)
    across = scale([along], units.length, "Distance along the section", most=10, tight=True)
    steps = chosen_steps(run)
    x, y = _places(line, along)
    total = run.model.solve(x, y, np.array(run.site.times)[steps], horizon=Horizon.of(run.site.map)).total
    upper = Axes(LEFT, 34, RIGHT, 164, across, scale([0, total], units.movement, "Settlement", most=5))
    colours, labels = time_colours(len(steps)), time_labels(run.site.times)
    marks = upper.frame(across=False) + _loads(run, line, upper)
    marks += [upper.line(along, curve, colour) for curve, colour in zip(total.T, colours, strict=True)]
    if where := at_horizon(Horizon.of(run.site.map), units):
        marks.append(Text(LEFT + 4, upper.bottom - 8, f"Settlement{where}", 9, MUTED))
    if letter:
        marks += [Text(LEFT - 12, 14, letter, 13, anchor="middle", bold=True)]
        marks += [Text(RIGHT + 12, 14, f"{letter}′", 13, anchor="middle", bold=True)]
    levels = run.model.ground.level(x, y)
    levelled = bool(np.isfinite(levels).all())
    hillside = levelled and np.ptp(levels) > run.model.ground.depth  # The strata would then be thin lines.
    ground, soils = _ground(run, line, across, 186, levelled, not hillside)
    if hillside:
        ground += _ground(run, line, across, 186 + _PANEL + 22, False, True)[0]
    for bend in shapely.line_locate_point(line, shapely.points(vertices[1:-1])):
        marks.append(Path([[(upper.x(bend), upper.top), (upper.x(bend), upper.bottom)]], MUTED, 0.6, dash=3))
    below = 372 + (_PANEL + 22) * hillside
    times, bottom = legend([(labels[s], c, "line") for s, c in zip(steps, colours, strict=True)], LEFT, below, RIGHT)
    key, height = legend(
        [*soils, ("Water table", WATER, "dash"), *[("Bend in the line", MUTED, "dash")] * (len(vertices) > 2)],
        LEFT,
        bottom - 3,
        RIGHT,
    )
    return Figure(f"Section {letter}".strip(), marks + ground + times + key, height)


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


def _ground(
    run: RunRecord, line: shapely.LineString, across: AxisScale, top: float, levelled: bool, lowest: bool
) -> tuple[list[Mark], list[tuple[str, str, str]]]:
    """The strata, with the works in and on them, against level or depth; and their key."""
    crossings = crossings_of(run, line)
    edges = np.array([ends for _, *ends in crossings[:_PLACES]]).reshape(-1, 1) + np.array([-_EDGE, _EDGE])
    along = np.unique(np.r_[_chainages(run, line), edges.ravel().clip(0, line.length)])
    x, y = _places(line, along)
    columns, works = run.model.ground.columns(x, y), WorksOnSection.along(run, along, x, y, crossings)
    surface, sign = (columns.ground_level, -1) if levelled else (np.zeros(len(x)), 1)
    bounds = surface[:, None] + sign * np.column_stack([np.zeros(len(x)), columns.base])
    water = surface + sign * np.minimum(columns.water_depth, columns.base[:, -1])
    built = [surface + sign * depth for depth in works.extremes]
    down = scale(
        [bounds, water, *built], run.units.length, "Level" if levelled else "Depth", rising=levelled, tight=True
    )
    axes = Axes(LEFT, top, RIGHT, top + _PANEL, across, down)
    present = [(i, unit.name) for i, unit in enumerate(columns.units) if columns.thickness[:, i].max() > 1e-3]
    marks: list[Mark] = []
    colours = soil_colours(run.strata_names)
    for unit, name in present:  # Each is painted down to the base, and the next over it, which leaves no seams.
        there = np.convolve(columns.thickness[:, unit] > 0, [1, 1, 1], "same") > 0
        for part in np.split(np.arange(len(along)), np.flatnonzero(np.diff(there)) + 1)[int(not there[0]) :: 2]:
            marks.append(axes.fill_between(along[part], bounds[part, unit], bounds[part, -1], colours[name], tip=name))
    marks += [
        *works.marks(axes, along, surface, sign),
        axes.line(along, water, WATER, 1.1, dash=4),
        *axes.frame(across=lowest, grid=False),
    ]
    soils = [(name, colours[name], "patch") for name in dict.fromkeys(name for _, name in present)]
    return marks + _boreholes(
        run, line, axes, lambda at: float(np.interp(at, along, surface)), sign
    ), soils + works.key()


def _boreholes(
    run: RunRecord, line: shapely.LineString, axes: Axes, surface: Callable[[float], float], sign: int
) -> list[Mark]:
    """Those near the line, to the depth that each was logged. ``sign`` is that of depth on the axes."""
    marks: list[Mark] = []
    holes = shapely.points(*coordinates(run.boreholes))
    chainage, offset, taken = shapely.line_locate_point(line, holes), shapely.distance(line, holes), [(0.0, 0.0)]
    for i in np.argsort(offset)[: np.count_nonzero(offset < _NEAR * line.length)]:
        hole, start, at = run.site.boreholes[i], surface(chainage[i]), axes.x(chainage[i])
        foot = min(axes.y(start + sign * hole.layers[-1].base), axes.bottom)
        marks.append(Path([[(at, axes.top - 4), (at, foot)], [(at - 2, foot), (at + 2, foot)]], INK, 0.7, tip=hole.id))
        name = shorten(run.label(hole.id), 12)
        half = text_width(name, 8.5) / 2
        if all(at + half < a or at - half > b for a, b in taken):
            taken.append((at - half, at + half))
            marks.append(Text(at, axes.top - 10, name, 8.5, MUTED, "middle"))
    return marks
