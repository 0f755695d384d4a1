"""Pressures that change over an area: in steps from cell to cell, or as a plane."""

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from .direct import each_element
from .elements import edge_elements
from .kernels import SHALLOWEST
from .outlines import Outline, cross, dot
from .sources import UnevenPressure

_CORNERS = np.sqrt(3) * np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_NEXT = [1, 2, 3, 0]


def on_a_plane(shape: BaseGeometry, origin: Floats, pressure: float, gradient: Floats) -> UnevenPressure:
    """Over a shape that is drawn from an ``origin``, with the ``pressure`` there (kPa) and its ``gradient`` (kPa/m)."""
    outline = Outline.of(shape)
    at_start = pressure + dot(outline.start, gradient)
    return UnevenPressure(edge_elements(outline.start + origin, outline.end + origin, at_start, gradient))


def in_steps(start: Floats, end: Floats, step: Floats, origin: Floats, small: bool) -> UnevenPressure:
    """Cells whose edges (n, 2) are drawn from an ``origin``. The pressure is a ``step`` more on each one's left, kPa.

    From afar, a ``small`` area acts as an even pressure on the parallelogram with the same force, centroid and second
    moments, which has far fewer edges.
    """
    start, end, step = start[step != 0], end[step != 0], step[step != 0]
    elements = edge_elements(start + origin, end + origin, step)
    if not (small and len(step)):
        return UnevenPressure(elements)
    forces, sums = step * cross(start, end) / 2, start + end  # of the triangle from the origin to each edge
    force = forces.sum()
    centre = forces @ sums / (3 * force)
    second = sum((each.T * forces) @ each for each in (start, end, sums)) / (12 * force) - np.outer(centre, centre)
    root = np.sqrt(second[0, 0] * second[1, 1] - second[0, 1] ** 2)
    corners = origin + centre + _CORNERS @ (second + root * np.eye(2)) / np.sqrt(np.trace(second) + 2 * root)
    stand_in = edge_elements(corners, corners[_NEXT], force / (12 * root))
    return UnevenPressure(elements, stand_in, (*(origin + centre).tolist(), float(np.hypot(*(start - centre).T).max())))


def under_edges(kind: int, start: Floats, end: Floats, places: Floats, depth: Floats) -> Floats:
    """One of the ``kernels``' integrals (places, depths, edges) for a step of 1 kPa at each edge."""
    out = np.zeros((len(places), len(start), len(depth)))
    x, y = places.T.copy()
    each_element(kind, edge_elements(start, end, 1.0), x, y, np.maximum(depth, SHALLOWEST), out)
    return out.swapaxes(1, 2)
