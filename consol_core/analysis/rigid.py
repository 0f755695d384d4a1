"""Rigid loads: the plane that best fits the flexible settlement of a footprint."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..site import Load


@dataclass(frozen=True)
class Footprint:
    """Places over a rigid load, and the least-squares fit through them, weighted by area."""

    shape: BaseGeometry
    x: Floats
    y: Floats
    fit: Floats
    """(3, places): the plane's value at the first place, and its slopes in x and y."""

    def plane(self, values: Floats, x: Floats, y: Floats) -> Floats:
        """The plane through values (places, ...) at other places."""
        level, slope_x, slope_y = np.tensordot(self.fit, values, axes=1)
        return level + np.multiply.outer(x - self.x[0], slope_x) + np.multiply.outer(y - self.y[0], slope_y)


def footprint(load: Load, order: int = 6) -> Footprint:
    """``order`` is the number of places each way on a rectangle."""
    shape = load.shape
    assert shape is not None
    x, y, area = _quadrature(load, shape, order)
    root = np.sqrt(area)
    fit = np.linalg.pinv(np.column_stack([np.ones(len(x)), x - x[0], y - y[0]]) * root[:, None]) * root
    return Footprint(shape, x, y, fit)


def _quadrature(load: Load, shape: BaseGeometry, order: int) -> tuple[Floats, Floats, Floats]:
    """Places and their shares of the area, crowded towards the edges, where settlement changes fastest."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    nodes = (nodes + 1) / 2
    if (circle := load.circle) is not None:
        spokes = np.exp(1j * np.pi * np.arange(2 * order) / order)
        points = np.outer(np.sqrt(nodes) * circle.diameter / 2, spokes).ravel()
        return circle.x + points.real, circle.y + points.imag, np.repeat(weights, len(spokes))
    box = shapely.oriented_envelope(shape)
    origin, along, _, across = shapely.get_coordinates(box)[:4]

    def place(u: Floats, v: Floats) -> Floats:
        return origin + u[:, None, None] * (along - origin) + v[None, :, None] * (across - origin)

    if shape.area > box.area * (1 - 1e-6):
        x, y = place(nodes, nodes).reshape(-1, 2).T
        return x, y, np.outer(weights, weights).ravel()
    edges = (1 - np.cos(np.linspace(0, np.pi, 3 * order + 1))) / 2
    corners = place(edges, edges)
    cells = np.stack([corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]], axis=2)
    parts = shapely.get_parts(shapely.intersection(shapely.polygons(cells.reshape(-1, 4, 2)), shape))
    parts = parts[shapely.area(parts) > 0]
    x, y = shapely.get_coordinates(shapely.centroid(parts)).T
    return x, y, shapely.area(parts)
