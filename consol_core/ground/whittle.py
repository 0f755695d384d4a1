"""How alike the ground is at two places."""

import numpy as np
from scipy.special import k1

from ..arrays import Floats

REACH = 1.658  # r K1(r) falls to 1/e here


def correlation(distance: Floats, length: float) -> Floats:
    """Whittle's correlation, which is 1/e at ``length``."""
    r = np.maximum(distance * REACH / length, 1e-12)
    return r * k1(r)


def correlation_between(first: Floats, second: Floats, length: float) -> Floats:
    """(n, m), between places (n, 2) and (m, 2)."""
    return correlation(np.linalg.norm(first[:, None] - second, axis=-1), length)
