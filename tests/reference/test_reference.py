"""The reference solver is proved on known answers, and the product is then held to it."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

from tests.verification.case_files import CASES, rows_of
from tests.verification.closed_forms import CLOSED_FORMS, FREE, error_of
from tests.verification.columns import column_keys

from .comparison import miss
from .punch import punch
from .sites import KINDS
from .solver import settlement

DAYS = {"day": 1, "month": 365.25 / 12, "year": 365.25}
BEYOND_IT = {"courtyard", "embankment", "footing-group", "pinch-out", "short-hole", "tank-immediate", "two-to-one"}
BEYOND_IT |= {"mat-on-slope", "straight-bank"}
"""Cases with several boreholes, other shapes of load or other stress methods."""
SITES = {"plain": 6, "soft": 6, "levels": 9, "rigid": 1}
TELLING = [("plain", 30), ("soft", 6), ("soft", 59), ("levels", 42), ("levels", 46)]
"""A thin seam with ck, buoyancy under sand, gross loads in pumped ground, and fill that sinks wholly."""


def settle(*arguments, **tables):
    return settlement(column_keys(*arguments, **tables), refine=1.5)


def test_it_shares_no_code_with_the_product():
    using = [
        path.name
        for path in Path(__file__).parent.glob("*.py")
        if re.search(r"(from|import) (consol_core|tests)", path.read_text("utf-8"))
    ]
    assert sorted(using) == ["comparison.py", "sites.py", "test_reference.py"]


@pytest.mark.parametrize("problem", [p for p in CLOSED_FORMS if p.__name__ != "many_ramps"], ids=lambda p: p.__name__)
def test_it_meets_the_closed_forms(problem):
    assert error_of(problem, settle) < 0.003


@pytest.mark.parametrize("case", [case for case in CASES if case.name not in BEYOND_IT], ids=lambda case: case.name)
def test_it_meets_the_cases_in_half_their_tolerance(case):
    text = (case / "site.toml").read_text(encoding="utf-8")
    site = tomllib.loads(re.sub(r'"(-?[\d.]+) (day|month|year)s?"', lambda m: str(float(m[1]) * DAYS[m[2]]), text))
    rows = rows_of(case / "expected.csv")
    for place in (*site["boreholes"], *site.get("points", [])):
        if own := [list(row.values())[1:] for row in rows if row["point"] == place["id"]]:
            times, expected, tolerance = np.array(own, float).T
            got = settlement(
                site | {"times": times}, place["x"], place["y"], 1, place.get("depth", 0), place.get("level")
            )
            assert (np.abs(got - expected) <= tolerance / 2).all()


def test_its_punch_on_a_half_space_has_the_known_factor():
    pad = {"rectangle": {"x": 0, "y": 0, "width": 2, "length": 2}, "pressure": 100}
    settled = punch([(5000, FREE | {"modulus": 10_000, "poisson": 0.3})], pad, [0])[0]
    assert settled == pytest.approx([20 * (1 - 0.3**2) * 0.8678], rel=0.001)


@pytest.mark.parametrize(
    ("kind", "seed"), [(kind, seed) for kind, count in SITES.items() for seed in range(count)] + TELLING
)
def test_the_product_is_within_one_per_cent_of_it(kind, seed):
    assert miss(KINDS[kind](seed)) <= 0.01
