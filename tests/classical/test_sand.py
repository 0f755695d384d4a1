"""Footings on sand, against worked examples and direct integration."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core import classical as c

YEAR = 365.25


@pytest.mark.parametrize(("ratio", "years", "mm"), [(1, 0, 16.45), (1, 10, 23.03), (10, 0, 23.10), (50, 10, 32.34)])
def test_schmertmann_under_a_square_and_a_strip(ratio, years, mm):
    found = c.schmertmann_settlement(150, 2, 5000, 18, 18, length_ratio=ratio, time=years * YEAR)
    assert 1000 * found == pytest.approx(mm, abs=0.006)


@given(st.lists(st.tuples(st.floats(0.2, 3), st.floats(1000, 30000)), min_size=1, max_size=5), st.floats(1, 10))
def test_schmertmann_on_layers_is_the_integral(layers, ratio):
    thickness, qc = np.array(layers).T
    strip = (ratio - 1) / 9
    at, end = 1 + strip, 4 + 4 * strip
    peak, tops = 0.5 + 0.1 * (150 / (18 + 10 * at)) ** 0.5, np.cumsum(thickness) - thickness
    depth = tops[:, None] + thickness[:, None] * (np.arange(2000) + 0.5) / 2000
    influence = np.interp(depth, [0, at, end], [0.1 + 0.1 * strip, peak, 0]).mean(axis=1)
    expected = 0.94 * 150 * (influence * thickness / ((2.5 + strip) * qc)).sum()
    assert c.schmertmann_settlement(150, 2, qc, 18, 10, ratio, thickness=thickness) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("pressure", "removed", "mm"), [(200, 0, 16.65), (200, 36, 14.65), (30, 36, 0.833)])
def test_burland_and_burbidge(pressure, removed, mm):
    assert 1000 * c.burland_burbidge_settlement(pressure, 3, 15, removed) == pytest.approx(mm, rel=6e-4)


@pytest.mark.parametrize(
    ("change", "factor"),
    [
        ({"length_ratio": 2}, 1.2346),
        ({"length_ratio": 1e6}, 1.5625),
        ({"time": 30 * YEAR}, 1.5),
        ({"time": 30 * YEAR, "loading": "fluctuating"}, 2.5),
        ({"time": YEAR}, 1),
        ({"thickness": 3**0.75 / 2}, 0.75),
        ({"thickness": 20}, 1),
    ],
)
def test_burland_and_burbidges_factors(change, factor):
    ratio = c.burland_burbidge_settlement(200, 3, 15, **change) / c.burland_burbidge_settlement(200, 3, 15)
    assert ratio == pytest.approx(factor, rel=1e-4)
