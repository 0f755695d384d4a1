"""Rasters that hold only the blocks in which they have values, so that a corridor costs what its own cells cost."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from .arrays import Floats, Ints, batches

_CELLS_AT_ONCE = 200_000

BLOCK = 32
"""Cells along the side of a block of earthworks."""


@dataclass(frozen=True, eq=False)
class Mosaic:
    """Square cells in square blocks. Rows count south and columns east from the corner at ``west`` and ``north``."""

    blocks: NDArray[Any]
    """(n, size, size)."""
    where: Ints
    """(n, 2): the row and column of each block among the blocks. They may be negative."""
    west: float = 0.0
    north: float = 0.0
    cell: float = 1.0
    fill: float = math.nan
    """The value of every other cell."""

    @classmethod
    def of(
        cls, values: NDArray[Any], west: float = 0.0, north: float = 0.0, cell: float = 1.0, size: int = BLOCK
    ) -> "Mosaic":
        """Of a whole array, in which NaN is no data."""
        padded = np.pad(values, [(0, -count % size) for count in values.shape], constant_values=np.nan)
        blocks = padded.reshape(len(padded) // size, size, -1, size).swapaxes(1, 2)
        kept = ~np.isnan(blocks).all(axis=(2, 3))
        return cls(blocks[kept], np.argwhere(kept), west, north, cell)

    @classmethod
    def of_cells(cls, rows: Ints, columns: Ints, values: NDArray[Any], size: int) -> "Mosaic":
        """Of some cells, none of whose rows or columns is negative."""
        across = columns.max(initial=0) // size + 1
        keys, number = np.unique(rows // size * across + columns // size, return_inverse=True)
        blocks = np.full((len(keys), size, size), np.nan, values.dtype)
        blocks[number, rows % size, columns % size] = values
        return cls(blocks, np.column_stack(np.divmod(keys, across)))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Mosaic)
            and (self.west, self.north, self.cell) == (other.west, other.north, other.cell)
            and np.array_equal(self.where, other.where)
            and np.array_equal(self.blocks, other.blocks, equal_nan=True)
        )

    def __hash__(self) -> int:
        return hash((self.west, self.north, self.cell, self.blocks.shape))

    @property
    def size(self) -> int:
        return self.blocks.shape[1]

    def like(self, blocks: NDArray[Any], fill: float = math.nan) -> "Mosaic":
        """The same cells, with other values."""
        return replace(self, blocks=blocks, fill=fill)

    def mapped(self, value_at: Callable[[Floats, Floats], Floats]) -> "Mosaic":
        """The cells that have data, with the values of a function of x and y."""
        blocks = np.full(self.blocks.shape, np.nan, self.blocks.dtype)
        for part in batches(len(blocks), max(_CELLS_AT_ONCE // self.size**2, 1)):
            if (known := ~np.isnan(self.blocks[part])).any():
                some = replace(self, where=self.where[part])
                blocks[part][known] = value_at(*self.centres(*some.cells(known)))
        return self.like(blocks)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The west, south, east and north edges of a box round its blocks."""
        first, table = self.index
        (top, left), (bottom, right) = (each * self.size * self.cell for each in (first + 1, first + table.shape - 1))
        return self.west + left, self.north - bottom, self.west + right, self.north - top

    @property
    def range(self) -> tuple[float, float]:
        """The least and the greatest of its data; NaN if it has none."""
        low, high = (float(each.reduce(self.blocks, None, initial=np.nan)) for each in (np.fmin, np.fmax))
        return low, high

    @cached_property
    def index(self) -> tuple[Ints, NDArray[np.int32]]:
        """The row and column of the first block of a table, and the table: each block's number, with -1 all round."""
        first, last = (
            (self.where.min(axis=0) - 1, self.where.max(axis=0) + 1) if len(self.where) else np.zeros((2, 2), int)
        )
        table = np.full(last - first + 1, -1, np.int32)
        table[tuple((self.where - first).T)] = np.arange(len(self.where))
        return first, table

    def _numbers(self, down: Ints, across: Ints) -> Ints:
        (top, left), table = self.index
        return table.take(np.ravel_multi_index((down - top, across - left), table.shape, "clip"))

    def at(self, rows: Ints, columns: Ints) -> NDArray[Any]:
        """The values of cells, whose rows and columns broadcast together."""
        (down, row), (across, column) = np.divmod(rows, self.size), np.divmod(columns, self.size)
        number, fill = self._numbers(down, across), self.blocks.dtype.type(self.fill)
        if not len(self.blocks):
            return np.full(number.shape, fill)
        return np.where(number < 0, fill, self.blocks[number, row, column])

    def around(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The values (4, n) at the centres round some places, and their bilinear weights."""
        rows, columns, weights = centres_around((self.north - y) / self.cell, (x - self.west) / self.cell)
        return self.at(rows, columns), weights

    def cells(self, which: NDArray[np.bool_]) -> tuple[Ints, Ints]:
        """The rows and columns of the cells that are marked in an array like ``blocks``."""
        number, row, column = np.nonzero(which)
        return self.where[number, 0] * self.size + row, self.where[number, 1] * self.size + column

    def centres(self, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
        return self.west + (columns + 0.5) * self.cell, self.north - (rows + 0.5) * self.cell

    def window(self, row: int, column: int, height: int, width: int) -> NDArray[Any]:
        """A rectangle of cells as a whole array."""
        size, values = self.size, np.full((height, width), self.fill, self.blocks.dtype)
        down = np.arange(row // size, (row + height - 1) // size + 1)
        across = np.arange(column // size, (column + width - 1) // size + 1)
        numbers = self._numbers(down[:, None], across)
        for number in numbers[numbers >= 0].tolist():
            top, left = (self.where[number] * size - (row, column)).tolist()
            part = self.blocks[number, max(-top, 0) : height - top, max(-left, 0) : width - left]
            values[max(top, 0) : top + size, max(left, 0) : left + size] = part
        return values

    def squares(self, size: int) -> list[tuple[int, int]]:
        """The first row and column of each square, of another size, that holds part of a block."""
        steps = np.r_[0 : self.size : size, self.size - 1]
        corners = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        found = np.unique(((self.where * self.size)[:, None] + corners).reshape(-1, 2) // size, axis=0)
        return [(row, column) for row, column in (found * size).tolist()]

    def with_margins(self, margin: int, where: Ints | None = None) -> NDArray[Any]:
        """Its blocks, or those at ``where``, each with the cells within a ``margin`` of it."""
        where, size = self.where if where is None else where, self.size
        out = np.full((len(where), size + 2 * margin, size + 2 * margin), self.fill, self.blocks.dtype)
        parts = {
            -1: (slice(0, margin), slice(size - margin, size)),
            0: (slice(margin, margin + size), slice(0, size)),
            1: (slice(margin + size, None), slice(0, margin)),
        }
        steps = np.array(list(parts))
        numbers = self._numbers(where[:, 0] + steps[:, None, None], where[:, 1] + steps[:, None])
        for in_row, (rows, own_rows) in zip(numbers, parts.values(), strict=True):
            for number, (columns, own_columns) in zip(in_row, parts.values(), strict=True):
                there = np.flatnonzero(number >= 0)
                out[there, rows, columns] = self.blocks[number[there], own_rows, own_columns]
        return out


def centres_around(down: Floats, across: Floats) -> tuple[Ints, Ints, Floats]:
    """The rows, columns and bilinear weights (4, n) of the centres round places so many cells from a grid's corner."""
    row, column = down - 0.5, across - 0.5
    rows, columns = np.floor(row) + np.array([[0], [0], [1], [1]]), np.floor(column) + np.array([[0], [1], [0], [1]])
    return rows.astype(np.int64), columns.astype(np.int64), (1 - np.abs(row - rows)) * (1 - np.abs(column - columns))


def boxes_over(shape: BaseGeometry, west: float, north: float, width: float, height: float) -> tuple[Ints, np.ndarray]:
    """The rows and columns (n, 2) of those boxes of a grid that meet a shape, in order, and the boxes.

    Large boxes are quartered again and again, so that none far from the shape is looked at.
    """
    shape = shapely.from_wkb(shape.wkb)  # A prepared geometry cannot be shared between threads.
    shapely.prepare(shape)
    _, south, east, _ = shape.bounds
    span = 2 ** max(math.ceil(math.log2(max((east - west) / width, (north - south) / height, 1))), 1)
    found = np.zeros((1, 2), np.int64)
    while span := span // 2:
        found = (found[:, None] + span * np.array([[0, 0], [0, 1], [1, 0], [1, 1]])).reshape(-1, 2)
        (top, left), (bottom, right) = found.T, (found + span).T
        boxes = shapely.box(west + left * width, north - bottom * height, west + right * width, north - top * height)
        meets = shapely.intersects(shape, boxes)
        found, boxes = found[meets], boxes[meets]
    order = np.lexsort(found.T[::-1])
    return found[order], boxes[order]
