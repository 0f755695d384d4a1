"""Creep by hand, for each sublayer (Mesri 1973), in mm:

    s = H Cε log(t/tp),    Cε = Cα/(1 + ep)

t runs from the mean day of loading, and tp is the end of primary consolidation. When a surcharge comes off at the age
t1, the soil creeps on as if its age were t1 OCR^((CR − RR)/Cε), by Bjerrum's (1967) lines of equal age.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...ground.columns import Property
from .estimate import HandCheck

_END_OF_PRIMARY = 0.95  # as a degree of consolidation
_LIGHT = 0.05  # of σ0: the middle of the range over which the solver fades creep in
_USUAL_POWER = 20.0  # for a soil without CR and RR


@dataclass(frozen=True)
class HandCreep:
    """Of m sublayers. Times are in days."""

    thickness: Floats
    strain: Floats
    """Cε; zero where the sublayer does not creep, or is too lightly loaded or above the horizon."""
    origin: float
    """The mean day of loading."""
    end_of_primary: Floats
    """tp, from ``origin``; infinite for soil that cannot drain."""
    unloaded: float
    """t1, from ``origin``; infinite if no load comes off."""
    ocr: Floats
    aged: Floats
    """The age that t1 then counts as."""

    def settlement(self, days: Floats) -> Floats:
        """(m, t), mm, since day 0."""
        age, start = np.r_[0, days] - self.origin, self.end_of_primary[:, None]
        cycles = np.log10(np.maximum(np.minimum(age, self.unloaded) / start, 1))
        if np.isfinite(self.unloaded):
            waited = np.maximum(age - np.maximum(start, self.unloaded), 0)
            cycles += np.log10(1 + waited / self.aged[:, None])
        return 1000 * (self.thickness * self.strain)[:, None] * (cycles[:, 1:] - cycles[:, :1])


def hand_creep(hand: HandCheck, least_days: float) -> HandCreep | None:
    """None if nothing creeps. tp is never under ``least_days``."""
    parts, rises = hand.sublayers, [stage for stage in hand.stages if stage.settlement.sum() > 0]
    void_ratio = parts[Property.E0] - (1 + parts[Property.E0]) * hand.final / 1000 / parts.thickness
    strain = parts[Property.C_ALPHA_STRAIN] + parts[Property.C_ALPHA] / (1 + np.maximum(void_ratio, 0))
    strain = strain * (hand.increase > _LIGHT * parts.initial) * (hand.final != 0)
    if not (strain.any() and rises):
        return None
    origin = float(np.average([(s.start + s.end) / 2 for s in rises], weights=[s.settlement.sum() for s in rises]))
    falls = [stage for stage in hand.main_stages if stage.settlement.sum() < 0 and stage.start > origin]
    unloaded = (falls[-1].start + falls[-1].end) / 2 - origin if falls and hand.unloaded else np.inf
    stated = parts[Property.END_OF_PRIMARY]
    end = np.where(stated > 0, stated, np.maximum(_time_to_finish(hand, origin, unloaded), least_days))
    ocr = np.maximum((parts.initial + hand.reached) / np.maximum(parts.initial + hand.increase, 1e-3), 1)
    plastic = parts[Property.COMPRESSION_RATIO] - parts[Property.RECOMPRESSION_RATIO]
    power = np.where(plastic > 0, plastic / np.maximum(strain, 1e-9), _USUAL_POWER)
    aged = np.maximum(unloaded, end) * 10 ** np.minimum(power * np.log10(ocr), 30)
    return HandCreep(parts.thickness, strain, origin, end, unloaded, ocr, np.minimum(aged, 1e300))


def _time_to_finish(hand: HandCheck, origin: float, unloaded: float) -> Floats:
    """(m,): the age at which the hand estimate of each sublayer passes 95 %, under the loads before any unloading."""
    ages = np.geomspace(0.1, 1e7, 800)
    rises = [stage for stage in hand.stages if stage.settlement.sum() > 0 and stage.start < origin + unloaded]
    sizes = np.array([stage.settlement.sum() for stage in rises]) / sum(stage.settlement.sum() for stage in rises)
    degree = np.tensordot(sizes, [hand.rates.degree(stage.start, stage.end, origin + ages) for stage in rises], 1)
    return np.array([np.interp(_END_OF_PRIMARY, each, ages, right=np.inf) for each in degree])
