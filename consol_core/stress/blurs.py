"""The half-space integrals of a raster, from blurred copies of it.

Each integral of ``kernels`` is a weighted sum of Gaussian blurs of the pressure. With t the variance of a blur
and s = z²/2t, the weights per unit of ln t are

    BOUSSINESQ    2 s^(3/2) e^(-s)/√π
    SOLID_ANGLE   s^(1/2) e^(-s)/√π
    POTENTIAL     (t/2π)^(1/2) (e^(-s) - 1)    less its value at the surface

Doubling t from one blur to the next integrates them to 1e-4. A wide blur needs few cells, so all of them together
take under six times the raster's cells.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..compiling import compiled
from ..site.works import Raster
from .direct import begin_place, end_place
from .kernels import BOUSSINESQ, POTENTIAL, SOLID_ANGLE
from .simd import LANES, inline_kernel, kernel

WIDEST = 1e8
"""Metres: the standard deviation of the last blur."""

FINER = 8
"""Blurs narrower than the cells can hold. They are interpolated between the first blur and the pressure itself."""

_SPLINE_VARIANCE = 1 / 3  # in cells²: reading a grid through a cubic B-spline blurs it by this much
_MARGIN = 10  # cells: the reach of the widest filter


class Blurs(NamedTuple):
    """Grids of B-spline coefficients, each blurred twice as much as the one before."""

    values: NDArray[np.float32]
    layout: Ints  # [blur, (start in values, rows, columns)]
    frames: Floats  # [blur, (x and y of the first cell's centre, cell)]


def blur(raster: Raster) -> Blurs:
    grids, frames = zip(*_doublings(raster), strict=True)
    starts = np.cumsum([0] + [grid.size for grid in grids[:-1]])
    layout = np.column_stack([starts, [grid.shape for grid in grids]]).astype(np.int64)
    return Blurs(np.concatenate([grid.ravel() for grid in grids]), layout, np.array(frames, dtype=float))


def _doublings(raster: Raster) -> Iterator[tuple[NDArray[np.float32], tuple[float, float, float]]]:
    from scipy import ndimage

    grid, cell = np.nan_to_num(raster.values.astype(np.float32)), raster.cell
    x, y = raster.west + cell / 2, raster.north - cell / 2
    held, variance = 0.0, _SPLINE_VARIANCE  # in the grid, and when read; in cells²
    while variance * cell**2 < WIDEST**2:
        halve = variance > 8
        extra = variance - _SPLINE_VARIANCE * (4 if halve else 1) - held
        grid, x, y = np.pad(grid, _MARGIN), x - _MARGIN * cell, y + _MARGIN * cell
        for axis in (1, 0) if extra else ():
            grid = ndimage.correlate1d(grid, _gaussian(extra), axis, mode="constant")
        held += extra
        if halve:
            grid, cell, held, variance = grid[::2, ::2].copy(), 2 * cell, held / 4, variance / 4
        yield grid, (x, y, cell)
        variance *= 2


def _gaussian(variance: float) -> Floats:
    if variance < 0.5:  # too narrow to sample
        return np.array([variance / 2, 1 - variance, variance / 2])
    weights = np.exp(-(np.arange(-_MARGIN, _MARGIN + 1) ** 2) / (2 * variance))
    return weights / weights.sum()


@inline_kernel
def _spline(f: float, a: float, b: float, c: float, d: float) -> float:
    """The cubic B-spline on four coefficients, a share f of the way from b to c."""
    g = 1 - f
    return (a * g * g * g + b * (4 - 3 * f * f * (1 + g)) + c * (4 - 3 * g * g * (1 + f)) + d * f * f * f) * (1 / 6)


@inline_kernel
def _along_row(values: NDArray[np.float32], at: int, f: float) -> float:
    return _spline(f, values[at - 1], values[at], values[at + 1], values[at + 2])


@kernel
def _read(blurs: Blurs, level: int, x: float, y: float) -> float:
    values, rows, columns = blurs.values, blurs.layout[level, 1], blurs.layout[level, 2]
    u = (x - blurs.frames[level, 0]) / blurs.frames[level, 2]
    v = (blurs.frames[level, 1] - y) / blurs.frames[level, 2]
    if not (1 <= u < columns - 2 and 1 <= v < rows - 2):
        return 0.0
    at, f = blurs.layout[level, 0] + int(v) * columns + int(u), u - int(u)
    above, upper = _along_row(values, at - columns, f), _along_row(values, at, f)
    lower, below = _along_row(values, at + columns, f), _along_row(values, at + 2 * columns, f)
    return _spline(v - int(v), above, upper, lower, below)


@kernel
def _add_blur(kind: int, excess: float, variance: float, z: Floats, n: int, decay: Floats, out: Floats) -> None:
    """Add a blur's ``excess`` over the pressure, and square the e^(-s) in ``decay`` for the next finer one.

    ``decay`` holds e^(-s) - 1 while that is small, which keeps its digits.
    """
    per_width, weight = 1 / math.sqrt(2 * variance), excess * math.log(2.0) / math.sqrt(math.pi)
    first = weight * per_width if kind == SOLID_ANGLE else 0.0
    third = 2 * weight * per_width * per_width * per_width if kind == BOUSSINESQ else 0.0
    potential = weight / (2 * per_width) if kind == POTENTIAL else 0.0
    for k in range(n):
        held = decay[k]
        whole, less_one = (1 + held, held) if held < 0 else (held, held - 1)
        out[k] += z[k] * (first + third * z[k] * z[k]) * whole + potential * less_one
        squared = whole * whole if whole > 1e-30 else 0.0
        decay[k] = less_one * (2 + less_one) if less_one > -0.25 else squared


@compiled
def add_blurred(
    kind: int, blurs: Blurs, pressure: Floats, depth: Floats, scale: float, x: Floats, y: Floats, z: Floats, out: Floats
) -> None:
    """Add an integral to ``out[n, m]``, given the pressure at each place and the depth at which it acts there."""
    room, levels = z.shape[1] + LANES, len(blurs.layout)
    below, total, decay = np.empty(room), np.empty(room), np.empty(room)
    widest = math.ldexp(_SPLINE_VARIANCE * blurs.frames[0, 2] * blurs.frames[0, 2], levels - 1)
    for i in range(len(x)):
        count = begin_place(z, i, depth[i], scale, below, total)
        for k in range(count):
            total[k] = -pressure[i] * below[k] if kind == POTENTIAL else pressure[i]
            decay[k] = -below[k] * below[k] / (2 * widest)
        variance, excess = widest, 0.0
        for level in range(levels - 1, -FINER - 1, -1):
            excess = _read(blurs, level, x[i], y[i]) - pressure[i] if level >= 0 else excess / 2
            _add_blur(kind, excess, variance, below, count, decay, total)
            variance /= 2
        end_place(z, i, depth[i], total, out)
