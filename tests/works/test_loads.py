"""Loads, earthworks and rigid footings, through the whole model."""

import numpy as np
import pytest

from consol_core import InputError, Site, classical
from consol_core.analysis.model import Model
from consol_core.site import Raster
from tests.verification.closed_forms import CLAY, LOG_CLAY
from tests.verification.columns import WATER, YEAR, column_site, settle, solve

GROUND = [(1.5, {"mv": 0.1, "drainage": "free"}), (7, LOG_CLAY | {"cv": 2, "pop": 10})]
ELASTIC = [(5000, {"modulus": 10_000, "poisson": 0.3, "drainage": "free"})]
PAD = {"rectangle": {"x": 0, "y": 0, "width": 2, "length": 2}, "pressure": 100}


def raster(height, cell=0.5, half=40):
    centres = np.arange(-half + cell / 2, half, cell)
    return Raster(height(*np.meshgrid(centres, centres[::-1])), -half, half, cell)


def mound(x, y):
    return np.clip(np.minimum(20 - np.abs(x), 30 - np.abs(y)) / 2, 0, 3)


def along(layers, loads, x, **tables):
    return Model(column_site(layers, [100, 1e5], loads, water_depth=1, **tables)).solve(x, np.zeros(len(x))).total


@pytest.mark.parametrize(
    "earthworks",
    [
        {"thickness": raster(mound)},
        {"level": raster(lambda x, y: 12 + 0.01 * x + mound(x, y)), "terrain": raster(lambda x, y: 12 + 0.01 * x, 2)},
    ],
    ids=["thickness", "level"],
)
def test_a_raster_fill_agrees_with_the_same_fill_drawn(earthworks):
    x = np.array([0, 10, 14, 17, 20, 25])
    drawn = {"rectangle": {"x": 0, "y": 0, "width": 40, "length": 60}, "height": 3, "side_slope": 2}
    exact, gridded = (along(GROUND, [load | {"unit_weight": 19}], x) for load in (drawn, earthworks))
    assert (np.abs(gridded - exact) <= 0.01 * exact[:, -1:]).all()


def test_a_shape_limits_earthworks_and_gaps_carry_nothing():
    outline = {"rectangle": {"x": 0, "y": 0, "width": 20.3, "length": 30.1}, "unit_weight": 19}
    x = np.array([0, 8, 14])
    exact = along(GROUND, [outline | {"height": 2}], x)
    limited = along(GROUND, [outline | {"thickness": raster(lambda x, y: 2 + 0 * x, 5)}], x)
    assert limited == pytest.approx(exact, rel=0.01)
    patchy = raster(lambda x, y: np.where(x < 0, np.nan, 2))
    model = Model(column_site(GROUND, [100], [outline | {"thickness": patchy}]))
    assert any("no data over 50%" in message.text for message in model.messages)


def test_cut_to_a_level_over_the_boreholes_unloads_what_is_left():
    site = column_site([(6, CLAY)], [1e6], [], water_depth=10)
    document = {"format": 1, "times": [1e6], "ground": {"water_depth": 10}}
    document["soils"] = [{"name": "clay", "unit_weight": 20, **CLAY}]
    document["boreholes"] = [{"id": "A", "x": 0, "y": 0, "ground_level": 15, "layers": [{"soil": "clay", "base": 6}]}]
    dig = {"rectangle": {"x": 0, "y": 0, "width": 400, "length": 400}, "level": 13, "unit_weight": 18}
    assert Model(Site.from_dict(document | {"loads": [dig]})).solve([0], [0]).total[0, 0] == pytest.approx(-160, 0.005)
    with pytest.raises(InputError, match="ground_level"):
        Model(site.model_copy(update={"loads": Site.from_dict(document | {"loads": [dig]}).loads}))


def test_a_gross_pressure_loses_the_overburden():
    model = Model(column_site(GROUND, [1], [PAD | {"gross": True, "depth": 1}], water_depth=0))
    assert model.net_pressure == pytest.approx([100 - 19.81])


def test_the_boreholes_method_misses_a_small_load_and_says_so():
    model = Model(column_site(GROUND, [100], [PAD], map={"method": "boreholes"}))
    at_hole, beside = model.solve([0, 30], [0, 0]).total
    assert beside == at_hole > 0
    assert any("too small for the boreholes to see" in message.text for message in model.messages)


def test_a_rigid_load_levels_only_what_settles_while_it_stands():
    layers, x = [(5, {"mv": 1, "drainage": "free"})], np.array([0, 3, 6])
    fill = {"circle": {"x": 0, "y": 0, "diameter": 8}, "pressure": 100, "remove": 400}
    slab = {"rectangle": {"x": 0, "y": 0, "width": 14, "length": 14}, "pressure": 10, "start": 100, "remove": 300}
    flexible, rigid = (
        Model(column_site(layers, [50, 200, 500], [fill, slab | {"rigid": each}])).solve(x, 0 * x).total
        for each in (False, True)
    )
    assert rigid[:, [0, 2]] == pytest.approx(flexible[:, [0, 2]], abs=0.01)
    assert np.ptp(rigid[:, 1] - rigid[:, 0]) < 0.01 < 5 < np.ptp(flexible[:, 1] - flexible[:, 0])


@pytest.mark.parametrize(("water_depth", "rise"), [(0, 6 * (10 - 3)), (-3, 3 * (10 - 1.5))])
def test_overlapping_drawdowns_add(water_depth, rise):
    stages = [{"drawdown": 3, "start": 50}, {"drawdown": 3}]
    got = settle([(10, CLAY)], [1e6], [], water_depth, dewatering=stages)
    assert got == pytest.approx([WATER * rise], rel=0.005)


def test_dewatering_an_elastic_soil_is_warned_of():
    site = column_site(ELASTIC, [10], [], dewatering=[{"drawdown": 3}])
    assert any("a modulus answers to loads alone" in message.text for message in Model(site).messages)


def test_fill_that_is_already_under_water_gains_no_buoyancy():
    got = settle([(10, CLAY)], [1e6], [{"pressure": 20}], -3, analysis={"submergence": True})
    assert got == pytest.approx([200], rel=0.002)


def test_the_degree_of_a_rebound_is_of_the_greatest_movement():
    times = 1e5 + np.array([0.2, 2]) * 50 * YEAR
    answer = solve([(10, CLAY)], times, [{"pressure": 100, "remove": 1e5}])
    assert answer.degree[0] == pytest.approx(1 / (2 - classical.terzaghi_degree([0.2, 2])), abs=0.005)


def test_a_load_in_a_cut_stands_on_its_floor():
    wide = {"rectangle": {"x": 0, "y": 0, "width": 400, "length": 400}}
    cut = wide | {"thickness": raster(lambda x, y: -2 + 0 * x, 10, 200), "unit_weight": 19}
    site = column_site([(6, CLAY | {"unit_weight": 16})], [1e6], [cut, wide | {"pressure": 42, "start": 30}], 10)
    model = Model(site)
    assert model.solve([0], [0]).total[0, 0] == pytest.approx(4 * (42 - 32), rel=0.01)
    assert any("stand in a cut" in message.text for message in model.messages)


def test_rigid_loads_that_overlap_each_level_what_settles_while_they_stand():
    layers, x = [(5, {"mv": 1, "drainage": "free"})], np.array([-0.9, 0, 0.9])
    raft = {"rectangle": {"x": 0, "y": 0, "width": 9, "length": 9}, "pressure": 50, "rigid": True}
    pad = PAD | {"start": 100, "rigid": True}
    total = Model(column_site(layers, [50, 200], [raft, pad])).solve(x, 0 * x).total
    assert np.ptp(total, axis=0) == pytest.approx([0, 0], abs=0.01)
    assert (total[:, 1] > total[:, 0] + 10).all()


def test_a_rigid_load_gives_the_same_whatever_was_asked_before():
    pads = [PAD | {"rigid": True, "start": 10 * i, "rectangle": PAD["rectangle"] | {"x": 3 * i}} for i in range(3)]
    site, x = column_site(GROUND, [15, 300, 5000], pads), np.array([0.5, 3.5, 6.5])
    used = Model(site)
    used.solve(x, 0 * x, [1, 15, 40, 300, 5000, 9000])
    assert np.array_equal(used.solve(x[1:2], [0]).total, Model(site).solve(x, 0 * x).total[1:2])
