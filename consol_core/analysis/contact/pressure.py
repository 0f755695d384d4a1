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

Settling = Callable[..., tuple[Floats, Floats]]
"""``Subgrade.settling``, at one stage of consolidation."""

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
    (bases, count), symmetry, mean = cells.area.shape, cells.symmetry, mean[:, None]
    size, area = cells.half_width[:, None], cells.area.sum(axis=1, keepdims=True)
    planar = np.dstack([np.ones((bases, count)), cells.places / size[..., None]])
    sums = np.dstack([np.ones((bases, count)), cells.centroids / size[..., None]]).swapaxes(1, 2)
    sums *= (cells.area / area)[:, None]
    load = np.column_stack([np.ones(bases), eccentricity / size])

    # Pressures are taken as shares of the mean, and settlements as shares of that of the ground's mean compliance.
    compliance = settling(mean * np.ones(len(symmetry.own)) - relief)[1].sum(axis=2).mean(axis=1, keepdims=True)
    yields = compliance > 0
    compliance, skin = np.where(yields, compliance, 1.0), np.where(yields, _SKIN, 1.0)

    def scaled(p: Floats) -> tuple[Floats, Floats]:
        settlement, slopes = settling(mean * p - relief)
        return settlement / (mean * compliance), slopes / compliance[..., None]

    free, plane = 1 if symmetry.is_mirrored else 3, np.zeros((bases, 3))
    folded = planar[:, symmetry.own, :free], symmetry.folded(sums[:, :free]), load[:, :free]
    p, gap, plane[:, :free] = _interior_point(scaled, skin, *folded)
    slopes = symmetry.unfolded(settling(mean * p - relief, whole=True)[1]) / compliance[..., None]
    p, gap = p[:, symmetry.image_of], gap[:, symmetry.image_of]

    last = np.broadcast_to(np.eye(count + 3)[:, count:], (bases, count + 3, 3))
    inverse = np.linalg.solve(_system(slopes, skin + gap / p, planar, sums).swapaxes(1, 2), last).swapaxes(1, 2)
    lengths = np.column_stack([np.ones(bases), size, size])
    plane[:, 0] -= _SKIN * (sums[:, 0] * p * p).sum(axis=1)
    return Bearing(
        _balanced(np.where(gap > 3 * p, 0, p), sums, load),
        yields * plane * mean * compliance / lengths,
        -inverse[..., :count] / lengths[..., None],
        yields * inverse[:, [1, 2], [count + 1, count + 2]] * compliance / (area * size**2),
    )


def _interior_point(
    settling: Settling, skin: Floats, planar: Floats, sums: Floats, load: Floats
) -> tuple[Floats, Floats, Floats]:
    """The pressures, the gaps and the plane. ``planar`` gives a plane at the places, and ``sums`` the ``load``."""
    bases, count, _ = planar.shape
    p, gap, plane = np.ones((bases, count)), np.full((bases, count), 0.1), np.zeros(load.shape)
    done, reduction = np.zeros(bases, bool), np.full((bases, 1), 0.1)
    for step in range(_MOST_STEPS):
        settlement, slopes = settling(p)
        misfit, unbalanced = settlement + skin * p - _times(planar, plane), load - _times(sums, p)
        product = (p * gap).mean(axis=1, keepdims=True)
        done |= (product[:, 0] < _GAP) & (np.abs(np.column_stack([misfit - gap, unbalanced])).max(axis=1) < _MISFIT)
        if done.all():
            break
        target = np.maximum(reduction * product, _GAP / 3)
        wanted = np.column_stack([target / p - misfit, unbalanced])[..., None]
        change = np.linalg.solve(_system(slopes, skin + gap / p, planar, sums), wanted)[..., 0]
        pressing = change[:, :count]
        opening = (target - gap * pressing) / p - gap
        steepest = np.maximum(-pressing / p, -opening / gap).max(axis=1, keepdims=True)
        length = ~done[:, None] * 0.98 / np.maximum(steepest, 0.98 if step < _FULL_STEPS else 2.0)
        p, gap, plane = p + length * pressing, gap + length * opening, plane + length * change[:, count:]
        reduction = np.clip((1 - length) ** 2, 0.02, 0.5)
    return p, gap, plane


def _system(slopes: Floats, diagonal: Floats, planar: Floats, sums: Floats) -> Floats:
    """Newton's matrix, for changes of the pressures and then of the plane."""
    bases, count, free = planar.shape
    system, own = np.zeros((bases, count + free, count + free)), np.arange(count)
    system[:, :count, :count], system[:, :count, count:], system[:, count:, :count] = slopes, -planar, sums
    system[:, own, own] += diagonal
    return system


def _balanced(pressure: Floats, sums: Floats, load: Floats) -> Floats:
    """Pressures scaled by the plane that makes them carry the load exactly."""
    planar = sums / sums[:, :1]
    scales = _times(np.linalg.pinv(sums * pressure[:, None] @ planar.swapaxes(1, 2)), load - _times(sums, pressure))
    return pressure * (1 + _times(planar.swapaxes(1, 2), scales))


def _times(matrices: np.ndarray, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]
