"""Pore pressure that is not hydrostatic. Expected values are worked by hand."""

import numpy as np
import pytest

from consol_core import InputError
from consol_core.ground.overburden import effective_stress, head_depth
from tests.ground.sites import hole, model, told


def log(text, **heads):
    """``heads`` are keys for layers by their position, as ``n2={"head_depth": 1}``."""
    return [layer | heads.get(f"n{index}", {}) for index, layer in enumerate(hole(0, 0, text)["layers"])]


def heads(ground, depths, x=0):
    return head_depth(ground.columns([x], [0]), np.array([depths], float))[0]


@pytest.mark.parametrize("stated", [{"head_depth": -2}, {"head_level": 12}])
def test_artesian_sand_beneath_clay(stated):
    ground = model([hole(0, 0, log("fill 2, clay 12, sand 15, clay 20", n2=stated), ground_level=10)])
    assert heads(ground, [0.5, 2, 7, 12, 14, 18, 25]) == pytest.approx([1, 1, -0.5, -2, -2, -2, -2])
    stress = effective_stress(ground.columns([0], [0]), np.array([[2, 7, 12.0]]), 10)
    assert stress[0] == pytest.approx([38 - 10, 118 - 75, 198 - 140])


@pytest.mark.parametrize(
    ("text", "depths", "expected"),
    [
        ("clay 11, peat 12, sand 15", [1, 6, 12], [1, 1 + 5 * 5 / 11, 6]),
        ("fill 2, sand 4, clay 9, sand 15", [4, 7, 9], [1, 4, 6]),
        ("fill 2, clay 4, sand 6, clay 12, sand 15", [5, 7], [2.5, 3.5]),
    ],
    ids=["table in clay", "two free soils", "a sand with no head"],
)
def test_the_head_is_straight_between_those_that_are_fixed(text, depths, expected):
    ground = model([hole(0, 0, log(text, **{f"n{text.count(',')}": {"head_depth": 6}}))])
    assert heads(ground, depths) == pytest.approx(expected)


def test_free_draining_soil_has_the_head_of_the_layer_above_it():
    layers = log("fill 2, clay 6, peat 7, sand 9, clay 13, sand 15", n2={"head_depth": 3}, n5={"head_depth": 7})
    assert heads(model([hole(0, 0, layers)]), [4, 6.5, 8, 11, 14]) == pytest.approx([2, 3, 3, 5, 7])


def test_a_head_may_change_with_depth_and_pressure_is_never_negative():
    ground = model([hole(0, 0, log("fill 2, clay 10, sand 15", n1={"head_depth": {"top": 1, "base": 13}}))])
    assert heads(ground, [4, 12]) == pytest.approx([4, 13])
    assert effective_stress(ground.columns([0], [0]), np.array([[10.0]]), 10) == pytest.approx(38 + 128)


@pytest.mark.parametrize(
    ("west", "east"),
    [
        (log("fill 2, clay 6, sand 7, clay 12", n2={"head_depth": -1}), log("fill 2, clay 12")),
        (
            log("sand 2, clay 3, sand 6, clay 10, sand 12", n4={"head_depth": -1}),
            log("sand 6, clay 10, sand 12", n2={"head_depth": -1}),
        ),
        (log("fill 2, clay 10, sand 12", n2={"head_depth": -1}), log("fill 2, clay 10, sand 12")),
    ],
    ids=["a lens with a head", "a clay that parts two sands", "a head in one hole"],
)
def test_there_is_no_step_between_unlike_holes(west, east):
    ground, x = model([hole(0, 0, west), hole(100, 0, east)]), np.linspace(0, 100, 2001)
    found = head_depth(ground.columns(x, 0 * x), np.array([[4.0, 9.0]]))
    assert np.abs(np.diff(found, axis=0)).max() < 0.005
    for row, layers in (0, west), (-1, east):
        assert found[row] == pytest.approx(heads(model([hole(0, 0, layers)]), [4, 9]))
    assert ("only some holes state a head" in told(ground, "note")) == (len(west) == len(east))


def test_a_head_that_lifts_the_ground_is_an_error():
    with pytest.raises(InputError, match=r'"sand": its head would lift the ground at H1: at a depth of 4.0 m .* 0.6 m'):
        model([hole(0, 0, log("clay 4, sand 9", n1={"head_depth": -3}))], water_unit_weight=10)
    assert model([hole(0, 0, log("clay 4, sand 9", n1={"head_depth": -2.3}))], water_unit_weight=10)
