"""Textbook examples of settlement and stress, and integrals of the point load."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import dblquad, quad

from consol_core import classical as c

METHODS = ["boussinesq", "westergaard"]


def test_settlement_across_and_beyond_the_preconsolidation_stress():
    assert c.settlement_from_cc(5, 0.9, 0.27, 70, 150, cr=0.03, preconsolidation=120) == approx(0.08734, abs=5e-6)
    assert c.settlement_from_cc(10, 0.563, 0.209, 150, 350) == approx(0.492, abs=5e-4)


def test_reloading_and_unloading_follow_cr():
    assert c.settlement_from_cc(2, 1, 0.5, 10, [100, 1], cr=0.05, preconsolidation=500) == approx([0.05, -0.05])


def test_the_three_forms_of_settlement_agree():
    assert c.settlement_from_void_ratio(2, 1, 0.5) == c.settlement_from_mv(2, 2.5, 100) == approx(0.5)
    assert c.settlement_from_cc(2, 1, 0.5, 10, 100) == approx(0.5)


@pytest.mark.parametrize(
    ("increment", "height", "t50", "k"),
    [((1.01, 0.90, 50, 100), 0.024, 12, 2.606e-8), ((0.92, 0.78, 50, 120), 0.025, 2.5, 1.304e-7)],
)
def test_permeability_from_an_increment(increment, height, t50, k):
    cv = c.cv_from_degree(0.5, t50 / 1440, height / 2)
    assert c.permeability(cv, c.volume_compressibility(*increment)) * 60 == approx(k, rel=5e-4)


def test_indices_of_an_increment():
    assert c.compression_index(1.01, 0.90, 50, 100) == approx(0.365, abs=5e-4)
    assert c.compressibility(1.01, 0.90, 50, 100) == approx(0.11 / 0.050)


def test_primary_with_secondary():
    primary = c.settlement_from_cc(3, 0.8, 0.28, 130, 180)
    creep = c.secondary_settlement(3, 0.02, 0.8 - primary / 3 * 1.8, 1.5 * 365.25, [365.25, 5 * 365.25])
    assert creep[0] == 0
    assert primary + creep[1] == approx(0.0838, abs=5e-5)


def test_immediate_settlement_of_a_tank():
    factors = [c.circle_influence(position) for position in ("centre", "edge", "mean", "rigid")]
    assert factors == approx([1, 0.64, 0.85, 0.79], abs=0.005)
    assert c.immediate_settlement(c.net_pressure(250, 22, 3), 20, 60e3, 0.45, factors[0]) == approx(0.0489, abs=5e-5)


@pytest.mark.parametrize("m", [1, 2, 10])
def test_rectangle_influence_is_the_integral_of_the_point_load(m):
    corner = quad(lambda x: np.arcsinh(m / x), 0, 1)[0] / np.pi
    mean = 4 * dblquad(lambda y, x: (1 - x) * (m - y) / np.hypot(x, y), 0, 1, 0, m, epsabs=1e-6)[0] / (np.pi * m)
    found = [c.rectangle_influence(m, position) for position in ("corner", "centre", "mean")]
    assert found == approx([corner, 2 * corner, mean], rel=1e-5)


def test_rigid_square_is_near_the_exact_punch():
    capacitance = 0.3667874  # of the unit square plate, which is the same boundary-value problem
    assert c.rectangle_influence(1, "rigid") == approx(1 / (np.pi * capacitance), rel=0.01)


def test_footing_width():
    width = c.footing_width(500, 0.12, 2, 4, 0.92, 0.36, 37.2)
    assert width == approx(3.49, abs=0.005)
    increase = c.two_to_one_stress(500 / width**2, width, width, 2)
    assert c.settlement_from_cc(4, 0.92, 0.36, 37.2, 37.2 + increase) == approx(0.12)
    assert c.footing_width(5, 0.12, 2, 4, 0.92, 0.36, 37.2) == 0


def test_published_influence_factors():
    assert c.rectangle_load_stress(1, 1, 1, 1, 0.5, 0.5) == approx(0.17522, abs=5e-6)
    assert c.rectangle_load_stress(1, 1, 1, 1, 0.5, 0.5, "westergaard") == approx(0.11614, abs=5e-6)
    assert c.circle_load_stress(1, 2, 1) == approx(0.64645, abs=5e-6)
    assert c.point_load_stress(1, 1) == approx(0.4775, abs=5e-5)
    assert c.point_load_stress(1, 1, 1, "westergaard") == approx(1 / np.pi / 3**1.5)


@pytest.mark.parametrize("method", METHODS)
def test_each_load_is_the_integral_of_a_simpler_one(method):
    def point(r):
        return c.point_load_stress(1, 2, r, method)

    def line(x):
        return c.line_load_stress(1, 2, x, method)

    assert line(1.5) == approx(quad(lambda y: point(np.hypot(1.5, y)), -np.inf, np.inf)[0])
    assert c.circle_load_stress(1, 6, 2, method) == approx(quad(lambda r: 2 * np.pi * r * point(r), 0, 3)[0])
    assert c.strip_load_stress(1, 4, 2, 3, method) == approx(quad(line, 1, 5)[0])
    bank = quad(lambda x: min(1, (5 - abs(x)) / 3) * line(x - 3), -5, 5, points=[-2, 2])[0]
    assert c.embankment_load_stress(1, 4, 3, 2, 3, method) == approx(bank)
    beside = dblquad(lambda y, x: point(np.hypot(x - 3, y - 1)), -1, 1, -2, 2)[0]
    assert c.rectangle_load_stress(1, 2, 4, 2, 3, 1, method) == approx(beside)


@pytest.mark.parametrize("method", METHODS)
def test_the_surface_carries_the_pressure_itself(method):
    assert c.strip_load_stress(8, 2, 0, [0, 1, 2], method) == approx([8, 4, 0])
    assert c.rectangle_load_stress(8, 2, 2, 0, [0, 1, 1, 2], [0, 0, 1, 0], method) == approx([8, 4, 2, 0])
    assert c.embankment_load_stress(8, 2, 2, 0, [0, 1, 2, 4], method) == approx([8, 8, 4, 0])
