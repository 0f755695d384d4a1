"""The values that a design tries: the user's range and step, or the usual ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...messages import InputError, error
from ...site import Site
from ...site.quantities import Quantity

MOST_OPTIONS = 500


def read(quantity: Quantity, value: Any, name: str, site: Site) -> float:
    try:
        return quantity.read(value, site.context)
    except ValueError as fault:
        raise InputError(error(str(fault), name)) from None


@dataclass(frozen=True)
class Steps:
    """The range and the step that the user asked for, as numbers or text; None leaves one to its default."""

    minimum: Any = None
    maximum: Any = None
    step: Any = None

    def interval(self, quantity: Quantity, usual: float, site: Site) -> float:
        if (step := usual if self.step is None else read(quantity, self.step, "step", site)) <= 0:
            raise InputError(error("it must be above zero.", "step"))
        return step


def ladder(
    asked: Steps, site: Site, quantity: Quantity, usual: tuple[float, float, float], label: Callable[[float], str]
) -> list[float]:
    """Rising values: from the minimum if one is asked for, else the multiples of the step.

    ``usual`` is the least, the greatest and the step. The step is already that which was asked for.
    """
    low, high, step = usual
    if asked.maximum is not None:
        high = read(quantity, asked.maximum, "maximum", site)
    if asked.minimum is None:
        low = math.ceil(low / step - 1e-9) * step
    elif (low := read(quantity, asked.minimum, "minimum", site)) < 0:
        raise InputError(error("it cannot be negative.", "minimum"))
    count = math.floor((high - low) / step + 1e-6) + 1
    if not 0 < count <= MOST_OPTIONS:
        span = f"From {label(low)} to {label(high)} there"
        if count > 0:
            text = f"{span} are {count:,} options, over the limit of {MOST_OPTIONS}."
            raise InputError(error(text, "", "Use a larger step, or a narrower range."))
        raise InputError(error(f"{span} is no option to try.", "", "Check the minimum, the maximum and the step."))
    return [round(low + number * step, 9) for number in range(count)]
