"""The colours of rasters."""

from collections.abc import Sequence

import numpy as np

from ..figures import palette
from .products import RampStops

GREENS = ("#f7fcf0", "#ccebc5", "#7bccc4", "#2b8cbe", "#084081")
PURPLES = ("#fcfbfd", "#dadaeb", "#9e9ac8", "#6a51a3", "#3f007d")
GREYS = ("#ffffff", "#d5dade", "#97a2ab", "#566370", "#1c2733")


def settlement_ramp(low: float, high: float) -> RampStops:
    """Warm for settlement and blue for heave, as in the report."""
    heave = np.linspace(low, low / 100, len(palette.HEAVE)).tolist() if low < -0.5 else []
    settled = np.linspace(0, max(high, 0.1), len(palette.SETTLEMENT)).tolist() if high > 0.5 or not heave else [0.0]
    return [(_short(value), palette.settlement_colour(value, low, max(high, 0.1))) for value in heave + settled]


def even_ramp(colours: Sequence[str], low: float, high: float) -> RampStops:
    values = np.linspace(low, max(high, low + 0.1 + abs(low) / 100), len(colours))
    return list(zip(map(_short, values), colours, strict=True))


def logarithmic_ramp(colours: Sequence[str], low: float, high: float) -> RampStops:
    low = max(low, high / 1000, 0.01)
    return list(zip(map(_short, np.geomspace(low, max(high, 2 * low), len(colours))), colours, strict=True))


def _short(value: float) -> float:
    return float(f"{value:.4g}")
