import math

import pytest
from pytest import approx

from consol_core import classical as c


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (c.cc_skempton, (110,), 0.7),
        (c.cc_terzaghi_peck, (110,), 0.9),
        (c.cc_wroth_wood, (40, 2.5), 0.5),
        (c.cc_kulhawy_mayne, (74,), 1),
        (c.cr_kulhawy_mayne, (74,), 0.2),
        (c.cc_rendon_herrero, (3, 2), 0.141 * 2**3.58),
        (c.cc_park_koumoto, (1.5,), 60 / 115.247),
        (c.cr_range, (1,), (0.1, 0.2)),
        (c.c_alpha_mesri_godlewski, (2,), 0.08),
        (c.c_alpha_mesri_godlewski, (2, "organic"), 0.1),
        (c.c_alpha_mesri_godlewski, (2, "peat"), 0.15),
        (c.c_alpha_strain_range, ("overconsolidated",), (0, 0.001)),
        (c.c_alpha_strain_range, ("normally consolidated",), (0.005, 0.03)),
        (c.c_alpha_strain_range, ("organic",), (0.04, math.inf)),
        (c.c_alpha_strain_range, ("municipal waste",), (0.024, 0.35)),
        (c.void_ratio_from_water_content, (20, 2.5, 0.5), 1),
        (c.saturated_unit_weight, (0.5, 2.5, 10), 20),
    ],
)
def test_values_worked_by_hand(function, arguments, expected):
    assert function(*arguments) == approx(expected)
