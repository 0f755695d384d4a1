"""The surface of a fill with sloped sides, as plane facets.

The height of the fill at a place is proportional to its distance from the toe, up to the crest. Each edge of the
toe raises a ramp, and each re-entrant corner a fan of narrow ramps. The surface is the lowest ramp at each place,
which makes the hips, valleys and ridges.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from .outlines import Outline, dot

FAN_STEP = math.radians(5)
"""The widest ramp in a fan. Its height is at most 0.1 % above the cone that it stands for."""

TOE_TOLERANCE = 2e-4
"""Vertices that move the toe by less than this share of the slope's width are dropped."""

GRID = 1e-9
"""Metres. Overlays round to this, which keeps them sound where many ramps meet at a point."""

_LEAST_RISE = 1e-7  # of the full height: ramps closer than this are level with each other


@dataclass(frozen=True)
class Facets:
    """Polygons, on each of which the share of the full height is ``offset + gradient · (x, y)``."""

    shapes: np.ndarray
    offset: Floats
    gradient: Floats


def facets(toe: BaseGeometry, width: float) -> Facets:
    """The facets of a fill whose sides are ``width`` wide in plan. ``toe`` should lie near the origin."""
    toe = shapely.simplify(toe, TOE_TOLERANCE * min(width, toe.area / toe.length))
    # No ramp need be longer than the toe is wide.
    west, south, east, north = toe.bounds
    corners, gradient = _ramps(Outline.of(toe), min(width, east - west, north - south))
    offset, gradient = -dot(corners[:, 0], gradient) / width, gradient / width
    ramps = _lowest(corners, offset, gradient)
    shapely.prepare(toe)
    astray = ~shapely.covers(toe, ramps)
    ramps[astray] = _polygons(shapely.intersection(ramps[astray], toe, grid_size=GRID))
    crest = shapely.difference(toe, shapely.union_all(ramps, grid_size=GRID), grid_size=GRID)
    return Facets(np.append(ramps, _polygons([crest])), np.append(offset, 1.0), np.vstack([gradient, [0.0, 0.0]]))


def _polygons(shapes: np.ndarray | list[BaseGeometry]) -> np.ndarray:
    """The shapes without the stray lines, points and hairline slivers that overlays leave."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    solid = shapely.area(parts) > 10 * GRID * shapely.length(parts)
    empty = np.full(len(shapes), shapely.MultiPolygon())
    return shapely.multipolygons(parts[solid], indices=owner[solid], out=empty) if solid.any() else empty


def _ramps(toe: Outline, reach: float) -> tuple[Floats, Floats]:
    """The corners [n, 4, 2] of each ramp, the first on the toe, and the gradient of the distance from the toe."""
    inward, turn = toe.inward, toe.turn
    corners = [np.stack([toe.start, toe.end, toe.end + reach * inward, toe.start + reach * inward], axis=1)]
    gradients = [inward]
    for i in np.flatnonzero(turn < -1e-9):
        count = math.ceil(-turn[i] / FAN_STEP - 1e-6)
        angles = math.atan2(inward[i, 1], inward[i, 0]) - np.linspace(0, turn[i], count + 1)
        rays = np.column_stack([np.cos(angles), np.sin(angles)])
        apex = np.broadcast_to(toe.start[i], (count, 2))
        corners.append(np.stack([apex, apex, apex + reach * rays[:-1], apex + reach * rays[1:]], axis=1))
        gradients.append((rays[:-1] + rays[1:]) / (1 + math.cos(turn[i] / count)))
    return np.concatenate(corners), np.concatenate(gradients)


def _lowest(corners: Floats, offset: Floats, gradient: Floats) -> np.ndarray:
    """What is left of each ramp when the parts where another is lower are cut away."""
    ramps = shapely.polygons(corners)
    this, other = shapely.STRtree(ramps).query(ramps, predicate="intersects")
    rise = (offset[this] - offset[other])[:, None] + dot(corners[other], (gradient[this] - gradient[other])[:, None])
    lower = rise.max(axis=1) > _LEAST_RISE
    this, other, cutters = this[lower], other[lower], _positive_part(corners[other[lower]], rise[lower])
    foot = corners[:, 0] + corners[:, 1]
    order = np.lexsort((np.hypot(*(foot[this] - foot[other]).T), this))  # neighbours cut the most
    order = order[(shapely.area(cutters) > GRID * shapely.length(cutters))[order]]
    for pairs in np.split(order, np.flatnonzero(np.diff(this[order])) + 1) if len(order) else ():
        i, j = this[pairs[0]], other[pairs]
        ramps[i] = _cut(ramps[i], cutters[pairs], offset[i] - offset[j], gradient[i] - gradient[j])
    return _polygons(ramps)


def _cut(ramp: BaseGeometry, cutters: np.ndarray, offset: Floats, gradient: Floats) -> BaseGeometry:
    """Take the cutters away a few at a time, skipping those that no longer cut what is left."""
    waiting, batch = np.arange(len(cutters)), 4
    while len(waiting):
        ramp = shapely.difference(ramp, shapely.union_all(cutters[waiting[:batch]], grid_size=GRID), grid_size=GRID)
        waiting, batch = waiting[batch:], 2 * batch
        if len(waiting):
            ramp = _polygons([ramp])[0]
            rise = offset[waiting] + shapely.get_coordinates(ramp) @ gradient[waiting].T
            greatest = rise.max(axis=0, initial=0)
            waiting = waiting[np.argsort(-greatest, kind="stable")[: np.count_nonzero(greatest > _LEAST_RISE)]]
            waiting = waiting[shapely.intersects(ramp, cutters[waiting])]
    return ramp


def _positive_part(corners: Floats, value: Floats) -> np.ndarray:
    """The part of each convex quadrilateral where a linear function, given at its corners, is positive."""
    following, next_value = np.roll(corners, -1, axis=1), np.roll(value, -1, axis=1)
    crosses = (value > 0) != (next_value > 0)
    share = np.divide(value, value - next_value, out=np.zeros_like(value), where=crosses)
    points = np.concatenate([corners, corners + share[..., None] * (following - corners)], axis=1)
    kept = np.concatenate([value > 0, crosses], axis=1)
    return shapely.convex_hull(shapely.linestrings(points[kept], indices=np.nonzero(kept)[0]))
