"""How far soil compresses."""

import numpy as np
from scipy.integrate import quad

from .common import CAP, CR, DRAINS, FREE, LOG_CLAY, RR, closed_form


@closed_form
def clay_at_the_surface(settle):
    """Clay from the very surface, at equilibrium"""
    exact = quad(lambda z: CR * np.log10(1 + 30 / (10 * z)), 0, 5)[0]
    return settle([(5, LOG_CLAY | {"cv": 2})], [1e5], [{"pressure": 30}]), [1000 * exact]


@closed_form
def preload(settle):
    """Overconsolidated clay loaded past σp, unloaded, and loaded past its greatest stress"""
    loads = [{"pressure": 100, "history": [[0, 2], [10, 2], [10, 0], [20, 0], [20, 1], [30, 1], [30, 4]]}]
    stress, greatest = np.array([400, 200, 300, 600]), np.array([400, 400, 400, 600])
    exact = RR * np.log10(stress / 200) + (CR - RR) * np.log10(greatest / 250)
    return settle([CAP, (0.1, LOG_CLAY | FREE | {"pop": 50})], [5, 15, 25, 35], loads), 100 * exact


@closed_form
def curve_ends(settle):
    """A curve between its points and beyond both ends"""
    soil = FREE | {"curve": [[400, 1.5], [800, 1.4], [1600, 1.1]]}
    loads = [{"pressure": 200, "history": [[0, 1], [10, 1], [10, 2**2.5 - 1], [20, 2**2.5 - 1], [20, 15]]}]
    return settle([CAP, (0.1, soil)], [5, 15, 25], loads), 100 * (1.6 - np.array([1.5, 1.25, 0.8])) / 2.6


@closed_form
def curve_unloading(settle):
    """A curve unloaded, along `cr` or else its flattest leg"""
    soil = FREE | {"curve": [[50, 1.7], [100, 1.5], [200, 1.4], [400, 1.1]]}
    loads = [{"pressure": 200, "remove": 10}]
    got = [settle([CAP, (0.1, soil | given)], [20], loads)[0] for given in ({}, {"cr": 0.1})]
    return got, 100 * (0.3 - np.array([0.1, 0.1 * np.log10(2)])) / 2.4


@closed_form
def uplift(settle):
    """Swelling under a tenth of σ0"""
    got = settle([CAP, (0.1, LOG_CLAY | FREE)], [1], [{"pressure": -190}])
    return got, [100 * RR * (-1 - 0.5 / np.log(10))]


@closed_form
def immediate(settle):
    """Steinbrenner: two elastic layers under the corner of a square, built in 10 days"""
    layers = [(2, FREE | {"modulus": 5000, "poisson": 0.5}), (4, FREE | {"modulus": 20_000, "poisson": 0.3})]
    pad = {"rectangle": {"x": 1, "y": 1, "width": 2, "length": 2}, "pressure": 100, "duration": 10}

    def down_to(depth, modulus, poisson):
        n = depth / 2
        f1 = 2 / np.pi * np.log((1 + np.sqrt(2)) * np.sqrt(1 + n**2) / (1 + np.sqrt(2 + n**2)))
        f2 = n / (2 * np.pi) * np.arctan(1 / (n * np.sqrt(2 + n**2)))
        return 1000 * 100 * 2 / modulus * ((1 - poisson**2) * f1 + (1 - poisson - 2 * poisson**2) * f2)

    final = down_to(2, 5000, 0.5) + down_to(6, 20_000, 0.3) - down_to(2, 20_000, 0.3)
    return settle(layers, [4, 20], [pad]), [0.4 * final, final]


@closed_form
def only_loads_are_immediate(settle):
    """A modulus answers to a wide load, and not to vacuum or dewatering"""
    works = {"drains": [DRAINS | {"vacuum": 60}], "dewatering": [{"drawdown": 3}]}
    return settle([(10, FREE | {"modulus": 10_000, "poisson": 0.3})], [100], **works), [100 * 1.3 * 0.4]
