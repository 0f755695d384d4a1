"""A fitted site beside its plates: how well each is met, and which multipliers the readings determine."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...analysis.model import Model
from ...arrays import Floats
from ...ground.multipliers import FACTORS, soil_of_units
from ...results.monitoring import FittedMultiplier, Monitoring, PlateFit
from ...site.fit import Fit, PlateRecord
from ...site.plates import Plate
from ..uncertainty.ensemble import Ensemble
from . import errors
from .fit import plates_of
from .hand import hand_forecast
from .posterior import Posterior

_AHEAD = 2.5  # A chart runs to so many times the day of the last reading.
_CHART_DAYS = 90


def monitor(model: Model, posterior: Posterior, close_times: Floats, ensemble: Ensemble | None) -> Monitoring:
    """With an ``ensemble`` of the posterior, each plate has its P10 and P90 too."""
    site = model.site
    unfitted = Model(site.model_copy(update={"fit": Fit()}), stress=model.stress)
    plates = [_plate_fit(model, unfitted, *pair) for pair in zip(plates_of(site), site.fit.plates, strict=True)]
    last_used = max(each.plate.days[each.used][-1] for each in plates)
    end = max(min(_AHEAD * last_used, site.times[-1]), *(each.plate.days[-1] for each in plates), 1.0)
    days = np.union1d(np.linspace(0, end, _CHART_DAYS), close_times[close_times < end])
    x, y = posterior.pinned.T
    now, before = (each.solve(x, y, days).total for each in (model, unfitted))
    p10_p90 = np.nanquantile(ensemble.solve(x, y, days), [0.1, 0.9], axis=0, method="hazen") if ensemble else None
    return Monitoring(plates, list(_multipliers(model, posterior)), days, now, before, p10_p90)


def _plate_fit(model: Model, unfitted: Model, plate: Plate, record: PlateRecord) -> PlateFit:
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
    return PlateFit(plate, float(zero), record.noise_mm, outlier, held_back, now, before, hand)


def _multipliers(model: Model, posterior: Posterior) -> Iterator[FittedMultiplier]:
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
        yield FittedMultiplier(
            name,
            key,
            value=math.exp(best @ weights),
            p10=math.exp(low),
            p90=math.exp(high),
            least=math.exp(at_plates.min()),
            greatest=math.exp(at_plates.max()),
            elsewhere=getattr(elsewhere.get(name), key, 1.0),
            spread_left=min(float(samples.std() / spread), 1.0) if under.any() else 1.0,
            greatest_z_score=float(np.abs(at_plates).max() / prior.spread[k]),
        )
