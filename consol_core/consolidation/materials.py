"""Soil columns in the solver's terms: a material for each unit, and the state of the ground at any depth."""

import math

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..ground.columns import Columns, Property
from ..ground.overburden import effective_stress
from ..site.quantities import DAYS_PER_YEAR
from .layouts import OPEN, NodeInput

PINCH_OUT = 0.45
"""Where a lens has under this share of its presence, its drainage (or its sealing) fades to nothing."""

LEAST_STRESS = 1e-4  # kPa
_LEAST_MV = 1e-14  # m²/kN: rigid soil still needs a pressure of its own
_FIRST_SHARE = 0.015
_LONGEST_FIRST_STEP = 0.2  # days
_LN10 = math.log(10)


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

        self._curves = {u: _Curve(unit.curve) for u, unit in enumerate(columns.units) if unit.curve}
        self._history = np.zeros((count, units + 1, 4))
        self._history[:, :-1] = columns.properties[
            ..., [Property.OCR, Property.POP, Property.PRECONSOLIDATION, Property.CURVE_SCALE]
        ]
        softens = (soil["mv"] > _LEAST_MV) | (soil["recompression"] > 0) | (value[Property.CURVE_SCALE] > 0)
        self.flows: Bools = (soil["k"] > 0) | ((soil["cv"] > 0) & softens)
        """(n, units): whether water moves through the unit by Darcy's law."""
        self.softness: Floats = self._softness()
        """(n, units): a rough compression under one kPa, m."""
        self.fades = bool((columns.presence[columns.thickness > 0] < PINCH_OUT).any())
        self._set_drainage()

    def _softness(self) -> Floats:
        columns, soil = self.columns, self.table[:, :-1]
        stress = effective_stress(columns, columns.base - columns.thickness / 2, self.water_unit_weight)
        slope = soil["recompression"] + soil["plastic"]
        for u, curve in self._curves.items():
            slope[:, u] = curve.slopes.max() / (1 + curve.void_ratios[0])
        return columns.thickness * (soil["mv"] + slope / (np.maximum(stress, 0) + 20))

    def _set_drainage(self) -> None:
        """Free-draining soil holds its pressure and sealed soil passes nothing, but each fades as it pinches out."""
        columns, soil = self.columns, self.table[:, :-1]
        usual = np.ones((len(soil), 1))  # the conductance of the soil that consolidates
        if self.fades:
            weight = np.where(self.flows, self.softness, 0)
            k = soil["k"] + soil["cv"] * self.softness / np.maximum(columns.thickness, 1e-300)
            log_k = (weight * np.log(k + 1e-300)).sum(axis=1) / (weight.sum(axis=1) + 1e-300)
            usual[:, 0] = 4 * np.exp(log_k) / ((columns.thickness * self.flows).sum(axis=1) + 1e-6)
        there = np.clip(columns.presence / PINCH_OUT, 1e-30, 1)
        gone = np.maximum(1 - there, 1e-30)
        leak = np.where(there < 1, np.minimum(30 * usual * (there / gone) ** 2, OPEN), OPEN)
        soil["leak"] = self.free * leak
        link = np.where(there < 1, np.minimum(30 * usual * (gone / there) ** 2, OPEN), 0)
        soil["link"] = np.where(self.free | self.flows, OPEN, link)

    def overburden(self, rows: Ints, depth: Floats) -> Floats:
        """Effective stress at depths (rows, m), once the ground has consolidated under its own weight."""
        return effective_stress(self.columns.select(rows), depth, self.water_unit_weight)

    def sample(
        self, rows: Ints, depth: Floats, unit: Ints, least: Floats | float = 0.0
    ) -> tuple[np.ndarray, Floats, Floats]:
        """The ground at depths (rows, m) in given units, with no initial stress under ``least``.

        Gives the nodes, the kinks of measured curves (n, m, kinks, 2), and the excess pore pressure of ground that is
        still consolidating under its own weight.
        """
        index = unit + self.table.shape[1] * rows[:, None]
        flat = self.table.view(np.float64).reshape(self.table.size, -1)
        nodes = flat.take(index, axis=0).view(self.table.dtype)[..., 0]
        ocr, pop, stated, scale = np.moveaxis(self._history.reshape(-1, 4).take(index, axis=0), -1, 0)
        overburden = self.overburden(rows, depth)
        overburden = np.maximum(np.maximum(overburden, least), LEAST_STRESS)
        preconsolidation = np.maximum(ocr * overburden + pop, stated)
        initial = np.where((ocr > 0) & (ocr < 1), np.minimum(preconsolidation, overburden), overburden)
        nodes["depth"], nodes["initial"] = depth, initial
        nodes["preconsolidation"] = np.maximum(preconsolidation, initial)
        kinks = np.zeros((*depth.shape, max((len(c.slopes) for c in self._curves.values()), default=0), 2))
        for u, curve in self._curves.items():
            here = unit == u
            nodes[here], kinks[here, : len(curve.slopes)] = curve.fit(nodes[here], scale[here])
        return nodes, kinks, overburden - initial

    def first_step(self, drain_rate: float) -> float:
        """Days in which no column does more than about 1.5 % of its consolidation. ``drain_rate`` is 8/(μ de²)."""
        soil, thickness = self.table[:, :-1], self.columns.thickness
        share = self.softness / self.softness.sum(axis=1, keepdims=True)
        matters = self.flows & (share > _FIRST_SHARE)
        soil, thickness, share = soil[matters], thickness[matters], share[matters]
        from_k = soil["k"] * thickness / self.softness[matters]
        vertical = (thickness / 2 * _FIRST_SHARE / share) ** 2 / (np.maximum(soil["cv"], soil["cv_r"]) + from_k)
        radial = _FIRST_SHARE / (drain_rate * (soil["ch"] + from_k) * share + 1e-300)
        return float(np.minimum(vertical, radial).min(initial=_LONGEST_FIRST_STEP))

    def reached(self, tip: Floats) -> Bools:
        """(n, units): free-draining soil that drains to a depth touch, directly or through more of its kind."""
        columns = self.columns
        reached = columns.base - columns.thickness <= tip[:, None] + 1e-6
        for u in range(1, reached.shape[1]):
            reached[:, u] |= reached[:, u - 1] & (self.free[u - 1] | (columns.thickness[:, u - 1] == 0))
        return reached & self.free

    def leaks(self, tip: Floats) -> Bools:
        """(n,): whether drains to a depth touch any free-draining soil."""
        return np.any(self.reached(tip) & (self.columns.thickness > 0), axis=1)

    def beyond_curve(self, nodes: np.ndarray, increase: Floats) -> Bools:
        """(n,): whether an increase of stress takes any node past the end of its measured curve."""
        past = [
            (nodes["unit"] == u) & (np.log(nodes["initial"] + increase) > c.logs[-1]) for u, c in self._curves.items()
        ]
        return np.any(past, axis=(0, 2))


class _Curve:
    """A measured first-loading curve: straight between its points against log stress, and beyond its ends."""

    def __init__(self, points: tuple[tuple[float, float], ...]) -> None:
        stress, void_ratio = np.array(points).T
        self.logs, self.void_ratios = np.log(stress), void_ratio
        self.slopes = -np.diff(void_ratio) / np.diff(self.logs)
        self.flattest = max(self.slopes.min(), 1e-6)

    def fit(self, nodes: np.ndarray, scale: Floats) -> tuple[np.ndarray, Floats]:
        """Give nodes their void ratio and unloading slope, and list their kinks above the initial stress."""
        start = np.log(nodes["initial"])
        leg = np.clip(np.searchsorted(self.logs, start) - 1, 0, len(self.slopes) - 1)
        void_ratio = np.maximum(self.void_ratios[leg] - self.slopes[leg] * (start - self.logs[leg]), 0)
        stated = nodes["recompression"] * (1 + nodes["void_ratio"])
        unloading = np.where(stated > 0, stated, self.flattest * scale) / (1 + void_ratio)
        nodes["void_ratio"], nodes["recompression"] = void_ratio, unloading
        nodes["plastic"], nodes["preconsolidation"] = 0, nodes["initial"]
        slopes = np.maximum(self.slopes, 1e-6) * (scale / (1 + void_ratio))[:, None]
        position = np.maximum(self.logs[:-1] - start[:, None], 0)
        position[:, 0] = 0
        return nodes, np.stack([position, np.diff(slopes, prepend=unloading[:, None])], axis=-1)
