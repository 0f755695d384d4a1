"""Drains and preloading against textbook examples and independent solutions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.linalg import eigh_tridiagonal

from consol_core import classical as c


def test_the_unit_cell():
    assert [c.influence_diameter(1, pattern) for pattern in ("square", "triangle")] == approx([1.128, 1.05], abs=5e-4)
    assert np.pi * c.band_drain_diameter(0.1, 0.004) == approx(0.208)


def test_equal_strain():
    assert c.drain_factor(15) == approx(1.9713, abs=5e-5)
    assert c.drain_factor(15, 1.5, 20) == approx(9.607, abs=5e-4)
    assert c.barron_degree(0.36, c.drain_factor(15)) == approx(0.768, abs=5e-4)
    assert c.barron_degree(0.1, c.drain_factor(5)) == approx(0.5744, abs=5e-5)


@pytest.mark.parametrize(("n", "s", "t", "contrast"), [(20, 2, 6, 3), (40, 1, 40, 50), (10, 2, 5, 1), (10, 2, 5, 0.5)])
def test_transition_zone_against_the_flow_through_each_ring(n, s, t, contrast):
    def pressure(y):
        def gradient(r):
            return (1 - r**2 / n**2) / r / np.interp(r, [s, t], [1 / contrast, 1])

        return contrast * (1 - s**2 / n**2) * np.log(s) + quad(gradient, s, y, points=[min(t, y)])[0]

    mean = quad(lambda y: 2 * y * pressure(y), s, n, points=[t])[0] / (n**2 - s**2)
    assert c.drain_factor(n, s, contrast, t) == approx(mean, rel=1e-7)


@given(st.floats(8, 100), st.floats(1, 5), st.floats(1, 30))
def test_a_vanishing_transition_zone_is_plain_smear(n, s, contrast):
    assert c.drain_factor(n, s, contrast, s + 1e-9) == approx(c.drain_factor(n, s, contrast))


@pytest.mark.parametrize(("s", "contrast"), [(1, 1), (1.5, 20)])
def test_the_isochrone_averages_to_the_degree(s, contrast):
    mean = quad(lambda y: 2 * y * c.barron_isochrone(0.36, 15, y, s, contrast), s, 15)[0] / (15**2 - s**2)
    assert mean == approx(1 - c.barron_degree(0.36, c.drain_factor(15, s, contrast)))
    assert c.barron_isochrone(0.36, 15, 1, s, contrast) == 0


def test_well_resistance_in_a_long_thin_drain():
    """20 m of clay with ch 4 m²/year and mv 1 m²/MN under 50 kPa settles by a metre; qw is 10 m³/year."""
    de, depth = c.influence_diameter(1.5, "square"), (np.arange(2000) + 0.5) / 100
    factor = c.drain_factor(de / c.band_drain_diameter(0.1, 0.004))
    factor = factor + c.well_resistance(depth, 20, c.permeability(4, 1), 10)
    degree = c.barron_degree(c.time_factor(4, [[30.4375], [182.625], [1095.75]], de), factor)
    assert 1000 * degree.mean(axis=1) == approx([159.524, 631.799, 995.064], rel=1e-3)


def test_free_strain():
    assert c.barron_free_strain_degree([0.1, 0.36, 0], [5, 15, 5]) == approx([0.5806, 0.7650, 0], abs=5e-5)


@pytest.mark.parametrize("n", [1.5, 5, 100])
def test_free_strain_against_finite_volumes(n):
    faces = n ** (np.linspace(0, 1, 601) ** 1.5)
    volume, centres = np.diff(faces**2) / 2, np.sqrt(faces[1:] * faces[:-1])
    link = 1 / np.diff(np.log([1, *centres]))
    diagonal, beside = (link + np.append(link[1:], 0)) / volume, -link[1:] / np.sqrt(volume[1:] * volume[:-1])
    rates, modes = eigh_tridiagonal(diagonal, beside, lapack_driver="stebz", tol=1e-300)
    tau = np.array([0.001, 0.004, 0.006, 0.1, 0.04 * n**2, n**2])
    left = np.exp(-np.outer(tau, rates)) @ (np.sqrt(volume) @ modes) ** 2 / volume.sum()
    assert c.barron_free_strain_degree(tau / (4 * n**2), n) == approx(1 - left, rel=1e-3)


def test_surcharge_with_and_without_drains():
    drained = c.carrillo_degree(c.terzaghi_degree(0.36), c.barron_degree(0.36, c.drain_factor(15)))
    assert drained == approx(0.9226, abs=5e-5)
    assert c.required_surcharge(drained, 115, 210) == approx(12.1, abs=0.05)
    assert c.required_surcharge(1 - c.terzaghi_isochrone(0.36, 1), 115, 210) == approx(200, abs=0.5)


@given(st.floats(0.2, 1), st.floats(1, 500), st.floats(5, 500))
def test_required_degree_inverts_required_surcharge(degree, pressure, initial):
    assert c.required_degree(c.required_surcharge(degree, pressure, initial), pressure, initial) == approx(degree)


def test_spacing_for_a_target():
    assert c.drain_spacing(0.9, 182.625, 6.2, 0.3, "square", cv=3.5, drainage_length=7) == approx(2.50, abs=0.01)


def test_spacings_meet_their_targets():
    smear = {"smear_ratio": 2, "kh_ks": 3, "transition_ratio": 5}
    de = c.influence_diameter(c.drain_spacing([0.5, 0.95], 200, 3, 0.066, "triangle", **smear), "triangle")
    assert c.barron_degree(c.time_factor(3, 200, de), c.drain_factor(de / 0.066, **smear)) == approx([0.5, 0.95])


def test_vacuum():
    assert c.vacuum_fill_height(70, 20) == 3.5
    depth = np.linspace(0, 20, 201)
    water = 9.81 * depth
    measured = water - 70 + 70 * c.terzaghi_isochrone([[0.1967], [0.8481]], depth / 10)
    assert c.degree_from_pore_pressure(depth, water, measured, water - 70) == approx([0.5, 0.9], abs=1e-4)
