"""Where a map lies: its boundary and its cells."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats, Ints
from ..messages import InputError, Message, error, note, warning
from ..mosaic import boxes_over
from ..site import Dewatering, Raster, Site, limits
from ..works.drawdown import extent_of

_DEFAULT_CELLS = 40_000
_LARGE = 1_000_000  # cells
_SQUARE = 128  # cells a side that are tested at once
_LEAST_MARGIN = 10.0  # m
_SLIGHT_DRAWDOWN = 0.05  # of the greatest


@dataclass(frozen=True)
class Grid:
    """Square cells, in metres in the site's ``working_crs``. Row 0 is the northernmost."""

    west: float
    north: float
    cell: float
    rows: int
    columns: int

    @property
    def x(self) -> Floats:
        """The centre of each column."""
        return cell_centres(self, np.zeros(1), np.arange(self.columns))[0]

    @property
    def y(self) -> Floats:
        """The centre of each row."""
        return cell_centres(self, np.arange(self.rows), np.zeros(1))[1]

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east, north."""
        return self.west, self.north - self.rows * self.cell, self.west + self.columns * self.cell, self.north


def cell_centres(grid: Grid, row: Floats | Ints, column: Floats | Ints) -> tuple[Floats, Floats]:
    return grid.west + (column + 0.5) * grid.cell, grid.north - (row + 0.5) * grid.cell


def cells_holding(grid: Grid, x: Floats, y: Floats) -> tuple[Ints, Ints]:
    """The row and column of each place, which may lie off the grid."""
    row, column = np.floor((grid.north - y) / grid.cell), np.floor((x - grid.west) / grid.cell)
    return row.astype(np.int64), column.astype(np.int64)


def covering(bounds: tuple[float, float, float, float], cell: float) -> Grid:
    """The smallest grid over ``bounds`` whose edges lie on multiples of ``cell``."""
    west, south = (math.floor(edge / cell + 1e-6) for edge in bounds[:2])
    east, north = (math.ceil(edge / cell - 1e-6) for edge in bounds[2:])
    return Grid(west * cell, north * cell, cell, max(north - south, 1), max(east - west, 1))


def cells_within(boundary: BaseGeometry, x: Floats, y: Floats) -> Bools:
    """(len(y), len(x)): which centres lie in or on the boundary."""
    block = shapely.box(x.min() - 1, y.min() - 1, x.max() + 1, y.max() + 1)
    # A copy of its own, since a prepared geometry cannot be shared between threads.
    boundary = shapely.from_wkb(boundary.wkb)
    shapely.prepare(boundary)
    if not boundary.intersects(block) or boundary.contains(block):
        return np.full((len(y), len(x)), boundary.intersects(block))
    return shapely.intersects_xy(boundary, x[None, :], y[:, None])


def squares_over(shape: BaseGeometry, grid: Grid, size: int) -> Ints:
    """(n, 2): the first row and column of each square of a grid, so many cells a side, that meets a shape."""
    first = size * boxes_over(shape, grid.west, grid.north, size * grid.cell, size * grid.cell)[0]
    return first[(first < (grid.rows, grid.columns)).all(axis=1)]


def cells_of(shape: BaseGeometry, grid: Grid) -> tuple[Ints, Ints]:
    """The rows and columns of the cells whose centres lie in or on a shape, row by row."""
    found = [np.zeros((0, 2), np.int64), *_cells_by_square(shape, grid)]
    rows, columns = np.divmod(np.sort(np.concatenate(found) @ (grid.columns, 1)), grid.columns)
    return rows, columns


def _cells_by_square(shape: BaseGeometry, grid: Grid) -> Iterator[Ints]:
    for row, column in squares_over(shape, grid, _SQUARE).tolist():
        rows, columns = (np.arange(a, min(a + _SQUARE, b)) for a, b in ((row, grid.rows), (column, grid.columns)))
        yield np.argwhere(cells_within(shape, *cell_centres(grid, rows, columns))) + np.array([row, column])


def is_corridor(grid: Grid, cells: float) -> bool:
    """Whether a map of so many cells leaves most of a large grid empty."""
    return grid.rows * grid.columns > max(_LARGE, 3 * cells)


def round_step(least: float) -> float:
    """The first of 1, 2 or 5 times a power of ten that is at least ``least``."""
    power = math.floor(math.log10(least))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{power}")) >= least * (1 - 1e-9))


def plan_map(site: Site) -> tuple[Grid, BaseGeometry, list[Message]]:
    """The site's grid and boundary, and what was assumed in choosing them. Give the site of a ``Model``."""
    messages: list[Message] = []
    boundary, cell = site.map.boundary, site.map.cell
    if boundary is None:
        along = any(load.alignment for load in site.loads)
        boundary, margin = _corridor(site) if along else _surroundings(site)
        covered = "a strip round the works" if along else "the boreholes and the works"
        text = f"No boundary is given, so the map covers {covered} with {margin:g} m to spare."
        messages.append(note(text, "[map] boundary"))
    if cell is None:
        area = boundary.area if site.alignments else boundary.envelope.area
        cell = round_step(math.sqrt(area / _DEFAULT_CELLS) / 1.5)
        messages.append(note(f"No cell size is given, so cells are {cell:g} m.", "[map] cell"))
    if (least := limits.least_cell(boundary.area, boundary.envelope.area)) > cell:
        text = f"Cells of {cell:g} m make a map of {boundary.area / cell**2:,.0f} cells, which is over the limit."
        fix = f"Use cells of {round_step(1.01 * least):g} m or more, or a smaller boundary."
        raise InputError(error(text, "[map] cell", fix))
    grid = covering(boundary.bounds, cell)
    if not any(map(len, _cells_by_square(boundary, grid))):
        text = f"No cell of {cell:g} m has its centre inside the boundary."
        raise InputError(error(text, "[map] cell", "Use smaller cells."))
    return grid, boundary, messages + _unseen_loads(site, boundary, cell)


def footprints(site: Site) -> list[BaseGeometry | None]:
    """Where each load acts; None is everywhere."""
    return [load.shape or _extent(load.thickness or load.level) or _extent(load.terrain) for load in site.loads]


def _extent(raster: object) -> BaseGeometry | None:
    return shapely.box(*raster.bounds) if isinstance(raster, Raster) else None


def _drawn_down(zone: Dewatering) -> BaseGeometry | None:
    """All of a cone of depression. A groundwater model's raster may be far larger than what it draws down."""
    if zone.shape is not None or not isinstance(raster := zone.drawdown, Raster):
        return extent_of(zone)
    size = np.abs(np.nan_to_num(raster.values))
    cells = np.nonzero(size >= _SLIGHT_DRAWDOWN * size.max())
    x, y = cell_centres(Grid(raster.west, raster.north, raster.cell, *size.shape), *cells)
    return shapely.box(x.min(), y.min(), x.max(), y.max())


def _works(site: Site) -> list[BaseGeometry | None]:
    zones = (zone.shape for zone in (*site.drains, *site.treatment, *site.structures))
    return [*footprints(site), *zones, *map(_drawn_down, site.dewatering)]


def _margin(site: Site, across: float = 0.0) -> float:
    """Wide enough to show the settlement that spreads beyond the loads."""
    depth = float(np.median([hole.layers[-1].base for hole in site.boreholes if hole.layers]))
    return round_step(max(_LEAST_MARGIN, 0.75 * depth, 0.03 * across))


def _surroundings(site: Site) -> tuple[BaseGeometry, float]:
    """A box round everything, and its margin."""
    places = [shapely.Point(place.x, place.y) for place in (*site.boreholes, *site.points)]  # type: ignore[attr-defined]
    west, south, east, north = shapely.total_bounds([*_works(site), *places])
    margin = _margin(site, max(east - west, north - south))
    return shapely.box(west - margin, south - margin, east + margin, north + margin), margin


def _corridor(site: Site) -> tuple[BaseGeometry, float]:
    """A strip round the works and the points, and its margin."""
    margin = _margin(site)
    shapes = shapely.simplify([*_works(site), *(shapely.Point(point.x, point.y) for point in site.points)], margin / 20)
    return shapely.union_all(shapely.buffer(shapes, margin)).simplify(margin / 50), margin


def _unseen_loads(site: Site, boundary: BaseGeometry, cell: float) -> list[Message]:
    """Loads whose peak the map cannot show."""
    shaped = [(load.name, shape) for load, shape in zip(site.loads, footprints(site), strict=True) if shape]
    within = shapely.intersects(boundary, np.array([shape for _, shape in shaped], dtype=object))
    messages = []
    if shaped and len(shaped) == len(site.loads) and not within.any():
        fix = "Check the boundary's coordinates and CRS."
        messages.append(warning("Every load lies outside the boundary of the map.", "[map] boundary", fix))
    # Four times the area over the perimeter is the side of a square and the diameter of a circle.
    pairs = zip(shaped, within, strict=True)
    narrow = [name for (name, shape), seen in pairs if seen and 4 * shape.area < 0.999 * cell * shape.length]
    if narrow:
        who = f"{narrow[0]!r} is" if len(narrow) == 1 else f"{narrow[0]!r} and {len(narrow) - 1} more loads are"
        text = f"{who} narrower than the {cell:g} m cells, so the map may miss the greatest settlement."
        messages.append(warning(text, "[map] cell", "Use smaller cells, or read it from footings.csv."))
    return messages
