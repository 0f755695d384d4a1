import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from shapely import affinity, box

from consol_core.site.shapes import Circle
from consol_core.stress import Area, StressField

SHAPES = {
    "courtyard": box(0, 0, 10, 8).difference(box(2, 2, 5, 5)).difference(box(7, 4, 10, 8)),
    "sharp triangle": shapely.Polygon([(0, 0), (12, 1), (0, 2)]),
    "two parts": shapely.MultiPolygon([box(0, 0, 2, 2), box(5, 0, 9, 3)]),
}


@given(st.floats(0.1, 50), st.floats(0.1, 50), st.floats(0, 40), st.floats(0, 180))
def test_a_rectangle_grows_by_the_depth(stress, width, length, z, angle):
    def moved(shape):
        return affinity.translate(affinity.rotate(shape, angle, origin=(0, 0)), 4e5, 6e6)

    far = np.array([width + z / 2, length + z / 2])
    places = shapely.get_coordinates(moved(shapely.MultiPoint([(0, 0), far - 1e-4, far + np.array([1e-4, -1e-4])])))
    found = stress([Area(moved(box(0, 0, width, length)), None, 1, depth=1)], places, [0.5, 1 + z], "2:1")
    share = width * length / ((width + z) * (length + z))
    assert_allclose(found, [[0, share], [0, share], [0, 0]], rtol=1e-5)


def test_a_circle_grows_by_the_depth(stress):
    found = stress([Area(None, Circle(x=1, y=1, diameter=4), 90)], [(1, 1), (1, 4)], [0, 1.9, 2, 8], "2:1")
    assert_allclose(found, 90 * np.array([[1, (4 / 5.9) ** 2, 4 / 9, 1 / 9], [0, 0, 4 / 9, 1 / 9]]))


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("z", [0.0, 1.0, 4.0, 15.0])
def test_the_force_is_even_over_the_grown_shape(stress, name, z):
    shape = SHAPES[name]
    places = np.random.default_rng(0).uniform((-10, -10), (52, 18), (4000, 2))
    grown = shape.buffer(z / 2, join_style="mitre", mitre_limit=5)
    expected = shapely.contains_xy(grown, *places.T) * shape.area / grown.area
    assert_allclose(stress([Area(shape, None, 1)], places, [z, 20], "2:1")[:, 0], expected, rtol=2e-3)


@pytest.mark.parametrize("width", [4.0, 9.0])
@pytest.mark.parametrize(("x", "z"), [(0, 0), (3.3, 0), (0, 5), (4, 2), (6, 5), (9, 5)])
def test_a_sloped_fill_is_a_stack_of_slices(stress, width, x, z):
    def slice_at(inset):
        b, length = 10 - 2 * inset, 40 - 2 * inset
        return b * length / ((b + z) * (length + z))

    expected = quad(slice_at, 0, np.clip(5 - x + z / 2, 0, min(width, 5)))[0] / width
    found = stress([Area(box(-5, -20, 5, 20), None, 1, 0, width)], (x, 0), [z, 20], "2:1")[0, 0]
    assert found == pytest.approx(expected, rel=1e-3)


def test_the_arrival_of_a_spread_is_a_break():
    field = StressField([Area(box(0, 0, 4, 4), None, 100, depth=1)], "2:1", 20)
    found = field.breaks(np.array([2.0, 6.0, 7.0, 30.0]), np.array([2.0, 2.0, 6.0, 2.0]))
    assert_allclose(found, [[1], [5], [7], [np.nan]])


def test_compression_stays_elastic(compression):
    load = [Area(box(0, 0, 4, 4), None, 100)]
    assert_allclose(compression(load, (1, 1), [0, 2, 9], 0.3, "2:1"), compression(load, (1, 1), [0, 2, 9], 0.3))
