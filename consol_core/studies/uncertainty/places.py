"""Bands at places, and how much of each band each input explains."""

import numpy as np

from ...arrays import Floats
from ...ground.multipliers import soil_of_units
from ...results.uncertainty import PlacePercentiles
from ...works import Horizon
from .distribution import quantiles, share_over
from .ensemble import Ensemble


def solve_places(ensemble: Ensemble, x: Floats, y: Floats, times: Floats, horizon: Horizon) -> PlacePercentiles:
    site, options = ensemble.model.site, ensemble.model.site.uncertainty
    days = times if site.handover is None else np.r_[times, site.handover, max(site.handover, site.times[-1])]
    both = np.concatenate(
        [ensemble.model.solve(x, y, days, horizon=horizon).total[None], ensemble.solve(x, y, days, None, horizon)]
    )
    if site.handover is not None:
        both = np.concatenate([both[..., :-2], np.diff(both[..., -2:])], axis=-1)
    ordinary, samples = both[0].copy(), both[1:]
    chance = np.full(samples.shape[1:], np.nan)
    for limit, part in ((options.limit, np.s_[: len(times)]), (options.residual_limit, np.s_[len(times) :])):
        if limit is not None:
            chance[:, part] = share_over(samples[..., part], 1000 * limit)
    failed = np.isnan(samples).any(axis=2).sum(axis=0)
    return PlacePercentiles(
        ordinary, quantiles(samples).swapaxes(0, 1), chance, _variances(ensemble, x, y, samples), failed
    )


def _variances(ensemble: Ensemble, x: Floats, y: Floats, samples: Floats) -> Floats:
    model = ensemble.model
    between = model.site.map.method == "boreholes"
    ground = ensemble.ground(*(ensemble.holes if between else (x, y)))
    soil_of = np.eye(len(model.site.soils))[soil_of_units(model.site, ground.columns)]
    thickness = (ground.columns.thickness @ soil_of).reshape(*ground.logs.shape[:2], -1)
    logs = ground.logs.reshape(*ground.logs.shape[:2], -1)
    if between:
        logs, thickness = ensemble.between_holes(logs, x, y), np.zeros((len(samples), len(x), 0))
    return np.array([_explained(logs[:, i], thickness[:, i], samples[:, i]) for i in range(len(x))])


def _explained(logs: Floats, thickness: Floats, outcome: Floats) -> Floats:
    """By linear regression over the samples. The soils' thicknesses go together, so they count as one input."""
    solved, count = np.isfinite(outcome).all(axis=1), logs.shape[1]
    causes, outcome = np.hstack([logs, thickness])[solved], outcome[solved]
    varies = np.ptp(causes, axis=0) > 1e-6 if solved.any() else np.zeros(causes.shape[1], bool)
    freedom = len(causes) - varies.sum() - 1
    if freedom < max(varies.sum(), 1):
        return np.full((count + 2, outcome.shape[1]), np.nan)
    causes, outcome = (causes - causes.mean(axis=0)) * varies, outcome - outcome.mean(axis=0)
    slopes = np.linalg.lstsq(causes, outcome, rcond=1e-6)[0] * varies[:, None]
    each = slopes[:count] ** 2 * causes[:, :count].var(axis=0)[:, None]
    rest = ((outcome - causes @ slopes) ** 2).sum(axis=0) / freedom
    return np.vstack([each, (causes[:, count:] @ slopes[count:]).var(axis=0), rest])
