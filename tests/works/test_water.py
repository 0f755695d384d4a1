"""Dewatering: the water table, aquifers and cones of depression."""

import numpy as np
import pytest

from consol_core import InputError, classical
from consol_core.site import Raster

from .sites import LATE, LINEAR, SAND, WATER, final, integral, model, settle, warnings

CLAY = LINEAR | {"mv": 1}
SANDWICH = [(4, SAND), (10, CLAY), (6, SAND)]
WELLS = {"circle": {"x": 0, "y": 0, "diameter": 30}, "drawdown": 4}


def lowered(drawdown, thickness=5):
    """Of clay with water at its surface."""
    drawdown = np.minimum(drawdown, thickness)
    return WATER * drawdown * (thickness - drawdown / 2)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "zones",
    [
        [{"drawdown": 5, "remove": 30}, {"drawdown": 3, "start": 365}],
        [{"drawdown": 5, "remove": 500, "remove_duration": 100}, {"drawdown": 3, "start": 365, "duration": 200}],
        [{"drawdown": 6, "history": [[0, 1], [50, 0.5]]}],
        [{"drawdown": 1}, {"drawdown": 4, "start": 5, "remove": 9}, {"drawdown": 2, "start": 7}],
        [{"drawdown": 4}, {"drawdown": -1, "start": 100}],
    ],
)
def test_only_where_the_water_ends_matters_on_linear_ground(zones, order):
    assert final([(5, CLAY), (10, SAND)], [], 0, dewatering=zones[::order]) == pytest.approx(lowered(3), rel=0.003)


def test_the_water_table_moves_through_a_ramp():
    times = np.array([7, 33, 50, 81, 100])
    site = model([(5, SAND | {"mv": 1})], [], 0, times=times.tolist(), dewatering=[{"drawdown": 5, "duration": 100}])
    assert settle(site)[0] == pytest.approx(lowered(times / 20), abs=0.005 * lowered(5))


def test_a_ramp_counts_in_full_in_the_degree():
    site = model([(5, SAND | {"mv": 1})], [], 0, times=[25, 50], dewatering=[{"drawdown": 5, "duration": 100}])
    assert site.solve([0], [0]).degree[0] == pytest.approx(lowered(np.array([1.25, 2.5])) / lowered(5), abs=0.005)


def test_a_rising_water_table_swells_the_ground():
    assert final([(5, CLAY)], [], 3, dewatering=[{"drawdown": -3}]) == pytest.approx(-lowered(3), rel=0.003)


@pytest.mark.parametrize("aquifer", ["soil 0", "soil 2"])
def test_pumping_one_aquifer_consolidates_the_clay_from_that_face(aquifer):
    times = np.array([100, 600, 2000, LATE])
    site = model(SANDWICH, [], 0, times=times.tolist(), dewatering=[{"drawdown": 4, "aquifer": aquifer}])
    answer, degree = site.solve([0], [0]), classical.terzaghi_degree(5 * times / 365.25 / 25)
    assert answer.total[0] == pytest.approx(WATER * 4 / 2 * 10 * degree, abs=0.8)
    assert answer.degree[0] == pytest.approx(degree, abs=0.005)


def test_seepage_loses_most_head_in_the_tighter_clay():
    layers = [(5, CLAY | {"cv": 9}), (5, CLAY | {"cv": 1}), (3, SAND | {"mv": 0.2})]
    got = final(layers, [], 0, dewatering=[{"drawdown": 4, "aquifer": "soil 2"}])
    assert got == pytest.approx(WATER * 4 * (5 * 0.05 + 5 * 0.55 + 3 * 0.2), rel=0.004)


def test_an_aquifer_cannot_be_pumped_to_a_suction():
    got = final([(4, CLAY), (6, SAND)], [], 0, dewatering=[{"drawdown": 9, "aquifer": "soil 1"}])
    assert got == pytest.approx(WATER * 4 / 2 * 4, rel=0.004)


def test_pumping_starts_creep_in_the_clay():
    creeping = [(4, SAND), (2, CLAY | {"c_alpha_strain": 0.01, "end_of_primary": 100}), (6, SAND)]
    site = model(
        creeping, [], 0, times=[1e4], dewatering=[{"drawdown": 4, "aquifer": name} for name in ("soil 0", "soil 2")]
    )
    assert site.solve([0], [0]).secondary[0, 0] == pytest.approx(0.01 * 2000 * 2, rel=0.005)


@pytest.mark.parametrize(
    "shape", [WELLS, {"rectangle": {"x": 0, "y": 0, "width": 30, "length": 7.5 * np.pi}, "drawdown": 4}]
)
def test_a_cone_of_depression_follows_thiem(shape):
    x = np.array([0, 15, 20, 75, 149, 160])
    site = model(SANDWICH, [], 0, dewatering=[shape | {"aquifer": "soil 2", "reach": 135}])
    fall = 4 * np.log(150 / x.clip(15, 150)) / np.log(10)
    assert settle(site, x)[:, 0] == pytest.approx(WATER * fall * 5, rel=0.004, abs=0.01)


def test_a_raster_of_drawdown():
    raster = Raster(np.tile(np.linspace(0.25, 4.75, 10), (4, 1)), 0, 20, 10)
    site = model([(5, CLAY)], [], 0, dewatering=[{"drawdown": raster}])
    assert settle(site, [-5, 20, 70])[:, 0] == pytest.approx(lowered(np.array([0, 1, 3.5])), rel=0.003)


def test_an_aquifer_that_is_not_under_the_wells_is_refused():
    holes = [
        {"id": "A", "x": 0, "y": 0, "layers": [{"soil": "soil 0", "base": 4}, {"soil": "soil 1", "base": 20}]},
        {"id": "B", "x": 300, "y": 0, "layers": [{"soil": f"soil {i}", "base": b} for i, b in enumerate((4, 14, 20))]},
    ]
    wells = {"circle": {"x": -40, "y": 0, "diameter": 30}, "drawdown": 4, "aquifer": "soil 2", "name": "wells"}
    with pytest.raises(InputError, match=r'"wells".*no "soil 2" under these wells.*soil 0'):
        model(SANDWICH, boreholes=holes, dewatering=[wells], map={"interpolation": "nearest"})


def test_sand_that_touches_a_pumped_aquifer_is_warned_of():
    site = model([(5, CLAY), (2, SAND), (5, SAND)], dewatering=[{"drawdown": 3, "aquifer": "soil 2"}])
    assert "soil 1 keeps its head" in warnings(site)


def test_water_that_floods_lifts_or_runs_dry_is_told_with_its_size():
    assert "5 m above the original ground" in warnings(model(SANDWICH, dewatering=[{"drawdown": -6}]))
    assert "41 m below the base" in warnings(model(SANDWICH, dewatering=[{"drawdown": 60, "aquifer": "soil 2"}]))
    with pytest.raises(InputError, match=f"{13 + 20 - 14 * 20 / WATER:.2g} m above what would lift"):
        model(SANDWICH, dewatering=[{"drawdown": -20, "aquifer": "soil 2"}])
    assert not warnings(model(SANDWICH, dewatering=[{"drawdown": -0.8}, {"drawdown": 15, "aquifer": "soil 2"}]))


def test_over_a_pumped_aquifer_creep_starts_at_95_per_cent():
    clay = CLAY | {"c_alpha_strain": 0.01}
    end_of_primary = 1.129 * 9 / 5 * 365.25
    layers, wells = [(1.5, SAND), (6, clay), (3, SAND)], [{"drawdown": 3, "aquifer": "soil 2"}]
    site = model(layers, times=[0.95 * end_of_primary, 10 * end_of_primary], dewatering=wells)

    def share(z):
        x = np.minimum(3 * WATER * z / 6 / (0.1 * (20 + (z + 0.5) * (20 - WATER))), 1)
        return x * x * (3 - 2 * x)

    assert site.solve([0], [0]).secondary[0] == pytest.approx([0, 10 * integral(share, 0, 6)], abs=1)


@pytest.mark.parametrize(("length", "told"), [(14, True), (12, False)])
def test_drains_that_tap_a_pumped_aquifer_are_warned_of(length, told):
    drains = {"pattern": "square", "spacing": 1.5, "diameter": 0.06, "length": length}
    site = model(SANDWICH, dewatering=[WELLS | {"aquifer": "soil 2"}], drains=[drains])
    assert (f"gains up to {4 * WATER:.0f} kPa" in warnings(site)) == told
