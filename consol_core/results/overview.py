"""The settlement map, thinned to what a page can show."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Singles
from ..mapping.surface import Extreme, Surface

_MOST_CELLS = 500  # a side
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

    @classmethod
    def of(cls, surface: Surface) -> "Overview":
        grid, scale, times = surface.grid, surface.scale, surface.quantities.times
        by_side = max(grid.rows, grid.columns) / _MOST_CELLS
        step = math.ceil(max(1, by_side, math.sqrt(grid.rows * grid.columns * times / _MOST_VALUES)))
        values = np.stack([surface.band("settlement", index)[::step, ::step].copy() for index in range(times)])
        x, y = grid.x[::step], grid.y[::step]
        return cls(values, x, y, step, scale.interval, scale.low, scale.high, surface.extremes)
