"""Columns whose top is replaced by another soil."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..site import Soil
from .columns import Columns
from .grading import Grading
from .overburden import total_stress
from .properties import property_vector


def with_new_top(columns: Columns, soils: Sequence[Soil], thickness: Floats) -> Columns:
    """The columns with their top taken by (n, soils) metres of other soils, which become their first units."""
    if not soils:
        return columns
    thickness = np.minimum(thickness, columns.base[:, -1:])
    depth = thickness.sum(axis=1, keepdims=True)
    left = np.where(columns.base - depth < 1e-9, 0, np.minimum(columns.thickness, columns.base - depth))
    left = np.where(depth > 0, left, columns.thickness)
    values = np.array([property_vector(soil) for soil in soils])
    grading = columns.grading and _lower_part(columns.grading, values, columns.thickness, left)
    return replace(
        columns,
        units=(*soils, *columns.units),
        thickness=np.hstack([thickness, left]),
        continuity=np.hstack([1.0 * (thickness > 0), columns.continuity * ((left > 0) | (depth == 0))]),
        properties=_after(values, columns.properties),
        grading=grading,
    )


def weight_added(original: Columns, replaced: Columns, depth: Floats) -> Floats:
    """How much heavier the top of some columns is, down to a depth (n,), once it is replaced, kPa."""
    depth = np.minimum(depth, original.base[:, -1])[:, None]
    return (total_stress(replaced, depth, 0.0) - total_stress(original, depth, 0.0))[:, 0]


def _after(first: Floats, rest: Floats) -> Floats:
    """Values (k, any) of new units before those (rows, units, any) of the others."""
    return np.concatenate([np.broadcast_to(first, (len(rest), *first.shape)), rest], axis=1)


def _lower_part(grading: Grading, values: Floats, whole: Floats, left: Floats) -> Grading:
    """The same curves in units that have lost their tops, after some even units that have these ``values``."""
    curves, count = grading.curves, len(values)
    curves = curves._replace(first=np.pad(curves.first, (count, 0)), graded=np.pad(curves.graded, ((count, 0), (0, 0))))
    stretch = np.divide(whole - left, left, out=np.zeros(left.shape), where=left > 0)[..., None]
    stratum = _after(np.tile([0.0, 1.0], (count, 1)), grading.stratum - (1 - grading.stratum) * stretch)
    return Grading(
        curves, grading.bends + np.array([count, 0, 0]), grading.values, stratum, _after(values, grading.means)
    )
