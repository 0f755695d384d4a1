"""Wet fill, topping up, lifts, volumes and notches."""

import numpy as np
import pytest
from scipy.optimize import brentq

from consol_core.analysis.volumes import volumes_of
from consol_core.works import Horizon

from .sites import (
    HARDCORE,
    LATE,
    LINEAR,
    SAND,
    SOFT,
    WATER,
    WIDE,
    box,
    final,
    integral,
    model,
    settle,
    under_rectangle,
    warnings,
)

CLAY = LINEAR | {"mv": 0.8}
WET = {"unit_weight": 18, "saturated_unit_weight": 20}
RELIEF = 18 - (20 - WATER)


@pytest.mark.parametrize("shape", [{}, WIDE])
@pytest.mark.parametrize(("height", "water_depth"), [(8, -4), (3, -4), (8, 0.5)])
def test_fill_is_buoyant_where_it_is_placed_under_water_and_where_it_sinks(shape, height, water_depth):
    loads = [shape | WET | {"height": height}]

    def settlement(sunk):
        wet = np.clip(sunk - water_depth, 0, height)
        return 0.012 * (18 * height - RELIEF * wet - WATER * np.clip(sunk, 0, max(water_depth, 0)))

    assert final([(15, CLAY)], loads, water_depth) == pytest.approx(1000 * settlement(0), rel=0.003)
    if water_depth < 0:
        sunk = brentq(lambda s: settlement(s) - s, 0, 5)
        got = final([(15, CLAY)], loads, water_depth, analysis={"submergence": True})
        assert got == pytest.approx(1000 * sunk, rel=0.003)


def test_a_footing_is_not_fill_that_can_sink():
    loads = [WET | {"height": 1}, WIDE | {"pressure": 30, "embedment": 0, "start": 10}]
    got = final([(10, CLAY | {"mv": 5})], loads, 0, analysis={"submergence": True})
    assert got == pytest.approx(50 * (18 + 30 - RELIEF), rel=0.003)


def test_submergence_does_not_depend_on_whether_the_soil_above_needs_nodes():
    loads = [box(1) | {"pressure": 200}, {"pressure": 20}]
    rigid, stiff = (
        final([(2, top), (10, CLAY | {"mv": 3})], loads, 0, analysis={"submergence": True})
        for top in (SAND, SAND | {"mv": 1e-4})
    )
    assert rigid == pytest.approx(stiff, rel=0.001)


def test_the_wet_part_of_a_fill_is_placed_first():
    site = model([(10, SAND | {"mv": 1})], [WET | {"height": 8, "duration": 80}], -4, times=[20, 40, 60, 80])
    assert settle(site)[0] == pytest.approx(10 * np.cumsum([2 * (20 - WATER)] * 2 + [36] * 2), rel=0.002)


def test_wet_fill_on_a_sloping_bed_weighs_what_is_above_and_below_the_water():
    holes = [
        {"id": f"B{x}{y}", "x": x, "y": y, "ground_level": x / 100, "water_depth": x / 100 - 1}
        | {"layers": [{"soil": "soil 0", "base": 1}]}
        for x in (-400, 400)
        for y in (-400, 400)
    ]
    site = model([(1, CLAY)], [box(700) | WET | {"level": 4}], boreholes=holes)
    x = np.array([-300.0, 0, 200])
    assert settle(site, x)[:, 0] == pytest.approx(
        0.8 * (18 * (4 - x / 100) - RELIEF * np.maximum(1 - x / 100, 0)), rel=0.003
    )


def test_fill_in_a_cofferdam_is_heavier_once_it_is_pumped_dry():
    site = model([(10, CLAY)], [WIDE | WET | {"height": 5}], -3, dewatering=[{"drawdown": 3, "start": 10}])
    assert settle(site)[0, 0] == pytest.approx(8 * 5 * 18, rel=0.003)


def test_fill_in_water_is_told_the_key_to_add():
    told = warnings(model([(15, CLAY)], [{"height": 8, "unit_weight": 18}], -4))
    assert "4 m of load 0" in told
    assert "saturated_unit_weight" in told
    assert not warnings(model([(15, CLAY)], [WET | {"height": 8}], -4))
    assert not warnings(model([(15, CLAY)], [{"height": 4, "unit_weight": 10}, {"height": 4, "unit_weight": 18}], -4))


@pytest.mark.parametrize("seed", range(8))
def test_a_fill_in_one_lift_or_two_is_one_fill(seed):
    random = np.random.default_rng(seed)
    height, share, water = random.uniform(3, 6), random.uniform(0.2, 0.8), random.uniform(-3, 2)
    fill = box(*random.uniform(20, 60, 2)) | WET | {"soil": "hardcore"} | ({"top_up": 400} if seed % 2 else {})
    pad = box(2.5) | {"pressure": 120, "embedment": 0.8, "start": 500}
    one = [fill | {"height": height, "duration": 100}]
    two = [
        fill | {"height": share * height, "duration": 100 * share},
        fill | {"height": (1 - share) * height, "start": 100 * share, "duration": 100 * (1 - share)},
    ]
    tables = {"soils": [HARDCORE], "times": [50, 150, 600, 3000, LATE], "analysis": {"submergence": seed % 4 > 1}}
    x, depth = [0, 0, 8, 40], Horizon(np.array([0, 0.8 - height, 0, 0]))
    whole, parted = (settle(model([(9, SOFT)], [*loads, pad], water, **tables), x, depth) for loads in (one, two))
    assert parted == pytest.approx(whole, abs=0.005 * whole.max())


@pytest.mark.parametrize("soil", [CLAY, SAND | {"mv": 0.8}, SAND | {"mv": 0.4, "modulus": 1562.5, "poisson": 0.25}])
def test_topping_up_for_long_enough_holds_the_level(soil):
    site = model([(6, soil)], [WIDE | {"height": 3, "unit_weight": 20, "top_up": 1e5}])
    answer, sunk = site.solve([0], [0]), 1000 * 0.0048 * 60 / (1 - 0.0048 * 20)
    assert [answer.total[0, 0], answer.top_up[0]] == pytest.approx([sunk, sunk], rel=0.004)


def test_topping_up_dies_away_with_depth_and_makes_no_step_at_the_toe():
    fill = box(12, 20) | {"height": 3, "unit_weight": 20, "top_up": 1e5}
    softness = 0.0008 * integral(lambda z: under_rectangle(12, 20, z), 0, 15)
    assert final([(15, CLAY)], [fill]) == pytest.approx(1000 * 60 * softness / (1 - 20 * softness), rel=0.004)
    x = np.arange(5.9, 6.1, 0.01) + 0.005
    answer = model([(15, CLAY)], [fill | {"side_slope": 1.5}]).solve(x, 0 * x)
    assert np.abs(np.diff(answer.total[:, 0])).max() < 1
    assert answer.top_up == pytest.approx(answer.total[:, 0] * (x < 6), rel=0.01)


def test_volumes_of_cut_fill_and_topping_up():
    mound = box(40, 60) | {"height": 3, "unit_weight": 20, "side_slope": 2}
    frustum = 3 / 6 * (40 * 60 + 4 * 34 * 54 + 28 * 48)
    terrace = box(100, 20, x=0) | {"level": 11, "unit_weight": 20}
    volumes = volumes_of(model([(8, LINEAR)], [mound], 20))
    assert (volumes.fill, volumes.cut, volumes.top_up) == pytest.approx((frustum, 0, 0), rel=1e-4)
    volumes = volumes_of(model([(8, LINEAR)], [terrace], 20, slope=0.1))
    assert (volumes.fill, volumes.cut) == pytest.approx((60 * 6 / 2 * 20, 40 * 4 / 2 * 20), rel=1e-3)
    volumes = volumes_of(model([(1, CLAY)], [box(900) | {"height": 3, "unit_weight": 20, "top_up": 1e4}]))
    assert volumes.top_up == pytest.approx(900**2 * 0.048 / (1 - 0.016), rel=0.005)


@pytest.mark.parametrize(("overlap", "depth"), [(0, "3"), (3, "1.5"), (6, None), (-5, None)])
def test_sloped_fills_that_touch_are_told_their_notch(overlap, depth):
    bank = {"height": 3, "unit_weight": 20, "side_slope": 2}
    told = warnings(model([(6, CLAY)], [bank | box(100, 26, -50), bank | box(100, 26, 50 - overlap)]))
    assert f"notch {depth} m deep" in told if depth else not told


def test_a_second_lift_on_a_sloped_fill_leaves_no_notch():
    bank = {"height": 2, "unit_weight": 20, "side_slope": 2}
    assert not warnings(model([(6, CLAY)], [bank | box(100, 26), bank | box(92, 18) | {"start": 50}]))
