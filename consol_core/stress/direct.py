"""Areas summed one by one, at every depth."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled
from .kernels import SHALLOWEST, add_element, depth_below, point_load, weight
from .simd import LANES, kernel

DEEPER = 2.0
"""An area with no force is felt this many times as far down as it is to the side."""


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


@kernel
def _add_plane(kind: int, displacing: bool, depth: float, z: Floats, n: int, own: Floats, out: Floats) -> None:
    for k in range(n):
        out[k] += own[k] * weight(kind, displacing, z[k] - depth)


@kernel
def _add_nearby(
    kind: int, areas: AreaTable, a: int, scale: float, x: float, y: float, z: Floats, n: int, work: Floats, out: Floats
) -> None:
    """Add the stress of an area with no force, at only the depths that it reaches. ``work`` is scratch [2, n]."""
    below, stress, depth, count = work[0], work[1], areas.depths[a], 0
    deepest = depth + DEEPER * areas.resultants[a, 3] / scale
    for k in range(n):
        below[k], stress[k] = 1.0, 0.0
        if depth <= z[k] <= deepest:
            below[count], count = depth_below(z[k], depth, scale), count + 1
    for e in range(areas.ends[a - 1] if a else 0, areas.ends[a]):
        add_element(kind, areas.elements, e, x, y, below, (count + LANES - 1) // LANES * LANES, stress)
    count = 0
    for k in range(n):
        if depth <= z[k] <= deepest:
            out[k], count = out[k] + stress[count], count + 1


@kernel
def _felt(resultants: Floats, x: Floats, y: Floats, felt: Ints) -> int:
    """List the areas that have a force, or that come near the box round some places. Gives their number."""
    west, south, east, north, count = math.inf, math.inf, -math.inf, -math.inf, 0
    for i in range(len(x)):
        west, south, east, north = min(west, x[i]), min(south, y[i]), max(east, x[i]), max(north, y[i])
    for a in range(len(resultants)):
        u, v, reach = resultants[a, 0], resultants[a, 1], resultants[a, 3]
        felt[count] = a
        count += resultants[a, 2] != 0 or max(west - u, u - east, south - v, v - north) <= reach
    return count


@compiled
def add_directly(
    kind: int, areas: AreaTable, scale: float, displacing: bool, x: Floats, y: Floats, z: Floats, out: Floats
) -> None:
    """Add to ``out[n, m]`` the integral over some areas, with the depths below each times ``scale``.

    ``displacing`` makes it a term of the displacement: see ``kernels.weight``.
    """
    elements, ends, resultants, depths = areas
    size, felt = (z.shape[1] + LANES - 1) // LANES * LANES, np.empty(len(ends), np.int64)
    at, below, own, total = np.full(size, -math.inf), np.empty(size), np.zeros(size), np.zeros(size)
    felt, work = felt[: _felt(resultants, x, y, felt)], np.empty((2, size))
    for i in range(len(x)):
        count, plane = 0, math.nan  # ``own`` gathers the near areas at this depth
        for k in range(z.shape[1]):
            at[k], total[k], own[k] = z[i, k], 0.0, 0.0
            count = k + 1 if z[i, k] > -math.inf else count
        count = (count + LANES - 1) // LANES * LANES
        for a in felt:
            square = (x[i] - resultants[a, 0]) ** 2 + (y[i] - resultants[a, 1]) ** 2
            if square > resultants[a, 3] ** 2:
                if resultants[a, 2]:
                    _add_point_load(kind, displacing, resultants[a, 2], square, depths[a], scale, at, count, total)
                continue
            if not (resultants[a, 2] or displacing):
                _add_nearby(kind, areas, a, scale, x[i], y[i], at, count, work, total)
                continue
            if depths[a] != plane:
                _add_plane(kind, displacing, plane, at, count, own, total)
                plane = depths[a]
                for k in range(count):
                    below[k], own[k] = depth_below(at[k], plane, scale), 0.0
            for e in range(ends[a - 1] if a else 0, ends[a]):
                add_element(kind, elements, e, x[i], y[i], below, count, own)
        _add_plane(kind, displacing, plane, at, count, own, total)
        for k in range(z.shape[1]):
            out[i, k] += total[k]


@compiled
def each_element(kind: int, elements: Floats, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
    """Add to ``out[place, element, depth]`` each element's own integral, at depths ``z`` > 0 below it."""
    for i in range(len(x)):
        for e in range(len(elements)):
            add_element(kind, elements, e, x[i], y[i], z, len(z), out[i, e])
