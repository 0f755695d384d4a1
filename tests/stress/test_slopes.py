"""Sloped fills against Osterberg's embankment, cones, and quadrature of the true solid."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from shapely import affinity, box

from consol_core.site.shapes import Circle
from consol_core.stress import Area, StressField

TOES = {
    "L with a narrow arm": shapely.Polygon([(0, 0), (20, 0), (20, 4), (11, 4), (11, 18), (0, 18)]),
    "ring": box(0, 0, 20, 20).difference(box(7, 9, 10, 12)),
    "two parts": shapely.MultiPolygon([box(0, 0, 9, 20), shapely.Polygon([(10, 0), (20, 3), (12, 19)])]),
}


def height(toe, width, x, y):
    return np.minimum(shapely.distance(shapely.points(x, y), toe.boundary) / width, 1) * shapely.contains_xy(toe, x, y)


def test_centre_of_a_long_embankment(stress):
    a, b, z = 8, 7, np.array([0.01, 0.5, 3, 25])
    osterberg = 2 / np.pi * ((a + b) / a * np.arctan((a + b) / z) - b / a * np.arctan(b / z))
    assert_allclose(stress([Area(box(-15, -5e3, 15, 5e3), None, 1, 0, a)], (0, 0), z)[0], osterberg, atol=1e-7)


def test_slopes_that_meet_make_a_ridge(stress):
    z = np.array([0.01, 0.5, 3, 25])
    found = stress([Area(box(-5, -5e3, 5, 5e3), None, 1, 0, 20)], (0, 0), z)[0]
    assert_allclose(found, 5 / 20 * 2 / np.pi * np.arctan(5 / z), atol=1e-7)


@pytest.mark.parametrize("width", [2.0, 10.0, 25.0])
def test_axis_of_a_cone(stress, width):
    z, crest = np.array([0.0, 0.3, 4, 30]), max(10 - width, 0)
    # The stress under a disc's centre, integrated over the radius.
    expected = (10 - crest - z * 10 / np.hypot(10, z) + z * crest / np.hypot(crest, z + 1e-30)) / width
    assert_allclose(stress([Area(None, Circle(x=3, y=4, diameter=20), 1, 0, width)], (3, 4), z)[0], expected, rtol=1e-5)


def test_the_side_of_a_cone_is_round_and_straight(stress):
    r, angle = np.linspace(0, 12, 500), np.linspace(0, 40, 500)
    places = np.column_stack([r * np.cos(angle), r * np.sin(angle)])
    found = stress([Area(None, Circle(x=0, y=0, diameter=20), 1, 0, 4)], places, [0])[:, 0]
    assert_allclose(found, np.clip((10 - r) / 4, 0, 1), atol=3.1e-4)


@pytest.mark.parametrize("name", TOES)
def test_against_quadrature_of_the_solid(stress, compression, point_loads, name):
    x, y = np.meshgrid(*[(np.arange(400) + 0.5) / 20] * 2)
    force, load, z = height(TOES[name], 3, x, y) / 400, [Area(TOES[name], None, 1, 0, 3)], [0.5, 2, 10]
    for place in [(0, 0), (10, 3), (15, 2), (6, 8), (25, 10)]:
        for method in ("boussinesq", "westergaard"):
            assert_allclose(stress(load, place, z, method)[0], point_loads(method, x, y, force, place, z), atol=4e-4)
        moved = point_loads("displacement", x, y, force, place, z)
        assert_allclose(compression(load, place, z, 0.3)[0], -np.diff(moved), atol=1e-3)


def assert_surface_is_the_solid(stress, toe, width):
    toe = affinity.translate(toe, 412_345.678, 6_123_456.789)
    scattered = np.random.default_rng(0).uniform(toe.bounds[:2], toe.bounds[2:], (200, 2))
    places = np.vstack([scattered, shapely.get_coordinates(toe)[:20]])
    # A fan of planes stands for the cone at a re-entrant corner, to 0.1 %; the toe may move by 0.02 %.
    assert_allclose(
        stress([Area(toe, None, 1, 0, width)], places, [0])[:, 0], height(toe, width, *places.T), atol=1.2e-3
    )


@settings(max_examples=15)
@given(st.lists(st.floats(3, 40), min_size=3, max_size=12), st.floats(0.5, 30))
def test_the_surface_of_any_star_is_its_distance_from_the_toe(stress, radii, width):
    angles = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    assert_surface_is_the_solid(
        stress, shapely.Polygon(np.transpose([np.cos(angles) * radii, np.sin(angles) * radii])), width
    )


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=6), st.sampled_from([0, 30, 45]))
def test_blocks_whose_slopes_meet_exactly_at_the_crest(stress, corners, angle):
    blocks = shapely.union_all([box(5 * i, 5 * j, 5 * i + 10, 5 * j + 10) for i, j in corners])
    assert_surface_is_the_solid(stress, affinity.rotate(blocks, angle), 5)


def test_a_surveyed_toe_of_many_vertices(stress):
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    radii = 60 + 15 * np.sin(4 * angles) + np.random.default_rng(1).uniform(-0.1, 0.1, 400)
    assert_surface_is_the_solid(
        stress, shapely.Polygon(np.transpose([np.cos(angles) * radii, np.sin(angles) * radii])), 6
    )


@pytest.mark.parametrize("width", [8.0, 30.0])
def test_deep_soil_under_a_cone_compresses_as_under_many_thin_discs(width):
    run = min(width, 22)
    cone = StressField([Area(None, Circle(x=0, y=0, diameter=44), 100.0, 1.0, width)], "boussinesq", 30)
    slices = [Circle(x=0, y=0, diameter=44 - 2 * run * (i + 0.5) / 2000) for i in range(2000)]
    discs = StressField([Area(None, c, 100 * run / width / 2000, 1.0) for c in slices], "boussinesq", 30, exact=True)
    x = np.linspace(0, 40, 41)
    z, modulus = np.tile([0, 1 + run / 4, 1.5 + run / 4, 30], (41, 1)), np.tile([0, 1e4, 1e4], (41, 1))
    got, exact = (field.compression(x, 0 * x, z, modulus, 0.3 + 0 * modulus)[0] for field in (cone, discs))
    assert (np.abs(got - exact) <= 1e-4 * exact.max(axis=0)).all()
