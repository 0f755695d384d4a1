"""Asaoka's and the hyperbolic forecast, on curves whose end is known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consol_core import InputError
from consol_core import classical as c

BOTH = [c.asaoka_settlement, c.hyperbolic_settlement]


@settings(derandomize=True, max_examples=40)
@given(st.floats(-500, 3000).filter(lambda s: abs(s) > 1), st.floats(40, 400), st.floats(0, 300))
def test_each_is_exact_on_its_own_curve_for_settlement_and_heave(final, scale, first):
    days = first + 10.0 * np.arange(17)
    for forecast, curve in zip(BOTH, (lambda t: -np.expm1(-t / scale), lambda t: t / (t + scale)), strict=True):
        assert forecast(days, final * curve(days)) == pytest.approx(final, rel=1e-6)
        later = np.array([700, 2000])
        assert forecast(days, final * curve(days), at=later) == pytest.approx(final * curve(later), rel=1e-6)


def test_asaoka_finds_the_end_of_terzaghi_and_barron_from_uneven_readings():
    days = np.array([300, 312, 335, 350, 381, 400, 428, 455, 470, 502, 530, 561, 590])
    assert c.asaoka_settlement(days, 800 * c.terzaghi_degree(days / 1000)) == pytest.approx(800, rel=0.005)
    assert c.asaoka_settlement(days, 800 * c.barron_degree(days / 1000, 2.5)) == pytest.approx(800, rel=0.005)


@pytest.mark.parametrize("forecast", BOTH)
@pytest.mark.parametrize(
    ("time", "settlement", "load", "cause"),
    [
        ([0, 10, 20, 30, 40], [0, 40, 60, 70, 75], [20, 20, 40, 40, 40], "load changed.*from day 20"),
        ([0, 10, 20, 30, 40], [0, 10, 21, 33, 46], None, "not slowing"),
        ([0, 10, 20, 30, 40], [0, 10, 20, 30, 40], None, "not slowing"),
        ([0, 10, 20, 30, 40], [5, 5, 5, 5, 5], None, "movement"),
        ([0, 10, 20], [0, 40, 60], None, "At least 4"),
        ([0, 20, 10, 30], [0, 40, 60, 70], None, "must rise"),
    ],
)
def test_readings_that_forecast_nothing_are_refused(forecast, time, settlement, load, cause):
    with pytest.raises(InputError, match=cause):
        forecast(time, settlement, load=load)
