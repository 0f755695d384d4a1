"""A column's properties at any depth."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from .columns import Columns
from .grading import evaluate
from .properties import Property

_STRAINS = (
    *(Property.COMPRESSION_RATIO, Property.RECOMPRESSION_RATIO, Property.MV, Property.CURVE_SCALE),
    *(Property.C_ALPHA, Property.C_ALPHA_STRAIN),
    *(Property.K, Property.CK, Property.CK_STRAIN),  # so that cv, and its fall under a load, stay as they were
)


def properties_at(columns: Columns, unit: Ints, depth: Floats, keys: Sequence[int] = tuple(Property)) -> Floats:
    """(n, m, keys): the properties of units (n, m) at depths (n, m) in metres. A NaN depth gives the unit's mean."""
    values = _untreated(columns, unit, depth, keys)
    if (treated := columns.improvement) is not None:
        inside = depth < treated.depth[:, None]
        strain, modulus = (
            np.where(inside, each[:, None], 1)[..., None] for each in (treated.compression, treated.modulus)
        )
        values[..., np.isin(keys, _STRAINS)] /= strain
        values[..., np.equal(keys, Property.MODULUS)] *= modulus
    return values


def _untreated(columns: Columns, unit: Ints, depth: Floats, keys: Sequence[int]) -> Floats:
    if columns.grading is not None and columns.grading.curves.graded[:, list(keys)].any():
        return evaluate(columns.grading, columns.properties, columns.thickness, columns.ground_level, unit, depth, keys)
    rows = np.arange(len(unit))[:, None] if len(columns.properties) > 1 else 0
    return columns.properties[..., list(keys)][rows, np.clip(unit, 0, len(columns.units) - 1)]
