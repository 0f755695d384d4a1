import numpy as np
import pyproj
import pytest
import rasterio
from rasterio.transform import Affine

X, Y = 352400, 184200
FILL = '[[loads]]\nunit_weight = 19\nthickness = "fill.tif"\n'


def write(job, values, grid, crs=27700, nodata=None):
    profile = {"width": values.shape[1], "height": values.shape[0], "count": 1, "dtype": "float64"}
    crs = crs and f"EPSG:{crs}"
    with rasterio.open(job.folder / "fill.tif", "w", transform=grid, crs=crs, nodata=nodata, **profile) as raster:
        raster.write(values, 1)


def mound(x, y):
    """Its volume is 2 π × 3 × 5²."""
    return 3 * np.exp(-((x - X) ** 2 + (y - Y) ** 2) / 50)


def test_a_raster_on_the_site_grid_is_kept_as_it_is(job):
    write(job, np.array([[1.0, -1], [-9999, 4]]), Affine(2, 0, X, 0, -2, Y), nodata=-1)
    site = job.load(FILL)
    raster = site.loads[0].thickness
    np.testing.assert_array_equal(raster.values, [[1, np.nan], [np.nan, 4]])
    assert (raster.bounds, "fill.tif" in site.sources) == ((X, Y - 4, X + 4, Y), True)


@pytest.mark.parametrize(("crs", "wide", "tall"), [(27700, 1, -0.5), (None, 1, 1), (4326, 1e-5, -1e-5), (32630, 1, -1)])
def test_resampling_keeps_volume_and_place(job, crs, wide, tall):
    project = pyproj.Transformer.from_crs(27700, crs or 27700, always_xy=True)
    x0, y0 = project.transform(X, Y)
    column, row = np.meshgrid(np.arange(100) - 49.5, np.arange(100) - 49.5)
    values = mound(*project.transform(x0 + wide * column, y0 + tall * row, direction="INVERSE"))
    write(job, values, Affine(wide, 0, x0 - 50 * wide, 0, tall, y0 - 50 * tall), crs)
    raster = job.load(FILL).loads[0].thickness
    thickness = np.nan_to_num(raster.values)
    row, column = np.indices(thickness.shape) + 0.5
    assert thickness.sum() * raster.cell**2 == pytest.approx(150 * np.pi, rel=0.003)
    assert np.average(raster.west + column * raster.cell, weights=thickness) == pytest.approx(X, abs=0.05)
    assert np.average(raster.north - row * raster.cell, weights=thickness) == pytest.approx(Y, abs=0.05)


def test_a_raster_in_feet_must_give_the_unit_of_its_values(job):
    write(job, np.full((2, 2), 10.0), Affine(10, 0, X, 0, -10, Y), 2263)
    assert 'units = "ft"' in job.errors(FILL, crs="EPSG:2263")[0]
    text = '[[loads]]\nunit_weight = 19\nlevel = "12 ft"\nterrain = { file = "fill.tif", units = "ft" }'
    (load,) = job.load(text, crs="EPSG:2263").loads
    assert (load.level, load.terrain.values[0, 0], load.terrain.cell) == pytest.approx((3.6576, 3.048, 3.048), rel=1e-5)


def test_a_missing_or_damaged_raster_is_named(job):
    assert "no such file" in job.errors(FILL)[0]
    job.write("fill.tif", "text")
    assert "cannot be read" in job.errors(FILL)[0]
