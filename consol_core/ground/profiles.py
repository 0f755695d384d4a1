"""A column's properties at any depth."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from .columns import Columns
from .grading import evaluate
from .properties import Property


def properties_at(columns: Columns, unit: Ints, depth: Floats, keys: Sequence[int] = tuple(Property)) -> Floats:
    """(n, m, keys): the properties of units (n, m) at depths (n, m) in metres. A NaN depth gives the unit's mean."""
    if columns.grading is not None and columns.grading.curves.graded[:, list(keys)].any():
        return evaluate(columns.grading, columns.properties, columns.thickness, columns.ground_level, unit, depth, keys)
    rows = np.arange(len(unit))[:, None] if len(columns.properties) > 1 else 0
    return columns.properties[..., list(keys)][rows, np.clip(unit, 0, len(columns.units) - 1)]
