"""Samples of the layers' thickness: as logged at the boreholes, and less sure with distance from them.

The error of the ground model is a random field less the ground model's own interpolation of that field. Its size, its
reach and how it is shared between the units come from predicting each log from the others.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import chdtri

from ...arrays import Bools, Floats, Ints
from ...ground import GroundModel
from ...ground.columns import Columns
from ...ground.whittle import correlation
from ...site.uncertainty import Uncertainty
from .fields import Fields

FEWEST_LOGS = 3
_MOST_LOGS = 300  # that the estimate uses
_LENGTHS = 2.0 ** np.arange(-1.5, 2.1, 0.5)  # that are tried, in spacings of the holes
_NUGGET = 0.005  # two logs at almost one place need not agree
_NEIGHBOURS = 6
_TRACE = 1e-5  # m


@dataclass(frozen=True)
class Misfit:
    """How far thickness strays from the ground model, for every unit but the last."""

    length: float
    """Of its correlation, m."""
    size: Floats
    """(logs, units): the field's standard deviation around each log, m."""
    mixing: Floats
    """(units, fields), with rows of unit length: one unit is often thin where another is thick."""
    freedom: Floats
    """(units,): the degrees of freedom with which the size is known."""


class Thickness:
    """It can be pickled, and shared between threads. It is sure at ``pinned`` places (n, 2), as at the holes."""

    def __init__(self, ground: GroundModel, options: Uncertainty, samples: int, pinned: Floats | None = None) -> None:
        self._pinned = cKDTree(pinned) if pinned is not None and len(pinned) else None
        places, proved = ground.estimator.places, ground.proved[:, :-1]
        logged = ground.columns(*places.T).thickness[:, :-1]
        nearby = _local_mean(places, logged)
        if options.thickness_spread is None:
            misfit = _estimated(places, logged, proved, nearby)
        else:  # Far from every hole the field and its interpolation are independent, so their variances add.
            size, count = nearby * options.thickness_spread / np.sqrt(2), logged.shape[1]
            misfit = Misfit(options.correlation_length, size, np.eye(count), np.full(count, np.inf))
        self.length, self.varies = misfit.length, bool(misfit.size.any())
        self.unknown: Bools = (proved.sum(axis=0) < FEWEST_LOGS) & (options.thickness_spread is None)
        """For every unit but the last, whether too few logs show it to tell how it varies."""
        if not self.varies:
            return
        random = np.random.default_rng([options.seed, 2])
        self._fields = Fields(random, samples, misfit.mixing.shape[1], misfit.length)
        self._mixing = misfit.mixing * _doubt(random, samples, misfit.freedom)[..., None]
        at_logs = np.moveaxis(self._field(places[:, 0], places[:, 1], slice(None)), 0, 1).copy()
        for unit in np.flatnonzero(proved.any(axis=0)):  # A hole that stops short has seen nothing of the field.
            at_logs[..., unit] = ground.estimator.fill(at_logs[..., unit], proved[:, unit])
        self._seen = ground.interpolator.fit(at_logs.reshape(len(places), -1))
        self._ground, self._together = ground, misfit.mixing @ misfit.mixing.T
        self._size = ground.interpolator.fit(misfit.size)

    def sampled(self, columns: Columns, x: Floats, y: Floats, samples: slice) -> Columns:
        """``columns``, which repeat the places for each sample in turn, with those samples' thicknesses."""
        if not self.varies:
            return columns
        places, units = np.column_stack([x, y]), len(columns.units) - 1
        seen = np.moveaxis(self._seen.at(places).reshape(len(x), -1, units), 0, 1)[samples]
        size = self._size.at(places)
        if self._pinned is not None:
            size *= self._unseen(self._pinned.query(places)[0])
        error = (self._field(x, y, samples) - seen) * size
        usual = size * self._unseen(self._ground.distance(x, y))
        thickness, continuity = (values[: len(x), :-1] for values in (columns.thickness, columns.continuity))
        error = _possible(error, usual, thickness, continuity, self._together).reshape(-1, units)
        return _strayed(columns, np.where(np.abs(error) > _TRACE, error, 0.0))

    def _unseen(self, distance: Floats) -> Floats:
        """(n, 1): the share of the field's standard deviation that is left at a distance from where it is known."""
        return np.sqrt(1 - correlation(distance, self.length).clip(0, 1) ** 2)[:, None]

    def _field(self, x: Floats, y: Floats, samples: slice) -> Floats:
        return np.einsum("spf,suf->spu", self._fields.at(x, y, samples), self._mixing[samples])


def _possible(error: Floats, usual: Floats, thickness: Floats, continuity: Floats, together: Floats) -> Floats:
    """Errors (samples, n, units) of about a ``usual`` size, kept to what a unit can do. Zero stays their median.

    A unit cannot lose more than it has, and appears where the model has none only in about one sample in six. The
    units that would have made way for it, by the correlation ``together``, are spared that.
    """
    held = np.where(error > 0, np.maximum(error - usual * (1 - continuity), 0), np.maximum(error, -thickness))
    cut, others = (held - error) / np.maximum(usual, _TRACE), together - np.diag(np.diag(together))
    spared = np.einsum("spu,uv->spv", cut, others)
    spared /= np.maximum(np.einsum("spu,uv->spv", np.minimum(np.abs(cut), 1), np.abs(others)), 1)
    return held + spared.clip(-3, 3) * usual * continuity


def _strayed(columns: Columns, error: Floats) -> Columns:
    """No unit is thinner than nothing, and the base of the model stays where it is."""
    before = columns.thickness
    depth = before.sum(axis=1, keepdims=True)
    bases = np.minimum(np.cumsum(np.maximum(before[:, :-1] + error, 0), axis=1), depth)
    after = np.diff(bases, axis=1, prepend=0.0, append=depth)
    after = np.where(error.any(axis=1, keepdims=True), np.where(after > _TRACE, after, 0.0), before)
    thinning = np.divide(after, before, out=np.ones_like(after), where=after < before)
    return replace(columns, thickness=after, continuity=columns.continuity * thinning)


def spacing(places: Floats) -> float:
    """The usual distance between holes, m, heedless of pairs and small clusters; 0 for one hole."""
    neighbour = min(len(places) - 1, 3)
    return float(np.median(cKDTree(places).query(places, [neighbour + 1])[0]) / np.sqrt(max(neighbour, 1)))


def _local_mean(places: Floats, logged: Floats) -> Floats:
    """Thickness around each log. It is nothing far from a lens, so no sample puts the lens there."""
    distance, nearest = cKDTree(places).query(places, list(range(1, min(len(places), _NEIGHBOURS + 1) + 1)))
    weight = 1 / (1 + (distance / (spacing(places) or 1.0)) ** 2)
    return np.einsum("ln,lnu->lu", weight / weight.sum(axis=1, keepdims=True), logged[nearest])


def _estimated(places: Floats, logged: Floats, proved: Bools, nearby: Floats) -> Misfit:
    """The variance is taken to be in proportion to the thickness nearby."""
    used = _clusters(places) if len(places) > _MOST_LOGS else np.arange(len(places))
    places, logged, proved = places[used], logged[used], proved[used]
    count, usual = logged.shape[1], spacing(places)
    told = [u for u in range(count) if proved[:, u].sum() >= FEWEST_LOGS and np.ptp(logged[proved[:, u], u]) > _TRACE]
    if not told:
        return Misfit(usual, np.zeros_like(nearby), np.eye(count), np.full(count, np.inf))
    apart = np.hypot(*(places[:, None] - places).T)
    trials = [_cross_validated(correlation(apart, usual * ratio), logged, proved, told) for ratio in _LENGTHS]
    best = int(np.argmax([likelihood for likelihood, _ in trials]))
    misses = trials[best][1]
    squares = (misses**2).sum(axis=0)
    scale = squares / np.maximum((nearby[used] * proved).sum(axis=0), _TRACE)
    directions = misses / np.sqrt(np.maximum(squares, 1e-30))
    values, vectors = np.linalg.eigh(directions.T @ directions)
    mixing = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    return Misfit(usual * _LENGTHS[best], np.sqrt(scale * nearby), mixing, np.maximum(proved.sum(axis=0) - 1.0, 2))


def _clusters(places: Floats) -> Ints:
    """Some of many holes, from all over the site. Neighbours stay together, so that the spacing is the site's."""
    centres = places[:: len(places) * 15 // _MOST_LOGS + 1]
    return np.unique(cKDTree(places).query(centres, 15)[1])


def _cross_validated(matrix: Floats, logged: Floats, proved: Bools, units: list[int]) -> tuple[float, Floats]:
    """The restricted log-likelihood of some units' thickness under a correlation matrix.

    Also (logs, units): how far ordinary kriging from the other logs misses each, over the miss expected of a field of
    variance 1.
    """
    likelihood, misses = 0.0, np.zeros_like(logged)
    for unit in units:
        known = np.flatnonzero(proved[:, unit])
        own = matrix[np.ix_(known, known)] + _NUGGET * np.eye(len(known))
        inverse = np.linalg.inv(own)
        sums = inverse.sum(axis=1)
        precision = inverse - np.outer(sums, sums) / sums.sum()
        weighted = precision @ logged[known, unit]
        misses[known, unit] = weighted / np.sqrt(np.diag(precision))
        scatter = (len(known) - 1) * np.log(max(weighted @ logged[known, unit], 1e-30))
        likelihood -= (scatter + np.linalg.slogdet(own)[1] + np.log(sums.sum())) / 2
    return likelihood, misses


def _doubt(random: np.random.Generator, samples: int, freedom: Floats) -> Floats:
    """(samples, units): a factor on the size, which few logs leave in doubt. It makes the errors Student's t."""
    chance = (random.permutation(samples)[:, None] + 0.5) / samples
    finite = np.minimum(freedom, 1e9)
    return np.sqrt(finite / chdtri(finite, chance))
