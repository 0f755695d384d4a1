"""Square cells over a load, for pressures that change from place to place."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats, batches
from ..messages import InputError, error
from ..mosaic import BLOCK, Mosaic, boxes_over, centres_around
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


def sample(raster: Raster | Mosaic, x: Floats, y: Floats) -> Floats:
    """Bilinear between the cells that have data; NaN in a cell that has none, and outside."""
    return np.concatenate([np.zeros(0), *(_sample(raster, x[part], y[part]) for part in batches(len(x), CHUNK))])


def _sample(raster: Raster | Mosaic, x: Floats, y: Floats) -> Floats:
    down, across = (raster.north - y) / raster.cell, (x - raster.west) / raster.cell
    rows, columns, weights = centres_around(down, across)
    values = raster.at(rows, columns)
    known = np.isfinite(values)
    inside = (known & (np.abs(down - rows - 0.5) <= 0.5) & (np.abs(across - columns - 0.5) <= 0.5)).any(axis=0)
    total, weight = (np.where(known, values, 0) * weights).sum(axis=0), (known * weights).sum(axis=0)
    return np.divide(total, weight, out=np.full(len(x), np.nan), where=inside)


@dataclass(frozen=True, eq=False)
class LoadCells:
    """The cells of a grid that a load touches, as places."""

    load: Load
    grid: Mosaic
    """Its values are the share of each cell that lies inside the load's shape."""
    places: tuple[Floats, Floats]
    """The centre of each cell or, on the load's edge, the middle of the part that is inside."""

    @classmethod
    def over(cls, load: Load) -> "LoadCells":
        """In step with the finest of the load's rasters."""
        bounds, cell = _grid(load)
        if (shape := load.shape) is None:
            return cls.within(load, shapely.box(*bounds), bounds[0], bounds[3], cell, None)
        return cls.within(load, shape, bounds[0], bounds[3], cell, shape.boundary)

    @classmethod
    def within(
        cls, load: Load, shape: BaseGeometry, west: float, north: float, cell: float, edges: BaseGeometry | None
    ) -> "LoadCells":
        """Of the cells on ``edges``, the part inside the shape counts. Any other counts whole, if its centre is."""
        where, boxes = boxes_over(shape, west, north, BLOCK * cell, BLOCK * cell)
        grid = Mosaic(np.zeros((len(where), BLOCK, BLOCK)), where, west, north, cell, 0.0)
        x, y = grid.centres(*grid.cells(np.ones(grid.blocks.shape, bool)))
        cover = grid.blocks.reshape(-1)
        cover[:] = shapely.contains_xy(shape, x, y)
        if edges is not None:
            near = edges.buffer(0.75 * cell)
            shapely.prepare(near)
            for number in np.flatnonzero(shapely.intersects(near, boxes)).tolist():
                own = np.s_[number * BLOCK**2 : (number + 1) * BLOCK**2]
                _cut_to_shape(shape, boxes[number], near, cell, x[own], y[own], cover[own])
        return cls(load, grid, (x[cover > 0], y[cover > 0]))

    @cached_property
    def cover(self) -> Floats:
        return self.values_of(self.grid)

    @property
    def extent(self) -> BaseGeometry:
        """The box round its cells, if they are whole."""
        (x, y), half = self.places, self.grid.cell / 2
        return shapely.box(x.min() - half, y.min() - half, x.max() + half, y.max() + half)

    def values_of(self, raster: Mosaic) -> Floats:
        """The inverse of ``raster``."""
        return raster.blocks[self.grid.blocks > 0]

    def raster(self, values: Floats, elsewhere: float = np.nan) -> Mosaic:
        blocks = np.full(self.grid.blocks.shape, elsewhere, float)
        blocks[self.grid.blocks > 0] = values
        return self.grid.like(blocks, elsewhere)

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
        return [Gridded(self.raster(pressure * self.cover, 0), self.raster(np.where(loaded, depth, np.nan)))]

    def outline(self, marked: Bools) -> BaseGeometry:
        """The area of the cells at some of the places."""
        from rasterio import Affine, features

        grid, parts = self.grid, []
        for mask, (row, column) in zip(
            self.raster(marked.astype(float), 0).blocks > 0, (grid.where * BLOCK).tolist(), strict=True
        ):
            found = features.shapes(mask.view(np.uint8), mask, transform=Affine.translation(column, row))
            parts += [shapely.geometry.shape(part) for part, _ in found] if mask.any() else []
        whole = shapely.union_all(parts).simplify(1.0)
        return shapely.transform(whole, lambda cells: (grid.west, grid.north) + cells * (grid.cell, -grid.cell))

    @property
    def _is_whole(self) -> bool:
        return math.isclose(self.cover.sum() * self.grid.cell**2, shapely.area(self.load.shape), rel_tol=1e-4)


def _grid(load: Load) -> tuple[tuple[float, float, float, float], float]:
    """The bounds of its cells, and their size."""
    rasters = [r for r in (load.thickness, load.level, load.terrain) if isinstance(r, Raster)]
    shape, place = load.shape, label_of(load)
    if shape is None and not rasters:
        raise InputError(error("a design level needs an extent.", place, "Add a shape, or a terrain raster."))
    boxes = np.array([shape.bounds] if shape is not None else [raster.bounds for raster in rasters])
    (west, south), (east, north) = boxes[:, :2].max(axis=0), boxes[:, 2:].min(axis=0)
    if east <= west or north <= south:
        raise InputError(error("its level and terrain rasters do not overlap.", place, "Check their extent and CRS."))
    across, finest_allowed = (
        max(east - west, north - south),
        math.sqrt(shapely.area(shape or shapely.box(west, south, east, north)) / _MOST_CELLS),
    )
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
    rows, columns = math.ceil((north - south) / cell - 1e-6), math.ceil((east - west) / cell - 1e-6)
    return (west, north - rows * cell, west + columns * cell, north), cell


def _cut_to_shape(
    shape: BaseGeometry, block: BaseGeometry, near: BaseGeometry, cell: float, x: Floats, y: Floats, cover: Floats
) -> None:
    """Set the ``cover`` of a block's cells whose centres lie in ``near``, and move those centres into the shape."""
    edge = np.flatnonzero(shapely.contains_xy(near, x, y))
    boxes = shapely.box(x[edge] - cell / 2, y[edge] - cell / 2, x[edge] + cell / 2, y[edge] + cell / 2)
    pieces = shapely.get_parts(shape.intersection(block.buffer(cell, join_style="mitre")))
    parts = shapely.intersection(boxes, shapely.MultiPolygon(pieces[shapely.area(pieces) > 0].tolist()))
    cover[edge] = (shapely.area(parts) / cell**2).round(6)
    cut = (cover[edge] > 0) & (cover[edge] < 1)
    x[edge[cut]], y[edge[cut]] = shapely.get_coordinates(shapely.point_on_surface(parts[cut])).T
