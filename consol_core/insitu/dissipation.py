"""The coefficient of consolidation from the decay of pore pressure behind a cone."""

import math
from dataclasses import dataclass

import numpy as np

from ..classical.arguments import SECONDS_PER_YEAR
from .cone import WATER
from .records import Dissipation

RIGIDITY = 100.0  # G/su, which is seldom measured
_USUAL_AREA = 1000.0  # mm²
_LEAST_EXCESS = 10.0  # kPa: less is within the error of the water table


@dataclass(frozen=True)
class DissipationResult:
    """What a dissipation test gave: ch on reloading in m²/year, or None; and how it was found, or why not."""

    test: Dissipation
    ch: float | None
    remark: str


def teh_houlsby(t50: float, cone_area: float, rigidity: float = RIGIDITY) -> float:
    """ch = 0.245 r² √Ir/t50 in m²/year, for t50 in s at u2 and the cone's area in mm² (Teh and Houlsby 1991)."""
    return 0.245 * cone_area / math.pi * 1e-6 * math.sqrt(rigidity) / t50 * SECONDS_PER_YEAR


def interpret_dissipation(test: Dissipation, water_depth: float) -> DissipationResult:
    """The contractor's ch or t50 if given. Otherwise t50 is timed from the peak, as pressure often rises first."""
    if test.reported_ch:
        return DissipationResult(test, test.reported_ch, "as reported")
    t50, remark = (test.reported_t50, "as reported") if test.reported_t50 else _half_time(test, water_depth)
    if t50 is None:
        return DissipationResult(test, None, remark)
    area = "" if test.cone_area else " and a 10 cm² cone"
    remark = f"t50 = {t50:.0f} s {remark}; Teh and Houlsby, assuming Ir = {RIGIDITY:g}{area}"
    return DissipationResult(test, teh_houlsby(t50, test.cone_area or _USUAL_AREA), remark)


def _half_time(test: Dissipation, water_depth: float) -> tuple[float | None, str]:
    if len(test.seconds) < 3:
        return None, "it has no readings of u2"
    settled = WATER * max(test.depth - water_depth, 0) if test.equilibrium is None else test.equilibrium
    pressure = test.pressure.copy()
    if len(pressure) > 50:  # One stray reading must not count as the peak, or as half way.
        pressure[1:-1] = np.median([pressure[:-2], pressure[1:-1], pressure[2:]], axis=0)
    peak = int(pressure.argmax())
    seconds, excess = test.seconds[peak:] - test.seconds[peak], pressure[peak:] - settled
    if excess[0] < _LEAST_EXCESS:
        return None, f"its excess pore pressure is under {_LEAST_EXCESS:g} kPa"
    degree = 1 - excess / excess[0]
    if degree.max() < 0.5:
        return None, f"it stopped at {100 * degree.max():.0f} % dissipation, short of 50 %"
    after = int(np.argmax(degree >= 0.5))
    around = slice(after - 1, after + 1)
    t50 = float(np.interp(0.5, degree[around], np.sqrt(seconds[around])) ** 2)
    return (t50, f"from the peak, towards {settled:.0f} kPa") if t50 >= 5 else (None, "it drained within 5 s")
