"""The logarithm and the exponential on ``Lanes``, to single precision."""

import math

from ..compiling import inlined
from .lanes import Lanes, binary_exponent, greater, lesser, power_of_two

_LN2 = math.log(2)
_SQRT2 = math.sqrt(2)
_ROUNDER = 1.5 * 2.0**23  # a sum this large has no room for a fraction


@inlined
def log1p_and_reciprocal(x: Lanes) -> tuple[Lanes, Lanes]:
    """ln(1 + x) and 1/(1 + x), for one division: ln m = 2 artanh((m - 1)/(m + 1)), with m scaled close to 1."""
    whole = 1.0 + x
    exponent = binary_exponent(whole * _SQRT2)
    scale = power_of_two(-exponent)
    less_one = x * scale + (scale - 1.0)
    plus_one = less_one + 2.0
    shared = 1.0 / (whole * plus_one)
    s = less_one * whole * shared
    s2 = s * s
    return exponent * _LN2 + s * (2.0 + s2 * (2 / 3 + s2 * (2 / 5 + s2 * (2 / 7)))), plus_one * shared


@inlined
def log1p(x: Lanes) -> Lanes:
    return log1p_and_reciprocal(x)[0]


@inlined
def exp(x: Lanes) -> Lanes:
    """e to the x, with x held within ±60."""
    x = lesser(greater(x, -60.0), 60.0)
    whole = (x * (1 / _LN2) + _ROUNDER) - _ROUNDER
    r = x - whole * _LN2
    r2 = r * r
    series = (1.0 + r) + r2 * ((1 / 2 + r * (1 / 6)) + r2 * ((1 / 24 + r * (1 / 120)) + r2 * (1 / 720)))
    return series * power_of_two(whole)
