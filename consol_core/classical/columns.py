"""Stone columns in a wide grid, each with its share of the ground: the unit cell."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import Values, above, at_least, between, finite, plain, require
from .drains import influence_diameter


def area_ratio(diameter: ArrayLike, spacing: ArrayLike, pattern: str = "square") -> Values:
    """The share of the plan that columns take up: a = 0.785 (d/s)² on squares, and 0.907 (d/s)² on triangles.

    >>> round(area_ratio(0.8, 2.4), 4)
    0.0873
    """
    size = above("diameter", diameter)
    require(size <= above("spacing", spacing), "diameter must not exceed spacing.")
    return plain((size / influence_diameter(spacing, pattern)) ** 2)


def priebe_improvement(
    area_ratio: ArrayLike,
    friction_angle: ArrayLike,
    modulus_ratio: ArrayLike | None = None,
    overburden_ratio: ArrayLike = 0.0,
) -> Values:
    """What columns on a firm base divide the settlement under a wide load by (Priebe 1995, for ν = 1/3).

        n0 = 1 + a (R − 1),    R = (5 − a)/(4 Ka (1 − a)),    Ka = tan²(45° − φ/2)

    With ``modulus_ratio`` D, the column's constrained modulus over the soil's, it is n1 = n0(ā), where
    1/ā = 1/a + 1/a1 − 1 and n0(a1) = D. With ``overburden_ratio``, σ'v over the load, it is n2 = fd n1:

        fd = 1/(1 − y σ'v/p),    y = (1 − K0)/K0 × (ā + (1 − ā)/R),    K0 = 1 − sin φ

    but fd is at most D/R, and n2 at most 1 + a (D − 1).

    >>> round(priebe_improvement(0.25, 40, modulus_ratio=40), 2)
    2.51
    """
    a, angle = _fraction(area_ratio), np.radians(between("friction_angle", friction_angle, 0, 60))
    weight, active = at_least("overburden_ratio", overburden_ratio), np.tan(np.pi / 4 - angle / 2) ** 2
    if modulus_ratio is None:
        require(weight == 0, "overburden_ratio needs modulus_ratio, which bounds the depth factor.")
        return plain(1 + a * (_stress_ratio(a, active) - 1) + weight)
    stiffer = above("modulus_ratio", modulus_ratio, 1)
    # n0(a1) = D is (4 Ka − 1) a1² + (4 Ka (D − 2) + 5) a1 − 4 Ka (D − 1) = 0.
    linear, constant = 4 * active * (stiffer - 2) + 5, 4 * active * (stiffer - 1)
    a1 = 2 * constant / (linear + np.sqrt(linear**2 + 4 * (4 * active - 1) * constant))
    reduced = 1 / (1 / a + 1 / a1 - 1)
    ratio = _stress_ratio(reduced, active)
    y = np.sin(angle) / (1 - np.sin(angle)) * (reduced + (1 - reduced) / ratio)
    depth_factor = 1 / np.maximum(1 - y * weight, np.minimum(ratio / stiffer, 1))
    return plain(np.minimum(depth_factor * (1 + reduced * (ratio - 1)), 1 + a * (stiffer - 1)))


def han_ye_factor(area_ratio: ArrayLike, stress_ratio: ArrayLike) -> Values:
    """What stone columns multiply cv and ch by, as they take over the load: 1 + n a/(1 − a) (Han and Ye 2001).

    ``stress_ratio`` n is the column's stress over the soil's, once it is steady.

    >>> round(han_ye_factor(0.0873, 5), 2)
    1.48
    """
    a = _fraction(area_ratio)
    return plain(1 + at_least("stress_ratio", stress_ratio, 1) * a / (1 - a))


def _fraction(area_ratio: ArrayLike) -> Floats:
    a = finite("area_ratio", area_ratio)
    require((a > 0) & (a < 1), "area_ratio must be a fraction between 0 and 1 (0.2 for 20 %).")
    return a


def _stress_ratio(a: Floats, active: Floats) -> Floats:
    return (5 - a) / (4 * active * (1 - a))
