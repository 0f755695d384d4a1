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
    volume = 1.0 + (values["e0"] or 0.0)
    defaults = {
        "unit_weight_above_water": soil.unit_weight,
        "compression_ratio": (soil.cc or 0.0) / volume,
        "recompression_ratio": (soil.cr or 0.0) / volume,
        "ocr": 1.0,
        "cv_r": soil.cv,
        "ch": soil.cv,
    }
    return np.array([(defaults.get(key) or 0.0) if value is None else value for key, value in values.items()], float)


def consolidates(soil: Soil) -> bool:
    """Whether the soil is compressible and slow to drain, so that its thickness governs settlement."""
    return soil.drainage is None and any((soil.cc, soil.compression_ratio, soil.mv, soil.curve))


def is_bedrock(soil: Soil) -> bool:
    """Whether the soil neither compresses nor drains."""
    return soil.drainage == "none" and not any((soil.cc, soil.compression_ratio, soil.mv, soil.curve))
