"""A terrain model of the original ground, and fitting the top of the columns to it."""

import math

import numpy as np

from ..arrays import Floats
from ..site import Raster

FADE = 20.0  # m: beyond its data, the terrain gives way to the holes' levels over this distance
LEAST_DEPTH = 0.1  # m of the deepest unit stay, where the terrain lies below the base of the model
_MOST_SAMPLES = 250_000


class Terrain:
    def __init__(self, raster: Raster) -> None:
        from scipy import ndimage

        self._raster, self._levels, self._gaps = raster, raster.values, None
        if (missing := np.isnan(raster.values)).any():
            distance, nearest = ndimage.distance_transform_edt(missing, return_indices=True)
            self._levels = raster.values[tuple(nearest)]
            self._gaps = (np.maximum(distance - 1, 0) * raster.cell).astype(np.float32)

    def at(self, places: Floats) -> tuple[Floats, Floats]:
        """The level at places (n, 2), or of the nearest data; and its weight, which is 1 where there are data."""
        from scipy import ndimage

        raster, (x, y) = self._raster, places.T
        cells = [(raster.north - y) / raster.cell - 0.5, (x - raster.west) / raster.cell - 0.5]
        west, south, east, north = raster.bounds
        beyond = np.hypot(x - x.clip(west, east), y - y.clip(south, north))
        if self._gaps is not None:
            beyond += ndimage.map_coordinates(self._gaps, cells, float, order=1, mode="nearest")
        levels = ndimage.map_coordinates(self._levels, cells, float, order=1, mode="nearest")
        return levels, np.maximum(1 - beyond / FADE, 0.0)

    def height_above(self, places: Floats, levels: Floats) -> Floats:
        """How far the ground at places lies above the ``levels`` that the holes give, m."""
        own, weight = self.at(places)
        return (own - levels) * weight

    def samples(self) -> Floats:
        """(n, 2): the centres of the cells that have data, or of an even share of them."""
        raster = self._raster
        step = math.ceil(math.sqrt(raster.values.size / _MOST_SAMPLES))
        row, column = step * np.array(np.nonzero(~np.isnan(raster.values[::step, ::step]))) + 0.5
        return np.column_stack([raster.west + column * raster.cell, raster.north - row * raster.cell])


def to_surface(thickness: Floats, continuity: Floats, raised: Floats) -> Floats:
    """Columns (n, units) whose top is trimmed or thickened by ``raised`` (n,), while every boundary keeps its level.

    A top unit that is pinching out shares the thickening with those below, so that its edge makes no step.
    """
    left = np.cumprod(np.pad(1 - continuity[:, :-1], ((0, 0), (1, 0)), constant_values=1.0), axis=1)
    shares = left * continuity
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-300)
    base = np.cumsum(thickness + shares * np.maximum(raised, 0)[:, None], axis=1)
    trimmed = np.clip(-raised[:, None], 0, np.maximum(base[:, -1:] - LEAST_DEPTH, 0))
    fitted = np.diff(np.maximum(base - trimmed, 0), axis=1, prepend=0.0)
    return np.where(fitted > 1e-9, fitted, 0.0)
