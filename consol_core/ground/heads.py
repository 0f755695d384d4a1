"""The head of the pore water: the depth at which water would stand in a pipe sealed in at any depth.

The head is *fixed* at the water table, in a unit that states one, and in free-draining soil directly below either.
Between those it is straight with depth, and below the last it is held. A unit that is pinching out, or whose head only
some holes state, is fixed by a weight under 1. The head is then the mean of those with and without it, by that weight,
so that the map has no step.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled
from .columns import PINCH_OUT, Columns
from .profiles import properties_at
from .properties import Property

_KEYS = (Property.HEAD_DEPTH_SHARE, Property.HEAD_LEVEL_SHARE, Property.HEAD_DEPTH, Property.HEAD_LEVEL)
_EMERGING = 0.1  # m: a unit that reaches less far than this below the water table counts for less beneath it


def head_depth(columns: Columns, depth: Floats) -> Floats:
    """The head at depths (n, m), as a depth in metres, so that the pore pressure is γw max(depth − head, 0)."""
    table = columns.water_depth[:, None]
    if not columns.has_heads:
        return np.broadcast_to(table, (len(table), np.shape(depth)[-1])).copy()
    depth = np.broadcast_to(depth, (len(table), np.shape(depth)[-1]))
    unit, lines = columns.unit_at(depth), _without_own_heads(columns)
    weight, own = _stated(columns, unit, depth)
    start, slope = np.take_along_axis(lines, unit[None], axis=2)
    return weight * own + (1 - weight) * np.where(depth > table, start + slope * depth, table)


def _stated(columns: Columns, unit: Ints, depth: Floats) -> tuple[Floats, Floats]:
    """The weight of each unit's own head, and that head, at depths (n, m)."""
    by_depth, by_level, depths, levels = np.moveaxis(properties_at(columns, unit, depth, _KEYS), -1, 0)
    total = depths + by_level * np.nan_to_num(columns.ground_level)[:, None] - levels
    if columns.raised is not None:
        total += by_depth * columns.raised[:, None]
    share, there = by_depth + by_level, np.minimum(np.take_along_axis(columns.continuity, unit, axis=1) / PINCH_OUT, 1)
    return np.minimum(share, 1) * there, total / np.maximum(share, 1e-12)


def _without_own_heads(columns: Columns) -> Floats:
    """(2, n, units): a and b of the head a + b z in each unit below the water table, were it to state none."""
    count, units = columns.thickness.shape
    table = np.maximum(columns.water_depth, 0)[:, None]
    top, base = np.maximum(columns.base - columns.thickness, table), np.maximum(columns.base, table)
    counts = np.minimum((base - top) / np.clip(columns.thickness, 1e-300, _EMERGING), 1)
    there = np.minimum(columns.continuity / PINCH_OUT, 1) * counts
    every = np.broadcast_to(np.arange(units), top.shape)
    (own, upper), (_, lower) = _stated(columns, every, top), _stated(columns, every, base)
    own = own * counts

    # Pass each head on down: into free-draining soil, and through whatever is not there.
    inherited, from_above = np.zeros((2, count, units))
    weight, head = np.ones(count), columns.water_depth
    for unit, soil in enumerate(columns.units):
        free, stated = soil.drainage == "free", own[:, unit]
        inherited[:, unit], from_above[:, unit] = weight * free, head
        passed = (1 - stated) * weight * (1 if free else 1 - there[:, unit])
        weight = stated + passed
        head = np.divide(stated * lower[:, unit] + passed * head, weight, out=np.zeros(count), where=weight > 0)
    rest = (1 - own) * inherited * there
    fixed = own + rest
    ends = [(own * end + rest * from_above) / np.maximum(fixed, 1e-300) for end in (upper, lower)]

    lines = np.zeros((2, count, units))
    of_table = table, table, np.ones(table.shape), columns.water_depth[:, None], columns.water_depth[:, None]
    _straight_between(np.concatenate([np.array(of_table), np.array([top, base, fixed, *ends])], axis=2), lines)
    lines *= 1 - inherited
    lines[0] += inherited * from_above
    return lines


@compiled
def _straight_between(layers: Floats, lines: Floats) -> None:
    """Add up the lines that join the fixed heads above and below each unit, by the weight of each pair being nearest.

    ``layers`` (5, n, 1 + units) is the top, base, weight, and head at top and base, of the water table and each unit.
    """
    top, base, fixed, upper, lower = layers[0], layers[1], layers[2], layers[3], layers[4]
    count = layers.shape[2]
    for place in range(layers.shape[1]):
        for unit in range(1, count):
            none_above = 1.0
            for above in range(unit - 1, -1, -1):
                left = none_above * fixed[place, above]
                none_above -= left
                for below in range(unit + 1, count if left > 0 else 0):
                    pair = left * fixed[place, below]
                    length = top[place, below] - base[place, above]
                    slope = (upper[place, below] - lower[place, above]) / length if length > 1e-6 else 0.0
                    lines[0, place, unit - 1] += pair * (lower[place, above] - slope * base[place, above])
                    lines[1, place, unit - 1] += pair * slope
                    left -= pair
                lines[0, place, unit - 1] += left * lower[place, above]
