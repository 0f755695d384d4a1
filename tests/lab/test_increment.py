"""cv and Cα from a textbook increment, and from Terzaghi's series with noise and a seating error."""

import doctest
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from consol_core import InputError, lab

MM2_PER_MINUTE = 0.52596  # in m²/year
BY_HAND = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
LOGGER = np.arange(0, 1440.01, 0.1)
M = np.pi * (np.arange(200) + 0.5)


def specimen(time, cv, primary=0.9, seating=0.1, creep=0.0, noise=0.0, seed=0):
    """Heights from 20 mm, drained at both faces."""
    factor = cv / MM2_PER_MINUTE * time / ((20 - (primary + seating) / 2) / 2) ** 2
    degree = 1 - np.exp(-np.outer(factor, M**2)) @ (2 / M**2)
    moved = seating + primary * degree + creep * np.log10(np.maximum(factor, 1))
    return 20 - (time > 0) * (moved + np.random.default_rng(seed).normal(0, noise, time.size))


def test_the_textbook_increment():
    time = [0, 0.25, 1, 2.25, 4, 9, 16, 25, 36, 49, 64]
    height = [12.200, 12.141, 12.108, 12.075, 12.046, 11.985, 11.922, 11.865, 11.827, 11.809, 11.800]
    test = lab.interpret_increment(time, height)
    cv = test.constructions["root_time"].value / MM2_PER_MINUTE
    assert (cv, 0.848 * test.drainage_length**2 / cv) == approx((0.715, 42.7), rel=0.05)
    assert test.cv / MM2_PER_MINUTE == approx(0.715, rel=0.05)
    assert test.c_alpha_strain is None
    assert "tail" in test.constructions["log_time"].reason


@pytest.mark.parametrize("cv", [0.3, 1, 4, 15])
@pytest.mark.parametrize("primary", [0.9, -0.5])
def test_every_method_on_clean_readings(cv, primary):
    test = lab.interpret_increment(BY_HAND, specimen(BY_HAND, cv, primary))
    assert [each.value for each in test.constructions.values()] == approx([cv] * 4, rel=0.02)


@given(st.floats(0.4, 8), st.floats(0, 0.3), st.floats(0, 0.05), st.integers(0, 999))
def test_cv_within_five_per_cent_with_noise_and_seating(cv, seating, creep, seed):
    height = specimen(BY_HAND, cv, seating=seating, creep=creep, noise=0.002, seed=seed)
    assert lab.interpret_increment(BY_HAND, height).cv == approx(cv, rel=0.05)


def test_a_noisy_logger_gives_cv_and_creep():
    test = lab.interpret_increment(LOGGER, specimen(LOGGER, 1.5, creep=0.06, noise=0.005), e0=1.5)
    assert test.spread == approx((1.5, 1.5), rel=0.05)
    assert (test.c_alpha_strain, test.c_alpha) == approx((0.003, 0.0075), rel=0.05)


@pytest.mark.parametrize("cv", [0.5, 1, 2, 8])
def test_creep_is_told_from_the_last_of_primary(cv):
    assert lab.interpret_increment(BY_HAND, specimen(BY_HAND, cv, creep=0.02)).c_alpha_strain == approx(0.001, rel=0.04)


def test_one_drained_face_is_four_times_the_cv():
    assert lab.interpret_increment(BY_HAND, specimen(BY_HAND, 1), drainage="one").cv == approx(4, rel=0.02)


def test_a_chosen_range_leaves_bad_readings_out():
    height = specimen(BY_HAND, 0.5, creep=0.04)
    height[1:4] += 0.08
    height[-1] -= 0.05
    ranges = {"root_time_range": (1, 15), "log_time_range": (25, 60), "hyperbola_range": (28, 84)}
    test = lab.interpret_increment(BY_HAND, height, tail_range=(240, 480), **ranges)
    assert [each.fitted for each in test.constructions.values()][:3] == list(ranges.values())
    assert [each.value for each in test.constructions.values()][:3] == approx([0.5] * 3, rel=0.05)
    assert test.c_alpha_strain == approx((height[-3] - height[-2]) / np.log10(2) / 20)


@pytest.mark.parametrize(
    ("height", "cause"),
    [
        (specimen(BY_HAND, 0.01, noise=0.001), "stop before 90 %"),
        (specimen(BY_HAND, 200), "too quick"),
        (specimen(BY_HAND, 1, primary=0, noise=0.002), "no cv"),
        (np.full(BY_HAND.size, 20), "no consolidation curve"),
    ],
)
def test_readings_that_cannot_give_cv_say_why(height, cause):
    test = lab.interpret_increment(BY_HAND, height)
    assert test.cv is None
    assert cause in test.messages[0].text


@pytest.mark.parametrize(
    ("time", "options", "cause"),
    [
        ([0, 1, 2, 4, 8, 4, 30], {}, "goes back, to 4 min"),
        ([0, 1, 2, 4], {}, "needs 5"),
        (BY_HAND, {"tail_range": (2000, 3000)}, "tail_range holds fewer"),
        (BY_HAND, {"log_time_range": (9, 3)}, "the lower first"),
        (BY_HAND, {"drainage": "top"}, "drainage must be one of"),
    ],
)
def test_bad_input(time, options, cause):
    with pytest.raises(InputError, match=cause):
        lab.interpret_increment(time, specimen(np.array(time), 1), **options)


@given(st.lists(st.floats(18, 20), min_size=15, max_size=15), st.booleans(), st.sampled_from([None, (0.1, 2)]))
def test_any_readings_give_finite_values(height, falling, early):
    test = lab.interpret_increment(BY_HAND, sorted(height, reverse=True) if falling else height, root_time_range=early)
    json.dumps(test.to_dict(), allow_nan=False)
    assert test.cv is None or test.cv > 0


@pytest.mark.parametrize("name", [name for name in lab.__all__ if name.islower()])
def test_examples_run(name):
    result = doctest.DocTestRunner().run(doctest.DocTestFinder().find(getattr(lab, name))[0])
    assert result.attempted and not result.failed
