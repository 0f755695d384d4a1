"""A correlation, fitted to the oedometer tests that lie beside it on one site."""

import math
from dataclasses import dataclass
from statistics import geometric_mean, stdev

from .compression import SoilEstimate, YieldingEstimate

_SOFTER = (0.1, 10.0)  # A correlation that is further out than this is not mended by a factor.


@dataclass(frozen=True)
class PairedTest:
    """An oedometer's mv (m²/MN) from ``low`` to ``high`` kPa, and what a cone or SPT beside it gave at that depth."""

    hole: str
    depth: float
    low: float
    high: float
    mv: float
    compression_ratio: float | None  # if the test went well past σp
    estimate: SoilEstimate

    def correlated(self, softer: float = 1.0, steeper: float = 1.0) -> float:
        estimate = self.estimate if softer == steeper == 1 else self.estimate.calibrated(softer, steeper)
        return estimate.mv_between(self.low, self.high)


@dataclass(frozen=True)
class SiteFactors:
    """The arguments of an estimate's ``calibrated`` that make it agree with some pairs, in the geometric mean."""

    pairs: tuple[PairedTest, ...]
    softer: float
    steeper: float

    @property
    def before(self) -> list[float]:
        """Each test's mv over the published correlation's."""
        return [pair.mv / pair.correlated() for pair in self.pairs]

    @property
    def after(self) -> list[float]:
        return [pair.mv / pair.correlated(self.softer, self.steeper) for pair in self.pairs]


def fit_factors(pairs: list[PairedTest]) -> SiteFactors:
    """Match the slope above σp first, where the tests show it.

    Then σp and the modulus below it, which are both proportional to the net resistance, are scaled together until mv
    agrees. Any misfit that is left goes to the slope.
    """
    slopes = [
        pair.compression_ratio / pair.estimate.compression_ratio
        for pair in pairs
        if pair.compression_ratio and isinstance(pair.estimate, YieldingEstimate)
    ]
    steeper = geometric_mean(slopes or [1])

    def misfit(softer: float) -> float:
        return geometric_mean(SiteFactors(tuple(pairs), softer, steeper).after)

    # The factor nearest to 1 that fits best: once σp has fallen to σ′v, a greater one changes nothing.
    bound = _SOFTER[misfit(1) > 1]
    reachable = max(misfit(bound) * 1.001, 1) if bound > 1 else min(misfit(bound) / 1.001, 1)
    near, far = 1.0, bound
    for _ in range(20):
        middle = math.sqrt(near * far)
        near, far = (middle, far) if (misfit(middle) > reachable) == (bound > 1) else (near, middle)
    return SiteFactors(tuple(pairs), far, steeper * misfit(far))


def variation(values: list[float]) -> float:
    """The coefficient of variation of the lognormal that fits some values: √(exp(s²) − 1). It is 0 for under three."""
    return math.sqrt(math.expm1(stdev(map(math.log, values)) ** 2)) if len(values) > 2 else 0.0
