"""Lowering or raising the water table, and pumping from an aquifer.

When the water table falls by d, so does every head. Once the soil has drained, the effective stress has risen by

    Δσ' = Δσ − Δu,    Δu = γw [max(z − h − d, 0) − max(z − h, 0)]

in kPa, at a depth z where water stood at the depth h. Δσ is the change in the weight of the soil above z as it drains.
Pumping from an aquifer leaves the weight and the other heads alone. Its Δu is a boundary pressure, towards which water
seeps through the clay. The drawdowns of zones that overlap add, before any of this is worked out.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import Action
from ..ground import GroundModel
from ..ground.columns import Columns, Property
from ..ground.overburden import head_depth, total_stress
from ..site import Dewatering, Site
from .drawdown import drawdown_of, extent_of
from .finished_surface import FinishedSurface
from .founding import Founding
from .kind import KindOfWorks
from .shapes import overlap, within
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

    def __init__(
        self, zones: list[Dewatering], site: Site, ground: GroundModel, surface: FinishedSurface, founding: Founding
    ) -> None:
        self._zones, self._ground, self._surface = zones, ground, surface
        self._water = site.ground.water_unit_weight
        self._of_table = np.array([zone.aquifer is None for zone in zones])
        self._aquifers = list(dict.fromkeys(zone.aquifer for zone in zones if zone.aquifer))

        # Soil that is dug out, or that a gross load has taken off, is not there to lose weight as it drains.
        at_holes = ground.columns(*ground.estimator.places.T)
        drier = (
            at_holes.properties[..., Property.UNIT_WEIGHT_ABOVE_WATER] != at_holes.properties[..., Property.UNIT_WEIGHT]
        )
        matters = self._of_table.any() and (drier.any() or at_holes.water_depth.min() < 0 or site.ground.terrain)
        extents = [extent_of(zone) for zone in zones if matters]
        self._cuts = [cut for cut in surface.cuts if any(overlap(cut.extent, each) for each in extents)]
        self._basements = [
            (load, founding.horizon(index))
            for index, load in enumerate(site.loads)
            if load.gross and any(overlap(load.shape, each) for each in extents)
        ]
        hollows = [*(cut.load for cut in self._cuts), *(load for load, _ in self._basements)]
        groups = joint_states(
            [each.factors for each in (*zones, *hollows)],
            len(zones),
            lambda state: tuple(state) if state[: len(zones)].any() else None,
        )
        self._states = np.array(list(groups)).reshape(len(groups), len(zones) + len(hollows))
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
        x, y, columns, falls, depth = x[rows], y[rows], columns.select(rows), falls[:, rows], depth[rows]
        submerged, hollows = depth - head_depth(columns, depth), self._hollows(x, y)
        depths = np.column_stack([depth, *hollows])
        weight = total_stress(columns, depths, self._water) if self._of_table.any() else depths
        in_aquifer = {name: _in_soil(columns, depth, name) for name in self._aquifers}
        for index, state in enumerate(self._states):
            fall = state[: len(falls), None] * falls
            table = np.add.reduce(fall[self._of_table])
            left = np.maximum(submerged - table[:, None], 0)
            if self._of_table.any():
                change = (
                    total_stress(replace(columns, water_depth=columns.water_depth + table), depths, self._water)
                    - weight
                )
                change, gone = np.split(change, [depth.shape[1]], axis=1)
                most = np.zeros(depth.shape)
                for hollow, own, share in zip(hollows, gone.T, state[len(falls) :].clip(0, 1), strict=True):
                    own = (share * own * (hollow > 0))[:, None] * (depth >= hollow[:, None])
                    most = np.where(np.abs(own) > np.abs(most), own, most)
                change -= most
                out[index, rows] = change - self._water * (left - np.maximum(submerged, 0))
            for name, inside in in_aquifer.items():
                own = np.add.reduce(fall[[zone.aquifer == name for zone in self._zones]])[:, None]
                pumped = np.maximum(submerged - table[:, None] - own, 0)
                out[index - len(self._states), rows] += self._water * (pumped - left) * inside
        return np.nan_to_num(out, copy=False)

    def _hollows(self, x: Floats, y: Floats) -> list[Floats]:
        """The depth of each cut and basement, or zero."""
        dug = [base for cut, _, base in self._surface.digging(x, y) if cut in self._cuts] if self._cuts else []
        built = (at.depth_under(x, y, self._ground) * within(load.shape, x, y) for load, at in self._basements)
        return [*dug, *built]


def _in_soil(columns: Columns, depth: Floats, name: str) -> Floats:
    inside, base = np.zeros(depth.shape), columns.base
    for index in (index for index, unit in enumerate(columns.units) if unit.name == name):
        inside += (depth <= base[:, [index]]) & (depth > (base - columns.thickness)[:, [index]])
    return inside
