"""A section draws the works where they are."""

import numpy as np
import pytest

from consol_core import Site, analyse
from consol_core.figures.section_works import WorksOnSection


def strip(x, width):
    return {"rectangle": {"x": x, "y": 0, "width": width, "length": 20}}


def test_fill_cut_and_footings_on_sloping_ground():
    """The ground falls from level 10 to 6 over 40 m, and a terrace is made at level 8."""
    log = {"layers": [{"soil": "sand", "base": 10}]}
    holes = [{"x": x, "y": y, "ground_level": 10 - x / 10, **log} for x in (0, 40) for y in (-10, 10)]
    loads = [
        {"name": "terrace", "level": 8, "unit_weight": 18, **strip(20, 36)},
        {"name": "surcharge", "height": 1.5, "unit_weight": 18, "start": 10, "remove": 50, **strip(30, 8)},
        {"name": "pad", "pressure": 50, "embedment": 0.5, "start": 60, **strip(30, 2)},
        {"name": "hut", "pressure": 10, "embedment": 0, "start": 5, "remove": 20, **strip(10, 2)},
    ]
    soils = [{"name": "sand", "unit_weight": 18, "mv": 0.1, "drainage": "free"}]
    keys = {"times": [30, 100], "ground": {"water_depth": 8}, "soils": soils, "boreholes": holes, "loads": loads}
    results, x = analyse(Site.from_dict(keys | {"map": {"cell": 4}})), np.array([10.0, 30.0, 36.0])
    works = WorksOnSection.along(results._run, x, x, 0 * x, [(2, 29, 31), (3, 9, 11)])

    assert (*works.floor, *works.top) == pytest.approx((1, 0, 0, 1, -1, -1.6), abs=0.01)
    assert [name for name, *_ in works.fills] == ["terrace"]
    assert [stage[1] for stage in works.earlier] == pytest.approx([-2.5], abs=0.01)
    ((name, _, underside),) = works.footings
    assert (name, *underside) == ("pad", pytest.approx(-0.5, abs=0.01))
    assert "Underside of a load" in results.plot_section([(0, 0), (40, 0)])._repr_svg_()
