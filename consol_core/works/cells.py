"""Square cells over a load, for pressures that change from place to place."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats, batches
from ..messages import InputError, error
from ..site import Load, Raster
from ..stress import Area, Gridded, Source

CHUNK = 50_000
"""Cells that are worked on at once."""

_CELLS_ACROSS = 400  # of a grid that no raster sets
_FINE = 0.15  # m: smaller cells gain nothing
_FEWEST_ACROSS = 100  # a coarse raster is divided, so that a footprint's edge stays sharp
_MOST_CELLS = 4_000_000


def label_of(load: Load) -> str:
    return f'[[loads]] "{load.name}"'


def sample(raster: Raster, x: Floats, y: Floats) -> Floats:
    """Bilinear between the cells that have data; NaN in a cell that has none, and outside."""
    return np.concatenate([np.zeros(0), *(_sample(raster, x[part], y[part]) for part in batches(len(x), CHUNK))])


def _sample(raster: Raster, x: Floats, y: Floats) -> Floats:
    rows, columns = raster.values.shape
    row, column = (raster.north - y) / raster.cell - 0.5, (x - raster.west) / raster.cell - 0.5
    total, weight = np.zeros((2, len(x)))
    for i in (np.floor(row), np.floor(row) + 1):
        for j in (np.floor(column), np.floor(column) + 1):
            value = raster.values[i.clip(0, rows - 1).astype(int), j.clip(0, columns - 1).astype(int)]
            share = (1 - np.abs(row - i)) * (1 - np.abs(column - j)) * np.isfinite(value)
            total, weight = total + share * np.nan_to_num(value), weight + share
    inside = (np.abs(row - (rows - 1) / 2) <= rows / 2) & (np.abs(column - (columns - 1) / 2) <= columns / 2)
    inside &= np.isfinite(
        raster.values[row.round().clip(0, rows - 1).astype(int), column.round().clip(0, columns - 1).astype(int)]
    )
    return np.divide(total, weight, out=np.full(len(x), np.nan), where=inside & (weight > 0))


@dataclass(frozen=True, eq=False)
class LoadCells:
    """The cells of a grid that a load touches, as places."""

    load: Load
    grid: Raster
    """Its values are the share of each cell that lies inside the load's shape."""
    places: tuple[Floats, Floats]
    """The centre of each cell or, on the load's edge, the middle of the part that is inside."""

    @classmethod
    def over(cls, load: Load) -> "LoadCells":
        """In step with the finest of the load's rasters."""
        grid = _grid(load)
        cover, x, y = _cover(load.shape, *_centres(grid, np.ones(grid.values.shape, bool)), grid.cell)
        covered = Raster(cover.reshape(grid.values.shape), grid.west, grid.north, grid.cell)
        return cls(load, covered, (x[cover > 0], y[cover > 0]))

    @property
    def cover(self) -> Floats:
        return self.grid.values[self.grid.values > 0]

    def raster(self, values: Floats, elsewhere: float = np.nan) -> Raster:
        grid = self.grid
        whole = np.full(grid.values.shape, elsewhere, float)
        whole[grid.values > 0] = values
        return Raster(whole, grid.west, grid.north, grid.cell)

    def sources(self, pressure: Floats, depth: Floats) -> list[Source]:
        """A pressure (kPa) at each place, on a half-space that begins at a depth there. An even one is exact.

        Beside it, the half-space begins at the depth of the nearest cell that is loaded.
        """
        loaded, load = np.abs(pressure) > 1e-9, self.load
        if not loaded.any():
            return []
        level = np.ptp(depth[loaded]) < 1e-9
        if level and load.shape is not None and np.ptp(pressure) < 1e-9 and self._is_whole:
            return [Area(load.shape, load.circle, float(pressure[0]), float(depth[0]))]
        if level:
            return [Gridded(self.raster(pressure * self.cover, 0), None, float(depth[loaded][0]))]
        from scipy.ndimage import distance_transform_edt

        known = self.raster(np.where(loaded, depth, np.nan))
        nearest = distance_transform_edt(np.isnan(known.values), return_distances=False, return_indices=True)
        surface = Raster(known.values[tuple(nearest)], known.west, known.north, known.cell)
        return [Gridded(self.raster(pressure * self.cover, 0), surface)]

    @property
    def _is_whole(self) -> bool:
        return math.isclose(self.cover.sum() * self.grid.cell**2, shapely.area(self.load.shape), rel_tol=1e-4)


def _grid(load: Load) -> Raster:
    rasters = [r for r in (load.thickness, load.level, load.terrain) if isinstance(r, Raster)]
    shape, place = load.shape, label_of(load)
    if shape is None and not rasters:
        raise InputError(error("a design level needs an extent.", place, "Add a shape, or a terrain raster."))
    boxes = np.array([shape.bounds] if shape is not None else [raster.bounds for raster in rasters])
    (west, south), (east, north) = boxes[:, :2].max(axis=0), boxes[:, 2:].min(axis=0)
    if east <= west or north <= south:
        raise InputError(error("its level and terrain rasters do not overlap.", place, "Check their extent and CRS."))
    across, finest_allowed = max(east - west, north - south), math.sqrt((east - west) * (north - south) / _MOST_CELLS)
    cell = max(across / _CELLS_ACROSS, min(_FINE, across / _FEWEST_ACROSS))
    if rasters:
        finest = min(rasters, key=lambda raster: raster.cell)
        cell = finest.cell / (math.ceil(_FEWEST_ACROSS * finest.cell / across) if shape is not None else 1)
        if shape is not None:
            cell *= math.ceil(finest_allowed / cell)
        west = finest.west + cell * math.floor((west - finest.west) / cell + 1e-6)
        north = finest.north - cell * math.floor((finest.north - north) / cell + 1e-6)
    elif shape is not None:  # A long bank needs cells across its width.
        cell = min(cell, max(2 * shape.area / shape.length / 40, 2 * finest_allowed))
    size = (math.ceil((north - south) / cell - 1e-6), math.ceil((east - west) / cell - 1e-6))
    return Raster(np.empty(size), west, north, cell)


def _centres(grid: Raster, which: Bools) -> tuple[Floats, Floats]:
    row, column = np.nonzero(which)
    return grid.west + (column + 0.5) * grid.cell, grid.north - (row + 0.5) * grid.cell


def _cover(shape: BaseGeometry | None, x: Floats, y: Floats, cell: float) -> tuple[Floats, Floats, Floats]:
    """The share of each cell that lies inside a shape. Its centre is moved into that part."""
    if shape is None:
        return np.ones(len(x)), x, y
    cover = shapely.contains_xy(shape, x, y).astype(float)
    edge = np.flatnonzero(shapely.contains_xy(shape.boundary.buffer(0.75 * cell), x, y))
    boxes = shapely.box(x[edge] - cell / 2, y[edge] - cell / 2, x[edge] + cell / 2, y[edge] + cell / 2)
    parts = shapely.intersection(boxes, shape)
    cover[edge] = (shapely.area(parts) / cell**2).round(6)
    cut = (cover[edge] > 0) & (cover[edge] < 1)
    x[edge[cut]], y[edge[cut]] = shapely.get_coordinates(shapely.point_on_surface(parts[cut])).T
    return cover, x, y
