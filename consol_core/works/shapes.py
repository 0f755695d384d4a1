"""Where works lie in plan."""

import math
import threading

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats
from ..mosaic import boxes_over
from ..site.shapes import Shaped

_GEOS = threading.Lock()  # GEOS indexes a geometry on first use, which two threads must not do at once


def within(shape: BaseGeometry | None, x: Floats, y: Floats) -> Bools:
    """Which places lie in a shape or on its edge. No shape is everywhere."""
    if shape is None:
        return np.ones(len(x), bool)
    with _GEOS:
        return shapely.intersects_xy(shape, x, y)


def distance_to_edge(item: Shaped, x: Floats, y: Floats) -> Floats:
    """From each place to the outline of something that has a shape, inside or out, m."""
    if (circle := item.circle) is not None:
        return np.abs(np.hypot(x - circle.x, y - circle.y) - circle.diameter / 2)
    with _GEOS:
        outline = shapely.boundary(item.shape)
    return shapely.distance(outline, shapely.points(x, y))


def area_of(item: Shaped) -> float:
    return math.pi * item.circle.diameter**2 / 4 if item.circle else float(shapely.area(item.shape))


def overlap(a: BaseGeometry | None, b: BaseGeometry | None) -> bool:
    """Whether two shapes share more than an edge."""
    return a is None or b is None or bool(a.intersects(b) and not a.touches(b))


def tiles(shape: BaseGeometry, size: float) -> np.ndarray:
    """A shape cut into pieces by a grid of about a size."""
    west, south, east, north = shape.bounds
    width, height = (span / math.ceil(span / size) for span in (east - west, north - south))
    pieces = shapely.get_parts(shapely.intersection(boxes_over(shape, west, north, width, height)[1], shape))
    return pieces[shapely.area(pieces) > 1e-9 * size * size]


def centroids(shapes: np.ndarray) -> tuple[Floats, Floats]:
    x, y = shapely.get_coordinates(shapely.centroid(shapes)).T
    return x.copy(), y.copy()
