"""Designs of treatment, against closed forms."""

import math

import pytest

from consol_core import InputError, Site, find_design

SQUARE = [[0, 0], [20, 0], [20, 20], [0, 20]]
COLUMNS = {"method": "stone columns", "pattern": "square", "spacing": 2, "diameter": 0.8, "stress_ratio": 5}


def site(zone, **changes):
    """8 m of clay that a wide load would settle by 400 mm."""
    keys = {
        "times": ["500 years"],
        "map": {"boundary": SQUARE, "cell": 10},
        "ground": {"water_depth": 0},
        "soils": [
            {"name": "clay", "unit_weight": 18, "mv": 1, "cv": 3},
            {"name": "gravel", "unit_weight": 20, "drainage": "free"},
        ],
        "boreholes": [{"id": "A", "x": 10, "y": 10, "layers": [{"soil": "clay", "base": 8}]}],
        "loads": [{"name": "fill", "pressure": 50}],
        "treatment": [{"name": "zone", "polygon": SQUARE, "length": 8} | zone],
    }
    return Site.from_dict(keys | changes)


def with_columns(spacing):
    return 400 / (1 + 4 * math.pi * 0.8**2 / 4 / spacing**2)


def test_the_widest_spacing_of_columns_limits_all_settlement_if_there_is_no_handover():
    design = find_design(site(COLUMNS), "spacing", 250)
    spacings = [tenths / 10 for tenths in range(35, 11, -1)]  # area ratios of 4 to 40 %
    assert design.value == max(each for each in spacings if with_columns(each) <= 250) == 1.8
    assert design.options.spacing_m.tolist() == spacings
    assert design.options.settlement_mm.tolist() == pytest.approx(list(map(with_columns, spacings)), rel=1e-3)
    assert design.options.set_index("spacing_m")["columns"][2.0] == 100


def test_without_a_limit_a_structure_is_held_to_its_own():
    slab = {"name": "slab", "rectangle": {"x": 10, "y": 10, "width": 8, "length": 8}, "max_settlement": "250 mm"}
    design = find_design(site(COLUMNS, structures=[slab]), "spacing", minimum=1.6, maximum=2)
    assert (design.value, design.site.treatment[0].spacing) == (1.8, 1.8)
    assert design.options.utilisation.tolist() == pytest.approx(
        [with_columns(each) / 250 for each in design.options.spacing_m], rel=1e-3
    )
    assert "1.9 m, leaves" in design.verdict and "<svg" in design.plot()._repr_svg_()


@pytest.mark.parametrize(
    ("zone", "settles", "least"),
    [
        ({"method": "stiffen", "factor": 5}, lambda depth: 50 * (depth / 5 + 8 - depth), 5.5),
        ({"method": "replace", "soil": "gravel", "polygon": None}, lambda depth: (50 + 2 * depth) * (8 - depth), 5.0),
    ],
    ids=["stiffen", "replace"],
)
def test_the_least_depth(zone, settles, least):
    design = find_design(site(zone, handover=100), "length", 190, total=True)
    assert design.value == min(half / 2 for half in range(1, 17) if settles(half / 2) <= 190) == least
    assert design.residual == pytest.approx(settles(least), rel=1e-3)


def test_a_limit_that_is_met_only_because_the_ground_is_slow_is_told():
    design = find_design(site({"method": "stiffen", "factor": 5}, times=[30]), "length", 190, maximum=1)
    assert design.met and "% consolidated, so more is to come" in " ".join(map(str, design.messages))


def test_treatment_that_is_not_needed_is_told():
    design = find_design(site({"method": "stiffen", "factor": 5}), "length", 500, maximum=2)
    assert "The treatment may not be needed" in " ".join(map(str, design.messages))


@pytest.mark.parametrize(
    ("zone", "arguments", "cause"),
    [
        (COLUMNS, {"vary": "spacing"}, "No structure on .zone. has a limit.* Give --limit"),
        ({"method": "stiffen", "factor": 5}, {"vary": "spacing", "limit": 9}, "no drain zone or zone of stone columns"),
        (COLUMNS, {"vary": "length", "margin": 2}, "applies only to a zone that is held to a limit"),
        (COLUMNS, {"vary": "length", "limit": 9, "max_pressure": 200}, "applies only to pads"),
        (COLUMNS, {"vary": "spacing", "limit": 9, "minimum": 0.2, "maximum": 0.7}, "do not fit"),
    ],
)
def test_a_request_that_cannot_be_followed(zone, arguments, cause):
    with pytest.raises(InputError, match=cause):
        find_design(site(zone), **arguments)
