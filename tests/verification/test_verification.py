import numpy as np
import pytest

from .case_files import CASES, embankment, misses
from .closed_forms import CLOSED_FORMS, error_of
from .columns import settle
from .layered import layered_settlement


@pytest.mark.parametrize("problem", CLOSED_FORMS, ids=lambda problem: problem.__name__)
def test_closed_forms_are_met_within_half_a_per_cent(problem):
    assert error_of(problem, settle) < 0.005


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_reference_case(case):
    miss, tolerance, _ = misses(case)
    assert (miss <= tolerance).all()


def test_measured_embankment(shared):
    miss, tolerance, _ = misses(shared / "cases" / "improvement" / "peat-embankment")
    assert (miss <= tolerance).all()


def test_finite_strain_and_falling_permeability_follow_the_measured_embankment(shared):
    days, measured, predicted = embankment(shared / "cases", "soft-soil/peat-measured")
    assert len(days) == 43
    assert np.sqrt(np.mean((predicted - measured) ** 2)) <= 110


@pytest.mark.parametrize("seed", range(40))
def test_random_linear_layers_follow_the_exact_solution(seed):
    random = np.random.default_rng(seed)
    count = random.integers(1, 8)
    thickness, mv, cv = (10 ** random.uniform(*span, count) for span in ((-2, 1.2), (-1.5, 0.3), (-1.5, 3.5)))
    times, base = np.geomspace(0.5, 1e7, 30), ("closed", "drained")[seed % 2]
    layers = [(h, {"mv": m, "cv": c}) for h, m, c in zip(thickness, mv, cv, strict=True)]
    exact = layered_settlement(thickness, mv, cv, 100, times, base == "drained")
    assert settle(layers, times, ground={"base": base}) == pytest.approx(exact, abs=0.01 * exact.max())
