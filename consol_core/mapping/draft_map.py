"""A map of one time from a thousand columns or so, however many cells the site has, to follow an edit.

From their first places the columns go on where the triangles between them are long and steep. They end by climbing,
over centres of the run's own cells, to the greatest and the least value, so that the two maps have the same peak. The
map is linear in between.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation
from scipy.spatial import Delaunay
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats, Ints
from ..site import Site
from .draft_places import ASIDE, FirstPlaces, first_places
from .grid import Grid, cell_centres

BandsAt = Callable[[Floats, Floats], Floats]
"""The values (places, bands) at some places."""

_ROUNDS = (110, 110, 110)  # numbers of columns
_SUMMITS = 4  # places from which to climb at once
_AROUND = np.array([(row, column) for row in (-1, 0, 1) for column in (-1, 0, 1)])
_PARTS = 16  # of a cell, to which places are rounded


@dataclass(frozen=True)
class DraftMap:
    """Places in the working frame. Some lie beyond the boundary, only to carry the triangles out to it."""

    x: Floats
    y: Floats
    values: Floats
    is_cell: Bools
    """Whether a place is the centre of a cell of the run's map."""
    triangles: Ints
    """(n, 3), of places."""
    span: tuple[float, float]
    """Of zero and of every band at those cells, so that all times can share a scale."""

    def areas(self, levels: Floats, boundary: BaseGeometry) -> list[BaseGeometry]:
        """The part of the map between each level and the next. Triangles with a failed column are left blank."""
        limits = levels.copy()
        limits[0], limits[-1] = np.nanmin([*self.values, limits[0]]) - 1, np.nanmax([*self.values, limits[-1]]) + 1
        mesh = Triangulation(self.x, self.y, self.triangles, np.isnan(self.values[self.triangles]).any(axis=1))
        outlines = Figure().add_subplot().tricontourf(mesh, self.values, limits).get_paths()
        return [_enclosed(list(map(np.asarray, outline.to_polygons())), boundary) for outline in outlines]


def draft_map(site: Site, grid: Grid, boundary: BaseGeometry, solve: BandsAt, band: int) -> DraftMap:
    first, solved = first_places(site, boundary, grid.cell), _DraftColumns(solve, band, grid, boundary)
    solved.add(np.concatenate([solved.on_grid(first.middles).round(), solved.on_grid(first.others)]))
    for count in _ROUNDS:
        solved.add(solved.steepest(count, first))
    drawn = len(solved.places)
    stride = math.ceil(first.spacing / grid.cell / 2)
    while solved.climb(stride) or stride > 1:
        stride = max(stride // 3, 1)
    x, y = cell_centres(grid, *solved.places.T)
    corners = np.flatnonzero((np.arange(len(x)) < drawn) | ~shapely.intersects_xy(first.banks, x, y))
    return DraftMap(
        x, y, solved.values, solved.is_cell, corners[Delaunay(solved.places[corners]).simplices], solved.span
    )


class _DraftColumns:
    """The columns so far. A place is a row and a column of the grid, which are whole at the centre of a cell."""

    def __init__(self, solve: BandsAt, band: int, grid: Grid, boundary: BaseGeometry) -> None:
        self._solve, self._band, self._grid, self._boundary = solve, band, grid, shapely.from_wkb(boundary.wkb)
        shapely.prepare(self._boundary)
        self.places, self.values, self.is_cell = np.zeros((0, 2)), np.zeros(0), np.zeros(0, bool)
        self.span = 0.0, 0.0

    def on_grid(self, xy: Floats) -> Floats:
        return np.column_stack([self._grid.north - xy[:, 1], xy[:, 0] - self._grid.west]) / self._grid.cell - 0.5

    def add(self, places: Floats) -> None:
        new = set(map(tuple, ((places * _PARTS).round() / _PARTS).tolist())) - set(map(tuple, self.places.tolist()))
        if not new:
            return
        places = np.array(sorted(new))
        bands = self._solve(*cell_centres(self._grid, *places.T))
        is_cell = self._within(self._boundary, places) & (places == places.round()).all(axis=1)
        every = np.append(np.nan_to_num(bands[is_cell]), self.span)
        self.span, self.values = (float(every.min()), float(every.max())), np.append(self.values, bands[:, self._band])
        self.places, self.is_cell = np.concatenate([self.places, places]), np.append(self.is_cell, is_cell)

    def steepest(self, count: int, first: FirstPlaces) -> Floats:
        """On the triangles' sides that have the greatest product of length and change of value: each one's middle, or
        either side of an edge that it crosses."""
        corners = np.sort(Delaunay(self.places).simplices)
        sides = np.unique(np.concatenate([corners[:, pair] for pair in ([0, 1], [1, 2], [0, 2])]), axis=0)
        ends = np.stack(cell_centres(self._grid, *self.places.T), axis=1)[sides]
        middles, step = ends.mean(axis=1), ends[:, 1] - ends[:, 0]
        length, change = np.hypot(*step.T), np.nan_to_num(np.abs(np.diff(self.values[sides])[:, 0]))
        useful = (length > self._grid.cell) & shapely.intersects_xy(self._boundary, *middles.T)
        useful &= ~shapely.intersects_xy(first.banks, *middles.T)
        ranked = np.flatnonzero(useful)[np.argsort(-(change * length)[useful])[: 3 * count]]
        chosen = ranked[~shapely.dwithin(first.edges, shapely.points(middles[ranked]), 2 * ASIDE)][:count]
        met = shapely.intersection(shapely.linestrings(ends[chosen]), first.edges)
        crossings, which = shapely.get_coordinates(met, return_index=True)
        aside = ASIDE * (step / length[:, None])[chosen[which]]
        return self.on_grid(
            np.concatenate([np.delete(middles[chosen], which, 0), crossings + aside, crossings - aside])
        )

    def climb(self, stride: int) -> bool:
        """Solve cells round the greatest values, and the least if below zero. True if the range grows by 0.1 %."""
        before, starts = self._range(), []
        for among in (self.is_cell, self._within(self._boundary, self.places)):
            usable = np.flatnonzero(among & np.isfinite(self.values))
            order = usable[np.argsort(self.values[usable])]
            starts += [*order[-_SUMMITS:], *(each for each in order[:_SUMMITS] if self.values[each] < 0)]
        around = (self.places[starts].round()[:, None] + stride * _AROUND).reshape(-1, 2)
        self.add(around[self._within(self._boundary, around)])
        return self._range() > 1.001 * before

    def _range(self) -> float:
        values = np.nan_to_num(self.values[self.is_cell])
        return float(values.max(initial=0) - values.min(initial=0))

    def _within(self, shape: BaseGeometry, places: Floats) -> Bools:
        return shapely.intersects_xy(shape, *cell_centres(self._grid, *places.T))


def _enclosed(rings: list[Floats], boundary: BaseGeometry) -> BaseGeometry:
    """What some rings enclose an odd number of times, inside the boundary."""
    whole = shapely.make_valid(shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings if len(ring) > 3]))
    parts = shapely.get_parts(shapely.get_parts(whole if boundary.contains(whole.envelope) else whole & boundary))
    return shapely.MultiPolygon(parts[shapely.area(parts) > 0].tolist())
