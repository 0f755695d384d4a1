"""Existing loads, works before day 0, and what holds for any mix of works on linear ground."""

import numpy as np
import pytest

from consol_core import classical
from consol_core.works import Horizon

from .sites import HARDCORE, LATE, LINEAR, SAND, SOFT, WATER, box, final, integral, model, settle

TIMES = [20, 200, 900, 5000, LATE]
CONTINUOUS = SOFT | {"cv_r": "continuous"}


def test_an_existing_load_is_part_of_the_initial_stress_and_raises_the_preconsolidation():
    soil = SOFT | {"unit_weight": 10 + WATER}
    old = {"pressure": 40, "existing": True}

    def strain(z, added):
        return np.log10((10 * z + 40 + added) / (10 * z + 40))

    assert final([(6, soil)], [old], 0) == 0
    assert final([(6, soil)], [old, {"pressure": 30}], 0) == pytest.approx(
        200 * integral(lambda z: strain(z, 30), 0, 6), rel=0.003
    )
    rebuilt = [old | {"remove": 10}, {"pressure": 25, "start": 1e4}]
    assert final([(6, soil)], rebuilt, 0) == pytest.approx(25 * integral(lambda z: strain(z, -15), 0, 6), rel=0.005)


@pytest.mark.parametrize("seed", range(8))
def test_an_existing_building_is_one_that_was_built_a_thousand_years_ago(seed):
    random = np.random.default_rng(seed)
    old = box(*random.uniform(8, 25, 2)) | {"pressure": random.uniform(20, 80), "depth": random.uniform(0, 2)}
    old |= {"remove": 100} if seed % 2 else {"rigid": True}
    new = box(10, x=random.uniform(0, 20)) | {"pressure": 60, "start": 150, "duration": 50}
    layers, x = [(2, SAND | {"mv": 0.1, "modulus": 20_000, "poisson": 0.3}), (8, CONTINUOUS)], [0, 3, 12, 25]
    existing, ancient = (
        model(layers, [old | each, new], times=TIMES).solve(x, np.zeros(4))
        for each in ({"existing": True}, {"start": "-1000 years"})
    )
    assert ancient.total == pytest.approx(existing.total, abs=0.01 * np.abs(existing.total).max())


def test_results_count_from_day_0():
    times = np.array([0, 200, 2000, LATE])
    site = model([(10, LINEAR)], [{"pressure": 100, "start": -730.5}], times=times.tolist())
    before, after = classical.terzaghi_degree(0.1), classical.terzaghi_degree(0.1 + times / 365.25 / 20)
    answer = site.solve([0], [0])
    assert answer.total[0] == pytest.approx(100 * (after - before), abs=0.3)
    assert answer.degree[0] == pytest.approx((after - before) / (1 - before), abs=0.005)
    assert site.profiles([0], [0])[0].settlement[0] == pytest.approx(answer.total[0], abs=0.05)


def test_the_degree_drops_as_soon_as_a_ramp_begins():
    loads = [{"pressure": 100}, {"pressure": 300, "start": 3000, "duration": 3000}]
    degree = model([(2, LINEAR)], loads, times=[2999, 3000, 3001, 3010]).solve([0], [0]).degree[0]
    assert degree == pytest.approx([1, 0.25, 0.25, 0.25], abs=0.002)


@pytest.mark.parametrize("creep", ["secondary", "isotache"])
def test_moving_day_0_only_moves_the_datum(creep):
    soil, tables = SOFT | {"c_alpha_strain": 0.008}, {"analysis": {"creep": creep}}

    def run(first, times):
        drains = {"pattern": "square", "spacing": 2, "diameter": 0.06, "length": 5, "install": first + 30}
        loads = [{"pressure": 50, "start": first, "duration": 60}, {"pressure": 20, "start": first + 700}]
        return model([(6, soil)], loads, times=times, drains=[drains], **tables).solve([0], [0])

    early, late = run(-500, [100, 300, 9000]), run(0, [500, 600, 800, 9500])
    for part in ("primary", "secondary", "background"):
        whole = getattr(late, part)[0]
        assert getattr(early, part)[0] == pytest.approx(whole[1:] - whole[0], abs=0.003 * late.total.max())


def random_works(random):
    """One of each kind that adds, as (the list that it is in, its keys)."""

    def timed(keys):
        start, duration = random.uniform(-100, 300), random.choice([0, random.uniform(10, 200)])
        off = {"remove": start + duration + random.uniform(20, 500)} if random.random() < 0.4 else {}
        return (
            box(random.uniform(5, 40), x=random.uniform(-10, 10)) | {"start": start, "duration": duration} | off | keys
        )

    return [
        ("loads", timed({"pressure": random.uniform(-20, 90), "depth": random.uniform(0, 3)})),
        ("loads", timed({"height": random.uniform(1, 3), "unit_weight": 19, "side_slope": 0.5})),
        ("loads", box(15) | {"pressure": 40, "existing": True, "remove": random.uniform(0, 300)}),
        ("dewatering", timed({"drawdown": random.uniform(-0.4, 1.4)})),  # The table stays in the top sand.
        ("dewatering", timed({"drawdown": random.uniform(-0.4, 1.4), "reach": 50})),
        ("dewatering", timed({"drawdown": random.uniform(1, 3), "aquifer": "soil 2", "reach": 80})),
    ]


def with_works(works, **tables):
    lists = {name: [keys for kind, keys in works if kind == name] for name in ("loads", "dewatering")}
    layers = [(4, SAND), (8, LINEAR | {"modulus": 30_000, "poisson": 0.4}), (3, SAND | {"mv": 0.02})]
    return settle(
        model(layers, times=TIMES, soils=[HARDCORE], **lists, **tables), [0, 9, 30], Horizon(np.array([0, 5, 0]))
    )


@pytest.mark.parametrize("seed", range(6))
def test_works_add_on_linear_ground(seed):
    works = random_works(np.random.default_rng(seed))
    drains = [{"pattern": "square", "spacing": 3, "diameter": 0.06, "length": 9, "install": -100}] * (seed % 2)
    apart = [with_works([each], drains=drains) for each in works]
    assert with_works(works, drains=drains) == pytest.approx(
        sum(apart), abs=0.006 * np.abs(apart).max(axis=(1, 2)).sum()
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_order_in_which_works_are_listed_changes_nothing(seed):
    random = np.random.default_rng(seed)
    works = [
        *random_works(random),
        ("loads", box(20, x=25) | {"level": 7.5, "unit_weight": 20, "start": -150}),
        ("loads", box(12, x=28) | {"level": 6, "unit_weight": 20, "start": -150}),
        ("loads", box(10, x=30) | {"height": 2, "unit_weight": 18, "saturated_unit_weight": 20, "top_up": 99}),
        ("loads", box(8, x=30) | {"height": 3, "unit_weight": 12, "saturated_unit_weight": 15, "soil": "hardcore"}),
    ]
    listed = with_works(works)
    assert with_works([works[i] for i in random.permutation(len(works))]) == pytest.approx(listed, abs=0.02)
