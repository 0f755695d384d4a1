"""Fill and cut given as rasters."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Bools, Floats
from ..mosaic import Mosaic
from .blurs import Blurs, add_blurred, blur
from .kernels import BOUSSINESQ, POTENTIAL, SOLID_ANGLE
from .sources import Gridded

_NOTHING = 1e-4  # kPa: it is left out at places so far away that it adds less
_WIDE = 2000.0  # m: the cell of a blur
_SUMMED = 256  # cells along the side of a square whose places share a table of sums

_BLURRED: WeakKeyDictionary[Mosaic, Blurs] = WeakKeyDictionary()
"""Of the pressures that are in use. Topping up and the variants of a site have the same ones again."""


class Earthworks:
    """A raster of pressure. Under each place, all of it acts at one depth."""

    def __init__(self, source: Gridded, max_depth: float) -> None:
        self.group, self._source, self._max_depth = source.group, source, max_depth
        pressure = source.pressure
        self._pressure = pressure if pressure.fill == 0 else pressure.like(np.nan_to_num(pressure.blocks), 0.0)
        self._floor = None if source.floor is None else _Floor(source.floor)
        self._bounds, blurs = pressure.bounds, _BLURRED.get(self._pressure) or blur(self._pressure)
        _BLURRED[self._pressure] = blurs
        # Boussinesq's weights fall as the cube of a blur's width, so the widest add nothing.
        narrow = blurs._replace(layout=blurs.layout[blurs.frames[:, 2] <= max(_WIDE, pressure.cell)])
        self._blurs = {BOUSSINESQ: narrow, SOLID_ANGLE: blurs, POTENTIAL: blurs}
        # As a point load P at a distance R, it gives at most 3 P z³/(2π R⁵) by Boussinesq, and else P z/(2π R³).
        force, z = float(np.abs(self._pressure.blocks).sum()) * pressure.cell**2 / math.tau / _NOTHING, max_depth
        self._reach = dict.fromkeys((SOLID_ANGLE, POTENTIAL), (force * z) ** (1 / 3))
        self._reach[BOUSSINESQ] = (3 * force * z**3) ** (1 / 5)

    def __reduce__(self) -> tuple[type, tuple[Gridded, float]]:
        return type(self), (self._source, self._max_depth)  # quicker to rebuild than to send

    def pressure(self, x: Floats, y: Floats) -> Floats:
        """Bilinear between the cells' centres."""
        found = np.zeros(len(x))
        if (near := self._is_near(x, y, self._pressure.cell)).any():
            values, weights = self._pressure.around(x[near], y[near])
            found[near] = (values * weights).sum(axis=0)
        return found

    def surface(self, x: Floats, y: Floats) -> Floats:
        """The depth at which the pressure acts, under each place."""
        return self._source.depth + (np.zeros(len(x)) if self._floor is None else self._floor.at(x, y))

    def add(self, kind: int, scale: float, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """Add one of the ``kernels``' integrals to ``out[n, m]``, with depths below the surface times ``scale``."""
        if (near := self._is_near(x, y, self._reach[kind])).all():
            add_blurred(kind, self._blurs[kind], self.pressure(x, y), self.surface(x, y), scale, x, y, z, out)
        elif near.any():
            part = out[near]
            self.add(kind, scale, x[near], y[near], z[near], part)
            out[near] = part

    def _is_near(self, x: Floats, y: Floats, reach: float) -> Bools:
        west, south, east, north = self._bounds
        return np.hypot(x - x.clip(west, east), y - y.clip(south, north)) <= reach

    def add_spread(self, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """Add the stress by the 2:1 rule, each cell spreading on its own: the mean over a square z wider than one."""
        from scipy import ndimage

        grid = self._pressure
        below = z - self.surface(x, y)[:, None]
        cells = np.column_stack([grid.north - y, x - grid.west]) / grid.cell
        margin = 2 + math.ceil(np.fmax.reduce(below, axis=None, initial=self._max_depth) / grid.cell / 2)
        squares, owner = np.unique(np.floor(cells / _SUMMED).astype(np.int64), axis=0, return_inverse=True)
        for number, (top, left) in enumerate((squares * _SUMMED - margin).tolist()):
            window = grid.window(top, left, _SUMMED + 2 * margin, _SUMMED + 2 * margin)
            if not window.any():
                continue
            sums = np.pad(window, ((1, 0), (1, 0))).cumsum(axis=0, dtype=float).cumsum(axis=1)
            place, level = np.nonzero((below >= 0) & (owner.reshape(-1, 1) == number))
            (row, column), half = (cells[place] - (top, left)).T, (1 + below[place, level] / grid.cell) / 2
            force = sum(
                i * j * ndimage.map_coordinates(sums, [row + i * half, column + j * half], order=1, mode="nearest")
                for i in (-1, 1)
                for j in (-1, 1)
            )
            out[place, level] += force / (2 * half) ** 2


class _Floor:
    """Depths that are bilinear between the cells that have one, and beyond them that of the nearest."""

    def __init__(self, depths: Mosaic) -> None:
        from scipy.spatial import KDTree

        known = np.isfinite(depths.with_margins(1))
        inner = known[:, :-2, 1:-1] & known[:, 2:, 1:-1] & known[:, 1:-1, :-2] & known[:, 1:-1, 2:]
        rim = known[:, 1:-1, 1:-1] & ~inner
        self._depths, self._on_rim = depths, depths.blocks[rim]
        self._rim = KDTree(np.column_stack(depths.centres(*depths.cells(rim))))

    def at(self, x: Floats, y: Floats) -> Floats:
        values, weights = self._depths.around(x, y)
        if len(beside := np.flatnonzero(np.isnan(values).any(axis=0))):
            nearest = self._on_rim[self._rim.query(np.column_stack([x[beside], y[beside]]))[1]]
            values[:, beside] = np.where(np.isnan(values[:, beside]), nearest, values[:, beside])
        return np.maximum((values * weights).sum(axis=0), 0)
