"""Soil columns in the solver's terms: a material for each unit."""

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..ground.columns import Columns, Property
from ..ground.overburden import effective_stress
from ..site import Soil
from ..site.quantities import DAYS_PER_YEAR
from .layouts import OPEN, NodeInput
from .soils import HISTORY, POINT, Soils

PINCH_OUT = 0.45
"""Where a lens has under this share of its continuity, its drainage (or its sealing) fades to nothing."""

_LEAST_MV = 1e-14  # m²/kN: rigid soil still needs a pressure of its own
_FIRST_SHARE = 0.015
_LONGEST_FIRST_STEP = 0.2  # days
_LN10 = math.log(10)
_PAST = [Property.OCR, Property.POP, Property.PRECONSOLIDATION, Property.CURVE_SCALE]  # as in HISTORY


class Materials:
    """The units of n columns. ``table`` has one more unit, which pads short columns."""

    def __init__(self, columns: Columns, water_unit_weight: float, creep: str) -> None:
        self.columns, self.water_unit_weight, self.creep = columns, water_unit_weight, creep
        count, units = columns.thickness.shape
        value = dict(zip(Property, np.moveaxis(columns.properties, -1, 0), strict=True))
        self.free: Bools = np.array([unit.drainage == "free" for unit in columns.units])
        sealed = np.array([unit.drainage == "none" for unit in columns.units])
        darcy = ~self.free & ~sealed

        self.table = np.zeros((count, units + 1), NodeInput.dtype())
        self.table["unit"] = np.arange(units + 1)
        self.table["leak"][:, -1] = OPEN
        soil = self.table[:, :-1]
        soil["void_ratio"] = value[Property.E0]
        soil["mv"] = np.maximum(value[Property.MV] / 1000, _LEAST_MV)
        soil["recompression"] = value[Property.RECOMPRESSION_RATIO] / _LN10
        soil["plastic"] = np.maximum(value[Property.COMPRESSION_RATIO] / _LN10 - soil["recompression"], 0)
        for name, source in (("cv", Property.CV), ("cv_r", Property.CV_R), ("ch", Property.CH)):
            soil[name] = darcy * value[source] / DAYS_PER_YEAR
        soil["k"] = darcy * value[Property.K] * 86400 / water_unit_weight
        ck = value[Property.CK]
        soil["k_decay"] = np.divide(_LN10 * (1 + value[Property.E0]), ck, out=np.zeros(ck.shape), where=ck > 0)
        if creep != "none":
            soil["creep_slope"] = ~sealed * value[Property.C_ALPHA_STRAIN] / _LN10
            soil["creep_void_slope"] = ~sealed * value[Property.C_ALPHA] / _LN10
            soil["end_of_primary"] = value[Property.END_OF_PRIMARY]

        self.creeps = bool(soil["creep_slope"].any() or soil["creep_void_slope"].any())
        self.variable_k = bool(soil["k_decay"].any())

        history = np.zeros((count, units + 1, len(_PAST)))
        history[:, :-1] = columns.properties[..., _PAST]
        self.soils = Soils(self.table, history.view(HISTORY)[..., 0], *_curves(columns.units))
        self.kinks = int(self.soils.legs.max())
        """How many a node may have."""
        softens = (soil["mv"] > _LEAST_MV) | (soil["recompression"] > 0) | (value[Property.CURVE_SCALE] > 0)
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

    def overburden(self, rows: Ints, depth: Floats) -> Floats:
        """Effective stress at depths (rows, m), once the ground has consolidated under its own weight."""
        return effective_stress(self.columns.select(rows), depth, self.water_unit_weight)

    def first_steps(self, drain_rate: float) -> tuple[float, float]:
        """Days in which no column does more than about 1.5 % of its consolidation: by any flow, and by that to drains.

        ``drain_rate`` is 8/(μ de²).
        """
        soil, thickness = self.table[:, :-1], self.columns.thickness
        share = self.softness / self.softness.sum(axis=1, keepdims=True)
        matters = self.flows & (share > _FIRST_SHARE)
        soil, thickness, share = soil[matters], thickness[matters], share[matters]
        from_k = soil["k"] * thickness / self.softness[matters]
        vertical = (thickness / 2 * _FIRST_SHARE / share) ** 2 / (np.maximum(soil["cv"], soil["cv_r"]) + from_k)
        radial = _FIRST_SHARE / (drain_rate * (soil["ch"] + from_k) * share + 1e-300)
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


def _curves(units: Sequence[Soil]) -> tuple[Ints, np.ndarray]:
    """``Soils.legs`` and ``Soils.curves``."""
    legs = np.array([*(len(unit.curve) - 1 if unit.curve else 0 for unit in units), 0])
    curves = np.zeros((len(legs), legs.max() + 1), POINT)
    for unit, curve in zip(units, curves, strict=False):
        if unit.curve:
            stress, void_ratio = np.array(unit.curve).T
            points = curve[: len(stress)]
            points["log"], points["void_ratio"] = np.log(stress), void_ratio
            points["slope"][:-1] = -np.diff(void_ratio) / np.diff(points["log"])
    return legs, curves
