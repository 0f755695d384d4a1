"""Adaptive sampling: solve a coarse lattice, then halve its spacing, solving only what cannot be interpolated.

A new node is the midpoint of a cubic through four known ones in its row or column. That is trusted only where
the same kind of cubic reproduces the known nodes around it, each from its neighbours. Beside a sharp change, the
cubic may lean to the smooth side. A node is solved if no cubic is trusted, if it lies on a seed (the edge of a
load, a borehole), or if a solved neighbour was further from its prediction than its surroundings let on.

Arrays of values are (channels, rows, columns), and errors are measured in tolerances.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Ints, Singles

COARSEST = 16
"""Cells between the nodes that are always solved."""
HALO = COARSEST
"""Cells beyond a tile in which seeds count."""

# The error of a midpoint is a seventh of its doubt on a smooth surface, and twice its doubt across a kink.
_TRUSTED = 0.3  # The most doubt at a spacing of one cell. Coarser errors are handed down, so they get less.
_ONE_SIDED = 3.0  # A one-sided test sees this much less of a kink.
_PARALLEL = 4.0  # An error on a square's side raises this much less doubt in its centre.
_MISSED = 0.3  # of the tolerance: where an interpolation was out by more, its neighbours are solved too

Solve = Callable[[Ints, Ints], tuple[Singles, Ints]]
"""Rows and columns into values (channels, n) and flags (n,)."""
ErrorMeasure = Callable[[Singles, Singles], Singles]
"""Values and their errors into the worst error of each node."""


def sample(solve: Solve, measure: ErrorMeasure, wanted: Bools, seeds: Bools, exact: Bools) -> tuple[Singles, Ints]:
    """Values and flags on a square of nodes, whose side is one more than five or more times COARSEST.

    They are good only where ``wanted``, and are solved where ``exact``. ``seeds`` reaches HALO further each way.
    """
    lattice = _Lattice(solve, measure, (len(wanted) - 1) // COARSEST + 1)
    wanted_sums, seed_sums = _sums(np.pad(wanted, HALO)), _sums(seeds)
    while stride := lattice.stride // 2:
        lattice.halve(useful=_near(wanted_sums, stride, 3 * stride), seeded=_near(seed_sums, stride, stride // 2))
    lattice.solve(exact & wanted)
    return lattice.values, lattice.flags


class _Lattice:
    def __init__(self, solve: Solve, measure: ErrorMeasure, count: int) -> None:
        self._solve, self._measure = solve, measure
        self.stride = COARSEST
        rows, columns = np.divmod(np.arange(count * count), count)
        values, flags = solve(rows * COARSEST, columns * COARSEST)
        self.values, self.flags = values.reshape(-1, count, count), flags.reshape(count, count)
        self._solved = np.ones((count, count), bool)

    def solve(self, nodes: Bools) -> Singles:
        """Solve those of the nodes that are not yet. Gives the error of the values that they had."""
        errors = np.zeros(nodes.shape, np.float32)
        rows, columns = np.nonzero(nodes & ~self._solved)
        if len(rows):
            found, self.flags[rows, columns] = self._solve(rows * self.stride, columns * self.stride)
            errors[rows, columns] = self._measure(found, found - self.values[:, rows, columns])
            self.values[:, rows, columns], self._solved[rows, columns] = found, True
        return errors

    def halve(self, useful: Bools, seeded: Bools) -> None:
        """First the middles of the squares' sides, then their centres, which may follow an edge either way."""
        self.stride //= 2
        trusted = _TRUSTED / self.stride**0.5
        corners, self.values = self.values, _spaced(self.values)
        self._solved = _spaced(self._solved)
        self.flags = self.flags.repeat(2, axis=0).repeat(2, axis=1)[:-1, :-1]
        values, doubt = self.values, np.zeros(useful.shape, np.float32)
        values[:, 1::2, ::2], doubt[1::2, ::2] = self._between_rows(corners, trusted)
        values[:, ::2, 1::2], doubt[::2, 1::2] = self._between_columns(corners, trusted)
        sides = useful.copy()
        sides[1::2, 1::2] = False
        errors = self.solve(sides & (seeded | (doubt > trusted)))

        down, doubt_down = self._between_rows(values[:, ::2, 1::2], trusted)
        across, doubt_across = self._between_columns(values[:, 1::2, ::2], trusted)
        # A direction is trusted only as far as the two sides that run the same way bore it out.
        risk_down = np.maximum(doubt_down, np.maximum(errors[1::2, :-1:2], errors[1::2, 2::2]) / _PARALLEL)
        risk_across = np.maximum(doubt_across, np.maximum(errors[:-1:2, 1::2], errors[2::2, 1::2]) / _PARALLEL)
        values[:, 1::2, 1::2] = np.where(risk_down < risk_across, down, across)
        doubt[1::2, 1::2] = np.where(risk_down < risk_across, doubt_down, doubt_across)
        risky = seeded.copy()
        risky[1::2, 1::2] |= np.minimum(risk_down, risk_across) > trusted
        errors += self.solve(useful & risky)
        while (missed := (errors > _MISSED) & ((doubt < _ONE_SIDED * trusted) | np.isinf(errors))).any():
            errors = self.solve(useful & beside(missed))

    def _between_columns(self, values: Singles, trusted: float) -> tuple[Singles, Singles]:
        middle, doubt = self._between_rows(values.swapaxes(1, 2), trusted)
        return middle.swapaxes(1, 2), doubt.T

    def _between_rows(self, values: Singles, trusted: float) -> tuple[Singles, Singles]:
        """The midpoints, and the doubt in each."""
        values = np.ascontiguousarray(values)
        second = np.diff(values, 2, axis=1)
        fourth = np.diff(second, 2, axis=1)
        # A sixth of the fourth difference is what a cubic through a node's four neighbours misses it by.
        misses = self._measure(values[:, 2:-2], fourth) / 6
        pairs = np.maximum(misses[:-1], misses[1:])  # One alone may be small by chance.
        doubt = np.pad(pairs, ((2, 2), (0, 0)), "edge")
        doubt[[0, -1]] *= _ONE_SIDED
        doubt[[1, -2]] *= _ONE_SIDED / 2
        middle = _midpoints(values, second)

        beyond = _ONE_SIDED * np.pad(pairs, ((4, 4), (0, 0)), constant_values=np.inf)
        for side, shift in ((beyond[:-4], 2), (beyond[4:], 1)):
            rows, columns = np.nonzero((doubt > trusted) & (side <= trusted))
            middle[:, rows, columns] += np.nan_to_num(fourth[:, rows - shift, columns]) / 16
            doubt[rows, columns] = side[rows, columns]
        doubt[np.isnan(values[0, :-1] + values[0, 1:] + middle[0])] = np.inf
        return middle, doubt


def _midpoints(values: Singles, second: Singles) -> Singles:
    """Cubic between rows, given their second differences. Beside a gap it is linear, or the one value there is."""
    before, after = values[:, :-1], values[:, 1:]
    middle = (before + after) / 2
    middle[:, 1:-1] -= (second[:, :-1] + second[:, 1:]) / 16
    for end, inner in ((0, 1), (-1, -2)):
        middle[:, end] -= (3 * second[:, end] - second[:, inner]) / 16
    if (gaps := np.isnan(middle)).any():
        pair = before[gaps], after[gaps]
        middle[gaps] = (np.fmin(*pair) + np.fmax(*pair)) / 2
    return middle


def _spaced(lattice: np.ndarray) -> np.ndarray:
    """The same nodes, with zeros between."""
    size = 2 * lattice.shape[-1] - 1
    finer = np.zeros((*lattice.shape[:-2], size, size), lattice.dtype)
    finer[..., ::2, ::2] = lattice
    return finer


def beside(marks: Bools) -> Bools:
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
