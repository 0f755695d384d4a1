import numpy as np
import pyproj
import pytest

from consol_core import Site
from consol_core.site.frame import to_stated

GEOD = pyproj.Geod(ellps="WGS84")


def placed(keys, crs, x, y):
    keys["boreholes"][0] |= {"x": x, "y": y}
    keys["loads"][0]["rectangle"] |= {"x": x, "y": y}
    return keys | {"crs": crs}


def test_a_metric_grid_is_left_alone(keys):
    site = Site.from_dict(placed(keys, 27700, 352414, 184218))
    assert (site.working_crs, site.boreholes[0].x) == ("EPSG:27700", 352414)


def test_feet_become_the_same_projection_in_metres(keys):
    site = Site.from_dict(placed(keys, "EPSG:2263", "985000 ft", 200000))
    hole = site.boreholes[0]
    assert (hole.x, hole.y) == pytest.approx((985000 * 1200 / 3937, 200000 * 1200 / 3937), abs=1e-5)
    assert site.loads[0].shape.area == pytest.approx(200)
    assert to_stated(site, hole.x, hole.y) == pytest.approx((985000, 200000), abs=1e-5)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_degrees_and_web_mercator_keep_lengths_and_bearings(keys, crs):
    """Near the edge of a UTM zone at 60° N, the grid is turned by 2.5°."""
    project = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    east = project(*GEOD.fwd(11.9, 60, 90, 200)[:2])
    keys = placed(keys, crs, *project(11.9, 60)) | {"points": [{"id": "east", "x": east[0], "y": east[1]}]}
    site = Site.from_dict(keys)
    dx, dy = site.points[0].x - site.boreholes[0].x, site.points[0].y - site.boreholes[0].y
    assert np.hypot(dx, dy) == pytest.approx(200, rel=1e-3)
    assert site.loads[0].rectangle.rotation == pytest.approx(np.degrees(np.arctan2(dy, dx)), abs=0.01)
    assert abs(site.loads[0].rectangle.rotation) > 2


def test_metres_stated_as_degrees_are_refused(keys, errors):
    assert "nowhere on Earth" in errors(placed(keys, "EPSG:4326", 352414, 184218))[0]


def test_a_site_outside_its_crs_is_warned_of(keys, warnings):
    assert "outside OSGB36" in warnings(placed(keys, "EPSG:27700", 352414, 5184218))[0]


@pytest.mark.parametrize("crs", ["EPSG:999999", "British", "EPSG:5701"])
def test_an_unusable_crs_is_refused(keys, errors, crs):
    assert "coordinate system" in errors(keys | {"crs": crs})[0]


def test_degrees_taken_for_metres_are_warned_of(keys, warnings):
    placed(keys, None, -2.69, 51.55)
    keys["boreholes"].append(keys["boreholes"][0] | {"id": "BH2", "x": -2.691})
    assert "look like degrees" in warnings(keys)[0]
