import pytest


@pytest.mark.parametrize(("x", "told"), [(5, True), (10, False)])
def test_design_levels_that_overlap_are_warned_of(keys, warnings, x, told):
    keys["boreholes"][0]["ground_level"] = 5
    keys["loads"] = [
        {"name": name, "rectangle": {"x": at, "y": 0, "width": 10, "length": 10}, "level": level, "unit_weight": 20}
        for name, at, level in (("platform", 0, 7), ("surcharge", x, 8))
    ]
    assert any('"platform"' in text and "count twice" in text for text in warnings(keys)) == told
