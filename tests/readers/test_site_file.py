import json
import subprocess
import sys

import pytest

from consol_core import InputError, load_site
from consol_core.readers.schema import json_schema
from consol_core.readers.site_file import read_document, site_from_document

SITE = """name = "Café"
times = [100]
[ground]
water_depth = 1

[[soils]]
name = "clay"  # a comment with [brackets] and {braces}
unit_weight = 17
mv = 0.5
cv = "2 m²/yr"

[[boreholes]]
id = "BH1"
x = 0
y = 0
layers = [
  { soil = "clay", base = 2 },
  { soil = "clay", base = 8 },
]

[[loads]]
pressure = 10
"""


def errors(path):
    with pytest.raises(InputError) as caught:
        load_site(path)
    return [str(message) for message in caught.value.errors]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_notepad(job, encoding):
    site = load_site(job.write("site.toml", SITE.replace("\n", "\r\n").replace("x = ", "x =\u00a0"), encoding))
    assert (site.name, site.soils[0].cv) == ("Café", 2)


def test_faults_in_the_site_file_and_its_data_come_together_with_their_lines(job):
    job.write("points.csv", "id,x,y\nP1,0,north")
    text = SITE.replace("mv =", "mvv =").replace("base = 8", "base = 1") + '[[points]]\nfile = "points.csv"\n'
    found = errors(job.write("site.toml", text + '[[drains]]\nfile = "drain.csv"'))
    assert len(found) == 4
    for start in ('site.toml, line 9, soil "clay"', 'site.toml, line 18, borehole "BH1", layer 2', "points.csv, row 2"):
        assert any(text.startswith(start) for text in found), start


@pytest.mark.parametrize(
    ("line", "fix"),
    [
        ("duration = 6 months", "in quotes"),
        ("depth = 1,5", "with a point"),
        ("name = “raft”", "straight quotes"),
        (r'file = "data\loads.csv"', "forward slashes"),
        ("rigid = True", "lower case"),
        ("start = 01/03/2027", "2027-03-21"),
        ("pressure = 5", "once"),
        ("depth = .5", "like 0.5"),
    ],
)
def test_slips_of_syntax_get_their_fix(job, line, fix):
    (found,) = errors(job.write("site.toml", SITE + line))
    assert found.startswith("site.toml, line 23") and fix in found


def test_a_backslash_that_toml_takes_for_an_escape_still_parts_a_path(job):
    job.write("data/new.csv", "id,x,y\nP1,0,5")
    assert load_site(job.write("site.toml", SITE + '[[points]]\nfile = "data\\new.csv"')).points[0].y == 5


def test_a_missing_file_suggests_its_neighbour(job):
    job.write("site.toml.txt", SITE)
    assert 'Did you mean "site.toml.txt"?' in errors(job.folder / "site.toml")[0]


def test_a_document_can_be_changed_and_is_not_changed_by_reading(job):
    path = job.write("site.toml", SITE + '[[points]]\nfile = "p.csv"\n[[scenarios]]\nname = "other"')
    job.write("p.csv", "id,x,y\nP1,0,5")
    document = read_document(path)
    document["loads"][0]["pressure"] = 30
    assert site_from_document(document, path).loads[0].pressure == 30
    assert document["points"] == [{"file": "p.csv"}]


def test_text_files_load_no_heavy_library(job):
    job.write("p.csv", "id,Easting (m),y\nP1,0,5")
    path = job.write("site.toml", SITE.replace('"2 m²/yr"', "2") + 'duration = "6 months"\n[[points]]\nfile = "p.csv"')
    code = "import sys, consol_core; consol_core.load_site(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True, check=True).stdout
    assert not {"pandas", "rasterio", "openpyxl", "pint", "pyproj", "pyogrio", "scipy"}.intersection(loaded.split())


def test_the_schema_has_the_keys_that_can_be_typed():
    schema = json.loads(json.dumps(json_schema()))
    assert schema["required"] == ["boreholes", "soils"]
    assert "working_crs" not in schema["properties"] and "geometry" in schema["$defs"]["Load"]["properties"]
    assert schema["$defs"]["Soil"]["properties"]["cv"]["type"] == ["number", "string", "object"]
    assert schema["properties"]["loads"]["items"]["anyOf"][1]["required"] == ["file"]


def test_a_table_of_soils_has_columns_for_spreads(job):
    header = "name,unit_weight,mv,cv,spread_compressibility,Rate spread (%)"
    job.write("soils.csv", f"{header}\nclay,17,0.5,2,0.25,60\npeat,11,3,5,0.4,\n")
    clay, peat = job.load('[[soils]]\nfile = "soils.csv"\nspread = { rate = 0.3 }').soils
    assert (clay.spread.compressibility, clay.spread.rate) == pytest.approx((0.25, 0.6))
    assert (peat.spread.compressibility, peat.spread.rate) == pytest.approx((0.4, 0.3))
