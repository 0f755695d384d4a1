"""What the samples say of a quantity: its percentiles, and the chance that it passes a limit."""

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats
from ...results.uncertainty import LEVELS


def quantiles(samples: Floats) -> Floats:
    """(LEVELS, …) of (samples, …), leaving out NaN. Each sample stands for the middle of its share of the chance."""
    found = np.quantile(samples, LEVELS, axis=0, method="hazen")
    missing = np.isnan(samples)
    if (broken := missing.any(axis=0) & ~missing.all(axis=0)).any():
        found[:, broken] = np.nanquantile(samples[:, broken], LEVELS, axis=0, method="hazen")
    return found


def share_over(samples: Floats, limit: float) -> Floats:
    """The share of (samples, …) that exceed a limit, of those that are not NaN."""
    known = np.isfinite(samples).sum(axis=0)
    return np.where(known > 0, (samples > limit).sum(axis=0) / np.maximum(known, 1), np.nan)


def chance_over(levels: Floats, scores: Floats, limit: float) -> Floats:
    """The same from rising quantiles (levels, …) and their normal scores, between which it is taken to be straight."""
    upper = np.clip((levels <= limit).sum(axis=0), 1, len(scores) - 1)
    low, high = (np.take_along_axis(levels, index[None], axis=0)[0] for index in (upper - 1, upper))
    along = (limit - low) / np.maximum(high - low, 1e-9)
    return ndtr(-(scores[upper - 1] + along * np.diff(scores)[upper - 1]))
