"""Vertical stress in the ground before any load."""

import numpy as np

from ..arrays import Floats
from .columns import Columns, Property


def total_stress(columns: Columns, depth: Floats, water_unit_weight: float) -> Floats:
    """Total vertical stress (kPa) at ``depth`` (n, m), in metres, with the weight of any open water.

    The deepest unit present runs on below the base of the model.
    """
    depth = np.asarray(depth, dtype=float)
    water = columns.water_depth[:, None]
    base = columns.base
    stress = water_unit_weight * np.maximum(-water, 0.0) + np.zeros_like(depth)
    top = np.zeros_like(water)
    for unit in range(len(columns.units)):
        bottom = np.where(base[:, unit] < base[:, -1], base[:, unit], np.inf)[:, None]
        reached = np.minimum(depth, bottom)
        above_water = np.maximum(np.minimum(reached, water) - top, 0.0)
        below_water = np.maximum(reached - np.maximum(top, water), 0.0)
        stress += above_water * columns.properties[:, unit, Property.UNIT_WEIGHT_ABOVE_WATER, None]
        stress += below_water * columns.properties[:, unit, Property.UNIT_WEIGHT, None]
        top = bottom
    return stress


def effective_stress(columns: Columns, depth: Floats, water_unit_weight: float) -> Floats:
    """Effective vertical stress (kPa) at ``depth`` (n, m): hydrostatic below the water table, no suction above."""
    head = np.maximum(np.asarray(depth, dtype=float) - columns.water_depth[:, None], 0.0)
    return total_stress(columns, depth, water_unit_weight) - water_unit_weight * head
