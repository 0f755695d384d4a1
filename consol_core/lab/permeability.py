"""Permeability from an oedometer test's increments, and how it falls with the void ratio.

Terzaghi's cv = k/(mv γw) gives, at the mean void ratio e of an increment,

    k = cv γw av/(1 + e),  with av = −Δe/Δσ′

in m/s, for cv in m²/s, γw in kN/m³ and σ′ in kPa. Then e is straight against log k, with slope ck = Δe/Δlog10 k
(Taylor 1948; Tavenas, Jean, Leblond and Leroueil 1983, who found ck near 0.5 e0 in soft clay; sources unchecked).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..site.units import DAYS_PER_YEAR, GRAVITY

_FEWEST = 3
_LEAST_CORRELATION = 0.8
_LEAST_FALL = 1.5  # k over the whole test. A smaller change is within the scatter of cv.


@dataclass(frozen=True)
class MeasuredPermeability:
    """``points`` holds (final stress in kPa, mean void ratio, k in m/s) for each increment of first loading.

    ``ck`` is None where they do not show it, and ``reason`` says why.
    """

    points: tuple[tuple[float, float, float], ...]
    ck: float | None
    reason: str = ""


def permeability(
    stress: Sequence[float], void_ratio: Sequence[float], cv: Sequence[float | None]
) -> MeasuredPermeability:
    """Each list has an entry for the end of every increment, in the order of the test; cv is in m²/year.

    The first entry is only a starting point. Neither an increment from no load, which mostly beds the specimen in,
    nor unloading and reloading, which are too quick to time well, is used.
    """
    points = []
    for index in range(1, len(void_ratio)):
        before, after, rate = stress[index - 1], stress[index], cv[index]
        fall, mean = void_ratio[index - 1] - void_ratio[index], (void_ratio[index - 1] + void_ratio[index]) / 2
        if rate and fall > 0 and after > before > 0 and before >= 0.95 * max(stress[:index]):
            mv = fall / (after - before) / (1 + mean)
            points.append((float(after), float(mean), float(rate / (DAYS_PER_YEAR * 86400) * mv * GRAVITY)))
    return MeasuredPermeability(tuple(points), *_slope(points))


def _slope(points: list[tuple[float, float, float]]) -> tuple[float | None, str]:
    """ck by least squares of log k, which holds the scatter, on e."""
    if len(points) < _FEWEST:
        return None, f"it needs cv for {_FEWEST} increments of first loading, after the first"
    e, log_k = np.array([(mean, math.log10(k)) for _, mean, k in points]).T
    if np.ptp(log_k) < math.log10(_LEAST_FALL) or not np.ptp(e) or np.corrcoef(e, log_k)[0, 1] < _LEAST_CORRELATION:
        return None, "k does not fall steadily with the void ratio"
    return float(1 / np.polyfit(e, log_k, 1)[0]), ""
