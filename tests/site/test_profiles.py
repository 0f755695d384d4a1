"""Soil values that change with depth."""

import pickle

import pytest

from consol_core import Site, load_site
from consol_core.site.keys import keys_of
from consol_core.site.soils import SoilProperties


def soil(keys, **change):
    keys["soils"][0] |= change
    return Site.from_dict(keys).soils[0]


def test_every_number_of_a_soil_may_vary():
    assert [key.name for key in keys_of(SoilProperties).values() if not key.varies] == ["curve", "drainage"]


@pytest.mark.parametrize(
    ("profile", "expected"),
    [
        ({"top": 4, "base": 2}, [4, 3, 2]),
        ({"depth": [[3, 4], ["500 cm", 2]]}, [4, 3, 2]),
        ({"level": [[9, 5], [5, 1]]}, [4, 2, 1]),
        ({"level": [[5, 1], [9, 5]]}, [4, 2, 1]),
    ],
)
def test_a_profile_is_straight_between_and_held_beyond(keys, profile, expected):
    keys["boreholes"][0]["ground_level"] = 10
    clay = soil(keys, ocr=profile)
    assert clay.ocr.at([2, 4, 6], top=2, base=6, ground_level=10) == pytest.approx(expected)
    assert pickle.loads(pickle.dumps(clay)) == clay == soil(keys, ocr=clay.model_dump()["ocr"])


def test_values_take_units_and_assumptions_follow_them(keys):
    clay = soil(keys, cr=None, cc={"top": 0.4, "base": 0.2}, ocr=None, pop={"top": "0.05 MPa", "base": 0})
    assert (clay.pop.values, clay.cr.values) == ((50, 0), pytest.approx((0.04, 0.02)))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ocr": {"top": 2}}, "needs both top and base"),
        ({"ocr": {"top": 2, "bottom": 1}}, "cannot have the keys"),
        ({"ocr": {"top": 2, "base": -1}}, "ocr.base is -1"),
        ({"ocr": {"depth": [[5, 2], [1, 3]]}}, "out of order"),
        ({"ocr": {"depth": [[-1, 2], [1, 3]]}}, "cannot be negative"),
        ({"ocr": {"depth": [1, 2]}}, "not a list of [depth, value] pairs"),
        ({"ocr": {"depth": [[0, {"top": 1, "base": 2}]]}}, "is not a number"),
        ({"ocr": {"level": [[5, 2], [1, 1]]}}, "the ground has no level"),
        ({"cr": {"top": 0.05, "base": 0.5}}, "greater than cc (0.4) at the stratum's base"),
        ({"cc": {"depth": [[0, 0.4], [3, 0.01], [8, 0.4]]}}, "at a depth of 3 m"),
        ({"cc": {"depth": [[0, 0.4], [4, 0.1], [8, 0.4]]}, "cr": {"top": 0.1, "base": 0.2}}, "at a depth of 4 m"),
    ],
)
def test_impossible_profiles(keys, errors, change, cause):
    keys["soils"][0] |= change
    (found,) = errors(keys)
    assert cause in found


def test_the_usual_range_holds_at_every_depth(keys, warnings):
    keys["soils"][0]["cv"] = {"top": 2, "base": 3e-8}
    (found,) = warnings(keys)
    assert '"3e-08 m2/s"' in found


def test_a_table_gives_profiles_in_two_columns_or_in_a_cell(tmp_path):
    (tmp_path / "soils.csv").write_text(
        "name,unit_weight,e0,cc,cr,ocr_top,ocr_base,pop (MPa),cv,cv_r\n"
        "crust,18,1,0.3,0.03,4,2,,2,continuous\n"
        'clay,16,1,0.4,0.04,,,"{ depth = [[2, 0.03], [8, 0.01]] }",1,\n'
    )
    (tmp_path / "holes.csv").write_text("id,x,y,soil,top,base,cv_top,cv_base\nA,0,0,crust,0,2,,\nA,0,0,clay,2,8,3,1\n")
    (tmp_path / "site.toml").write_text(
        '[ground]\nwater_depth = 1\n[[soils]]\nfile = "soils.csv"\n[[boreholes]]\nfile = "holes.csv"\n'
    )
    site = load_site(tmp_path / "site.toml")
    crust, clay = site.soils
    assert (crust.ocr.written, crust.cv_r) == ({"top": 4, "base": 2}, "continuous")
    assert clay.pop.written == {"depth": [[2, 30], [8, 10]]}
    assert site.boreholes[0].layers[1].cv.written == {"top": 3, "base": 1}
