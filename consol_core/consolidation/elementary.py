"""The logarithm and the exponential on ``Lanes``, to about one part in 10¹¹."""

import math

from ..compiling import inlined
from .lanes import Lanes, binary_exponent, greater, lesser, power_of_two

_LN2 = math.log(2)
_SQRT2 = math.sqrt(2)
_ROUNDER = 1.5 * 2.0**52  # a sum this large has no room for a fraction


@inlined
def log_and_reciprocal(x: Lanes) -> tuple[Lanes, Lanes]:
    """ln x and 1/x, for one division: ln m = 2 artanh((m - 1)/(m + 1)), with m scaled close to 1."""
    exponent = binary_exponent(x * _SQRT2)
    m = x * power_of_two(-exponent)
    shared = 1.0 / (x * (m + 1.0))
    s = (m - 1.0) * x * shared
    s2 = s * s
    s4 = s2 * s2
    series = (2.0 + s2 * (2 / 3)) + s4 * ((2 / 5 + s2 * (2 / 7)) + s4 * (2 / 9 + s2 * (2 / 11)))
    return exponent * _LN2 + s * series, (m + 1.0) * shared


@inlined
def log(x: Lanes) -> Lanes:
    return log_and_reciprocal(x)[0]


@inlined
def exp(x: Lanes) -> Lanes:
    """e to the x, with x held within ±600."""
    x = lesser(greater(x, -600.0), 600.0)
    whole = (x * (1 / _LN2) + _ROUNDER) - _ROUNDER
    r = x - whole * _LN2
    r2 = r * r
    tail = (1 / 720 + r * (1 / 5040)) + r2 * (1 / 40320 + r * (1 / 362880))
    series = (1.0 + r) + r2 * ((1 / 2 + r * (1 / 6)) + r2 * ((1 / 24 + r * (1 / 120)) + r2 * tail))
    return series * power_of_two(whole)
