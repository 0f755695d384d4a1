"""Loads against time, as the solver steps through them. Free-draining linear soil shows the load itself."""

import numpy as np
import pytest

from consol_core.analysis.model import Model
from consol_core.consolidation.programme import CROWDED
from tests.verification.columns import column_site

SAND = [(1, {"mv": 1, "drainage": "free"})]  # a millimetre for each kPa


def histories(seed, count, sudden):
    random = np.random.default_rng(seed)
    for _ in range(count):
        spans = random.uniform(30, 200, 3) * (random.random(3) >= sudden)
        days = random.uniform(0, 100) + np.cumsum([0, spans[0], 50, spans[1], 20, spans[2]])
        yield np.column_stack([days, [0, 1, 1, 0.4, 0.4, random.choice([0, 0.7])]])


def follow(each, times):
    loads = [{"pressure": 10, "history": history.tolist()} for history in each]
    model = Model(column_site(SAND, times, loads))
    return model, model.solve([0], [0]).total[0], sum(10 * np.interp(times, *history.T) for history in each)


@pytest.mark.parametrize("seed", range(8))
def test_a_few_loads_are_followed_exactly(seed):
    _, got, exact = follow(list(histories(seed, CROWDED // 6, sudden=0.3)), np.linspace(0.5, 900, 700))
    assert got == pytest.approx(exact, abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_a_crowd_of_loads_is_followed_to_half_a_percent_of_one_and_ends_exactly(seed):
    _, got, exact = follow(list(histories(seed, 60, sudden=0.05)), np.linspace(0.5, 900, 1000))
    assert got == pytest.approx(exact, abs=2 * 0.005 * 10)  # Two corners may be cut in one step.
    assert got[-1] == pytest.approx(exact[-1], rel=1e-5)


def test_ten_times_the_dates_take_hardly_more_steps():
    def steps(count):
        each = [np.array([[day, 0], [day + 100, 1]]) for day in np.linspace(0, 150, count)]
        return len(follow(each, [1000])[0].works.programme.schedule(1.0).steps)

    assert steps(2000) < 1.2 * steps(200)


def test_a_load_that_is_gone_leaves_nothing_behind():
    quick, slow = np.array([[3.3, 0], [3.3 + 1e-6, 1], [7, 1], [7.1, 0]]), np.array([[0, 0], [700.7, 0.3], [900, 0]])
    assert follow([quick, slow], [1e3, 1e6])[1] == pytest.approx([0, 0], abs=1e-9)
