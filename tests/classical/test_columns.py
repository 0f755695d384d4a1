"""Stone columns by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core import classical as c


def test_priebes_example():
    """Vibro Systems' manual, read off Priebe's charts: a 0.25, φ 40°, D 40 and 50 kPa give n0 2.6, and depth factors
    of 1.98 and 3.91 under 40 and 60 kPa of soil. The further figures are worked from the formulas."""
    n0, n1 = c.priebe_improvement(0.25, 40), c.priebe_improvement(0.25, 40, 40)
    depth_factors = c.priebe_improvement(0.25, 40, 40, np.array([40, 60]) / 50) / n1
    assert [n0, *depth_factors] == pytest.approx([2.6, 1.98, 3.91], rel=0.03)
    assert [n0, n1, *depth_factors] == pytest.approx([2.5704, 2.5112, 2.002, 4.011], rel=2e-4)
    assert c.priebe_improvement(1 / 4.1183, 40) == pytest.approx(n1, rel=1e-4)


@given(st.floats(0.02, 0.9), st.floats(25, 55), st.floats(1.5, 200), st.floats(0, 20))
def test_priebe_lies_between_no_columns_and_elastic_ones(a, angle, stiffer, overburden):
    n1, n2 = (c.priebe_improvement(a, angle, stiffer, each) for each in (0, overburden))
    assert 1 < n1 <= n2 <= 1 + a * (stiffer - 1) + 1e-12
    assert n1 < c.priebe_improvement(a, angle)


def test_han_and_yes_example():
    """0.8 m columns on 2.4 m squares at n = 5: cv 1.75e-7 and ch 5.24e-7 m²/s become 2.59e-7 and 7.74e-7."""
    a = c.area_ratio(0.8, 2.4)
    assert [a, c.area_ratio(0.8, 2.4, "triangle")] == pytest.approx([0.7854 / 9, 0.9069 / 9], rel=1e-4)
    assert c.han_ye_factor(a, 5) * np.array([1.75, 5.24]) == pytest.approx([2.59, 7.74], abs=0.006)
