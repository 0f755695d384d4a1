"""The site file's keys for in-situ tests: ``constrained_modulus``, a layer's ``origin``, and a hole's ``tests``."""

import numpy as np
import pytest
from pytest import approx

from consol_core import InputError, analyse
from consol_core.readers.site_file import load_site

SITE = """
times = ["1 year"]
[ground]
water_depth = 0
[[loads]]
pressure = 100
[[soils]]
name = "sand"
unit_weight = 19
drainage = "free"
{soil}
[[boreholes]]
{hole}
"""
HOLE = 'id = "A"\nx = 0\ny = 0\nlayers = [{ soil = "sand", base = 10 }]\n'


def site(folder, soil="mv = 0.1", hole=HOLE):
    (folder / "site.toml").write_text(SITE.format(soil=soil, hole=hole), encoding="utf-8")
    return load_site(folder / "site.toml")


@pytest.mark.parametrize(
    ("soil", "hole"),
    [
        ('constrained_modulus = "20 MPa"', HOLE),
        ("compression_ratio = 0.2\nocr = 2", HOLE.replace("base = 10", "base = 10, constrained_modulus = 20000")),
    ],
)
def test_settlement_is_stress_times_thickness_over_the_modulus(tmp_path, soil, hole):
    assert analyse(site(tmp_path, soil, hole), map=False).points["settlement_mm"].tolist() == approx([50], rel=1e-3)


def test_a_modulus_that_rises_with_depth_is_straight_and_its_mv_is_not(tmp_path):
    read = site(tmp_path, "constrained_modulus = { top = 2000, base = 40000 }")
    expected = 1000 * 100 * 10 * np.log(20) / 38000
    assert analyse(read, map=False).points["settlement_mm"].tolist() == approx([expected], rel=0.01)


def test_a_modulus_in_the_wrong_unit_or_beside_mv_is_told(tmp_path):
    assert any(
        "constrained_modulus = 150 kPa is unusually low" in str(m)
        for m in site(tmp_path, "constrained_modulus = 150").messages
    )
    with pytest.raises(InputError, match="constrained_modulus"):
        site(tmp_path, "constrained_modulus = 20000\nmv = 0.1")


def test_tests_come_from_a_table_or_the_entry(tmp_path):
    (tmp_path / "tests.csv").write_text("id,depth,qc (MPa),N\nA,1,5,\nA,2,6,14\nB,1,7,\n")
    (tmp_path / "holes.csv").write_text("id,x,y,base,soil,origin\nA,0,0,10,sand,3 SPTs\nC,9,0,10,sand,\n")
    read = site(tmp_path, hole='file = "holes.csv"\ntests = "tests.csv"')
    first, second = read.boreholes
    assert (first.tests.qc, first.tests.n60, second.tests) == (((1, 5000), (2, 6000)), ((2, 14),), None)
    assert first.layers[0].origin == "3 SPTs" and any("left out: B." in str(each) for each in read.messages)
    assert site(tmp_path, hole=HOLE + 'tests = "tests.csv"').boreholes[0].tests == first.tests
    assert site(tmp_path, hole=HOLE + "tests = { n60 = [[2, 14]] }").boreholes[0].tests.n60 == ((2, 14),)
