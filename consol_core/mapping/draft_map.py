"""A map of one time from a fixed number of columns, however large the site, to follow an edit.

The columns stand at centres of the run's own cells, so that the two maps have the same peak. They begin on a coarse
lattice and on every load, go on where the triangles between them are long and steep, and end by climbing to the
greatest and the least value. The map is linear in between.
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
from .contours import ContourScale
from .grid import Grid, cell_centres, cells_holding
from .seeds import Seeds

BandsAt = Callable[[Floats, Floats], Floats]
"""The values (places, bands) at some places."""

# Numbers of columns.
_LATTICE, _ALONG_EDGES, _MOST_CENTRES = 200, 250, 1000
_ROUNDS = (250, 250, 250)
_SUMMITS = 4  # places from which to climb at once
_AROUND = np.array([(row, column) for row in (-1, 0, 1) for column in (-1, 0, 1)])


@dataclass(frozen=True)
class DraftMap:
    """Places in the working frame. Those that are not ``inside`` only carry the triangles out to the boundary."""

    x: Floats
    y: Floats
    values: Floats
    inside: Bools
    triangles: Ints
    """(n, 3), of places."""
    span: tuple[float, float]
    """Of zero and of every band, so that all times can share a scale."""

    def areas(self, scale: ContourScale, boundary: BaseGeometry) -> list[BaseGeometry]:
        """The part of the map in each interval of a scale. Triangles with a failed column are left blank."""
        limits = np.where(scale.levels == 0, -scale.trace, scale.levels)
        limits[0], limits[-1] = np.nanmin([*self.values, limits[0]]) - 1, np.nanmax([*self.values, limits[-1]]) + 1
        mesh = Triangulation(self.x, self.y, self.triangles, np.isnan(self.values[self.triangles]).any(axis=1))
        outlines = Figure().add_subplot().tricontourf(mesh, self.values, limits).get_paths()
        return [_enclosed(list(map(np.asarray, outline.to_polygons())), boundary) for outline in outlines]


def draft_map(site: Site, grid: Grid, boundary: BaseGeometry, solve: BandsAt, band: int) -> DraftMap:
    cells = _SolvedCells(solve, band, grid, boundary)
    spacing = max(math.sqrt(boundary.area / _LATTICE), boundary.length / _LATTICE, grid.cell)
    places = np.concatenate([_lattice(boundary, spacing, grid.cell), _on_works(site, boundary, grid.cell)])
    cells.add(np.column_stack(cells_holding(grid, *places.T)))
    for count in _ROUNDS:
        cells.add(cells.steepest(count))
    stride = math.ceil(spacing / grid.cell / 2)
    while cells.add((cells.summits()[:, None] + stride * _AROUND).reshape(-1, 2), climbing=True) or stride > 1:
        stride = max(stride // 2, 1)
    x, y = cell_centres(grid, *cells.cells.T)
    return DraftMap(x, y, cells.values, cells.inside, Delaunay(cells.cells).simplices, cells.span)


class _SolvedCells:
    def __init__(self, solve: BandsAt, band: int, grid: Grid, boundary: BaseGeometry) -> None:
        self._solve, self._band, self._grid, self._boundary = solve, band, grid, shapely.from_wkb(boundary.wkb)
        shapely.prepare(self._boundary)
        self.cells, self.values, self.inside = np.zeros((0, 2), np.int64), np.zeros(0), np.zeros(0, bool)
        self.span = 0.0, 0.0

    def add(self, cells: Ints, climbing: bool = False) -> bool:
        """Solve those of some rows and columns that are new. True if that widens the range by a thousandth."""
        known = set(map(tuple, self.cells.tolist()))
        cells = np.array(sorted(set(map(tuple, cells.tolist())) - known), np.int64).reshape(-1, 2)
        cells = cells[self._are_inside(cells)] if climbing else cells
        if not len(cells):
            return False
        before, inside, bands = self._range(), self._are_inside(cells), self._solve(*cell_centres(self._grid, *cells.T))
        every = np.append(np.nan_to_num(bands[inside]), self.span)
        self.span, self.values = (float(every.min()), float(every.max())), np.append(self.values, bands[:, self._band])
        self.cells, self.inside = np.concatenate([self.cells, cells]), np.append(self.inside, inside)
        return self._range() > 1.001 * before

    def steepest(self, count: int) -> Ints:
        """The middles of the triangles' sides that have the greatest product of length and change of value."""
        corners = np.sort(Delaunay(self.cells).simplices)
        sides = np.unique(np.concatenate([corners[:, pair] for pair in ([0, 1], [1, 2], [0, 2])]), axis=0)
        first, second = self.cells[sides.T]
        middles, change = (first + second) // 2, np.nan_to_num(np.abs(np.diff(self.values[sides])[:, 0]))
        useful = (np.abs(first - second).max(axis=1) > 1) & self._are_inside(middles)
        return middles[useful][np.argsort(-(change * np.hypot(*(first - second).T))[useful])[:count]]

    def summits(self) -> Ints:
        """The cells with the greatest values, and those with the least if they are below zero."""
        usable = np.flatnonzero(self.inside & np.isfinite(self.values))
        order = usable[np.argsort(self.values[usable])]
        lowest = order[:_SUMMITS]
        return self.cells[np.append(order[-_SUMMITS:], lowest[self.values[lowest] < 0])]

    def _range(self) -> float:
        values = np.nan_to_num(self.values[self.inside])
        return float(values.max(initial=0) - values.min(initial=0))

    def _are_inside(self, cells: Ints) -> Bools:
        return shapely.intersects_xy(self._boundary, *cell_centres(self._grid, *cells.T))


def _lattice(boundary: BaseGeometry, spacing: float, cell: float) -> Floats:
    """(n, 2): places over the boundary, and a ring of them just outside it."""
    west, south, east, north = boundary.bounds
    x, y = np.meshgrid(np.arange(west + spacing / 2, east, spacing), np.arange(south + spacing / 2, north, spacing))
    within = shapely.intersects_xy(boundary, x, y)
    ring = boundary.simplify(cell / 4).buffer(cell, join_style="mitre").boundary.segmentize(spacing)
    return np.concatenate([np.column_stack([x[within], y[within]]), shapely.get_coordinates(ring)])


def _on_works(site: Site, boundary: BaseGeometry, cell: float) -> Floats:
    """(n, 2): boreholes, the middle of each load and zone, and along its edge and inside that, to miss no strip."""
    given = [*shapely.build_area(Seeds.of(site).edges), *(shapely.Point(hole.x, hole.y) for hole in site.boreholes)]
    shapes = shapely.get_parts(shapely.intersection(shapely.make_valid(np.array(given, dtype=object)), boundary))
    shapes = shapes[~shapely.is_empty(shapes)][:_MOST_CENTRES]
    areas = shapes[shapely.area(shapes) > 0]
    # Area over perimeter is half the width of a strip.
    inner = shapely.buffer(areas, -0.9 * shapely.area(areas) / shapely.length(areas), join_style="mitre")
    rings = shapely.get_parts(shapely.boundary(np.concatenate([areas, inner])))
    lengths = shapely.length(rings)
    spacing = max(lengths.sum() / _ALONG_EDGES, cell)
    along = [
        shapely.line_interpolate_point(ring, np.arange(0, length, spacing))
        for ring, length in zip(rings, lengths, strict=True)
        if length > 2 * spacing
    ]
    return shapely.get_coordinates(np.concatenate([shapely.point_on_surface(shapes), *along]))


def _enclosed(rings: list[Floats], boundary: BaseGeometry) -> BaseGeometry:
    """What some rings enclose an odd number of times, inside the boundary."""
    whole = shapely.make_valid(shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings if len(ring) > 3]))
    parts = shapely.get_parts(shapely.get_parts(whole & boundary))
    return shapely.MultiPolygon(parts[shapely.area(parts) > 0].tolist())
