"""A whole map, gathered from its tiles."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Singles
from ..messages import note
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
        self._store = TileStore(self.grid)
        self._flags = np.zeros((self.grid.rows, self.grid.columns), np.uint8)
        for tile in filter(None, tiles):
            self._add(tile)
        low, high = min(each.low for each in self.extremes), max(each.high for each in self.extremes)
        if not np.isfinite(high):
            raise ArithmeticError("No column of the map converged.")
        self.scale, self.messages = choose_scale(low, high, interval)
        if tiling.seeds is not None:
            self.messages.append(_INTERPOLATED)

    def band(self, key: str, index: int = 0) -> Singles:
        """(rows, columns) of a quantity, or of "distance", at one of the times."""
        channel = self.quantities.count if key == "distance" else self.quantities.channels[key].start
        return self._store.band(channel + index)

    def tiles(self) -> Iterator[Tile]:
        """The map again in parts, each with all its bands."""
        for row, column, bands in self._store.blocks(self.quantities.count + 1):
            flags = self._flags[row : row + bands.shape[1], column : column + bands.shape[2]]
            yield Tile(row, column, bands, flags, 0, 0)

    def slope(self, index: int) -> Singles:
        """The steepest slope of the settlement at one of the times, mm/m: by central differences where it can be."""
        values = self.band("settlement", index)
        squares = np.fmax(_change(values) ** 2, 0) + np.fmax(_change(values.T).T ** 2, 0)
        return np.where(np.isnan(values), values, np.sqrt(squares) / np.float32(self.grid.cell))

    def contours(self, index: int) -> Contours:
        return trace(self.band("settlement", index), self.grid, self.scale)

    def flagged(self) -> tuple[Ints, Floats, Floats]:
        """The flags, x and y of the cells that have any."""
        rows, columns = np.nonzero(self._flags)
        return self._flags[rows, columns].astype(np.int64), *cell_centres(self.grid, rows, columns)

    def _add(self, tile: Tile) -> None:
        self._store.add(tile)
        height, width = tile.flags.shape
        self._flags[tile.row : tile.row + height, tile.column : tile.column + width] = tile.flags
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
    """From row to row. It is one-sided at the edge of the data, and NaN where a cell has no neighbour."""
    steps = np.full_like(values, np.nan, shape=(len(values) + 1, values.shape[1]))
    np.subtract(values[1:], values[:-1], out=steps[1:-1])
    return (np.fmin(steps[:-1], steps[1:]) + np.fmax(steps[:-1], steps[1:])) / 2
