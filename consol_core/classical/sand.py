"""Footings on sand, from cone resistance or blow counts. Settlement is in m; stresses are effective, in kPa."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import DAYS_PER_YEAR, Values, above, at_least, option, plain, require

_CREEP = {"static": (0.3, 0.2), "fluctuating": (0.7, 0.8)}


def schmertmann_settlement(
    pressure: ArrayLike,
    width: ArrayLike,
    cone_resistance: ArrayLike,
    initial_stress: ArrayLike,
    unit_weight: ArrayLike,
    length_ratio: ArrayLike = 1,
    time: ArrayLike = 0,
    thickness: ArrayLike | None = None,
) -> Values:
    """s = C1 C2 Δq ∫ Iz/E dz (Schmertmann, Hartman and Brown 1978), without Eurocode 7's further shape factor.

    ``pressure`` is the net Δq, ``initial_stress`` is σ′v at founding level, and ``unit_weight`` is the effective
    one below it. ``cone_resistance`` is qc in kPa. For layers from the base down, give a list of it and their
    ``thickness``: nothing below them compresses.

    Under a square, Iz runs from 0.1 to its peak at B/2 and to zero at 2B, and E = 2.5 qc. Under a strip (L/B of 10)
    these are 0.2, B, 4B and 3.5 qc; between, they are interpolated. The peak is 0.5 + 0.1 √(Δq/σ′v at the peak).
    C1 = 1 − σ′v/(2 Δq), at least 0.5. C2 = 1 + 0.2 log(t/0.1 year), for a ``time`` in days, and at least 1.

    >>> round(schmertmann_settlement(150, width=2, cone_resistance=5000, initial_stress=18, unit_weight=18), 5)
    0.01645
    """
    pressure, width = above("pressure", pressure), above("width", width)
    initial, resistance = at_least("initial_stress", initial_stress), above("cone_resistance", cone_resistance)
    strip = (np.minimum(at_least("length_ratio", length_ratio, 1), 10) - 1) / 9
    peak_depth = width * (1 + strip) / 2
    peak = 0.5 + 0.1 * np.sqrt(pressure / (initial + above("unit_weight", unit_weight) * peak_depth))
    if thickness is None:
        layers, resistance = np.array([np.inf]), resistance[..., None]
    else:
        layers = np.atleast_1d(at_least("thickness", thickness))
        require(resistance.size in (1, layers.size) and layers.ndim == 1, "Give a thickness for each cone_resistance.")
    depths = np.r_[0, np.cumsum(layers)] / peak_depth[..., None]
    areas = np.diff(_influence_area(depths, 0.1 * (1 + strip)[..., None], peak[..., None]), axis=-1)
    integral = peak_depth * (areas / resistance).sum(axis=-1) / (2.5 + strip)
    embedment = np.maximum(1 - initial / (2 * pressure), 0.5)
    creep = 1 + 0.2 * np.log10(np.maximum(at_least("time", time) / (0.1 * DAYS_PER_YEAR), 1))
    return plain(embedment * creep * pressure * integral)


def _influence_area(depth: Floats, first: Floats, peak: Floats) -> Floats:
    """∫ Iz down to a ``depth`` that is counted in depths of the peak. Iz is zero from 4."""
    rising, falling = np.minimum(depth, 1), np.clip(depth - 1, 0, 3)
    return first * rising + (peak - first) * rising**2 / 2 + peak * (falling - falling**2 / 6)


def burland_burbidge_settlement(
    pressure: ArrayLike,
    width: ArrayLike,
    blows: ArrayLike,
    preconsolidation: ArrayLike = 0,
    length_ratio: ArrayLike = 1,
    time: ArrayLike = 0,
    thickness: ArrayLike | None = None,
    loading: str = "static",
) -> Values:
    """s = fs fl ft q* B^0.7 × 1.71/N^1.4, in mm (Burland and Burbidge 1985).

    ``pressure`` is the gross effective q′. q* = q′ − ⅔ σp, or q′/3 if q′ is below σp; in an excavation
    ``preconsolidation`` is the overburden removed. ``blows`` is the mean N over the depth of influence z = B^0.75, not
    corrected for overburden. Use 1.25 N for gravel, and 15 + (N − 15)/2 for fine or silty sand under water.

    fs = [1.25 (L/B)/(L/B + 0.25)]². For sand of a ``thickness`` H under z, fl = (H/z)(2 − H/z) (z and fl unchecked).
    From a ``time`` of 3 years (given in days), ft = 1 + R3 + Rt log(t/3 years), with R3 and Rt of 0.3 and 0.2 for
    ``"static"`` ``loading``, or 0.7 and 0.8 for ``"fluctuating"``. Before that it is 1.

    >>> round(burland_burbidge_settlement(200, width=3, blows=15), 5)
    0.01665
    """
    pressure, width = at_least("pressure", pressure), above("width", width)
    effective = pressure - 2 / 3 * np.minimum(at_least("preconsolidation", preconsolidation), pressure)
    ratio = at_least("length_ratio", length_ratio, 1)
    shape = (1.25 * ratio / (ratio + 0.25)) ** 2
    share = 1 if thickness is None else np.minimum(at_least("thickness", thickness) / width**0.75, 1)
    by_three_years, per_cycle = option("loading", loading, _CREEP)
    periods = at_least("time", time) / (3 * DAYS_PER_YEAR)
    creep = 1 + (periods >= 1) * (by_three_years + per_cycle * np.log10(np.maximum(periods, 1)))
    index = 1.71 / above("blows", blows) ** 1.4
    return plain(shape * share * (2 - share) * creep * effective * width**0.7 * index / 1000)
