"""Dewatering and submergence."""

import numpy as np
from scipy.integrate import quad

from consol_core import classical

from ..columns import WATER, YEAR
from .common import CLAY, FACTORS, FREE, closed_form

WIDE = {"rectangle": {"x": 0, "y": 0, "width": 4000, "length": 4000}}


def under_pad(z):
    """Boussinesq's share of the pressure under the centre of a 4 m square."""
    r = np.sqrt(8 + z**2)
    return 2 / np.pi * (np.arctan(4 / (z * r)) + 8 * z / (r * (4 + z**2)))


@closed_form
def dewatering(settle):
    """Dewatering of sand over clay"""
    layers = [(4, {"drainage": "free", "unit_weight_above_water": 17}), (10, CLAY)]
    got = settle(layers, FACTORS * 50 * YEAR, [], water_depth=1, dewatering=[{"drawdown": 2}])
    return got, 10 * 2 * (17 - 10) * classical.terzaghi_degree(FACTORS)


@closed_form
def submergence(settle):
    """Fill that sinks below the water table, at equilibrium"""
    got = settle([(10, CLAY | {"mv": 2})], [1e6], analysis={"submergence": True})
    return got, [2000 / (1 + 0.02 * WATER)]


@closed_form
def sinking_limit(settle):
    """Submergence of a dry crust, and of a load that is soon all under water"""
    layers = [(0.2, FREE), (10, CLAY | {"mv": 30})]
    got = settle(layers, [1e6], [{"pressure": 1}], -0.05, analysis={"submergence": True})
    crust = settle([(2, CLAY), (10, CLAY | {"mv": 2})], [1e6], water_depth=2, analysis={"submergence": True})
    sunk = 2 / (1 + 0.02 * WATER)  # m; the crust's own compression puts nothing under water
    exact = 1000 * sunk + 200 - WATER * sunk**2 / 2
    return [got[0] / (300 * 0.05 * WATER), crust[0] / exact], [1, 1]


@closed_form
def sinking_pad(settle):
    """Submergence under a footing, whose relief dies away with depth"""
    pad = {"rectangle": {"x": 0, "y": 0, "width": 4, "length": 4}, "pressure": 100}
    per_kpa = 3e-3 * quad(under_pad, 0, 10)[0]
    got = settle([(10, CLAY | {"mv": 3})], [1e6], [pad], analysis={"submergence": True})
    return got, [1000 * 100 * per_kpa / (1 + WATER * per_kpa)]


@closed_form
def sunken_fill(settle):
    """Fill that sinks wholly under water, and a raft on it that is no fill"""
    fill = {"height": 1, "unit_weight": 19, "saturated_unit_weight": 21}
    loads = [fill, WIDE | {"pressure": 30, "embedment": 0, "start": 10}]
    return settle([(10, CLAY | {"mv": 5})], [1e6], loads, analysis={"submergence": True}), [50 * (21 - WATER + 30)]


@closed_form
def pumped_basement(settle):
    """A gross load, and the water table lowered past it through soil that is lighter when dry"""
    loads = [WIDE | {"pressure": 100, "depth": 3, "gross": True}]
    got = settle([(10, FREE | {"mv": 1, "unit_weight_above_water": 17})], [1], loads, 1, dewatering=[{"drawdown": 4}])
    # The rise of effective stress: 0 to 14 kPa from 1 to 3 m, 63 to 77 kPa from 3 to 5 m, and 77 kPa below.
    return got, [2 * 7 + 2 * 70 + 5 * 77]


@closed_form
def drained_lagoon(settle):
    """A gross footing under open water that is pumped away, which leaves more of its pressure net"""
    pad = {"rectangle": {"x": 0, "y": 0, "width": 4, "length": 4}, "pressure": 100, "depth": 1, "gross": True}
    got = settle([(10, FREE | {"mv": 1})], [1], [pad], -2, dewatering=[{"drawdown": 2}])
    return got, [(100 - 10 - WATER) * quad(under_pad, 0, 9)[0]]
