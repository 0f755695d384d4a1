"""Areas summed one by one, at every depth."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled
from .kernels import SHALLOWEST, add_element, depth_below, point_load, weight
from .simd import LANES, kernel


class AreaTable(NamedTuple):
    """Some areas, each with its run of ``elements``."""

    elements: Floats
    ends: Ints
    """Of the runs."""
    resultants: Floats
    """The x, y and size of each one's force, and the distance from which that stands for it."""
    depths: Floats
    """At which each acts."""


def joined(tables: Sequence[AreaTable]) -> AreaTable:
    elements, ends, resultants, depths = zip(*tables, strict=True)
    runs = np.concatenate([np.diff(each, prepend=0) for each in ends])
    return AreaTable(np.concatenate(elements), runs.cumsum(), np.concatenate(resultants), np.concatenate(depths))


@kernel
def begin_place(z: Floats, i: int, depth: float, scale: float, below: Floats, total: Floats) -> int:
    """Measure the depths of place ``i`` from ``depth``, scaled, and clear ``total``.

    Returns how many to work on: all up to the last one that is loaded, padded to whole vectors.
    """
    count = z.shape[1]
    while count > 0 and not z[i, count - 1] >= depth:
        count -= 1
    padded = (count + LANES - 1) // LANES * LANES
    for k in range(padded):
        below[k], total[k] = SHALLOWEST, 0.0
    for k in range(count):
        below[k] = depth_below(z[i, k], depth, scale)
    return padded


@kernel
def end_place(z: Floats, i: int, depth: float, total: Floats, out: Floats) -> None:
    """Add ``total`` to row ``i`` of ``out``, at the depths that are loaded."""
    for k in range(z.shape[1]):
        value = total[k]
        out[i, k] += value if z[i, k] >= depth else 0.0


@kernel
def _add_point_load(
    kind: int, displacing: bool, force: float, square: float, depth: float, scale: float, z: Floats, n: int, out: Floats
) -> None:
    for k in range(n):
        value = point_load(kind, square, depth_below(z[k], depth, scale))
        out[k] += force * value * weight(kind, displacing, z[k] - depth)


@compiled
def add_directly(
    kind: int, areas: AreaTable, scale: float, displacing: bool, x: Floats, y: Floats, z: Floats, out: Floats
) -> None:
    """Add to ``out[n, m]`` the integral over some areas, with the depths below each times ``scale``.

    ``displacing`` makes it a term of the displacement: see ``kernels.weight``.
    """
    elements, ends, resultants, depths = areas
    size = (z.shape[1] + LANES - 1) // LANES * LANES
    at, below, own, total = np.full(size, -math.inf), np.empty(size), np.empty(size), np.zeros(size)
    for i in range(len(x)):
        count, begun = 0, False  # whether ``own`` holds the near areas of a plane
        for k in range(z.shape[1]):
            at[k], total[k] = z[i, k], 0.0
            count = k + 1 if z[i, k] > -math.inf else count
        count = (count + LANES - 1) // LANES * LANES
        for a in range(len(ends)):
            square = (x[i] - resultants[a, 0]) ** 2 + (y[i] - resultants[a, 1]) ** 2
            force, depth = resultants[a, 2], depths[a]
            if not square > resultants[a, 3] ** 2:
                for k in range(0 if begun else count):
                    below[k], own[k] = depth_below(at[k], depth, scale), 0.0
                begun = True
                for e in range(ends[a - 1] if a else 0, ends[a]):
                    add_element(kind, elements, e, x[i], y[i], below, count, own)
            elif force:
                _add_point_load(kind, displacing, force, square, depth, scale, at, count, total)
            if begun and (a + 1 == len(ends) or depths[a + 1] != depth):
                for k in range(count):
                    total[k] += own[k] * weight(kind, displacing, at[k] - depth)
                begun = False
        for k in range(z.shape[1]):
            out[i, k] += total[k]


@compiled
def each_element(kind: int, elements: Floats, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
    """Add to ``out[place, element, depth]`` each element's own integral, at depths ``z`` > 0 below it."""
    for i in range(len(x)):
        for e in range(len(elements)):
            add_element(kind, elements, e, x[i], y[i], z, len(z), out[i, e])
