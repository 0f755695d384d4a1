"""The pressure under a flexible load whose resultant is off its centroid.

It is a plane that sums to the force and its two moments, cut off where it would pull: p = max(a + b x + c y, 0).
Under a rectangle B wide that is q (1 ± 6e/B) within the middle third, and beyond it a triangle 3 (B/2 − e) long.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..display.units import units_of
from ..messages import InputError, error
from ..site import Load, Site
from ..stress.outlines import Outline, cross, dot
from .cells import label_of

FURTHEST = 0.8
"""The share of the way from the centroid to the edge that a resultant may lie."""

_SIDES = 48  # of the polygon that stands for a circle


@dataclass(frozen=True)
class PlanePressure:
    """Drawn from the load's centroid."""

    bearing: BaseGeometry
    """The part of the base that presses on the ground."""
    share: float
    """Of the whole base, that part's."""
    plane: Floats
    """(3,): a, b and c, as shares of the mean pressure over the whole base."""

    def at(self, places: Floats) -> Floats:
        return np.maximum(self.plane[0] + places @ self.plane[1:], 0)


def check_resultants(site: Site) -> None:
    """Raises InputError for any load that cannot carry its moment."""
    errors = []
    for load in site.loads:
        if (shape := load.shape if load.is_eccentric else None) is None or load.eccentricity is None:
            continue
        centroid, offset = np.array(shape.centroid.coords[0]), np.array(load.eccentricity)
        hull = Outline.of(shapely.transform(shape.convex_hull, lambda points, by=centroid: points - by))
        share = float((hull.inward @ offset / dot(hull.inward, hull.start)).max())  # of the way to the edge
        if share > FURTHEST + 1e-9:
            length, distance = units_of(site).length, math.hypot(*offset)
            text = (
                f"eccentricity puts the resultant {length.text(distance, 1)} from the centroid, "
                f"{'outside' if share > 1 else 'almost at the edge of'} the footprint, so it would overturn."
            )
            fix = (
                f"Keep it within {length.text(FURTHEST * distance / share, 1)} that way, or widen the footing. "
                "It is the moment divided by the force."
            )
            errors.append(error(text, label_of(load), fix))
        elif site.analysis.stress == "2:1":
            text = "the 2:1 rule spreads a force evenly, so it cannot carry an eccentricity."
            errors.append(error(text, label_of(load), 'Set [analysis] stress = "boussinesq".'))
    if errors:
        raise InputError(errors)


def plane_pressure(load: Load, centroid: Floats) -> PlanePressure:
    """Each pass fits the plane to the part that pressed in the last, which is Newton's method."""
    if load.circle is None:
        whole = shapely.transform(load.shape, lambda points: points - centroid)
    else:
        step = math.tau / _SIDES
        radius, angles = load.circle.diameter / 2 * math.sqrt(step / math.sin(step)), step * np.arange(_SIDES)
        whole = shapely.Polygon(radius * np.column_stack([np.cos(angles), np.sin(angles)]))
    resultant, corners = whole.area * np.array([1, *(load.eccentricity or (0, 0))]), shapely.get_coordinates(whole)
    bearing = whole
    for _ in range(60):
        plane = np.linalg.solve(_moments(bearing), resultant)
        if (plane[0] + corners @ plane[1:]).min() >= 0:
            break
        pressing = _pressing(whole, plane, 2 * float(np.ptp(corners, axis=0).sum()))
        if abs(pressing.area - bearing.area) < 1e-9 * whole.area:
            break
        bearing = pressing
    return PlanePressure(bearing, bearing.area / whole.area, plane)


def _moments(shape: BaseGeometry) -> Floats:
    """∫ (1, x, y)ᵀ (1, x, y) dA, summed over the triangles from the origin to each edge."""
    outline = Outline.of(shape)
    start, end = (np.insert(points, 0, 1, axis=1) for points in (outline.start, outline.end))
    apex = np.tile([1.0, 0.0, 0.0], (len(start), 1))
    weights = cross(outline.start, outline.end) / 24
    return np.sum([(each.T * weights) @ each for each in (apex, start, end, apex + start + end)], axis=0)


def _pressing(shape: BaseGeometry, plane: Floats, reach: float) -> BaseGeometry:
    """The part of a shape, which lies within ``reach`` of the origin, where a plane is positive."""
    slope = math.hypot(*plane[1:])
    up = plane[1:] / slope
    across, zero = reach * up[::-1] * [-1, 1], -plane[0] / slope * up
    side = shapely.Polygon([zero - across, reach * up - across, reach * up + across, zero + across])
    parts = shapely.get_parts(shape.intersection(side))
    return shapely.multipolygons(parts[shapely.area(parts) > 0])
