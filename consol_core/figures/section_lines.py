"""Where the report's sections run."""

from itertools import count, product
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Floats
from ..checks.layout import sides
from ..checks.road_layout import toe_edges
from ..results.places import coordinates
from ..results.record import RunRecord
from ..site import Alignment
from ..site.frame import to_working
from .section_works import crossings_of

_FEWEST_HOLES = 4
_STRAY = 0.08  # of a corridor's length: nine boreholes in ten are nearer than this to its line
_DIRECT = 0.55  # the least that its ends are apart, over its length
_SPANS = 0.6  # the least that they are apart, over the site's diagonal
_SAME_SECTION = 10.0  # m
_BESIDE = 50.0  # m: a place this near an alignment is on it
_MOST_HOLES = 400  # that are joined up


class SectionLine(NamedTuple):
    vertices: Floats
    """(n, 2), in the working frame."""
    route: str
    """In words that follow the section's name."""
    left: float | None = None
    """The offset of its start, if it is square to an alignment."""


def report_sections(run: RunRecord) -> dict[str, SectionLine]:
    """By their letters: the site's own or the usual ones, and then the cross-sections that its alignments ask for."""
    chosen = [(each, each.station(chainage)) for each in run.site.alignments for chainage in each.sections]
    found = _own_or_usual(run, chosen)
    letters = ("".join(each) for size in count(1) for each in product(ascii_uppercase, repeat=size))
    free = (letter for letter in letters if letter not in found)
    return found | dict(zip(free, [across_alignment(run, *each) for each in chosen], strict=False))


def across_alignment(run: RunRecord, alignment: Alignment, station: float) -> SectionLine:
    """From left to right, to a little beyond the toes and the offsets that are reported."""
    reach = np.r_[toe_edges(run.model, alignment, np.array([station])).ravel(), alignment.offsets]
    margin = max(0.25 * np.ptp(reach), min(1.5 * run.model.ground.depth, _BESIDE / 2), 10.0)
    ends = np.array([reach.min() - margin, reach.max() + margin])
    route = f"across {alignment.name} at {alignment.text(station, run.site.report.units)}, looking up the chainage"
    return SectionLine(np.column_stack(alignment.centreline.place(station, ends)), route, float(ends[0]))


def _own_or_usual(run: RunRecord, chosen: list[tuple[Alignment, float]]) -> dict[str, SectionLine]:
    """The usual ones go through the governing point: across an alignment, along and across a corridor, or else as
    the load there lies."""
    if given := run.site.report.sections:
        lines = (np.column_stack(to_working(run.site, *np.array(line, float).T)) for line in given)
        lettered = zip(ascii_uppercase, lines, strict=False)
        return {letter: SectionLine(line, _route(run, line)) for letter, line in lettered if np.isfinite(line).all()}
    through = "through the governing point"
    beside = [(each, np.ravel(each.centreline.locate(*run.governing[1:]))) for each in run.site.alignments]
    for alignment, (station, offset) in sorted(beside, key=lambda each: abs(each[1][1])):
        line = alignment.centreline
        if abs(offset) < _BESIDE and line.start - _BESIDE < station < line.end + _BESIDE:
            if any(each is alignment and abs(at - station) < _SAME_SECTION for each, at in chosen):
                return {}
            return {"A": across_alignment(run, alignment, float(np.clip(round(station), line.start, line.end)))}
    if run.site.alignments or (corridor := _corridor(run)) is None:
        return {letter: SectionLine(line, through) for letter, line in _through_governing(run).items()}
    along = SectionLine(shapely.get_coordinates(corridor), "along the boreholes")
    return {"A": along, "B": SectionLine(_across(run, corridor), through)}


def _route(run: RunRecord, line: Floats) -> str:
    meets = shapely.LineString(line).intersects(shapely.box(*run.extent))
    return "along the line given" + ", which lies wholly outside the site" * (not meets)


def _through_governing(run: RunRecord) -> dict[str, Floats]:
    """Lines through the governing point, along and across the largest load there, by their letters."""
    through = shapely.Point(run.governing[1:])
    area = shapely.union(run.site.map.boundary or shapely.box(*run.extent), through.buffer(0.01)).convex_hull
    shapes = [shape for load in run.site.loads if not load.circle and (shape := load.shape) is not None]
    guide = max((shape for shape in shapes if shape.intersects(through)), key=lambda shape: shape.area, default=area)
    lines = {}
    for letter, side in zip("AB", sides(guide)[1:], strict=True):
        side = side * np.sign(side[np.abs(side).argmax()]) * area.length / np.hypot(*side)  # Eastwards, or northwards.
        ends = shapely.get_coordinates(
            area.intersection(shapely.LineString(through.coords[0] + np.array([-side, side])))
        )
        lines[letter] = _trimmed(run, shapely.LineString(ends[np.argsort(ends @ side)[[0, -1]]]), through)
    return lines


def _trimmed(run: RunRecord, line: shapely.LineString, through: shapely.Point) -> Floats:
    """The ends of a line, brought in to a little beyond the loads that it crosses."""
    reach = [end for _, *ends in crossings_of(run, line) for end in ends]
    if reach and all(load.shape is not None for load in run.site.loads):
        reach.append(line.project(through))
        margin = max(0.15 * np.ptp(reach), 1.5 * run.model.ground.depth)
        at = np.clip([min(reach) - margin, max(reach) + margin], 0, line.length)
        return shapely.get_coordinates(shapely.line_interpolate_point(line, at))
    return shapely.get_coordinates(line)


def _corridor(run: RunRecord) -> shapely.LineString | None:
    """The longest path through the boreholes' minimum spanning tree, if they string out along it across the site."""
    holes = np.unique(np.column_stack(coordinates(run.boreholes)), axis=0)
    if len(holes) < _FEWEST_HOLES:
        return None
    from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

    some = holes[np.unique(np.linspace(0, len(holes) - 1, _MOST_HOLES).astype(int))]
    tree = minimum_spanning_tree(np.hypot(*(some[:, None] - some).T))
    start = int(dijkstra(tree, directed=False, indices=0).argmax())
    distance, before = dijkstra(tree, directed=False, indices=start, return_predecessors=True)
    path = [int(distance.argmax())]
    while path[-1] != start:
        path.append(before[path[-1]])
    span = some[path[-1]] - some[path[0]]
    chord = float(np.hypot(*span))
    forwards = int(np.sign(span[np.abs(span).argmax()]))  # Eastwards, or northwards.
    line = shapely.LineString(some[path[::forwards]]).simplify(0.015 * chord)
    stray = np.quantile(shapely.distance(line, shapely.points(holes)), 0.9)
    west, south, east, north = run.extent
    spans = chord > _SPANS * np.hypot(east - west, north - south)
    return line if spans and chord > _DIRECT * line.length and stray < _STRAY * chord else None


def _across(run: RunRecord, corridor: shapely.LineString) -> Floats:
    """Square to a corridor at the governing point, to a little beyond the loads there."""
    point = np.array(run.governing[1:])
    at = corridor.project(shapely.Point(point)) + np.array([-0.03, 0.03]) * corridor.length
    east, north = np.diff(shapely.get_coordinates(shapely.line_interpolate_point(corridor, at.clip(0))), axis=0)[0]
    normal = np.array([-north, east]) / np.hypot(east, north)
    long = shapely.LineString(point + np.outer([-1, 1], normal) * corridor.length / 4)
    under = [shape for load in run.site.loads if (shape := load.shape) and shapely.intersects_xy(shape, *point)]
    reach = np.r_[0, (shapely.get_coordinates(shapely.intersection(long, np.array(under, object))) - point) @ normal]
    margin = max(0.15 * np.ptp(reach), 1.5 * run.model.ground.depth)
    return point + np.outer([reach.min() - margin, reach.max() + margin], normal)
