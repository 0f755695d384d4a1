"""How alike the ground is at two places."""

import numpy as np
from scipy.special import k1

from ..arrays import Floats

REACH = 1.658  # r K1(r) falls to 1/e here


def correlation(distance: Floats, length: float) -> Floats:
    """Whittle's correlation, which is 1/e at ``length``."""
    r = np.maximum(distance * REACH / length, 1e-12)
    return r * k1(r)
