"""Compression curves: made-up ones whose answer is known, and a published test."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from consol_core import InputError, lab

LOADS = [12.5, 25, 50, 100, 200, 400, 800, 1600]


def clay(loads, cc=0.4, cr=0.04, yields=100):
    """An ideal specimen, from e0 = 1.5 at no load."""
    s = np.array(loads, dtype=float)
    plastic = np.log10(np.maximum(np.maximum.accumulate(s), yields) / yields)
    return [0, *s], [1.5, *(1.5 - cr * np.log10(s / 10) - (cc - cr) * plastic)]


def said(test):
    return " ".join(map(str, test.messages))


@pytest.mark.parametrize("loads", [LOADS, [*LOADS, 400, 100], [*LOADS[:6], 100, 25, 0.5, 100, 400, 800, 1600, 50]])
def test_an_ideal_clay_under_any_sequence(loads):
    test = lab.interpret_curve(*clay(loads))
    assert (test.e0, test.cc) == approx((1.5, 0.4))
    assert test.cr == (None if loads == LOADS else approx(0.04))
    assert [stress for stress, _ in test.first_loading] == LOADS
    assert test.constructions["casagrande"].value == approx(100)
    assert test.constructions["becker"].value == approx(100)
    # Down from e0 at 100/10^0.1 kPa, the curve lies 0.004 above the knee.
    assert test.constructions["pacheco_silva"].value == approx(100 / 10 ** (0.004 / 0.4))


@given(st.floats(50, 380), st.floats(0.15, 0.8), st.floats(0.05, 0.2))
def test_yield_between_two_loads_is_found(yields, cc, share):
    test = lab.interpret_curve(*clay(LOADS, cc, share * cc, yields))
    assert test.cc == approx(cc)
    assert test.preconsolidation == approx(yields, rel=0.15)


def test_a_dense_noisy_record():
    stress, e = clay(np.geomspace(10, 2000, 3000))
    test = lab.interpret_curve(stress, e + np.random.default_rng(1).normal(0, 3e-4, len(e)))
    assert test.cc == approx(0.4, rel=0.02)
    assert test.spread == approx((100, 100), rel=0.05)


def test_reloading_to_just_past_the_old_load_is_not_first_loading():
    test = lab.interpret_curve([0, 30, 60, 118, 30, 120], [9, 8, 7, 6, 6.4, 5.7])
    assert test.first_loading == ((30, 8), (60, 7), (118, 6))
    assert test.cc == approx(1 / np.log10(118 / 60))


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (clay([50, 100, 200, 50]), "3 loading points"),
        (clay([12.5, 25, 50, 100, 200]), "still steepening"),
        (clay([200, 400, 800, 1600]), "no break"),
        (([25, 50, 100, 200, 400], [0.5, 0.49, 0.48, 0.46, 0.44]), "too coarse"),
        (([0, 50, 100, 200, 400], [2.4, 1.8, 1.7, 1.4, 1.2]), "starts too late"),
        (([25, 50, 100, 200], [0.5, 0.6, 0.7, 0.8]), "does not compress"),
    ],
)
def test_a_curve_that_cannot_give_yield_says_why(points, cause):
    test = lab.interpret_curve(*points)
    assert test.preconsolidation is None and test.spread is None
    assert cause in said(test)


def test_ranges_can_be_chosen():
    stress, e = [0, 10, 100, 1000, 10_000, 1000, 100], [2, 1.99, 1.9, 1.4, 1.0, 1.02, 1.1]
    test = lab.interpret_curve(stress, e, virgin_range=(1000, 10_000), unloading_range=(100, 1000), knee=100)
    assert (test.cc, test.cr) == approx((0.4, 0.08))
    assert test.constructions["casagrande"].value == approx(100 / 10 ** (0.1 / (0.4 - 0.295 / 2)))
    with pytest.raises(InputError, match="virgin_range holds fewer than two"):
        lab.interpret_curve(stress, e, virgin_range=(200, 900))


def test_beckers_line_before_yield_can_be_chosen():
    stress, e = [0, 20, 40, 80, 160, 320], [1, 1, 1, 0.98, 0.88, 0.78]  # work: 0, 0, 0.6, 6.6, 18.6
    test = lab.interpret_curve(stress, e, virgin_range=(80, 320), recompression_range=(20, 40))
    assert test.constructions["becker"].value == approx(80 - 0.6 / 0.075)


def test_mv():
    test = lab.interpret_curve([0, 50, 100], [1.05, 1.01, 0.90])
    assert test.mv(50, 100) == approx(2.2 / 1.955)
    assert test.mv(0, 25) == approx(0.8 / 2.04)
    with pytest.raises(InputError, match="from 0 to 100"):
        test.mv(50, 200)


def test_the_published_test(shared):
    stress, strain, e = np.loadtxt(shared / "real/oedometer/load-unload-reload.csv", delimiter=",", skiprows=1).T
    assert lab.void_ratios_from_strain(strain / 100, e[0]) == approx(e, abs=1e-6)
    test = lab.interpret_curve(stress, e)
    assert (test.cc, test.cr) == approx((0.238, 0.049), rel=0.01)
    assert test.constructions["pacheco_silva"].value == approx(331, rel=0.03)
    assert 500 <= test.constructions["becker"].value <= 670
    assert 500 <= test.constructions["casagrande"].value <= 930
    assert test.constructions["casagrande"].spread[0] < 500
    assert "poorly defined" in said(test)


def test_void_ratios():
    solids = 2.5e-3 * np.pi * 25**2 * 10  # g, in 10 mm of a 50 mm ring
    assert lab.void_ratios_from_dry_mass([25, 20], solids, 50, 2.5) == approx([1.5, 1])
    assert lab.void_ratios_from_final_water_content([25, 20], 40, 2.5) == approx([1.5, 1])
    with pytest.raises(InputError, match="thinner than its solids"):
        lab.void_ratios_from_strain([0, 20], 1.5)


@given(st.lists(st.tuples(st.sampled_from([0, 1, 5, 25, 26, 50, 100, 400, 1e4]), st.floats(0.1, 9)), max_size=12))
def test_any_points_give_finite_values_or_an_input_error(points):
    try:
        test = lab.interpret_curve([s for s, _ in points], sorted((e for _, e in points), reverse=True))
    except InputError as problem:
        assert "two rising loads" in str(problem)
    else:
        json.dumps(test.to_dict(), allow_nan=False)
        assert test.preconsolidation is None or 1 <= test.preconsolidation <= 1e4
