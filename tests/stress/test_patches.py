"""The interpolation of distant loads, against the sum over every edge."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal
from shapely import affinity, box

from consol_core.site.shapes import Circle
from consol_core.stress import Area, StressField, planes

ORIGIN = np.array([431_000.3, 5_812_000.7])
STATED_ERROR = 1e-5  # of the greatest pressure, which is 100 kPa here


def site(seed):
    """Footings, tanks, a finely drawn pit and a sloped platform, each kind a group."""
    rng = np.random.default_rng(seed)
    loads = []
    for x, y in ORIGIN + rng.uniform(0, 120, (25, 2)):
        pad = affinity.rotate(box(x, y, x + rng.uniform(0.5, 6), y + rng.uniform(0.5, 6)), rng.uniform(0, 90))
        loads.append(Area(pad, None, rng.uniform(50, 100), rng.choice([0.0, 1.0, 2.5])))
    for x, y in ORIGIN + rng.uniform(0, 120, (3, 2)):
        loads.append(Area(None, Circle(x=x, y=y, diameter=rng.uniform(1, 80)), 100, group=1))
    loads.append(Area(shapely.Point(ORIGIN + 60).buffer(9, 40), None, -100, 3, group=2))
    toe = shapely.Polygon(ORIGIN + np.array([(0, 0), (400, 0), (400, 50), (70, 60), (50, 130), (0, 120)]))
    return [*loads, Area(toe, None, 100, 0, rng.uniform(1, 10), group=3)]


def places(count, max_depth):
    rng = np.random.default_rng(count)
    z = np.sort(rng.random((count, 21)) ** 3, axis=1) * max_depth
    z[:, 0], z[:, -1] = 0, max_depth
    return *(ORIGIN + rng.uniform(-30, 150, (count, 2))).T, z


@pytest.mark.parametrize("method", ["boussinesq", "westergaard"])
@pytest.mark.parametrize(("seed", "max_depth"), [(1, 2.0), (2, 30.0), (3, 65.0), (4, 3000.0)])
def test_stress_is_within_the_stated_error(method, seed, max_depth):
    where = places(400, max_depth)
    fast, exact = (StressField(site(seed), method, max_depth, exact).vertical(*where) for exact in (False, True))
    assert_allclose(fast, exact, rtol=0, atol=100 * STATED_ERROR)


@pytest.mark.parametrize("method", ["boussinesq", "westergaard"])
@pytest.mark.parametrize("seed", range(6))
def test_a_distant_footing_acts_as_a_point_load_within_the_stated_error(method, seed):
    rng, (x, y) = np.random.default_rng(seed), ORIGIN
    shapes = box(x, y, x + 2, y + 2), box(x, y, x + 3, y + 0.3), shapely.Polygon(ORIGIN + rng.uniform(0, 3, (3, 2)))
    loads = [Area(shape, None, 100, group=group) for group, shape in enumerate(shapes)]
    loads += [Area(None, Circle(x=x, y=y, diameter=2), -100, 1, group=3)]
    loads += [Area(box(x + i, y, x + i + 1, y + 1), None, 100 - 150 * i, group=4) for i in range(2)]
    away = np.geomspace(5, 300, 200) * np.exp(2j * np.pi * rng.random(200))
    where, ones = (x + away.real, y + away.imag, np.tile(np.linspace(0, 80, 41), (200, 1))), np.ones((200, 40))
    fast, exact = (StressField(loads, method, 80, exact) for exact in (False, True))
    assert 0 < np.abs(fast.vertical(*where) - exact.vertical(*where)).max() < 100 * STATED_ERROR
    moved = [field.compression(*where, 5000 * ones, 0.3 * ones).sum(axis=2) for field in (fast, exact)]
    assert_allclose(*moved, rtol=0, atol=1e-6)


def test_compression_matches():
    where, ones = places(300, 30), np.ones((300, 20))
    fields = (StressField(site(5), "boussinesq", 30, exact) for exact in (False, True))
    fast, exact = (field.compression(*where, 5000 * ones, 0.3 * ones) for field in fields)
    assert_allclose(fast, exact, rtol=0, atol=1e-5)


def test_places_beyond_the_tree_or_below_its_depth_are_summed_exactly():
    x, y, z = ORIGIN[0] + np.array([50, 1e6]), ORIGIN[1] + np.array([50, 0]), np.array([[1, 500.0], [1, 5]])
    fast, exact = (StressField(site(1), "boussinesq", 20, exact).vertical(x, y, z) for exact in (False, True))
    assert_array_equal(fast, exact)


@pytest.mark.parametrize("method", ["boussinesq", "westergaard", "2:1"])
def test_a_place_gets_the_same_bits_alone_padded_threaded_or_pickled(method):
    x, y, z = places(60, 30)
    field = StressField(site(6), method, 30)
    together = field.vertical(x, y, z)
    copy, padded = pickle.loads(pickle.dumps(field)), np.pad(z, ((0, 0), (0, 9)), constant_values=np.nan)
    with ThreadPoolExecutor(3) as pool:
        alone = list(pool.map(lambda i: copy.vertical(x[[i]], y[[i]], padded[[i]])[:, 0], range(59, -1, -1)))
    assert_array_equal(np.stack(alone[::-1], axis=1), np.pad(together, ((0, 0), (0, 0), (0, 9))))


def test_a_full_cache_changes_nothing(monkeypatch):
    where = places(80, 30)
    roomy = StressField(site(7), "boussinesq", 30).vertical(*where)
    monkeypatch.setattr(planes, "CACHED_NUMBERS", 40_000)
    assert_array_equal(StressField(site(7), "boussinesq", 30).vertical(*where), roomy)


@pytest.mark.parametrize("method", ["boussinesq", "westergaard"])
def test_the_two_forms_of_many_cones_keep_their_tables_apart(method):
    cones = [Area(None, Circle(x=30 * i, y=0, diameter=20), 100, slope_width=4) for i in range(7)]
    x, y = np.random.default_rng(0).uniform([-15, -15], [200, 15], (60, 2)).T.copy()
    z, ones = np.tile([0, 3.0, 9], (60, 1)), np.ones((60, 2))
    moduli = 5000 * ones
    moduli[::2, 0] = 0  # Under these, the elastic soil is deep enough for stacks of discs.
    fast, exact = (StressField(cones, method, 9, exact) for exact in (False, True))
    assert_allclose(fast.vertical(x, y, z), exact.vertical(x, y, z), rtol=0, atol=100 * STATED_ERROR)
    assert_allclose(*(each.compression(x, y, z, moduli, 0.3 * ones) for each in (fast, exact)), rtol=0, atol=1e-5)
