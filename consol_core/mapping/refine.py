"""Adaptive sampling: solve a coarse lattice, then halve its spacing only where interpolation would not do.

At each halving every new node is predicted by cubic interpolation. It is solved instead if it lies near a seed
(the edge of a load, a borehole), or beside a node whose own prediction missed. So a prediction stands only among
solved nodes that agreed with theirs, and its error is smaller again: by half across a kink, and by sixteen on a
smooth surface.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Ints
from .quantities import Singles

COARSEST = 16
"""Cells between the nodes that are always solved."""
HALO = COARSEST
"""Cells beyond a tile in which seeds count."""

# Misses, in tolerances, beyond which neighbours are solved too: at half the spacing, and at the same spacing.
_DESCEND = 0.6
_SPREAD = 0.4

Solve = Callable[[Ints, Ints], tuple[Singles, Ints]]
"""Rows and columns into values (n, channels) and flags (n,)."""
Miss = Callable[[Singles, Singles], Singles]
"""Solved and predicted values into the error of each node, in tolerances."""


def sample(solve: Solve, miss: Miss, wanted: Bools, seeds: Bools, exact: Bools) -> tuple[Singles, Ints]:
    """Values and flags on a square of nodes, whose side is one more than a multiple of 2 COARSEST, and 97 or more.

    They are good only where ``wanted``, and are solved where ``exact``. ``seeds`` reaches HALO further each way.
    """
    count = (len(wanted) - 1) // COARSEST + 1
    rows, columns = np.divmod(np.arange(count * count), count)
    first, first_flags = solve(rows * COARSEST, columns * COARSEST)
    values, flags = first.reshape(count, count, -1), first_flags.reshape(count, count)
    misses = miss(first, _halve(values[::2, ::2]).reshape(first.shape)).reshape(count, count)
    solved = np.ones((count, count), bool)
    wanted_sums, seed_sums = _sums(np.pad(wanted, HALO)), _sums(seeds)
    stride = COARSEST
    while stride > 1:
        stride //= 2
        values, solved = _halve(values), _spaced(solved)
        flags = flags.repeat(2, axis=0).repeat(2, axis=1)[:-1, :-1]
        todo = _beside(_spaced(misses > _DESCEND)) | _near(seed_sums, stride, stride) | np.isnan(values[:, :, 0])
        useful = _near(wanted_sums, stride, 3 * (stride - 1))  # The reach of a node through all later halvings.
        if stride == 1:
            todo |= exact
        misses = np.zeros(solved.shape, np.float32)
        while (todo := todo & useful & ~solved).any():
            rows, columns = np.nonzero(todo)
            found, flags[todo] = solve(rows * stride, columns * stride)
            misses[todo] = miss(found, values[todo])
            values[todo], solved[todo] = found, True
            todo = _beside(misses > _SPREAD)
    return values, flags


def _halve(values: Singles) -> Singles:
    """The lattice with a node between every two."""
    size = 2 * len(values) - 1
    finer = np.empty((size, size, values.shape[2]), np.float32)
    finer[::2, ::2] = values
    finer[::2, 1::2] = _midpoints(values.swapaxes(0, 1)).swapaxes(0, 1)
    finer[1::2] = _midpoints(finer[::2])
    return finer


def _midpoints(values: Singles) -> Singles:
    """Cubic along the first axis, and one-sided at its ends. Beside a gap in any channel but the first, linear."""
    before, after = values[:-1], values[1:]
    middle = before + after
    middle[1:-1] *= np.float32(9 / 16)
    middle[1:-1] -= (values[:-3] + values[3:]) * np.float32(1 / 16)
    for end, (a, b, c, d) in ((0, values[:4]), (-1, values[:-5:-1])):
        middle[end] = (5 * a + 15 * b - 5 * c + d) / 16
    gaps = np.isnan(middle)
    gaps[:, :, 0] = False
    if gaps.any():
        pair = before[gaps], after[gaps]
        middle[gaps] = (np.fmin(*pair) + np.fmax(*pair)) / 2
    return middle


def _spaced(marks: Bools) -> Bools:
    """The same marks on the lattice of half the spacing."""
    finer = np.zeros((2 * len(marks) - 1,) * 2, bool)
    finer[::2, ::2] = marks
    return finer


def _beside(marks: Bools) -> Bools:
    """The marks and their eight neighbours."""
    padded = np.pad(marks, 1)
    across = padded[:, :-2] | padded[:, 1:-1] | padded[:, 2:]
    return across[:-2] | across[1:-1] | across[2:]


def _sums(marks: Bools) -> Ints:
    return np.pad(marks.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))


def _near(sums: Ints, stride: int, reach: int) -> Bools:
    """Which nodes of a lattice have a mark within ``reach`` cells, from the marks' summed-area table with its halo."""
    size = len(sums) - 1
    nodes = np.arange(HALO, size - HALO, stride)
    low, high = np.maximum(nodes - reach, 0), np.minimum(nodes + reach + 1, size)
    strips = sums[high] - sums[low]
    return strips[:, high] > strips[:, low]
