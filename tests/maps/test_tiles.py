"""A tile solves drafts first, and must end as if it had solved every column in full."""

from pathlib import Path

import numpy as np
import pytest
import shapely

from consol_core import load_site
from consol_core.analysis.model import Model
from consol_core.consolidation.flags import Flag
from consol_core.mapping.grid import Grid
from consol_core.mapping.quantities import Quantities
from consol_core.mapping.seeds import Seeds
from consol_core.mapping.tiles import Tiling, solve_tile

GRID = Grid(310, 130, 1, 40, 40)  # beside a tank of the benchmark, where clay only just yields


@pytest.fixture(scope="module")
def model():
    return Model(load_site(Path(__file__).parents[2] / "benchmarks" / "site.toml"))


def test_a_draft_is_final_wherever_it_does_not_say_otherwise(model):
    x, y = np.meshgrid(GRID.x, GRID.y[::4])
    draft, full = model.solve(x, y, draft=True), model.solve(x, y)
    unfinished = draft.flags & Flag.UNFINISHED > 0
    assert np.array_equal(unfinished, (draft.total != full.total).any(axis=1))
    assert 0 < unfinished.mean() < 0.5
    assert not (full.flags & Flag.UNFINISHED).any()


@pytest.mark.parametrize("every_cell", [False, True])
def test_drafts_leave_no_trace_in_a_tile(model, every_cell, monkeypatch):
    seeds = None if every_cell else Seeds.of(model.site)
    tiling = Tiling(GRID, shapely.box(*GRID.bounds), Quantities.of(model.site), seeds, np.zeros((0, 2)))
    tile = solve_tile(model, tiling, 0, 0)
    monkeypatch.setattr(model, "solve", lambda x, y, draft, horizon: Model.solve(model, x, y))
    plain = solve_tile(model, tiling, 0, 0)
    np.testing.assert_array_equal(tile.bands, plain.bands)
    np.testing.assert_array_equal(tile.flags, plain.flags)
