"""Dewatering and submergence."""

import numpy as np
from scipy.integrate import quad

from consol_core import classical

from ..columns import WATER, YEAR
from .common import CLAY, FACTORS, FREE, closed_form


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
    """Submergence under a dry crust, which relieves no more than there is to sink"""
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

    def influence(z):
        r = np.sqrt(8 + z**2)
        return 2 / np.pi * (np.arctan(4 / (z * r)) + 8 * z / (r * (4 + z**2)))

    per_kpa = 3e-3 * quad(influence, 0, 10)[0]
    got = settle([(10, CLAY | {"mv": 3})], [1e6], [pad], analysis={"submergence": True})
    return got, [1000 * 100 * per_kpa / (1 + WATER * per_kpa)]
