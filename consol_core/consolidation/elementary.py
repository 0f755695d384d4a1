"""The logarithm and the exponential on ``Lanes``, to single precision."""

import math

import numpy as np

from ..compiling import inlined
from .lanes import Lanes, binary_exponent, greater, lesser, power_of_two

_LN2 = math.log(2)
_SQRT2 = math.sqrt(2)
_ROUNDER = 1.5 * 2.0**23  # a sum this large has no room for a fraction

# (ln(1 + f) - f)/f², through Chebyshev's points. The ends are among them, so that the octaves join without a step.
_POINTS = (_SQRT2 + 1 / _SQRT2) / 2 - 1 + (_SQRT2 - 1 / _SQRT2) / 2 * np.cos(np.linspace(0, np.pi, 7))
_C = tuple(np.polyfit(_POINTS, (np.log1p(_POINTS) - _POINTS) / _POINTS**2, 6)[::-1].tolist())


@inlined
def log1p(x: Lanes) -> Lanes:
    """ln(1 + x), with 1 + x scaled by a power of two to 1 + f, close to 1. Few of its steps wait on one another."""
    exponent = binary_exponent(x * _SQRT2 + _SQRT2)
    scale = power_of_two(-exponent)
    f = x * scale + (scale - 1.0)
    f2 = f * f
    series = (_C[0] + _C[1] * f) + f2 * ((_C[2] + _C[3] * f) + f2 * ((_C[4] + _C[5] * f) + f2 * _C[6]))
    return (exponent * _LN2 + f) + f2 * series


@inlined
def exp(x: Lanes) -> Lanes:
    """e to the x, with x held within ±60."""
    x = lesser(greater(x, -60.0), 60.0)
    whole = (x * (1 / _LN2) + _ROUNDER) - _ROUNDER
    r = x - whole * _LN2
    r2 = r * r
    series = (1.0 + r) + r2 * ((1 / 2 + r * (1 / 6)) + r2 * ((1 / 24 + r * (1 / 120)) + r2 * (1 / 720)))
    return series * power_of_two(whole)
