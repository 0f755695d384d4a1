"""A rigid base's plane, from the settlement of a few columns under it.

The solver loads the ground with the long-term contact pressure at all times, and each column then settles on its own.
By Betti's theorem the rigid plane is a weighted sum of those settlements, whatever causes them. The weights here are
those of the whole base, gathered onto the few columns, and then changed as little as will make them right for the
base's own load at each stage of consolidation, and for ground that bends smoothly under other loads.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints
from .subgrade import BaseCells

_OWN, _BENDING = 300.0, 10.0  # how much a misfit counts beside a change of weight


def plane_weights(cells: BaseCells, weights: Floats, few: Ints, stages: Sequence[tuple[Floats, Floats]]) -> Floats:
    """(b, 3, few), from ``Bearing.weights``. A stage is the ground's settlement (b, n), and the plane (b, 3) for it."""
    x, y = np.moveaxis(cells.places / np.abs(cells.places).max(axis=1, keepdims=True), 2, 0)
    pattern = cells.pattern.places
    nearest = np.linalg.norm(pattern[:, None] - pattern[few], axis=2).round(9)
    shares = nearest == nearest.min(axis=1, keepdims=True)
    gathered = weights @ (shares / shares.sum(axis=1, keepdims=True))

    planar = np.dstack([np.ones(x.shape), cells.places])
    bending = _BENDING * np.dstack([x * x, x * y, y * y, x**3, x * x * y, x * y * y, y**3])
    size = np.abs(stages[-1][0]).mean(axis=1, keepdims=True) + 1e-12
    shapes = np.dstack([bending, *(_OWN * settlement / size for settlement, _ in stages)])[:, few]
    wanted = np.dstack([weights @ bending, *(_OWN * plane / size for _, plane in stages)])

    # First they are made exact for a plane; further changes are such as leave them so.
    fit = np.linalg.pinv(planar[:, few])
    gathered += (np.eye(3) - gathered @ planar[:, few]) @ fit
    free = shapes - planar[:, few] @ (fit @ shapes)
    normal = free.swapaxes(1, 2) @ free + np.eye(free.shape[2])
    return gathered + (wanted - gathered @ shapes) @ np.linalg.solve(normal, free.swapaxes(1, 2))
