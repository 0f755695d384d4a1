"""The ground model on a grid, for viewers that draw columns and sections."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..arrays import batches
from ..mosaic import BLOCK, Mosaic
from .grid import Grid, cell_centres, cells_of, covering, is_corridor
from .tiles import Tiling

if TYPE_CHECKING:
    from ..analysis.model import Model

_MOST_CELLS = 70_000
_BATCH = 2048


@dataclass(frozen=True)
class Strata:
    grid: Grid
    labels: list[str]
    bands: list[Mosaic]
    """The depth of each unit's base, the depth of the water table, and the ground level, m."""
    cells: Mosaic
    """Those that are mapped hold zero."""


def map_strata(model: "Model", tiling: Tiling) -> Strata:
    """Over the whole of the map's grid, or only along a corridor, in cells that are a whole number of the map's."""
    fine, inside = tiling.grid, tiling.boundary.area / tiling.grid.cell**2
    narrow = is_corridor(fine, inside)
    factor = int(np.ceil(np.sqrt((inside if narrow else fine.rows * fine.columns) / _MOST_CELLS)))
    grid = covering(fine.bounds, fine.cell * factor)
    whole = shapely.box(*grid.bounds)
    rows, columns = cells_of(whole.intersection(tiling.boundary.buffer(2 * grid.cell)) if narrow else whole, grid)
    x, y = cell_centres(grid, rows, columns)
    parts = []
    for batch in batches(len(x), _BATCH):
        ground = model.ground.columns(x[batch], y[batch])
        parts.append(np.column_stack([ground.base, ground.water_depth, ground.ground_level]).astype(np.float32))
    labels = [unit.name for unit in ground.units] + ["water_depth", "ground_level"]
    *bands, cells = (
        replace(Mosaic.of_cells(rows, columns, values, BLOCK), west=grid.west, north=grid.north, cell=grid.cell)
        for values in (*np.concatenate(parts).T, np.zeros(len(x), np.float32))
    )
    return Strata(grid, labels, bands, cells)
