"""Banks, cuttings and zones along alignments."""

import pickle

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from consol_core import InputError
from consol_core.analysis.model import Model
from consol_core.analysis.volumes import volumes_of
from consol_core.site import Raster
from consol_core.site.centreline import Centreline
from consol_core.works.finished_surface import on_day

from .sites import LATE, LINEAR, SOFT, box, model, settle, warnings

NORTHWARDS = [[0, -150], [0, 150]]  # so that x is the offset
BANK = {"alignment": "road", "crest_width": 10, "side_slope": 2, "unit_weight": 20}
DRAINS = {"alignment": "road", "pattern": "square", "spacing": 1.5, "diameter": 0.06, "length": 8}
CORNER = [[-80, 0], [0, 0], [0, 80]]


def road(*loads, line=NORTHWARDS, layers=((8, LINEAR),), alignment=None, **more):
    alignments = [{"name": "road", "line": line, **(alignment or {})}]
    return model(layers, [BANK | load for load in loads], alignments=alignments, **more)


def arc(radius, degrees, step):
    angles = np.radians(np.arange(0, degrees + step / 2, step))
    return (radius * np.column_stack([np.cos(angles), np.sin(angles)])).tolist()


def stress(site, x, y, depths):
    x, y = (np.array(each, float) for each in np.broadcast_arrays(x, y))
    return site.stress.vertical(x, y, np.tile(np.array(depths, float), (len(x), 1))).sum(axis=0)


def height(site, x, y=0.0, day=LATE):
    return -site.works.surface.top(*(np.array(each, float) for each in np.broadcast_arrays(x, y)), on_day(day))


def volumes(site):
    return np.array([(each.fill, each.cut) for each in volumes_of(site).loads])


def as_raster(thickness, west, north, size, cell=0.1):
    x, y = np.meshgrid(*(sign * np.arange(cell / 2, size, cell) + edge for sign, edge in ((1, west), (-1, north))))
    return {"thickness": Raster(thickness(x, y), west, north, cell), "unit_weight": 20}


def test_a_straight_bank_has_the_stress_of_a_long_trapezoid():
    """Flamant's line load, summed across 3 m of fill."""
    across, x, z = np.arange(-10.995, 11, 0.01), np.array([0, 5, 8, 11, 16.0]), np.array([1, 3, 8.0])
    pressure = 20 * np.minimum((11 - np.abs(across)) / 2, 3)
    expected = (
        (2 / np.pi * z[:, None] ** 3 / ((x[:, None, None] - across) ** 2 + z[:, None] ** 2) ** 2) @ pressure / 100
    )
    assert stress(road({"height": 3}), x, 0, z) == pytest.approx(expected, abs=0.1)  # of 60 kPa


def test_a_curved_bank_settles_as_the_same_solid_in_a_fine_raster():
    def thickness(x, y):
        level = 2 + 2 * np.arctan2(y, x) / (np.pi / 2)
        return np.clip(level - np.maximum(np.abs(np.hypot(x, y) - 50) - 5, 0) / 2, 0, None)

    layers, times = [(1, LINEAR), (7, SOFT)], (200, LATE)
    bank = road({"level": [[0, 12], [25 * np.pi, 14]]}, line=arc(50, 90, 1), layers=layers, times=times)
    raster = model(layers, [as_raster(thickness, 0, 70, 70)], times=times)
    radius, angle = np.meshgrid([36, 39, 42, 45, 50, 55, 58, 61, 64], np.radians([8, 20, 20.5, 45, 70.3, 82]))
    found, expected = (each.solve(radius * np.cos(angle), radius * np.sin(angle)).total for each in (bank, raster))
    assert (np.abs(found - expected) < 0.005 * expected.max(axis=0)).all()
    assert found[expected > 0.2 * expected.max()] == pytest.approx(expected[expected > 0.2 * expected.max()], rel=0.01)
    assert volumes(bank) == pytest.approx(volumes(raster), rel=0.002)


@pytest.mark.parametrize("turn", [2, -20, 50, -90])
def test_a_vertex_has_no_notch_and_no_doubled_load(turn):
    """The solid is a function of the distance to the line. So are stretches that meet at or near the vertex."""
    line = [[-80, 0], [0, 0], [80 * np.cos(np.radians(turn)), 80 * np.sin(np.radians(turn))]]
    x, y = (each.ravel() for each in np.meshgrid(np.linspace(-16, 16, 33), np.linspace(-16, 16, 33)))
    solid = np.clip((11 - shapely.distance(shapely.LineString(line), shapely.points(x, y))) / 2, 0, 3)
    whole = road({"height": 3}, line=line)
    assert height(whole, x, y) == pytest.approx(solid, abs=0.13)  # A kink is rounded over a cell.
    for joint in (80, 77):
        parts = road({"height": 3, "to": joint}, {"height": 3, "from": joint}, line=line)
        assert stress(parts, x, y, [1, 4]) == pytest.approx(stress(whole, x, y, [1, 4]), abs=0.6)  # 1 %
        assert height(parts, x, y) == pytest.approx(solid, abs=0.13)


def test_a_ring_bank_closes():
    ring, angle = road({"height": 2}, line=arc(40, 360, 2)), np.radians([0, 0.4, -1, 90, 181])
    assert np.ptp(stress(ring, 40 * np.cos(angle), 40 * np.sin(angle), [1, 5]), axis=0) == pytest.approx(
        [0, 0], abs=0.05
    )
    assert volumes(ring)[0, 0] == pytest.approx(2 * np.pi * 40 * 28, rel=0.002)  # Pappus
    assert not warnings(ring)


def test_a_square_bund_has_four_like_corners():
    bund = road({"height": 2}, line=[[-30, -30], [30, -30], [30, 30], [-30, 30], [-30, -30]])
    for corner in (26, 30, 34):
        found = stress(bund, [-corner, corner], [-corner, corner], [1, 5])
        assert found[0] == pytest.approx(found[1], abs=0.2)


def test_slopes_run_out_to_sloping_ground_in_fill_and_in_cut():
    """The ground is at 10 + x/10. From a shoulder h above it, a slope of 1 in 2 runs h/(0.5 ∓ 0.1)."""
    for level, kind in ((13, 0), (7, 1)):
        site = road({"level": level}, slope=0.1, water_depth=7)
        low, high = 3.5 / 0.4, 2.5 / 0.6
        toes = (-5 - low, 5 + high) if level > 10 else (-5 - high, 5 + low)
        assert site.site.loads[0].shape.bounds[::2] == pytest.approx(toes, abs=0.01)
        assert volumes(site)[0, kind] == pytest.approx(300 * (30 + 3.5 * low / 2 + 2.5 * high / 2), rel=0.002)
        assert volumes(site)[0, 1 - kind] == 0
        assert height(site, [-4, 4]) == pytest.approx([level - 9.6, level - 10.4])


def test_a_profile_passes_from_cut_to_fill():
    site = road({}, alignment={"profile": [[0, 8], [300, 12]]}, water_depth=7)
    assert volumes(site)[0] == pytest.approx([150 * (10 * 2 / 2 + 2 * 4 / 3)] * 2, rel=0.002)
    assert height(site, 0, [-75, 0, 75]) == pytest.approx([-1, 0, 1], abs=1e-6)
    heave, settlement = site.solve([0, 0], [-75, 75]).total[:, 0]
    assert heave < 0 < settlement


def test_a_cutting_heaves_as_the_same_cut_in_a_raster():
    cut = as_raster(lambda x, y: -np.clip((9 - np.abs(x)) / 2, 0, 2), -30, 30, 60, 0.2)
    expected = settle(model([(8, LINEAR)], [cut], water_depth=3), [0, 3, 7])
    for size in ({"height": -2}, {"level": 8}):
        site = road(size | {"from": 120, "to": 180}, water_depth=3)
        assert settle(site, [0, 3, 7]) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    "lifts",
    [
        ({"level": 12, "crest_width": 18}, {"level": 14, "start": 100}),
        ({"height": 2, "crest_width": 18}, {"height": 2, "start": 100}),
        ({"level": 14, "start": 100}, {"height": 1.5}),  # The second widens the first.
    ],
)
def test_lifts_add_up_to_the_whole_bank(lifts):
    whole, built, x = road({"level": 14}), road(*lifts), np.arange(0, 18.0)
    assert stress(built, x, 0, [1, 4]) == pytest.approx(stress(whole, x, 0, [1, 4]), abs=0.3)
    assert volumes(built).sum() == pytest.approx(300 * 72, rel=0.002)
    assert not warnings(built)


def test_a_surcharge_stands_on_the_bank_and_comes_off():
    surcharge = {"height": 1, "from": 100, "to": 200, "remove": 300}
    narrow, wide = (road(surcharge | {"crest_width": width}, {"height": 3}) for width in (6, 10))
    assert volumes(narrow)[:, 0] == pytest.approx([100 * 8, 300 * 48], rel=0.005)
    assert volumes(wide)[:, 0] == pytest.approx([100 * (72 - 48), 300 * 48], rel=0.003)
    assert height(wide, 0, [-60, 0, 60], day=10) == pytest.approx([3, 4, 3])
    assert settle(wide, [0, 9]) == pytest.approx(settle(road({"height": 3}), [0, 9]), rel=1e-3)


def test_a_bank_refills_a_trench():
    trench = {"height": -2, "crest_width": 30, "side_slope": 1}
    site = road(trench, {"level": 11, "start": 10}, water_depth=5)
    assert volumes(site) == pytest.approx(300 * np.array([[0, 64], [48, 0]]), rel=0.003)
    assert height(site, [0, 13]) == pytest.approx([1, -2])


@pytest.mark.parametrize(
    ("keys", "water_depth"), [({"top_up": 2000}, 1), ({"saturated_unit_weight": 21}, -1), ({"existing": True}, 1)]
)
def test_a_bank_takes_the_keys_of_other_fills(keys, water_depth):
    more = {"water_depth": water_depth, "dewatering": [{"drawdown": 0.5}] * ("existing" in keys)}
    drawn = model([(8, SOFT)], [box(22, 300) | keys | {"height": 3, "side_slope": 2, "unit_weight": 20}], **more)
    site = road(keys | {"height": 3}, layers=[(8, SOFT)], **more)
    assert settle(site, [0, 4, 8]) == pytest.approx(settle(drawn, [0, 4, 8]), rel=0.01)


def test_a_design_surface_is_the_crest():
    x = np.arange(-5.9, 6, 0.2)
    surface = Raster(np.tile(13 - 0.05 * np.abs(x), (500, 1)), -6, 50, 0.2)
    site = road({"level": surface, "crest_width": None, "from": 110, "to": 190})
    assert height(site, [2, 5, 8]) == pytest.approx([2.9, 2.75, 1.7], abs=0.03)
    assert volumes(site)[0, 0] == pytest.approx(80 * (12 * 2.85 + 2 * 2.7**2), rel=0.01)


def test_surfaces_that_stop_short_are_told():
    half = Raster(np.full((150, 60), 10.0), -30, 150, 1.0)  # from chainage 150 on
    surface = {"level": Raster(half.values + 2, -30, 150, 1.0), "crest_width": None}
    assert "m of its length, first at 0+000. Nothing is built there" in warnings(road(surface))
    with pytest.raises(InputError, match="no width anywhere"):
        road(surface | {"to": 100})
    assert "the terrain stops short of its toes over 1" in warnings(road({"level": 12}, ground={"terrain": half}))
    assert "stops short" not in warnings(road({"level": 12, "from": 160, "to": 290}, ground={"terrain": half}))


def test_a_repeated_chainage_is_a_step():
    site = road({"height": [[0, 0], [100, 0], [100, 2], [200, 2], [200, 1], [300, 1]]})
    assert volumes(site)[0] == pytest.approx([100 * (28 + 12), 0], rel=0.002)


def test_zones_reach_from_toe_to_toe_unless_they_have_a_width():
    zones = [DRAINS | {"to": 100}, DRAINS | {"from": 100, "to": "0+200", "width": 8, "spacing": 2}]
    traffic = {"pressure": 10, "width": 7, "crest_width": None, "side_slope": None, "unit_weight": None}
    site = road({"height": [[0, 1], [300, 4]]}, traffic, drains=zones, structures=[{"alignment": "road", "from": 200}])
    shapes = [each.shape for each in (*site.site.drains, *site.site.structures, site.site.loads[1])]
    assert shapely.area(shapes) == pytest.approx([100 * 16, 100 * 8, 100 * 24, 300 * 7], rel=1e-3)
    assert shapes[0].bounds == pytest.approx((-9, -150, 9, -50), abs=0.01)


def test_a_zone_that_the_toes_carry_over_another_is_told():
    drawn = DRAINS | box(10, x=12) | {"alignment": None, "spacing": 2, "name": "yard"}
    assert 'it overlaps "yard" by 40 m²' in warnings(road({"height": 3}, drains=[DRAINS, drawn]))
    assert not warnings(road({"height": 1}, drains=[DRAINS, drawn]))


def test_zones_that_meet_at_a_corner_neither_overlap_nor_part():
    zones = [DRAINS | {"to": 80}, DRAINS | {"from": 80, "spacing": 2}]
    site = road({"height": 3}, line=CORNER, drains=zones).site
    first, second = (zone.shape for zone in site.drains)
    assert first.intersection(second).area < 0.1
    assert first.union(second).area == pytest.approx(
        shapely.LineString(CORNER).buffer(11, cap_style="flat").area, abs=1
    )


def test_a_changed_site_gets_new_footprints_and_keeps_the_banks_below():
    first = road({"height": 3}, {"height": 1, "start": 9, "to": 100}, drains=[DRAINS])
    bank, surcharge = first.site.loads
    for loads, kept in (
        ((bank, surcharge.model_copy(update={"height": 2.0})), [True, False]),
        ((bank.model_copy(update={"height": 4.0}), surcharge), [False, False]),
    ):
        other = Model(first.site.model_copy(update={"loads": loads}), surface=first.works.surface)
        assert [
            a is b for a, b in zip(first.works.surface.earthworks, other.works.surface.earthworks, strict=True)
        ] == kept
        assert other.site.drains[0].shape.bounds[2] == pytest.approx(15, abs=0.1)


def test_a_model_with_a_bank_can_be_sent_to_a_worker():
    site = road({"level": [[0, 9], [300, 13]]}, water_depth=4)
    assert np.array_equal(settle(pickle.loads(pickle.dumps(site))), settle(site))


@pytest.mark.parametrize(
    ("load", "keys", "words"),
    [
        ({"height": 3, "to": "1+250"}, {}, r"1\+250 is off .road., which runs from 0\+000 to 0\+300.*start_chainage"),
        ({"level": [[50, 12], [300, 13]]}, {}, r"level runs from 0\+050 to 0\+300, but .* 0\+000 to 0\+300. Extend it"),
        ({}, {"alignment": {"profile": [[0, 12], [200, 13]]}}, r"profile of \"road\" runs from 0\+000 to 0\+200"),
        ({}, {}, "has no profile to build to. Give this load a height"),
        ({"height": 3, "from": 200, "to": 100}, {}, "Make to the higher"),
        ({"height": [[300, 1], [0, 2]]}, {}, "do not rise"),
        ({"height": 3, "alignment": "raod"}, {}, 'Did you mean "road"'),
        ({"height": 3, "crest_width": None}, {}, "crest_width is missing"),
        ({"height": 3, "to": 100}, {"drains": [DRAINS | {"from": 150}]}, "no bank lies there. Give it a zone_width"),
        ({"level": 400}, {}, "has not met the ground.*datum"),
        ({"height": 3}, {"line": [[6, -60], *arc(6, 180, 10), [-6, -60]]}, "tighter than the bank.*over 11 m"),
        ({"height": 3}, {"line": [[0, -90], *(np.array(arc(40, 270, 5)) - (40, 0)), [50, -40]]}, "itself.*two loads"),
    ],
)  # fmt: skip
def test_what_cannot_be_built_is_refused_with_the_fix(load, keys, words):
    with pytest.raises(InputError, match=words):
        road(load, **keys)


def test_a_tight_bend_is_mitred_and_told():
    assert "bend at 0+080 is tighter than the bank is wide" in warnings(road({"height": 3}, line=CORNER))
    assert not warnings(road({"height": 3}, line=arc(12, 90, 3)))
    assert "tighter" in warnings(road({"height": 3}, line=arc(10, 90, 3)))


def test_fill_that_stands_above_a_later_level_is_told():
    assert "1.00 m of earlier fill stands above" in warnings(road({"level": 13}, {"level": 12, "start": 5}))


@settings(max_examples=15)
@given(st.lists(st.tuples(st.floats(40, 90), st.floats(-0.8, 0.8)), min_size=1, max_size=5), st.floats(0.1, 0.9))
def test_a_place_is_found_again_and_strips_add_up(legs, share):
    lengths, turns = np.array(legs).T
    vertices = np.r_[0, (lengths * np.exp(1j * turns.cumsum())).cumsum()] + complex(21_530_000, 6_782_000)
    line = Centreline(np.column_stack([vertices.real, vertices.imag]), 1000)
    middles, offsets = (line.stations[:-1] + line.stations[1:]) / 2, np.resize([9.0, -4.0], len(legs))
    assert np.array(line.locate(*line.place(middles, offsets))) == pytest.approx(np.array([middles, offsets]), abs=1e-6)
    joint = line.start + share * lengths.sum()
    parts = [line.strip(line.sections(*ends, 5), -9, 9) for ends in ((line.start, joint), (joint, line.end))]
    whole = shapely.LineString(line.points).buffer(9, cap_style="flat")
    assert [shapely.union_all(parts).area, sum(shapely.area(parts))] == pytest.approx([whole.area] * 2, rel=1e-3)


def test_a_bank_that_climbs_over_another_at_a_junction_is_warned_of():
    lines = [{"name": "road", "line": NORTHWARDS}, {"name": "lane", "line": [[-60, 0], [60, 0]]}]
    over, level = (
        model([(8, LINEAR)], [BANK | {"level": 13}, BANK | {"alignment": "lane"} | crest], alignments=lines)
        for crest in ({"height": 2}, {"level": 13})
    )
    assert [height(site, [0])[0] for site in (over, level)] == pytest.approx([5, 3], abs=0.01)
    assert "its crest steps by 3.00 m at load 0" in warnings(over)
    assert not warnings(level)


def test_a_slope_written_as_a_ratio_is_explained():
    with pytest.raises(InputError, match="such as 2 for two horizontal to one vertical"):
        road({"height": 2, "side_slope": "1:2"})
