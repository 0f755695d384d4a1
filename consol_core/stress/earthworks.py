"""Fill and cut given as rasters."""

import numpy as np

from ..arrays import Floats
from ..site.works import Raster
from .blurs import add_blurred, blur
from .sources import Gridded


def sample(raster: Raster, x: Floats, y: Floats, beyond: str = "grid-constant") -> Floats:
    """Bilinear between the cells' centres, falling by default to zero at the centres of those beyond."""
    from scipy import ndimage

    where = [(raster.north - y) / raster.cell - 0.5, (x - raster.west) / raster.cell - 0.5]
    return ndimage.map_coordinates(raster.values, where, output=float, order=1, mode=beyond)


def _filled(raster: Raster) -> Raster:
    """The raster with zero for no data."""
    if not np.isnan(raster.values).any():
        return raster
    return Raster(np.nan_to_num(raster.values), raster.west, raster.north, raster.cell)


class Earthworks:
    """A raster of pressure. Under each place, all of it acts at one depth."""

    def __init__(self, source: Gridded, two_to_one: bool) -> None:
        self.group, self._source = source.group, source
        self._pressure = _filled(source.pressure)
        self._floor = None if source.floor is None else _filled(source.floor)
        self._blurs = blur(self._pressure)
        self._sums = None
        if two_to_one:
            self._sums = np.pad(self._pressure.values, ((1, 0), (1, 0))).cumsum(axis=0, dtype=float).cumsum(axis=1)

    def __reduce__(self) -> tuple[type, tuple[Gridded, bool]]:
        return type(self), (self._source, self._sums is not None)  # quicker to rebuild than to send

    def pressure(self, x: Floats, y: Floats) -> Floats:
        return sample(self._pressure, x, y)

    def surface(self, x: Floats, y: Floats) -> Floats:
        """The depth at which the pressure acts, under each place."""
        dug = np.zeros(len(x)) if self._floor is None else np.maximum(sample(self._floor, x, y, "nearest"), 0)
        return self._source.depth + dug

    def add(self, kind: int, scale: float, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """Add one of the ``kernels``' integrals to ``out[n, m]``, with depths below the surface times ``scale``."""
        add_blurred(kind, self._blurs, self.pressure(x, y), self.surface(x, y), scale, x, y, z, out)

    def add_spread(self, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """Add the stress by the 2:1 rule, each cell spreading on its own: the mean over a square z wider than one."""
        from scipy import ndimage

        grid = self._pressure
        below = z - self.surface(x, y)[:, None]
        place, level = np.nonzero(below >= 0)
        row, column = (grid.north - y[place]) / grid.cell, (x[place] - grid.west) / grid.cell
        half = (1 + below[place, level] / grid.cell) / 2
        force = sum(
            i * j * ndimage.map_coordinates(self._sums, [row + i * half, column + j * half], order=1, mode="nearest")
            for i in (-1, 1)
            for j in (-1, 1)
        )
        out[place, level] += force / (2 * half) ** 2
