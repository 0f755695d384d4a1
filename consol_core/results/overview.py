"""The settlement map, thinned to what a page can show."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Singles
from ..mapping.surface import Extreme, Surface
from ..mosaic import Mosaic

_MOST_CELLS = 500  # a side
_WIDENED = 4  # cells each way
_MOST_VALUES = 15_000_000


@dataclass(frozen=True)
class Overview:
    """Coordinates are in the working frame."""

    values: Singles
    """(time, row, column), mm; NaN outside the boundary."""
    x: Floats
    y: Floats
    """Of the cell centres; ``y`` descends."""
    stride: int
    """Every how many of the map's cells are kept."""
    interval: float
    """Of the contours, mm."""
    low: float
    high: float
    peaks: list[Extreme]
    """Of the whole map, at each time."""
    widened: bool = False
    """Whether the map is a corridor too narrow to see. Each of these cells then has the greatest movement near it."""

    @classmethod
    def of(cls, surface: Surface) -> "Overview":
        grid, scale, times = surface.grid, surface.scale, surface.quantities.times
        by_side = max(grid.rows, grid.columns) / _MOST_CELLS
        step = math.ceil(max(1, by_side, math.sqrt(grid.rows * grid.columns * times / _MOST_VALUES)))
        x, y, width = grid.x[::step], grid.y[::step], 2 * surface.boundary.area / surface.boundary.length
        is_strip = step > 1 and grid.rows * grid.columns > 3 * surface.cells
        narrow = is_strip and width < 2 * _WIDENED * step * grid.cell
        view = cls(np.empty(0, np.float32), x, y, step, scale.interval, scale.low, scale.high, surface.extremes, narrow)
        return replace(view, values=np.stack([view.thinned(surface.band("settlement", i)) for i in range(times)]))

    def thinned(self, band: Mosaic) -> Singles:
        """(row, column) of any band of the map."""
        if not self.widened:
            return band.at(self.stride * np.arange(len(self.y))[:, None], self.stride * np.arange(len(self.x)))
        from scipy.ndimage import maximum_filter

        known, shape = ~np.isnan(band.blocks), (len(self.y), len(self.x))
        nearest = [(each + self.stride // 2) // self.stride for each in band.cells(known)]
        index = np.ravel_multi_index(nearest, shape, "clip")
        heave, settlement = extremes = np.full((2, shape[0] * shape[1]), -np.inf, np.float32)
        np.maximum.at(heave, index, -band.blocks[known])
        np.maximum.at(settlement, index, band.blocks[known])
        disc = np.hypot(*np.ogrid[-_WIDENED : _WIDENED + 1, -_WIDENED : _WIDENED + 1]) <= _WIDENED + 0.3
        heave, settlement = (maximum_filter(each.reshape(shape), footprint=disc) for each in extremes)
        return np.where(np.isinf(heave), np.float32(np.nan), np.where(heave > settlement, -heave, settlement))
