"""A map's values, taken in tile by tile and given back band by band, so that it is never all in memory."""

import tempfile
import threading
import weakref
from collections.abc import Iterator

import numpy as np

from ..arrays import Singles
from ..mosaic import Mosaic
from .grid import Grid
from .tiles import Tile

_IN_MEMORY = 128 * 2**20  # bytes


class TileStore:
    """Held in a nameless temporary file once it is large. Cells of tiles that never came are NaN.

    ``size`` is the side of a whole tile, in cells.
    """

    def __init__(self, grid: Grid, size: int) -> None:
        self._grid, self._size = grid, size
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115  It lives as long as the store.
        self._tiles: list[tuple[int, ...]] = []
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def add(self, tile: Tile) -> None:
        with self._lock:
            self._tiles.append((self._file.seek(0, 2), tile.row, tile.column, *tile.flags.shape))
            self._file.write(tile.bands.data)

    def blocks(self, channels: int) -> Iterator[tuple[int, int, Singles]]:
        """Each tile's first row, first column and (channels, rows, columns)."""
        for start, row, column, height, width in self._tiles:
            with self._lock:
                self._file.seek(start)
                block = np.frombuffer(self._file.read(channels * height * width * 4), np.float32)
            yield row, column, block.reshape(channels, height, width)

    def band(self, channel: int) -> Mosaic:
        """A block for each tile."""
        size = self._size
        blocks = np.full((len(self._tiles), size, size), np.nan, np.float32)
        with self._lock:
            for block, (start, _, _, height, width) in zip(blocks, self._tiles, strict=True):
                length = height * width * blocks.itemsize
                self._file.seek(start + channel * length)
                block[:height, :width] = np.frombuffer(self._file.read(length), np.float32).reshape(height, width)
        grid, where = self._grid, np.array([tile[1:3] for tile in self._tiles]).reshape(-1, 2) // size
        return Mosaic(blocks, where, grid.west, grid.north, grid.cell)
