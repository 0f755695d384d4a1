"""Values that change with depth. Expected values are worked by hand."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from consol_core.checks.hand.sublayers import cut
from consol_core.ground import Columns, GroundModel, Property
from consol_core.ground.multipliers import multiplied
from consol_core.ground.overburden import effective_stress, total_stress
from consol_core.ground.profiles import properties_at
from consol_core.site import DepthProfile
from tests.ground.sites import CORNERS, METHODS, SOILS, hole, model, site

FALLING = {"top": 3, "base": 1}


def soils(**clay):
    return [soil | clay if soil["name"] == "clay" else soil for soil in SOILS]


def layers(top=2, base=10, **own):
    return [{"soil": "fill", "base": top}, {"soil": "clay", "base": base, **own}, {"soil": "sand", "base": 15}]


def read(columns, key, depths):
    depth = np.tile(np.array(depths, float), (len(columns.thickness), 1))
    return properties_at(columns, columns.unit_at(depth), depth)[..., key]


def at(ground, key, depths, x=0, y=0):
    return read(ground.columns([x], [y]), key, depths)[0]


@pytest.mark.parametrize(
    "ocr", [FALLING, {"depth": [[2, 3], [10, 1]]}, {"level": [[18, 3], [10, 1]]}], ids=["stratum", "depth", "level"]
)
def test_three_ways_to_give_one_line(ocr):
    ground = model([hole(0, 0, layers(), ground_level=20)], soils=soils(ocr=ocr))
    assert at(ground, Property.OCR, [1, 4, 6, 10, 12]) == pytest.approx([1, 2.5, 2, 1, 1])
    assert ground.columns([0], [0]).properties[0, 1, Property.OCR] == pytest.approx(2)


def test_a_profile_is_held_beyond_its_ends_and_its_bends_are_told():
    columns = model([hole(0, 0, layers(ocr={"depth": [[1, 5], [3, 3], [5, 1], [7, 1]]}))]).columns([0], [0])
    assert read(columns, Property.OCR, [2.5, 4, 9])[0] == pytest.approx([3.5, 2, 1])
    assert columns.kinks().tolist() == [[5]]
    assert model([hole(0, 0, layers())]).columns([0], [0]).kinks().shape == (1, 0)


def test_derived_values_are_worked_out_at_each_depth():
    own = {"e0": FALLING, "cc": {"depth": [[2, 1.2], [10, 0.4]]}, "cr": 0.06, "cv": {"top": 1, "base": 5}}
    ground = model([hole(0, 0, layers(**own, kh_kv=FALLING, cv_r="continuous"))])
    assert at(ground, Property.COMPRESSION_RATIO, [4, 6]) == pytest.approx([1 / 3.5, 0.8 / 3])
    assert at(ground, Property.RECOMPRESSION_RATIO, [4, 6]) == pytest.approx([0.06 / 3.5, 0.02])
    assert at(ground, Property.CH, [4, 6]) == pytest.approx([2 * 2.5, 3 * 2])
    assert at(ground, Property.CV_R, [4, 6]) == pytest.approx([2, 3])
    assert at(ground, Property.CV_CONTINUOUS, [4]) == 1


@pytest.mark.parametrize("method", METHODS[:3])
def test_halfway_between_holes_is_the_mean_of_their_profiles_of_whatever_kind(method):
    ground = model([hole(0, 0, layers(cv=FALLING)), hole(100, 0, layers(cv={"depth": [[0, 1], [6, 7]]}))], method)
    assert at(ground, Property.CV, [4, 8], 50) == pytest.approx([(2.5 + 5) / 2, (1.5 + 7) / 2])
    assert at(ground, Property.CV, [4, 8], 100) == pytest.approx([5, 7])
    x = np.linspace(0, 100, 7)
    together = read(pickle.loads(pickle.dumps(ground)).columns(x, 0 * x).select([5, 2]), Property.CV, [4, 8])
    assert np.array_equal(together, [at(ground, Property.CV, [4, 8], x[index]) for index in (5, 2)])


def test_a_gradient_follows_its_stratum():
    ground = model([hole(0, 0, layers(2, 6)), hole(100, 0, layers(4, 12))], soils=soils(ocr=FALLING))
    assert at(ground, Property.OCR, [4.5, 9], 50) == pytest.approx([2.5, 1])


@pytest.mark.parametrize("log", ["clay 10, sand 15", "clay 3", "clay 3, clay 10, sand 15"])
def test_a_gradient_is_not_restarted_by_a_lens_elsewhere_or_by_the_end_of_a_pit(log):
    logs = ["clay 4, sand 5, clay 10, sand 15", *["clay 10, sand 15"] * 3]
    holes = [hole(x, y, each) for (x, y), each in zip(CORNERS, logs, strict=True)]
    ground = model([*holes, hole(100, 70, log)], soils=soils(ocr=FALLING))
    assert at(ground, Property.OCR, [2, 5, 8], 100, 70) == pytest.approx([2.6, 2, 1.4])


def test_two_layers_that_each_give_a_top_and_base_stay_two():
    ground = model([hole(0, 0, [{"soil": "clay", "base": base, "ocr": FALLING} for base in (4, 8)])])
    assert at(ground, Property.OCR, [2, 5]) == pytest.approx([2, 2.5])


@pytest.mark.parametrize(("log", "depth"), [("clay 10, sand 15", 6), ("clay 10", 6), ("clay 10", 30)])
def test_moving_the_base_of_the_model_leaves_a_gradient_where_it_was(log, depth):
    ground = model([hole(0, 0, log)], soils=soils(ocr=FALLING), depth=depth)
    assert at(ground, Property.OCR, [2, 5, 20]) == pytest.approx([2.6, 2, 1])


def test_a_graded_modulus_that_one_hole_lacks_stiffens_towards_it():
    ground = model([hole(0, 0, layers(modulus={"top": 2000, "base": 6000}, poisson=0.4)), hole(100, 0, layers())])
    assert [at(ground, Property.MODULUS, [4], x)[0] for x in (0, 50, 100)] == pytest.approx([3000, 6000, 0])


def test_multipliers_act_at_every_depth():
    job = site([hole(0, 0, layers(ocr=FALLING, cv=FALLING))])
    columns = multiplied(job, GroundModel(job).columns([0], [0]), np.full((len(SOILS), 4), 2.0))
    assert read(columns, Property.CV, [4, 10])[0] == pytest.approx([5, 2])
    assert read(columns, Property.OCR, [4, 10])[0] == pytest.approx([4, 1])


def test_overburden_is_the_integral_of_the_unit_weight():
    clay = {"unit_weight": {"depth": [[0, 14], [4, 18]]}, "unit_weight_above_water": {"top": 12, "base": 22}}
    columns = model([hole(0, 0, "clay 10")], soils=soils(**clay), water_depth=2).columns([0], [0])
    depth = np.array([[3, 1, np.nan, 7]])
    total = np.array([[26 + 16.5, 12.5, np.nan, 26 + 34 + 54]])
    assert total_stress(columns, depth, 10) == pytest.approx(total, nan_ok=True)
    assert effective_stress(columns, depth, 10) == pytest.approx(total - [10, 0, 0, 50], nan_ok=True)
    assert total_stress(replace(columns, water_depth=np.array([0.0])), depth, 10)[0, 0] == pytest.approx(3 * 15.5)


def test_a_stack_of_given_soils():
    by_name = {soil.name: soil for soil in site([hole(0, 0, layers())], soils=soils(ocr=FALLING)).soils}
    thickness = np.array([[1.0, 4], [0, 8]])
    columns = Columns.of_soils([by_name["fill"], by_name["clay"]], thickness, np.zeros(2), np.zeros(2))
    assert read(columns, Property.OCR, [0.5, 2]) == pytest.approx(np.array([[1, 2.5], [2.875, 2.5]]))


def test_the_hand_check_takes_each_sublayer_s_own_value_and_cuts_at_a_bend():
    columns = model([hole(0, 0, layers(mv={"depth": [[2, 3], [3.5, 1]]}))]).columns([0], [0])
    parts = cut(columns, np.empty(0), 10)
    load = np.full(len(parts.top), 10.0)
    assert parts.settlement(load, load)[parts.unit == 1].sum() == pytest.approx(10 * (1.5 * 2 + 6.5 * 1))
    assert parts[Property.MV][parts.unit == 1][:3] == pytest.approx([2.5, 1.5, 1])


def test_a_curve_through_a_stratum_keeps_its_bends_where_a_lens_elsewhere_divides_it():
    curved = DepthProfile("stratum", (0.0, 0.2, 0.7, 1.0), (9.0, 3.0, 2.0, 1.0))
    holes = [hole(0, 0, "clay 10, sand 15"), hole(100, 0, "clay 4, sand 5, clay 10, sand 15")]
    ground = model(holes, soils=soils(cv=curved))
    assert at(ground, Property.CV, [1, 2, 4, 7, 8.5]) == pytest.approx([6, 3, 2.6, 2, 1.5])
