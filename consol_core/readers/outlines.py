"""Footprints from what people draw: polygons, closed lines, and points with a size."""

from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from ..site.shapes import mended

_GAP = 1e-3  # A line is closed if its ends are nearer than this share of its length.


def parts_of(geometry: BaseGeometry) -> list[Any]:
    """The points, lines and polygons in a geometry, however they are nested."""
    if hasattr(geometry, "geoms"):
        return [part for inner in geometry.geoms for part in parts_of(inner)]
    return [] if geometry.is_empty else [geometry]


def area_of(geometry: BaseGeometry) -> BaseGeometry | None:
    """The area that polygons or closed lines cover; None for points and open lines.

    Raises ValueError if an outline crosses itself or encloses nothing.
    """
    parts = parts_of(geometry)
    if polygons := [_valid(part) for part in parts if part.geom_type == "Polygon"]:
        return polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)
    lines = [shapely.LineString(part.coords) for part in parts if part.geom_type != "Point"]
    lines = parts_of(shapely.line_merge(shapely.MultiLineString(lines))) if len(lines) > 1 else lines
    if not lines or not all(map(_is_closed, lines)):
        return None
    return nested([_valid(shapely.Polygon(line.coords)) for line in lines])


def nested(areas: list[BaseGeometry]) -> BaseGeometry:
    """The union of some outlines, in which one that lies inside another is a hole."""
    whole, *others = sorted(areas, key=shapely.area, reverse=True)
    for area in others:
        whole = whole.difference(area) if whole.contains_properly(area) else whole.union(area)
    return whole


def is_open_line(geometry: BaseGeometry | None) -> bool:
    return isinstance(geometry, shapely.LineString) and not _is_closed(geometry)


def _is_closed(line: Any) -> bool:
    ends = shapely.points([line.coords[0], line.coords[-1]])
    return len(line.coords) > 3 and bool(ends[0].distance(ends[1]) <= _GAP * line.length)


def _valid(polygon: BaseGeometry) -> BaseGeometry:
    if polygon.convex_hull.area == 0:
        raise ValueError("its outline encloses no area.")
    area = mended(polygon)
    if area is None:
        where = shapely.is_valid_reason(polygon).rstrip("]").partition("[")[2]
        raise ValueError(f"its outline crosses itself or its holes, at {where}.")
    return area
