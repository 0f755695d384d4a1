"""Vertical drains: the unit cell, its resistance to flow, and how fast it consolidates. Tr = ch t/de²."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import SECONDS_PER_YEAR, Values, above, at_least, between, option, plain, require
from .roots import bisect

_CELL_AREA = {"square": 1.0, "triangle": 3**0.5 / 2}  # in spacings squared


def influence_diameter(spacing: ArrayLike, pattern: str) -> Values:
    """Diameter de (m) of the circle with the area that one drain serves (Barron 1948).

    ``spacing`` is in m, and ``pattern`` is ``"square"`` or ``"triangle"``.

    >>> round(influence_diameter(1, "square"), 3), round(influence_diameter(1, "triangle"), 3)
    (1.128, 1.05)
    """
    return plain(above("spacing", spacing) * np.sqrt(4 * option("pattern", pattern, _CELL_AREA) / np.pi))


def band_drain_diameter(width: ArrayLike, thickness: ArrayLike) -> Values:
    """Diameter dw (m) of the round drain with a band drain's perimeter (Hansbo 1979). Sizes are in m.

    >>> round(band_drain_diameter(0.1, 0.004), 4)
    0.0662
    """
    return plain(2 * (above("width", width) + at_least("thickness", thickness)) / np.pi)


def drain_factor(
    spacing_ratio: ArrayLike,
    smear_ratio: ArrayLike = 1,
    kh_ks: ArrayLike = 1,
    transition_ratio: ArrayLike | None = None,
) -> Values:
    """The factor μ of equal-strain radial consolidation, with smear (Barron 1948).

    ``spacing_ratio`` is n = de/dw and ``smear_ratio`` is rs/rw. The soil is ``kh_ks`` times as permeable as
    the smear zone. With ``transition_ratio`` = rt/rw, permeability recovers linearly from rs to rt.

    >>> round(drain_factor(15), 4), round(drain_factor(15, smear_ratio=1.5, kh_ks=20), 3)
    (1.9713, 9.607)
    """
    n, s = above("spacing_ratio", spacing_ratio, 1), at_least("smear_ratio", smear_ratio, 1)
    contrast = above("kh_ks", kh_ks)
    require(s < n, "The smear zone fills the cell: smear_ratio must be below spacing_ratio.")
    soil = 1 - (s / n) ** 2  # the share of the cell that lies outside the smear zone
    factor = np.log(n / s) / soil - 0.5 - soil / 4 + contrast * soil * np.log(s)
    if transition_ratio is None:
        return plain(factor)
    t = at_least("transition_ratio", transition_ratio, 1)
    require((t >= s) & (t <= n), "transition_ratio must lie from smear_ratio to spacing_ratio.")
    return plain(factor + _transition_resistance(n, s, t, contrast) / soil)


def well_resistance(depth: ArrayLike, length: ArrayLike, kh: ArrayLike, discharge: ArrayLike) -> Values:
    """What a drain's own resistance adds to μ at ``depth`` (m): π z (2l − z) kh/qw (Hansbo 1981).

    ``length`` (m) is the drain's if it is open at the top only, and half that if at both ends. ``kh`` is the soil's
    horizontal permeability in m/s, and ``discharge`` the drain's capacity in m³/year.

    >>> round(well_resistance(depth=20, length=20, kh=1e-9, discharge=100), 3)
    0.397
    """
    z, length = at_least("depth", depth), above("length", length)
    require(z <= 2 * length, "depth must lie within the drain.")
    return plain(np.pi * z * (2 * length - z) * above("kh", kh) * SECONDS_PER_YEAR / above("discharge", discharge))


def barron_degree(time_factor: ArrayLike, drain_factor: ArrayLike) -> Values:
    """Average degree (0 to 1) by radial flow with equal strain: 1 − exp(−8 Tr/μ) (Barron 1948).

    >>> round(barron_degree(0.36, drain_factor(15)), 3)
    0.768
    """
    return plain(-np.expm1(-8 * at_least("time_factor", time_factor) / above("drain_factor", drain_factor)))


def barron_isochrone(
    time_factor: ArrayLike,
    spacing_ratio: ArrayLike,
    radius_ratio: ArrayLike,
    smear_ratio: ArrayLike = 1,
    kh_ks: ArrayLike = 1,
) -> Values:
    """Equal-strain excess pore pressure at ``radius_ratio`` r/rw, over its initial average (Barron 1948).

    Far from the drain it starts above 1, because equal strain moves load there.

    >>> round(barron_isochrone(0.36, spacing_ratio=15, radius_ratio=15), 3)
    0.26
    """
    factor = drain_factor(spacing_ratio, smear_ratio, kh_ks)
    n, s, contrast = (np.asarray(value, dtype=float) for value in (spacing_ratio, smear_ratio, kh_ks))
    y = at_least("radius_ratio", radius_ratio, 1)
    require(y <= n, "radius_ratio must not exceed spacing_ratio.")
    outer = np.maximum(y, s)
    shape = (
        contrast * (1 - (s / n) ** 2) * np.log(np.minimum(y, s)) + np.log(outer / s) - (outer**2 - s**2) / (2 * n**2)
    )
    return plain((1 - barron_degree(time_factor, factor)) * shape / factor)


def barron_free_strain_degree(time_factor: ArrayLike, spacing_ratio: ArrayLike) -> Values:
    """Average degree (0 to 1) round an ideal drain under a flexible load: the Bessel series (Barron 1948).

    ``spacing_ratio`` is from 1.01 to 1000.

    >>> round(barron_free_strain_degree(0.1, spacing_ratio=5), 4)
    0.5806
    """
    t, n = np.broadcast_arrays(
        at_least("time_factor", time_factor), between("spacing_ratio", spacing_ratio, 1.01, 1000)
    )
    degree = np.empty(t.shape)
    for ratio in np.unique(n):
        degree[n == ratio] = _free_strain(4 * ratio**2 * t[n == ratio], ratio)
    return plain(degree)


def carrillo_degree(vertical: ArrayLike, radial: ArrayLike) -> Values:
    """The degrees (0 to 1) by vertical and by radial flow, combined: 1 − (1 − Uv)(1 − Ur) (Carrillo 1942).

    >>> round(carrillo_degree(0.6665, 0.768), 4)
    0.9226
    """
    return plain(1 - (1 - between("vertical", vertical, 0, 1)) * (1 - between("radial", radial, 0, 1)))


def _free_strain(tau: Floats, n: float) -> Floats:
    """The degree at tau = ch t/rw². Early on the series is slow, and inflow from a boundless soil takes its place."""
    from scipy.special import j0, j1, y0, y1

    root = np.sqrt(tau / np.pi)
    degree = (4 * root + tau - tau * root / 3 + tau**2 / 8) / (n**2 - 1)
    late = tau > 0.005 * min(1, (n - 1) ** 2)
    if not late.any():
        return degree
    step = np.pi / (n - 1)  # one root lies in each step
    edges = step * np.maximum(np.arange(int(np.sqrt(30 / tau[late].min()) / step) + 3), 1e-6)
    alpha = bisect(lambda a: j1(a * n) * y0(a) - y1(a * n) * j0(a), edges[:-1], edges[1:])
    at_drain = j1(alpha) * y0(alpha) - y1(alpha) * j0(alpha)
    at_edge = j0(alpha * n) * y0(alpha) - y0(alpha * n) * j0(alpha)
    weights = 4 * at_drain**2 / (alpha**2 * (n**2 - 1) * (n**2 * at_edge**2 - at_drain**2))
    degree[late] = [1 - weights @ np.exp(-(alpha**2) * each) for each in tau[late]]
    return degree


def _transition_resistance(n: Floats, s: Floats, t: Floats, contrast: Floats) -> Floats:
    """∫ (kh/k − 1)(1 − y²/n²)² dy/y from s to t, with Gauss points spaced in log k, where it is smooth."""
    n, s, t, contrast = (array[..., None] for array in (n, s, t, contrast))
    nodes, weights = np.polynomial.legendre.leggauss(64)
    along = (nodes + 1) / 2
    log = np.log(np.where(contrast == 1, 2.0, contrast))  # any value serves where the integrand is zero
    y = s + (t - s) * np.expm1(log * along) / np.expm1(log)
    dy = (t - s) * log * np.exp(log * along) / np.expm1(log)
    return np.sum(weights / 2 * (contrast ** (1 - along) - 1) * (1 - (y / n) ** 2) ** 2 / y * dy, axis=-1)
