"""Footings in fill, in cuts and in sloping ground, and settlement at a depth."""

import numpy as np
import pytest
import shapely
from scipy.integrate import dblquad

from consol_core import InputError
from consol_core.works import Horizon
from tests.reference import halfspace

from .sites import HARDCORE, LINEAR, SAND, WATER, WIDE, box, final, integral, model, settle, under_rectangle, warnings

PLATFORM = {"height": 4.5, "unit_weight": 19}
PAD = box(2) | {"pressure": 150, "start": 100}
IN_CLAY = 0.1 * 150 * integral(lambda z: under_rectangle(2, 2, z), 3.5, 11.5)
IN_FILL = 150 * integral(lambda z: under_rectangle(2, 2, z), 0, 3.5)


@pytest.mark.parametrize("founding", [{"embedment": 1}, {"base_level": 13.5}])
@pytest.mark.parametrize("platform", [PLATFORM, WIDE | {"level": 14.5, "unit_weight": 19}])
def test_a_pad_spreads_through_fill_and_compresses_it_if_it_is_ground(founding, platform):
    for soil, mv in (({}, 0), ({"soil": "hardcore"}, 0.05)):
        site = model([(8, LINEAR)], [platform | soil, PAD | founding], soils=[HARDCORE] * bool(soil))
        own = 0.1 * 4.5 * 19 * 8
        assert settle(site)[0, 0] == pytest.approx(own + IN_CLAY, abs=0.03)
        underside = settle(site, horizon=site.works.founding.horizon(1))[0, 0]
        assert underside == pytest.approx(own + IN_CLAY + mv * IN_FILL, abs=0.1)
        assert not warnings(site)


def test_a_pad_under_fill_is_told_the_key_to_add():
    assert "4.5 m of fill" in (told := warnings(model([(8, LINEAR)], [PLATFORM, PAD])))
    assert "embedment" in told
    assert not warnings(model([(20, LINEAR)], [PLATFORM, PAD | {"depth": 12}]))


def test_fill_with_a_modulus_compresses_at_once():
    soil = {"name": "hardcore", "unit_weight": 19, "modulus": 20_000, "poisson": 0.3, "drainage": "free"}
    tank = {"circle": {"x": 0, "y": 0, "diameter": 10}, "pressure": 100, "embedment": 0, "start": 5}
    site = model([(8, SAND)], [PLATFORM | {"soil": "hardcore"}, tank], soils=[soil])

    def down(z):  # on the axis of a loaded circle (Timoshenko and Goodier)
        return 100 * 1.3 / 20_000 * (2 * 0.7 * (np.hypot(5, z) - z) + z * (1 - z / np.hypot(5, z)))

    assert settle(site, horizon=Horizon(-4.5))[0, 0] == pytest.approx(1000 * (down(0) - down(4.5)), rel=1e-3)


def test_fill_compresses_under_a_later_surcharge_from_its_own_weight():
    soil = {"name": "hardcore", "unit_weight": 19, "compression_ratio": 0.02, "recompression_ratio": 0.002}
    loads = [PLATFORM | {"soil": "hardcore"}, {"height": 2, "unit_weight": 20, "start": 10}]
    site = model([(8, SAND)], loads, soils=[soil | {"drainage": "free"}])
    expected = 1000 * 0.02 * integral(lambda z: np.log10(1 + 40 / (19 * z)), 1, 4.5)
    assert settle(site, horizon=Horizon(level=13.5))[0, 0] == pytest.approx(expected, rel=0.005)


def test_what_is_buried_feels_only_the_soil_below_it():
    site = model([(10, LINEAR | {"modulus": 10_000, "poisson": 0.25})], [{"pressure": 50}])
    depths = np.array([0, 2.5, 7, 10])
    strain = 0.1 / 1000 + 1.25 * 0.5 / 10_000
    assert settle(site, np.zeros(4), Horizon(depths))[:, 0] == pytest.approx(50_000 * strain * (10 - depths), abs=0.05)


def test_a_level_mat_in_sloping_ground_takes_off_more_overburden_uphill():
    site = model([(25, LINEAR)], [box(40, 20) | {"pressure": 200, "base_level": 4, "gross": True}], 40, slope=0.075)
    for x in (-12, 12):
        below = 25 - (6 + 0.075 * x)

        def point_loads(v, u, x=x, below=below):  # ∫ 3z³/(2πR⁵) dz, from the mat to the base
            r = np.hypot(u - x, v)
            reach = np.hypot(r, below)
            return (200 - 20 * (6 + 0.075 * u)) * (2 / r - 3 / reach + r * r / reach**3) / (2 * np.pi)

        expected = 0.2 * sum(dblquad(point_loads, *ends, 0, 10, epsrel=1e-4)[0] for ends in ((-20, x), (x, 20)))
        assert settle(site, [x], Horizon(level=4))[0, 0] == pytest.approx(expected, rel=0.004)


def test_a_gross_load_in_fill_takes_off_the_fill_above_it():
    gross = PAD | {"gross": True}
    loads = [PLATFORM, gross | {"embedment": 2}, gross | {"embedment": 6}]
    assert model([(8, LINEAR)], loads).net_pressure[1:] == pytest.approx([150 - 38, 150 - 4.5 * 19 - 30])
    wet = [PLATFORM | {"saturated_unit_weight": 21}, gross | {"embedment": 4}]
    assert model([(8, LINEAR)], wet, -2).net_pressure[1] == pytest.approx(150 - 2.5 * 19 - 1.5 * 21)


def test_a_rigid_pad_is_plane_at_its_underside_and_the_ground_under_its_fill_is_not():
    loads = [{"height": 1.5, "unit_weight": 19, "soil": "hardcore"}, PAD | {"embedment": 1, "rigid": True}]
    site, x = model([(8, LINEAR)], loads, soils=[HARDCORE]), [0, 0.5, 0.95]
    assert np.ptp(settle(site, x, site.works.founding.horizon(1))) < 0.01
    west, south, east, north = shapely.bounds(site.contacts[1].cells).T
    cells = {"x": (west + east) / 2, "y": (south + north) / 2, "width": east - west, "length": north - south}
    pressure = site.contacts[1].pressure
    flexible = [
        0.1 * integral(lambda z, x=each: halfspace.stress(cells, x, 0, z[:, None]) @ pressure, 0.5, 8.5) for each in x
    ]
    assert settle(site, x)[:, 0] - 0.1 * 1.5 * 19 * 8 == pytest.approx(flexible, rel=0.005)


def test_a_pad_in_a_backfilled_cut_stands_on_the_backfill():
    dig = WIDE | {"level": 7, "unit_weight": 20}
    backfill = WIDE | {"height": 3, "unit_weight": 19, "start": 10, "soil": "hardcore"}
    site = model([(11, LINEAR)], [dig, backfill, PAD | {"embedment": 0.5}], 20, soils=[HARDCORE])
    expected = 0.1 * 8 * (57 - 60) + 150 * 0.1 * integral(lambda z: under_rectangle(2, 2, z), 2.5, 10.5)
    in_fill = 150 * 0.05 * integral(lambda z: under_rectangle(2, 2, z), 0, 2.5)
    assert settle(site, horizon=Horizon(level=9.5))[0, 0] == pytest.approx(expected + in_fill, rel=0.005)


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        ([PAD | {"base_level": 12}], r"2\.00 m above the finished surface \(10\.00 m\).*Lower it"),
        ([PLATFORM | {"start": 200}, PAD | {"base_level": 13.5}], "start it after the fill"),
        (
            [PAD | {"embedment": 1}, box(30) | {"level": 7, "unit_weight": 20, "start": 300}],
            r"dug away.*day 300.*2\.00 m",
        ),
        ([PLATFORM | {"remove": 400}, PAD | {"embedment": 1}], r"dug away.*day 400.*3\.50 m"),
    ],
)
def test_a_footing_with_no_ground_under_it_is_refused(loads, words):
    with pytest.raises(InputError, match=words):
        model([(8, LINEAR)], loads, 20)


def test_doubtful_founding_is_warned_of():
    dig = box(30) | {"level": 7, "unit_weight": 20, "start": 300}
    assert "dug away" in warnings(model([(8, LINEAR)], [PAD | {"depth": 1}, dig], 20))
    assert not warnings(model([(8, LINEAR)], [PAD | {"embedment": 1, "remove": 300}, dig], 20))
    assert "up to 1.5 m above" in warnings(
        model([(8, LINEAR)], [box(40) | {"pressure": 50, "embedment": 0.5}], slope=0.1)
    )
    points = [{"id": "high", "x": 0, "y": 0, "level": 15}, {"id": "deep", "x": 0, "y": 0, "depth": 9}]
    told = warnings(model([(8, LINEAR)], [PLATFORM], points=points))
    assert "high: above the ground" in told
    assert "deep: at or below the base" in told


def test_a_basement_in_open_water_displaces_it():
    assert final([(10, LINEAR)], [WIDE | {"pressure": 100, "depth": 2, "gross": True}], -3) == pytest.approx(
        0.1 * 8 * (100 - 40 - 3 * WATER), rel=0.003
    )
