"""Words that the figures, the files and the report share."""

import math

from ..display.units import SI, Units
from ..works import Horizon


def at_horizon(horizon: Horizon, units: Units = SI) -> str:
    """A phrase to follow "settlement", with its leading space; nothing for the original surface."""
    if not math.isnan(horizon.level):
        return f" at level {units.length.text(horizon.level, 1)}"
    if horizon.depth < 0:
        return f" {units.length.text(-horizon.depth, 1)} up in the fill"
    return f" {units.length.text(horizon.depth, 1)} down" if horizon.depth else ""
