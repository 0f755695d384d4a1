"""Elementary functions in plain arithmetic, so that the compiler can vectorise the loops that call them."""

import math
from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import intrinsic

# For functions that only compiled code calls. They allocate nothing, so they need not count references to arrays.
# Fused multiply-add is their only liberty: sums keep their order, so results do not depend on batching.
_KERNEL: dict[str, Any] = {
    "_nrt": False,
    "fastmath": {"contract"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}
kernel = njit(**_KERNEL)
inline_kernel = njit(forceinline=True, **_KERNEL)

LANES = 8
"""Doubles in the widest vector register. Loops over depths are padded to a multiple of it."""

_TAN_EIGHTH_PI = math.sqrt(2) - 1


def _economised_atan() -> tuple[float, ...]:
    """atan(t)/t as a polynomial in t², highest power first, good to 1e-15 for t up to tan(π/8)."""
    taylor = np.polynomial.Polynomial([(-1) ** k / (2 * k + 1) for k in range(22)])
    short = taylor.convert(domain=[0, _TAN_EIGHTH_PI**2], kind=np.polynomial.Chebyshev).truncate(10)
    return tuple(float(c) for c in short.convert(kind=np.polynomial.Polynomial).coef[::-1])


_ATAN = _economised_atan()
_ATANH = tuple(1 / k for k in range(19, 0, -2))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


def _type_reinterpret(_context: Any, value: Any) -> Any:
    """The same 64 bits as an integer if they were a float, and the reverse."""
    result = types.int64 if value == types.float64 else types.float64
    return result(value), lambda context, builder, _, args: builder.bitcast(args[0], context.get_value_type(result))


_reinterpret: Any = intrinsic(_type_reinterpret)


@inline_kernel
def _polynomial(c: tuple[float, ...], x: float) -> float:
    """Ten coefficients, highest power first, in two chains that run side by side."""
    x2 = x * x
    odd = (((c[0] * x2 + c[2]) * x2 + c[4]) * x2 + c[6]) * x2 + c[8]
    even = (((c[1] * x2 + c[3]) * x2 + c[5]) * x2 + c[7]) * x2 + c[9]
    return odd * x + even


@inline_kernel
def atan2(y: float, x: float) -> float:
    """The angle of (x, y), for x > 0."""
    rise = abs(y)
    top, bottom, offset = rise - x, rise + x, math.pi / 4
    if rise <= _TAN_EIGHTH_PI * x:
        top, bottom, offset = rise, x, 0.0
    if x < _TAN_EIGHTH_PI * rise:
        top, bottom, offset = -x, rise, math.pi / 2
    t = top / bottom
    return math.copysign(offset + t * _polynomial(_ATAN, t * t), y)


@inline_kernel
def log(x: float) -> float:
    """The natural logarithm of a positive, normal number."""
    bits = _reinterpret(x)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    mantissa = _reinterpret(bits - (exponent << 52))
    t = (mantissa - 1) / (mantissa + 1)
    return exponent * math.log(2.0) + 2 * t * _polynomial(_ATANH, t * t)
