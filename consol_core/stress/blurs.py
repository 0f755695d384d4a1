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
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..compiling import compiled
from ..mosaic import BLOCK, Mosaic
from .direct import begin_place, end_place
from .kernels import BOUSSINESQ, POTENTIAL, SOLID_ANGLE
from .simd import LANES, inline_kernel, kernel

WIDEST = 1e8
"""Metres: the standard deviation of the last blur."""

FINER = 8
"""Blurs narrower than the cells can hold. They are interpolated between the first blur and the pressure itself."""

_SPLINE_VARIANCE = 1 / 3  # in cells²: reading a grid through a cubic B-spline blurs it by this much
_REACH = 10  # cells: that of the widest filter
_MARGIN = 2  # cells round each stored block, which the spline reads
_STORED = BLOCK + 2 * _MARGIN
_NOTHING = 1e-9  # of a blur's greatest value: a block with no more is left out


class Blurs(NamedTuple):
    """Grids of B-spline coefficients, each blurred twice as much as the one before. They are held in blocks."""

    values: NDArray[np.float32]
    numbers: NDArray[np.int32]  # each blur's table of the blocks in values; -1 for one that is all zero
    layout: Ints  # [blur, (start in numbers, rows and columns of its table)]
    frames: Floats  # [blur, (x and y of the centre of the table's first cell, cell)]


def blur(pressure: Mosaic) -> Blurs:
    """Of a pressure that is zero beyond its blocks, which are ``BLOCK`` cells wide."""
    values, tables, frames, count = [], [], [], 0
    for grid in _doublings(pressure):
        where, blocks = _spread(grid, _MARGIN)
        first, table = replace(grid, where=where).index
        values.append(blocks.ravel())
        tables.append(np.where(table < 0, table, table + count))
        frames.append((*grid.centres(*(first * BLOCK)), grid.cell))
        count += len(blocks)
    starts = np.cumsum([0] + [table.size for table in tables[:-1]])
    layout = np.column_stack([starts, [table.shape for table in tables]]).astype(np.int64)
    numbers = np.concatenate([table.ravel() for table in tables]).astype(np.int32)
    return Blurs(np.concatenate(values), numbers, layout, np.array(frames, dtype=float))


def _doublings(pressure: Mosaic) -> Iterator[Mosaic]:
    grid = pressure.like(pressure.blocks.astype(np.float32), 0.0)
    held, variance = 0.0, _SPLINE_VARIANCE  # in the grid, and when read; in cells²
    while variance * grid.cell**2 < WIDEST**2:
        halve = variance > 8
        extra = variance - _SPLINE_VARIANCE * (4 if halve else 1) - held
        grid, held = _blurred(grid, extra) if extra else grid, held + extra
        if halve:
            grid, held, variance = _halved(grid), held / 4, variance / 4
        yield grid
        variance *= 2


def _spread(grid: Mosaic, margin: int) -> tuple[Ints, NDArray[np.float32]]:
    """The blocks that have a value within a margin of them: where they are, and their cells with that margin."""
    around = np.argwhere(np.ones((3, 3))) - 1
    where = np.unique((grid.where[:, None] + around).reshape(-1, 2), axis=0)
    blocks = grid.with_margins(margin, where)
    size = np.maximum(blocks.max(axis=(1, 2)), -blocks.min(axis=(1, 2)))
    kept = size > _NOTHING * size.max(initial=0)
    return where[kept], blocks[kept]


def _blurred(grid: Mosaic, variance: float) -> Mosaic:
    from scipy import ndimage

    weights = _gaussian(variance)
    reach = len(weights) // 2
    where, blocks = _spread(grid, reach)
    blocks = ndimage.correlate1d(blocks, weights, 2, mode="constant")[:, :, reach:-reach]
    return replace(grid, where=where, blocks=ndimage.correlate1d(blocks, weights, 1, mode="constant")[:, reach:-reach])


def _halved(grid: Mosaic) -> Mosaic:
    """Every second row and column. Four blocks become one."""
    where, number = np.unique(grid.where // 2, axis=0, return_inverse=True)
    blocks = np.zeros((len(where), 2, BLOCK // 2, 2, BLOCK // 2), np.float32)
    blocks[number.ravel(), grid.where[:, 0] % 2, :, grid.where[:, 1] % 2] = grid.blocks[:, ::2, ::2]
    half = grid.cell / 2
    return Mosaic(blocks.reshape(-1, BLOCK, BLOCK), where, grid.west - half, grid.north + half, 2 * grid.cell, 0.0)


def _gaussian(variance: float) -> Floats:
    if variance < 0.5:  # too narrow to sample
        return np.array([variance / 2, 1 - variance, variance / 2])
    reach = min(math.ceil(6 * math.sqrt(variance)), _REACH)
    weights = np.exp(-(np.arange(-reach, reach + 1) ** 2) / (2 * variance))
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
    if not (0 <= u < columns * BLOCK and 0 <= v < rows * BLOCK):
        return 0.0
    row, column = int(v), int(u)
    block = blurs.numbers[blurs.layout[level, 0] + row // BLOCK * columns + column // BLOCK]
    if block < 0:
        return 0.0
    at, f = (block * _STORED + row % BLOCK + _MARGIN) * _STORED + column % BLOCK + _MARGIN, u - column
    above, upper = _along_row(values, at - _STORED, f), _along_row(values, at, f)
    lower, below = _along_row(values, at + _STORED, f), _along_row(values, at + 2 * _STORED, f)
    return _spline(v - row, above, upper, lower, below)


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
