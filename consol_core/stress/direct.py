"""Every element summed at every depth."""

import numpy as np

from ..arrays import Floats, Ints
from .kernels import SHALLOWEST, add_element
from .simd import LANES, compiled, internal


@internal
def gather(z: Floats, i: int, depth: float, scale: float, below: Floats, slots: Ints) -> tuple[int, int]:
    """Pack the depths of place ``i`` that lie under ``depth``, measured from it and scaled.

    Returns their number, and that number padded to whole vectors. ``slots`` gets the columns they came from.
    """
    count = 0
    for k in range(z.shape[1]):
        if z[i, k] >= depth:
            below[count] = max((z[i, k] - depth) * scale, SHALLOWEST)
            slots[count] = k
            count += 1
    padded = (count + LANES - 1) // LANES * LANES
    for k in range(count, padded):
        below[k] = SHALLOWEST
    return count, padded


@compiled
def add_directly(
    kind: int, elements: Floats, depth: float, scale: float, x: Floats, y: Floats, z: Floats, out: Floats
) -> None:
    """Add to ``out[n, m]`` the integral over elements that act at ``depth``."""
    room = z.shape[1] + LANES
    below, total, slots = np.empty(room), np.empty(room), np.empty(room, np.int64)
    for i in range(len(x)):
        count, padded = gather(z, i, depth, scale, below, slots)
        for k in range(padded):
            total[k] = 0.0
        for e in range(len(elements)):
            add_element(kind, elements, e, x[i], y[i], below, padded, total)
        for k in range(count):
            out[i, slots[k]] += total[k]
