"""A base in cells of even pressure, each with one place at which its settlement is taken.

Under a rigid base the pressure grows as 1/√(distance) towards the edge. So across a base the cells' edges are at equal
steps of θ in cos θ, and the places are halfway between them in θ. Seven cells each way then give the settlement of a
square on a half-space to 0.01 %, and its tilt to 0.3 %.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...arrays import Floats, Ints
from ...site import Load
from ...stress.outlines import Outline, cross

LARGE = 10.0
"""A base that is longer than this, m, has more cells, and each has its own ground."""

_ACROSS = {False: 7, True: 11}  # cells, by whether a base is large
_SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_NEXT = [1, 2, 3, 0]


@dataclass(frozen=True, eq=False)
class CellPattern:
    """n cells with e edges, which ``stretched`` fits to any number of bases."""

    cells: np.ndarray
    """(n,) shapes."""
    places: Floats
    """(n, 2)."""
    few: Ints
    """Some of the places, from the middle to the rim, through which a plane can be fitted."""
    start: Floats
    """(e, 2)."""
    end: Floats
    sides: Floats
    """(e, n): 1 for the cell on an edge's left, and −1 for that on its right."""

    @classmethod
    def of(cls, cells: np.ndarray, places: Floats, few: Ints) -> "CellPattern":
        outline = Outline.of(cells)
        ends = np.stack([outline.start, outline.end], axis=1).round(9) + 0.0
        step = ends[:, 1] - ends[:, 0]
        sign = np.sign(np.where(step[:, 0] != 0, step[:, 0], step[:, 1]))
        ends[sign < 0] = ends[sign < 0, ::-1]
        edges, index = np.unique(ends[sign != 0].reshape(-1, 4), axis=0, return_inverse=True)
        sides = np.zeros((len(edges), len(cells)))
        np.add.at(sides, (index.ravel(), outline.owner[sign != 0]), sign[sign != 0])
        return cls(cells, places, few, edges[:, :2], edges[:, 2:], sides)


@dataclass(frozen=True)
class Base:
    """The underside of a load, drawn from its centroid."""

    pattern: CellPattern
    corners: Floats
    """(4, 2): where the pattern's square from (−1, −1) to (1, 1) goes."""
    large: bool
    regular: bool = False
    """Whether it is a rectangle or a circle."""

    @property
    def proportion(self) -> float:
        """Of two sides of its ``corners``."""
        first, second, third, _ = self.corners.tolist()
        return math.dist(first, second) / math.dist(second, third)


def base_of(load: Load, centroid: Floats, straddles: bool) -> Base:
    """One that ``straddles`` a sudden change in the ground counts as large, as does a bank of fill."""
    longest = 0.0 if straddles or load.side_slope or load.top_up else LARGE
    if load.circle is not None:
        large = load.circle.diameter > longest
        return Base(_disc(large), _SQUARE * load.circle.diameter / 2, large, True)
    if (box := load.rectangle) is not None:
        cos, sin = math.cos(math.radians(box.rotation)), math.sin(math.radians(box.rotation))
        large = max(box.width, box.length) > longest
        corners = _SQUARE * (box.width / 2, box.length / 2) @ [[cos, sin], [-sin, cos]]
        return Base(_square(large), corners, large, True)
    shape = shapely.transform(load.shape, lambda points: (points - centroid).round(6))
    large = bool(2 * shapely.minimum_bounding_radius(shape) > longest * math.sqrt(2))
    shape = shapely.orient_polygons(shape.simplify(1e-3 * shape.area / shape.length))
    corners = shapely.get_coordinates(shape)[:-1]
    if len(corners) == 4:
        sides = corners[_NEXT] - corners
        large = bool(np.hypot(*sides.T).max() > longest)
        if (cross(sides, sides[_NEXT]) > 0).all():
            diagonals = np.hypot(*corners.T)
            return Base(_square(large), corners, large, bool(np.ptp(diagonals) < 1e-5 * diagonals[0]))
    return Base((_banded if load.rigid else _gridded)(shape, large), _SQUARE, large)


def stretched(points: Floats, corners: Floats) -> Floats:
    """A pattern's points (k, 2) on the bases with some corners (..., 4, 2): (..., k, 2)."""
    return (1 + points[:, None] * _SQUARE).prod(axis=2) / 4 @ corners


def _steps(across: int) -> Floats:
    """From −1 to 1: the cells' edges and their places by turns."""
    return np.sin(np.linspace(-np.pi / 2, np.pi / 2, 2 * across + 1))


@cache
def _square(large: bool) -> CellPattern:
    across = _ACROSS[large]
    edges, middles = _steps(across)[::2], _steps(across)[1::2]
    i, j = np.divmod(np.arange(across**2), across)
    ring = np.abs(np.stack([i, j]) - across // 2)
    few = np.isin(ring, (0, 3, 5)).all(axis=0) if large else (ring[0] == ring[1]) & (ring[0] != 1)
    cells = shapely.box(edges[i], edges[j], edges[i + 1], edges[j + 1])
    return CellPattern.of(cells, np.column_stack([middles[i], middles[j]]), np.flatnonzero(few))


@cache
def _disc(large: bool) -> CellPattern:
    """A middle cell, and rings of sectors. Its polygon has the circle's area."""
    across, sectors = _ACROSS[large], 24
    angle = math.tau / sectors
    rays = np.exp(1j * angle * (np.arange(sectors + 1) - 0.5)) * math.sqrt(angle / math.sin(angle))
    radii = _steps(across)[across + 1 :]
    rings = np.outer(radii[::2], rays)
    corners = np.stack([rings[:-1, :-1], rings[1:, :-1], rings[1:, 1:], rings[:-1, 1:]], axis=-1).reshape(-1, 4)
    cells = np.r_[[shapely.Polygon(_xy(rings[0, :-1]))], shapely.polygons(_xy(corners))]
    places = np.r_[0, np.outer(radii[1::2], (rays[1:] + rays[:-1]) / 2).ravel()]
    ring, sector = np.divmod(np.arange(len(corners)), sectors)
    chosen, spokes = ((1, 3, 4), 8) if large else ((1, 2), 4)
    few = np.flatnonzero(
        np.r_[True, np.isin(ring, chosen) & (sector % (sectors // spokes) == (0 if large else 3 * (ring % 2)))]
    )
    return CellPattern.of(cells, _xy(places), few)


@lru_cache(maxsize=16)
def _gridded(shape: BaseGeometry, large: bool) -> CellPattern:
    """The cells of the rectangle round a shape, cut to it. They are quick to make, and serve for an even pressure."""
    square, corners = _square(large), shapely.get_coordinates(shapely.oriented_envelope(shape))[:4]
    cells = shapely.get_parts(
        shapely.intersection(shapely.transform(square.cells, partial(stretched, corners=corners)), shape)
    )
    cells = cells[shapely.area(cells) > 1e-7 * shape.area]
    return CellPattern.of(cells, shapely.get_coordinates(shapely.centroid(cells)), np.arange(len(cells)))


@lru_cache(maxsize=16)
def _banded(shape: BaseGeometry, large: bool) -> CellPattern:
    """Bands that follow the outline, each parted among places along its middle."""
    across = _ACROSS[large]
    deepest = shapely.maximum_inscribed_circle(shape, 1e-3 * shape.area / shape.length).length
    insets = deepest * (1 - np.cos(np.linspace(0, np.pi / 2, 2 * (across // 2) + 1)))
    inside = [shape, *shapely.buffer(shape, -insets[1:-1], join_style="mitre", mitre_limit=2), shapely.Polygon()]
    spacing = shape.length / (5 * across)
    cells, places = list[BaseGeometry](), []
    for (outer, inner), middle in zip(pairwise(inside[::2]), inside[1::2], strict=True):
        along = np.concatenate([_along(ring, spacing) for ring in shapely.get_rings(shapely.get_parts(middle))])
        for band in shapely.get_parts(outer.difference(inner)):
            own = along[shapely.contains_xy(band, *along.T)]
            own = own if len(own) else shapely.get_coordinates(band.point_on_surface())
            cells += map(_areas, shapely.intersection(_nearest(own, 10 * shape.length), band))
            places.append(own)
    few = np.unique(np.linspace(0, len(cells) - 1, 3 * across).round().astype(np.int64))
    return CellPattern.of(np.array(cells, dtype=object), np.concatenate(places), few)


def _nearest(places: Floats, far: float) -> list[BaseGeometry]:
    """The ground that is nearest to each place. That of GEOS fails for places that lie on one circle."""
    from scipy.spatial import Voronoi

    diagram = Voronoi(np.vstack([places, far * _SQUARE]))
    regions = (diagram.vertices[diagram.regions[index]] for index in diagram.point_region[: len(places)])
    return [shapely.multipoints(corners).convex_hull for corners in regions]


def _along(ring: BaseGeometry, spacing: float) -> Floats:
    """Places at equal steps round a ring."""
    count = 4 * math.ceil(ring.length / spacing / 4 - 1e-6)
    return shapely.get_coordinates(
        shapely.line_interpolate_point(ring, (np.arange(count) + 0.5) / count, normalized=True)
    )


def _areas(shape: BaseGeometry) -> BaseGeometry:
    """Without the lines and points that cutting may leave."""
    parts = shapely.get_parts(shape)
    return shapely.multipolygons(parts[shapely.area(parts) > 0])


def _xy(points: np.ndarray) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)
