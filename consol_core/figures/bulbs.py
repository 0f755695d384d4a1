"""Stress bulbs: lines of equal stress increase on a section."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
import shapely

from ..analysis.stresses import StressSection, stress_section
from ..arrays import Floats
from ..display.units import Unit, elapsed
from ..results.places import coordinates
from ..results.record import RunRecord
from ..works.timing import share_on
from .axes import Axes, legend, scale
from .bulb_lines import bulb_lines, most_loaded
from .colour_scale import ColourScale
from .curves import LEFT, RIGHT
from .figure import Figure
from .grid_mask import GridMask
from .marks import Mark, Path, Picture, Text, shorten, text_width
from .palette import INK, MUTED, STRESS, UNDER, UNLOADING, ramp
from .section import vertices_of
from .section_lines import report_sections
from .section_works import crossings_of

_TOP, _LOWEST, _HIGHEST = 44.0, 150.0, 270.0  # where the picture begins, and its least and greatest height
_NEAR = 0.08  # of the section's length: boreholes this close to it are drawn


class StressScale(ColourScale):
    """Purple for an increase, and green for a decrease."""

    @classmethod
    def of(cls, found: StressSection, unit: Unit) -> ColourScale:
        """The stress at the very edge of a rigid footing has no bound, and must not set the scale."""
        low, high = 0.999 * np.quantile(np.nan_to_num(found.stress), [0.002, 0.998])
        return cls.covering(low, high, 0, unit)

    @cached_property
    def colours(self) -> list[str]:
        most = max(-self.first, self.first + self.count, 2) - 1
        steps = range(self.first, self.first + self.count)
        return [ramp(STRESS, step / most) if step >= 0 else ramp(UNLOADING, (-1 - step) / most) for step in steps]

    def label(self, index: int) -> str:
        return super().label(index) + "+" * (index == self.count > -self.first)


def stress_figure(
    run: RunRecord, line: Sequence[Sequence[float]] | shapely.LineString | None = None, day: float | None = None
) -> Figure:
    """Under a line in the site's coordinates; by default, the first of the report."""
    if line is None and (chosen := bulb_lines(run)):
        return bulb_figure(run, chosen[0].vertices, chosen[0].day if day is None else day, chosen[0].load)
    vertices = next(iter(report_sections(run).values())).vertices if line is None else vertices_of(run, line)
    return bulb_figure(run, vertices, most_loaded(run) if day is None else day)


def bulb_figure(run: RunRecord, vertices: Floats, day: float, name: str = "") -> Figure:
    """Under a line in the working frame. It is true to scale, unless that would be too flat to read."""
    line, units, width = shapely.LineString(vertices), run.units, RIGHT - LEFT
    found = stress_section(run.model, vertices, day, _HIGHEST / width * line.length if name else None)
    height = width * np.ptp(found.depth) / line.length
    to_scale = _LOWEST <= height <= 1.35 * _HIGHEST
    height = height if to_scale else float(np.clip(height, _LOWEST, _HIGHEST))
    across = scale([found.along], units.length, "Distance along the section", most=10, tight=True)
    down = scale([found.depth], units.length, "Depth below original surface", tight=True)
    axes = Axes(LEFT, _TOP, RIGHT, _TOP + height, across, down)
    classes = StressScale.of(found, units.stress)
    # A picture's values are at the middles of its cells, and a section's are at their corners.
    at = 0.9999 * found.stress.T  # A stress of just a round value stays in the class below.
    cells = (at[1:, 1:] + at[1:, :-1] + at[:-1, 1:] + at[:-1, :-1]) / 4
    picture = Picture(LEFT, _TOP, width, height, partial(classes.picture, cells, GridMask(np.isfinite(cells))))
    x, y = shapely.get_coordinates(shapely.line_interpolate_point(line, found.along)).T.copy()
    reach = np.where((found.influence > 0) & (found.influence <= found.depth[-1]), found.influence, np.nan)
    marks: list[Mark] = [
        Text(LEFT, 12, f"Stress increase{f' under {shorten(name, 40)}' * bool(name)}, {elapsed(day)}", 12, bold=True),
        Text(RIGHT, 12, "true to scale" if to_scale else "not true to scale", 10, MUTED, "end"),
        picture,
        *_strata(run, found, x, y, axes),
        axes.line(found.along, found.top, INK, 0.9),
        *_footings(run, line, day, axes),
        axes.line(found.along, reach, "#ffffff", 3),
        axes.line(found.along, reach, UNDER, 1.5, dash=5),
        *_boreholes(run, line, axes),
        *_values(found, classes, axes),
        *axes.frame(grid=False),
        *classes.key(LEFT, axes.bottom + 34, min(width, 46.0 * classes.count), "Increase in vertical stress"),
    ]
    deepest = units.length.text(found.influence.max())
    entries = [(f"Δσ = 0.1 σ′0, down to {deepest}", UNDER, "dash"), ("Base of a stratum", INK, "dash")]
    key, bottom = legend([*entries, ("Underside of a load", INK, "line")], LEFT, axes.bottom + 76, RIGHT)
    return Figure("Stress bulbs", marks + key, bottom)


def _strata(run: RunRecord, found: StressSection, x: Floats, y: Floats, axes: Axes) -> list[Mark]:
    """Their bases, and their names at the right."""
    columns = run.model.ground.columns(x, y)
    seen = (columns.thickness > 1e-3) & (columns.base > found.top[:, None]) & (columns.base < found.depth[-1])
    marks: list[Mark] = [
        axes.line(found.along, base, INK, 0.5, dash=2) for base in np.where(seen, columns.base, np.nan).T
    ]
    edges = axes.y(np.r_[0, columns.base[-1]].clip(found.top[-1], found.depth[-1]))
    for unit, (top, base) in zip(columns.units, pairwise(edges), strict=True):
        if base - top > 10:
            marks.append(Text(axes.right - 4, (top + base) / 2, shorten(unit.name), 9, INK, "end", halo=True))
    return marks


def _footings(run: RunRecord, line: shapely.LineString, day: float, axes: Axes) -> list[Mark]:
    """The undersides of the loads that stand, with as many names as there is room for."""
    works, marks, taken = run.model.works, list[Mark](), [(0.0, 0.0)]
    for index, start, end in reversed(crossings_of(run, line)):
        load = run.site.loads[index]
        if index in works.surface.of_load or load.shape is None or not share_on(load, day):
            continue
        along = np.linspace(start, end, 5)
        x, y = shapely.get_coordinates(shapely.line_interpolate_point(line, along)).T.copy()
        depth = works.founding.horizon(index).depth_under(x, y, run.model.ground)
        marks.append(axes.line(along, np.maximum(depth, axes.down.start), INK, 2.6, tip=load.name))
        name = Text(float(axes.x(along[2])), axes.top - 8, shorten(load.name), 9, INK, "middle")
        if all(name.box[2] < a or name.box[0] > b for a, b in taken):
            taken.append((name.box[0], name.box[2]))
            marks.append(name)
    return marks


def _boreholes(run: RunRecord, line: shapely.LineString, axes: Axes) -> list[Mark]:
    """Those near the line, to their logged depths. One that is too short is red."""
    holes, marks, taken = shapely.points(*coordinates(run.boreholes)), list[Mark](), [-np.inf]
    along, offset = shapely.line_locate_point(line, holes), shapely.distance(line, holes)
    for i in np.argsort(offset)[: np.count_nonzero(offset < _NEAR * line.length)]:
        hole, at = run.borehole_depths[i], float(axes.x(along[i]))
        name = shorten(run.label(hole.name), 12)
        if axes.left < at < axes.right and np.abs(np.subtract(taken, at)).min() > text_width(name, 9):
            colour, foot = UNDER if hole.verdict == "too short" else INK, min(axes.y(hole.logged), axes.bottom)
            marks.append(Path([[(at, axes.y(0)), (at, foot)], [(at - 3, foot), (at + 3, foot)]], colour, tip=hole.name))
            marks.append(Text(at, axes.top - 19, name, 8.5, colour, "middle"))
            taken.append(at)
    return marks


def _values(found: StressSection, classes: ColourScale, axes: Axes) -> list[Mark]:
    """Each line's value, where it goes deepest and there is room."""
    labels: list[Text] = []
    for index, level in sorted(enumerate(classes.levels), key=lambda each: abs(each[1])):
        if not level or index in (0, classes.count):
            continue
        within = np.sign(level) * found.stress >= abs(level)
        ends = within[:, :-1] & ~within[:, 1:] & np.isfinite(found.stress[:, 1:])
        if len(rows := np.flatnonzero(ends[8:-16].any(axis=0))):
            places = 8 + np.flatnonzero(ends[8:-16, rows[-1]])
            place = max(np.split(places, np.flatnonzero(np.diff(places) > 1) + 1), key=len)
            x, y = axes.points(found.along[place[len(place) // 2]], found.depth[rows[-1] : rows[-1] + 2].mean())[0]
            if y < axes.bottom - 6 and all(abs(y - other.y) > 10 or abs(x - other.x) > 26 for other in labels):
                labels.append(Text(x, y, classes.label(index), 8.5, INK, "middle", halo=True))
    return list(labels)
