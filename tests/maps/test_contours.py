"""Contours of surfaces whose level lines are known."""

import numpy as np
import pytest
import shapely

from consol_core.mapping.contours import ContourScale, trace
from consol_core.mapping.grid import Grid
from consol_core.mosaic import Mosaic


@pytest.mark.parametrize("seed", range(5))
def test_a_cone_has_circles_for_contours_and_bands_that_fill_the_map(seed):
    grid, (x, y) = Grid(0, 200, 1, 200, 300), np.random.default_rng(seed).uniform([60, 60], [240, 140])
    cone = np.maximum(105 - 2 * np.hypot(grid.x - x, grid.y[:, None] - y), 0).astype(np.float32)
    found = trace(Mosaic.of(cone), grid, ContourScale(0, 105, 10))
    assert found.line_levels.tolist() == list(range(10, 101, 10))
    assert shapely.is_ring(found.lines).all()
    assert shapely.length(found.lines) == pytest.approx(np.pi * (105 - found.line_levels), abs=0.5)
    assert shapely.area(found.areas).sum() == pytest.approx(199 * 299)
