"""Logs that an engineer would correlate in only one way."""

from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core.ground import GroundModel
from consol_core.readers.site_file import load_site
from tests.ground.sites import CORNERS, METHODS, hole, log_at, model, thickness_of, told

USUAL = "fill 1, clay 10, sand 15"


def among_usual(log, method="linear", usual=USUAL, **keys):
    """A hole in the middle of four alike."""
    return model([*(hole(x, y, usual) for x, y in CORNERS), hole(50, 50, log, id="mid")], method, **keys)


def halfway(west, east, **keys):
    return log_at(model([hole(0, 0, west), hole(100, 0, east)], **keys), 50, 0)


@pytest.mark.parametrize(
    ("west", "east", "expected"),
    [
        ("clay 5, sand 8", "clay 15, sand 18", "clay 10, sand 18"),
        ("clay 5, sand 6", "clay 20, sand 21", "clay 12.5, sand 21"),
        ("fill 1, clay 5, sand 9", "fill 1, peat 3, clay 7, sand 9", "fill 1, peat 2, clay 6, sand 9"),
        ("fill 1, sand 6", "fill 1, clay 12, sand 17", "fill 1, clay 6.5, sand 17"),
        ("clay 10, rock 11", "clay 4, sand 5, clay 10, rock 11", "clay 4.25, sand 4.75, clay 10, rock 11"),
        ("clay 4, sand 5, clay 10, rock 12", "clay 10, rock 11", "clay 4.25, sand 4.75, clay 10, rock 12"),
        ("sand 2, clay 8, sand 12", "clay 6, sand 12", "sand 1, clay 7, sand 12"),
        ("fill 1, rock 4", "fill 1, clay 30", "fill 1, clay 15.5, rock 30"),
        ("clay 8, sand 12", "clay 12", "clay 10, sand 12"),
    ],
    ids=["dip", "steep dip", "pinch-out", "no clay", "lens", "lens in the deeper", "repeat", "rock", "channel"],
)
def test_between_two_holes(west, east, expected):
    assert halfway(west, east) == expected


@pytest.mark.parametrize(
    ("east", "expected"),
    [
        ("clay 15, sand 16, clay 20, rock 21", "clay 2.25, sand 2.75, clay 15, sand 16, clay 20, rock 21"),
        ("clay 2, sand 3, clay 20, rock 21", "clay 2, sand 3, clay 15.25, sand 15.75, clay 20, rock 21"),
    ],
)
def test_a_lens_joins_the_one_at_its_depth(east, expected):
    assert halfway("clay 2, sand 3, clay 15, sand 16, clay 20, rock 21", east) == expected


@given(st.lists(st.lists(st.integers(3, 100), min_size=7, max_size=7), min_size=2, max_size=4))
def test_logs_with_the_same_soils_match_layer_for_layer_however_thick(decimetres):
    soils = ["fill", "clay", "peat", "clay", "sand", "clay", "sand"]
    logs = [
        ", ".join(f"{soil} {base / 10}" for soil, base in zip(soils, accumulate(thicknesses), strict=True))
        for thicknesses in decimetres
    ]
    ground = model([hole(x, y, log) for (x, y), log in zip(CORNERS, logs, strict=False)])
    assert [unit.name for unit in ground.units] == soils


def test_touching_layers_of_one_soil_are_one_unit():
    assert [unit.name for unit in model([hole(0, 0, "clay 2, clay 5, sand 6")]).units] == ["clay", "sand"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("pit", ["fill 0.5", "fill 1", "fill 1, clay 3", "fill 1, clay 10, sand 11"])
def test_a_hole_that_stops_short_leaves_no_dent(pit, method):
    ground = among_usual(pit, method)
    assert log_at(ground, 50, 50) == log_at(ground, 45, 40) == USUAL
    assert "below the end of mid" in told(ground, "note")
    assert not told(ground, "warning")


@pytest.mark.parametrize("end", [2, 4.4, 6])
def test_a_hole_that_stops_near_the_depth_of_a_lens_elsewhere_keeps_the_usual_base(end):
    logs = ["clay 4, peat 5, clay 10, sand 15", *["clay 10, sand 15"] * 3]
    ground = model([*(hole(x, y, log) for (x, y), log in zip(CORNERS, logs, strict=True)), hole(90, 80, f"clay {end}")])
    assert log_at(ground, 90, 80).endswith("clay 10, sand 15")


def test_a_hole_that_stops_below_the_usual_base_pushes_it_down_and_its_neighbour_too():
    holes = [*(hole(x, y, USUAL) for x, y in CORNERS), hole(50, 50, "fill 1, clay 14"), hole(55, 50, "fill 1, clay 11")]
    ground = model(holes)
    assert log_at(ground, 50, 50) == "fill 1, clay 14, sand 15"
    assert log_at(ground, 55, 50) == "fill 1, clay 13.6, sand 15"


@pytest.mark.parametrize("pit", ["fill 1, sand 2", "fill 1, peat 2.5", "fill 1, clay 2, peat 3"])
def test_a_pit_that_stops_in_a_lens_keeps_the_clay_beneath(pit):
    ground = among_usual(pit)
    assert log_at(ground, 50, 50).startswith(pit + ", clay")
    assert thickness_of(ground, "clay", [50], [50]) == pytest.approx(9)
    assert ("how far the peat goes below the end of mid" in told(ground, "warning")) == ("peat" in pit)


def test_a_pit_in_peat_over_a_last_unit_of_clay_does_not_fill_the_model_with_peat():
    assert log_at(among_usual("clay 2, peat 3", usual="clay 20"), 50, 50) == "clay 2, peat 3, clay 20"


def test_one_deep_hole_gives_the_ground_below_the_others():
    ground = among_usual("fill 1, clay 10, sand 20, clay 30, rock 60")
    assert log_at(ground, 0, 0) == "fill 1, clay 10, sand 20, clay 30, rock 60"
    assert "Only mid goes below 15 m" in told(ground, "note")


def test_an_unproved_base_of_clay_is_carried_down_with_a_warning():
    ground = model([hole(0, 0, "clay 5"), hole(100, 0, "clay 10")])
    assert log_at(ground, 0, 0) == "clay 10"
    assert "no hole proves the base of the clay, so below H1" in told(ground, "warning")


def test_rock_that_may_be_a_boulder_is_believed_with_a_warning():
    ground = among_usual("fill 1, rock 1.2")
    assert log_at(ground, 50, 50) == "fill 1, rock 15"
    assert "boulder" in told(ground, "warning")


@pytest.mark.parametrize(
    "gapped",
    ["clay 2-10, sand 15", "fill 1, clay 4, sand 12-15", "fill 1, clay 4, clay 6-10, sand 15", "fill 0.5, sand 11-15"],
)
def test_a_gap_takes_what_other_holes_have_there(gapped):
    ground = among_usual(gapped)
    assert log_at(ground, 50, 50) == USUAL
    assert "not logged" in told(ground, "note")


def test_a_gap_within_one_soil_takes_a_lens_that_other_holes_have():
    usual = "clay 4, peat 5, clay 10, sand 15"
    assert log_at(among_usual("clay 3.5, clay 6-10, sand 15", usual=usual), 50, 50) == usual


def test_a_lone_hole_shares_a_gap_between_the_layers_beside_it():
    assert log_at(model([hole(0, 0, "fill 1-2, clay 4-8")]), 0, 0) == "fill 3, clay 8"


def test_of_coincident_holes_the_deeper_governs_and_the_other_fills_its_gaps():
    ground = model([hole(0, 0, "fill 1, peat 3, clay 6", water_depth=2), hole(0, 0, "clay 5-10, sand 15")])
    assert log_at(ground, 0, 0) == "fill 1, peat 3, clay 10, sand 15"
    assert ground.columns([0], [0]).water_depth == 2
    assert not told(ground, "warning")
    assert "H2 over H1" in told(model([hole(0, 0, "peat 3"), hole(0, 0, USUAL)]), "warning")


def test_order_decides_what_the_logs_leave_open():
    west, east = "fill 2, rock 6", "peat 4, rock 6"
    assert halfway(west, east, order=["fill", "peat", "rock"]) == "fill 1, peat 3, rock 6"
    assert halfway(west, east, order=["peat", "fill", "rock"]) == "peat 2, fill 3, rock 6"


def test_order_makes_a_shallow_sand_the_deep_one():
    assert log_at(among_usual("fill 1, sand 2", order=["fill", "clay", "sand"]), 50, 50) == "fill 1, sand 15"


@pytest.mark.parametrize("order", [[], ["fill", "clay", "sand", "clay", "sand"]])
def test_a_lens_in_one_shallower_hole_is_not_taken_for_the_sand_at_the_base(order):
    ground = among_usual("fill 1, clay 4, sand 5, clay 10, sand 12", order=order)
    assert log_at(ground, 25, 25) == "fill 1, clay 4.25, sand 4.75, clay 10, sand 15"


def test_a_log_that_breaks_the_order_is_kept_with_a_warning():
    log = "fill 1, clay 4, sand 5, clay 10, sand 15"
    ground = among_usual(log, order=["fill", "clay", "sand"])
    assert log_at(ground, 50, 50) == log
    assert "mid do not come in the order" in told(ground, "warning")


def test_depth_cuts_the_model_without_bending_a_horizon_or_extends_it():
    logs = "clay 4, sand 20, rock 21", "clay 14, sand 20, rock 21"
    assert halfway(*logs, depth=10) == "clay 9, sand 10"
    assert halfway(*logs, depth=30) == "clay 9, sand 20, rock 30"
    assert [unit.name for unit in model([hole(0, 0, USUAL)], depth=10).units] == ["fill", "clay"]


def test_portadown_has_one_bed_of_peat_and_pits_that_follow_their_boreholes(shared):
    site = load_site(shared / "real/portadown/site.toml")
    ground = GroundModel(site)
    assert [unit.name for unit in ground.units].count("peat") == 1
    assert len(ground.units) <= 16
    places = {hole.id: ([hole.x], [hole.y]) for hole in site.boreholes}
    for pit, peat in {"DST06": 1.3, "DST07": 1.3, "DST04": 1.0, "DST01": 0.0}.items():  # as logged a few metres away
        assert thickness_of(ground, "peat", *places[pit]) == pytest.approx(peat, abs=0.15)
