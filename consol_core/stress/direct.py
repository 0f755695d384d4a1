"""Areas summed one by one, at every depth."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled
from .kernels import SHALLOWEST, add_element, add_point_load
from .simd import LANES, kernel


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
        distance = (z[i, k] - depth) * scale
        below[k] = distance if distance > SHALLOWEST else SHALLOWEST
    return padded


@kernel
def end_place(z: Floats, i: int, depth: float, total: Floats, out: Floats) -> None:
    """Add ``total`` to row ``i`` of ``out``, at the depths that are loaded."""
    for k in range(z.shape[1]):
        value = total[k]
        out[i, k] += value if z[i, k] >= depth else 0.0


@compiled
def add_directly(
    kind: int, elements: Floats, ends: Ints, resultants: Floats, depth: float, scale: float,
    x: Floats, y: Floats, z: Floats, out: Floats,
) -> None:  # fmt: skip
    """Add to ``out[n, m]`` the integral over areas that act at ``depth``, whose runs of elements have these ``ends``.

    Each area's resultant is the x, y and size of its force, and the distance from which that stands for it.
    """
    below, total = np.empty(z.shape[1] + LANES), np.empty(z.shape[1] + LANES)
    for i in range(len(x)):
        count = -1
        for a in range(len(ends)):
            square = (x[i] - resultants[a, 0]) ** 2 + (y[i] - resultants[a, 1]) ** 2
            far = square > resultants[a, 3] ** 2
            if far and resultants[a, 2] == 0:
                continue
            if count < 0:
                count = begin_place(z, i, depth, scale, below, total)
            if far:
                add_point_load(kind, resultants[a, 2], math.sqrt(square), below, count, total)
            else:
                for e in range(ends[a - 1] if a else 0, ends[a]):
                    add_element(kind, elements, e, x[i], y[i], below, count, total)
        if count >= 0:
            end_place(z, i, depth, total, out)


@compiled
def each_element(kind: int, elements: Floats, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
    """Add to ``out[place, element, depth]`` each element's own integral, at depths ``z`` > 0 below it."""
    for i in range(len(x)):
        for e in range(len(elements)):
            add_element(kind, elements, e, x[i], y[i], z, len(z), out[i, e])
