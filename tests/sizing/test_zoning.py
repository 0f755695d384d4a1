"""Zoning against a search of every way to give options to stretches."""

from itertools import groupby, product

import numpy as np
import pytest

from consol_core.studies.sizing.along.zoning import cheapest_zoning


def evenly(cost, allowed, most, shortest):
    count, options = cost.shape
    smooth = np.zeros((count + 1, options, options), bool)
    return cheapest_zoning(np.arange(count + 1.0), cost, allowed, smooth, most, shortest).tolist()


@pytest.mark.parametrize("seed", range(25))
def test_no_other_zoning_has_fewer_faults_or_costs_much_less(seed):
    random = np.random.default_rng(seed)
    options, count, most, shortest = 3, 6, random.integers(1, 5), random.uniform(0.1, 4)
    lengths, each = random.uniform(1, 2, count), np.arange(count)
    cost = np.arange(options) * lengths[:, None]
    allowed = random.random((count, options)) < [0.4, 0.7, 0.95]
    abrupt = (random.random((count + 1, options, options)) < 0.4) & ~np.eye(options, dtype=bool)

    def score(chosen):
        faults = (~allowed[each, chosen]).sum() + abrupt[each[1:], chosen[:-1], chosen[1:]].sum()
        return faults, cost[each, chosen].sum()

    def buildable(chosen):
        zones = [lengths[list(run)].sum() for _, run in groupby(each, key=lambda at: chosen[at])]
        return len(zones) <= most and min(zones) >= shortest

    fewest, least = min(score(list(way)) for way in product(range(options), repeat=count) if buildable(way))
    found = cheapest_zoning(np.r_[0, lengths.cumsum()], cost, allowed, abrupt, most, shortest)
    assert buildable(found)
    assert score(found)[0] == fewest
    assert least - 1e-9 <= score(found)[1] <= 1.02 * least + 1e-6


def test_a_zone_that_saves_next_to_nothing_is_not_made():
    cost, allowed = np.tile([100.0, 101.0], (10, 1)), np.ones((10, 2), bool)
    allowed[:5, 0] = False
    assert evenly(cost, allowed, 4, 2) == [1] * 10
    assert evenly(cost * [0.5, 1], allowed, 4, 2) == [1] * 5 + [0] * 5


def test_a_line_shorter_than_the_shortest_zone_is_one_zone():
    assert evenly(np.array([[0.0, 1], [0, 1]]), np.array([[True, True], [False, True]]), 3, 5) == [1, 1]
