"""Immediate settlement: the elastic compression of the soils that have a modulus, in step with the loads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import ActionGroup, factor_at
from ..ground.columns import Columns, Property
from ..ground.profiles import properties_at
from .load_stress import LoadStress

_SLICES = (np.arange(1, 20) / 20) ** 2  # of a unit whose modulus may change with depth


@dataclass(frozen=True)
class Slices:
    """n columns in m slices."""

    edges: Floats
    """(n, m + 1): depths, m."""
    compression: Floats
    """(groups, n, m): under each group of loads, m. There are no groups if nothing has a modulus."""

    @property
    def middle(self) -> Floats:
        return (self.edges[:, 1:] + self.edges[:, :-1]) / 2


def elastic_slices(
    stress: LoadStress, x: Floats, y: Floats, columns: Columns, cuts: Floats, top: Floats | float = 0.0
) -> Slices:
    """The units, parted at the depths ``cuts`` (n, any) too. The columns begin at the depth ``top``."""
    base = columns.base
    edges, elastic = np.pad(base, ((0, 0), (1, 0))), columns.properties[..., Property.MODULUS].any(axis=0)
    if not (elastic.any() and stress.groups):
        return Slices(edges, np.zeros((0, *base.shape)))
    if columns.improvement is not None:
        cuts = np.column_stack([cuts, columns.improvement.depth])
    if columns.grading is not None:
        inner = (base - columns.thickness)[:, elastic, None] + columns.thickness[:, elastic, None] * _SLICES
        cuts = np.column_stack([cuts, inner.reshape(len(x), -1)])
    if cuts.shape[1]:
        edges = np.sort(np.column_stack([edges, cuts.clip(0, base[:, -1:])]), axis=1)
    return slices_at(stress, x, y, columns, edges, top)


def slices_at(stress: LoadStress, x: Floats, y: Floats, columns: Columns, edges: Floats, top: Floats | float) -> Slices:
    """Slices between given depths, each of which lies in one unit."""
    middle = (edges[:, 1:] + edges[:, :-1]) / 2
    if not (columns.properties[..., Property.MODULUS].any() and stress.groups):
        return Slices(edges, np.zeros((0, *middle.shape)))
    values = properties_at(columns, columns.unit_at(middle), middle, (Property.MODULUS, Property.POISSON))
    modulus, poisson = values[..., 0], values[..., 1]
    return Slices(edges, stress.compression(x, y, edges + np.reshape(top, (-1, 1)), modulus, poisson))


def slices_in_time(
    slices: Slices, groups: Sequence[ActionGroup], times: Floats, floors: Floats, dig_days: Floats
) -> Floats:
    """Each slice's compression since day 0, (n, m, t). Soil that is dug stops where it was."""
    stops = _dug(slices, floors, dig_days)
    total = np.zeros((*stops.shape, len(times)))
    for day in np.unique(stops):
        for values, group in zip(slices.compression, groups, strict=False):
            total += (values * (stops == day))[:, :, None] * _since_day_0(group, times, day)
    return total


def in_time(
    slices: Slices, groups: Sequence[ActionGroup], times: Floats, depth: Floats, floors: Floats, dig_days: Floats
) -> Floats:
    """The sum (n, t) of ``slices_in_time`` below a depth."""
    total = np.zeros((len(depth), len(times)))
    if not len(slices.compression):
        return total
    stops, counted = _dug(slices, floors, dig_days), slices.middle > depth[:, None]
    for day in np.unique(stops):
        for values, group in zip(slices.compression, groups, strict=False):
            total += (values * (counted & (stops == day))).sum(axis=1)[:, None] * _since_day_0(group, times, day)
    return total


def _dug(slices: Slices, floors: Floats, dig_days: Floats) -> Floats:
    """The day on which each slice is dug away."""
    return np.where(slices.middle[:, :, None] < floors[:, None], dig_days, np.inf).min(axis=2, initial=np.inf)


def _since_day_0(group: ActionGroup, times: Floats, until: float) -> Floats:
    """The change of a group's factor, up to just before a day."""
    first, last = factor_at(group.factors, np.array([0.0, min(max(until, 0.0), 1e300)]), after=False)
    return (np.where(times < until, factor_at(group.factors, times), last) - first) * (times >= 0)
