"""Footprints and zones in plan."""

import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from .base import Table
from .quantities import Angle, Coordinate, Length

Ring = tuple[tuple[Coordinate, Coordinate], ...]


class Rectangle(Table):
    x: Coordinate
    y: Coordinate
    width: Length
    length: Length
    rotation: Angle = 0.0


class Circle(Table):
    x: Coordinate
    y: Coordinate
    diameter: Length


class Shaped(Table):
    """Something with at most one shape. With none, it is everywhere."""

    name: str = ""
    polygon: Ring | None = None
    holes: tuple[Ring, ...] = ()
    rectangle: Rectangle | None = None
    circle: Circle | None = None
    geometry: BaseGeometry | None = None

    @property
    def shape(self) -> BaseGeometry | None:
        """The shape as a geometry. A circle is drawn with 256 sides; ``circle`` holds it exactly."""
        if self.polygon is not None:
            return shapely.Polygon(self.polygon, self.holes)
        if (r := self.rectangle) is not None:
            box = shapely.box(r.x - r.width / 2, r.y - r.length / 2, r.x + r.width / 2, r.y + r.length / 2)
            return affinity.rotate(box, r.rotation, origin=(r.x, r.y))
        if (c := self.circle) is not None:
            return shapely.Point(c.x, c.y).buffer(c.diameter / 2, quad_segs=64)
        return self.geometry
