"""A whole map, gathered from its tiles."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Singles
from ..messages import note
from ..mosaic import Mosaic
from .contours import Contours, choose_scale, trace
from .grid import cell_centres
from .store import TileStore
from .tiles import Tile, Tiling

_INTERPOLATED = note(
    "Where the surface is smooth, cells are interpolated between solved ones.",
    "[map] every_cell",
    "Set it to true to solve them all.",
)


@dataclass(frozen=True)
class Extreme:
    """The greatest settlement at one time, where it is, and the least settlement."""

    high: float
    x: float
    y: float
    low: float


class Surface:
    """Every mapped quantity at every cell."""

    def __init__(self, tiling: Tiling, tiles: Iterable[Tile | None], interval: float | None) -> None:
        self.grid, self.boundary, self.quantities = tiling.grid, tiling.boundary, tiling.quantities
        self.cells = self.solved = 0
        self.extremes = [Extreme(-np.inf, np.nan, np.nan, np.inf)] * self.quantities.times
        self.new_store = partial(TileStore, self.grid, tiling.size)
        """For other values on the same tiles."""
        self._store = self.new_store()
        self._flags: dict[tuple[int, int], NDArray[np.uint8]] = {}
        for tile in filter(None, tiles):
            self._add(tile)
        low, high = min(each.low for each in self.extremes), max(each.high for each in self.extremes)
        if not np.isfinite(high):
            raise ArithmeticError("No column of the map converged.")
        self.scale, self.messages = choose_scale(low, high, interval)
        if tiling.seeds is not None:
            self.messages.append(_INTERPOLATED)

    @property
    def held(self) -> int:
        """The cells of all its tiles, inside the boundary or not."""
        return sum(flags.size for flags in self._flags.values())

    def band(self, key: str, index: int = 0) -> Mosaic:
        """A quantity, or "distance", at one of the times."""
        channel = self.quantities.count if key == "distance" else self.quantities.channels[key].start
        return self._store.band(channel + index)

    def tiles(self) -> Iterator[Tile]:
        """The map again in parts, each with all its bands."""
        for row, column, bands in self._store.blocks(self.quantities.count + 1):
            yield Tile(row, column, bands, self._flags[row, column], 0, 0)

    def slope(self, index: int) -> Mosaic:
        """The steepest slope of the settlement at one of the times, mm/m: by central differences where it can be."""
        band = self.band("settlement", index)
        values = band.with_margins(1)
        squares = np.fmax(_change(values) ** 2, 0) + np.fmax(_change(values.swapaxes(1, 2)).swapaxes(1, 2) ** 2, 0)
        return band.like(np.where(np.isnan(band.blocks), band.blocks, np.sqrt(squares) / np.float32(self.grid.cell)))

    def contours(self, index: int) -> Contours:
        return trace(self.band("settlement", index), self.grid, self.scale)

    def flagged(self) -> tuple[Ints, Floats, Floats]:
        """The flags, x and y of the cells that have any."""
        found = [
            np.column_stack([np.argwhere(flags) + first, flags[flags > 0]]) for first, flags in self._flags.items()
        ]
        rows, columns, flags = np.unique(np.concatenate(found), axis=0).T
        return flags, *cell_centres(self.grid, rows, columns)

    def _add(self, tile: Tile) -> None:
        self._store.add(tile)
        self._flags[tile.row, tile.column], width = tile.flags, tile.flags.shape[1]
        self.cells, self.solved = self.cells + tile.cells, self.solved + tile.solved
        settlement = tile.bands[: self.quantities.times].reshape(self.quantities.times, -1)
        highs, lows = np.fmax.reduce(settlement, axis=1), np.fmin.reduce(settlement, axis=1)
        for index, best in enumerate(self.extremes):
            high, x, y = best.high, best.x, best.y
            if highs[index] > high:
                row, column = np.divmod(np.argmax(settlement[index] == highs[index]), width)
                high, x, y = map(float, (highs[index], *cell_centres(self.grid, tile.row + row, tile.column + column)))
            self.extremes[index] = Extreme(high, x, y, float(np.fmin(best.low, lows[index])))


def _change(values: Singles) -> Singles:
    """From row to row of blocks with a margin of one. It is one-sided at the edge of the data, and NaN where a cell has
    no neighbour."""
    steps = np.diff(values[:, :, 1:-1], axis=1)
    return (np.fmin(steps[:, :-1], steps[:, 1:]) + np.fmax(steps[:, :-1], steps[:, 1:])) / 2
