"""Springs and the subgrade modulus, against closed forms and the solver."""

import csv

import numpy as np
import openpyxl
import pytest
import rasterio

from consol_core import Site, analyse
from consol_core.analysis.model import Model
from consol_core.checks import check_structures
from consol_core.checks.springs import springs_of
from tests.verification.columns import column_keys, column_site

from .sites import CLAY, FREE, HALF_SPACE, MEASURED, SAND, SOFT, UNIT, rectangle

PAD = {"name": "pad", "rectangle": rectangle(2, 2), "pressure": 100}
DISC = {"name": "pad", "circle": {"x": 0, "y": 0, "diameter": 2}, "pressure": 100}
STIFFNESS = 1000 / UNIT
"""E/(1 − ν²), kPa."""


def spring(layers, loads, **tables):
    return springs_of(Model(column_site(layers, [1e6], loads, **tables)))["pad"]


def test_a_rigid_circle_has_the_classical_springs():
    found = spring(HALF_SPACE, [DISC | {"rigid": True}])
    assert found.vertical == pytest.approx(2 * STIFFNESS, rel=0.01)
    assert found.rocking == pytest.approx(4 * STIFFNESS / 3, rel=0.02)


def test_a_long_pad_rocks_more_easily_about_its_length():
    about_x, about_y = spring(HALF_SPACE, [PAD | {"rectangle": rectangle(2, 1), "rigid": True}]).rocking[1]
    assert (about_x, about_y) == pytest.approx((0.4599 * STIFFNESS, 1.2573 * STIFFNESS), rel=0.01)  # 36 × 24 cells


@pytest.mark.parametrize(
    ("load", "area", "mean"),
    [
        (PAD, 4, 0.9464),
        (DISC, np.pi, 8 / (3 * np.pi)),
        ({"name": "pad", "polygon": [[-1, -1], [1, -1], [1, 1], [0, 0.99], [-1, 1]], "pressure": 100}, 4, 0.9464),
    ],
)
def test_that_of_a_flexible_footing_is_for_its_mean_settlement(load, area, mean):
    found = spring(HALF_SPACE, [load])
    assert found.vertical == pytest.approx(area * STIFFNESS / (2 * mean), rel=0.015)
    assert np.isnan(found.rocking).all()


COLUMNS = {
    "method": "stone columns",
    "length": 4,
    "pattern": "square",
    "spacing": 2,
    "diameter": 0.8,
    "stress_ratio": 4,
}
FILL = {"height": 1.5, "unit_weight": 19}
HARDCORE = {"name": "hardcore", "unit_weight": 19, **SAND}
GROUNDS = {
    "layers": ([(1, SAND), (3, CLAY), (4, MEASURED)], [], {}),
    "preloaded": ([(8, SOFT | {"pop": 10})], [FILL, {"pressure": 40, "remove": 50}], {}),
    "westergaard": ([(8, SOFT | {"pop": 30})], [], {"analysis": {"stress": "westergaard"}}),
    "2:1": ([(1, SAND), (8, CLAY)], [], {"analysis": {"stress": "2:1"}}),
    "columns": ([(8, CLAY)], [], {"treatment": [COLUMNS]}),
    "stiffened": ([(8, SOFT | {"pop": 30})], [], {"treatment": [{"method": "stiffen", "length": 1.5, "factor": 3}]}),
    "in fill": ([(8, FREE | {"mv": 0.3})], [FILL | {"soil": "hardcore"}], {}),
}


@pytest.mark.parametrize(("layers", "earlier", "tables"), GROUNDS.values(), ids=GROUNDS)
def test_a_pad_settles_in_the_solver_as_its_long_term_spring_says(layers, earlier, tables):
    keys = column_keys(layers, [1e6], [*earlier, PAD | {"rigid": True, "start": 100, "embedment": 0.5}], **tables)
    site = Site.from_dict(keys | {"soils": [*keys["soils"], HARDCORE]})
    checks = check_structures(Model(site), springs=True)
    assert checks.footings[-1].own_settlement[-1] == pytest.approx(4e5 / checks.springs["pad"].vertical[1], rel=0.02)


def test_a_raft_beside_a_fill_is_told_that_its_contact_pressure_leaves_that_out():
    raft = PAD | {"rectangle": rectangle(14, 14), "pressure": 20, "rigid": True}
    fill = {"rectangle": rectangle(20, 30, 17), "height": 6, "unit_weight": 19}
    told = [
        check_structures(Model(column_site([(10, CLAY)], [1e6], loads)), springs=True).messages
        for loads in ([raft], [raft, fill])
    ]
    assert [any("bend the ground under pad" in each.text for each in messages) for messages in told] == [False, True]


def test_the_outputs_hold_them(tmp_path):
    """On a thin layer, the subgrade modulus is 1/(mv H)."""
    slab = {"name": "slab", "rectangle": rectangle(40, 40), "pressure": 50}
    loads = [slab, PAD | {"rectangle": rectangle(2, 2, 30), "rigid": True}]
    site = column_site([(0.1, CLAY)], [1e4], loads, map={"cell": 4}, report={"units": "US"})
    analyse(site, workers=1).write(tmp_path, xlsx=True)
    with (tmp_path / "footings.csv").open(encoding="utf-8-sig") as file:
        row = next(csv.DictReader(file))
    assert float(row["spring_long_kn_per_m"]) == pytest.approx(1600 * 20_000, rel=0.01)
    assert row["spring_short_kn_per_m"] == ""
    headings, first, _ = openpyxl.load_workbook(tmp_path / "results.xlsx")["footings"].values
    assert first[headings.index("spring_long_kip_per_in")] == pytest.approx(1600 * 20_000 / 175.127, rel=0.01)
    with rasterio.open(tmp_path / "subgrade_modulus.tif") as raster:
        inside, outside = (value[0] for value in raster.sample([(1, 1), (25, 1)], masked=True))
    assert inside == pytest.approx(20_000, rel=0.005) and outside is np.ma.masked
    assert "Contact pressure under pad" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_raster_under_a_rigid_raft_sums_to_its_spring(tmp_path):
    """Most of it is in a rim that is far thinner than a cell of the map."""
    raft = PAD | {"rectangle": rectangle(16, 12), "rigid": True}
    site = column_site(
        [(1, FREE), (8, CLAY)], [1e5], [raft], map={"cell": 2, "boundary": [[-12, -12], [12, -12], [12, 12], [-12, 12]]}
    )
    analyse(site, workers=1).write(tmp_path)
    with rasterio.open(tmp_path / "subgrade_modulus.tif") as raster:
        total = 4 * raster.read(1, masked=True).sum()
    assert total == pytest.approx(springs_of(Model(site))["pad"].vertical[1], rel=0.001)
