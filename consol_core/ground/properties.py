"""A soil's numbers as one vector, with every default filled in."""

import numpy as np

from ..arrays import Floats
from ..site import Soil
from .columns import Property


def property_vector(soil: Soil) -> Floats:
    """The soil's values in the order of ``Property``."""
    values = {key.name.lower(): getattr(soil, key.name.lower(), None) for key in Property}
    if soil.curve:
        values["curve_scale"] = 1.0
        values["e0"] = soil.e0 or soil.curve[0][1]
    if soil.cv_r == "continuous":
        values["cv_r"], values["cv_continuous"] = None, 1.0
    volume = 1.0 + (values["e0"] or 0.0)
    defaults = {
        "unit_weight_above_water": soil.unit_weight,
        "compression_ratio": (soil.cc or 0.0) / volume,
        "recompression_ratio": (soil.cr or 0.0) / volume,
        "ocr": 1.0,
        "cv_r": soil.cv,
        "ch": (values["cv"] or 0.0) * (values["kh_kv"] or 1.0),
        "kh_kv": 1.0,
    }
    return np.array([(defaults.get(key) or 0.0) if value is None else value for key, value in values.items()], float)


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
