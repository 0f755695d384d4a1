"""What the engine tells the plugin of a job that is being edited."""

import copy
import json
import math

import pyproj
import pytest
import shapely

from consol_core.plugin.questions import answer

X, Y = 400000, 300000
KEYS = {
    "crs": "EPSG:27700",
    "start": "2027-01-01",
    "ground": {"water_depth": 0},
    "boreholes": [{"id": "A", "x": X, "y": Y, "ground_level": 0, "layers": [{"soil": "clay", "base": 4}]}],
    "soils": [{"name": "clay", "unit_weight": 18, "mv": 1, "cv": 2}],
    "alignments": [{"name": "road", "line": [[X, Y], [X + 100, Y]]}],
    "loads": [
        {"name": "slab", "polygon": [[X, Y], [X + 9, Y], [X, Y + 9]], "pressure": 20, "start": "2027-01-31"},
        {"name": "bank", "alignment": "road", "height": 2, "unit_weight": 20, "crest_width": 6, "side_slope": 2},
        {"name": "pad", "rectangle": {"x": X, "y": Y, "width": 2, "length": 3}, "force": 90, "history": [[5, 1]]},
    ],
    "drains": [{"pattern": "square", "spacing": 1, "diameter": 0.05, "length": 4, "vacuum": 60, "vacuum_end": 90}],
    "structures": [{"name": "pipe", "line": [[X, Y], [X + 30, Y + 40]]}],
    "points": [{"id": "P", "x": X, "y": Y + 5}],
}


@pytest.fixture
def job(tmp_path):
    return {"keys": copy.deepcopy(KEYS), "text": "", "folder": str(tmp_path), "name": "site.toml"}


def preview(job):
    return json.loads(json.dumps(answer("preview", {"job": job, "thorough": False}), allow_nan=False))


def test_items_have_their_sizes_and_stages(job):
    items = preview(job)["items"]
    assert [load["extent"] for load in items["loads"]] == ["40.5 m²", "1,400 m²", "6.0 m²"]
    assert items["structures"][0]["extent"] == "50.0 m long"
    assert items["loads"][0]["stages"] == {"": [[30, 0], [30, 1]]}
    assert items["drains"][0]["stages"]["vacuum"] == [[0, 0], [0, 1], [90, 1], [90, 0]]


@pytest.mark.parametrize("wrong", [None, [[X, Y]]])
def test_whatever_is_wrong_with_one_item_the_others_are_drawn(job, wrong):
    for name in ("alignments", "loads", "drains", "structures", "points"):
        for number, entry in enumerate(KEYS[name]):
            for key in entry:
                job["keys"] = copy.deepcopy(KEYS)
                job["keys"][name][number] = {k: v for k, v in (entry | {key: wrong}).items() if v is not None}
                found = preview(job)
                sound = 0 if (name, number) == ("loads", 2) else 2
                (row,) = found["rows"]["loads"][sound]
                assert shapely.from_wkt(found["items"]["loads"][row["item"]]["wkt"]).area == (6 if sound else 40.5)


def test_only_the_faults_that_an_edit_brings_are_new(job):
    del job["keys"]["soils"][0]["unit_weight"]
    after = copy.deepcopy(job)
    after["keys"]["loads"][0]["force"] = 5
    assert answer("faults", {"before": job, "after": after}) == [
        "Pressure and force are alternatives. Keep one of them."
    ]


@pytest.mark.parametrize(
    ("crs", "x", "y"), [("EPSG:2263", 990000, 200000), ("EPSG:4326", 1.2, 60), ("EPSG:3857", 130000, 8400000)]
)
def test_sizes_are_true_in_any_crs_even_before_the_ground_is_sound(job, crs, x, y):
    job["keys"] = {"crs": crs, "input_units": "US", "boreholes": [KEYS["boreholes"][0] | {"x": x, "y": y}]}
    grid = {"columns": 3, "rows": 2, "along": 20, "across": "9 m", "rotation": 30}
    rows = answer("grid", {"job": job, "x": x, "y": y, "grid": grid})
    to_degrees = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    for place, distance, bearing in ((rows[0][2], 40 * 0.3048, 60), (rows[1][0], 9, -30)):
        azimuth, _, metres = pyproj.Geod(ellps="WGS84").inv(*to_degrees(x, y), *to_degrees(*place))
        assert (metres, azimuth) == (pytest.approx(distance, rel=1e-3), pytest.approx(bearing, abs=0.1))
    assert math.dist(rows[0][0], (x, y)) < 1e-6
    job["keys"]["loads"] = [{"pressure": 1, "rectangle": {"x": x, "y": y, "width": 20, "length": 30}}]
    pad = shapely.from_wkt(preview(job)["items"]["loads"][0]["wkt"])
    area, _ = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*to_degrees(*pad.exterior.xy))
    assert abs(area) == pytest.approx(600 * 0.3048**2, rel=2e-3)
