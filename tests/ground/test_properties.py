"""Soil properties, water, levels and overburden."""

import numpy as np
import pytest

from consol_core.ground import Property
from consol_core.ground.overburden import effective_stress, total_stress
from tests.ground.sites import hole, model, told


def stated(**soil):
    ground = model([hole(0, 0, "soil 5")], soils=[{"name": "soil", "unit_weight": 17, **soil}])
    values = ground.columns([0], [0]).properties[0, 0]
    return {key.name.lower(): values[key] for key in Property if values[key] and key.name[:4] not in ("UNIT", "KH_K")}


def clay(**own):
    return [{"soil": "clay", "base": 5, **own}, {"soil": "sand", "base": 8}]


def test_defaults_are_filled_in():
    ratios = {"e0": 1, "compression_ratio": 0.2, "recompression_ratio": 0.02}
    assert stated(e0=1, cc=0.4, cr=0.04, cv=2) == {**ratios, "ocr": 1, "cv": 2, "cv_r": 2, "ch": 2}
    assert stated(mv=0.5, k=1e-9) == {"mv": 0.5, "k": 1e-9, "ocr": 1}
    curve = stated(curve=[[10, 1.5], [100, 1.2], [1000, 0.8]], cv=2)
    assert (curve["curve_scale"], curve["e0"], "compression_ratio" in curve) == (1, 1.5, False)


def test_an_override_is_interpolated_among_the_holes_that_have_the_unit():
    ground = model([hole(0, 0, clay(cv=1)), hole(100, 0, clay(cv=3)), hole(200, 0, "sand 8")])
    assert ground.columns([0, 50, 150], [0, 0, 0]).properties[:, 0, Property.CV] == pytest.approx([1, 2, 3])


def test_a_modulus_that_one_hole_lacks_stiffens_towards_it():
    ground = model([hole(0, 0, clay(modulus=5000, poisson=0.4)), hole(100, 0, clay())])
    properties = ground.columns([0, 50, 100], [0, 0, 0]).properties[:, 0]
    assert properties[:, Property.MODULUS] == pytest.approx([5000, 10000, 0])
    assert properties[:2, Property.POISSON] == pytest.approx(0.4)


def test_a_layer_that_drains_differently_is_a_unit_of_its_own():
    ground = model([hole(0, 0, clay(drainage="free")), hole(100, 0, clay())])
    assert sorted(str(unit.drainage) for unit in ground.units if unit.name == "clay") == ["None", "free"]


def test_a_hole_without_water_takes_the_sites_or_else_its_neighbours():
    holes = [hole(0, 0, "clay 9", water_depth=2), hole(50, 0, "clay 9"), hole(100, 0, "clay 9", water_depth=4)]
    assert model(holes, water_depth=1).columns([0, 50], [0, 0]).water_depth == pytest.approx([2, 1])
    ground = model(holes, water_depth=None)
    assert ground.columns([0, 50], [0, 0]).water_depth == pytest.approx([2, 3])
    assert "water depth at H2 was interpolated" in told(ground, "note")


def test_levels_come_from_the_holes_that_have_them():
    ground = model(
        [hole(0, 0, "clay 9", ground_level=-2), hole(25, 0, "clay 9"), hole(100, 0, "clay 9", ground_level=6)]
    )
    assert ground.columns([25, 50], [0, 0]).ground_level == pytest.approx([0, 2])
    assert "ground level at H2" in told(ground, "note")
    assert np.isnan(model([hole(0, 0, "clay 9")]).columns([0], [0]).ground_level).all()


def test_overburden_by_hand():
    layers = [{"soil": "fill", "base": 2, "unit_weight_above_water": 17}, {"soil": "clay", "base": 6}]
    columns = model([hole(0, 0, layers)], water_depth=1.5).columns([0], [0])
    depths = np.array([[4, 0, 1, 8, 2, np.nan]])
    total = np.array([[67, 0, 17, 131, 35, np.nan]])
    assert total_stress(columns, depths, 10) == pytest.approx(total, nan_ok=True)
    assert effective_stress(columns, depths, 10) == pytest.approx(total - [25, 0, 0, 65, 5, 0], nan_ok=True)


def test_open_water_adds_to_total_stress_only():
    columns = model([hole(0, 0, "clay 6")], water_depth=-3).columns([0], [0])
    assert total_stress(columns, np.array([[0, 2.0]]), 10)[0] == pytest.approx([30, 62])
    assert effective_stress(columns, np.array([[0, 2.0]]), 10)[0] == pytest.approx([0, 12])
