"""Many roots at once, without the import time of scipy.optimize."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats


def bisect(function: Callable[[Floats], Floats], low: ArrayLike, high: ArrayLike) -> Floats:
    """Where a function changes sign between positive bounds, to rounding error. It halves their ratio's logarithm."""
    left, right = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    starts_positive = function(left) > 0
    for _ in range(62):
        middle = np.sqrt(left * right)
        beyond = (function(middle) > 0) == starts_positive
        left, right = np.where(beyond, middle, left), np.where(beyond, right, middle)
    return right
