"""A terrain model over the holes. Expected values are worked by hand."""

import numpy as np
import pytest

from consol_core import InputError
from consol_core.ground import Property
from consol_core.ground.overburden import head_depth
from consol_core.ground.profiles import properties_at
from consol_core.site import Raster
from tests.ground.sites import SOILS, hole, log_at, model, told

LOG = "fill 1, clay 8, sand 12"


def terrain(middle):
    """Level at 10 m from x = -5 to 105, but for a ridge or a hollow at x = 50."""
    row = np.interp(np.arange(0, 101, 10), [0, 50, 100], [10, middle, 10])
    return Raster(np.tile(row, (3, 1)), -5.0, 15.0, 10.0)


def across(middle, west=LOG, east=LOG, level=10, **keys):
    holes = [
        hole(x, 0, log, **({} if level is None else {"ground_level": level})) for x, log in ((0, west), (100, east))
    ]
    return model(holes, terrain=terrain(middle), water_depth=4, **keys)


@pytest.mark.parametrize("level", [10, None])
@pytest.mark.parametrize(
    ("middle", "expected"), [(13, "fill 4, clay 11, sand 15"), (7, "clay 5, sand 9")], ids=["ridge", "hollow"]
)
def test_strata_and_water_keep_their_levels(middle, expected, level):
    ground = across(middle, level=level)
    assert (log_at(ground, 0, 0), log_at(ground, 50, 0)) == (LOG, expected)
    assert ground.level([0, 50], [0, 0]) == pytest.approx([10, middle])
    assert ground.columns([50], [0]).water_depth == pytest.approx(middle - 6)
    assert ground.depth == pytest.approx(max(middle + 2, 12))
    assert not told(ground, "warning")


def test_a_stated_depth_is_measured_from_the_terrain():
    assert log_at(across(13, depth=10), 50, 0) == "fill 4, clay 10"
    assert log_at(across(7, depth=10), 50, 0) == "clay 5, sand 10"


def test_gradients_and_heads_keep_their_levels():
    extra = {"clay": {"ocr": {"top": 8, "base": 1}}, "sand": {"head_depth": 5}}
    columns = across(7, soils=[soil | extra.get(soil["name"], {}) for soil in SOILS]).columns([50], [0])
    assert properties_at(columns, np.array([[1]]), np.array([[1.0]]))[0, 0, Property.OCR] == pytest.approx(5)
    assert head_depth(columns, np.array([[7.0]])) == pytest.approx(2)


def test_there_is_no_step_where_the_top_unit_or_the_terrain_ends():
    ground, x = across(13, east="clay 8, sand 12", level=9), np.linspace(-40, 140, 3601)
    for y in 0, 14 + 0.1 * (x + 40):
        assert np.abs(np.diff(ground.columns(x, y + 0 * x).thickness, axis=0)).max() < 0.01
    assert ground.level([50, 50], [25, 40]) == pytest.approx([11, 9])
    assert "disagrees with the ground_level of H1, H2, and is 1.0 m higher" in told(ground, "warning")


def test_a_hollow_below_the_water_or_the_logs_is_told():
    assert "up to 2.0 m below the holes' water level" in told(across(4), "warning")
    assert "below the base of every log" in told(across(-5), "warning")


def test_a_head_that_lifts_only_the_floor_of_a_hollow_is_found():
    soils = [soil | {"head_depth": -2} if soil["name"] == "sand" else soil for soil in SOILS]
    assert across(10, soils=soils)
    with pytest.raises(InputError, match=r"would lift the ground at \(50, 0"):
        across(6.5, soils=soils)


def test_a_terrain_that_lies_elsewhere_is_an_error_if_the_holes_have_no_levels():
    with pytest.raises(InputError, match="no borehole lies on it"):
        model([hole(500, 0, LOG)], terrain=terrain(10))


def test_soil_that_the_terrain_adds_is_named_and_is_a_warning_if_it_consolidates():
    assert "the fill was made up to 3.0 m thicker" in told(across(13), "note")
    assert "up to 3.0 m was trimmed" in told(across(7), "note")
    assert "the peat was made up to 3.0 m thicker" in told(across(13, "peat 1, sand 9", "peat 1, sand 9"), "warning")
