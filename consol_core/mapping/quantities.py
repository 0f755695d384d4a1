"""What is mapped from each solved column, and how closely an interpolated cell must match it."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from ..analysis.settlements import Settlements
from ..arrays import Singles
from ..site import Site

# Tolerances.
_SHARE_OF_PEAK = 0.01
_SHARE_OF_RESIDUAL = 0.03
_LEAST = 0.5  # mm
_DEGREE = 0.05
_LOG_TIME = 0.25
_LITTLE = 25.0  # mm of settlement at which the last two are doubled


@dataclass(frozen=True)
class Quantities:
    """The channels of a cell, along the first axis of an array."""

    times: int
    channels: dict[str, slice]
    """Those in millimetres come first. Only the last two may be NaN in a column that converged."""

    @classmethod
    def of(cls, site: Site) -> "Quantities":
        """To map another member of ``Settlements`` that is in millimetres, give its width here, before the degree."""
        times = len(site.times)
        widths = {
            "settlement": times,
            "background": times * (site.analysis.creep == "isotache"),
            "residual": int(site.handover is not None),
            "top_up": int(any(load.top_up is not None for load in site.loads)),
            "degree": times,
            "time_to_90": 1,
        }
        ends = zip(widths.items(), accumulate(widths.values()), strict=True)
        return cls(times, {key: slice(end - width, end) for (key, width), end in ends if width})

    @property
    def count(self) -> int:
        return self.channels["time_to_90"].stop

    def pack(self, solved: Settlements) -> Singles:
        """(count, n). Time goes in as its logarithm, which varies more gently."""
        values = np.empty((self.count, len(solved.flags)), np.float32)
        for key, channel in self.channels.items():
            values[channel] = getattr(solved, "total" if key == "settlement" else key).T
        values[-1] = np.log1p(np.maximum(values[-1], 0))
        return values

    def finish(self, values: Singles) -> None:
        """Undo the packing, and what interpolation overshot."""
        degree = values[self.channels["degree"]]
        np.clip(degree, 0, 1, out=degree)
        if top_up := self.channels.get("top_up"):
            values[top_up] = np.maximum(values[top_up], 0)
        values[-1] = np.expm1(np.maximum(values[-1], 0))

    def measure(self, values: Singles, errors: Singles) -> Singles:
        """The worst of each cell's errors, in tolerances; infinite where a failed column is involved.

        Settlement has 1 % of the cell's own peak, or 0.5 mm. Degree and time are ratios that mean little where
        little settles, so their tolerances widen there.
        """
        peak, errors = np.abs(values[: self.times]).max(axis=0), np.abs(errors)
        first_ratio = self.channels["degree"].start
        worst = errors[:first_ratio].max(axis=0) / np.maximum(_SHARE_OF_PEAK * peak, _LEAST)
        if "residual" in self.channels:
            channel = self.channels["residual"].start
            allowed = np.maximum(_SHARE_OF_RESIDUAL * np.abs(values[channel]), 2 * _LEAST)
            worst = np.maximum(worst, errors[channel] / allowed)
        ratios = errors[first_ratio:]
        if (unknown := np.isnan(ratios)).any():
            ratios[unknown] = ~np.isnan(values[first_ratio:][unknown])  # The edge of where there is a value.
        worst_ratio = np.maximum(ratios[:-1].max(axis=0) / _DEGREE, ratios[-1] / _LOG_TIME)
        worst = np.maximum(worst, worst_ratio * peak / (peak + _LITTLE))
        return np.where(np.isnan(worst), np.float32(np.inf), worst)
