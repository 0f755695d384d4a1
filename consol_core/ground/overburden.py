"""Vertical stress in the ground before any load."""

import numpy as np

from ..arrays import Floats
from ..compiling import compiled
from .columns import Columns, Property


def total_stress(columns: Columns, depth: Floats, water_unit_weight: float) -> Floats:
    """Total vertical stress (kPa) at ``depth`` (n, m), in metres, with the weight of any open water.

    The deepest unit present runs on below the base of the model.
    """
    return _stress(columns, depth, water_unit_weight, 0.0)


def effective_stress(columns: Columns, depth: Floats, water_unit_weight: float) -> Floats:
    """Effective vertical stress (kPa) at ``depth`` (n, m): hydrostatic below the water table, no suction above."""
    return _stress(columns, depth, 0.0, water_unit_weight)


def _stress(columns: Columns, depth: Floats, open_water: float, buoyancy: float) -> Floats:
    count, units = columns.thickness.shape
    depth = np.asarray(depth, dtype=float)
    stress = np.empty((count, depth.shape[-1]))
    stress[:] = depth
    dry, wet = np.empty((2, count, units))
    dry[:] = columns.properties[..., Property.UNIT_WEIGHT_ABOVE_WATER]
    wet[:] = columns.properties[..., Property.UNIT_WEIGHT] - buoyancy
    water = np.array(columns.water_depth, dtype=float)
    _weigh(np.ascontiguousarray(columns.thickness), dry, wet, water, float(open_water), stress)
    return stress


@compiled
def _weigh(thickness: Floats, dry: Floats, wet: Floats, water: Floats, open_water: float, values: Floats) -> None:
    """Turn ``values`` from depths into the weight above them, given unit weights above and below the water table."""
    units = thickness.shape[1]
    tops, weights = np.zeros(units + 1), np.zeros(units + 1)
    for place in range(len(values)):
        table, deepest = water[place], 0
        weights[0] = open_water * max(-table, 0.0)
        for unit in range(units):
            whole = thickness[place, unit]
            above = min(max(table - tops[unit], 0.0), whole)
            tops[unit + 1] = tops[unit] + whole
            weights[unit + 1] = weights[unit] + above * dry[place, unit] + (whole - above) * wet[place, unit]
            if whole > 0:
                deepest = unit
        unit = 0
        for index in range(values.shape[1]):
            depth = values[place, index]
            while unit > 0 and depth <= tops[unit]:
                unit -= 1
            while unit < deepest and depth > tops[unit + 1]:
                unit += 1
            within = 0.0 if depth < 0 else depth - tops[unit]
            above = min(max(table - tops[unit], 0.0), within)
            values[place, index] = weights[unit] + above * dry[place, unit] + (within - above) * wet[place, unit]
