"""Cuts take their soil away, and water is counted once."""

import numpy as np
import pytest

from consol_core import classical
from consol_core.works import Horizon

from .sites import LATE, LINEAR, SAND, SOFT, WATER, WIDE, box, final, integral, model, settle, under_rectangle, warnings

DIG = WIDE | {"level": 4, "unit_weight": 20}
DRIER = LINEAR | {"unit_weight_above_water": 17}


@pytest.mark.parametrize(
    ("top", "base", "path"), [("drained", "closed", 10), ("closed", "drained", 10), ("drained", "drained", 5)]
)
def test_the_floor_drains_as_the_top_does(top, base, path):
    times = np.array([100, 700, 3000])
    site = model([(16, LINEAR)], [DIG], 30, times=times.tolist(), ground={"top": top, "base": base})
    assert settle(site)[0] == pytest.approx(-120 * classical.terzaghi_degree(5 * times / 365.25 / path**2), abs=0.6)


def test_what_the_surface_settled_before_the_dig_stays_and_the_rest_is_the_floor():
    elastic = LINEAR | {"modulus": 6250, "poisson": 0.25}  # as much again as mv
    loads = [{"pressure": 30, "remove": 1.5e5}, DIG | {"start": 1e5}]
    site = model([(16, elastic)], loads, 30, times=[99_999, LATE])
    assert settle(site)[0] == pytest.approx([0.2 * 30 * 16, 0.2 * (30 * 16 - (120 + 30) * 10)], rel=0.003)
    (profile,) = site.profiles([0], [0])
    assert profile.compression[profile.depth < 6, 1].sum() == pytest.approx(0.2 * 30 * 6, rel=0.02)


def test_soil_is_dug_once_by_cuts_to_levels():
    half, later = WIDE | {"level": 7, "unit_weight": 20}, {"start": 1e5}
    assert final([(16, LINEAR)], [half, DIG], 30) == pytest.approx(-120, rel=0.003)
    assert final([(16, LINEAR)], [half | later, DIG], 30) == pytest.approx(-120, rel=0.003)
    swollen = 0.1 * 60 * 3  # before it too was dug
    assert final([(16, LINEAR)], [half, DIG | later], 30) == pytest.approx(-120 - swollen, rel=0.003)


@pytest.mark.parametrize("drawdown", [0, 2, 5, 8])
def test_effective_stress_changes_by_total_stress_less_pore_pressure(drawdown):
    """Water stood at 1 m, and the floor is at 6 m."""

    def change(z):
        water = 1 + drawdown
        drained = np.clip(water - 6, 0, z - 6)
        total = WATER * max(6 - water, 0) + 17 * drained + 20 * (z - 6 - drained) - (17 + 20 * (z - 1))
        return total - WATER * (np.maximum(z - water, 0) - (z - 1))

    zones = [WIDE | {"drawdown": drawdown}] * bool(drawdown)
    assert final([(16, DRIER)], [DIG], dewatering=zones) == pytest.approx(0.1 * integral(change, 6, 16), abs=0.2)


def test_a_small_dry_pit_loses_its_whole_weight_elastically_and_its_pore_pressure_at_every_depth():
    pit = box(12, 20)
    got = final([(16, LINEAR)], [pit | {"level": 4, "unit_weight": 20}], dewatering=[pit | {"drawdown": 5}])
    assert got == pytest.approx(0.1 * integral(lambda z: 5 * WATER - 120 * under_rectangle(12, 20, z), 0, 10), abs=0.15)


@pytest.mark.parametrize("dug", [True, False])
@pytest.mark.parametrize(("stops", "pore_pressure"), [({"remove": 500}, 0), ({}, -5 * WATER)])
def test_a_basement_displaces_the_water_whether_or_not_the_pumps_stop(dug, stops, pore_pressure):
    raft = WIDE | {"pressure": 150, "depth": 6, "gross": True, "start": 100, "duration": 200}
    site = model([(16, DRIER)], [*[DIG] * dug, raft], dewatering=[WIDE | {"drawdown": 5} | stops])
    expected = 0.1 * 10 * (150 - 117 - pore_pressure)
    assert settle(site, horizon=Horizon(6))[0, 0] == pytest.approx(expected, rel=0.004)
    assert "fill with" not in warnings(site)


def test_a_gross_footing_below_the_floor_of_a_dry_pit_takes_off_only_the_soil_above_it():
    pad = box(2) | {"pressure": 100, "gross": True, "embedment": 1, "start": 10}
    site = model([(10, LINEAR)], [DIG | {"level": 8}, pad], 0, dewatering=[{"drawdown": 2}])
    heave, own = 0.1 * 7 * (40 - 2 * WATER), 0.1 * 80 * integral(lambda z: under_rectangle(2, 2, z), 0, 7)
    assert settle(site, horizon=Horizon(3))[0, 0] + heave == pytest.approx(own, rel=0.005)


def test_beside_a_dry_pit_the_ground_loses_only_the_weight_of_dry_soil():
    site = model([(10, DRIER)], [box(10) | {"level": 5, "unit_weight": 20}], 0, dewatering=[{"drawdown": 5}])
    dried = (WATER - 3) * (5 * 5 / 2 + 5 * 5)
    expected = 0.1 * (dried - 17 * 5 * integral(lambda z: under_rectangle(10, 10, z, 6), 0, 5))
    assert settle(site, [6])[0, 0] == pytest.approx(expected, rel=0.003)


def test_soil_above_a_basement_that_is_not_dug_dries_as_it_would_without_it():
    wells, raft = [WIDE | {"drawdown": 4}], WIDE | {"pressure": 100, "depth": 3, "gross": True}
    above = (
        settle(model([(10, DRIER)], loads, dewatering=wells), [0, 0], Horizon(np.array([0, 3])))
        for loads in ([], [raft])
    )
    assert np.subtract(*next(above)) == pytest.approx(np.subtract(*next(above)), abs=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_a_basement_as_a_dig_and_a_gross_load_is_the_same_as_a_net_load(seed):
    random = np.random.default_rng(seed)
    depth, water, shape = random.uniform(2, 7), random.uniform(0, 8), box(*random.uniform(10, 40, 2))
    layers = [(12, (LINEAR, SOFT)[seed % 2] | {"unit_weight": 20}), (10, LINEAR)]
    raft = shape | {"depth": depth, "start": 30}
    dug = [shape | {"level": 10 - depth, "unit_weight": 20}, raft | {"pressure": 20 * depth + 40, "gross": True}]
    x = shape["rectangle"]["width"] / 2 * np.array([0, 0.9, 1.1, 1.5, 3])
    as_dug, net = (settle(model(layers, loads, water), x) for loads in (dug, [raft | {"pressure": 40}]))
    assert as_dug == pytest.approx(net, abs=0.005 * net.max())


def test_a_pit_that_is_dug_and_filled_again_moves_nothing_beside_it():
    pit = {"polygon": [[-7, -5], [6, -6.3], [7.1, 5], [-5, 6]]}
    loads = [pit | {"level": 6, "unit_weight": 20}, pit | {"height": 4, "unit_weight": 20, "start": 1e5}]
    site = model([(16, LINEAR)], loads, 30, times=[9e4, LATE])
    heave, left = settle(site, [0, 6, 8, 12]).T
    assert heave.max() < -1
    assert left == pytest.approx(np.zeros(4), abs=0.02)


def test_a_cut_through_the_whole_model_is_told():
    assert "2 m past it" in warnings(model([(4, LINEAR)], [DIG], 30))


def test_a_flooded_cut_says_how_deep_the_water_is():
    assert "5 m of water" in warnings(model([(16, LINEAR)], [DIG]))
    assert "3 m of water" in warnings(model([(16, LINEAR)], [DIG], dewatering=[{"drawdown": 2}]))
    assert not warnings(model([(16, LINEAR)], [DIG], dewatering=[{"drawdown": 0}]))
    assert not warnings(model([(16, LINEAR)], [DIG], -3))


def test_a_head_that_would_lift_the_floor_is_warned_of_until_it_is_relieved():
    layers = [(10, LINEAR), (5, SAND | {"head_depth": -1})]
    dry = WIDE | {"drawdown": 5}  # It lowers every head, which leaves 6 m against 80 kPa of clay.
    assert "lift its floor" not in warnings(model(layers, [DIG], dewatering=[dry]))
    layers = [(8, LINEAR), (5, SAND | {"head_depth": -3})]
    excess = (11 * WATER - 40 - 5 * WATER) / WATER
    assert f"{excess:.2g} m too high" in warnings(model(layers, [DIG]))
    assert "lift its floor" not in warnings(model(layers, [DIG], dewatering=[{"aquifer": "soil 1", "drawdown": 2}]))


def test_the_floor_over_an_artesian_aquifer_drains_to_the_water_in_the_cut():
    """The head falls from 2 m above the ground at 16 m to the water table at the ground. Then it is that at 6 m."""
    layers = [(16, LINEAR), (2, SAND | {"head_depth": -2})]
    relief = WATER * 2 * 6 / 16 * 10 / 2
    assert final(layers, [DIG], 0) == pytest.approx(0.1 * (relief - 6 * (20 - WATER) * 10), rel=0.005)


def test_earthworks_over_earlier_ones_say_how_far_out_they_are():
    fill = box(50) | {"height": 2, "unit_weight": 19}
    assert "2.00 m out" in warnings(
        model([(8, LINEAR)], [fill, box(20) | {"level": 14, "unit_weight": 19, "start": 5}])
    )
    assert "2.00 m of earlier fill" in warnings(
        model([(8, LINEAR)], [fill, box(20) | {"level": 9.5, "unit_weight": 19, "start": 5}])
    )
