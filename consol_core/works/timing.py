"""When works come on and go off."""

import math

from ..site.works import Timed


def start_of(load: Timed) -> float:
    """The day on which a load begins to come on."""
    days, factors = zip(*load.factors, strict=True)
    first = next((i for i, factor in enumerate(factors) if factor), 1)
    return days[first - 1]


def end_of(load: Timed) -> float:
    """The day from which a load is off for good; infinite if it stays."""
    days, factors = zip(*load.factors, strict=True)
    last = max((i for i, factor in enumerate(factors) if factor), default=-1)
    return (*days, math.inf)[last + 1]
