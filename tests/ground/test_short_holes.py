"""No bed is thicker than the logs show, unless a warning names it."""

from itertools import accumulate, groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core.ground import GroundModel
from tests.ground.sites import CORNERS, METHODS, SOILS, hole, investigations, log_at, model, site, thickness_of, told

SOFT = ("peat", "clay")
PIT = "fill 1, sand 1.6"


def beside(deep, pit, method="linear", **keys):
    return model([hole(0, 0, deep), hole(30, 0, pit, id="pit")], method, **keys)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("deep", "pit", "expected"),
    [
        ("fill 6, sand 7, peat 8, sand 12", PIT, "fill 1, sand 2, peat 3, sand 12"),
        ("fill 6, sand 7, peat 8, clay 10, rock 12", PIT, "fill 1, sand 2, peat 3, clay 5, rock 12"),
        ("fill 6, peat 7, rock 12", "fill 1, peat 1.6", "fill 1, peat 2, rock 12"),
        ("fill 6, clay 8, peat 9, rock 12", "fill 1, clay 1.6", "fill 1, clay 3, peat 4, rock 12"),
    ],
)
def test_soft_soil_beneath_a_pit_is_as_thick_as_in_the_deep_hole(deep, pit, expected, method):
    order = [layer.split()[0] for layer in deep.split(", ")]
    ground = beside(deep, pit, method, order=order)
    assert log_at(ground, 30, 0) == expected
    assert "starts up to 5.0 m higher" in told(ground, "note")
    assert not told(ground, "warning")


def test_the_same_without_an_order():
    assert log_at(beside("fill 6, sand 7, peat 8, rock 12", PIT), 30, 0) == "fill 1, sand 2, peat 3, rock 12"


def test_a_soft_last_unit_does_not_take_the_shortfall_and_the_soil_that_does_is_named():
    ground = beside("fill 6, sand 7, peat 8", PIT)
    assert log_at(ground, 30, 0) == "fill 1, sand 7, peat 8"
    assert "the sand was made 6.0 m thick at pit, though no hole shows more than 1.0 m" in told(ground, "warning")


def test_with_nothing_stiffer_the_last_unit_grows_with_a_warning():
    ground = beside("fill 6, peat 7, clay 9", "fill 1, peat 1.6")
    assert log_at(ground, 30, 0) == "fill 1, peat 2, clay 9"
    assert "the clay was made 7.0 m thick at pit" in told(ground, "warning")


def test_a_stiff_bed_takes_the_shortfall_up_to_the_most_that_is_logged():
    far = hole(-900, 0, "fill 4, sand 7, peat 8, rock 12")
    ground = model([far, hole(0, 0, "fill 6, sand 7, peat 8, rock 12"), hole(30, 0, PIT)])
    assert log_at(ground, 30, 0) == "fill 1, sand 4, peat 5, rock 12"
    assert not told(ground, "warning")


@pytest.mark.parametrize(
    "peat",
    [
        {"mv": 1.5, "drainage": "free"},
        {"curve": [[10, 6], [100, 3.5]], "cr": 0.3, "cv": 2},
        {"compression_ratio": 0.45, "recompression_ratio": 0.06, "k": 1e-8},
    ],
)
def test_soil_is_soft_by_its_numbers_however_they_are_given(peat):
    soils = [{"name": "peat", "unit_weight": 11, **peat} if soil["name"] == "peat" else soil for soil in SOILS]
    assert log_at(beside("fill 6, sand 7, peat 8", PIT, soils=soils), 30, 0) == "fill 1, sand 7, peat 8"


def test_a_hole_that_misses_a_lens_has_its_own_soil_there():
    holes = [hole(x, y, "clay 4, sand 6, clay 10, rock 12") for x, y in CORNERS]
    ground = model([*holes, hole(50, 50, "clay 8")])
    assert log_at(ground, 50, 50) == "clay 10, rock 12"
    assert not told(ground, "warning")


def test_peat_that_fills_a_long_gap_is_named():
    assert "the peat was made 4.0 m thick" in told(model([hole(0, 0, "peat 1, sand 7-12")]), "warning")


@given(st.lists(st.lists(st.integers(3, 60), min_size=5, max_size=5), min_size=1, max_size=4), st.integers(2, 30))
def test_soft_beds_beneath_a_pit_stay_within_the_range_of_the_holes(decimetres, fill):
    soils = ["fill", "sand", "peat", "clay", "rock"]
    logs = [", ".join(f"{s} {b / 10}" for s, b in zip(soils, accumulate(row), strict=True)) for row in decimetres]
    holes = [hole(x, y, log) for (x, y), log in zip(CORNERS, logs, strict=False)]
    ground = model([*holes, hole(40, 30, f"fill {fill / 10}, sand {fill / 10 + 0.2}")], order=soils)
    for soil in SOFT:
        assert thickness_of(ground, soil, [40], [30]) <= max(row[soils.index(soil)] for row in decimetres) / 10 + 1e-6


@pytest.mark.parametrize("method", METHODS)
@given(investigations())
def test_any_soft_bed_that_passes_every_log_s_span_of_its_soil_is_named(method, holes):
    ground = model(holes, method)
    places = np.array([(item["x"], item["y"]) for item in holes])
    for column in ground.columns(*places.T).thickness:
        present = [(unit.name, length) for unit, length in zip(ground.units, column, strict=True) if length > 1e-6]
        for soil, bed in groupby(present, lambda layer: layer[0]):
            logs = [[layer for layer in item["layers"] if layer["soil"] == soil] for item in holes]
            most = max(layers[-1]["base"] - layers[0]["top"] for layers in logs if layers)
            if soil in SOFT and sum(length for _, length in bed) > 1.1 * most + 0.1:
                warnings = told(ground, "warning")
                assert f"the {soil} was made" in warnings or f"the base of the {soil}" in warnings


def test_progress_rises_from_nothing_through_both_phases():
    heard = []
    holes = [hole(10 * (n % 11), 10 * (n // 11), "fill 1, clay 5, peat 6, sand 9") for n in range(120)]
    GroundModel(site(holes), lambda phase, fraction: heard.append((phase, fraction)))
    fractions = [fraction for _, fraction in heard]
    assert fractions == sorted(fractions)
    assert np.diff([0, *fractions, 1]).max() < 0.25
    assert list(dict.fromkeys(phase for phase, _ in heard)) == ["Correlating the logs", "Completing the logs"]
