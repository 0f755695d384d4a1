"""What is told of treated ground: its faults, its quantities and its doubts."""

import json
import re

import numpy as np
import pyogrio
import pytest

from consol_core import InputError, analyse, load_site
from consol_core.checks.treatment import about_treatment, check_treatment
from consol_core.readers.scenarios import load_scenarios
from tests.works.sites import LINEAR, box, model, warnings
from tests.works.test_treatment import COLUMNS, FIVE, GRAVEL, REPLACE, SHARE

STIFFEN = {"method": "stiffen", "length": 5, "factor": 4}
DRAINS = {"pattern": "square", "spacing": 1.5, "diameter": 0.06, "length": 5}


def site_with(*zones, layers=((5, LINEAR),), **tables):
    return model(layers, [{"pressure": 100}], soils=[GRAVEL], treatment=list(zones), **tables)


@pytest.mark.parametrize(
    ("zones", "cause"),
    [
        ([FIVE | {"diameter": 800}], "columns 800 m across do not fit at a spacing of 2.4 m"),
        ([FIVE | {"smear_ratio": 4, "kh_ks": 3}], "wider than a column's cell"),
        ([COLUMNS], "nothing says how much load the columns take"),
        ([FIVE | {"friction_angle": 40}], "stress_ratio and friction_angle are alternatives"),
        ([FIVE | {"modulus_ratio": 20}], "modulus_ratio needs friction_angle"),
        ([FIVE | {"factor": 3}], 'factor belongs to the method "stiffen"'),
        ([{"method": "replace", "length": 2}], '"replace" needs soil'),
        ([REPLACE | {"soil": "gravle"}], 'Did you mean "gravel"'),
        ([{"method": "stiffen", "depth": 5, "factor": 4}], "Did you mean length"),
        ([STIFFEN | {"factor": 0.2}], "factor"),
        ([STIFFEN | box(10), REPLACE | box(10, x=9)], "ground takes one treatment only. Trim one"),
    ],
)
def test_impossible_treatment_is_refused(zones, cause):
    with pytest.raises(InputError, match=cause):
        site_with(*zones)


def test_drains_may_share_ground_with_any_treatment_but_columns():
    assert len(site_with(STIFFEN | box(10), REPLACE | box(10, x=10), drains=[DRAINS]).site.drain_zones) == 1
    with pytest.raises(InputError, match="stone columns are drains themselves"):
        site_with(FIVE | box(10), drains=[DRAINS])


@pytest.mark.parametrize(
    ("zone", "doubt"),
    [
        (FIVE | {"spacing": 1}, "50.3 % of the plan, outside the 4 % to 40 % that is built. .* spacing of 1.12 m"),
        (FIVE | {"stress_ratio": 25}, "Stone columns seldom pass 6"),
        (COLUMNS | {"friction_angle": 25}, "35° to 50°"),
        (FIVE | {"length": 2}, "30.mm of 45.mm arises below their tips"),
        (FIVE | {"length": 7}, "below the modelled ground"),
        (STIFFEN | {"length": 0.4}, "settles 47.mm, against 50.mm untreated. 46.mm of that arises below it"),
        (FIVE | box(5), "under 9 columns"),
        (STIFFEN | {"install": 1e5}, "it has 37.5.mm less settlement than untreated ground would"),
    ],
)
def test_a_doubt_is_told_with_its_size(zone, doubt):
    site = site_with(zone)
    told = warnings(site) + " ".join(map(str, about_treatment(site, check_treatment(site))))
    assert re.search(doubt, told), told


def test_columns_that_bring_creep_forward_are_told():
    site = site_with(FIVE, layers=[(5, LINEAR | {"c_alpha_strain": 0.01})], times=[10_000])
    (told,) = about_treatment(site, check_treatment(site))
    assert "is creep, which columns bring sooner and do not reduce" in told.text


def told_of(site):
    return {message.text: message.kind for message in about_treatment(site, check_treatment(site))}


@pytest.mark.parametrize(("length", "left", "kind"), [(1, "none", "warning"), (3, r"1.0+.m", "note")])
def test_treatment_that_a_cut_digs_away_is_told(length, left, kind):
    cut = box(40) | {"level": 8, "unit_weight": 20}
    told = told_of(model([(5, LINEAR)], [cut], water_depth=5, treatment=[STIFFEN | box(30) | {"length": length}]))
    assert [told[text] for text in told if re.search(rf"a cut 2.0+.m deep leaves {left} of it", text)] == [kind]


@pytest.mark.parametrize(("install", "doubt"), [(0, "^$"), (10, "25 % of load 0"), (99, "100 % .* too late to carry")])
def test_columns_that_follow_their_load_are_told(install, doubt):
    site = model([(5, LINEAR)], [{"pressure": 100, "duration": 40}], treatment=[FIVE | {"install": install}])
    assert re.search(doubt, " ".join(told_of(site)))


def test_columns_are_doubted_in_peat_and_not_in_clay():
    clay, peat = site_with(FIVE), site_with(FIVE, layers=[(5, LINEAR | {"unit_weight": 11})])
    assert [len(list(about_treatment(site, check_treatment(site)))) for site in (clay, peat)] == [0, 1]


SITE = """
times = ["500 years"]
ground = { water_depth = 0 }
map = { cell = 10 }
soils = [{ name = "clay", unit_weight = 20, mv = 0.1, cv = 5 },
         { name = "Gravel", unit_weight = 20, drainage = "free" }]
boreholes = [{ x = 0, y = 0, layers = [{ soil = "clay", base = 5 }] }]
loads = [{ pressure = 100 }]
treatment = [{ file = "zones.csv", pattern = "square", stress_ratio = 5 }]

[[scenarios]]
name = "mixed"
treatment = [{ name = "A", method = "stiffen", factor = 2 }]
"""
ZONES = """name,Method,Depth (m),spacing,Diameter (mm),soil,factor,WKT
A,Stone columns,5,2.4,800,,,"POLYGON ((0 0, 24 0, 24 24, 0 24, 0 0))"
B,replace,2,,,gravel,,"POLYGON ((30 0, 40 0, 40 20, 30 20, 30 0))"
C,stiffen,4,,,,4,"POLYGON ((50 0, 60 0, 60 10, 50 10, 50 0))"
"""


def test_zones_from_a_table_reach_every_output(tmp_path):
    (tmp_path / "site.toml").write_text(SITE)
    (tmp_path / "zones.csv").write_text(ZONES)
    assert load_scenarios(tmp_path / "site.toml")["mixed"].treatment[0].spacing is None
    results, out = analyse(load_site(tmp_path / "site.toml")), tmp_path / "out"
    results.write(out)
    table = results.table("treatment")
    assert table["untreated_mm"].tolist() == pytest.approx([50] * 3, rel=1e-3)
    assert table["settlement_mm"].tolist() == pytest.approx([50 * SHARE, 30, 20], rel=1e-3)
    assert table["below_mm"].tolist() == pytest.approx([0, 30, 10], abs=0.02)
    totals = json.loads((out / "summary.json").read_text())["treatment"]
    expected = {"columns": 100, "column_length_m": 500, "stone_m3": 80 * np.pi, "replaced_m3": 400, "stiffened_m3": 400}
    assert {key: totals[key] for key in expected} == pytest.approx(expected, abs=0.05)
    assert pyogrio.read_info(next(out.glob("*.gpkg")), layer="treatment")["features"] == 3
    report = (out / "report.html").read_text(encoding="utf-8")
    assert all(words in report for words in ("Treated ground", "Stone (m³)", "Han, J. and Ye"))
