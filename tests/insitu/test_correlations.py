"""The correlations against worked values, which groundhog 0.15 reproduces where it has the formula."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from consol_core.insitu import compression, cone, spt
from consol_core.insitu.dissipation import interpret_dissipation, teh_houlsby
from consol_core.insitu.records import Dissipation

CLAY = (600, 12, 300, 130), (660, 1, 8.642, 2.9830, 15.71, 16.36, 4580, 160.4, 7.65e-9)
SAND = (8000, 50, 60, 150), (8012, 0.5893, 88.80, 1.8337, 18.31, 18.12, 72152, 210.6, 2.38e-5)


@pytest.mark.parametrize(("reading", "expected"), [CLAY, SAND])
def test_a_reading_of_a_cone(reading, expected):
    qc, fs, u2, total = reading
    qt, stress = cone.corrected_resistance(qc, u2), total - 68.67
    index, normalised, exponent = cone.behaviour_index(qt - total, fs, stress)
    weights = cone.robertson_unit_weight(qt, 100 * fs / qt), cone.mayne_unit_weight(fs, stress)
    found = (qt, exponent, normalised, index, *weights, cone.reloading_modulus(qt - total, stress, index))
    assert (*found, cone.preconsolidation(qt - total, index)) == approx(expected[:-1], rel=4e-4)
    assert cone.permeability(index) == approx(expected[-1], rel=3e-3)


def test_the_stress_factor_is_not_capped():
    assert cone.behaviour_index(4000 - 18, 25, 18)[0] == approx(1.786, abs=1e-3)


def test_peat_is_light():
    assert (cone.unit_weight(250, 7), cone.robertson_unit_weight(250, 7)) == approx((10.6, 15.8), abs=0.11)
    assert cone.is_peat(250, 7) and not cone.is_peat(3000, 6) and not cone.is_organic(600, 2)


def test_blow_counts():
    n60 = spt.n60(20, 72, rod_length=8, diameter=150)
    assert (n60, spt.normalised(n60, 80)) == approx((23.94, 26.77), abs=0.005)
    assert spt.youngs_modulus(spt.normalised(n60, 80), "sand") == approx(18740, abs=5)
    assert spt.sand_mv(26.77, "sand") == approx(1 / (1.346 * 18.74), rel=1e-3)
    assert [round(spt.n60(n, 88.4, rod_length=12)) for n in (8, 19)] == [12, 28]  # Ohio DOT's log B-001-0-12


@pytest.mark.parametrize(
    ("text", "blows", "grading"),
    [
        ("Very loose grey silty SAND", 2, "sand"),
        ("Loose to medium-dense gravelly fine to coarse SAND", 13.5, "sand"),
        ("Dense, locally loose, coarse SAND", 40, "coarse sand"),
        ("very dense sandy gravel with loose sand pockets", 55, "gravel"),
        ("Brown SAND and GRAVEL", None, "sand"),
    ],
)
def test_density_words(text, blows, grading):
    assert ((spt.blows_from_words(text) or [None])[0], spt.grading(text)) == (blows, grading)


def test_ocr_inverts_shansep():
    assert compression.ocr_from_strength(0.22 * 50 * 3**0.8, 50) == approx(3)
    assert compression.ocr_from_strength(5, 50) == 1


@given(st.floats(10, 200), st.floats(1.1, 5), st.floats(20_000, 90_000))
def test_the_modulus_holds_below_the_preconsolidation_stress_only(stress, ocr, modulus):
    soil = compression.yielding(stress, ocr * stress, modulus, 0.3)
    assert soil.mv_between(stress, ocr * stress) == approx(1000 / modulus)
    assert soil.mv_between(ocr * stress, 10 * ocr * stress) * 9 * ocr * stress == approx(300)


def test_teh_and_houlsby():
    assert (teh_houlsby(600, 1000), teh_houlsby(600, 1500)) == approx((41.0, 61.5), abs=0.05)


def decay(until, rise=0):
    """At 6 m, where the water stands at 49.05 kPa: a rise for ``rise`` seconds, then half gone in 600 s."""
    seconds = np.arange(0.0, until, 2)
    excess = np.where(seconds < rise, 100 + 100 * seconds / max(rise, 1), 200 * 0.5 ** ((seconds - rise) / 600))
    return interpret_dissipation(Dissipation("A", 6, seconds, 49.05 + excess), water_depth=1)


@pytest.mark.parametrize("rise", [0, 200])
def test_dissipation_is_timed_from_the_peak(rise):
    assert decay(2000, rise).ch == approx(41.0, rel=0.01)


def test_dissipation_that_stops_short_of_half_gives_nothing():
    found = decay(600 * math.log2(1 / 0.7) + 2)
    assert found.ch is None and "30 %" in found.remark
