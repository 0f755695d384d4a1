"""The keys for founding levels, fill as ground, existing loads, heads and pumping."""

import numpy as np
import pytest

from consol_core import Site
from consol_core.site import Raster

FILL = {"pressure": None, "height": 2, "unit_weight": 19}
SAND = {"name": "Sand", "unit_weight": 19, "drainage": "free"}
SURFACE = Raster(np.ones((2, 2)), -20, 20, 20)


@pytest.mark.parametrize(
    ("table", "change", "cause"),
    [
        ("loads", {"depth": 1, "embedment": 1}, "depth and embedment are alternatives"),
        ("loads", {"base_level": 3}, "the ground has no level"),
        ("loads", {"pressure": None, "thickness": SURFACE, "unit_weight": 19, "embedment": 1}, "does not apply"),
        ("loads", {"top_up": 100}, "applies only to fill"),
        ("loads", FILL | {"start": 50, "top_up": 20}, "not after the fill begins"),
        ("loads", FILL | {"soil": "clay"}, "not free-draining"),
        ("loads", FILL | {"soil": "snad"}, 'Did you mean "Sand"'),
        ("loads", FILL | {"saturated_unit_weight": 9}, "would float"),
        ("loads", {"existing": True, "start": -50}, "so it has no start"),
        ("soils", {"head_depth": -1, "head_level": 3}, "are alternatives"),
        ("soils", {"ck": 0.5, "ck_strain": 0.2}, "are alternatives"),
        ("soils", {"ch": 4, "kh_kv": 2}, "are alternatives"),
        ("dewatering", {"reach": 50}, "reach needs a shape"),
        ("dewatering", {"reach": 50, "drawdown": SURFACE}, "has its own reach"),
        ("dewatering", {"aquifer": "sand"}, "no borehole has the aquifer"),
        ("points", {"level": 2}, "the ground has no level"),
        ("points", {"level": 2, "depth": 0}, "are alternatives"),
    ],
)
def test_what_is_refused(keys, errors, table, change, cause):
    keys |= {"soils": [*keys["soils"], SAND], "dewatering": [{"drawdown": -1}], "points": [{"x": 0, "y": 0}]}
    keys[table][0] |= change
    assert any(cause in text for text in errors(keys))


def test_the_soil_of_a_fill_counts_as_used(keys):
    keys["soils"].append(SAND)
    keys["loads"][0] |= FILL | {"soil": "sand"}
    site = Site.from_dict(keys)
    assert site.loads[0].soil == "Sand"
    assert not any("No layer uses" in message.text for message in site.messages)


def test_an_existing_load_has_always_been_there(keys):
    keys["loads"] = [{"pressure": 20, "existing": True} | more for more in ({}, {"remove": -9, "remove_duration": 4})]
    assert [load.factors for load in Site.from_dict(keys).loads] == [((0, 1),), ((-9, 1), (-5, 0))]


def test_only_works_may_be_older_than_day_0(keys, errors):
    keys["start"] = "2027-03-01"
    keys["loads"][0] |= {"start": "2027-02-01", "remove": "-1 week"}
    assert Site.from_dict(keys).loads[0].factors == ((-28, 0), (-28, 1), (-7, 1), (-7, 0))
    assert "before the site's start" in errors(keys | {"handover": "2027-02-01"})[0]
    assert "at least 0" in errors(keys | {"times": [-1]})[0]


def test_the_terrain_is_the_default_of_a_design_level(keys):
    keys["ground"]["terrain"] = SURFACE
    keys["loads"].append({"level": 3, "unit_weight": 19})
    assert [load.terrain for load in Site.from_dict(keys).loads] == [None, SURFACE]


@pytest.mark.parametrize(("flow", "kept"), [({"cv": 2}, 0.5), ({"cv": None, "k": 1e-9}, None)])
def test_a_layers_cv_takes_away_only_a_ck_that_went_with_k(keys, flow, kept):
    keys["soils"][0] |= flow | {"ck": 0.5}
    keys["boreholes"][0]["layers"][0]["cv"] = 5
    site = Site.from_dict(keys)
    assert site.soil_of(site.boreholes[0].layers[0]).ck == kept
