"""Find the most probable multipliers, with the readings' noise, outliers and zeros."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from ...analysis.model import Model
from ...arrays import Floats
from ...ground.multipliers import FACTORS, soil_of_units
from ...mapping.pool import Pool
from ...messages import InputError, error, listed
from ...site.fit import Fit, Multipliers, PlateRecord
from ...site.plates import Plate
from . import errors
from .linear import LinearisedFit
from .prior import Prior, Response

_ROUNDS = 3
_MOST_STEPS = 12
_LONGEST_STEP = 1.0  # in any logarithm
_SHARES = np.array([1.0, 0.5, 0.2, 0.07])  # of a step, all tried at once
_FIRST_MODEL_ERROR = 0.15  # Loose at first, so that a poor start is not drawn into the nearest hollow.

# The model's error, the local scatter and a factor on the noise: each one's median, its logarithm's spread, its bounds.
_USUAL = np.log([0.03, 1.0, 1.0])
_DOUBT = np.array([1.0, 0.6, 0.4])
_BOUNDS = np.log([(0.015, 0.5), (0.25, 4.0), (0.3, 5.0)])


def calibrate(model: Model, plates: Sequence[Plate], pool: Pool, progress: Callable[[float], None]) -> Fit:
    """``model`` is the site as stated, without an earlier fit."""
    search = _Search(model, plates, pool)
    for number in range(_ROUNDS):
        progress(number / _ROUNDS)
        search.screen()
        search.descend()
        if number == 0:
            search.settle_zeros()
        search.weigh_errors()
    search.descend()
    progress(1.0)
    return search.fit()


class _Search:
    """The logarithms are the prior's site-wide variance times ``_shared``, plus its local covariance times ``_own``."""

    def __init__(self, model: Model, plates: Sequence[Plate], pool: Pool) -> None:
        self._site, self._prior = model.site, Prior(model, plates)
        if not self._prior.free.any():
            raise InputError(error("no soil has a property to fit.", "[[soils]]", "Give one a spread above zero."))
        self._response = Response(model, plates, self._prior, pool)
        self._shared, self._own = np.zeros(len(self._prior.spread)), np.zeros((len(plates), len(self._prior.spread)))
        self._curves, self._slopes = self._response.slopes(self._logs(self._shared, self._own))
        if failed := [p.id for p, curve in zip(plates, self._curves, strict=True) if np.isnan(curve).any()]:
            raise InputError(error(f"The model cannot be solved at {listed(failed)}.", fix="Leave those readings out."))
        # A plate that reads far less than the model from the first may have been zeroed late.
        self._doubted = [
            not plate.own_zero and curve[0] > 5 and plate.settlement[0] < curve[0] / 2 and len(curve) > 2
            for plate, curve in zip(plates, self._curves, strict=True)
        ]
        self._plates = [replace(p, own_zero=p.own_zero or d) for p, d in zip(plates, self._doubted, strict=True)]
        self._kept = [np.ones(len(plate.days), bool) for plate in plates]
        self._model_error, self._scatter = _FIRST_MODEL_ERROR, 1.0
        self._noises = errors.noises(self._plates, self._curves)

    def screen(self) -> None:
        """Judge every reading afresh."""
        self._kept = [errors.inliers(*self._about_prior(index)) for index in range(len(self._plates))]

    def settle_zeros(self) -> None:
        """Take a doubted plate at its word, unless the shape of its curve shows that it missed some settlement."""
        for index in np.flatnonzero(self._doubted).tolist():
            plate, kept = self._plates[index], self._kept[index]
            self._plates[index] = replace(plate, own_zero=False)
            misses, covariance = self._about_prior(index)
            missed, doubt = errors.shortfall(misses[kept], covariance[np.ix_(kept, kept)])
            if missed > 2.5 * doubt or abs(plate.settlement[0]) < 0.15 * self._curves[index][0]:
                self._plates[index] = plate

    def descend(self) -> None:
        """Gauss-Newton steps, until they gain next to nothing."""
        whiteners = self._whiteners(self._model_error, self._noises)
        for _ in range(_MOST_STEPS):
            logs = self._logs(self._shared, self._own)
            linear = LinearisedFit(self._prior, self._scatter, whiteners, self._slopes)
            weights = linear.weights(linear.solve(linear.project(self._misses_at_prior())))
            reach = np.abs(self._prior.carried(weights, self._scatter) - logs).max()
            shares = np.r_[0, _SHARES * _LONGEST_STEP / max(reach, _LONGEST_STEP)]
            shared = self._shared + shares[:, None] * (weights.sum(axis=0) - self._shared)
            own = self._own + shares[:, None, None] * (self._scatter**2 * weights - self._own)
            costs = self._costs(shared, own, whiteners)
            best = int(np.nanargmin(costs))
            if best:
                self._shared, self._own = shared[best], own[best]
                self._curves, self._slopes = self._response.slopes(self._logs(self._shared, self._own))
            if costs[0] - costs[best] < 0.1:
                return

    def weigh_errors(self) -> None:
        """Choose the model's error, the local scatter and the noise that make the readings most probable."""
        kept = [(p.only(k), curve[k]) for p, curve, k in zip(self._plates, self._curves, self._kept, strict=True)]
        noises, misses = errors.noises(*zip(*kept, strict=True)), self._misses_at_prior()

        def deviance(logs: Floats) -> float:
            model_error, scatter, louder = np.exp(logs)
            whiteners = self._whiteners(model_error, louder * noises)
            linear = LinearisedFit(self._prior, scatter, whiteners, self._slopes)
            numbers = linear.project(misses)
            total = np.sum(numbers * (linear.solve(numbers) - numbers)) + np.linalg.slogdet(linear.covariance)[1]
            for whitener, miss, used in zip(whiteners, misses, self._kept, strict=True):
                total += np.sum((whitener @ miss) ** 2) - 2 * np.log(np.diag(whitener[:, used])).sum()
            return float(total + np.sum(((logs - _USUAL) / _DOUBT) ** 2))

        start = _USUAL + np.vstack([np.zeros(3), 0.6 * np.eye(3)])
        options = {"initial_simplex": start, "xatol": 0.05, "fatol": 0.1, "maxfev": 80}
        found = minimize(deviance, _USUAL, method="Nelder-Mead", bounds=_BOUNDS, options=options)
        self._model_error, self._scatter, louder = np.exp(found.x)
        self._noises = louder * noises

    def fit(self) -> Fit:
        """With its numbers cut to what a site file will show, so that the file gives the same results."""
        plates = [
            PlateRecord(
                point=plate.id,
                days=tuple(plate.days.tolist()),
                settlement_mm=tuple(plate.settlement.tolist()),
                own_zero=bool(plate.own_zero),
                noise_mm=_cut(noise, 2),
                set_aside=tuple(plate.days[~kept].tolist()),
            )
            for plate, noise, kept in zip(self._plates, self._noises, self._kept, strict=True)
        ]
        return Fit(
            multipliers=tuple(self._multipliers()),
            plates=tuple(plates),
            model_error=_cut(self._model_error, 2),
            local_scatter=_cut(self._scatter, 2),
        )

    def _multipliers(self) -> list[Multipliers]:
        site, prior, columns = self._site, self._prior, self._response.columns
        everywhere = prior.in_full(prior.site_wide**2 * self._shared)
        at_plates = prior.in_full(self._logs(self._shared, self._own))
        soil_of_unit = np.array(soil_of_units(site, columns))
        entries = []
        for soil in np.flatnonzero(prior.free.any(axis=1)):
            under = np.flatnonzero((columns.thickness[:, soil_of_unit == soil] > 0).any(axis=1))
            places = [(None, everywhere), *((self._plates[index].id, at_plates[index]) for index in under)]
            for point, logs in places if len(under) else ():
                values = {key: _cut(np.exp(log.clip(-9, 9)), 4) for key, log in zip(FACTORS, logs[soil], strict=True)}
                entries.append(Multipliers(soil=site.soils[soil].name, point=point, **values))
        return entries

    def _logs(self, shared: Floats, own: Floats) -> Floats:
        prior = self._prior
        return prior.site_wide**2 * shared[..., None, :] + prior.local**2 * (prior.correlation @ own)

    def _costs(self, shared: Floats, own: Floats, whiteners: Sequence[Floats]) -> Floats:
        """For each trial, the squared misses of the readings and of the prior, in standard deviations."""
        prior = self._prior
        costs = np.sum((prior.site_wide * shared) ** 2, axis=1)
        costs += np.sum(prior.local**2 * own * (prior.correlation @ own), axis=(1, 2)) / self._scatter**2
        curves = self._response.curves(self._logs(shared, own))
        for plate, trials, whitener in zip(self._plates, curves, whiteners, strict=True):
            costs += np.sum(((plate.settlement - trials) @ whitener.T) ** 2, axis=1)
        return costs

    def _whiteners(self, model_error: float, noises: Floats) -> list[Floats]:
        """For each plate (kept readings, all readings), with nothing in the columns of those set aside."""
        return [
            errors.whitener(plate.only(kept), curve[kept], noise, model_error) @ np.eye(len(kept))[kept]
            for plate, curve, kept, noise in zip(self._plates, self._curves, self._kept, noises, strict=True)
        ]

    def _misses_at_prior(self) -> list[Floats]:
        """The readings less the model, with the model carried back in a straight line to multipliers of one."""
        parts = zip(self._plates, self._curves, self._slopes, self._logs(self._shared, self._own), strict=True)
        return [plate.settlement - curve + slope @ logs for plate, curve, slope, logs in parts]

    def _about_prior(self, index: int) -> tuple[Floats, Floats]:
        """Those misses at one plate, and their covariance with the multipliers unknown."""
        plate, curve, reach = self._plates[index], self._curves[index], self._slopes[index] * self._prior.spread
        covariance = errors.covariance(plate, curve, self._noises[index], self._model_error) + reach @ reach.T
        return self._misses_at_prior()[index], covariance


def _cut(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")
