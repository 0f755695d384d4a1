"""Faults in what a file says of its holes, strata and water."""

import pytest

from consol_core.readers.ags import read_holes
from tests.ags.files import CLAY, HOLE, geol, group, loca


def told(messages):
    return "\n".join(map(str, messages))


def logged(*names):
    return geol(*((name, 0, 6, "CLAY", 201) for name in names))


@pytest.mark.parametrize(
    ("strata", "expected", "message"),
    [
        ([(2, 5, "b"), (0, 2, "a")], [(0, 2, "a"), (2, 5, "b")], ""),
        ([(0, 3, "a"), (2, 5, "b")], [(0, 2, "a"), (2, 5, "b")], "overlap"),
        ([(0, 9, "a"), (2, 3, "b")], [(0, 2, "a"), (2, 3, "b"), (3, 9, "a")], "BH1 at 2–3 m"),
        ([(0, 5, "see report"), (0, 2, "a"), (2, 5, "b")], [(0, 2, "a"), (2, 5, "b")], "overlap"),
        ([(0, 2, "a"), (0, 2, "a")], [(0, 2, "a")], "listed twice"),
        ([(0, 2, "a"), (2, 2, "b")], [(0, 2, "a")], "of no thickness"),
        ([(0, 2, "a"), (5, 3, "b")], [(0, 2, "a")], "end above their top"),
        ([(0, 2, "a"), (3, 5, "b")], [(0, 2, "a"), (3, 5, "b")], "Gaps in the logs count as not logged: BH1 at 2–3 m"),
        ([(0, "", "a"), (2, 5, "b")], [(0, 2, "a"), (2, 5, "b")], "without a base"),
        ([("", 2, "a"), ("", 5, "b")], [(0, 2, "a"), (2, 5, "b")], "without a top"),
        ([(0, 2, "a"), (2, "", "b")], [(0, 2, "a")], "without depths"),
        ([(-0.5, 2, "a")], [(0, 2, "a")], "start above the ground"),
        ([(0, 2, "a"), (2, 3, "")], [(0, 2, "a")], "neither code nor description"),
        ([(0, 2, "a"), (2, "3.0-4.0", "b")], [(0, 2, "a")], 'GEOL_BASE "3.0-4.0" in BH1'),
    ],
)
def test_strata_are_repaired_and_the_repair_is_told(saved, strata, expected, message):
    holes, messages = read_holes(saved(HOLE + geol(*(("BH1", *stratum, "") for stratum in strata))))
    assert [(layer["top"], layer["base"], layer["soil"]) for layer in holes[0]["layers"]] == expected
    assert message in told(messages)
    assert bool(messages) == bool(message)


def test_the_last_stratum_ends_with_its_hole(saved):
    hole = group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_FDEP", ("BH1", 451000, 206000, 7.5))
    assert read_holes(saved(hole + geol(("BH1", 0, "", "CLAY", 201))))[0][0]["layers"][0]["base"] == 7.5


def test_a_layer_is_named_by_its_legend_then_its_geology_then_its_description(saved):
    rows = [("BH1", 0, 1, "a", 201, "ALV"), ("BH1", 1, 2, "b", "", "TILL"), ("BH1", 2, 3, "c", "", "")]
    strata = group("GEOL", "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC GEOL_LEG GEOL_GEOL", *rows)
    layers = read_holes(saved(HOLE + strata))[0][0]["layers"]
    assert [(layer["soil"], layer["codes"]) for layer in layers] == [
        ("201", ("201", "ALV")),
        ("TILL", ("TILL",)),
        ("c", ()),
    ]


def test_each_dropped_hole_is_named_with_its_reason(saved):
    holes = loca(("A", 451000, 206000, 58), ("B", "", "", ""), ("C", 0, 0, 0), ("D", 451000, 206000, 58))
    found, messages = read_holes(saved(holes + logged("A", "B", "C", "E")))
    assert [hole["id"] for hole in found] == ["A"]
    for text in ("without coordinates were left out: B, C.", "without strata were left out: D.", "were left out: E."):
        assert text in told(messages)


def test_a_repeated_hole_group_adds_holes_and_fills_blanks(saved):
    first = loca(("A", 451000, 206000, ""), ("B", "0.00", "0.00", 57))
    again = group("LOCA", "LOCA_NATN LOCA_NATE LOCA_ID LOCA_GL", (206900, 451000, "A", 58), (206000, 451020, "B", ""))
    found, messages = read_holes(saved(first + logged("A", "B") + again))
    assert [(hole["x"], hole["y"], hole["ground_level"]) for hole in found] == [
        (451000, 206000, 58),
        (451020, 206000, 57),
    ]
    assert "listed at two positions keep the first: A." in told(messages)


def test_coincident_holes_and_ids_like_numbers_are_kept(saved):
    found, _ = read_holes(saved(loca(("007", 451000, 206000, 58), ("7", 451000, 206000, 58)) + logged("007", "7")))
    assert [hole["id"] for hole in found] == ["007", "7"]


def test_names_that_differ_in_case_or_spaces_match(saved):
    found, messages = read_holes(saved(HOLE + logged("bh 1")))
    assert found[0]["id"] == "BH1"
    assert "bh 1 to BH1" in told(messages)


@pytest.mark.parametrize("level", ["", "Null", "-999", "0.00", "not surveyed"])
def test_a_level_that_was_not_surveyed(saved, level):
    found, messages = read_holes(saved(loca(("A", 451000, 206000, 58), ("B", 451020, 206000, level)) + logged(*"AB")))
    assert [hole["ground_level"] for hole in found] == [58, None]
    assert "ground level is missing for: B" in told(messages)


def test_a_level_of_zero_counts_near_the_sea(saved):
    found, _ = read_holes(saved(loca(("A", 451000, 206000, 0.4), ("B", 451020, 206000, 0)) + logged(*"AB")))
    assert [hole["ground_level"] for hole in found] == [0.4, 0]


@pytest.mark.parametrize(
    ("headings", "cells", "position"),
    [
        ("LOCA_NATE LOCA_NATN", ("451,000.5", "206,000"), (451000.5, 206000)),
        ("LOCA_NATE LOCA_NATN LOCA_LETT", (51000, 6000, "SP"), (451000, 206000)),
        ("LOCA_NATE LOCA_NATN LOCA_LETT", (25000, 73000, "NT"), (325000, 673000)),
        ("LOCA_NATE LOCA_NATN LOCA_LETT", (451000, 206000, "SP"), (451000, 206000)),
        ("LOCA_NATE LOCA_NATN LOCA_LOCX LOCA_LOCY", ("", "", 120, 80), (120, 80)),
        ("LOCA_LON LOCA_LAT", ("-1:15:36", "51:45:00.0"), (-1.26, 51.75)),
        ("LOCA_LON LOCA_LAT", ("-0:30:00", "51.75"), (-0.5, 51.75)),
        ("LOCA_LON LOCA_LAT", ("1°15'36\"W", "51°45'N"), (-1.26, 51.75)),
    ],
)
def test_ways_of_giving_a_position(saved, headings, cells, position):
    (hole,), _ = read_holes(saved(group("LOCA", f"LOCA_ID {headings}", ("BH1", *cells)) + CLAY))
    assert (hole["x"], hole["y"]) == pytest.approx(position)


def test_coordinate_systems_are_never_mixed(saved):
    rows = [("A", 451000, 206000, "", ""), ("B", 451020, 206000, "", ""), ("C", "", "", 120, 80)]
    found, _ = read_holes(
        saved(group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_LOCX LOCA_LOCY", *rows) + logged(*"ABC"))
    )
    assert [hole["id"] for hole in found] == ["A", "B"]


def test_a_hole_at_the_origin_of_a_local_grid_is_kept(saved):
    assert len(read_holes(saved(loca(("A", 0, 0, 9), ("B", 40, 25, 9)) + logged(*"AB")))[0]) == 2


def test_a_hole_with_swapped_coordinates_is_pointed_out(saved):
    holes = loca(("A", 451000, 206000, 58), ("B", 451020, 206000, 58), ("C", 206010, 451010, 58))
    assert "far from the rest: C (346 km)" in told(read_holes(saved(holes + logged(*"ABC")))[1])


def test_an_inclined_hole_is_pointed_out(saved):
    text = HOLE + CLAY + group("HORN", "LOCA_ID HORN_INCL", ("BH1", 45))
    assert "read as if vertical: BH1 (45°)" in told(read_holes(saved(text))[1])


STRIKE = group("WSTG", "LOCA_ID WSTG_DPTH", ("BH1", 4), ("BH1", 9))
READINGS = "LOCA_ID MONG_DIS MOND_TYPE MOND_RDNG MOND_UNIT"


@pytest.mark.parametrize(
    ("water", "depth"),
    [
        ("", None),
        (STRIKE, 4),
        (STRIKE + group("WSTD", "LOCA_ID WSTG_DPTH WSTD_NMIN WSTD_POST", ("BH1", 4, 5, 3), ("BH1", 4, 20, 2.5)), 2.5),
        (STRIKE + group("WSTD", "LOCA_ID WSTG_DPTH WSTD_NMIN WSTD_POST", ("BH1", 4, 0, "0.00")), 4),
        (group("WSTG", "LOCA_ID WSTG_DPTH WSTG_REM", ("BH1", "0.00", "No groundwater encountered.")), None),
        (STRIKE + group("MOND", READINGS, *(("BH1", 3, "WDEP", depth, "m") for depth in (1, 1.2, "Dry", 2.8))), 1.2),
        (group("MOND", READINGS, ("BH1", 12, "WDEP", 6, "m"), ("BH1", 3, "WDEP", 1500, "mm")), 1.5),
        (group("MOND", READINGS, ("BH1", 3, "GOX", 20.9, "%")), None),
        (group("MOND", READINGS, ("BH1", 12, "WDEP", -0.7, "m")), 0),
        (group("POBS", "LOCA_ID PREF_TDEP POBS_DEP", ("BH1", 5, 2.2)), 2.2),
    ],
)
def test_the_water_table(saved, water, depth):
    assert read_holes(saved(HOLE + CLAY + water))[0][0].get("water_depth") == depth


def test_a_deep_strike_does_not_draw_the_water_table_down(saved):
    holes = loca(("A", 451000, 206000, 58), ("B", 451020, 206000, 58)) + logged(*"AB")
    found, messages = read_holes(saved(holes + group("WSTG", "LOCA_ID WSTG_DPTH", ("A", 1.5), ("B", 21))))
    assert [hole.get("water_depth") for hole in found] == [1.5, None]
    assert "B at 21 m" in told(messages)
