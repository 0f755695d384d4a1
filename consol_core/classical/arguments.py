"""Checking the arguments of the hand methods, and shaping what they return."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..messages import InputError, error

DAYS_PER_YEAR = 365.25
SECONDS_PER_YEAR = DAYS_PER_YEAR * 86400

Values = Any
"""A float if every argument was a number, else an array of their broadcast shape."""


def require(condition: ArrayLike, text: str, fix: str = "") -> None:
    """Raise ``InputError`` unless the condition holds everywhere."""
    if not np.all(condition):
        raise InputError(error(text, fix=fix))


def finite(name: str, value: ArrayLike) -> Floats:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(error(f"{name} must be a number or an array of numbers.")) from None
    _each(np.isfinite(array), array, f"{name} must be finite")
    return array


def above(name: str, value: ArrayLike, low: float = 0.0) -> Floats:
    array = finite(name, value)
    _each(array > low, array, f"{name} must be above {low:g}")
    return array


def at_least(name: str, value: ArrayLike, low: float = 0.0) -> Floats:
    array = finite(name, value)
    _each(array >= low, array, f"{name} must be at least {low:g}")
    return array


def between(name: str, value: ArrayLike, low: float, high: float) -> Floats:
    array = finite(name, value)
    _each((array >= low) & (array <= high), array, f"{name} must be from {low:g} to {high:g}")
    return array


def share(name: str, value: ArrayLike) -> Floats:
    """A degree that is reached in a finite time."""
    array = finite(name, value)
    _each((array >= 0) & (array < 1), array, f"{name} must be a fraction from 0 to below 1 (0.9 for 90 %)")
    return array


def option(name: str, value: str, choices: dict[str, Any]) -> Any:
    """What ``choices`` holds for a named option."""
    require(isinstance(value, str) and value in choices, f"{name} must be one of {list(choices)}, not {value!r}.")
    return choices[value]


def plain(result: ArrayLike) -> Values:
    array = np.asarray(result, dtype=float)
    return array if array.ndim else float(array)


def _each(good: ArrayLike, array: Floats, rule: str) -> None:
    if not np.all(good):
        raise InputError(error(f"{rule}, not {np.extract(np.logical_not(good), array)[0]:g}."))
