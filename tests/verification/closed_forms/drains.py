"""Vertical drains and vacuum."""

import numpy as np
from scipy.integrate import quad

from consol_core import classical

from ..columns import WATER, YEAR
from .common import CAP, CELL, CLAY, CR, DRAIN_DAYS, DRAINS, FACTORS, FREE, LOG_CLAY, closed_form


@closed_form
def barron(settle):
    """Barron, radial flow alone, with smear"""
    mu = classical.drain_factor(CELL / 0.1, 2, 3)
    drains = [DRAINS | {"smear_ratio": 2, "kh_ks": 3}]
    got = settle([(10, CLAY | {"ch": 4})], FACTORS * CELL**2 / 4 * YEAR, ground={"top": "closed"}, drains=drains)
    return got, 1000 * classical.barron_degree(FACTORS, mu)


def drained_degree(thickness, install=0.0):
    """Carrillo's degree at DRAIN_DAYS, for CLAY that drains upwards, and to DRAINS from a day on."""
    since = classical.time_factor(2, np.maximum(DRAIN_DAYS - install, 0), CELL)
    radial = classical.barron_degree(since, classical.drain_factor(CELL / 0.1))
    vertical = classical.terzaghi_degree(classical.time_factor(2, DRAIN_DAYS, thickness))
    return classical.carrillo_degree(vertical, radial)


@closed_form
def carrillo(settle):
    """Carrillo, radial and vertical flow"""
    return settle([(3, CLAY)], DRAIN_DAYS, drains=[DRAINS | {"length": 3}]), 300 * drained_degree(3)


@closed_form
def late_drains(settle):
    """Carrillo, with drains that go in after the load"""
    got = settle([(3, CLAY)], DRAIN_DAYS, drains=[DRAINS | {"length": 3, "install": 20.0}])
    return got, 300 * drained_degree(3, install=20.0)


@closed_form
def vacuum(settle):
    """Vacuum as an equivalent surcharge"""
    return settle([(10, CLAY)], DRAIN_DAYS, [], drains=[DRAINS | {"vacuum": 70}]), 700 * drained_degree(10)


@closed_form
def two_way_drain(settle):
    """Hansbo's well resistance, in a drain open at both ends"""
    kh = 4 * 1e-3 * WATER  # m/year
    mu = classical.drain_factor(CELL / 0.1)

    def degree(factor):
        return quad(lambda z: 1 - np.exp(-8 * factor / (mu + np.pi * z * (10 - z) * kh / 2)), 0, 10)[0] / 10

    layers, drains = [(10, {"mv": 1, "cv": 1e-5, "ch": 4}), (1, {"drainage": "free"})], [DRAINS | {"discharge": 2}]
    return settle(layers, FACTORS * CELL**2 / 4 * YEAR, drains=drains), [1000 * degree(f) for f in FACTORS]


@closed_form
def transition(settle):
    """Barron, with a transition zone, band drains in triangles, and k in place of ch"""
    cell, diameter = 1.0501 * 2, 2 * 0.104 / np.pi
    band = {"pattern": "triangle", "spacing": 2, "width": 0.1, "thickness": 0.004, "length": 10}
    drains = [band | {"smear_ratio": 2, "kh_ks": 3, "transition_ratio": 6}]
    soil = {"mv": 1, "k": 2 * 1e-3 * WATER / (YEAR * 86400)}
    got = settle([(10, soil)], FACTORS * cell**2 / 2 * YEAR, ground={"top": "closed"}, drains=drains)
    return got, 1000 * classical.barron_degree(FACTORS, classical.drain_factor(cell / diameter, 2, 3, 6))


@closed_form
def short_drains(settle):
    """Barron, in clay whose stress doubles, down to the drains' tip and no further"""
    layers, drains = [CAP, (0.1, LOG_CLAY | {"cv": 1e-9, "ch": 2})], [DRAINS | {"length": 20.01}]
    exact = 60 * CR * np.log10(2) * classical.barron_degree(FACTORS, classical.drain_factor(CELL / 0.1))
    return settle(layers, DRAIN_DAYS, [{"pressure": 200}], drains=drains), exact


@closed_form
def vacuum_in_sand(settle):
    """Vacuum in the sand that the drains reach, none in the sand below, and steady seepage between"""
    layers = [(2, CLAY), (3, FREE | {"mv": 1}), (4, CLAY), (3, FREE | {"mv": 1})]
    drains = [DRAINS | {"length": 3, "vacuum": 60, "vacuum_start": 10, "vacuum_end": 1e5}]
    return settle(layers, [5, 9e4, 2e5], [], drains=drains), [0, 60 * (2 + 3 + 4 / 2), 0]
