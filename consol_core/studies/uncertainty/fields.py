"""Gaussian random fields over the plan, as sums of waves: any place can be asked for, in any order, on any machine."""

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats
from ...ground.whittle import REACH

_WAVES = 256
_GOLDEN = (np.sqrt(5) - 1) / 2


class Fields:
    """``count`` independent fields for each sample, of mean 0, variance 1 and Whittle's correlation."""

    def __init__(self, random: np.random.Generator, samples: int, count: int, length: float) -> None:
        # Short waves hold little variance but most of the slope, so they get more than their share of the waves.
        step = (np.arange(_WAVES) + 0.5) / _WAVES
        number = np.sqrt(step**-2 - 1) * REACH / length
        angle = np.pi * _GOLDEN * np.arange(_WAVES)
        self._waves = number * np.array([np.cos(angle), np.sin(angle)])
        self._amplitude = np.sqrt(step / step.sum())
        self._weights = random.standard_normal((samples, count, 2 * _WAVES), np.float32)

    def at(self, x: Floats, y: Floats, samples: slice = slice(None)) -> Floats:
        """(samples, places, count)."""
        phase = np.outer(x, self._waves[0]) + np.outer(y, self._waves[1])
        basis = np.hstack([np.cos(phase) * self._amplitude, np.sin(phase) * self._amplitude])
        return np.einsum("pw,scw->spc", basis.astype(np.float32), self._weights[samples]).astype(float)


def normal_scores(count: int) -> Floats:
    """The middles of ``count`` equally likely slices of the standard normal distribution."""
    return ndtri((np.arange(count) + 0.5) / count)


def stratified(values: Floats) -> Floats:
    """Standard normal values moved, by their rank along the first axis, to one in each slice: a Latin hypercube."""
    return normal_scores(len(values))[values.argsort(axis=0, kind="stable").argsort(axis=0)]
