"""A map's values, taken in tile by tile and given back band by band, so that it is never all in memory."""

import tempfile
import threading
import weakref
from collections.abc import Iterator

import numpy as np

from ..arrays import Singles
from .grid import Grid
from .tiles import Tile

_IN_MEMORY = 128 * 2**20  # bytes


class TileStore:
    """Held in a nameless temporary file once it is large. Cells of tiles that never came are NaN."""

    def __init__(self, grid: Grid) -> None:
        self._shape = grid.rows, grid.columns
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

    def band(self, channel: int) -> Singles:
        """(rows, columns)."""
        values = np.full(self._shape, np.nan, np.float32)
        with self._lock:
            for start, row, column, height, width in self._tiles:
                length = height * width * values.itemsize
                self._file.seek(start + channel * length)
                block = np.frombuffer(self._file.read(length), np.float32)
                values[row : row + height, column : column + width] = block.reshape(height, width)
        return values
