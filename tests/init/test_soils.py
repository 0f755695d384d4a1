"""Each value against a hand calculation, with the origin that it claims."""

import csv
import math

import pytest

from consol_core.readers.site_file import load_site
from tests.ags.files import CLAY, HOLE, WHOLE_AGS4, cons, geol, group, loca


def index(name, heading, *values):
    return group(name, f"LOCA_ID SAMP_TOP {heading}", *(("BH1", 1 + n / 2, value) for n, value in enumerate(values)))


def oedometer(points, e0, depth=4, cv=3):
    return cons(*(("BH1", depth, "1", n, e0 if n == 1 else "", s, e, "", cv) for n, (s, e) in enumerate(points, 1)))


WATER = group("WSTG", "LOCA_ID WSTG_DPTH", ("BH1", 0))
SOFT = "soft clay and silt"


def test_every_value_has_an_origin_and_only_measured_ones_go_unflagged(init):
    soils = init(WHOLE_AGS4).soils
    assert list(soils) == ["made ground", "peat", SOFT, "stiff clay", "sand and gravel", "rock"]
    for soil in soils.values():
        keys = set(soil) - {"name", "origin", "unconfirmed"}
        assert set(soil["origin"]) == keys
        tested = {key for key in keys if "oedometer" in soil["origin"][key] or "density test" in soil["origin"][key]}
        assert set(soil.get("unconfirmed", [])) == keys - tested


def test_unit_weight_is_the_median_with_its_count_and_spread(init):
    soil = init(HOLE + CLAY + index("LDEN", "LDEN_BDEN", 1.6, 1.7, 2.0)).soils[SOFT]
    assert soil["unit_weight"] == 16.7
    assert soil["origin"]["unit_weight"] == "median of 3 density tests, 15.7 to 19.6"


@pytest.mark.parametrize("above", [[(0, 3, "WATER")], [(0, 1, "Deck to water"), (1, 3, "Sea water. (Driller's log)")]])
def test_a_hole_logged_from_above_water_starts_at_the_bed(init, above):
    strata = [*above, (3, 8, "Very soft SILT"), (8, 12, "Stiff CLAY")]
    density = group("LDEN", "LOCA_ID SAMP_TOP LDEN_BDEN", ("BH1", 7.5, 1.5))
    outcome = init(HOLE + geol(*(("BH1", *stratum, "") for stratum in strata)) + density)
    (hole,) = load_site(outcome.folder / "site.toml").boreholes
    assert [(layer.soil, layer.top, layer.base) for layer in hole.layers] == [(SOFT, 0, 5), ("stiff clay", 5, 9)]
    assert hole.water_depth == above[-1][0] - 3
    assert outcome.soils[SOFT]["unit_weight"] == 14.7
    assert "start at the bed" in outcome.told


def test_water_bearing_soil_at_the_top_stays(init):
    outcome = init(HOLE + geol(("BH1", 0, 2, "Water bearing GRAVEL", ""), ("BH1", 2, 8, "Soft CLAY", "")))
    assert load_site(outcome.folder / "site.toml").boreholes[0].layers[-1].base == 8


def test_peat_lighter_than_water_is_raised_and_flagged(init):
    soil = init(HOLE + geol(("BH1", 0, 4, "PEAT", 601)) + index("LDEN", "LDEN_BDEN", 0.95)).soils["peat"]
    assert soil["unit_weight"] > 9.81
    assert "unit_weight" in soil["unconfirmed"]


def test_index_tests_give_a_named_correlation(init):
    soil = init(HOLE + CLAY + index("LNMC", "LNMC_MC", 50) + index("LLPL", "LLPL_LL", 70)).soils[SOFT]
    e0 = 0.5 * 2.7
    assert soil["unit_weight"] == pytest.approx(9.81 * (2.7 + e0) / (1 + e0), abs=0.05)
    assert soil["compression_ratio"] == pytest.approx(0.009 * 60 / (1 + e0), abs=0.005)
    assert soil["c_alpha_strain"] == pytest.approx(0.04 * soil["compression_ratio"], rel=0.02)
    assert soil["origin"]["compression_ratio"].startswith("Terzaghi and Peck")
    assert "compression_ratio" in soil["unconfirmed"]


def test_clay_correlations_are_not_used_on_peat(init):
    tests = index("LNMC", "LNMC_MC", 600) + index("LLPL", "LLPL_LL", 700)
    soil = init(HOLE + geol(("BH1", 0, 4, "PEAT", 601)) + tests).soils["peat"]
    assert soil["origin"]["compression_ratio"] == "typical of peat"


def test_a_whole_curve_gives_ratios_and_a_history(init):
    def e(stress):  # Cr 0.06 up to 100 kPa, then Cc 0.6
        return round(1.5 - 0.06 * math.log10(stress / 6.25) - 0.54 * max(0, math.log10(stress / 100)), 4)

    points = [(s, e(s)) for s in (12.5, 25, 50, 100, 200, 400, 800)] + [(80, e(800) + 0.06)]
    outcome = init(HOLE + CLAY + WATER + index("LDEN", "LDEN_BDEN", 2.0) + oedometer(points, 1.5))
    soil = outcome.soils[SOFT]
    assert (soil["compression_ratio"], soil["recompression_ratio"], soil["cv"]) == (0.24, 0.024, 3)
    assert soil["pop"] == pytest.approx(100 - 4 * 9.81, abs=6)
    with (outcome.folder / "oedometer.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert float(row["effective_stress (kPa)"]) == pytest.approx(4 * 9.81, abs=0.1)


SHORT = [(25, 1.16), (50, 1.11), (100, 1.01)]


def test_a_short_curve_in_soft_clay_is_used_as_measured(init):
    soil = init(HOLE + CLAY + oedometer(SHORT, 1.2)).soils[SOFT]
    assert [tuple(point) for point in soil["curve"][1:]] == SHORT
    assert "σp cannot be read" in soil["origin"]["curve"]
    assert "pop" not in soil


def test_a_short_curve_in_stiff_clay_gives_mv_from_the_stress_in_the_ground(init):
    strata = geol(("BH1", 0, 15, "Stiff CLAY", 201)) + WATER + index("LDEN", "LDEN_BDEN", 2.0)
    tests = oedometer([(98.1, 0.5), (198.1, 0.482), (400, 0.47)], 0.55, depth=10)
    assert init(HOLE + strata + tests).soils["stiff clay"]["mv"] == 0.12  # 0.018 / 1.5 / 0.1 MPa


def test_a_specimen_on_a_boundary_belongs_below_it(init):
    strata = geol(("BH1", 0, 4, "Stiff CLAY", 201), ("BH1", 4, 8, "Soft CLAY", 201))
    soils = init(HOLE + strata + oedometer(SHORT, 1.2)).soils
    assert "curve" in soils[SOFT]
    assert "mv" in soils["stiff clay"]["unconfirmed"]


def test_specimens_that_are_plainly_of_another_soil(init):
    strata = geol(("BH1", 0, 1.2, "Soft CLAY", 201), ("BH1", 1.2, 4, "PEAT", 601))
    soils = init(HOLE + strata + index("LDEN", "LDEN_BDEN", 1.1, 2.1)).soils  # at 1 m and 1.5 m
    assert (soils["peat"]["unit_weight"], soils[SOFT]["origin"]["unit_weight"]) == (10.8, f"typical of {SOFT}")


def test_one_soft_pocket_does_not_stand_for_all_made_ground(init):
    outcome = init(HOLE + geol(("BH1", 0, 6, "MADE GROUND", 102)) + oedometer(SHORT, 1.2))
    soil = outcome.soils["made ground"]
    assert "three times as compressible as their soil: BH1 at 4 m" in outcome.told
    assert "too few tests to use" in soil["origin"]["mv"]
    assert "mv" in soil["unconfirmed"]


def test_a_sampling_hole_takes_the_log_of_the_hole_beside_it(init):
    holes = loca(("BH1", 451000, 206000, 58), ("CPT", 451002, 206000, 58))
    strata = geol(("BH1", 0, 6, "Sampling only", ""), ("CPT", 0, 6, "Soft CLAY", 201))
    outcome = init(holes + strata + oedometer(SHORT, 1.2))
    assert "curve" in outcome.soils[SOFT]
    assert strata_of(outcome) == [SOFT, SOFT]
    assert "BH1 from CPT" in outcome.told


def test_a_sample_from_an_unlogged_stretch_takes_the_soil_beside_it(init):
    holes = loca(("BH1", 451000, 206000, 58), ("CPT", 451002, 206000, 58))
    strata = geol(("BH1", 0, 1, "TOPSOIL", 101), ("CPT", 0, 6, "Soft CLAY", 201))
    assert "curve" in init(holes + strata + oedometer(SHORT, 1.2)).soils[SOFT]


@pytest.mark.parametrize(("name", "heading", "ground"), [("WSTG", "WSTG_DPTH", 1.5), ("POBS", "POBS_DEP", None)])
def test_strikes_give_one_shallow_water_table_and_standpipes_one_each(init, name, heading, ground):
    holes = loca(*((hole, 451000 + 20 * n, 206000, 58) for n, hole in enumerate("ABC")))
    water = group(name, f"LOCA_ID {heading}", ("A", 1), ("B", 2), ("C", 4))
    outcome = init(holes + geol(*((hole, 0, 6, "Soft CLAY", 201) for hole in "ABC")) + water)
    assert outcome.site["ground"] == ({"water_depth": ground, "unconfirmed": ["water_depth"]} if ground else {})
    own = [hole.water_depth for hole in load_site(outcome.folder / "site.toml").boreholes]
    assert own == ([None] * 3 if ground else [1, 2, 4])


def strata_of(outcome):
    with (outcome.folder / "strata.csv").open(encoding="utf-8-sig") as file:
        return [row["soil"] for row in csv.DictReader(file)]


def test_a_drillers_clay_takes_after_its_neighbour_at_that_depth(init):
    logs = geol(
        ("A", 0, 4, "Soft CLAY", 201),
        ("A", 4, 9, "Stiff CLAY", 201),
        ("B", 0, 3, "CLAY", 201),
        ("B", 3, 9, "CLAY", 202),
    )
    outcome = init(loca(("A", 451000, 206000, 58), ("B", 451030, 206000, 58)) + logs)
    assert strata_of(outcome) == [SOFT, "stiff clay"] * 2
    assert "B at 0 m, B at 3 m" in outcome.told


def test_clay_that_nobody_described_is_taken_as_soft_with_a_warning(init):
    outcome = init(HOLE + geol(("BH1", 0, 6, "", 201)))
    assert strata_of(outcome) == [SOFT]
    assert any("taken as soft" in text for text in outcome.report["warnings"])


def test_unknown_codes_stay_apart_and_voids_are_pointed_out(init):
    outcome = init(HOLE + geol(("BH1", 0, 6, "", "QA"), ("BH1", 6, 7, "VOID", 999), ("BH1", 7, 9, "", "QB")))
    assert strata_of(outcome) == ["qa", "not logged", "qb"]
    assert "treated as soft clay: qa, qb" in outcome.told
    assert "Voids are logged" in outcome.told
