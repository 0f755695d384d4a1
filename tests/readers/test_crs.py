"""One site, stated in several coordinate systems, settles the same."""

import pyproj
import pytest

from consol_core import Site, analyse
from tests.ags.files import geol, loca


def settlements(crs):
    project = pyproj.Transformer.from_crs("EPSG:32118", crs, always_xy=True).transform

    def at(x, y):
        return dict(zip("xy", project(300000 + x, 60000 + y), strict=True))

    site = {
        "crs": crs,
        "times": ["1 year", "30 years"],
        "ground": {"water_depth": 1},
        "soils": [{"name": "clay", "unit_weight": 17, "mv": 1, "cv": 2}],
        "boreholes": [
            {"id": name, **at(x, y), "layers": [{"soil": "clay", "base": 9}]}
            for name, x, y in (("A", -30, 0), ("B", 30, 0))
        ],
        "loads": [
            {"rectangle": {**at(0, 0), "width": 80, "length": 6, "rotation": 30}, "pressure": 80},
            {"polygon": [list(at(x, y).values()) for x, y in ((20, -20), (40, -20), (40, 5))], "force": 9000},
        ],
        "points": [{"id": "end", **at(30, 20)}, {"id": "centre", **at(0, 0)}],
    }
    return analyse(Site.from_dict(site), map=False).points["settlement_mm"].to_numpy()


@pytest.mark.parametrize("crs", ["EPSG:2263", "EPSG:4269", "EPSG:3857"])
def test_feet_degrees_and_web_mercator_give_the_same_millimetres(crs):
    expected = settlements("EPSG:32118")
    assert expected.max() > 100
    assert settlements(crs) == pytest.approx(expected, rel=0.003, abs=0.1)


def test_an_ags_file_in_feet_stays_in_place_on_a_grid_in_feet(job):
    feet = {"LOCA_NATE": "ft", "LOCA_NATN": "ft"}
    job.write("ground.ags", loca(("BH1", 900000, 650000, 3), units=feet) + geol(("BH1", 0, 6, "", "clay")))
    (hole,) = job.load('[[boreholes]]\nfile = "ground.ags"', crs="EPSG:2236").boreholes
    assert (hole.x, hole.y) == pytest.approx((900000 * 0.3048, 650000 * 0.3048), abs=1)
