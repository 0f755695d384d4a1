"""Zoning against a search of every way to give options to stretches."""

from itertools import groupby, product

import numpy as np
import pytest

from consol_core.studies.sizing.zoning import cheapest_zoning


def lengths(chosen):
    return [len(list(run)) for _, run in groupby(chosen)]


@pytest.mark.parametrize("seed", range(25))
def test_no_other_zoning_fails_less_or_costs_much_less(seed):
    random = np.random.default_rng(seed)
    options, count, most, shortest = 3, 7, random.integers(1, 5), random.integers(1, 4)
    cost = np.arange(options)[:, None] * random.uniform(1, 3, count)
    allowed = random.random((options, count)) < np.array([[0.4], [0.7], [0.95]])

    def score(chosen):
        return (~allowed[chosen, range(count)]).sum(), cost[chosen, range(count)].sum()

    def buildable(chosen):
        return len(lengths(chosen)) <= most and min(lengths(chosen)) >= shortest

    fewest, least = min(score(list(each)) for each in product(range(options), repeat=count) if buildable(each))
    found = cheapest_zoning(cost, allowed, most, shortest)
    assert buildable(found)
    assert score(found)[0] == fewest
    assert least - 1e-9 <= score(found)[1] <= 1.02 * least + 1e-6


def test_a_zone_that_saves_next_to_nothing_is_not_made():
    cost, allowed = np.array([[100.0], [101.0]]).repeat(10, axis=1), np.ones((2, 10), bool)
    allowed[0, :5] = False
    assert cheapest_zoning(cost, allowed, 4, 2).tolist() == [1] * 10
    assert cheapest_zoning(cost * [[0.5], [1]], allowed, 4, 2).tolist() == [1] * 5 + [0] * 5


def test_a_line_shorter_than_the_shortest_zone_is_one_zone():
    assert cheapest_zoning(np.array([[0.0, 0], [1, 1]]), np.array([[True, False], [True, True]]), 3, 5).tolist() == [
        1,
        1,
    ]
