"""A smooth field under a square patch, as a polynomial in x, y and depth.

A table is a run of numbers indexed [row, column, term]. Rows and columns are Chebyshev points in y and x; terms
are the coefficients of a Chebyshev series in log(depth + knee).
"""

import math

import numpy as np
from numba import uint64

from ..arrays import Floats
from .simd import LANES, inline_kernel, kernel, log

ORDER = 8
"""Points along each side of a patch. ``_blend`` is written out for eight."""

POINTS = np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
_LAGRANGE = np.array([1 / np.prod(np.delete(point - POINTS, i)) for i, point in enumerate(POINTS)])


def depth_series(knee: float, deepest: float) -> tuple[Floats, Floats]:
    """The depths to sample, and the matrix [depth, term] that turns the samples into a series.

    The series resolves the field of any load that is at least ``knee`` away in plan.
    """
    span = math.log1p(deepest / knee)
    terms = LANES * max(2, math.ceil((7 + 4 * span) / LANES))
    points = -np.cos(np.linspace(0, np.pi, terms))
    to_series = np.linalg.inv(np.polynomial.chebyshev.chebvander(points, terms - 1))
    return knee * np.expm1(span * (points + 1) / 2), np.ascontiguousarray(to_series.T)


@kernel
def _blend(u: float, source: Floats, start: int, size: int, out: Floats) -> None:
    """Interpolate at -1 ≤ u ≤ 1 between the eight runs of ``size`` numbers that begin at ``source[start]``."""
    before = after = 1.0
    for a in range(ORDER):  # Lagrange's weights, for which ``out`` is scratch
        out[a] = before * _LAGRANGE[a]
        before *= u - POINTS[a]
    for a in range(ORDER - 1, -1, -1):
        out[a] *= after
        after *= u - POINTS[a]
    w0, w1, w2, w3, w4, w5, w6, w7 = out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7]
    # Unsigned indices spare the test for negative ones, which would stop the loop from vectorising.
    for k in range(size):
        j = start + k
        low = w0 * source[uint64(j)] + w1 * source[uint64(j + size)]
        low += w2 * source[uint64(j + 2 * size)] + w3 * source[uint64(j + 3 * size)]
        high = w4 * source[uint64(j + 4 * size)] + w5 * source[uint64(j + 5 * size)]
        high += w6 * source[uint64(j + 6 * size)] + w7 * source[uint64(j + 7 * size)]
        out[k] = low + high


@kernel
def series_at(tables: Floats, table: int, terms: int, u: float, v: float, series: Floats, row: Floats) -> None:
    """The series under the place (u, v) of a patch, each from -1 to 1. ``row`` is scratch."""
    _blend(v, tables, table, ORDER * terms, row)
    _blend(u, row, np.int64(0), terms, series)


@inline_kernel
def _two_steps(twice: float, even: float, odd: float, odd_term: float, even_term: float) -> tuple[float, float]:
    odd = odd_term - odd + twice * even
    return even_term - even + twice * odd, odd


@kernel
def sum_series(
    series: Floats, terms: int, knee: float, deepest: float, z: Floats, n: int, out: Floats, work: Floats
) -> None:
    """Set ``out`` to the series at the first ``n`` depths, by Clenshaw's recurrence. ``work`` is scratch [2, n]."""
    stretch, per_knee = 4 / log(1 + deepest / knee), 1 / knee
    for k in range(n):
        work[0, k] = stretch * log(1 + z[k] * per_knee) - 2
        work[1, k] = out[k] = 0.0
    for j in range(terms - LANES, -1, -LANES):
        c0, c1, c2, c3 = series[j], series[j + 1], series[j + 2], series[j + 3]
        c4, c5, c6, c7 = series[j + 4], series[j + 5], series[j + 6], series[j + 7]
        for k in range(n):
            twice, even, odd = work[0, k], out[k], work[1, k]
            even, odd = _two_steps(twice, even, odd, c7, c6)
            even, odd = _two_steps(twice, even, odd, c5, c4)
            even, odd = _two_steps(twice, even, odd, c3, c2)
            out[k], work[1, k] = _two_steps(twice, even, odd, c1, c0)
    for k in range(n):
        out[k] -= work[0, k] / 2 * work[1, k]
