"""What is mapped from each solved column, and how closely an interpolated cell must match it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..analysis.settlements import Settlements
from ..site import Site

Singles = NDArray[np.float32]

SHARE_OF_PEAK = 0.01
LEAST_TOLERANCE = 0.5  # mm


@dataclass(frozen=True)
class Quantities:
    """The channels of a cell, along the last axis of an array."""

    times: int
    residual: bool
    background: bool

    @classmethod
    def of(cls, site: Site) -> "Quantities":
        return cls(len(site.times), site.handover is not None, site.analysis.creep == "isotache")

    @cached_property
    def channels(self) -> dict[str, slice]:
        """Those in millimetres come first. Only the last two may be NaN in a column that converged."""
        widths = {
            "settlement": self.times,
            "background": self.times * self.background,
            "residual": int(self.residual),
            "degree": self.times,
            "time_to_90": 1,
        }
        ends = np.cumsum(list(widths.values())).tolist()
        return {key: slice(end - width, end) for (key, width), end in zip(widths.items(), ends, strict=True) if width}

    @property
    def count(self) -> int:
        return self.channels["time_to_90"].stop

    def pack(self, solved: Settlements) -> Singles:
        """(n, count). Time goes in as its logarithm, which varies more gently."""
        values = np.empty((len(solved.flags), self.count), np.float32)
        for key, channel in self.channels.items():
            values[:, channel] = getattr(solved, "total" if key == "settlement" else key).reshape(len(values), -1)
        values[:, -1] = np.log1p(np.maximum(values[:, -1], 0))
        return values

    def finish(self, bands: Singles) -> None:
        """Undo the packing, and what interpolation overshot, in (count, rows, columns)."""
        degree = bands[self.channels["degree"]]
        np.clip(degree, 0, 1, out=degree)
        bands[-1] = np.expm1(np.maximum(bands[-1], 0))

    def miss(self, solved: Singles, predicted: Singles) -> Singles:
        """(n,): the worst error of a prediction, in tolerances; infinite where either column failed.

        Settlement has 1 % of the cell's own peak, or 0.5 mm. Degree and time are ratios that mean little where
        little settles, so their tolerances widen there.
        """
        peak = np.abs(solved[:, : self.times]).max(axis=1)
        error = np.abs(solved - predicted)
        first_ratio = self.channels["degree"].start
        worst = error[:, :first_ratio].max(axis=1) / np.maximum(SHARE_OF_PEAK * peak, LEAST_TOLERANCE)
        if self.residual:
            channel = self.channels["residual"].start
            worst = np.maximum(worst, error[:, channel] / np.maximum(0.03 * np.abs(solved[:, channel]), 1.0))
        ratios = error[:, first_ratio:]
        unknown = np.isnan(ratios)
        ratios[unknown] = (np.isnan(solved[:, first_ratio:]) != np.isnan(predicted[:, first_ratio:]))[unknown]
        slack = 1 + 25 / np.maximum(peak, 1e-6)
        worst = np.maximum(worst, np.maximum(ratios[:, :-1].max(axis=1) / 0.05, ratios[:, -1] / 0.25) / slack)
        return np.where(np.isnan(worst), np.float32(np.inf), worst)
