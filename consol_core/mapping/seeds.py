"""Where settlement may change abruptly, so that adaptive sampling must look closely however calm it seems."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Bools, Floats
from ..site import Raster, Site
from .grid import Grid, cell_centres, cells_holding, footprints
from .refine import beside

_SMALL = 2.5  # cells
_ROUGH = 0.02  # m: a bend in a raster of levels or drawdown that is worth a few tenths of a kPa


@dataclass(frozen=True)
class Seeds:
    edges: NDArray[np.object_]
    """Outlines of loads, drain zones and dewatering, and the ends of cones of depression."""
    edge_bounds: Floats
    places: Floats
    """(n, 2): boreholes, and the bends of rasters, from south to north."""

    @classmethod
    def of(cls, site: Site) -> "Seeds":
        zones = [zone.shape for zone in (*site.drains, *site.treatment, *site.dewatering)]
        zones += [shapely.buffer(zone.shape, zone.reach) for zone in site.dewatering if zone.reach]
        edges = shapely.boundary(np.array([shape for shape in (*footprints(site), *zones) if shape], dtype=object))
        rasters = [each for load in site.loads for each in (load.thickness, load.level, load.terrain)]
        rasters += [site.ground.terrain, *(zone.drawdown for zone in site.dewatering)]
        bends = [_bends(raster) for raster in rasters if isinstance(raster, Raster)]
        places = np.concatenate([[(hole.x, hole.y) for hole in site.boreholes], *bends])
        return cls(edges, shapely.bounds(edges).reshape(-1, 4), np.asfortranarray(places[np.argsort(places[:, 1])]))

    def mark(self, block: Grid) -> Bools:
        """The cells of a block that hold an edge, and those around anything too small for the cells to resolve."""
        west, south, east, north = block.bounds
        box = self.edge_bounds
        close = (box[:, 0] <= east) & (box[:, 2] >= west) & (box[:, 1] <= north) & (box[:, 3] >= south)
        lines = shapely.segmentize(shapely.clip_by_rect(self.edges[close], west, south, east, north), block.cell)
        small = (box[close, 2:] - box[close, :2]).max(axis=1) < _SMALL * block.cell
        strip = self.places[slice(*np.searchsorted(self.places[:, 1], (south, north + block.cell)))]
        spots = holding(block, shapely.get_coordinates(lines[small])) | holding(block, strip)
        return holding(block, shapely.get_coordinates(lines)) | beside(beside(spots))


def holding(block: Grid, places: Floats) -> Bools:
    """The cells of a block that hold any of (n, 2) places."""
    row, column = cells_holding(block, places[:, 0], places[:, 1])
    on = (row >= 0) & (row < block.rows) & (column >= 0) & (column < block.columns)
    marks = np.zeros((block.rows, block.columns), bool)
    marks[row[on], column[on]] = True
    return marks


def _bends(raster: Raster) -> Floats:
    """(n, 2): centres of the cells at which a raster bends or its data end."""
    known = ~np.isnan(raster.values)
    around = np.pad(raster.values, 1, constant_values=np.nan)
    across = np.abs(around[1:-1, :-2] + around[1:-1, 2:] - 2 * raster.values)
    down = np.abs(around[:-2, 1:-1] + around[2:, 1:-1] - 2 * raster.values)
    grid = Grid(raster.west, raster.north, raster.cell, *raster.values.shape)
    return np.column_stack(cell_centres(grid, *np.nonzero(known & ~(across + down < _ROUGH))))
