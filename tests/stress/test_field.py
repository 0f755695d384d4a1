"""Groups, padding and breaks."""

import doctest

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from shapely import box

from consol_core.site.shapes import Circle
from consol_core.stress import Area, StressField
from consol_core.stress import field as field_module

PAD = box(-1, -1, 1, 1)
X = Y = np.zeros(1)
NAN = np.nan


def test_the_example_in_the_docstring():
    assert tuple(doctest.testmod(field_module)) == (0, 3)


@pytest.mark.parametrize("method", ["boussinesq", "westergaard", "2:1"])
def test_groups_are_kept_apart_and_padding_gives_zero(method):
    sources = [Area(None, None, 10, 2, group=2), Area(PAD, None, 70, 1), Area(None, None, -3, group=2)]
    field, z = StressField(sources, method, 10), np.array([[1, NAN, 0, 2, NAN]])
    found = field.vertical(X, Y, z)[:, 0]
    assert_allclose(found[0, [0, 1, 2, 4]], [70, 0, 0, 0])
    assert_array_equal(found[1:], [[0, 0, 0, 0, 0], [-3, 0, -3, 7, 0]])


@pytest.mark.parametrize("method", ["boussinesq", "2:1"])
def test_no_loads_and_no_places(method):
    nothing, none = StressField([], method, 10), np.empty(0)
    assert nothing.vertical(X, Y, np.ones((1, 3))).shape == (0, 1, 3)
    assert nothing.breaks(X, Y).shape == (1, 0)
    field = StressField([Area(PAD, None, 1, 1)], method, 10)
    assert field.vertical(none, none, np.ones((0, 3))).shape == (1, 0, 3)
    assert field.breaks(none, none).shape == (0, 0)


def test_shapes_that_disagree_are_refused():
    with pytest.raises(ValueError, match="shapes"):
        StressField([Area(PAD, None, 1)], "boussinesq", 10).vertical(np.zeros(3), np.zeros(3), np.ones((2, 4)))


def test_nothing_compresses_above_a_load_in_padding_or_without_a_modulus(compression):
    field = StressField([Area(PAD, None, 100, depth=2)], "boussinesq", 10)
    z, modulus = np.array([[0, 1, 3, 5, 9, NAN]]), np.array([[1.0, 1, 0, 4, 1]])
    found = field.compression(X, Y, z, modulus, np.full((1, 5), 0.25))[0, 0]
    on_top = compression([Area(PAD, None, 100)], (0, 0), [0, 1, 3, 7], 0.25)[0]
    assert_allclose(found, [0, on_top[0], 0, on_top[2] / 4, 0], rtol=1e-8)


def test_buried_loads_make_breaks_only_nearby():
    sources = [Area(PAD, None, 100, 1.5), Area(PAD, None, 20, 1.5, group=1), Area(PAD, None, 50)]
    sources += [Area(None, Circle(x=50, y=0, diameter=20), -30, 4), Area(None, None, 5, 3), Area(None, None, 5, 99)]
    found = StressField(sources, "boussinesq", 20).breaks(np.array([0.0, 3, 20, 41, 61]), np.zeros(5))
    assert_array_equal(found, [[1.5, 3], [1.5, 3], [3, NAN], [3, 4], [3, 4]])


def test_the_eight_strongest_breaks_are_kept():
    pressures = [9, 50, 1, -70, 60, 2, 80, 20, 30, 40]
    sources = [Area(PAD, None, pressure, depth) for depth, pressure in enumerate(pressures, start=1)]
    assert_array_equal(StressField(sources, "boussinesq", 20).breaks(X, Y), [[1, 2, 4, 5, 7, 8, 9, 10]])


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_footings_on_many_levels_each_act_from_their_own(stress, compression, point_loads, exact, seed):
    """Against point loads over each. Ground above a footing is not stressed by it, and moves down with it."""
    random = np.random.default_rng(seed)
    centres = np.column_stack([np.geomspace(3, 90, 12), random.uniform(-2, 2, 12)])
    levels, pressures, z = random.uniform(0.5, 3, 12), random.uniform(50, 300, 12), np.linspace(0.2, 14, 11)
    pads = [Area(box(*(c - 1), *(c + 1)), None, q, d) for c, q, d in zip(centres, pressures, levels, strict=True)]
    points, weights = np.polynomial.legendre.leggauss(24)
    wanted = dict.fromkeys(("boussinesq", "westergaard", "displacement"), 0.0)
    for (x, y), pressure, level in zip(centres, pressures, levels, strict=True):
        forces = *np.meshgrid(x + points, y + points), pressure * np.outer(weights, weights)
        for what in wanted:
            wanted[what] += point_loads(what, *forces, (0, 0), np.maximum(z - level, 1e-9))
    allowed = {"rtol": 1e-6 if exact else 5e-3, "atol": 1e-6}  # Distant ones stand as point loads.
    for method in "boussinesq", "westergaard":
        assert_allclose(stress(pads, (0, 0), z, method, exact)[0], wanted[method], **allowed)
    moved = -np.diff(wanted["displacement"])
    assert_allclose(compression(pads, (0, 0), z, 0.3, exact=exact)[0], moved, atol=allowed["rtol"] * np.ptp(moved))
