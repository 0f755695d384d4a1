"""``consol design``, and the site file that it writes."""

import csv
import json

import pytest
import shapely
from PIL import Image
from typer.testing import CliRunner

from consol_core import find_design, load_site
from consol_core.cli import app

SITE = """\
# A comment that must last.
name = "[bold]Quay[/bold]"
crs = "EPSG:27700"
start = 2027-03-01
handover = "1 year"
times = ["1 year", "500 years"]
map = { boundary = [[400000, 300000], [400060, 300000], [400060, 300020], [400000, 300020]], cell = 5 }
ground = { water_depth = 0, top = "closed" }
soils = [{ name = "clay", unit_weight = 18, mv = 1, cv = 3 }]

[[boreholes]]
file = "data/holes.csv"  # as surveyed

[[loads]]
name = "fill"
pressure = 40

[[loads]]
name = "extra"
pressure = 1
history = [  # in one lift
  [0, 1], ["1 month", 1], ["1 month", 0],
]

[[drains]]
pattern = "square"
diameter = "50 mm"
length = 5
"""
INLINE = 'name = "wicks"\nspacing = "200 cm"  # a first guess\n'
WEST, MIDDLE, EAST = (shapely.box(x, 300000, x + 15, 300020) for x in (400000, 400020, 400040))


@pytest.fixture
def job(tmp_path):
    def write(drains=INLINE, site=SITE):
        (tmp_path / "data").mkdir(exist_ok=True)
        (tmp_path / "data" / "holes.csv").write_text("id,x,y,top,base,soil\nA,400010,300010,0,5,clay\n")
        (tmp_path / "site.toml").write_text(site + drains)
        return tmp_path / "site.toml"

    return write


def consol(*arguments, code=0):
    result = CliRunner().invoke(app, ["design", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def test_the_command_writes_a_table_a_chart_and_a_site(job, tmp_path):
    site = job()
    shown = consol(site, "--vary", "spacing", "--limit", "2.5 cm").stdout
    assert 'The widest spacing of "wicks" is 1.7 m.' in shown and "stability is not checked" in shown
    assert site.read_text() == SITE + INLINE
    folder = tmp_path / "design"
    expected = (SITE + INLINE).replace('"200 cm"', "1.7").replace("data/", "../data/")
    assert (folder / "site.toml").read_text().endswith(expected)
    assert load_site(folder / "site.toml").drains[0].spacing == 1.7
    rows = list(csv.DictReader((folder / "design.csv").read_text().splitlines()))
    assert [(row["spacing_m"], row["checked"]) for row in rows if row["chosen"] == "true"] == [("1.7", "everywhere")]
    assert Image.open(folder / "design.png").width > 1000

    shown = consol(site, "--vary", "spacing", "--limit", 2, "--minimum", 2.5).stdout
    assert "cannot be met" in shown and not (folder / "site.toml").exists()
    assert json.loads((folder / "design.json").read_text())["met"] is False


def test_a_history_keeps_its_comment_and_a_date_may_bound_it(job, tmp_path):
    site = job(site=SITE.replace("pressure = 1\n", "pressure = 30\n"))
    result = consol(site, "--vary=removal", "--limit=15", "--minimum=2027-08-01", "--step=2 weeks", "--progress=json")
    done = json.loads(result.stderr.splitlines()[-1])
    assert json.loads((tmp_path / done["design"]).read_text())["value"] == 153
    assert "history = [  # in one lift\n  [0, 1], [153, 1], [153, 0],\n]" in (tmp_path / "design/site.toml").read_text()


def test_the_original_is_never_replaced(job, tmp_path):
    site = job()
    assert "own site file" in consol(site, "--vary=spacing", "--limit=25", "--out", tmp_path, code=2).stderr
    consol(site, "--vary=spacing", "--limit=25", "--step=1")
    first = tmp_path / "design" / "site.toml"
    consol(first, "--vary=spacing", "--limit=25", "--out", first.parent, code=2)
    consol(first.parent, "--vary=spacing", "--limit=25", "--maximum=2", "--minimum=1.6")
    assert [load_site(path).drains[0].spacing for path in (first, first.parent / "design/site.toml")] == [1, 1.7]


@pytest.mark.parametrize(
    ("features", "item", "kept"),
    [
        ({"west": WEST, "east": EAST}, "east", True),
        ({"west": WEST, "both": MIDDLE | EAST}, "both", True),
        ({"yard": WEST - WEST.centroid.buffer(2, 2)}, "yard", False),
        ({"": WEST, None: EAST}, "drains 2", False),
    ],
)
def test_drains_from_a_file_are_written_out_and_the_file_is_untouched(job, tmp_path, features, item, kept):
    layer = {"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:27700"}}}
    layer["features"] = [
        {"type": "Feature", "properties": {"name": name, "GAP": 2.5}, "geometry": shape.__geo_interface__}
        for name, shape in features.items()
    ]
    (tmp_path / "zones.geojson").write_text(json.dumps(layer))
    path = job('file = "zones.geojson"\ncolumns = { spacing = "GAP" }\n', SITE.replace('crs = "EPSG:27700"\n', ""))
    find_design(path, "spacing", 25, item=item, minimum=1.6, maximum=1.9).write(tmp_path / "a" / "b")
    before, after = load_site(path), load_site(tmp_path / "a/b/site.toml")
    assert {zone.name: zone.spacing for zone in after.drains} == {
        zone.name: 1.7 if zone.name == item else 2.5 for zone in before.drains
    }
    assert all(one.shape.equals(other.shape) for one, other in zip(before.drains, after.drains, strict=True))
    assert ("../../zones.geojson" in after.sources) == kept and after.crs == before.crs
    assert json.loads((tmp_path / "zones.geojson").read_text()) == json.loads(json.dumps(layer))


def test_a_surcharge_from_a_table_in_us_units(job, tmp_path):
    (tmp_path / "mounds.csv").write_text(
        "name,x,y,diameter (ft),height (ft),remove\n=A,400030,300010,900,6,2027-09-17\nB,400500,300010,10,1,30\n"
    )
    path = job(INLINE + '[[loads]]\nfile = "mounds.csv"\nunit_weight = 20\n[report]\nunits = "US"\n')
    shown = consol(path, "--vary=surcharge", "--limit=0.5 in", "--zone=wicks", "--item==A", "--maximum=5 ft").stdout
    assert "is 4 ft." in shown  # Barron gives 21 kPa; a foot of fill is 6.1 kPa.
    loads = {load.name: load for load in load_site(tmp_path / "design/site.toml").loads}
    assert (loads["=A"].height, loads["=A"].remove, loads["B"].height) == pytest.approx((1.2192, 200, 0.3048))


def test_a_place_that_governs_between_the_cells_is_written_as_a_point(job, tmp_path):
    path = job(INLINE + '[[structures]]\nname = "pipe"\nline = [[400001, 300001], [400009, 300001]]\n')
    design = find_design(path, "spacing", 25, zone="pipe", step=0.5)
    design.write(tmp_path / "out")
    assert load_site(tmp_path / "out/site.toml").points == design.site.points and design.site.points[0].y == 300001


def test_several_zones_need_a_name(job):
    zone = "rectangle = { x = %d, y = 300010, width = 10, length = 10 }\n"
    second = SITE[SITE.index("[[drains]]") :] + "spacing = 1\n" + zone % 400040
    told = consol(job(INLINE + zone % 400010 + second), "--vary=spacing", "--limit=25", code=2).stderr
    assert '"wicks", "drains 2"' in told and "--zone" in told
