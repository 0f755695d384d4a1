"""How a layer compresses, as far as an in-situ test can tell."""

import math
from dataclasses import dataclass, replace

from .. import classical
from .cone import WATER

PEAT_RATIO = 0.45
_GREATEST_MINERAL_RATIO = 0.35
_SPECIFIC_GRAVITY = 2.65
_GREATEST_RELOADING = 1 / 3  # of the compression ratio


@dataclass(frozen=True)
class LinearEstimate:
    """Soil with one mv, in m²/MN."""

    mv: float

    def mv_between(self, low: float, high: float) -> float:
        return self.mv

    def calibrated(self, softer: float, steeper: float) -> "LinearEstimate":
        return LinearEstimate(self.mv * softer)

    def keys(self) -> dict[str, float]:
        return {"mv": self.mv}


@dataclass(frozen=True)
class YieldingEstimate:
    """Soil under an effective ``stress`` that is stiff up to its ``preconsolidation`` stress, both in kPa."""

    stress: float
    preconsolidation: float
    recompression_ratio: float
    compression_ratio: float

    def mv_between(self, low: float, high: float) -> float:
        """The secant mv in m²/MN between two effective stresses."""
        knee = min(max(self.preconsolidation, low), high)
        strain = self.recompression_ratio * math.log10(knee / low) + self.compression_ratio * math.log10(high / knee)
        return 1000 * strain / (high - low)

    def calibrated(self, softer: float, steeper: float) -> "YieldingEstimate":
        """With σp and the modulus below it divided by ``softer``, and the slope above it times ``steeper``."""
        ratio = min(self.compression_ratio * steeper, 0.7)
        return replace(
            self,
            preconsolidation=max(self.preconsolidation / softer, self.stress),
            recompression_ratio=min(self.recompression_ratio * softer, ratio / 2),
            compression_ratio=ratio,
        )

    def keys(self) -> dict[str, float]:
        return {
            "compression_ratio": self.compression_ratio,
            "recompression_ratio": self.recompression_ratio,
            "pop": self.preconsolidation - self.stress,
        }


SoilEstimate = LinearEstimate | YieldingEstimate


def yielding(
    stress: float, preconsolidation: float, modulus: float, ratio: float, organic: bool = False
) -> YieldingEstimate:
    """Soil of compression ``ratio`` CR whose constrained ``modulus`` M holds from σ′v to σp, all in kPa.

    RR = (σp − σ′v)/[M log(σp/σ′v)], which gives the same strain over that range. It is at most CR/3. Fibres hold up a
    cone and not a load, so in ``organic`` soil it is at least CR/10, the low end of the usual range.
    """
    preconsolidation = max(preconsolidation, stress)
    upper = max(preconsolidation, 1.001 * stress)
    reloading = (upper - stress) / modulus / math.log10(upper / stress)
    reloading = min(max(reloading, organic * ratio / 10), _GREATEST_RELOADING * ratio)
    return YieldingEstimate(stress, preconsolidation, reloading, ratio)


def compression_ratio(unit_weight: float) -> float:
    """Cc/(1 + e0) of saturated clay or silt, at most 0.35. No cone measures it, so it is taken from the unit weight.

    e0 = (Gs γw − γ)/(γ − γw) with Gs = 2.65, and Cc is Rendon-Herrero's (1983).
    """
    e0 = (_SPECIFIC_GRAVITY * WATER - min(unit_weight, 22)) / (max(unit_weight, 11) - WATER)
    return min(classical.cc_rendon_herrero(e0, _SPECIFIC_GRAVITY) / (1 + e0), _GREATEST_MINERAL_RATIO)


def ocr_from_strength(su: float, effective_stress: float) -> float:
    """OCR from su/σ′v = 0.22 OCR^0.8 (SHANSEP: Ladd 1991; unchecked), and at least 1."""
    return max((su / effective_stress / 0.22) ** 1.25, 1.0)
