"""Footprints and zones in plan."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import shapely
from pydantic import BeforeValidator, PlainValidator, create_model
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from .base import Finding, Table
from .chainages import Chainage
from .keys import key, required
from .quantities import ONE_OR_MANY, Angle, Coordinate, Length, Name, Positive


def _in_plan(vertex: Any) -> Any:
    return vertex[:2] if isinstance(vertex, list | tuple) and len(vertex) == 3 else vertex


def _geometry(value: Any) -> BaseGeometry:
    if isinstance(value, str) and "nan" not in value.lower():
        value = shapely.from_wkt(value, on_invalid="ignore") or None  # An empty one is false.
    if not isinstance(value, BaseGeometry) or not (abs(shapely.get_coordinates(value)) < 1e12).all():
        raise ValueError("this is not a geometry in WKT. Use polygon, rectangle, circle or file.")
    return shapely.force_2d(value)


Ring = Annotated[tuple[Annotated[tuple[Coordinate, Coordinate], BeforeValidator(_in_plan)], ...], ONE_OR_MANY]
Geometry = Annotated[BaseGeometry, PlainValidator(_geometry, json_schema_input_type=str)]
SHAPES = ("polygon", "rectangle", "circle", "geometry", "alignment")


def easting() -> Any:
    return required("x", "Easting or longitude", form="shape")


def northing() -> Any:
    return required("y", "Northing or latitude", form="shape")


class Rectangle(Table):
    """About its centre: ``width`` along x before it is turned ``rotation`` degrees anticlockwise."""

    x: Coordinate = easting()
    y: Coordinate = northing()
    width: Positive[Length] = required("Width", "Along x, before it is turned", headers="breadth b")
    length: Positive[Length] = required("Length", "Along y, before it is turned", headers="l")
    rotation: Angle = key("Rotation", "Anticlockwise from the x axis of `crs`", 0.0, headers="angle")


class Circle(Table):
    """About its centre."""

    x: Coordinate = easting()
    y: Coordinate = northing()
    diameter: Positive[Length] = required("Diameter", "Of a circle", headers="dia")


class _Drawn(Table):
    name: Name = key(
        "Name", "What results and messages call it", "", absent="numbered", headers="id ref label mark footing zone"
    )
    polygon: Ring | None = key(
        "Polygon",
        "`[[x, y], …]`: corners in order, either way round. It may touch itself, but not cross itself",
        form="shape",
    )
    holes: tuple[Ring, ...] = key("Holes", "`[[[x, y], …], …]`: rings inside `polygon`", (), form="shape")
    rectangle: Rectangle | None = key("Rectangle", "`{ x, y, width, length, rotation }`, about its centre")
    circle: Circle | None = key("Circle", "`{ x, y, diameter }`, about its centre")
    geometry: Geometry | None = key(
        "Geometry",
        'Well-known text, such as `"MULTIPOLYGON (…)"` for an area in several parts',
        form="shape",
        headers="wkt geom thegeom",
    )
    alignment: Name | None = key("Alignment", "In place of a shape: the alignment that it lies along")


if TYPE_CHECKING:
    _Ranged = _Drawn
else:  # Python cannot spell a field named "from".
    _FROM = key("From chainage", "Where it begins along `alignment`", absent="its start", headers="fromchainage")
    _Ranged = create_model("_Ranged", __base__=_Drawn, **{"from": (Chainage | None, _FROM)})


class Shaped(_Ranged):
    """Something with at most one shape. With none, it is everywhere.

    Once a site is validated, what lies along an ``alignment`` has a ``geometry`` too. A ``Model`` widens that to the
    toes of the banks, which depend on the ground.
    """

    to: Chainage | None = key("To chainage", "Where it ends along `alignment`", absent="its end", headers="tochainage")
    width: Positive[Length] | None = key("Width", "About `alignment`", absent="from toe to toe of its banks")

    width_key: ClassVar[str] = "width"
    """The key that gives its width about an alignment."""

    @property
    def chainages(self) -> tuple[float | None, float | None]:
        """``from`` and ``to``."""
        return getattr(self, "from"), self.to

    @property
    def strip_width(self) -> float | None:
        return getattr(self, self.width_key)

    @property
    def shape(self) -> BaseGeometry | None:
        """The shape as a geometry. A circle is drawn with 256 sides; ``circle`` holds it exactly."""
        if self.polygon is not None:
            return shapely.Polygon(self.polygon, self.holes)
        if (r := self.rectangle) is not None:
            box = shapely.box(r.x - r.width / 2, r.y - r.length / 2, r.x + r.width / 2, r.y + r.length / 2)
            return affinity.rotate(box, r.rotation, origin=(r.x, r.y)) if r.rotation else box
        if (c := self.circle) is not None:
            return shapely.Point(c.x, c.y).buffer(c.diameter / 2, quad_segs=64)
        return self.geometry

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        yield from self.at_most_one(*SHAPES)
        yield from self.needs("holes", "polygon")
        for name in ("from", "to"):
            yield from self.needs(name, "alignment")
        if self.strip_width and self.alignment is None:
            fix = "Add alignment, or put it inside rectangle = { x, y, width, length }."
            yield Finding(f"{self.width_key} alignment", f"{self.width_key} needs alignment.", fix)
        if self.polygon is not None and (fault := ring_fault(self.polygon, self.holes)):
            yield Finding("polygon holes", f"polygon {fault}.", RING_FIX)


RING_FIX = "List three or more corners in order around the outline, with any holes inside it."


def ring_fault(outline: Any, holes: Any = ()) -> str | None:
    """Why some vertices do not outline an area, if they do not."""
    if any(len(set(ring)) < 3 for ring in (outline, *holes)):
        return "has a ring of fewer than three corners"
    polygon = shapely.Polygon(outline, holes)
    if polygon.convex_hull.area == 0:
        return "encloses no area"
    if not polygon.is_valid and mended(polygon) is None:
        reason, _, where = shapely.is_valid_reason(polygon).rstrip("]").partition("[")
        return f"crosses itself or its holes ({reason.lower()} at {where})"
    return None


def mended(area: BaseGeometry) -> BaseGeometry | None:
    """A valid form of a polygon whose rings only touch themselves; None if they cross, which has no one meaning."""
    if area.is_valid:
        return area
    valid = shapely.make_valid(area, method="structure", keep_collapsed=False)
    return valid if valid.area > 0 and abs(valid.area - area.area) <= 1e-3 * valid.area else None
