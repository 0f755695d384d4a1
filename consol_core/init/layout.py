"""An example load where the boreholes are, and a map that suits it. Lengths are metres in the working frame."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from .strata import Hole

_APART = 400.0  # m. Holes further than this from all of a group belong to another part of the site.
_CORNERS = 16
_CELLS = 50_000


@dataclass(frozen=True)
class Layout:
    load: shapely.Polygon
    boundary: shapely.Polygon | None  # None where the default, around all holes and loads, will do
    cell: float
    outside: list[str]  # The holes that the boundary leaves out.


def lay_out(holes: list[Hole]) -> Layout:
    """A fill over the best investigated group of holes, so that the first map shows how the ground varies."""
    points = shapely.points([hole["metres"] for hole in holes])
    drilled = np.array([hole["layers"][-1]["base"] for hole in holes])
    areas = shapely.get_parts(shapely.union_all(shapely.buffer(points, _APART / 2, quad_segs=2)))
    which, area = shapely.STRtree(areas).query(points, predicate="within")
    main = which[area == np.bincount(area, drilled[which]).argmax()]
    cluster, everything = shapely.multipoints(points[main]), shapely.multipoints(points)
    margin = min(max(0.03 * _size(cluster), 20.0), 60.0)
    load = _outline(cluster, margin)
    boundary, mapped = None, shapely.union(everything, load).envelope
    if _size(mapped) > 2 * _size(load):
        boundary = mapped = _outline(load, 2 * margin)
    outside = [hole["id"] for hole, point in zip(holes, points, strict=True) if not mapped.intersects(point)]
    return Layout(load, boundary, _cell(mapped), outside)


def _size(shape: shapely.Geometry) -> float:
    west, south, east, north = shape.bounds
    return math.hypot(east - west, north - south)


def _outline(shape: shapely.Geometry, margin: float) -> shapely.Polygon:
    """A polygon of few corners, about ``margin`` outside the shape."""
    for ratio in (0.3, 0.6, 1.0):
        hull = shapely.concave_hull(shape, ratio) if shape.geom_type == "MultiPoint" else shape
        grown = hull.buffer(margin, cap_style="square", join_style="mitre", mitre_limit=1.5)
        outline = shapely.Polygon(grown.exterior).simplify(0.7 * margin)
        if len(outline.exterior.coords) <= _CORNERS + 1 and outline.covers(shape.buffer(margin / 4)):
            return outline
    return shapely.oriented_envelope(shape.buffer(margin))


def _cell(mapped: shapely.Polygon) -> float:
    """A round size that gives at most about ``_CELLS`` cells."""
    exact = math.sqrt(mapped.envelope.area / _CELLS)
    decade = 10 ** math.floor(math.log10(exact))
    return max(0.5, next(step * decade for step in (1, 2, 2.5, 5, 10) if step * decade >= exact))
