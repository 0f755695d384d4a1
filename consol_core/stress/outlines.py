"""The edges of shapes in plan."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Ints


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


@dataclass(frozen=True)
class Outline:
    """Straight edges, each with the inside on its left."""

    start: Floats  # [n, 2]
    end: Floats
    previous: Ints  # the edge that ends where this one starts
    owner: Ints  # which of the shapes it bounds

    @classmethod
    def of(cls, shapes: BaseGeometry | list[BaseGeometry] | np.ndarray) -> "Outline":
        parts, owner = shapely.get_parts(shapes, return_index=True)
        rings, part = shapely.get_rings(shapely.orient_polygons(parts), return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        edge = np.flatnonzero((ring[1:] == ring[:-1]) & (points[1:] != points[:-1]).any(axis=1))
        ring = ring[edge]
        previous = np.arange(len(edge)) - 1
        previous[np.diff(ring, prepend=-1) > 0] = np.flatnonzero(np.diff(ring, append=len(rings)))
        return cls(points[edge], points[edge + 1], previous, owner[part[ring]])

    @property
    def length(self) -> Floats:
        return np.hypot(*(self.end - self.start).T)

    @property
    def direction(self) -> Floats:
        return (self.end - self.start) / self.length[:, None]

    @property
    def inward(self) -> Floats:
        return self.direction[:, ::-1] * [-1, 1]

    @property
    def turn(self) -> Floats:
        """The angle turned at each edge's start: positive at a convex corner."""
        after = self.direction
        before = after[self.previous]
        return np.arctan2(cross(before, after), dot(before, after))
