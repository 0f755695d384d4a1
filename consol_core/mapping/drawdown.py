"""The drawdown of the water on the map's cells. It needs no solving."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..arrays import Singles, batches
from ..consolidation.programme import factor_at
from ..site import Dewatering
from ..works.drawdown import drawdown_of, extent_of
from .surface import Surface

_CELLS_AT_ONCE = 200_000

Window = tuple[slice, slice]


class DrawdownMap:
    """The sum of some zones' drawdowns, m."""

    def __init__(self, zones: Sequence[Dewatering], surface: Surface, times: Sequence[float]) -> None:
        self._zones, self._surface, self._times = zones, surface, np.array(times, float)

    def band(self, index: int) -> Singles:
        """(rows, columns) at one of the times; NaN outside the boundary."""
        total = self._surface.band("distance") * np.float32(0)
        for zone, (window, full) in zip(self._zones, self._fully_on, strict=True):
            total[window] += full * np.float32(factor_at(zone.factors, self._times)[index])
        return total

    @cached_property
    def _fully_on(self) -> list[tuple[Window, Singles]]:
        return [self._within_reach(zone) for zone in self._zones]

    def _within_reach(self, zone: Dewatering) -> tuple[Window, Singles]:
        grid = self._surface.grid
        west, south, east, north = (extent_of(zone) or grid).bounds
        rows = slice(*np.searchsorted(-grid.y, [-north - grid.cell, -south + grid.cell]))
        columns = slice(*np.searchsorted(grid.x, [west - grid.cell, east + grid.cell]))
        x, y = grid.x[columns], grid.y[rows]
        values = np.zeros(len(y) * len(x), np.float32)
        for part in batches(len(values), _CELLS_AT_ONCE):
            row, column = np.divmod(np.arange(*part.indices(len(values))), len(x))
            values[part] = drawdown_of(zone, x[column], y[row])
        return (rows, columns), values.reshape(len(y), len(x))
