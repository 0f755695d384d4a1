"""The head of the pore water: the depth at which water would stand in a pipe sealed in at any depth.

The head is *fixed* at the water table, in a unit that states one, and in free-draining soil directly below either.
Between those it is straight with depth, and below the last it is held. A unit that is pinching out, or whose head only
some holes state, is fixed by a weight under 1. The head is then the mean of those with and without it, by that weight,
so that the map has no step.
"""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiling import compiled, inlined
from .columns import PINCH_OUT, Columns
from .profiles import properties_at
from .properties import Property

_KEYS = (Property.HEAD_DEPTH_SHARE, Property.HEAD_LEVEL_SHARE, Property.HEAD_DEPTH, Property.HEAD_LEVEL)
_EMERGING = 0.1  # m: a unit that reaches less far than this below the water table counts for less beneath it

# The rows of ``units`` (8, n, units). The wet top and base are no higher than the water table.
_THICKNESS, _BASE, _WET_TOP, _WET_BASE, _THERE, _WEIGHT, _OWN_AT_TOP, _OWN_AT_BASE = range(8)
# The rows of ``work`` (9, 1 + units), for the water table and then each unit: its depths; the weight by which its head
# is fixed, and that head at its top and base; the weight and value of the head that it takes from above; and the line
# that its head would follow if it were not fixed.
_TOP, _BOTTOM, _FIXED, _UPPER, _LOWER, _INHERITED, _FROM_ABOVE, _START, _SLOPE = range(9)


def head_depth(columns: Columns, depth: Floats) -> Floats:
    """The head at depths (n, m), as a depth in metres, so that the pore pressure is γw max(depth − head, 0)."""
    table = columns.water_depth[:, None]
    if not columns.has_heads:
        return np.broadcast_to(table, (len(table), np.shape(depth)[-1])).copy()
    out = np.empty((len(table), np.shape(depth)[-1]))
    out[:] = depth
    shape, floor = columns.thickness.shape, np.maximum(table, 0)
    bases = columns.base
    top, base = np.maximum(bases - columns.thickness, floor), np.maximum(bases, floor)
    every = np.broadcast_to(np.arange(shape[1]), shape)
    graded = columns.grading is not None and columns.grading.curves.graded[:, list(_KEYS)].any()
    weight, upper = _stated(columns, every if graded else None, top)
    lower = _stated(columns, every, base)[1] if graded else upper
    own = _stated(columns, columns.unit_at(out), out)[1] if graded else np.empty((0, 0))
    units = np.array(
        [columns.thickness, bases, top, base, np.minimum(columns.continuity / PINCH_OUT, 1), weight, upper, lower]
    )
    free = np.array([soil.drainage == "free" for soil in columns.units])
    _heads(units, free, np.array(columns.water_depth, float), own, np.empty((9, shape[1] + 1)), out)
    return out


def _stated(columns: Columns, unit: Ints | None, depth: Floats) -> tuple[Floats, Floats]:
    """The weight of each unit's own head, and that head, at depths (n, m); or with no ``unit``, of each in turn."""
    values = columns.properties[..., _KEYS] if unit is None else properties_at(columns, unit, depth, _KEYS)
    by_depth, by_level, depths, levels = np.moveaxis(values, -1, 0)
    total = depths + by_level * np.nan_to_num(columns.ground_level)[:, None] - levels
    if columns.raised is not None:
        total = total + by_depth * columns.raised[:, None]
    continuity = columns.continuity if unit is None else np.take_along_axis(columns.continuity, unit, axis=1)
    share = by_depth + by_level
    return np.minimum(share, 1) * np.minimum(continuity / PINCH_OUT, 1), total / np.maximum(share, 1e-12)


@compiled
def _heads(units: Floats, free: Bools, tables: Floats, own: Floats, work: Floats, out: Floats) -> None:
    """Turn ``out`` from depths into heads. ``own`` is the stated head at each of them, if that changes with depth."""
    for place in range(len(out)):
        table, first, last = tables[place], -1, 0
        _pass_down(units, place, free, table, work)
        for unit in range(len(free)):
            if units[_THICKNESS, place, unit] > 0:
                first, last = unit if first < 0 else first, unit
                _straight_between(work, unit + 1)
        unit = first = max(first, 0)
        for point in range(out.shape[1]):
            depth = out[place, point]
            while unit > first and depth <= units[_BASE, place, unit - 1]:
                unit -= 1
            while unit < last and depth > units[_BASE, place, unit]:
                unit += 1
            inherited, weight = work[_INHERITED, unit + 1], units[_WEIGHT, place, unit]
            line = work[_START, unit + 1] + work[_SLOPE, unit + 1] * depth
            other = inherited * work[_FROM_ABOVE, unit + 1] + (1 - inherited) * line if depth > table else table
            stated = own[place, point] if len(own) else units[_OWN_AT_TOP, place, unit]
            out[place, point] = weight * stated + (1 - weight) * other


@inlined
def _pass_down(units: Floats, place: int, free: Bools, table: float, work: Floats) -> None:
    """Pass each head on down: into free-draining soil, and through whatever is not there."""
    work[_TOP, 0] = work[_BOTTOM, 0] = max(table, 0.0)
    work[_UPPER, 0] = work[_LOWER, 0] = head = table
    work[_FIXED, 0] = weight = 1.0
    for unit in range(len(free)):
        top, base = units[_WET_TOP, place, unit], units[_WET_BASE, place, unit]
        counts = min((base - top) / min(max(units[_THICKNESS, place, unit], 1e-300), _EMERGING), 1.0)
        there, own = counts * units[_THERE, place, unit], counts * units[_WEIGHT, place, unit]
        inherited = weight if free[unit] else 0.0
        rest, lower = (1 - own) * inherited * there, units[_OWN_AT_BASE, place, unit]
        work[_TOP, unit + 1], work[_BOTTOM, unit + 1], work[_FIXED, unit + 1] = top, base, own + rest
        work[_INHERITED, unit + 1], work[_FROM_ABOVE, unit + 1] = inherited, head
        work[_UPPER, unit + 1] = (own * units[_OWN_AT_TOP, place, unit] + rest * head) / max(own + rest, 1e-300)
        work[_LOWER, unit + 1] = (own * lower + rest * head) / max(own + rest, 1e-300)
        passed = (1 - own) * weight * (1.0 if free[unit] else 1 - there)
        weight = own + passed
        head = (own * lower + passed * head) / max(weight, 1e-300)


@inlined
def _straight_between(work: Floats, layer: int) -> None:
    """Add up the lines that join the fixed heads above and below a layer, by the weight of each pair being nearest."""
    start, slopes, none_above = 0.0, 0.0, 1.0
    for above in range(layer - 1, -1, -1):
        left = none_above * work[_FIXED, above]
        none_above -= left
        for below in range(layer + 1, work.shape[1] if left > 0 else 0):
            pair, length = left * work[_FIXED, below], work[_TOP, below] - work[_BOTTOM, above]
            slope = (work[_UPPER, below] - work[_LOWER, above]) / length if length > 1e-6 else 0.0
            start += pair * (work[_LOWER, above] - slope * work[_BOTTOM, above])
            slopes += pair * slope
            left -= pair
        start += left * work[_LOWER, above]
    work[_START, layer], work[_SLOPE, layer] = start, slopes
