"""What holds for any column, whatever its answer."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from consol_core import InputError, Site, classical, load_site
from consol_core.analysis.model import Model
from consol_core.consolidation import solver
from consol_core.consolidation.flags import Flag
from tests.verification.closed_forms import CAP, CLAY, CR, DRAINS, LOG_CLAY, RR
from tests.verification.columns import YEAR, column_site, settle, solve
from tests.verification.random_sites import random_site

SOFT = LOG_CLAY | {"cv": 2}


def places(site):
    return np.array([(point.x, point.y) for point in site.points]).T


@pytest.mark.parametrize("seed", range(12))
def test_the_answer_does_not_depend_on_the_times_asked_for(seed):
    site = random_site(seed)
    model = Model(site)
    every, few = model.solve(*places(site)), model.solve(*places(site), site.times[2:6:3])
    assert np.array_equal(few.total, every.total[:, 2:6:3])
    assert np.array_equal(few.time_to_90, every.time_to_90, equal_nan=True)


@pytest.mark.parametrize("seed", range(12))
def test_a_place_does_not_depend_on_the_others(seed):
    site = random_site(seed)
    x, y = places(site)
    together = Model(site).solve(x, y).total
    alone = pickle.loads(pickle.dumps(Model(site))).solve(x[3:4], y[3:4]).total
    assert np.array_equal(alone[0], together[3])


@pytest.mark.parametrize("seed", range(12))
def test_a_profile_adds_up_to_the_settlement(seed):
    site = random_site(seed)
    model = Model(site)
    for profile, total in zip(model.profiles(*places(site)), model.solve(*places(site)).total, strict=True):
        assert profile.settlement[0] == pytest.approx(total, abs=1e-3 * np.abs(total).max() + 1e-6)
        assert profile.settlement[-1] == pytest.approx(0, abs=1e-3 * np.abs(total).max() + 1e-6)
        assert (np.diff(profile.depth) >= 0).all()


def test_isochrones_follow_terzaghi():
    (profile,) = Model(column_site([(10, CLAY)], [0.1 * 50 * YEAR])).profiles([0], [0])
    exact = 100 * classical.terzaghi_isochrone(0.1, profile.depth / 10)
    assert profile.excess_pore_pressure[:, 0] == pytest.approx(exact, abs=0.5)
    assert profile.initial_stress == pytest.approx(10 * profile.depth, abs=1e-4)


def test_degree_and_time_to_90_follow_terzaghi():
    factors = np.array([0.05, 0.2, 0.848])
    answer = solve([(10, CLAY)], 100 + factors * 50 * YEAR, [{"pressure": 100, "start": 100}])
    assert answer.degree[0] == pytest.approx(classical.terzaghi_degree(factors), abs=0.005)
    assert answer.time_to_90[0] == pytest.approx(100 + 0.848 * 50 * YEAR, rel=0.015)


def test_degree_during_a_ramp_is_of_the_whole_load():
    answer = solve([(10, CLAY)], [0.1 * 50 * YEAR], [{"pressure": 100, "duration": 0.3 * 50 * YEAR}])
    assert answer.degree[0, 0] == pytest.approx(classical.olson_degree(0.1, 0.3), abs=0.005)


def test_degree_under_vacuum_reaches_one_with_seepage_from_below():
    drains = [DRAINS | {"length": 6, "vacuum": 70}]
    assert solve([(10, SOFT)], [1e5], ground={"base": "drained"}, drains=drains).degree[0, 0] == pytest.approx(1, 1e-3)


def test_nothing_moves_before_a_load_and_a_jump_acts_on_its_own_day():
    got = settle([(2, {"mv": 1, "drainage": "free"})], [10, 49.9999, 50], [{"pressure": 100, "start": 50}])
    assert got == pytest.approx([0, 0, 200], rel=1e-5)


def test_residual_counts_from_handover():
    answer = solve([(10, CLAY)], [1e6], handover=0.2 * 50 * YEAR)
    assert answer.residual[0] == pytest.approx(1000 * (1 - classical.terzaghi_degree(0.2)), abs=5)
    assert answer.total.shape == (1, 1)


def test_soil_remembers_a_preload():
    loads = [{"pressure": 200, "remove": 100}, {"pressure": 100, "start": 200}]
    exact = CR * np.log10(2) - RR * np.log10([1, 2, 400 / 300])
    assert settle([CAP, (0.1, SOFT)], [99, 199, 300], loads) == pytest.approx(100 * exact, rel=0.003)


def test_a_preconsolidation_below_the_initial_stress_is_raised_and_told():
    model = Model(column_site([CAP, (0.1, SOFT | {"preconsolidation": 50})], [100], [{"pressure": 200}]))
    assert model.solve([0], [0]).total[0, 0] == pytest.approx(100 * CR * np.log10(2), rel=0.002)
    assert any("raised" in message.text for message in model.messages)


def test_uplift_runs_on_straight_and_is_flagged():
    answer = solve([CAP, (0.1, SOFT)], [100], [{"pressure": -220}])
    assert answer.total[0, 0] == pytest.approx(100 * RR * (-1 - 2 / np.log(10)), rel=0.003)
    assert answer.flags[0] == Flag.UPLIFT


def test_soil_that_does_not_drain_never_settles_and_seals_what_is_below():
    layers = [(2, CLAY), (1, {"mv": 1, "drainage": "none"}), (5, CLAY)]
    assert settle(layers, [1e5]) == pytest.approx([200], rel=0.002)


@pytest.mark.parametrize(
    ("layers", "tables", "flags"),
    [
        ([(5, CLAY)], {}, 0),
        ([(5, CLAY)], {"ground": {"top": "closed"}}, Flag.TRAPPED),
        ([(5, CLAY | {"mv": 3})], {}, Flag.LARGE_STRAIN),
        ([(1, {"drainage": "free"}), (10, CLAY)], {"drains": [DRAINS | {"vacuum": 60}]}, Flag.VACUUM_LEAK),
        ([(10, CLAY)], {"drains": [DRAINS | {"vacuum": 60}], "ground": {"base": "drained"}}, Flag.VACUUM_LEAK),
        ([(11, CLAY), (1, {"drainage": "free"})], {"drains": [DRAINS | {"vacuum": 60}]}, 0),
        ([CAP, (1, {"curve": [[10, 1.1], [100, 1], [250, 0.9]], "cv": 2})], {}, Flag.BEYOND_CURVE),
    ],
)
def test_flags(layers, tables, flags):
    model = Model(column_site(layers, [1e5], **tables))
    raised = model.solve([0], [0]).flags
    assert raised[0] == flags
    assert len(model.flag_messages(raised, [0], [0])) == bool(flags)


def test_ground_no_heavier_than_water_is_refused():
    site = column_site([(3, SOFT)], [10])
    light = site.model_copy(update={"soils": (site.soils[0].model_copy(update={"unit_weight": 9.5}),)})
    with pytest.raises(InputError, match="no heavier than water"):
        Model(light)


@pytest.mark.parametrize(("failing_passes", "flag"), [((1,), 0), (range(99), Flag.FAILED), (range(2, 99), None)])
def test_a_column_that_fails_is_retried_finer_and_then_reported(monkeypatch, failing_passes, flag):
    march, passes = solver.march, []

    def unreliable(*arguments):
        solved = march(*arguments)
        passes.append(solved)
        wrong = np.nan if len(passes) - 1 in failing_passes else 1.0 if flag is not None or len(passes) > 1 else 2.0
        return replace(solved, histories=solved.histories * np.float32([[wrong], [1], [1]]))

    monkeypatch.setattr(solver, "march", unreliable)
    answer = solve([(10, CLAY)], [1e6])
    assert answer.flags[0] == (Flag.UNRESOLVED if flag is None else flag)
    assert answer.total[0, 0] == pytest.approx(np.nan if flag else 1000, rel=1e-3, nan_ok=True)


@pytest.mark.parametrize("lens", [{"drainage": "free"}, {"drainage": "none"}])
def test_a_lens_fades_as_it_pinches_out(lens):
    soils = [{"name": "clay", "unit_weight": 18, **CLAY}, {"name": "lens", "unit_weight": 18, **lens}]
    split = [{"soil": "clay", "base": 2}, {"soil": "lens", "base": 2.01}, {"soil": "clay", "base": 8}]
    holes = [{"id": "A", "x": 0, "y": 0, "layers": split}, {"id": "B", "x": 100, "y": 0, "layers": split[2:]}]
    document = {"format": 1, "times": [1500], "soils": soils, "boreholes": holes, "loads": [{"pressure": 50}]}
    along = Model(Site.from_dict(document | {"ground": {"water_depth": 0}})).solve(np.arange(101), np.zeros(101)).total
    alone = settle([(2, CLAY), (0.01, lens), (5.99, CLAY)], [1500], [{"pressure": 50}])
    assert along[0] == pytest.approx(alone, rel=0.005)
    assert np.abs(np.diff(along[:, 0])).max() < 0.12 * np.ptp(along)


def test_a_thick_band_at_its_preconsolidation_stress_converges():
    """Here, on the benchmark's platform, undamped Newton steps circle for ever on fine meshes."""
    site = load_site(Path(__file__).parents[2] / "benchmarks" / "site.toml")
    usual, fine = (Model(site, refine).solve([226], [26]) for refine in (1, 4))
    assert fine.flags[0] == 0
    assert usual.total == pytest.approx(fine.total, abs=0.01 * fine.total.max())


def test_clay_that_only_just_yields_at_its_drained_face_is_resolved():
    """At these cells of the benchmark, meshes of every usual fineness agree with each other and are 5 to 9 % out."""
    site = load_site(Path(__file__).parents[2] / "benchmarks" / "site.toml")
    x, y = [301.5, 181.5, 26.5, 327.5], [477.5, 25.5, 71.5, 95.5]
    usual, fine = (Model(site, refine).solve(x, y).total for refine in (1, 8))
    assert (np.abs(usual - fine).max(axis=1) < 0.01 * fine.max(axis=1)).all()
