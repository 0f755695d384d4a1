"""The readings of one increment, and a smooth curve through them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..classical import terzaghi_degree

_PER_CYCLE = 20  # A logger's readings are averaged down to this many in a log cycle of time.


@dataclass(frozen=True, eq=False)
class GaugeReadings:
    """Heights (mm) at times (minutes) above zero, with the Terzaghi curve that fits them best.

    That curve does what the eye and a French curve do on paper: it shows which readings lie at which degree of
    consolidation, and gives the shape between readings.
    """

    time: Floats
    height: Floats
    scale: float  # minutes per unit of time factor
    weights: Floats  # of the terms of ``_terms``
    creeps: bool

    @classmethod
    def fit(cls, time: Floats, height: Floats) -> "GaugeReadings":
        _, bins, counts = np.unique(np.floor(_PER_CYCLE * np.log10(time)), return_inverse=True, return_counts=True)
        time = ((np.bincount(bins, np.sqrt(time)) / counts) ** 2).round(12)
        height = np.bincount(bins, height) / counts

        def trial(scale: float) -> "GaugeReadings":
            creeps = time.size >= 7 and time[-1] > 3 * scale
            weights = np.linalg.lstsq(_terms(time / scale, creeps), height)[0].astype(float)
            return cls(time, height, float(scale), weights, creeps)

        scales = np.geomspace(time[0], 30 * time[-1], 80)
        best = min(map(trial, scales), key=lambda each: each.misfit)
        step = scales[1] / scales[0]
        return min(map(trial, best.scale * np.geomspace(1 / step, step, 41)), key=lambda each: each.misfit)

    @property
    def primary(self) -> float:
        """The fitted curve's change of height (mm) by consolidation; negative is compression."""
        return float(self.weights[1])

    @property
    def misfit(self) -> float:
        """Root mean square, mm."""
        return float(np.sqrt(np.mean((self.height - self.fitted(self.time)) ** 2)))

    def at(self, time: Any) -> Any:
        """The height on a smooth curve through the readings. It evens out only those that lie close together."""
        nearness = np.exp(-((np.log10(self.time / self.time[:, None]) / 0.12) ** 2))
        left_over = nearness @ (self.height - self.fitted(self.time)) / nearness.sum(axis=1)
        return self.fitted(time) + np.interp(np.log(time), np.log(self.time), left_over)

    def fitted(self, time: Any) -> Any:
        return _terms(np.asarray(time) / self.scale, self.creeps) @ self.weights


def _terms(factor: Floats, creeps: bool) -> Floats:
    """A seating offset, primary consolidation, and creep that sets in as primary ends."""
    creep = [np.log10(1 + factor**4) / 4] if creeps else []
    return np.stack([np.ones_like(factor), terzaghi_degree(factor), *creep], axis=-1)
