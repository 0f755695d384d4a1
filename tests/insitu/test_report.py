"""The report's logs, calibration, values against depth, and footings on sand."""

import html
import re

import pytest
from pytest import approx

from consol_core import Site, analyse
from consol_core.analysis.model import Model
from consol_core.checks.hand.sand import sand_check
from consol_core.results.soil_values import soil_values

SAND = {"name": "sand", "unit_weight": 18, "drainage": "free", "constrained_modulus": "20 MPa"}
CLAY = {"name": "clay", "unit_weight": 18, "cv": 2, "compression_ratio": 0.2, "recompression_ratio": 0.02, "pop": 30}


def site(tests=None, width=2, pressure=150, layers=({"soil": "sand", "base": 20},), water=30, **more):
    pad = {"name": "pad", "rectangle": {"x": 0, "y": 0, "width": width, "length": width}, "pressure": pressure}
    keys = {
        "times": ["10 years"],
        "ground": {"water_depth": water},
        "soils": [SAND, CLAY],
        "loads": [pad | {"depth": 1}],
    }
    return Site.from_dict(keys | {"boreholes": [{"id": "A", "x": 3, "y": 0, "layers": layers, "tests": tests}]} | more)


def report(site, folder):
    text = analyse(site, map=False).write(folder).with_name("report.html").read_text(encoding="utf-8")
    return text, html.unescape(" ".join(re.sub(r"<[^>]*>", " ", text).split()))


@pytest.mark.parametrize("tests", [{"qc": [[1, 5000], [9, 5000]]}, None])
def test_schmertmanns_worked_example_from_a_cone_or_from_the_modulus(tests):
    check = sand_check(Model(site(tests)), 0)
    assert check.schmertmann == approx((16.45, 23.03), abs=0.01) and check.hole == ("A" if tests else "")


def test_burland_and_burbidges_worked_example_from_spts():
    """A gross 200 kPa where 18 were dug out: 16.65 mm × (200 − 12)/200."""
    check = sand_check(Model(site({"n60": [[2, 15], [4, 15]]}, width=3, pressure=182)), 0)
    assert check.burland_burbidge[0] == approx(16.65 * 0.94, abs=0.01)


def test_a_footing_on_clay_is_left_out_and_clay_within_reach_is_marked():
    checks = [
        sand_check(Model(site(layers=[{"soil": "sand", "base": z}, {"soil": "clay", "base": 20}])), 0)
        for z in (1.2, 3, 9)
    ]
    assert checks[0] is None and [check.other_soil_in_reach for check in checks[1:]] == [True, False]


def test_values_against_depth_are_those_of_the_model():
    layers = [{"soil": "clay", "base": 8}, {"soil": "sand", "base": 10, "head_depth": -2}]
    soils, water = soil_values(Model(site({"mv": [[4, 0.9], [9, 0.1]]}, layers=layers, water=0)))
    assert (soils["clay"]["mv"].tests, soils["sand"]["mv"].lines[0][0, 0]) == ([(0.9, 4)], approx(0.05))
    stress, depth = soils["clay"]["preconsolidation"].lines[0].T
    assert stress == approx((18 - 9.81 * 10 / 8) * depth + 30, rel=1e-3) and water.lines[0][-1] == approx(
        [9.81 * 12, 10], rel=1e-3
    )


@pytest.mark.parametrize("units", ["SI", "US"])
def test_the_report_shows_them_and_keeps_text_as_text(tmp_path, units):
    tests = {
        "qc": [[1, 5000], [9, 5000]],
        "fs": [[1, 30]],
        "n60": [[2, 15]],
        "su": [[15, 40]],
        "pore_pressure": [[15, 50]],
    }
    tests |= {"paired_mv": [[15, 0.6]], "correlated_mv": [[15, 0.2]], "calibrated_mv": [[15, 0.6]], "cv": [[15, 3]]}
    layers = [{"soil": "sand", "base": 12, "origin": "<b>cone</b>"}, {"soil": "clay", "base": 20}]
    page, words = report(site(tests, layers=layers, report={"units": units}), tmp_path / "out")
    for expected in (
        "Burland and Burbidge",
        "<b>cone</b>",
        "it is 3 times as compressible",
        "CR 0.2",
        "Pore pressure before",
    ):
        assert expected in words
    assert "<b>cone" not in page and ("16.4 to 23.0" in words) == (units == "SI")


def test_a_site_without_tests_or_sand_has_none_of_it(tmp_path):
    _, words = report(site(layers=[{"soil": "clay", "base": 9}]), tmp_path / "out")
    assert not any(title in words for title in ("footings on sand", "Logs and tests", "against depth"))
