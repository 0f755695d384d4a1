"""The drawdown of the water on the map's cells. It needs no solving."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ..arrays import Bools, Singles
from ..consolidation.programme import factor_at
from ..mosaic import Mosaic
from ..site import Dewatering
from ..works.drawdown import drawdown_of, extent_of
from .surface import Surface


class DrawdownMap:
    """The sum of some zones' drawdowns, m."""

    def __init__(self, zones: Sequence[Dewatering], surface: Surface, times: Sequence[float]) -> None:
        self._zones, self._surface, self._times = zones, surface, np.array(times, float)

    def band(self, index: int) -> Mosaic:
        """At one of the times; NaN outside the boundary."""
        cells = self._surface.band("distance")
        total = cells.blocks * np.float32(0)
        for zone, (near, full) in zip(self._zones, self._fully_on, strict=True):
            total[near] += full * np.float32(factor_at(zone.factors, self._times)[index])
        return cells.like(total)

    @cached_property
    def _fully_on(self) -> list[tuple[Bools, Singles]]:
        cells = self._surface.band("distance")
        return [_within_reach(zone, cells) for zone in self._zones]


def _within_reach(zone: Dewatering, cells: Mosaic) -> tuple[Bools, Singles]:
    """Which blocks a zone may reach, and its drawdown in them."""
    near, side = np.ones(len(cells.blocks), bool), cells.size * cells.cell
    if (extent := extent_of(zone)) is not None:
        (west, south, east, north), (x, y) = extent.bounds, cells.centres(*(cells.where * cells.size).T)
        near = (x <= east + cells.cell) & (x + side >= west) & (y >= south - cells.cell) & (y - side <= north)
    reached = replace(cells, blocks=cells.blocks[near], where=cells.where[near])
    return near, reached.mapped(partial(drawdown_of, zone)).blocks
