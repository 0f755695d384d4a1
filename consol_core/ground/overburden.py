"""Vertical stress in the ground before any load."""

import numpy as np

from ..arrays import Floats
from ..compiling import compiled
from .columns import Columns, Property
from .heads import head_depth
from .profiles import properties_at

__all__ = ["effective_stress", "head_depth", "total_stress"]

_WEIGHTS = [Property.UNIT_WEIGHT_ABOVE_WATER, Property.UNIT_WEIGHT]


def total_stress(columns: Columns, depth: Floats, water_unit_weight: float) -> Floats:
    """Total vertical stress (kPa) at ``depth`` (n, m), in metres, with the weight of any open water.

    The deepest unit present runs on below the base of the model.
    """
    return _stress(columns, depth, water_unit_weight, 0.0)


def effective_stress(columns: Columns, depth: Floats, water_unit_weight: float) -> Floats:
    """Effective vertical stress (kPa) at ``depth`` (n, m): σ − γw max(depth − head, 0), so with no suction."""
    stress = _stress(columns, depth, 0.0, water_unit_weight)
    if columns.has_heads:
        depth = np.maximum(depth, 0.0)
        hydrostatic = np.maximum(depth - columns.water_depth[:, None], 0)
        stress += water_unit_weight * (hydrostatic - np.maximum(depth - head_depth(columns, depth), 0))
    if (treated := columns.improvement) is not None:
        stress -= treated.weight[:, None] * (depth > treated.depth[:, None])
    return stress


def _stress(columns: Columns, depth: Floats, open_water: float, buoyancy: float) -> Floats:
    count, units = columns.thickness.shape
    depth = np.asarray(depth, dtype=float)
    stress = np.empty((count, depth.shape[-1]))
    stress[:] = depth
    graded = columns.grading is not None and columns.grading.curves.graded[:, _WEIGHTS].any()
    extra = _beyond_means(columns, stress) if graded else None
    dry, wet = np.empty((2, count, units))
    dry[:] = columns.properties[..., Property.UNIT_WEIGHT_ABOVE_WATER]
    wet[:] = columns.properties[..., Property.UNIT_WEIGHT] - buoyancy
    water = np.array(columns.water_depth, dtype=float)
    _weigh(np.ascontiguousarray(columns.thickness), dry, wet, water, float(open_water), stress)
    return stress if extra is None else stress + extra


def _beyond_means(columns: Columns, depth: Floats) -> Floats:
    """What unit weights that change with depth add to the weight of their means, above depths (n, m).

    Between the depths at which anything bends they are straight, so the midpoint rule is exact.
    """
    assert columns.grading is not None
    corners = columns.grading.corners(_WEIGHTS, columns.thickness, columns.ground_level)
    edges = np.column_stack([depth, corners, columns.base, columns.water_depth]).clip(0)
    order = np.argsort(edges, axis=1)
    edges = np.take_along_axis(edges, order, axis=1)
    lengths = np.diff(edges, axis=1, prepend=0.0)
    middle = edges - lengths / 2
    unit = columns.unit_at(middle)
    means = properties_at(columns, unit, np.full(middle.shape, np.nan), _WEIGHTS)
    dry, wet = np.moveaxis(properties_at(columns, unit, middle, _WEIGHTS) - means, -1, 0)
    sums = np.cumsum(np.where(middle < columns.water_depth[:, None], dry, wet) * lengths, axis=1)
    np.put_along_axis(edges, order, sums, axis=1)
    return edges[:, : depth.shape[1]]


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
