import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from shapely import box

from consol_core.mosaic import Mosaic
from consol_core.stress import Area, Gridded, StressField

WEST, NORTH = 400_000.0, 6_000_080.0
TOE = box(WEST + 10, NORTH - 70, WEST + 50, NORTH - 10)
SECTION = np.column_stack([WEST + np.linspace(-20, 80, 301), np.linspace(NORTH - 60, NORTH - 30, 301)])


def raster(values, cell=1.0):
    return Mosaic.of(np.asarray(values, dtype=float), WEST, NORTH, cell)


def sloped(cell):
    """The fill inside ``TOE`` with sides 8 m wide, with no data around it."""
    x, y = np.meshgrid(np.arange(cell / 2, 60, cell), np.arange(cell / 2, 80, cell))
    inset = np.min([x - 10, 50 - x, y - 10, 70 - y], axis=0)
    return raster(np.where(inset > 0, np.minimum(inset / 8, 1), np.nan), cell)


@pytest.mark.parametrize("method", ["boussinesq", "westergaard"])
@pytest.mark.parametrize(("cell", "shallowest"), [(0.25, 0.0), (1.0, 2.0)])
def test_a_raster_is_within_one_per_cent_of_the_sloped_polygon(stress, method, cell, shallowest):
    z = shallowest + np.array([0, 0.1, 0.5, 2, 8, 30])
    drawn = stress([Area(TOE, None, 1, 0, 8)], SECTION, z, method)
    assert_allclose(stress([Gridded(sloped(cell))], SECTION, z, method), drawn, atol=0.01)


def test_its_compression_is_too(compression):
    z = [0, 3, 10, 40]
    drawn = compression([Area(TOE, None, 1, 0, 8)], SECTION, z, 0.3)
    found = compression([Gridded(sloped(0.5))], SECTION, z, 0.3)
    assert (np.abs(found - drawn) < 0.01 * drawn.max(axis=0)).all()


@pytest.mark.parametrize("method", ["boussinesq", "westergaard"])
@pytest.mark.parametrize("offset", [(20, -11), (0, 0), (55, -30), (-400, 300)])
def test_a_rough_raster_against_a_point_load_for_each_cell(stress, point_loads, method, offset):
    values = np.random.default_rng(0).uniform(0, 100, (15, 23))
    x, y = np.meshgrid(WEST + 1 + 2 * np.arange(23), NORTH - 1 - 2 * np.arange(15))
    place, z = (WEST + offset[0], NORTH + offset[1]), [8, 20, 100]
    found = stress([Gridded(raster(values, 2))], place, z, method)[0]
    assert_allclose(found, point_loads(method, x, y, 4 * values, place, z), rtol=3e-3)


def test_at_the_surface_it_is_the_pressure_between_the_cells(stress):
    places = [(WEST + 0.5, NORTH - 0.5), (WEST + 1, NORTH - 0.5), (WEST + 1, NORTH - 1), (WEST - 3, NORTH)]
    assert_allclose(stress([Gridded(raster([[10, 30], [-20, 60]]))], places, [0])[:, 0], [10, 20, 20, 0], atol=1e-6)


@pytest.mark.parametrize("method", ["boussinesq", "2:1"])
def test_under_a_cut_the_half_space_begins_at_its_floor(stress, compression, method):
    pressure, middle = raster(np.full((20, 20), -50)), (WEST + 10, NORTH - 10)
    dug = [Gridded(pressure, raster(np.full((20, 20), 3)), depth=1)]
    assert_allclose(stress(dug, middle, [0, 3.99, 4], method), [[0, 0, -50]], atol=1e-6)
    assert_allclose(stress(dug, middle, [5, 24], method), stress([Gridded(pressure)], middle, [1, 20], method))
    drawn = [Area(box(WEST, NORTH - 20, WEST + 20, NORTH), None, -50, depth=4)]
    assert_allclose(
        compression(dug, middle, [0, 2, 6, 30], 0.3), compression(drawn, middle, [0, 2, 6, 30], 0.3), rtol=3e-3
    )
    assert_allclose(StressField(dug, method, 30).breaks(*np.transpose([middle])), [[4]])


def test_the_stress_beside_a_vertical_cut_is_continuous(stress):
    dug = [Gridded(raster(np.full((20, 20), -50)), raster(np.full((20, 20), 3)))]
    places = np.column_stack([WEST + np.arange(-3, 3, 0.001), np.full(6000, NORTH - 10)])
    assert np.abs(np.diff(stress(dug, places, [3.5, 6]), axis=0)).max() < 0.1


def test_under_two_to_one_each_cell_spreads_and_the_user_is_told(stress):
    cell = [Gridded(raster([[90]], 2))]
    found = stress(cell, [(WEST + 1, NORTH - 1), (WEST + 9, NORTH - 1)], [0, 1, 4], "2:1")
    assert_allclose(found, [[90, 40, 10], [0, 0, 0]], atol=1e-9)
    assert "2:1" in StressField(cell, "2:1", 9).messages[0].text
    assert not StressField(cell, "boussinesq", 9).messages


def test_a_pickled_field_is_no_larger_than_its_raster_and_gives_the_same():
    source = Gridded(sloped(0.5))
    field, z = StressField([source], "boussinesq", 30), np.tile([0.0, 1, 9], (len(SECTION), 1))
    sent = pickle.dumps(field)
    assert len(sent) < 1.1 * source.pressure.blocks.nbytes
    assert_array_equal(pickle.loads(sent).vertical(*SECTION.T, z), field.vertical(*SECTION.T, z))
