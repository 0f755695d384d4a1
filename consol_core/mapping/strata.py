"""The ground model on a grid, for viewers that draw columns and sections."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Singles, batches
from .grid import Grid, covering
from .tiles import Tiling

if TYPE_CHECKING:
    from ..analysis.model import Model

_MOST_CELLS = 70_000
_BATCH = 2048


@dataclass(frozen=True)
class Strata:
    grid: Grid
    labels: list[str]
    bands: Singles
    """The depth of each unit's base, the depth of the water table, and the ground level, m."""


def map_strata(model: "Model", tiling: Tiling) -> Strata:
    """Over the whole of the map's grid, in cells that are a whole number of the map's."""
    fine = tiling.grid
    factor = int(np.ceil(np.sqrt(fine.rows * fine.columns / _MOST_CELLS)))
    grid = covering(fine.bounds, fine.cell * factor)
    x, y = (axis.ravel() for axis in np.meshgrid(grid.x, grid.y))
    parts = []
    for batch in batches(len(x), _BATCH):
        columns = model.ground.columns(x[batch], y[batch])
        parts.append(np.column_stack([columns.base, columns.water_depth, columns.ground_level]))
    labels = [unit.name for unit in columns.units] + ["water_depth", "ground_level"]
    return Strata(grid, labels, np.concatenate(parts).T.reshape(-1, grid.rows, grid.columns).astype(np.float32))
