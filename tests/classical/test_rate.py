"""Terzaghi's theory against its tables, textbook examples and a long series."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from consol_core import classical as c

YEAR = 365.25
M = np.pi * (np.arange(20_000) + 0.5)


def test_the_table_of_time_factors():
    found = c.terzaghi_time_factor(np.array([10, 25, 50, 60, 75, 90, 95, 99]) / 100)
    assert found[:6] == approx([0.0079, 0.0491, 0.1967, 0.2864, 0.4767, 0.8481], abs=5e-5)
    assert found[6:] == approx([1.129, 1.781], abs=5e-4)


@pytest.mark.parametrize("t", [1e-7, 1e-4, 0.0199, 0.0201, 0.3, 4])
def test_degree_and_isochrone_equal_a_long_series(t):
    z = np.array([0, 0.001, 0.3, 1, 1.8, 2])
    assert c.terzaghi_degree(t) == approx(1 - np.sum(2 / M**2 * np.exp(-(M**2) * t)), abs=1e-13)
    assert c.terzaghi_isochrone(t, z) == approx(np.sin(np.outer(z, M)) @ (2 / M * np.exp(-(M**2) * t)), abs=1e-11)


def test_the_first_instant():
    assert c.terzaghi_degree(0) == c.terzaghi_time_factor(0) == c.olson_degree(0, 0) == c.olson_degree(0, 1) == 0
    assert c.terzaghi_isochrone(0, [0, 0.5, 2]).tolist() == [0, 1, 0]


@given(st.floats(1e-9, 0.999999))
def test_time_factor_inverts_degree(degree):
    assert c.terzaghi_degree(c.terzaghi_time_factor(degree)) == approx(degree, rel=1e-12)


@pytest.mark.parametrize(("method", "tolerance"), [("two-part", 0.015), ("sivaram-swamee", 0.03)])
def test_approximations_stay_near_the_series(method, tolerance):
    degrees = np.linspace(0.01, 0.9, 90)
    assert c.terzaghi_time_factor(degrees, method) == approx(c.terzaghi_time_factor(degrees), rel=tolerance)
    t = np.geomspace(1e-4, 1e3, 300)
    assert c.terzaghi_degree(t, method) == approx(c.terzaghi_degree(t), rel=0.01)
    assert np.all(np.diff(c.terzaghi_degree(t, method)) >= 0)


def test_approximations_are_the_printed_formulas():
    assert c.terzaghi_time_factor([0.5, 0.9], "two-part") == approx([np.pi / 16, 0.848])
    assert c.terzaghi_degree(np.pi / 4, "sivaram-swamee") == approx(2**-0.179)
    assert c.terzaghi_time_factor(0.5, "sivaram-swamee") == approx(np.pi / 16 / (1 - 0.5**5.6) ** 0.357)


def test_laboratory_to_field():
    assert c.field_time(5 / 1440 / YEAR, 0.25, 0.009, 0.25, [20, 10]) == approx([46.9, 11.7], abs=0.05)
    assert c.field_time(10, 0.3, 1, 0.5, 1) == approx(27.8, abs=0.05)


def test_cv_from_a_degree_and_from_a_piezometer():
    cv = c.cv_from_degree(0.9, 75, 1.5)
    assert cv * 1e4 / (YEAR * 86400) == approx(0.00294, abs=1e-5)
    assert c.consolidation_time(0.9, cv, 1.5) == approx(75)
    assert c.time_factor(c.cv_from_piezometer(4 * 9.81, 96, 0.5, 100, 3), 100, 3) == approx(0.320, abs=5e-4)


def test_construction_period_and_a_sand_seam():
    t, built = c.time_factor(1.26, [3 * YEAR, YEAR], 6)
    assert 182 * c.construction_period_degree(t, built) == approx(61, abs=0.5)
    assert 182 * c.olson_degree(t, built) == approx(61, abs=0.5)
    assert c.construction_period_degree(0.1, 0.4) == approx(2 * np.sqrt(0.05 / np.pi) / 4)
    assert 182 * c.layered_degree(1.26, [0, 2.5 * YEAR], [4.5, 1.5], [2.25, 1.5]) == approx([0, 157], abs=0.5)


@pytest.mark.parametrize(("t", "built"), [(0.01, 0.5), (0.3, 0.5), (0.51, 0.5), (2, 0.5), (0.3, 1e-9)])
def test_olson_is_the_sum_of_small_sudden_loads(t, built):
    summed = quad(lambda share: c.terzaghi_degree(t - share * built), 0, min(1, t / built))[0]
    assert c.olson_degree(t, built) == approx(summed, rel=1e-7)


def test_no_construction_time_is_a_sudden_load():
    assert [c.olson_degree(0.848, 0), c.construction_period_degree(0.848, 0)] == approx([0.9, 0.9], abs=1e-4)
