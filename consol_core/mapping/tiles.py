"""One square of a map. Its values depend on nothing but the job, whichever thread or machine solves it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats, Ints, Singles, batches
from ..consolidation.flags import Flag
from ..works import Horizon
from .grid import Grid, cell_centres, cells_within, is_corridor, squares_over
from .quantities import Quantities
from .refine import HALO, sample
from .seeds import Seeds, holding

if TYPE_CHECKING:
    from ..analysis.model import Model

SMALL_MAP = 10_000
"""Up to this many cells, all are solved."""
_NARROW = 40  # cells: across a strip so narrow, sampling costs more than it saves
_BATCH = 2048  # columns in one call to the solver, which bounds its memory


@dataclass(frozen=True)
class Tiling:
    """How a site's map is divided and sampled."""

    grid: Grid
    boundary: BaseGeometry
    quantities: Quantities
    seeds: Seeds | None
    """None when every cell is solved."""
    places: Floats
    """(n, 2): boreholes and points, whose cells are always solved."""

    @classmethod
    def of(cls, model: "Model", grid: Grid, boundary: BaseGeometry) -> "Tiling":
        site = model.site
        cheap = site.map.method == "boreholes" or boundary.area <= SMALL_MAP * grid.cell**2
        cheap |= bool(site.alignments) and 2 * boundary.area < _NARROW * grid.cell * boundary.length
        every_cell = site.map.every_cell or cheap
        places = [(hole.x, hole.y) for hole in site.boreholes] + [(point.x, point.y) for point in site.points]
        return cls(grid, boundary, Quantities.of(site), None if every_cell else Seeds.of(site), np.array(places))

    @property
    def size(self) -> int:
        """Cells along a tile's side. Large tiles sample best; small ones share work out evenly, and in less memory."""
        if self.seeds is None:
            return 128 if is_corridor(self.grid, self.boundary.area / self.grid.cell**2) else 48
        return 128 if self.grid.rows * self.grid.columns > 150_000 and self.quantities.count < 200 else 80

    @property
    def corners(self) -> list[tuple[int, int]]:
        """The first row and column of each tile that meets the boundary."""
        return [(row, column) for row, column in squares_over(self.boundary, self.grid, self.size).tolist()]

    def block(self, row: int, column: int, size: int) -> Grid:
        grid = self.grid
        return Grid(grid.west + column * grid.cell, grid.north - row * grid.cell, grid.cell, size, size)


@dataclass(frozen=True)
class Tile:
    row: int
    column: int
    bands: Singles
    """(channels, rows, columns): the tiling's quantities, then the distance to a borehole. NaN outside the boundary."""
    flags: NDArray[np.uint8]
    """(rows, columns)."""
    cells: int
    """Inside the boundary."""
    solved: int
    """Columns that it took."""


def solve_tile(model: "Model", tiling: Tiling, row: int, column: int) -> Tile | None:
    """The tile whose first cell is at ``row`` and ``column``, or None if it lies outside the boundary."""
    grid, quantities, size = tiling.grid, tiling.quantities, tiling.size
    x, y = cell_centres(grid, row + np.arange(size + 1), column + np.arange(size + 1))
    height, width = min(size, grid.rows - row), min(size, grid.columns - column)
    inside = cells_within(tiling.boundary, x[:width], y[:height])
    if not inside.any():
        return None
    cells = _Cells(model, quantities, x, y)
    rows, columns = np.nonzero(inside)
    bands = np.empty((quantities.count + 1, height, width), np.float32)
    if tiling.seeds is None:
        flags = np.zeros(inside.shape, np.int64)
        bands[:-1, inside], flags[inside] = cells.finished(partial(cells.solve, rows, columns))
    else:
        wanted: Bools = np.pad(inside, ((0, size + 1 - height), (0, size + 1 - width)))
        seeds = tiling.seeds.mark(tiling.block(row - HALO, column - HALO, size + 1 + 2 * HALO))
        exact = holding(tiling.block(row, column, size + 1), tiling.places)
        values, flags = cells.finished(partial(sample, cells.solve, quantities.measure, wanted, seeds, exact))
        bands[:-1] = values[:, :height, :width]
    bands[-1, inside] = model.ground.distance(x[columns], y[rows])
    bands[:, ~inside] = np.nan
    quantities.finish(bands[:-1])
    return Tile(row, column, bands, (flags[:height, :width] * inside).astype(np.uint8), len(rows), cells.count)


class _Cells:
    """The cells of a tile that have been solved. They are drafts at first, so that the hard ones can share blocks."""

    def __init__(self, model: "Model", quantities: Quantities, x: Floats, y: Floats) -> None:
        self._model, self._quantities, self._x, self._y = model, quantities, x, y
        self._values = np.empty((len(y), len(x), quantities.count), np.float32)
        self._flags = np.zeros((len(y), len(x)), np.int64)
        self._known = np.zeros((len(y), len(x)), bool)

    @property
    def count(self) -> int:
        return int(self._known.sum())

    def solve(self, rows: Ints, columns: Ints) -> tuple[Singles, Ints]:
        """Values (channels, n) and flags, which may be a draft's."""
        new = ~self._known[rows, columns]
        self._solve(rows[new], columns[new], draft=True)
        return self._values[rows, columns].T, self._flags[rows, columns]

    def finished(self, gather: Callable[[], tuple[Singles, Ints]]) -> tuple[Singles, Ints]:
        """What ``gather`` makes of ``solve``, once it has run through without meeting a draft."""
        while True:
            gathered = gather()
            rows, columns = np.nonzero(self._flags & Flag.UNFINISHED)
            if not len(rows):
                return gathered
            self._solve(rows, columns, draft=False)

    def _solve(self, rows: Ints, columns: Ints, draft: bool) -> None:
        horizon = Horizon.of(self._model.site.map)
        for part in batches(len(rows), _BATCH):
            row, column = batch = rows[part], columns[part]
            solved = self._model.solve(self._x[column], self._y[row], draft=draft, horizon=horizon)
            self._values[batch], self._flags[batch] = self._quantities.pack(solved).T, solved.flags
            self._known[batch] = True
