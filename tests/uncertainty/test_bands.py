import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from consol_core import analyse
from consol_core.analysis.model import Model
from consol_core.ground.whittle import correlation
from consol_core.mapping.pool import threads
from consol_core.results.uncertainty import NAMED
from consol_core.studies.uncertainty.draws import LognormalDraws
from consol_core.studies.uncertainty.ensemble import Ensemble
from consol_core.studies.uncertainty.study import sample_percentiles
from tests.uncertainty import coverage
from tests.uncertainty.sites import SIGMA, UNEVEN, ensemble, said, site

SOFT = {"compressibility": 0.3}
SCORES = {"p10": ndtri(0.1), "p50": 0.0, "p90": ndtri(0.9)}
TANK = {"name": "tank", "circle": {"x": 50, "y": 50, "diameter": 40}, "pressure": 60}
PAD = {"name": "pad", "rectangle": {"x": 85, "y": 85, "width": 3, "length": 3}, "pressure": 90, "rigid": True}
WALL = {"name": "wall", "line": [[10, 50], [50, 50]], "spacing": 10, "max_differential": "100 mm"}


@pytest.mark.parametrize("method", ["layers", "boreholes"])
def test_with_mv_alone_lognormal_everything_has_its_closed_form(method):
    options = {"limit": "80 mm", "residual_limit": "30 mm", "solved_cells": 50}
    area = {"boundary": [[0, 0], [100, 0], [100, 100], [0, 100]], "cell": 5, "method": method}
    results = analyse(site(spread=SOFT, uncertainty=options, handover="6 months", loads=[TANK], map=area))
    points, residual = results.table("percentiles"), results.table("residual_percentiles")
    for key, score in SCORES.items():
        ratio = np.exp(SIGMA * score)
        assert points[f"{key}_mm"].to_numpy() == pytest.approx(points.settlement_mm * ratio, rel=0.003)
        assert residual[f"{key}_mm"].to_numpy() == pytest.approx(residual.residual_mm * ratio, rel=0.003)
        assert results.raster(key) == pytest.approx(results.settlement * ratio, rel=0.01, abs=0.1)
        assert results.raster(f"residual_{key}") == pytest.approx(results.raster("residual") * ratio, rel=0.01, abs=0.1)
    for key, ordinary, limit in (("probability", "settlement", 80), ("residual_probability", "residual", 30)):
        expected = ndtr(np.log(np.maximum(results.raster(ordinary), 1e-9) / limit) / SIGMA)
        assert results.raster(key) == pytest.approx(expected, abs=0.015)
    ranked = results.table("sensitivity").iloc[0]
    assert (ranked.input, ranked.soil) == ("compressibility", "clay")
    assert ranked.share == pytest.approx(SIGMA**2 / np.expm1(SIGMA**2), abs=0.02)


def test_a_rigid_pad_and_a_structure_follow_the_closed_form_when_the_spread_is_site_wide():
    structure = WALL | {"max_settlement": "200 mm"}
    keys = {"loads": [TANK, PAD], "structures": [structure], "points": [{"id": "pad", "x": 85.5, "y": 85}]}
    results = analyse(site(spread=SOFT, uncertainty={"site_wide": 1, "limit": "90 mm"}, **keys), map=False)
    pad = results.table("percentiles").iloc[-1]
    assert pad.p90_mm == pytest.approx(pad.settlement_mm * np.exp(SIGMA * SCORES["p90"]), rel=0.015)
    assert pad.probability == pytest.approx(ndtr(np.log(pad.settlement_mm / 90) / SIGMA), abs=0.025)
    rows = results.table("structure_percentiles").dropna(subset="limit")
    expected = ndtr(np.log(rows.value / rows.limit) / SIGMA)
    assert rows.p10.to_numpy() == pytest.approx(rows.value * np.exp(SIGMA * SCORES["p10"]), rel=0.003)
    assert rows.probability.to_numpy() == pytest.approx(expected, abs=0.01)
    assert rows.structure_probability.to_numpy() == pytest.approx(expected.max(), abs=0.01)


def test_with_no_spread_the_bands_are_the_ordinary_run():
    options = {"thickness_spread": 0, "samples": 20, "solved_cells": 50}
    keys = {"loads": [TANK, PAD], "structures": [WALL | {"since": 100}], "handover": 100}
    area = {"boundary": [[0, 0], [100, 0], [100, 100], [0, 100]], "cell": 10}
    clay = {"e0": 1.2, "cc": 0.4, "cr": 0.05, "pop": 10, "c_alpha": 0.01}
    results = analyse(site(UNEVEN, clay=clay, uncertainty=options, map=area, **keys))
    points, checks = results.table("percentiles"), results.table("structure_percentiles")
    for key in SCORES:
        assert np.array_equal(results.raster(key), results.settlement)
        assert np.array_equal(points[f"{key}_mm"], results.points.settlement_mm)
        assert checks[key].to_numpy() == pytest.approx(checks.value, rel=1e-12)
    assert said(results, "exactly known") == ["warning"]


@pytest.mark.parametrize("length", [10, 60])
def test_differential_settlement_follows_the_correlation(length):
    options = {"samples": 1000, "correlation_length": length, "site_wide": 0.3}
    x = 651_000 + np.array([0.0, 2, 15, 400])
    logs = LognormalDraws(site(spread=SOFT, uncertainty=options)).logs(x, 0.7 * x, slice(None))[..., 0, 0]
    expected = SIGMA * np.sqrt(2 * 0.7 * (1 - correlation(np.hypot(1, 0.7) * (x[1:] - x[0]), length)))
    assert (logs[:, 1:] - logs[:, :1]).std(axis=0) == pytest.approx(expected, rel=0.12)
    assert logs.std(axis=0) == pytest.approx(SIGMA, rel=0.08)


def test_carried_bands_are_near_those_solved_at_every_cell():
    drains = {"circle": TANK["circle"], "pattern": "square", "spacing": 1.5, "diameter": 0.07, "length": 10}
    area = {"boundary": [[0, 0], [100, 0], [100, 100], [0, 100]], "cell": 7}
    keys = {"loads": [TANK, {"pressure": 15}], "drains": [drains], "map": area, "spread": SOFT | {"rate": 0.5}}
    carried, solved = (analyse(site(UNEVEN, uncertainty={"solved_cells": n}, **keys)) for n in (80, 400))
    for key in ("p10", "p90"):
        miss = np.abs(carried.raster(key) - solved.raster(key)).max(axis=0) / solved.settlement[-1]
        assert np.nanmedian(miss) < 0.04
        assert np.nanquantile(miss, 0.95) < 0.15
    assert said(carried, "kept back as a check")
    assert not said(solved, "kept back as a check")


def test_a_seed_gives_one_result_on_any_threads_and_on_dask():
    distributed = pytest.importorskip("distributed")

    def run(seed, **how):
        options = {"samples": 30, "seed": seed, "leave_one_out": True}
        results = analyse(site(UNEVEN, SOFT, uncertainty=options, loads=[TANK, PAD], structures=[WALL]), **how)
        tables = ("percentiles", "structure_percentiles", "sensitivity", "leave_one_out")
        return [results.raster("p90").tobytes(), *(results.table(name).to_json(double_precision=15) for name in tables)]

    alone = run(1, workers=1)
    assert run(1, workers=3) == alone
    assert run(2)[0] != alone[0]
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, scheduler_port=0, worker_dashboard_address="127.0.0.1:0", **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        assert run(1, scheduler=client) == alone


def test_other_draws_take_the_place_of_the_spreads():
    plain = site(spread=SOFT, uncertainty={"samples": 0})
    results = analyse(plain, map=False)
    assert said(results, "no bands") == ["note"]
    logs = np.zeros((100, 2, 4))
    logs[:, 0, 0] = np.log(1 + (np.arange(100) + 0.5) / 100)
    run = results._run
    with threads(1) as pool:
        ensemble = Ensemble(run.model, LognormalDraws(plain, site_wide=logs, local=np.zeros((2, 4))))
        found = sample_percentiles(run, ensemble, pool, lambda fraction: None)
    last = found.places.levels[-1, list(NAMED.values()), found.columns[len(plain.times) - 1]]
    assert last == pytest.approx([110, 150, 190], rel=0.002)
    assert run.uncertainty is None


def test_samples_that_fail_are_left_out_and_told(monkeypatch):
    flexible = Model.flexible

    def failing(self, x, y, *others, **options):
        answer = flexible(self, x, y, *others, **options)
        answer.primary[answer.primary[:, -1] > 150] = np.nan
        return answer

    monkeypatch.setattr(Model, "flexible", failing)
    results = analyse(site(spread=SOFT))
    assert said(results, "did not converge") == ["warning"]
    assert (results.raster("p90") < 150).all()


def test_a_place_has_the_same_samples_whatever_else_is_asked_for():
    sampled = ensemble(site(UNEVEN, SOFT, uncertainty={"samples": 20}))
    x, times = np.array([10.0, 55, 80]), np.array([100.0])
    assert np.array_equal(sampled.solve(x, x, times)[:, 1], sampled.solve(x[1:2], x[1:2], times)[:, 0])
    assert np.array_equal(sampled.solve(x, x, times, slice(0, 20))[7:], sampled.solve(x, x, times, slice(7, 99)))


@pytest.mark.parametrize("spreads", [True, False])
def test_the_band_holds_the_truth_70_to_90_times_in_100(spreads):
    assert 0.7 <= (coverage.outcomes(15, coverage.KINDS, spreads, samples=40) == 0).mean() <= 0.9
