"""The pressure that keeps a rigid base plane, with no tension: Signorini's conditions.

At each place, with s(p) the settlement of the ground under the pressures p on all the cells,

    gap = s(p) − (s0 + θx x + θy y) ≥ 0,    p ≥ 0,    p × gap = 0

and the pressures sum to the load and its two moments. Newton's method solves these with p × gap = μ, while μ is taken
down to nothing: an interior-point method (Wright 1997), which needs no guess at which cells lift off.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from .subgrade import BaseCells

Settling = Callable[[Floats], tuple[Floats, Floats]]
"""From pressures (b, n): settlements (b, n), and their slopes (b, n, n) against the pressures."""

_MOST_STEPS = 40
_FULL_STEPS = 14  # After these they are halved, lest they hop to and fro across a preconsolidation stress.
_GAP, _MISFIT = 3e-6, 3e-4  # to which p × gap and the settlements are found, as shares of their usual sizes
_SKIN = 1e-4  # of the ground's compliance: that of each cell alone, which makes the answer unique on rigid soil


@dataclass(frozen=True)
class Bearing:
    """b rigid bases at rest. A plane is its settlement at the centroid (m) and its slopes in x and y."""

    pressure: Floats
    """(b, n), as shares of the mean."""
    plane: Floats
    """(b, 3)."""
    weights: Floats
    """(b, 3, n): how the plane follows a small movement of the ground at each place, from any other cause."""
    rocking: Floats
    """(b, 2): the slope in x and in y under a further moment of 1 kNm that way."""


def bearing(cells: BaseCells, settling: Settling, mean: Floats, relief: Floats, eccentricity: Floats) -> Bearing:
    """Under ``mean`` pressures (b,), which may be negative but not zero, whose resultants are at (b, 2).

    The ground feels them less a ``relief`` (b, 1): the overburden that a gross load displaces.
    """
    bases, count = cells.area.shape
    size, area, own = cells.half_width[:, None], cells.area.sum(axis=1, keepdims=True), np.arange(count)
    planar = np.dstack([np.ones((bases, count)), cells.places / size[..., None]])
    sums = np.dstack([np.ones((bases, count)), cells.centroids / size[..., None]]).swapaxes(1, 2)
    sums *= (cells.area / area)[:, None]
    load = np.column_stack([np.ones(bases), eccentricity / size])

    p, gap, plane = np.ones((bases, count)), np.full((bases, count), 0.1), np.zeros((bases, 3))
    system, done = np.zeros((bases, count + 3, count + 3)), np.zeros(bases, bool)
    system[:, :count, count:], system[:, count:, :count] = -planar, sums
    settlement, slopes = settling(mean[:, None] * p - relief)
    compliance = slopes.sum(axis=2).mean(axis=1, keepdims=True)  # m/kPa: everything is scaled by it
    yields = compliance > 0
    compliance = np.where(yields, compliance, 1.0)
    skin, reduction = np.where(yields, _SKIN, 1.0), np.full((bases, 1), 0.1)
    for step in range(_MOST_STEPS):
        misfit = settlement / (mean[:, None] * compliance) + skin * p - _times(planar, plane)
        unbalanced, product = load - _times(sums, p), (p * gap).mean(axis=1, keepdims=True)
        system[:, :count, :count] = slopes / compliance[..., None]
        system[:, own, own] += skin + gap / p
        done |= (product[:, 0] < _GAP) & (np.abs(np.column_stack([misfit - gap, unbalanced])).max(axis=1) < _MISFIT)
        if done.all():
            break
        target = np.maximum(reduction * product, _GAP / 3)
        change = np.linalg.solve(system, np.column_stack([target / p - misfit, unbalanced])[..., None])[..., 0]
        pressing = change[:, :count]
        opening = (target - gap * pressing) / p - gap
        steepest = np.maximum(-pressing / p, -opening / gap).max(axis=1, keepdims=True)
        length = ~done[:, None] * 0.98 / np.maximum(steepest, 0.98 if step < _FULL_STEPS else 2.0)
        p, gap, plane = p + length * pressing, gap + length * opening, plane + length * change[:, count:]
        reduction = np.clip((1 - length) ** 2, 0.02, 0.5)
        settlement, slopes = settling(mean[:, None] * p - relief)

    last = np.broadcast_to(np.eye(count + 3)[:, count:], (bases, count + 3, 3))
    inverse = np.linalg.solve(system.swapaxes(1, 2), last).swapaxes(1, 2)
    lengths = np.column_stack([np.ones(bases), size, size])
    plane[:, 0] -= _SKIN * (sums[:, 0] * p * p).sum(axis=1)
    return Bearing(
        _balanced(np.where(gap > 3 * p, 0, p), sums, load),
        yields * plane * mean[:, None] * compliance / lengths,
        -inverse[..., :count] / lengths[..., None],
        yields * inverse[:, [1, 2], [count + 1, count + 2]] * compliance / (area * size**2),
    )


def _balanced(pressure: Floats, sums: Floats, load: Floats) -> Floats:
    """Pressures scaled by the plane that makes them carry the load exactly."""
    planar = sums / sums[:, :1]
    scales = _times(np.linalg.pinv(sums * pressure[:, None] @ planar.swapaxes(1, 2)), load - _times(sums, pressure))
    return pressure * (1 + _times(planar.swapaxes(1, 2), scales))


def _times(matrices: np.ndarray, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]
