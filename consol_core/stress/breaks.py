"""Depths at which the stress jumps or climbs steeply, so that a mesh can be graded towards them."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..arrays import Floats, Ints
from .sources import Area

MOST = 8
"""Breaks under one place."""

REACH = 3.0
"""Metres. Further from a buried load than this and than twice its depth, its stress comes on gently with depth."""

APART = 1e-3
"""Metres. Breaks nearer than this to a stronger one, or to the surface, are dropped."""

Candidates = tuple[Ints, Floats, Floats]
"""The index of a place, a depth under it, and roughly how many kPa the stress changes by there."""


class BuriedAreas:
    """An index of the areas that have a shape and act below the surface."""

    def __init__(self, areas: Sequence[Area]) -> None:
        areas = [area for area in areas if area.depth > 0]
        self._cores = np.array([a.core for a in areas], dtype=object)
        self._radius = np.array([a.radius for a in areas])
        self._depth = np.array([a.depth for a in areas], dtype=float)
        self._pressure = np.abs([a.pressure for a in areas])
        self._reach = np.maximum(REACH, 2 * self._depth)
        bounds = shapely.bounds(self._cores) + np.outer(self._radius + self._reach, [-1, -1, 1, 1])
        self._tree = shapely.STRtree(shapely.box(*bounds.T))

    def near(self, x: Floats, y: Floats) -> Candidates:
        if not len(self._cores):
            return np.empty(0, np.int64), np.empty(0), np.empty(0)
        places = shapely.points(x, y)
        place, area = self._tree.query(places)
        gap = np.maximum(shapely.distance(places[place], self._cores[area]) - self._radius[area], 0)
        return place, self._depth[area], np.where(gap <= self._reach[area], self._pressure[area] / (1 + gap) ** 2, 0.0)


def strongest(candidates: Sequence[Candidates], places: int, max_depth: float) -> Floats:
    """The depths of the greatest changes under each place, [places, at most MOST], ascending and padded with NaN."""
    place, depth, change = (np.concatenate(column) for column in zip(*candidates, strict=True))
    order = np.lexsort((depth, -change, place))
    order = order[((change > 0) & (depth > APART) & (depth < max_depth))[order]]
    place, depth = place[order], depth[order]
    chosen = np.full((places, MOST), np.nan)
    count = 0
    while len(place) and count < MOST:
        first = np.diff(place, prepend=-1) > 0
        chosen[place[first], count] = depth[first]
        apart = np.abs(depth - chosen[place, count]) > APART
        place, depth, count = place[apart], depth[apart], count + 1
    return np.sort(chosen[:, :count], axis=1)
