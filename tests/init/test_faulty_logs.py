"""Logs that once gave a plausible wrong settlement, or stopped the draft."""

import csv
import math

import pytest
from typer.testing import CliRunner

from consol_core.cli import app
from consol_core.readers.site_file import load_site
from tests.ags.files import CLAY, HOLE, geol, group, loca


def log_of(outcome, hole=0):
    """The first run's (soil, base) down a hole."""
    site = load_site(outcome.folder / "site.toml")
    return [(layer.soil, round(layer.base, 3)) for layer in site.boreholes[hole].layers]


def bh1(*strata):
    return HOLE + geol(*(("BH1", *stratum) for stratum in strata))


def warnings_of(outcome):
    return " ".join(outcome.report["warnings"])


def test_a_group_code_that_lists_fill_names_no_soil(init):
    codes = group("ABBR", "ABBR_HDNG ABBR_CODE ABBR_DESC", ("GEOL_LEG", "S", "Marine deposit, alluvium or FILL"))
    outcome = init(
        codes + bh1((0, 2, "SAND with brick. (FILL)", "S"), (2, 12, "Very soft CLAY", "S"), (12, 15, "Dense SAND", "S"))
    )
    assert log_of(outcome) == [("made ground", 2), ("soft clay and silt", 12), ("sand and gravel", 15)]
    assert "conflict" not in outcome.told


def test_a_conflict_is_told_and_sized(init):
    outcome = init(bh1((0, 5, "firm grey clay", 801), (5, 5.1, "Dense SAND", 401)))
    assert "conflict, the description was followed: BH1 at 0 m (firm clay and silt, not rock)" in warnings_of(outcome)
    (stratum,) = outcome.report["strata_to_check"]
    assert (stratum["settlement_mm"], stratum["alternative_mm"]) == (0.2 * 40 * 5, 0)


@pytest.mark.parametrize(
    "remark", [(2, "", "below 2 m, becoming grey"), (2, 4, "with pockets of sand"), ("", 3, "grey")]
)
def test_a_remark_is_no_stratum(init, remark):
    outcome = init(bh1((0, 10, "Very stiff CLAY", 201), (*remark, ""), (10, 12, "Dense SAND", 401)))
    assert log_of(outcome) == [("stiff clay", 10), ("sand and gravel", 12)]
    assert "only remark" in outcome.told


def test_a_remark_in_a_table(init):
    text = "id,x,y,top,base,description\nA,0,0,0,10,Stiff CLAY\nA,0,0,2,,becoming soft\n"
    outcome = init(text, name="logs.csv")
    assert (log_of(outcome), "only remark" in warnings_of(outcome)) == ([("Stiff CLAY", 10)], True)


def test_a_stratum_that_continues_the_one_above(init):
    outcome = init(bh1((0, 2, "Stiff CLAY", ""), (2, 5, "becoming grey", ""), (5, 9, "As above but firm", "")))
    assert log_of(outcome) == [("stiff clay", 2), ("stiff clay", 5), ("firm clay and silt", 9)]


@pytest.mark.parametrize(
    "band",
    [
        (3.1, "CLAYSTONE nodule", 801),
        (3.6, "Strong LIMESTONE", 804),
        (3.4, "Granite BOULDER", 730),
        (5, "SANDSTONE", 803),
    ],
)
def test_rock_within_clay_does_not_seal_it(init, band):
    base = band[0]
    outcome = init(bh1((0, 3, "Firm CLAY", 201), (3, *band), (base, 15, "Firm CLAY", 201), (15, 16, "SHALE", 817)))
    soil = "firm clay and silt" if base < 5 else "jointed rock"
    assert log_of(outcome) == [("firm clay and silt", 3), (soil, base), ("firm clay and silt", 15), ("rock", 16)]
    assert outcome.soils[soil].get("drainage") != "none"


def test_clay_below_a_nodule_settles_as_without_it(init):
    def final(outcome):
        assert CliRunner().invoke(app, ["run", str(outcome.folder / "site.toml"), "--no-map"]).exit_code == 0
        with (outcome.folder / "results" / "points.csv").open(encoding="utf-8-sig") as file:
            return max(float(row["settlement_mm"]) for row in csv.DictReader(file))

    nodule = init(bh1((0, 3, "Firm CLAY", 201), (3, 3.1, "CLAYSTONE nodule", 801), (3.1, 15, "Firm CLAY", 201)))
    assert final(nodule) == pytest.approx(final(init(bh1((0, 15, "Firm CLAY", 201)), out="plain")), rel=0.01)


@pytest.mark.parametrize("header", ["USCS", "Soil", "Group symbol"])
def test_uscs_symbols(init, header):
    outcome = init(f"Boring,X,Y,Bottom (ft),{header}\nB,0,0,5,PT\nB,0,0,9,SP-SM\nB,0,0,20,OH\n", name="logs.csv")
    assert [outcome.soils[name].get("compression_ratio") for name in ("PT", "SP-SM", "OH")] == [0.45, None, 0.25]
    assert outcome.soils["SP-SM"]["drainage"] == "free"


def test_a_tables_group_name_does_not_hide_its_peat(init):
    text = "id,x,y,base,geology,description\nA,0,0,6,Alluvium,Loose SAND\nA,0,0,7,Alluvium,Fibrous PEAT\n"
    assert init(text, name="logs.csv").soils["Alluvium (peat)"]["compression_ratio"] == 0.45


@pytest.mark.parametrize("place", [(300030, 80003), (800030, 300030), (3000300, 800030)])
def test_a_mistyped_hole_is_left_out(init, place):
    holes = loca(("A", 300000, 800000, 9), ("B", 300040, 800010, 9), ("C", 300020, 800050, 9), ("D", *place, 9))
    outcome = init(holes + geol(*((name, 0, 6, "Soft CLAY", 201) for name in "ABCD")))
    assert outcome.report["boreholes"] == 3
    assert [text for text in outcome.report["warnings"] if "D (" in text and "left out" not in text] == []
    assert "left out: D" in warnings_of(outcome)


@pytest.mark.parametrize(
    "rows", ["B,,9,0,4,clay", "B,9,9,0,deep,clay", "B,9,9,4,2,clay", "B,9,9,0,4,clay\nB,9,9,3,6,sand", "B,9,9,0,4,"]
)
def test_a_bad_hole_in_a_table_does_not_stop_the_rest(init, rows):
    outcome = init(f"id,x,y,top,base,soil\nA,0,0,0,5,clay\n{rows}\n", name="logs.csv")
    assert (outcome.code, outcome.report["boreholes"]) == (0, 1)
    assert "left out" in warnings_of(outcome)


def test_a_blank_stratum_is_a_gap(init):
    outcome = init("id,x,y,base,soil\nA,0,0,2,clay\nA,0,0,3,\nA,0,0,5,sand\n", name="logs.csv")
    layers = load_site(outcome.folder / "site.toml").boreholes[0].layers
    assert [(layer.top, layer.base) for layer in layers] == [(0, 2), (3, 5)]
    assert "not logged" in warnings_of(outcome)


def test_a_broken_formula_drops_no_hole(init):
    outcome = init("id,x,y,base,soil\nA,0,0,2,clay\nB,#REF!,9,3,clay\n", name="logs.csv")
    assert (outcome.code, "row 3" in outcome.told, "#REF!" in outcome.told) == (2, True, True)


FOOT = 0.3048
FEET = "Boring,Easting{},Northing{},From,To,Soil,Unit weight\nB,900000,650000,0,20,Soft CLAY,{}\n"


def test_bare_depths_on_a_grid_in_feet_are_warned_of(init):
    outcome = init(FEET.format("", "", 17), "--crs", "EPSG:2236", name="logs.csv")
    assert "--input-units US" in warnings_of(outcome)
    assert any("input_units" in str(message) for message in load_site(outcome.folder / "site.toml").messages)


@pytest.mark.parametrize("unit", ["", " (ft)"])
@pytest.mark.parametrize("crs", [(), ("--crs", "EPSG:2236")])
def test_us_units_mean_the_same_ground(init, crs, unit):
    outcome = init(FEET.format(unit, unit, 110), "--input-units", "US", *crs, name="logs.csv")
    site = load_site(outcome.folder / "site.toml")
    (hole,), (soil,) = site.boreholes, site.soils
    assert (outcome.site["input_units"], "no unit" in outcome.told) == ("US", False)
    assert (hole.x, hole.layers[0].base) == pytest.approx((900000 * FOOT, 20 * FOOT), rel=1e-5)
    assert (hole.layers[0].unit_weight, soil.pop, soil.cv, site.loads[0].height) == pytest.approx(
        (17.28, 20, 2, 2), rel=0.005
    )


def test_an_ags_file_drafted_in_us_units_keeps_its_size(init):
    metres = {"LOCA_NATE": "m", "LOCA_NATN": "m"}
    outcome = init(loca(("BH1", 451000, 206000, 58), units=metres) + CLAY, "--input-units", "US")
    (hole,) = load_site(outcome.folder / "site.toml").boreholes
    assert (hole.x, hole.ground_level, hole.layers[0].base) == pytest.approx(
        (451000, 58, 6), rel=1e-5
    )  # Tables have six figures.


def test_the_strata_to_check_are_few_and_led_by_the_peat(init):
    strata = [(2 + n, 3 + n, f"Firm CLAY, bed {n}", 201) for n in range(30)]
    found = init(bh1((0, 2, "Fibrous PEAT", 601), *strata)).report["strata_to_check"]
    assert (len(found), found[0]["soil"]) == (10, "peat")
    strain = 0.068 * math.log10(21 / 11) + 0.45 * math.log10(51 / 21)  # from 11 kPa, with pop 10, under 40 kPa
    assert found[0]["settlement_mm"] == pytest.approx(2000 * strain, abs=1)
