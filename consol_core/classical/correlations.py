"""Estimates for when there is no test. Limits and water contents are in per cent.

Each says which soils it is meant for, and raises where its formula has no meaning. Expect errors of 30 % or more.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import Values, above, between, option, plain, require

_C_ALPHA_CC = {"inorganic": 0.04, "organic": 0.05, "peat": 0.075}
_C_ALPHA_STRAIN = {
    "overconsolidated": (0.0, 0.001),
    "normally consolidated": (0.005, 0.03),
    "organic": (0.04, np.inf),
    "municipal waste": (0.024, 0.35),
}


def cc_skempton(liquid_limit: ArrayLike) -> Values:
    """Cc = 0.007 (LL − 10) (Skempton 1944). Valid for remoulded inorganic clay; LL (%) must be above 10.

    >>> round(cc_skempton(50), 2)
    0.28
    """
    return plain(0.007 * (above("liquid_limit", liquid_limit, 10) - 10))


def cc_terzaghi_peck(liquid_limit: ArrayLike) -> Values:
    """Cc = 0.009 (LL − 10) (Terzaghi and Peck 1967). LL (%) must be above 10.

    Valid for undisturbed, normally consolidated inorganic clay with LL under 100 and a sensitivity under 4.

    >>> round(cc_terzaghi_peck(50), 2)
    0.36
    """
    return plain(0.009 * (above("liquid_limit", liquid_limit, 10) - 10))


def cc_wroth_wood(plasticity_index: ArrayLike, specific_gravity: ArrayLike) -> Values:
    """Cc = 0.5 Gs PI/100 (Wroth and Wood 1978). Valid for remoulded or insensitive clay; PI (%) must be positive.

    >>> round(cc_wroth_wood(30, specific_gravity=2.7), 3)
    0.405
    """
    return plain(0.5 * _gravity(specific_gravity) * above("plasticity_index", plasticity_index) / 100)


def cc_kulhawy_mayne(plasticity_index: ArrayLike) -> Values:
    """Cc = PI/74 (Kulhawy and Mayne 1990). Valid for insensitive clay with Gs near 2.7; PI (%) must be positive.

    >>> cc_kulhawy_mayne(37)
    0.5
    """
    return plain(above("plasticity_index", plasticity_index) / 74)


def cr_kulhawy_mayne(plasticity_index: ArrayLike) -> Values:
    """Cr = PI/370, often misquoted as Cc (Kulhawy and Mayne 1990). Valid where :func:`cc_kulhawy_mayne` is.

    >>> cr_kulhawy_mayne(37)
    0.1
    """
    return plain(above("plasticity_index", plasticity_index) / 370)


def cc_rendon_herrero(e0: ArrayLike, specific_gravity: ArrayLike) -> Values:
    """Cc = 0.141 Gs^1.2 ((1 + e0)/Gs)^2.38 (Rendon-Herrero 1983). Valid for natural mineral clay and silt, not peat.

    >>> round(cc_rendon_herrero(1.7, specific_gravity=2.7), 3)
    0.464
    """
    gravity = _gravity(specific_gravity)
    return plain(0.141 * gravity**1.2 * ((1 + above("e0", e0)) / gravity) ** 2.38)


def cc_park_koumoto(e0: ArrayLike) -> Values:
    """Cc = n0/(371.747 − 4.275 n0), with the porosity n0 in per cent (Park and Koumoto 2004).

    Valid for natural clay, not peat: it grows without bound towards an ``e0`` of 6.67, and raises from there.

    >>> round(cc_park_koumoto(1.0), 3)
    0.316
    """
    e0 = above("e0", e0)
    porosity = 100 * e0 / (1 + e0)
    require(4.275 * porosity < 371.747, "e0 must be below 6.67 for Park and Koumoto's correlation.")
    return plain(porosity / (371.747 - 4.275 * porosity))


def cr_range(cc: ArrayLike) -> tuple[Values, Values]:
    """The usual bounds on Cr: Cc/10 and Cc/5 (Holtz and Kovacs 1981). Valid for clay that is not highly sensitive.

    >>> cr_range(0.5)
    (0.05, 0.1)
    """
    cc = above("cc", cc)
    return plain(cc / 10), plain(cc / 5)


def c_alpha_mesri_godlewski(cc: ArrayLike, soil: str = "inorganic") -> Values:
    """Cα (void ratio per log cycle) as a share of Cc, good to ± 0.01 Cc (Mesri and Godlewski 1977).

    Valid on first loading, for ``"inorganic"`` clay and silt (0.04), ``"organic"`` (0.05) and ``"peat"`` (0.075).

    >>> round(c_alpha_mesri_godlewski(3, "peat"), 3)
    0.225
    """
    return plain(option("soil", soil, _C_ALPHA_CC) * above("cc", cc))


def c_alpha_strain_range(soil: str) -> tuple[float, float]:
    """Typical bounds on Cα/(1 + e), the creep strain per log cycle (after Mesri 1973).

    Valid for ``"overconsolidated"`` and ``"normally consolidated"`` clay, ``"organic"`` soil (no upper bound: ``inf``)
    and ``"municipal waste"`` (the upper bound is for waste that is decaying).

    >>> c_alpha_strain_range("normally consolidated")
    (0.005, 0.03)
    """
    return option("soil", soil, _C_ALPHA_STRAIN)


def void_ratio_from_water_content(
    water_content: ArrayLike, specific_gravity: ArrayLike, saturation: ArrayLike = 1
) -> Values:
    """e = w Gs/Sr, with w in per cent and ``saturation`` a fraction (Taylor 1948). Valid for any soil.

    >>> round(void_ratio_from_water_content(40, specific_gravity=2.7), 2)
    1.08
    """
    saturation = between("saturation", above("saturation", saturation), 0, 1)
    return plain(above("water_content", water_content) / 100 * _gravity(specific_gravity) / saturation)


def saturated_unit_weight(e0: ArrayLike, specific_gravity: ArrayLike, water_unit_weight: ArrayLike = 9.81) -> Values:
    """γsat = γw (Gs + e0)/(1 + e0), in kN/m³ (Taylor 1948). Valid for any soil.

    >>> round(saturated_unit_weight(1.0, specific_gravity=2.7), 2)
    18.15
    """
    e0 = above("e0", e0)
    return plain(above("water_unit_weight", water_unit_weight) * (_gravity(specific_gravity) + e0) / (1 + e0))


def _gravity(specific_gravity: ArrayLike) -> Floats:
    return between("specific_gravity", specific_gravity, 1, 6)
