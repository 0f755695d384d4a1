"""Fill and cut given as rasters or design levels, turned into a pressure at each cell."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, batches
from ..ground import GroundModel
from ..ground.overburden import effective_stress
from ..messages import InputError, Message, error, note, warning
from ..site import Load, Raster, Site
from ..stress import Gridded

_CELLS_ACROSS = 400  # of a grid that no raster sets
_FEWEST_ACROSS = 100  # a coarse raster is divided, so that a footprint's edge stays sharp
_MOST_CELLS = 4_000_000
_CHUNK = 50_000


def earthworks(site: Site, load: Load, ground: GroundModel, group: int) -> tuple[Gridded, list[Message]]:
    """Fill presses with its unit weight. Cut takes off the effective weight of the ground dug out."""
    place = f'[[loads]] "{load.name}"'
    grid = _grid(load, place)
    x, y = _centres(grid)
    if load.thickness is not None:
        thickness = sample(load.thickness, x, y)
    else:
        level = sample(load.level, x, y) if isinstance(load.level, Raster) else load.level or 0.0
        thickness = level - (sample(load.terrain, x, y) if load.terrain else _ground_level(site, ground, x, y, place))
    cover = _cover(load.shape, x, y, grid.cell)
    missing = (cover * np.isnan(thickness)).sum() / max(cover.sum(), 1e-300)
    if missing > 1 - 1e-9 or not cover.any():
        raise InputError(error("its rasters have no data where it lies.", place, "Check their extent and CRS."))
    thickness = np.nan_to_num(thickness) * (cover > 0)

    pressure = np.maximum(thickness, 0) * (load.unit_weight or 0)
    dug = np.flatnonzero(thickness < 0)
    flooded = False
    for cells in np.split(dug, range(_CHUNK, len(dug), _CHUNK)) if len(dug) else ():
        columns, depth = ground.columns(x[cells], y[cells]), -thickness[cells, None]
        pressure[cells] = -effective_stress(columns, depth, site.ground.water_unit_weight)[:, 0]
        flooded |= bool((depth[:, 0] > columns.water_depth + 0.05).any())

    fill, cut = ((np.maximum(sign * thickness, 0) * cover).sum() * grid.cell**2 for sign in (1, -1))
    text = f"{fill:,.0f} m³ of fill up to {max(thickness.max(), 0):.2f} m thick"
    text += f", and {cut:,.0f} m³ of cut up to {-thickness.min():.2f} m deep" if len(dug) else ""
    messages = [note(f"{text}, on a {grid.cell:.3g} m grid.", place)]
    if missing > 1e-3 and load.shape is not None:
        text = f"its rasters have no data over {missing:.0%} of its shape, which is left unloaded."
        messages.append(warning(text, place, "Fill the gaps in the rasters, or trim the shape."))
    if flooded:
        text = "the cut goes below the water table, and is taken to fill with water."
        messages.append(warning(text, place, "Add [[dewatering]] if it is pumped dry."))
    if np.abs(thickness).max() > 50:
        text = f"it is up to {np.abs(thickness).max():.0f} m thick, which is unusual."
        messages.append(warning(text, place, "Check that the levels share a datum and are in metres."))

    def raster(values: Floats) -> Raster:
        return Raster(values.reshape(grid.values.shape), grid.west, grid.north, grid.cell)

    depth_dug = raster(np.maximum(-thickness, 0) * cover) if len(dug) else None
    return Gridded(raster(pressure * cover), depth_dug, load.depth, group), messages


def _grid(load: Load, place: str) -> Raster:
    """An empty grid over the load, in step with the finest of its rasters."""
    rasters = [r for r in (load.thickness, load.level, load.terrain) if isinstance(r, Raster)]
    shape = load.shape
    if shape is None and not rasters:
        raise InputError(error("a design level needs an extent.", place, "Add a shape, or a terrain raster."))
    boxes = np.array([shape.bounds] if shape is not None else [raster.bounds for raster in rasters])
    (west, south), (east, north) = boxes[:, :2].max(axis=0), boxes[:, 2:].min(axis=0)
    if east <= west or north <= south:
        raise InputError(error("its level and terrain rasters do not overlap.", place, "Check their extent and CRS."))
    across = max(east - west, north - south)
    cell = across / _CELLS_ACROSS
    if rasters:
        finest = min(rasters, key=lambda raster: raster.cell)
        cell = finest.cell / (math.ceil(_FEWEST_ACROSS * finest.cell / across) if shape is not None else 1)
        if shape is not None:
            cell *= math.ceil(math.sqrt((east - west) * (north - south) / _MOST_CELLS) / cell)
        west = finest.west + cell * math.floor((west - finest.west) / cell + 1e-6)
        north = finest.north - cell * math.floor((finest.north - north) / cell + 1e-6)
    size = (math.ceil((north - south) / cell - 1e-6), math.ceil((east - west) / cell - 1e-6))
    return Raster(np.empty(size), west, north, cell)


def _centres(grid: Raster) -> tuple[Floats, Floats]:
    row, column = np.indices(grid.values.shape).reshape(2, -1)
    return grid.west + (column + 0.5) * grid.cell, grid.north - (row + 0.5) * grid.cell


def sample(raster: Raster, x: Floats, y: Floats) -> Floats:
    """Bilinear between the cells that have data; NaN in a cell that has none, and outside."""
    from scipy.ndimage import map_coordinates

    at = [(raster.north - y) / raster.cell - 0.5, (x - raster.west) / raster.cell - 0.5]
    known = np.isfinite(raster.values).astype(float)
    inside = map_coordinates(known, at, order=0, mode="grid-constant") > 0
    values = map_coordinates(np.nan_to_num(raster.values), at, order=1, mode="nearest")
    weights = map_coordinates(known, at, order=1, mode="nearest")
    return np.divide(values, weights, out=np.full(len(x), np.nan), where=inside)


def _ground_level(site: Site, ground: GroundModel, x: Floats, y: Floats, place: str) -> Floats:
    if all(hole.ground_level is None for hole in site.boreholes):
        fix = "Give the boreholes a ground_level, or the load a terrain raster."
        raise InputError(error("a design level needs the ground's level, and no borehole has one.", place, fix))
    return np.concatenate([ground.columns(x[part], y[part]).ground_level for part in batches(len(x), _CHUNK)])


def _cover(shape: BaseGeometry | None, x: Floats, y: Floats, cell: float) -> Floats:
    """The share of each cell that lies inside a shape."""
    if shape is None:
        return np.ones(len(x))
    cover = shapely.contains_xy(shape, x, y).astype(float)
    edge = shapely.contains_xy(shape.boundary.buffer(0.75 * cell), x, y)
    boxes = shapely.box(x[edge] - cell / 2, y[edge] - cell / 2, x[edge] + cell / 2, y[edge] + cell / 2)
    cover[edge] = shapely.area(shapely.intersection(boxes, shape)) / cell**2
    return cover
