"""Soil columns in the solver's terms: a material for each unit."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..ground.columns import PINCH_OUT, Columns, Property
from ..ground.overburden import effective_stress
from ..ground.profiles import properties_at
from ..site import Soil
from .layouts import OPEN, NodeInput
from .soils import CURVE_POINT, LEAST_MV, AtDepths, Soils, fill_table

_FIRST_SHARE = 0.015
_LONGEST_FIRST_STEP = 0.2  # days
_VALUES = np.dtype([(each.name.lower(), float) for each in Property])


class Materials:
    """The units of n columns. ``table`` has one more unit, which pads short columns."""

    def __init__(self, columns: Columns, water_unit_weight: float, creep: str) -> None:
        self.columns, self.water_unit_weight, self.creep = columns, water_unit_weight, creep
        count, units = columns.thickness.shape
        self.free: Bools = np.array([unit.drainage == "free" for unit in columns.units])
        darcy = np.array([*(unit.drainage is None for unit in columns.units), False])
        creeps = np.array([*(creep != "none" and unit.drainage != "none" for unit in columns.units), False])

        self.table = np.zeros((count, units + 1), NodeInput.dtype())
        self.table["unit"] = np.arange(units + 1)
        self.table["leak"][:, -1] = OPEN
        values = np.zeros((count, units + 1, len(Property)))
        values[:, :-1] = columns.properties
        self.soils = Soils(self.table, _named(values), darcy, creeps, float(water_unit_weight), *_curves(columns.units))
        fill_table(self.soils)

        soil = self.table[:, :-1]
        self.creeps = bool(soil["creep_slope"].any() or soil["creep_void_slope"].any())
        self.variable_k = bool(soil["k_decay"].any())
        self.kinks = int(self.soils.legs.max())
        """How many a node may have."""
        softens = (soil["mv"] > LEAST_MV) | (soil["recompression"] > 0) | (self.soils.legs[:-1] > 0)
        self.flows: Bools = (soil["k"] > 0) | ((soil["cv"] > 0) & softens)
        """(n, units): whether water moves through the unit by Darcy's law."""
        self.softness: Floats = self._softness()
        """(n, units): a rough compression under one kPa, m."""
        self._set_drainage()

    def _softness(self) -> Floats:
        columns, soil = self.columns, self.table[:, :-1]
        stress = effective_stress(columns, columns.base - columns.thickness / 2, self.water_unit_weight)
        slope = soil["recompression"] + soil["plastic"]
        for u in np.flatnonzero(self.soils.legs):
            curve = self.soils.curves[u]
            slope[:, u] = curve["slope"].max() / (1 + curve["void_ratio"][0])
        return columns.thickness * (soil["mv"] + slope / (np.maximum(stress, 0) + 20))

    def _set_drainage(self) -> None:
        """Free-draining soil holds its pressure and sealed soil passes nothing, but each fades as it pinches out."""
        columns, soil = self.columns, self.table[:, :-1]
        usual = np.ones((len(soil), 1))  # the conductance of the soil that consolidates
        if (columns.continuity[columns.thickness > 0] < PINCH_OUT).any():
            weight = np.where(self.flows, self.softness, 0)
            k = soil["k"] + soil["cv"] * self.softness / np.maximum(columns.thickness, 1e-300)
            log_k = (weight * np.log(k + 1e-300)).sum(axis=1) / (weight.sum(axis=1) + 1e-300)
            usual[:, 0] = 4 * np.exp(log_k) / ((columns.thickness * self.flows).sum(axis=1) + 1e-6)
        there = np.clip(columns.continuity / PINCH_OUT, 1e-30, 1)
        gone = np.maximum(1 - there, 1e-30)
        leak = np.where(there < 1, np.minimum(30 * usual * (there / gone) ** 2, OPEN), OPEN)
        soil["leak"] = self.free * leak
        link = np.where(there < 1, np.minimum(30 * usual * (gone / there) ** 2, OPEN), 0)
        soil["link"] = np.where(self.free | self.flows, OPEN, link)

    def at_depths(self, rows: Ints, depth: Floats, unit: Ints, profiles: Floats, existing: Floats) -> AtDepths:
        """The ground at depths (rows, m) in some units. ``existing`` is the share of each of the ``profiles`` in σ0."""
        columns = self.columns.select(rows)
        old = np.zeros((0, 0))
        for group in np.flatnonzero(existing):
            old = existing[group] * profiles[group] + (old if len(old) else 0)
        values = np.zeros((0, 0, len(Property)))
        if columns.graded:
            values = properties_at(columns, np.where(np.isnan(depth), 0, unit), depth)
        return AtDepths(effective_stress(columns, depth, self.water_unit_weight), old, _named(values))

    def first_steps(self, drain_rate: float) -> tuple[float, float]:
        """Days in which no column does more than about 1.5 % of its consolidation: by any flow, and by that to drains.

        ``drain_rate`` is 8/(μ de²).
        """
        soil, thickness = self.table[:, :-1], self.columns.thickness
        share = self.softness / self.softness.sum(axis=1, keepdims=True)
        matters = self.flows & (share > _FIRST_SHARE)
        soil, thickness, share = soil[matters], thickness[matters], share[matters]
        from_k = soil["k"] * thickness / self.softness[matters]
        # Where k follows the void ratio, it is as high below σp as above, and the soil is CR/RR times as quick.
        quicker = np.where(soil["k_decay"] > 0, 1 + soil["plastic"] / (soil["recompression"] + 1e-300), 1)
        cv = np.maximum(soil["cv"] * quicker, soil["cv_r"]) + from_k
        ch = soil["ch"] * quicker + from_k * np.maximum(soil["kh"] / (soil["k"] + 1e-300), 1)
        vertical = (thickness / 2 * _FIRST_SHARE / share) ** 2 / cv
        radial = _FIRST_SHARE / (drain_rate * ch * share + 1e-300)
        return float(np.minimum(vertical, radial).min(initial=_LONGEST_FIRST_STEP)), float(radial.min(initial=1))

    def apply_vacuum(self, tip: Floats) -> Bools:
        """Put under the vacuum the free-draining soil that drains to a depth touch, directly or through more of it.

        Gives the columns that have any.
        """
        columns = self.columns
        reached = columns.base - columns.thickness <= tip[:, None] + 1e-6
        for u in range(1, reached.shape[1]):
            reached[:, u] |= reached[:, u - 1] & (self.free[u - 1] | (columns.thickness[:, u - 1] == 0))
        self.table["suction"][:, :-1] = reached & self.free
        return np.any(reached & self.free & (columns.thickness > 0), axis=1)


def _named(values: Floats) -> np.ndarray:
    """Values (..., len(Property)) as records."""
    return np.ascontiguousarray(values).view(_VALUES)[..., 0]


def _curves(units: Sequence[Soil]) -> tuple[Ints, np.ndarray]:
    """``Soils.legs`` and ``Soils.curves``."""
    legs = np.array([*(len(unit.curve) - 1 if unit.curve else 0 for unit in units), 0])
    curves = np.zeros((len(legs), legs.max() + 1), CURVE_POINT)
    for unit, curve in zip(units, curves, strict=False):
        if unit.curve:
            stress, void_ratio = np.array(unit.curve).T
            points = curve[: len(stress)]
            points["log"], points["void_ratio"] = np.log(stress), void_ratio
            points["slope"][:-1] = -np.diff(void_ratio) / np.diff(points["log"])
    return legs, curves
