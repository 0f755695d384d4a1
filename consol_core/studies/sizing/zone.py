"""The places at which a zone is checked: the map's own cells in it, and the boreholes and points."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ...analysis.model import Model
from ...analysis.settlements import Settlements
from ...arrays import Bools, Floats, Ints
from ...checks.layout import centre, is_footing
from ...mapping.grid import Grid, cell_centres, cells_of, covering
from ...messages import InputError, error
from ...results.places import named_horizons, named_places
from ...site import Site, limits
from ...works import Horizon
from ...works.shapes import within
from .horizons import ZoneHorizons

_FEW_CELLS = 4  # A part of a zone with fewer is checked along its outline as well.
_SMALL_FOOTING = 12  # cells round it
_INSET = 1e-3  # m: a place on an edge must not round to the ground beyond it
_MOST_ON_OUTLINE = 1000


@dataclass(frozen=True)
class Zone:
    """n places in the working frame: cells, then boreholes and points, then places where the cells are too few,
    and the middle of each footing, where settlement peaks.
    """

    name: str
    shape: BaseGeometry
    grid: Grid
    """The map's."""
    boundary: BaseGeometry
    rows: Ints
    columns: Ints
    """Of each cell in ``grid``, whose lattice runs on where the zone leaves the map."""
    on_map: Bools
    """For each cell, whether the map has it: within its boundary, and at its depth or level."""
    beyond_map: int
    """How many cells lie outside that boundary."""
    points: tuple[str, ...]
    footings: tuple[BaseGeometry, ...]
    """Those that reach into it."""
    x: Floats
    y: Floats
    horizon: Horizon
    reported: Bools
    """For each place, whether an ordinary run reports it, at that horizon."""
    horizons: ZoneHorizons

    @classmethod
    def of(
        cls, site: Site, name: str, shape: BaseGeometry, grid: Grid, boundary: BaseGeometry, horizons: ZoneHorizons
    ) -> "Zone":
        rows, columns, inside = _cells(shape, grid, boundary)
        cells = np.column_stack(cell_centres(grid, rows, columns))
        pairs = zip(named_places(site), named_horizons(site), strict=True)
        named = [(place, horizon) for place, horizon in pairs if shapely.intersects_xy(shape, place.x, place.y)]
        loads = [load for load in site.loads if is_footing(load) and shape.intersects(load.shape)]
        footings = tuple(load.shape for load in loads)
        parts = _parts(shape, _small(footings, grid))
        small = [part for part in parts if part.area < 100 * grid.cell**2 or part.area < grid.cell * part.length]
        bare = [part for part in small if shapely.intersects_xy(part, *cells.T).sum() < _wanted(part, grid.cell)]
        own = [_over(part, grid.cell, len(bare)) for part in bare]
        middles = [
            (centre(part), horizons.undersides[load.name]) for load in loads if (part := load.shape & shape).area
        ]
        x, y = np.vstack([cells, *([place[1:]] for place, _ in named), *own, *(place for place, _ in middles)]).T.copy()

        mapped, counts = Horizon.of(site.map), [len(cells), *[1] * len(named), sum(map(len, own)), *[1] * len(middles)]
        usual = Horizon.stack([mapped, *(each for _, each in named), mapped, *(each for _, each in middles)], counts)
        horizon = horizons.at(x, y, usual)
        reported = np.asarray(np.isclose(horizon, usual, equal_nan=True).all(axis=0))
        reported[: len(cells)] &= inside
        reported[len(cells) + len(named) :] = False
        names, on_map, beyond = tuple(place.name for place, _ in named), reported[: len(cells)], int((~inside).sum())
        return cls(
            name,
            shape,
            grid,
            boundary,
            rows,
            columns,
            on_map,
            beyond,
            names,
            footings,
            x,
            y,
            horizon,
            reported,
            horizons,
        )

    def solve(self, model: Model, places: Ints, times: ArrayLike) -> Settlements:
        return model.solve(self.x[places], self.y[places], times, horizon=self.horizon.select(places))

    @property
    def cells(self) -> int:
        return len(self.rows)

    def is_own(self, place: int) -> bool:
        """Whether an ordinary run of the site would leave a place out."""
        return not self.reported[place]

    def horizon_at(self, place: int) -> Horizon:
        return Horizon(*(float(values[place]) for values in self.horizon))

    def point_at(self, place: int) -> str:
        """The id of the borehole or point that a place is, if it is one."""
        return self.points[place - self.cells] if 0 <= place - self.cells < len(self.points) else ""

    def inside_by(self, places: Ints) -> Floats:
        """How far some places lie from the zone's edge, m."""
        return shapely.distance(self.shape.boundary, shapely.points(self.x[places], self.y[places]))

    @cached_property
    def _on_edge(self) -> Bools:
        """Which places are not cells with cells all round them."""
        edge = np.ones(len(self.x), bool)
        if self.cells:
            rows, columns = self.rows - self.rows.min() + 1, self.columns - self.columns.min() + 1
            held = np.zeros((rows.max() + 2, columns.max() + 2), bool)
            held[rows, columns] = True
            around = [held[rows + down, columns + across] for down, across in ((0, 1), (0, -1), (1, 0), (-1, 0))]
            edge[: self.cells] = ~np.all(around, axis=0)
        return edge

    @cached_property
    def on_footings(self) -> Ints:
        """The places on small footings, where settlement peaks too sharply for a spread of places to find."""
        return np.flatnonzero(shapely.intersects_xy(_small(self.footings, self.grid), self.x, self.y))

    def spread(self, count: int) -> Ints:
        """About ``count`` places, half of them on the edge, where treatment usually does least."""
        if len(self.x) <= count:
            return np.arange(len(self.x))
        shares = np.arange(count // 2) * (math.sqrt(5) - 1) / 2 % 1  # Even, and in step with no row of cells.
        sides = [np.flatnonzero(self._on_edge), np.flatnonzero(~self._on_edge)]
        return np.unique(np.concatenate([side[(shares * len(side)).astype(int)] for side in sides if len(side)]))

    def between_cells(self) -> Floats:
        """(n, 2): the outline, where a peak may hide from the cells."""
        parts = _parts(self.shape, _small(self.footings, self.grid))
        return _outline(shapely.union_all(parts), self.grid.cell) if parts else np.zeros((0, 2))


def _cells(shape: BaseGeometry, grid: Grid, boundary: BaseGeometry) -> tuple[Ints, Ints, Bools]:
    if not shape.area:
        return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, bool)
    block = covering(shape.bounds, grid.cell)
    if limits.least_cell(shape.area, shape.envelope.area) > grid.cell:
        text = f"The zone spans more than {limits.CELLS:,} of the map's {grid.cell:g} m cells."
        raise InputError(error(text, "[map] cell", "Use larger cells, or a smaller zone."))
    top, left = round((grid.north - block.north) / grid.cell), round((block.west - grid.west) / grid.cell)
    rows, columns = np.add(cells_of(shape, block), [[top], [left]])
    return rows, columns, within(boundary, *cell_centres(grid, rows, columns))


def _small(footings: tuple[BaseGeometry, ...], grid: Grid) -> BaseGeometry:
    return shapely.union_all([each for each in footings if each.length < _SMALL_FOOTING * grid.cell])


def _parts(shape: BaseGeometry, footings: BaseGeometry) -> list[BaseGeometry]:
    """But for those that are one small footing, which its middle stands for."""
    return [part for part in shapely.get_parts(shape) if not (part.area and footings.covers(part))]


def _wanted(part: BaseGeometry, cell: float) -> float:
    """How many cells a part must hold to be known by them: a strip needs some all along it."""
    return max(_FEW_CELLS, part.length / 4 / cell)


def _over(part: BaseGeometry, cell: float, parts: int) -> Floats:
    """Places that stand in for cells: along a line, or the middle and the outline of an area."""
    step = max(min(cell, part.length / 8), part.length * parts / _MOST_ON_OUTLINE / 4)
    return np.vstack([_outline(part, step), *([centre(part)] if part.area else [])])


def _outline(shape: BaseGeometry, step: float) -> Floats:
    inner = shape.buffer(-_INSET, join_style="mitre")
    lines = shape if inner.is_empty else inner.boundary
    step = max(step, lines.length / _MOST_ON_OUTLINE)
    return np.unique(shapely.get_coordinates(lines.simplify(_INSET / 10).segmentize(step)), axis=0)
