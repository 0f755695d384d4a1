"""Vertical drains: the unit cell, and the resistance to flow into its drain."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ._checks import Values, above, at_least, option, plain, require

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


def _transition_resistance(n: Floats, s: Floats, t: Floats, contrast: Floats) -> Floats:
    """∫ (kh/k − 1)(1 − y²/n²)² dy/y from s to t, with Gauss points spaced in log k, where it is smooth."""
    n, s, t, contrast = (array[..., None] for array in (n, s, t, contrast))
    nodes, weights = np.polynomial.legendre.leggauss(64)
    along = (nodes + 1) / 2
    log = np.log(np.where(contrast == 1, 2.0, contrast))  # any value serves where the integrand is zero
    y = s + (t - s) * np.expm1(log * along) / np.expm1(log)
    dy = (t - s) * log * np.exp(log * along) / np.expm1(log)
    return np.sum(weights / 2 * (contrast ** (1 - along) - 1) * (1 - (y / n) ** 2) ** 2 / y * dy, axis=-1)
