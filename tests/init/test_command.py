"""The job folder, the coordinate system, and borehole tables."""

import pytest
import shapely
from typer.testing import CliRunner

from consol_core.cli import app
from consol_core.readers.site_file import load_site
from tests.ags.files import CLAY, HOLE, WHOLE_AGS3, WHOLE_AGS4, geol, group, loca


def warnings_of(site):
    return "\n".join(str(message) for message in site.messages if message.kind == "warning")


@pytest.mark.parametrize("text", [WHOLE_AGS3, WHOLE_AGS4, HOLE + CLAY])
def test_the_folder_loads_on_its_own_with_the_load_over_the_holes(init, tmp_path, text):
    outcome = init(text)
    (tmp_path / "ground.ags").unlink()
    site = load_site(outcome.folder.rename(tmp_path / "moved") / "site.toml")
    assert len(site.boreholes) == outcome.report["boreholes"]
    assert all(site.loads[0].shape.contains(shapely.Point(hole.x, hole.y)) for hole in site.boreholes)
    assert "unconfirmed" in warnings_of(site)


@pytest.mark.parametrize("steps", [(0, 0, 0), (0, 50, 100), (0, 0, 300)], ids=["one place", "a line", "two places"])
def test_the_load_covers_holes_in_any_arrangement(init, steps):
    holes = loca(*((name, 451000 + step, 206000 + step / 3, 58) for name, step in zip("ABC", steps, strict=True)))
    site = load_site(init(holes + geol(*((name, 0, 5, "Soft CLAY", 201) for name in "ABC"))).folder / "site.toml")
    assert all(site.loads[0].shape.buffer(-4).contains(shapely.Point(hole.x, hole.y)) for hole in site.boreholes)


def test_an_assumed_water_table_is_flagged_in_every_run(init):
    assert "water_depth" in warnings_of(load_site(init(HOLE + CLAY).folder / "site.toml"))


def test_a_stray_hole_does_not_stretch_the_map(init):
    holes = loca(("A", 451000, 206000, 58), ("B", 451040, 206030, 58), ("C", 481000, 206000, 58))
    outcome = init(holes + geol(*((name, 0, 5, "Soft CLAY", 201) for name in "ABC")))
    assert shapely.Polygon(outcome.site["map"]["boundary"]).length < 2000
    assert "and not: C" in outcome.told


def test_a_site_file_is_never_overwritten(init):
    first = init(WHOLE_AGS4)
    before = {path.name: path.read_bytes() for path in first.folder.iterdir()}
    second = init(WHOLE_AGS3)
    assert (second.code, "never overwritten" in second.told) == (2, True)
    assert {path.name: path.read_bytes() for path in first.folder.iterdir()} == before


def test_other_files_in_the_folder_are_left_alone(init, tmp_path):
    (tmp_path / "job").mkdir()
    for name in ("boreholes.csv", "strata.csv", "notes.txt"):
        (tmp_path / "job" / name).write_text("mine")
    outcome = init(WHOLE_AGS4)
    assert {(outcome.folder / name).read_text() for name in ("boreholes.csv", "strata.csv", "notes.txt")} == {"mine"}
    assert len(load_site(outcome.folder / "site.toml").boreholes) == 3


@pytest.mark.parametrize(("text", "options", "code"), [(HOLE, (), 2), (HOLE + CLAY, ("--dry-run",), 0)])
def test_a_refusal_or_a_dry_run_writes_nothing(init, text, options, code):
    outcome = init(text, *options)
    assert (outcome.code, outcome.folder.exists()) == (code, False)


def test_an_out_that_is_a_file(init):
    assert "not a folder" in init(HOLE + CLAY, out="ground.ags").told


def test_users_text_stays_text(init):
    name, ids = 'A "B" \\n [[loads]] # \x1b[31m é', ["=1+1", "007", "BH[1]*", "-A, 2"]
    holes = loca(*((hole, 451000 + 20 * n, 206000, 58) for n, hole in enumerate(ids)))
    strata = geol(*((hole, 0, 5, "@Soft CLAY, =A1", 201) for hole in ids))
    outcome = init(group("PROJ", "PROJ_NAME", (name,)) + holes + strata)
    site = load_site(outcome.folder / "site.toml")
    assert site.name.split() == name.replace("\x1b", " ").split()
    assert [hole.id for hole in site.boreholes] == ids
    assert site.boreholes[0].layers[0].description == "@Soft CLAY, =A1"
    assert "\n'=1+1," in (outcome.folder / "boreholes.csv").read_text("utf-8")


def test_no_crs_is_guessed_but_candidates_are_named(init):
    outcome = init(group("PROJ", "PROJ_NAME", ("Armagh depot",)) + loca(("BH1", 287600, 345200, 40)) + CLAY)
    assert "crs" not in outcome.site
    irish, british = outcome.report["candidates"][:2]
    assert (irish["crs"], british["crs"]) == ("EPSG:29903", "EPSG:27700")
    assert (irish["latitude"], irish["longitude"]) == pytest.approx((54.35, -6.65), abs=0.02)
    assert "Armagh, Northern Ireland" in outcome.report["warnings"][0]
    assert "Wales" in outcome.report["warnings"][0]


def test_a_crs_that_disagrees_with_the_projects_name_is_doubted(init):
    text = group("PROJ", "PROJ_NAME", ("Armagh depot",)) + loca(("BH1", 287600, 345200, 40)) + CLAY
    assert "mentions Armagh, where the site would land in EPSG:29903" in init(text, "--crs", "27700").told


def stating(grid):
    return group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_GREF", ("BH1", 451000, 206000, grid)) + CLAY


@pytest.mark.parametrize(
    ("grid", "crs"), [("OSGB", "EPSG:27700"), ("epsg:27700", "EPSG:27700"), ("National Grid", None)]
)
def test_the_files_own_grid(init, grid, crs):
    outcome = init(stating(grid))
    assert outcome.site.get("crs") == crs
    assert "Oxford" in (outcome.report["location"] if crs else outcome.told)


def test_the_users_crs_beats_the_files(init):
    outcome = init(stating("OSGB"), "--crs", "EPSG:29903")
    assert outcome.site["crs"] == "EPSG:29903"
    assert "It states EPSG:27700" in outcome.told
    assert "outside the area" in outcome.told


@pytest.mark.parametrize("crs", ["EPSG:99999", "Ireland", "EPSG:4326", "EPSG:5701", ""])
def test_a_crs_that_cannot_be_right_is_refused(init, crs):
    assert init(HOLE + CLAY, "--crs", crs).code == 2


TABLE = """\
Hole ID;Easting;Northing;From;To;Soil;cv (m2/year)
007;{};{};0;2,5;Fill;
007;{};{};2,5;8;Soft clay;4,5
008;{};{};0;6;soft clay;
008;{};{};6;9;Sand;
"""


def table(first, second):
    return TABLE.format(*(str(value).replace(".", ",") for value in (*first, *first, *second, *second)))


def test_a_table_keeps_its_soil_names_and_its_own_values(init):
    outcome = init(table((0, 0), (30, 40)), name="logs.csv")
    site = load_site(outcome.folder / "site.toml")
    assert [soil.name for soil in site.soils] == ["Fill", "Soft clay", "Sand"]
    assert [(layer.base, layer.cv) for layer in site.boreholes[0].layers] == [(2.5, None), (8, 4.5)]
    assert site.boreholes[0].id == "007"
    assert outcome.soils["Sand"]["drainage"] == "free"


def test_nothing_is_estimated_that_every_layer_states(init):
    text = "id,x,y,base,soil,unit_weight,e0,cc,cr,cv\nA,0,0,4,soft clay,16,1.5,0.5,0.05,2\nA,0,0,6,sand,19,,,,\n"
    outcome = init(text, name="logs.csv")
    assert outcome.soils["soft clay"] == {"name": "soft clay"}
    assert outcome.soils["sand"]["unconfirmed"] == ["mv", "drainage"]
    site = load_site(outcome.folder / "site.toml")
    clay = site.soil_of(site.boreholes[0].layers[0])
    assert clay.stated == {"unit_weight": 16, "e0": 1.5, "cc": 0.5, "cr": 0.05, "cv": 2}


def test_a_table_of_many_descriptions_is_grouped(init):
    rows = [f"A,0,0,{n},{n + 1},{('Soft CLAY', 'Dense SAND')[n // 10]} with {n} shells" for n in range(20)]
    outcome = init("\n".join(["id,x,y,top,base,soil", *rows]), name="logs.csv")
    assert list(outcome.soils) == ["soft clay and silt", "sand and gravel"]


def test_holes_and_strata_in_two_tables(init, tmp_path):
    holes = "id,x,y\nA,0,0\nB,20,30\n"
    assert "--layers" in init(holes, name="holes.csv").told
    (tmp_path / "layers.csv").write_text("id,base,soil\nA,4,peat\nB,3,peat\n")
    assert init(holes, "--layers", str(tmp_path / "layers.csv"), name="holes.csv").report["boreholes"] == 2


def test_a_fault_in_a_table_names_the_table_and_the_hole(init):
    outcome = init("id,x,y,top,base,soil\nA,0,0,0,3,clay\nA,0,0,2,5,sand\n", name="logs.csv")
    assert outcome.told.startswith("logs.csv")
    assert (outcome.code, '"A"' in outcome.told, outcome.folder.exists()) == (2, True, False)


def test_degrees_are_not_taken_for_metres(init):
    text = table((-1.26, 51.75), (-1.26, 51.7505))
    assert "look like longitude and latitude" in init(text, name="logs.csv").told
    site = load_site(init(text, "--crs", "EPSG:4326", name="logs.csv").folder / "site.toml")
    assert site.loads[0].shape.area == pytest.approx((55.6 + 40) * 40, rel=0.02)


def test_the_summary_for_a_person(tmp_path):
    (tmp_path / "a.ags").write_text(WHOLE_AGS4)
    result = CliRunner().invoke(
        app, ["init", str(tmp_path / "a.ags"), "--out", str(tmp_path / "job"), "--crs", "27700"]
    )
    assert result.exit_code == 0
    for text in ("Meadow depot: 3 boreholes", "Oxford", "stiff clay", "consol run"):
        assert text in result.stdout
