"""Uniform areas against closed forms, quadrature, and their own symmetries."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from shapely import affinity, box

from consol_core.site.shapes import Circle
from consol_core.stress import Area

elastic = pytest.mark.parametrize("method", ["boussinesq", "westergaard"])
COURTYARD = box(0, 0, 10, 8).difference(box(2, 2, 5, 5)).difference(box(7, 4, 10, 8))


def disc(radius, x=0.0, y=0.0):
    return Area(None, Circle(x=x, y=y, diameter=2 * radius), 1.0)


def corner(method, width, length, z):
    """Newmark's and Westergaard's influence factors under the corner of a rectangle."""
    m, n = width / z, length / z
    if method == "westergaard":
        return math.atan(1 / math.sqrt((1 / m**2 + 1 / n**2) / 2 + 1 / (4 * m**2 * n**2))) / math.tau
    v = m**2 + n**2 + 1
    top = 2 * m * n * math.sqrt(v)
    return (top / (v + (m * n) ** 2) * (v + 1) / v + math.atan2(top, v - (m * n) ** 2)) / (4 * math.pi)


@pytest.mark.parametrize(("method", "factor"), [("boussinesq", 0.17522), ("westergaard", 0.11614)])
def test_tabulated_corner_of_a_square(stress, method, factor):
    assert stress([Area(box(0, 0, 3, 3), None, 1)], (0, 0), [3], method)[0, 0] == pytest.approx(factor, abs=5e-6)


@elastic
@given(st.floats(0.01, 1000), st.floats(0.01, 1000), st.floats(0.001, 1000))
def test_corner_of_any_rectangle(stress, method, width, length, z):
    found = stress([Area(box(0, 0, width, length), None, 1)], (0, 0), [z], method)
    assert_allclose(found, corner(method, width, length, z), rtol=1e-8, atol=1e-13)


@pytest.mark.parametrize("x", [-7.0, -2.0, 0.0, 1.3, 2.0, 30.0])
def test_a_long_rectangle_is_a_strip(stress, x):
    z = np.array([0.01, 1, 4, 20])
    left, right = np.arctan((x + 2) / z), np.arctan((x - 2) / z)
    strip = (left - right + np.sin(left - right) * np.cos(left + right)) / np.pi
    assert_allclose(stress([Area(box(-2, -1e4, 2, 1e4), None, 1)], (x, 0), z)[0], strip, atol=1e-8)


def test_axis_of_a_circle(stress):
    z = np.array([0.0, 0.1, 5, 12, 300])
    assert_allclose(stress([disc(5)], (0, 0), z)[0], 1 - (z / np.hypot(5, z)) ** 3, rtol=1e-10)
    assert_allclose(stress([disc(5)], (0, 0), z, "westergaard")[0], 1 - z / np.sqrt(50 + z**2), rtol=1e-10)


@elastic
@pytest.mark.parametrize("r", [0.5, 4.9, 5.0, 5.1, 9.0, 80.0])
def test_a_circle_is_the_limit_of_polygons(stress, compression, method, r):
    polygon, z = [Area(shapely.Point(1, 2).buffer(5, 4096), None, 1)], [0.05, 1, 5, 40]
    place = (1 + 0.6 * r, 2 + 0.8 * r)
    assert_allclose(stress([disc(5, 1, 2)], place, z, method), stress(polygon, place, z, method), atol=2e-6)
    assert_allclose(compression([disc(5, 1, 2)], place, z, 0.2), compression(polygon, place, z, 0.2), atol=2e-6)


@pytest.mark.parametrize("place", [(1, 1), (3, 3), (7, 4), (9, 7), (10, 0), (-6, 15)])
def test_a_concave_polygon_with_a_hole_against_quadrature(stress, compression, point_loads, place):
    nodes, weights = np.polynomial.legendre.leggauss(12)
    along = (np.arange(10)[:, None] + (nodes + 1) / 2).ravel()
    x, y = np.meshgrid(along, along)
    force = np.outer(np.tile(weights, 10), np.tile(weights, 10)) / 4 * shapely.contains_xy(COURTYARD, x, y)
    load, z = [Area(COURTYARD, None, 1)], [1, 3, 12]
    for method in ("boussinesq", "westergaard"):
        assert_allclose(stress(load, place, z, method)[0], point_loads(method, x, y, force, place, z), rtol=1e-8)
    moved = point_loads("displacement", x, y, force, place, z)
    assert_allclose(compression(load, place, z, 0.3)[0], -np.diff(moved), rtol=1e-8)


@elastic
@pytest.mark.parametrize("origin", [(0, 0), (512_345.678, 9_876_543.21)])
@pytest.mark.parametrize("angle", [0, 33.3, 180])
def test_at_the_loaded_level_edges_and_corners_take_their_share(stress, method, origin, angle):
    def moved(shape):
        return affinity.translate(affinity.rotate(shape, angle, origin=(0, 0)), *origin)

    shares = {(1, 1): 1, (4, 0): 0.5, (0, 0): 0.25, (7, 4): 0.75, (2, 2): 0.75, (3, 3): 0, (12, 0): 0, (1, 1e-5): 1}
    places = shapely.get_coordinates(moved(shapely.MultiPoint(list(shares))))
    found = stress([Area(moved(COURTYARD), None, 1, depth=2)], places, [0, 2 - 1e-12, 2], method)
    assert not found[:, :2].any()
    assert_allclose(found[:, 2], list(shares.values()), atol=1e-5)


@elastic
def test_at_the_surface_the_rim_of_a_circle_takes_half(stress, method):
    x, y = 512_345.678, 9_876_543.21
    places = [(x + r * math.cos(1), y + r * math.sin(1)) for r in (0, 6.999, 7, 7.001)]
    assert_allclose(stress([disc(7, x, y)], places, [0], method)[:, 0], [1, 1, 0.5, 0], atol=1e-7)


@elastic
@given(st.floats(0, 360), st.floats(0.01, 100), st.floats(-5, 15), st.floats(-5, 15), st.booleans())
def test_turning_mirroring_and_scaling_change_nothing(stress, method, angle, scale, x, y, mirror):
    def moved(shape):
        scaled = affinity.scale(shape, -scale if mirror else scale, scale, origin=(0, 0))
        return affinity.translate(affinity.rotate(scaled, angle, origin=(0, 0)), 4e5, 6e6)

    z = np.array([0.1, 2, 15])
    found = stress([Area(moved(COURTYARD), None, 1)], moved(shapely.Point(x, y)).coords[0], z * scale, method)
    assert_allclose(found, stress([Area(COURTYARD, None, 1)], (x, y), z, method), atol=2e-5)
    assert ((found >= 0) & (found <= 1)).all()


def test_parts_add_up_whatever_their_winding_and_repeated_vertices(stress):
    clockwise = shapely.Polygon([(5, 0), (5, 3), (5, 3), (6, 3), (8, 3), (8, 0)])
    whole = [Area(shapely.MultiPolygon([box(0, 0, 2, 2), clockwise]), None, -40)]
    parts = [Area(box(0, 0, 2, 2), None, 40), Area(box(5, 0, 8, 3), None, 40)]
    assert_allclose(stress(whole, (5, 1), [0, 1, 5]), -stress(parts, (5, 1), [0, 1, 5]), rtol=1e-10)


def test_from_afar_a_footing_is_a_point_load(stress, point_loads):
    found = stress([Area(box(-0.5, -0.5, 0.5, 0.5), None, 1)], (120, 50), [40, 200])[0]
    assert_allclose(found, point_loads("boussinesq", 0, 0, 1, (120, 50), [40, 200]), rtol=1e-4)


def test_settlement_of_flexible_footings_on_a_half_space(compression):
    deep, factor = [0, 1e7], 1 - 0.3**2
    centre, rim = compression([disc(5)], [(0, 0), (5, 0)], deep, 0.3)[:, 0]
    assert (centre, rim) == pytest.approx((10 * factor, 20 / math.pi * factor), rel=1e-5)
    square = compression([Area(box(0, 0, 4, 4), None, 1)], (0, 0), deep, 0.3)
    assert_allclose(square, 4 * factor * 2 / math.pi * math.asinh(1), rtol=1e-5)


@pytest.mark.parametrize("poisson", [0.0, 0.3, 0.5])
def test_a_load_everywhere_compresses_as_a_very_large_one(compression, poisson):
    confined = (1 + poisson) * (1 - 2 * poisson) * np.array([[0, 1, 6]])
    for shape in (None, box(-1e6, -1e6, 1e6, 1e6)):
        assert_allclose(
            compression([Area(shape, None, 1, depth=2)], (0, 0), [0, 1, 3, 9], poisson), confined, atol=1e-4
        )
