"""An elastic half-space under a unit pressure on a rectangle, or on everything. z is the depth below the load.

Boussinesq's point load is integrated over a rectangle a by b with one corner above the place, and four of those add up.
"""

import numpy as np


def stress(rectangle, x, y, z):
    """The increase of vertical stress: the integral of 3 z³/(2π R⁵)."""

    def corner(a, b, z):
        r = np.sqrt(a * a + b * b + z * z)
        return np.arctan2(a * b, z * r) + a * b * z / r * (1 / (a * a + z * z) + 1 / (b * b + z * z))

    return (z > 0) * (_four(corner, rectangle, x, y, z) / (2 * np.pi) if rectangle else 1.0)


def displacement(rectangle, x, y, z, poisson):
    """Times the modulus: the integral of (1 + ν)/(2π R) × [2 (1 − ν) + z²/R²]. Above the load it is as at the load."""

    def corner(a, b, z):
        angle = z * np.arctan2(a * b, z * np.sqrt(a * a + b * b + z * z))
        return (
            2 * (1 - poisson) * (a * np.arcsinh(b / np.hypot(a, z)) + b * np.arcsinh(a / np.hypot(b, z)) - angle)
            + angle
        )

    if not rectangle:
        return -(1 + poisson) * (1 - 2 * poisson) * np.maximum(z, 0)
    return (1 + poisson) / (2 * np.pi) * _four(corner, rectangle, x, y, z)


def _four(corner, rectangle, x, y, z):
    east, north = rectangle["x"] - x, rectangle["y"] - y
    return sum(
        i * j * corner(east + i * rectangle["width"] / 2, north + j * rectangle["length"] / 2, np.maximum(z, 1e-12))
        for i in (-1, 1)
        for j in (-1, 1)
    )
