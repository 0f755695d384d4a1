"""Samples of the ground that agree with the readings, for the bands of a fitted site."""

from collections.abc import Sequence

import numpy as np

from ...analysis.model import Model
from ...arrays import Floats, Ints
from ...ground.calibration import Calibration, correlation_between
from ...mapping.pool import Pool, threads
from ...site.plates import Plate
from ..uncertainty.draws import LognormalDraws
from ..uncertainty.fields import stratified
from . import errors
from .fit import SAMPLES, used_plates
from .linear import LinearisedFit
from .prior import Prior, Response

_PASSES = 6
_CLOSE = 0.3  # standard deviations, at any plate
_LONGEST_STEP = 0.7  # in any logarithm


class Posterior:
    """``Draws`` by randomised maximum likelihood.

    Each is a sample of the prior, moved as little as will make the full model meet the readings plus a sample of
    their errors. The move is carried from the plates to other places by kriging.
    """

    def __init__(self, model: Model, plates: Sequence[Plate], samples: int, pool: Pool) -> None:
        site, fit = model.site, model.site.fit
        self.prior = prior = Prior(model, plates)
        self.samples, self.pinned = samples, prior.places
        self._calibration, self._length = Calibration(site), site.uncertainty.correlation_length
        self._local = fit.local_scatter * prior.local
        random = np.random.default_rng([site.uncertainty.seed, 8])
        site_wide = stratified(random.standard_normal((samples, len(prior.spread)))) * prior.site_wide
        self._scatter = LognormalDraws(site, prior.in_full(site_wide), prior.in_full(self._local))

        self.best = self._calibration.logs(prior.places)[:, prior.free]
        """(plates, K): the fitted logarithms."""
        start = self._scatter.logs(*prior.places.T)[:, :, prior.free]
        self._weights = _moves(model, plates, prior, Response(model, plates, prior, pool), start - self.best, random)
        self.at_plates = start + prior.carried(self._weights, fit.local_scatter)
        """(samples, plates, K): the sampled logarithms."""

    def logs(self, x: Floats, y: Floats, samples: slice | None = None) -> Floats:
        """(samples, places, soils, FACTORS), on top of the fitted multipliers."""
        places, weights = np.column_stack([x, y]), self._weights[samples or slice(None)]
        near = correlation_between(places, self.pinned, self._length)
        moves = self.prior.site_wide**2 * weights.sum(axis=1, keepdims=True)
        moves = moves + self._local**2 * np.einsum("np,spk->snk", near, weights)
        logs = self._scatter.logs(x, y, samples) + self.prior.in_full(moves) - self._calibration.logs(places)
        return logs * self.prior.free


def posterior_of(model: Model, workers: int | None) -> Posterior:
    """For the model of a site that has plates in its ``fit``."""
    with threads(workers) as pool:
        return Posterior(model, used_plates(model.site), model.site.uncertainty.samples or SAMPLES, pool)


def _moves(
    model: Model, plates: Sequence[Plate], prior: Prior, response: Response, start: Floats, random: np.random.Generator
) -> Floats:
    """The weights (samples, plates, K) that move logarithms ``start``, counted from the fitted ones."""
    fit = model.site.fit
    curves, slopes = response.slopes(np.zeros(start.shape[1:]))
    parts = zip(plates, curves, fit.plates, strict=True)
    whiteners = [errors.whitener(plate, curve, record.noise_mm, fit.model_error) for plate, curve, record in parts]
    linear = LinearisedFit(prior, fit.local_scatter, whiteners, slopes)
    targets = linear.project([plate.settlement for plate in plates])
    targets = targets + stratified(random.standard_normal((len(start), *targets.shape)))
    drifts = stratified(random.standard_normal((len(start), len(plates)))) * [_drift(model, each) for each in plates]
    targets += drifts[..., None] * linear.project(curves)

    def moved(solved: Floats) -> Floats:
        return prior.carried(linear.weights(solved), fit.local_scatter)

    def gaps_of(solved: Floats, rows: Ints) -> Floats:
        gaps = targets[rows] - linear.project(response.curves(start[rows] + moved(solved))) - solved
        return np.nan_to_num(gaps, nan=1e3)

    # The linear answer, then steps on the full model with the slopes of the best fit. One that gains nothing is halved.
    solved = linear.solve(targets - linear.project(curves) - linear.numbers(start))
    gaps, shares = gaps_of(solved, np.arange(len(start))), np.ones(start.shape[:2])
    for _ in range(_PASSES):
        sizes = np.linalg.norm(gaps, axis=2)
        rows = np.flatnonzero(sizes.max(axis=1) > _CLOSE)
        if not len(rows):
            break
        step = linear.solve(shares[rows, :, None] * gaps[rows])
        step *= _LONGEST_STEP / np.maximum(np.abs(moved(step)).max(axis=(1, 2), keepdims=True), _LONGEST_STEP)
        tried = gaps_of(solved[rows] + step, rows)
        now = np.linalg.norm(tried, axis=2)
        shares[rows] *= np.where(now > sizes[rows], 0.5, 1.0)
        gained = np.sum(now**2, axis=1) < np.sum(sizes[rows] ** 2, axis=1)
        solved[rows[gained]] += step[gained]
        gaps[rows[gained]] = tried[gained]
    return linear.weights(solved)


def _drift(model: Model, plate: Plate) -> float:
    """The model's error still to come. Bands have only multipliers to hold it in, so it scales the whole curve."""
    days = np.union1d(plate.days, model.times)
    steps = np.abs(np.diff(np.nan_to_num(model.solve([plate.x], [plate.y], days).total[0]), prepend=0.0))
    past = days <= plate.days[-1]
    return errors.drift(model.site.fit.model_error, steps[past].sum(), steps[~past].sum())
