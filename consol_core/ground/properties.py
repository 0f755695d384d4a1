"""A soil's numbers as one vector, with every default filled in."""

from enum import IntEnum
from typing import Any

import numpy as np

from ..arrays import Floats
from ..site import DepthProfile, Soil
from ..site.profiles import numbers_in


class Property(IntEnum):
    """Positions along the last axis of ``Columns.properties``. Units are the site's; zero means absent.

    Every default is filled in, and the laws add, so any weighted mean of two soils is a valid soil:
    strain is that from MV plus that from the ratios, permeability is K plus that from CV,
    and the preconsolidation stress is max(OCR σ0 + POP, PRECONSOLIDATION).
    """

    UNIT_WEIGHT = 0
    UNIT_WEIGHT_ABOVE_WATER = 1
    E0 = 2
    COMPRESSION_RATIO = 3
    RECOMPRESSION_RATIO = 4
    MV = 5
    CURVE_SCALE = 6  # 1 for a soil with a ``curve``: it multiplies the curve's strains
    OCR = 7
    POP = 8
    PRECONSOLIDATION = 9
    CV = 10
    CV_R = 11
    CH = 12
    K = 13
    CK = 14
    MODULUS = 15
    POISSON = 16
    C_ALPHA = 17
    C_ALPHA_STRAIN = 18
    END_OF_PRIMARY = 19
    CV_CONTINUOUS = 20  # 1 where cv on reloading is CV × CR/RR; CV_R is then CV
    CK_STRAIN = 21  # Beside CK, the two add as 1/CK_STRAIN + (1 + E0)/CK.
    KH_KV = 22
    # A stated head: the shares of the holes around that give it as a depth and as a level, and each times its share.
    HEAD_DEPTH_SHARE = 23
    HEAD_LEVEL_SHARE = 24
    HEAD_DEPTH = 25
    HEAD_LEVEL = 26


# Past the end of ``Property``: values that are divided by 1 + E0, or multiplied by KH_KV, at each depth.
CC, CR, CV_FOR_CH = range(len(Property), len(Property) + 3)

DepthProfiles = tuple[tuple[int, DepthProfile], ...]
"""The values of a soil that change with depth, each with its position in ``Property`` or past it."""


def property_vector(soil: Soil) -> Floats:
    """The soil's values in the order of ``Property``. One that changes with depth is the mean of its numbers."""
    means = {key: float(np.mean(value.values)) for key, value in soil.stated.items() if isinstance(value, DepthProfile)}
    values = _values(soil.model_copy(update=means) if means else soil)
    return np.array([values[key] for key in Property], float)


def depth_profiles(soil: Soil) -> DepthProfiles:
    return tuple((key, value) for key, value in _values(soil).items() if isinstance(value, DepthProfile))


def _values(soil: Soil) -> dict[int, Any]:
    stated = soil.stated
    continuous = stated.get("cv_r") == "continuous"
    values: dict[int, Any] = dict.fromkeys(Property, 0.0) | {
        Property.UNIT_WEIGHT_ABOVE_WATER: soil.unit_weight,
        Property.E0: soil.curve[0][1] if soil.curve else 0.0,
        Property.CURVE_SCALE: float(bool(soil.curve)),
        Property.OCR: 1.0,
        Property.CV_CONTINUOUS: float(continuous),
        Property.KH_KV: 1.0,
        Property.HEAD_DEPTH_SHARE: float("head_depth" in stated),
        Property.HEAD_LEVEL_SHARE: float("head_level" in stated),
    }
    values |= {Property[name.upper()]: value for name, value in stated.items() if name.upper() in Property.__members__}
    if continuous or soil.cv_r is None:
        values[Property.CV_R] = values[Property.CV]
    e0, ratio = values[Property.E0], values[Property.KH_KV]
    for key, part, index in (Property.COMPRESSION_RATIO, CC, soil.cc), (Property.RECOMPRESSION_RATIO, CR, soil.cr):
        if index:
            values |= _at_each_depth(key, part, index) if isinstance(e0, DepthProfile) else {key: index / (1.0 + e0)}
    if soil.cv and soil.ch is None:
        if isinstance(ratio, DepthProfile):
            values |= _at_each_depth(Property.CH, CV_FOR_CH, soil.cv)
        else:
            values[Property.CH] = soil.cv / (1 / ratio)  # A profile can be divided.
    return values


def _at_each_depth(key: Property, part: int, value: float | DepthProfile) -> dict[int, DepthProfile]:
    """A value that comes from two profiles, and so is none itself: it is zero, plus what ``part`` gives."""
    whole = value if isinstance(value, DepthProfile) else DepthProfile("stratum", (0.0, 1.0), numbers_in(value) * 2)
    return {key: DepthProfile("stratum", (0.0, 1.0), (0.0, 0.0)), part: whole}


def consolidates(soil: Soil) -> bool:
    """Whether the soil is compressible and slow to drain, so that its thickness governs settlement."""
    return soil.drainage is None and any((soil.cc, soil.compression_ratio, soil.mv, soil.curve))


def is_bedrock(soil: Soil) -> bool:
    """Whether the soil neither compresses nor drains."""
    return soil.drainage == "none" and not any((soil.cc, soil.compression_ratio, soil.mv, soil.curve))


def compressibility(soil: Soil, logged: Floats) -> float:
    """One figure by which to rank units: the secant mv, m²/MN, of normally consolidated soil from 50 to 100 kPa.

    That is mv + CR log10(2) / 0.05, with CR from the steepest part of any ``curve``. ``logged`` is the unit's
    properties (holes, len(Property)), NaN where a hole lacks it, and the softest counts.
    """
    ratio = logged[:, Property.COMPRESSION_RATIO]
    if soil.curve:
        stress, void_ratio = np.array(soil.curve).T
        ratio = (-np.diff(void_ratio) / np.diff(np.log10(stress))).max() / (1 + logged[:, Property.E0])
    return float(np.nanmax(logged[:, Property.MV] + ratio * np.log10(2) / 0.05))
