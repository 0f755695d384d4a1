"""What is believed of the multipliers before any reading, and how the plates respond to them."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...analysis.model import Model
from ...arrays import Bools, Floats
from ...ground.calibration import correlation_between
from ...ground.multipliers import FACTORS, acting, multiplied
from ...mapping.pool import Pool
from ...site import Site
from ...site.plates import Plate

USUAL_SPREAD = {"compressibility": 0.3, "preconsolidation": 0.4, "rate": 0.7, "creep": 0.4}
"""Coefficients of variation, for a soil that states none."""

_STEP = 0.08  # of a logarithm. The solver is smooth only to about 1e-4, and σp puts kinks in its response.


class Prior:
    """Independent lognormal multipliers, each the product of a site-wide part and a part that varies in plan.

    The K unknowns are the soils' factors that act on something and have a spread.
    """

    def __init__(self, model: Model, plates: Sequence[Plate]) -> None:
        site = model.site
        spread = np.sqrt(np.log1p(spreads(site) ** 2))
        holes = np.array([(hole.x, hole.y) for hole in site.boreholes])
        self.free: Bools = (spread > 0) & acting(site, model.ground.columns(*holes.T))
        """(soils, FACTORS)."""
        self.spread: Floats = spread[self.free]
        """(K,): the standard deviation of each logarithm."""
        self.site_wide = self.spread * np.sqrt(site.uncertainty.site_wide)
        self.local = self.spread * np.sqrt(1 - site.uncertainty.site_wide)
        self.places = np.array([(plate.x, plate.y) for plate in plates])
        self.correlation = correlation_between(self.places, self.places, site.uncertainty.correlation_length)

    def in_full(self, values: Floats) -> Floats:
        """(..., K) as (..., soils, FACTORS), with zero for what is not fitted."""
        full = np.zeros((*values.shape[:-1], *self.free.shape))
        full[..., self.free] = values
        return full

    def carried(self, weights: Floats, scatter: float) -> Floats:
        """The covariance of the logarithms at the plates, times weights (..., plates, K)."""
        shared = self.site_wide**2 * weights.sum(axis=-2, keepdims=True)
        return shared + (scatter * self.local) ** 2 * (self.correlation @ weights)


def spreads(site: Site) -> Floats:
    """(soils, FACTORS): the coefficients of variation that a fit starts from."""
    stated = [[getattr(soil.spread, factor, None) for factor in FACTORS] for soil in site.soils]
    values = np.array(stated, float)
    return np.where(np.isnan(values), [USUAL_SPREAD[factor] for factor in FACTORS], values)


class Response:
    """The settlement of each plate on the days that it was read, under further multipliers on a model's ground."""

    def __init__(self, model: Model, plates: Sequence[Plate], prior: Prior, pool: Pool) -> None:
        self._model, self._plates, self._prior, self._pool = model, plates, prior, pool
        self.columns = model.ground.columns(*prior.places.T)
        self._planes = [self._plane(plate) for plate in plates]

    def curves(self, logs: Floats) -> list[Floats]:
        """For each plate (trials, days) in mm, given logarithms (trials, plates, K)."""
        tasks = (partial(self._curves, index, logs[:, index]) for index in range(len(self._plates)))
        return list(self._pool.run((), tasks))

    def slopes(self, logs: Floats) -> tuple[list[Floats], list[Floats]]:
        """For each plate its curve (days,), and that curve's slope against each logarithm (days, K)."""
        count = logs.shape[-1]
        steps = _STEP * np.vstack([np.zeros(count), np.eye(count), -np.eye(count)])
        trials = self.curves(logs + steps[:, None])
        slopes = [np.nan_to_num(each[1 : count + 1] - each[count + 1 :]).T / (2 * _STEP) for each in trials]
        return [each[0] for each in trials], slopes

    def _curves(self, index: int, logs: Floats) -> Floats:
        plate, count = self._plates[index], len(logs)
        ground = multiplied(self._model.site, self.columns.select([index] * count), np.exp(self._prior.in_full(logs)))
        x, y = np.full(count, plate.x), np.full(count, plate.y)
        return self._model.flexible(x, y, plate.days, ground).total * self._planes[index]

    def _plane(self, plate: Plate) -> Floats | float:
        """A point on a rigid load settles with its plane: so much more than its own column."""
        if not any(load.rigid for load in self._model.site.loads):
            return 1.0
        x, y = np.array([plate.x]), np.array([plate.y])
        own = self._model.flexible(x, y, plate.days).total[0]
        return np.divide(self._model.solve(x, y, plate.days).total[0], own, np.ones(len(own)), where=np.abs(own) > 0.1)
