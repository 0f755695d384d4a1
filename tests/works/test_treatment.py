"""Treated ground, against closed forms and against ground that is logged as it would be once treated."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from consol_core import classical
from consol_core.checks.hand import hand_check
from tests.works.sites import LATE, LINEAR, SAND, SOFT, WATER, box, final, integral, model, settle, under_rectangle

YEAR = 365.25 * 86400
COLUMNS = {"method": "stone columns", "pattern": "square", "spacing": 2.4, "diameter": 0.8, "length": 5}
FIVE = COLUMNS | {"stress_ratio": 5}
AREA = np.pi / 36
SHARE = 1 / (1 + 4 * AREA)
GRAVEL = {"name": "gravel", "unit_weight": 22, "drainage": "free"}
REPLACE = {"method": "replace", "soil": "gravel", "length": 2}


def treated(layers, loads, zone, **keys):
    return settle(model(layers, loads, treatment=[zone], **keys))[0]


@pytest.mark.parametrize(
    "flow",
    [{"cv": 1.75e-7 * YEAR, "ch": 5.24e-7 * YEAR}, {"k": 1.75e-7 * 0.675e-3 * WATER, "kh_kv": 5.24 / 1.75}],
    ids=["cv", "k"],
)
def test_han_and_yes_example(flow):
    """109 mm becomes 81 mm, of which 97.78 % comes in 30 days. At 3 days, Ur is 30.2 % and Uv 5.84 %."""
    clay = [(5, {"unit_weight": 20, "mv": 0.675, **flow})]
    found = treated(clay, [{"pressure": 32.4}], FIVE, water_depth=0, times=(3, 30, LATE))
    assert found == pytest.approx(109.35 * SHARE * np.array([1 - 0.698 * 0.9416, 0.9778, 1]), rel=5e-3)


def test_vertical_flow_is_quicker_too():
    """With hardly any flow sideways it is Terzaghi's curve, at cv (1 + n a/(1 − a))."""
    clay = [(5, LINEAR | {"ch": 1e-6})]
    degree = classical.terzaghi_degree(5 * (1 + 5 * AREA / (1 - AREA)) * 200 / 365.25 / 25)
    assert treated(clay, [{"pressure": 100}], FIVE, times=[200]) == pytest.approx([50 * SHARE * degree], rel=5e-3)


def test_priebes_example_divides_consolidation_and_immediate_settlement():
    zone = COLUMNS | {"spacing": 0.8 * np.pi**0.5, "friction_angle": 40, "modulus_ratio": 40}
    layers = [(5, LINEAR | {"modulus": 5000, "poisson": 0})]
    assert treated(layers, [{"pressure": 50}], zone) == pytest.approx([(25 + 50) / 2.5112], rel=1e-3)


def test_floating_columns_spare_only_the_soil_that_they_reach():
    def strain(z):
        initial, added = 17 * z - WATER * np.maximum(z - 1, 0), 80 * under_rectangle(10, 10, z)
        stress = initial + added * np.where(z < 5, SHARE, 1)
        return 0.025 * np.log10(stress / initial) + 0.175 * np.log10(np.maximum(stress / (initial + 15), 1))

    site = model([(9, SOFT)], [{"pressure": 80, **box(10)}], treatment=[FIVE | box(14)])
    expected = 1000 * (integral(strain, 0, 5) + integral(strain, 5, 9))
    assert settle(site)[0, 0] == pytest.approx(expected, rel=5e-3)
    assert hand_check(site, 0, 0).finely == pytest.approx(expected, rel=1e-2)


@pytest.mark.parametrize("zone", [REPLACE, {"method": "stiffen", "factor": 3, "length": 3}], ids=["replaced", "mixed"])
def test_the_hand_check_is_of_the_treated_ground(zone):
    site = model([(8, SOFT)], [{"pressure": 60}], soils=[GRAVEL | {"mv": 0.05}], treatment=[zone | box(30)])
    assert hand_check(site, 0, 0).finely == pytest.approx(settle(site)[0, 0], rel=5e-3)


def test_the_hand_check_has_the_rate_of_columns():
    site = model([(5, LINEAR)], [{"pressure": 100}], treatment=[FIVE], times=(5, 20, 60))
    assert hand_check(site, 0, 0).settlement(site.times) == pytest.approx(settle(site)[0], rel=1e-2)


def test_columns_do_nothing_until_they_are_in_and_share_only_what_comes_after():
    loads = [{"pressure": 40, "duration": 200}, {"pressure": 30, "start": 300, "remove": 400}]
    found = treated([(5, LINEAR)], loads, FIVE | {"install": 100}, times=(90, LATE))
    assert found[0] == pytest.approx(final([(5, LINEAR)], loads, times=[90]), rel=5e-3)
    assert found[1] == pytest.approx(0.5 * (20 + 20 * SHARE), rel=1e-3)


def test_an_existing_load_is_not_shared_but_its_removal_is():
    loads = [{"pressure": 40, "existing": True, "remove": 10}]
    expected = integral(lambda z: 25 * np.log10(1 - 40 * SHARE / (40 + 17 * z - WATER * np.maximum(z - 1, 0))), 0, 5)
    assert treated([(5, SOFT)], loads, FIVE) == pytest.approx([expected], rel=1e-2)


def test_columns_share_topping_up_and_buoyancy():
    """s = m H (γ h + γ s) when it is topped up, and m H (γ h − γw s) as it sinks, with m the soil's share of mv."""
    layers, fill, give = [(5, LINEAR | {"mv": 2})], {"height": 3, "unit_weight": 20}, 0.01 * SHARE
    topped = treated(layers, [fill | {"top_up": 1e4}], FIVE, water_depth=0)
    sunk = treated(layers, [fill], FIVE, water_depth=0, analysis={"submergence": True})
    assert [*topped, *sunk] == pytest.approx([6e4 * give / (1 - 20 * give), 6e4 * give / (1 + WATER * give)], rel=5e-3)


@pytest.mark.parametrize(
    "soil",
    [
        SOFT | {"c_alpha_strain": 0.01, "modulus": 3000, "poisson": 0.3},
        {"unit_weight": 17, "e0": 2, "cc": 0.8, "cr": 0.1, "pop": {"top": 40, "base": 10}, "k": 1e-9, "ck": 1},
        {"unit_weight": 17, "curve": [[5, 1.5], [60, 1.4], [400, 1.0]], "cv": 2},
    ],
    ids=["creep", "ck", "curve"],
)
def test_stiffening_a_whole_layer_divides_its_settlement_at_all_times(soil):
    given = {"layers": [(5, soil)], "loads": [{"pressure": 60, **box(20)}], "times": (30, 300, 3000, 30_000)}
    found = treated(zone={"method": "stiffen", "factor": 4, "length": 5}, **given)
    assert found == pytest.approx(settle(model(**given))[0] / 4, rel=1e-2)


def test_stiffening_stops_at_its_depth():
    layers, zone = [(8, LINEAR | {"modulus": 10_000, "poisson": 0})], {"method": "stiffen", "factor": 5, "length": 6}
    assert treated(layers, [{"pressure": 50}], zone) == pytest.approx([10 * (6 / 5 + 2)], rel=1e-3)


@pytest.mark.parametrize("shape", [{}, box(6)], ids=["everywhere", "a pit"])
def test_heavier_replacement_loads_the_ground_below_from_its_original_stress(shape):
    """2 m of soil at 17 kN/m³ becomes gravel at 22. The clay's pop goes on as if its top were still there."""

    def strain(z):
        initial = 17 * z - WATER * (z - 1)
        stress = initial + 10 * (under_rectangle(6, 6, z - 2) if shape else 1)
        return 0.025 * np.log10(stress / initial) + 0.175 * np.log10(np.maximum(stress / (initial + 8 - z), 1))

    layers, soils = [(8, SOFT | {"pop": {"top": 8, "base": 0}})], [GRAVEL | {"mv": 1}]
    found = treated(layers, [], REPLACE | shape | {"install": 50}, soils=soils, times=(40, LATE))
    assert found == pytest.approx([0, 1000 * integral(strain, 2, 8)], rel=1e-2)


def test_the_weight_of_replacement_follows_the_soil_that_it_replaces():
    """Peat at 12 kN/m³ thickens from 0.5 to 1.5 m across a wide zone, over clay at 20. Gravel at 22 takes 2 m."""
    logs = [[{"soil": "soil 0", "base": depth}, {"soil": "soil 1", "base": 4}] for depth in (0.5, 1.5)]
    holes = [{"x": x, "y": y, "layers": log} for x, log in zip((-100, 100), logs, strict=True) for y in (-100, 100)]
    layers = [(1, LINEAR | {"unit_weight": 12}), (3, LINEAR)]
    site = model(layers, soils=[GRAVEL], boreholes=holes, treatment=[REPLACE | box(200)])
    assert settle(site, [-50, 50])[:, 0] == pytest.approx([0.2 * (4 + 8 * 0.75), 0.2 * (4 + 8 * 1.25)], rel=5e-3)


def test_replacement_drains_and_compresses_as_if_it_were_logged():
    new, times = {"unit_weight": 17, "drainage": "free", "mv": 0.03, "modulus": 2e4, "poisson": 0.3}, (20, 200, 2000)
    pad = [{"pressure": 150, "gross": True, "depth": 1, **box(3)}]
    found = treated([(8, SOFT), (2, SAND)], pad, REPLACE | box(8), soils=[new | {"name": "gravel"}], times=times)
    assert found == pytest.approx(settle(model([(2, new), (6, SOFT), (2, SAND)], pad, times=times))[0], rel=5e-3)


def test_a_gross_load_takes_off_the_weight_of_the_new_soil():
    site = model(
        [(8, SOFT)], [{"pressure": 150, "gross": True, "depth": 1, **box(3)}], soils=[GRAVEL], treatment=[REPLACE]
    )
    assert site.net_pressure == pytest.approx([150 - 22])


@settings(max_examples=10)
@given(st.sampled_from([FIVE, REPLACE, {"method": "stiffen", "factor": 3}]), st.floats(0.3, 12), st.floats(20, 150))
def test_treatment_lessens_settlement_in_its_zone_and_changes_nothing_outside(zone, length, pressure):
    given = {"layers": [(4, SOFT), (1, SAND), (4, SOFT)], "loads": [{"pressure": pressure}], "times": (100, LATE)}
    soils = [GRAVEL | {"unit_weight": 17}]
    found = settle(model(**given, soils=soils, treatment=[zone | box(20) | {"length": length}]), [0, 500])
    plain = settle(model(**given))[0]
    assert 0 <= found[0, -1] < plain[-1]
    assert found[1] == pytest.approx(plain, rel=5e-3)


def test_a_zone_along_an_alignment_reaches_from_toe_to_toe():
    bank = {"alignment": "road", "crest_width": 10, "side_slope": 2, "height": 3, "unit_weight": 20}
    road = {"layers": [(5, LINEAR)], "loads": [bank], "alignments": [{"name": "road", "line": [[0, -60], [0, 60]]}]}
    offsets, zone = [0, 4, 10, 12], FIVE | {"alignment": "road"}
    share = settle(model(**road, treatment=[zone]), offsets) / settle(model(**road), offsets)
    assert share[:, 0] == pytest.approx([SHARE, SHARE, SHARE, 1], rel=2e-3)


@pytest.mark.parametrize(
    "zone", [FIVE, {"method": "stiffen", "factor": 1 / SHARE, "length": 5}], ids=["columns", "mixed"]
)
def test_a_rigid_pad_bears_on_the_treated_ground(zone):
    """Its contact pressure, and so its settlement, is that on a log with a stiffer top."""
    pad = [{"pressure": 100, "rigid": True, **box(8)}]
    logged = final([(5, LINEAR | {"mv": 0.1 * SHARE}), (5, LINEAR)], pad)
    assert treated([(10, LINEAR)], pad, zone) == pytest.approx([logged], rel=3e-3)
