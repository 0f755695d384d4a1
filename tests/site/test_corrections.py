"""Corrections to the logs. Under a wide load, a linear soil settles by mv × load × thickness."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consol_core import Site, analyse, load_scenarios, load_site

SITE = """
times = ["1000 years"]
ground = { water_depth = 0 }
loads = [{ pressure = 50 }]
soils = [
    { name = "clay", unit_weight = 18, mv = 1.0, cv = 5 },
    { name = "sand", unit_weight = 19, mv = 0.1, drainage = "free" },
    { name = "no recovery", skip = true },
]
[[boreholes]]
id = "A"
x = 0
y = 0
layers = [{ soil = "clay", base = 2 }, { soil = "sand", base = 5, mv = 0.04 }, { soil = "sand", base = 6 }]
[[boreholes]]
id = "B"
x = 50
y = 0
layers = [{ soil = "clay", base = 2 }, { soil = "no recovery", base = 3 }, { soil = "sand", top = 4, base = 6 }]
"""


@pytest.fixture
def corrected(tmp_path):
    def load(*entries, heading=""):
        (tmp_path / "site.toml").write_text(f"{heading}\ncorrections = [{', '.join(entries)}]\n{SITE}")
        return load_site(tmp_path / "site.toml")

    return load


def log(site, number=0):
    return [(layer.soil, layer.top, layer.base) for layer in site.boreholes[number].layers]


def told(site, kind="note"):
    return " ".join(str(message) for message in site.messages if message.kind == kind)


def test_a_corrected_stratum_takes_its_new_soils_values_and_the_run_says_so(corrected):
    site = corrected('{ borehole = "A", top = 2, base = 5, soil = "Clay", reason = "see the photographs" }')
    assert analyse(site, map=False).points["settlement_mm"].iloc[0] == pytest.approx(50 * (5 * 1.0 + 1 * 0.1), rel=1e-3)
    said = 'A from 2 to 5 m was "sand", and is taken as "Clay", without its own mv: see the photographs.'
    assert said in told(site)


def test_part_of_a_stratum_may_be_corrected_and_the_rest_keeps_its_own_values(corrected):
    site = corrected('{ borehole = "A", top = 2.003, base = 3, soil = "clay" }')
    assert log(site) == [("clay", 0, 2), ("clay", 2, 3), ("sand", 3, 5), ("sand", 5, 6)]
    assert [layer.mv for layer in site.boreholes[0].layers] == [None, None, 0.04, None]


def test_what_was_skipped_or_not_logged_may_be_filled_in(corrected):
    site = corrected('{ borehole = "B", top = 2, base = 4, soil = "clay" }')
    assert log(site, 1) == [("clay", 0, 2), ("clay", 2, 4), ("sand", 4, 6)]
    assert "count as not logged" not in told(site)


def test_a_hole_may_be_left_out(corrected):
    site = corrected('{ borehole = "B", leave_out = true }')
    assert [hole.id for hole in site.boreholes] == ["A"]
    assert "B is left out." in told(site)


def test_depths_follow_the_input_units(corrected):
    site = corrected('{ borehole = "A", top = 2, base = 5, soil = "clay" }', heading='input_units = "US"')
    assert log(site)[1] == ("clay", pytest.approx(0.6096), pytest.approx(1.524))


def test_a_table_may_hold_them_and_a_scenario_may_omit_one(corrected, tmp_path):
    (tmp_path / "mended.csv").write_text("Name,Hole,From,To,Soil,Leave out\nsoft,A,2,5,clay,\n,B,,,,yes\n")
    scenario = 'scenarios = [{ name = "as logged", corrections = [{ name = "soft", omit = true }] }]'
    site = corrected('{ file = "mended.csv" }', heading=scenario)
    assert (len(site.boreholes), log(site)[1]) == (1, ("clay", 2, 5))
    assert log(load_scenarios(tmp_path / "site.toml")["as logged"])[1] == ("sand", 2, 5)


def test_one_that_finds_no_hole_is_warned_of(keys, warnings):
    (warning,) = warnings(keys | {"corrections": [{"borehole": "BH01", "leave_out": True}]})
    assert 'no borehole is named "BH01", so this is not applied. Did you mean "BH1"?' in warning


@pytest.mark.parametrize(
    ("correction", "words"),
    [
        ({"top": 1, "base": 2, "soil": "cley"}, 'Did you mean "clay"?'),
        ({"top": 1, "base": 9, "soil": "clay"}, "below the end of BH1, at 8 m"),
        ({"top": 2, "base": 1, "soil": "clay"}, "is not below its top"),
        ({"top": 1, "base": 1.004, "soil": "clay"}, "is not below its top"),
        ({"top": 1, "soil": "clay"}, "soil needs base"),
        ({"top": 1, "base": 2, "soil": "clay", "leave_out": True}, "are alternatives"),
        ({}, "it corrects nothing"),
        ({"leave_out": True}, "no borehole"),
    ],
)
def test_a_faulty_correction_is_refused(keys, errors, correction, words):
    (error,) = errors(keys | {"corrections": [{"borehole": "BH1", **correction}]})
    assert words in error


@settings(max_examples=30, derandomize=True)
@given(st.lists(st.tuples(st.integers(0, 7), st.integers(1, 8), st.sampled_from("abc")), max_size=4))
def test_each_metre_of_a_log_has_the_soil_of_the_last_correction_to_cover_it(changes):
    spans = [(top, min(top + thickness, 8), soil) for top, thickness, soil in changes]
    metres = list("aaabbbbb")
    for top, base, soil in spans:
        metres[top:base] = soil * (base - top)
    site = Site.from_dict(
        {
            "ground": {"water_depth": 0},
            "soils": [{"name": name, "unit_weight": 18, "mv": 1, "cv": 1} for name in "abc"],
            "boreholes": [{"x": 0, "y": 0, "layers": [{"soil": "a", "base": 3}, {"soil": "b", "base": 8}]}],
            "corrections": [{"borehole": "BH1", "top": top, "base": base, "soil": soil} for top, base, soil in spans],
        }
    )
    assert "".join(soil * round(base - top) for soil, top, base in log(site)) == "".join(metres)
