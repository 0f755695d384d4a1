"""How a plate's readings differ from the best model: by the survey's noise, a drift, its zero, and outliers.

No model of the ground is exact, and its error does not average out over a plate's readings. So the difference is
taken to wander as a random walk, on a clock that runs half with the plate's movement and half with time. The walk is
tied down at day 0, and at the last reading too: a forecast must start from where the plate now is, so the multipliers
have to take up whatever the model has missed so far.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Floats
from ...site.plates import Plate

OUTLIER = 4.0
"""A reading is set aside when it is so many standard deviations from what the plate's other readings imply."""

# Of the movement to come. Multipliers can meet the readings under the wrong law of creep, permeability or unloading,
# and then the law shows only afterwards. At half of this, bands are too narrow on invented sites with other laws.
_UNSEEN = 0.10
_LEAST_MOVEMENT = 5.0  # mm
_USUAL_NOISE, _LEAST_NOISE = 3.0, 0.2  # mm
_POOLED = 5  # readings' worth of weight that a plate's noise takes from all the plates'
_MAD = 1.4826  # standard deviations in a median absolute deviation


def covariance(plate: Plate, curve: Floats, noise: float, model_error: float) -> Floats:
    """Of the readings about a model's ``curve`` on the same days, mm²."""
    path = np.cumsum(np.abs(np.diff(curve, prepend=0.0)))
    clock = (path / max(path[-1], 1e-9) + plate.days / max(plate.days[-1], 1e-9)) / 2
    size = max(np.abs(curve).max(), abs(plate.movement), _LEAST_MOVEMENT)
    zero = 3 * size + 100 if plate.own_zero else noise
    walk = np.minimum.outer(clock, clock) - np.outer(clock, clock)
    return noise**2 * np.eye(len(curve)) + (model_error * size) ** 2 * walk + zero**2


def drift(model_error: float, so_far: float, to_come: float) -> float:
    """How far the model strays over the movement to come, as a share of the whole movement."""
    return np.hypot(model_error * np.sqrt(so_far * to_come), _UNSEEN * to_come) / max(so_far + to_come, 1e-9)


def whitener(plate: Plate, curve: Floats, noise: float, model_error: float) -> Floats:
    """The lower triangular matrix that makes the readings' errors independent, and of unit variance."""
    return np.linalg.inv(np.linalg.cholesky(covariance(plate, curve, noise, model_error)))


def noises(plates: Sequence[Plate], curves: Sequence[Floats]) -> Floats:
    """Each plate's noise (mm), from how far its misses lie off the line between their neighbours."""
    bends = [_bends(plate.days, plate.settlement - curve) for plate, curve in zip(plates, curves, strict=True)]
    every = np.concatenate(bends)
    pooled = _MAD * np.median(every) if len(every) >= 3 else _USUAL_NOISE
    own = np.array([_MAD * np.median(each) if len(each) else 0.0 for each in bends])
    counts = np.array([len(each) for each in bends])
    return np.maximum(np.sqrt((counts * own**2 + _POOLED * pooled**2) / (counts + _POOLED)), _LEAST_NOISE)


def _bends(days: Floats, misses: Floats) -> Floats:
    share = (days[1:-1] - days[:-2]) / (days[2:] - days[:-2])
    line = (1 - share) * misses[:-2] + share * misses[2:]
    return np.abs(line - misses[1:-1]) / np.sqrt(1 + share**2 + (1 - share) ** 2)


def inliers(misses: Floats, covariance: Floats) -> Bools:
    """Which readings to keep. The worst is set aside, and the rest judged again, up to a quarter of them."""
    kept = np.ones(len(misses), bool)
    for _ in range(len(misses) // 4):
        precision = np.linalg.inv(covariance[np.ix_(kept, kept)])
        standardised = np.abs(precision @ misses[kept]) / np.sqrt(np.diag(precision))
        if standardised.max() < OUTLIER:
            break
        kept[np.flatnonzero(kept)[standardised.argmax()]] = False
    return kept


def shortfall(misses: Floats, covariance: Floats) -> tuple[float, float]:
    """By how much all of a plate's readings fall short of the model (mm), and the standard error of that."""
    weights = np.linalg.solve(covariance, np.ones(len(misses)))
    return float(-weights @ misses / weights.sum()), float(weights.sum() ** -0.5)
