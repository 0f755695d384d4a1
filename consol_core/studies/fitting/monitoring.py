"""A fitted site beside its plates: how well each is met, and which multipliers the readings determine."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.model import Model
from ...arrays import Bools, Floats
from ...ground.multipliers import FACTORS, soil_of_units
from ...site.fit import Fit, PlateRecord
from ...site.plates import Plate
from . import errors
from .fit import plates_of
from .hand import HandForecast, hand_forecast
from .posterior import Posterior

VERDICTS = ((0.5, "determined"), (0.8, "partly determined"), (np.inf, "not determined"))
"""By the greatest share of a multiplier's spread that the readings leave."""

_AHEAD = 2.5  # A chart runs to so many times the day of the last reading.
_CHART_DAYS = 90


@dataclass(frozen=True)
class Watched:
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
class Learned:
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
    surprise: float
    """The furthest that it went at any plate, in standard deviations of the stated spread."""

    @property
    def verdict(self) -> str:
        return next(word for most, word in VERDICTS if self.spread_left <= most)


@dataclass(frozen=True)
class Monitoring:
    plates: list[Watched]
    learned: list[Learned]
    days: Floats
    """For charts: from day 0 to some way past the readings."""
    fitted: Floats
    unfitted: Floats
    """(plates, days), mm."""
    band: Floats | None = None
    """(2, plates, days): P10 and P90."""

    @property
    def miss(self) -> float:
        return _root_mean_square(np.array([each.miss for each in self.plates]))

    @property
    def unfitted_miss(self) -> float:
        return _root_mean_square(np.array([each.unfitted_miss for each in self.plates]))


def monitor(model: Model, posterior: Posterior, close_times: Floats) -> Monitoring:
    site = model.site
    unfitted = Model(site.model_copy(update={"fit": Fit()}), stress=model.stress)
    plates = [_watch(model, unfitted, *pair) for pair in zip(plates_of(site), site.fit.plates, strict=True)]
    last_used = max(each.plate.days[each.used][-1] for each in plates)
    end = max(min(_AHEAD * last_used, site.times[-1]), *(each.plate.days[-1] for each in plates), 1.0)
    days = np.union1d(np.linspace(0, end, _CHART_DAYS), close_times[close_times < end])
    x, y = posterior.pinned.T
    curves = (each.solve(x, y, days).total for each in (model, unfitted))
    return Monitoring(plates, list(_learned(model, posterior)), days, *curves)


def _watch(model: Model, unfitted: Model, plate: Plate, record: PlateRecord) -> Watched:
    fit = model.site.fit
    now, before = (each.solve([plate.x], [plate.y], plate.days).total[0] for each in (model, unfitted))
    outlier, held_back = (
        np.isin(plate.days, record.set_aside),
        plate.days > (np.inf if fit.until is None else fit.until),
    )
    used, zero = ~outlier & ~held_back, 0.0
    if plate.own_zero:
        covariance = errors.covariance(plate.only(used), now[used], record.noise_mm, fit.model_error)
        zero = errors.shortfall((plate.settlement - now)[used], covariance)[0]
        if abs(now[0]) < record.noise_mm and used[0]:  # It was there before the ground moved.
            zero = now[0] - plate.settlement[0]
    plate = replace(plate, settlement=plate.settlement + zero)
    hand = hand_forecast(model, plate.only(used))
    return Watched(plate, float(zero), record.noise_mm, outlier, held_back, now, before, hand)


def _learned(model: Model, posterior: Posterior) -> Iterator[Learned]:
    site, prior = model.site, posterior.prior
    columns = model.ground.columns(*prior.places.T)
    thickness = columns.thickness @ np.eye(len(site.soils))[soil_of_units(site, columns)]
    elsewhere = {each.soil: each for each in site.fit.multipliers if each.point is None}
    for k, (soil, factor) in enumerate(np.argwhere(prior.free)):
        name, key, under = site.soils[soil].name, FACTORS[factor], thickness[:, soil] > 0
        weights = thickness[:, soil] / thickness[:, soil].sum() if under.any() else np.full(len(under), 1 / len(under))
        best, samples = posterior.best[:, k], posterior.at_plates[:, :, k] @ weights
        local = site.fit.local_scatter * prior.local[k]
        spread = np.sqrt(prior.site_wide[k] ** 2 + local**2 * weights @ prior.correlation @ weights)
        at_plates = best[weights > 0]
        low, high = np.percentile(samples, [10, 90])
        yield Learned(
            name,
            key,
            value=math.exp(best @ weights),
            p10=math.exp(low),
            p90=math.exp(high),
            least=math.exp(at_plates.min()),
            greatest=math.exp(at_plates.max()),
            elsewhere=getattr(elsewhere.get(name), key, 1.0),
            spread_left=min(float(samples.std() / spread), 1.0) if under.any() else 1.0,
            surprise=float(np.abs(at_plates).max() / prior.spread[k]),
        )


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
