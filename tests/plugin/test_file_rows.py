import tomllib

import pytest

from consol_core.messages import InputError
from consol_core.plugin.questions import answer

SITE = """
crs = "EPSG:27700"
boreholes = [{ id = "A", x = 400010, y = 300005, water_depth = 0, layers = [{ soil = "clay", base = 4 }] }]
soils = [{ name = "clay", unit_weight = 18, mv = 1.0, cv = 2 }]
[[loads]]
file = "loads.csv"
"""
PADS = "name,x,y,width,length,force\nP[1],400010,300010,2,3,100\nP2,400020,300010,2,2,200\n"


def take_out(folder, table, more=""):
    (folder / "loads.csv").write_text(table)
    job = {"keys": tomllib.loads(SITE + more), "text": "", "folder": str(folder), "name": "site.toml"}
    return answer("take out rows", {"job": job, "name": "loads", "number": 0, "rows": ["P[1]"]})


def test_a_row_brings_its_files_keys_and_is_excluded_there(tmp_path):
    taken = take_out(tmp_path, PADS, 'start = 30\nexclude = "P2"')
    (entry,) = taken["entries"]
    assert taken["exclude"] == ["P2", "P[[]1]"]
    assert (entry["force"], entry["start"], entry["rectangle"]["length"]) == (100, 30, 3)


def test_an_outline_keeps_its_corners(tmp_path):
    outline = "POLYGON ((400000 300000, 400010.125 300000, 400010 300010, 400000 300000))"
    (entry,) = take_out(tmp_path, f'name,pressure,wkt\nP[1],20,"{outline}"\n')["entries"]
    assert entry["geometry"] == outline


@pytest.mark.parametrize(
    "more",
    [
        'crs = "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400005 +y_0=-100000 +ellps=airy +units=m"',
        '[[scenarios]]\nname = "later"\nloads = [{ file = "loads.csv", start = 60 }]',
    ],
)
def test_a_row_that_would_not_be_the_same_outside_its_file_stays_in_it(tmp_path, more):
    with pytest.raises(InputError, match="It depends on its file"):
        take_out(tmp_path, PADS, more)
