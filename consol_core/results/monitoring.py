"""A fitted site beside its settlement plates."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..classical import asaoka_settlement, hyperbolic_settlement
from ..site.plates import Plate

METHODS: dict[str, Callable[..., Floats]] = {"asaoka": asaoka_settlement, "hyperbolic": hyperbolic_settlement}

VERDICTS = ((0.5, "determined"), (0.8, "partly determined"), (np.inf, "not determined"))
"""By the greatest share of a multiplier's spread that the readings leave."""


@dataclass(frozen=True)
class HandForecast:
    spell: Plate
    """The readings that are used: since the load last changed, and if there are enough, only the late ones."""
    since: float
    until: float
    """The day on which the load changes again; infinite if it never does."""
    finals: dict[str, float]
    """By the methods that give one, mm: the final settlement if the load stayed as it is."""
    remark: str

    def curve(self, method: str, days: Floats) -> Floats:
        return METHODS[method](self.spell.days, self.spell.settlement, at=days)


@dataclass(frozen=True)
class PlateFit:
    """One plate. Arrays are by reading, in mm since day 0."""

    plate: Plate
    """With ``zero`` added."""
    zero: float
    """What the fitted model says that the plate settled before its own zero."""
    noise: float
    outlier: Bools
    held_back: Bools
    fitted: Floats
    unfitted: Floats
    hand: HandForecast

    @property
    def used(self) -> Bools:
        return ~self.outlier & ~self.held_back

    @property
    def miss(self) -> float:
        """The root mean square of the fitted model's misses."""
        return _root_mean_square((self.plate.settlement - self.fitted)[self.used])

    @property
    def unfitted_miss(self) -> float:
        """The same before the fit, counted from the plate's own zero if it has one."""
        misses = (self.plate.settlement - self.unfitted)[self.used]
        return _root_mean_square(misses - misses[0] * self.plate.own_zero)


@dataclass(frozen=True)
class FittedMultiplier:
    """One soil's multiplier: its mean over the plates, weighted by the soil's thickness under each."""

    soil: str
    factor: str
    value: float
    p10: float
    p90: float
    least: float
    greatest: float
    """At any one plate."""
    elsewhere: float
    """Far from every plate."""
    spread_left: float
    """The share of its spread that the readings leave."""
    greatest_z_score: float
    """The furthest that it went at any plate, in standard deviations of the stated spread."""

    @property
    def verdict(self) -> str:
        return next(word for most, word in VERDICTS if self.spread_left <= most)


@dataclass(frozen=True)
class Monitoring:
    plates: list[PlateFit]
    multipliers: list[FittedMultiplier]
    days: Floats
    """For charts: from day 0 to some way past the readings."""
    fitted: Floats
    unfitted: Floats
    """(plates, days), mm."""
    p10_p90: Floats | None = None
    """(2, plates, days), mm; None without samples."""

    @property
    def miss(self) -> float:
        return _root_mean_square(np.array([each.miss for each in self.plates]))

    @property
    def unfitted_miss(self) -> float:
        return _root_mean_square(np.array([each.unfitted_miss for each in self.plates]))


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
