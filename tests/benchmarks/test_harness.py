"""The benchmarks' own parts. Nothing here is timed."""

import re

import numpy as np
import pytest

from benchmarks import iconsol, sites
from benchmarks.__main__ import PAGE, SECTIONS
from benchmarks.tables import replace_figures
from consol_core import Site


@pytest.mark.parametrize("name", ["machine", *SECTIONS])
def test_new_figures_replace_the_old_and_leave_the_text(name):
    page = PAGE.read_text(encoding="utf-8")
    once = replace_figures(page, name, r"| new \1 |")
    assert r"| new \1 |" in once
    assert replace_figures(once, name, "| newer |") == replace_figures(page, name, "| newer |")
    assert set(re.findall("\n## .*", page)) <= set(re.findall("\n## .*", once))


@pytest.mark.parametrize(
    ("key", "grow"), [("loads", sites.more_loads), ("boreholes", sites.more_boreholes), ("times", sites.more_times)]
)
def test_a_grown_site_is_valid_and_ten_times_the_size(key, grow):
    site = sites.benchmark()
    assert len(getattr(Site.from_dict(grow(site, 10)), key)) == 10 * len(site[key])


@pytest.mark.parametrize("creep", [False, True])
def test_iconsol_and_consol_solve_the_same_column(creep):
    pytest.importorskip("ucla_geotech_tools")
    theirs, ours = iconsol.by_iconsol(creep), iconsol.by_consol(creep)
    assert ours[-1] == pytest.approx(theirs[-1], rel=0.01)
    # iConsol's face nodes drain at once, and stand for one element in 40: up to 2.5 % early on.
    np.testing.assert_allclose(ours, theirs, atol=0.025 * theirs[-1])
