"""A corridor's map holds only its own blocks, and is the same map for that."""

import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given
from hypothesis import strategies as st

from consol_core import Site, analyse
from consol_core.mapping.contours import ContourScale, trace
from consol_core.mapping.grid import Grid, cells_of
from consol_core.mosaic import Mosaic
from consol_core.writers.geotiff import read_band, write_raster
from consol_core.writers.products import MapRaster
from consol_core.writers.ramps import settlement_ramp


@given(st.integers(0, 999), st.integers(-9, 30), st.integers(-9, 30))
def test_a_mosaic_reads_as_the_array_that_it_was_made_of(seed, row, column):
    random = np.random.default_rng(seed)
    values = np.where(np.kron(random.random((6, 5)) < 0.5, np.ones((4, 4))), random.random((24, 20)), np.nan)[:22, :19]
    mosaic, padded = Mosaic.of(values, size=4), np.pad(values, 25, constant_values=np.nan)
    expected = padded[25 + row : 34 + row, 25 + column : 36 + column]
    np.testing.assert_array_equal(mosaic.window(row, column, 9, 11), expected)
    np.testing.assert_array_equal(mosaic.at(row + np.arange(9)[:, None], column + np.arange(11)), expected)
    for (top, left), block in zip(4 * mosaic.where + 23, mosaic.with_margins(2), strict=True):
        np.testing.assert_array_equal(block, padded[top : top + 8, left : left + 8])


@pytest.fixture(scope="module")
def ridge():
    """On a grid of 9 million cells, 100 mm along a diagonal, falling by 5 mm for each cell to the east or west."""
    grid = Grid(0, 3000, 1, 3000, 3000)
    rows, columns = cells_of(
        shapely.Polygon([(-24.5, 3000), (24.5, 3000), (3024.5, 0), (2975.5, 0)]) & shapely.box(*grid.bounds), grid
    )
    return grid, Mosaic.of_cells(rows, columns, (100 - 5 * np.abs(rows - columns)).astype(np.float32), 128)


def test_contours_in_lengths_have_no_gap_or_overlap(ridge):
    grid, band = ridge
    found = trace(band, grid, ContourScale(-20, 100, 12))
    lines = shapely.line_merge(shapely.MultiLineString(found.lines[found.line_levels == 48].tolist()))
    assert shapely.length(shapely.get_parts(lines)) == pytest.approx([(2999 - 10.4) * 2**0.5] * 2)
    areas = found.areas[found.area_levels >= 48]
    assert [shapely.area(areas).sum(), shapely.union_all(areas).area] == pytest.approx([2999**2 - 2988.6**2] * 2)


def test_a_corridors_file_holds_only_its_own_blocks(ridge, tmp_path):
    grid, band = ridge
    write_raster(tmp_path, MapRaster("a", "A", "mm", grid, ["1"], lambda _: band, settlement_ramp), "EPSG:27700")
    assert len(read_band(tmp_path / "a.tif", 1).blocks) == len(band.blocks) < 80
    with rasterio.open(tmp_path / "a.tif") as file:
        np.testing.assert_array_equal(file.read(1), band.window(0, 0, 3000, 3000))


def test_every_output_of_a_road_keeps_to_its_strip(tmp_path):
    """Its box has 16 million cells. Far from its ends, the map is that of a long strip."""
    hole = {"id": "A", "x": 2000, "y": 2000, "layers": [{"soil": "clay", "base": 4}]}
    site = {
        "times": [30, 1e5],
        "handover": 30,
        "map": {"cell": 2, "stress_depths": [2], "boundary": shapely.LineString([(0, 0), (8000, 8000)]).buffer(3)},
        "ground": {"water_depth": 1},
        "soils": [{"name": "clay", "unit_weight": 18, "mv": 0.5, "cv": 10}],
        "boreholes": [hole],
        "alignments": [{"name": "road", "line": [[1900, 1900], [2100, 2100]]}],
        "loads": [{"alignment": "road", "height": 2, "crest_width": 10, "unit_weight": 20}],
        "dewatering": [{"circle": {"x": 3000, "y": 3000, "diameter": 40}, "drawdown": 1}],
    }
    analyse(Site.from_dict(site)).write(tmp_path)
    for path in tmp_path.glob("*.tif"):
        band = read_band(path, 1)
        assert band.blocks.size < 2_000_000, path.name
    angle = 2 * np.arctan(5 / 2)
    for name, number, place, expected in (
        ("stress_2m", 2, 2001, 40 * (angle + np.sin(angle)) / np.pi),
        ("drawdown", 2, 3001, 1),
        ("drawdown", 2, 2001, 0),
        ("distance", 1, 5001, 3001 * 2**0.5),
    ):
        with rasterio.open(tmp_path / f"{name}.tif") as file:
            assert next(file.sample([(place, place)], number))[0] == pytest.approx(expected, rel=0.002)
