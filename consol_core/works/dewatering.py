"""Lowering or raising the water table, and pumping from an aquifer.

When the water table falls by d, so does every head. Once the soil has drained, the effective stress has risen by

    Δσ' = Δσ − Δu,    Δu = γw [max(z − h − d, 0) − max(z − h, 0)]

in kPa, at a depth z where water stood at the depth h. Δσ is the change in the weight of the soil above z as it drains.
Pumping from an aquifer leaves the weight and the other heads alone. Its Δu is a boundary pressure, towards which water
seeps through the clay. The drawdowns of zones that overlap add, before any of this is worked out.
It is worked out for ground that is not dug: ``standing_water`` has what cuts and basements change.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import Action
from ..ground.columns import Columns
from ..ground.overburden import head_depth, total_stress
from ..site import Dewatering, Site
from .drawdown import drawdown_of, extent_of, lowered
from .kind import KindOfWorks
from .shapes import overlap
from .timing import joint_states, peak_of


def well_fields(zones: Sequence[Dewatering]) -> list[list[Dewatering]]:
    """The zones, in sets that reach common ground."""
    fields: list[list[Dewatering]] = []
    extents = {id(zone): extent_of(zone) for zone in zones}
    for zone in zones:
        met = [any(overlap(extents[id(zone)], extents[id(other)]) for other in field) for field in fields]
        joined = [other for field, meets in zip(fields, met, strict=True) if meets for other in field]
        fields = [*(field for field, meets in zip(fields, met, strict=True) if not meets), [*joined, zone]]
    return fields


class WellField(KindOfWorks):
    """Zones of dewatering that act together."""

    def __init__(self, zones: list[Dewatering], site: Site) -> None:
        self._zones, self._water = zones, site.ground.water_unit_weight
        self._of_table = np.array([zone.aquifer is None for zone in zones])
        self._aquifers = list(dict.fromkeys(zone.aquifer for zone in zones if zone.aquifer))
        groups = joint_states([zone.factors for zone in zones], len(zones), lambda s: tuple(s) if s.any() else None)
        self._states = np.array(list(groups))
        actions = [Action.STRESS] * bool(self._of_table.any()) + [Action.PRESSURE] * bool(self._aquifers)
        self.groups = [group._replace(action=action) for action in actions for group in groups.values()]

    def breaks(self, x: Floats, y: Floats, columns: Columns) -> Floats:
        """The stress bends at the water table, before and after."""
        falls = [peak_of(zone) * drawdown_of(zone, x, y) for zone in self._zones if zone.aquifer is None]
        moved = np.column_stack([np.zeros(len(x)), *falls[:3], *[sum(falls)] * (len(falls) > 1)])
        return np.where(moved.any(axis=1, keepdims=True), columns.water_depth[:, None] + moved, np.nan)

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        out = np.zeros((len(self.groups), *depth.shape))
        falls = np.array([drawdown_of(zone, x, y) for zone in self._zones])
        if not len(rows := np.flatnonzero(falls.any(axis=0))):
            return out
        columns, falls, depth = columns.select(rows), falls[:, rows], depth[rows]
        submerged = depth - head_depth(columns, depth)
        weight = total_stress(columns, depth, self._water) if self._of_table.any() else depth
        in_aquifer = {name: _in_soil(columns, depth, name) for name in self._aquifers}
        for index, state in enumerate(self._states):
            fall = state[:, None] * falls
            table = np.add.reduce(fall[self._of_table])
            left = np.maximum(submerged - table[:, None], 0)
            if self._of_table.any():
                drained = total_stress(lowered(columns, table), depth, self._water)
                out[index, rows] = drained - weight - self._water * (left - np.maximum(submerged, 0))
            for name, inside in in_aquifer.items():
                own = np.add.reduce(fall[[zone.aquifer == name for zone in self._zones]])[:, None]
                pumped = np.maximum(submerged - table[:, None] - own, 0)
                out[index - len(self._states), rows] += self._water * (pumped - left) * inside
        return np.nan_to_num(out, copy=False)


def _in_soil(columns: Columns, depth: Floats, name: str) -> Floats:
    inside, base = np.zeros(depth.shape), columns.base
    for index in (index for index, unit in enumerate(columns.units) if unit.name == name):
        inside += (depth <= base[:, [index]]) & (depth > (base - columns.thickness)[:, [index]])
    return inside
