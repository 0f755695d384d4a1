"""Permeability that is continuous or falls with the void ratio, and finite strain."""

import numpy as np
import pytest

from consol_core import InputError, classical
from consol_core.consolidation.flags import Flag
from tests.verification.columns import WATER, YEAR, settle, solve

CAP = (2, {"unit_weight": 50 + WATER, "drainage": "free"})  # 100 kPa
THIN = {"unit_weight": WATER + 1e-4, "compression_ratio": 0.3, "recompression_ratio": 0.03}
DRAINS = [{"pattern": "square", "spacing": 1.5, "diameter": 0.06, "length": 20}]
FINITE = {"strain": "finite"}
TIMES = np.array([0.02, 0.1, 0.3, 0.8])


def degrees(layers, days, pressure, **tables):
    total = settle(layers, [*days, 1e7], [{"pressure": pressure}], **tables)
    return total[:-1] / total[-1]


def test_continuous_permeability_makes_reloading_as_much_quicker_as_it_is_stiffer():
    clay = THIN | {"cv": 2, "cv_r": "continuous", "pop": 500}
    assert degrees([CAP, (4, clay)], TIMES * 16 / 20 * YEAR, 80) == pytest.approx(
        classical.terzaghi_degree(TIMES), abs=0.004
    )


@pytest.mark.parametrize("law", [{"ck_strain": 0.3}, {"ck": 0.9, "e0": 2}])
def test_cv_stays_constant_when_ck_equals_cc(law):
    """Then k falls as 1/σ', which is Davis and Raymond's soil."""
    got = degrees([CAP, (4, THIN | {"cv": 2} | law)], TIMES * 16 / 2 * YEAR, 200)
    assert got == pytest.approx(classical.terzaghi_degree(TIMES), abs=0.005)


def test_with_ck_cv_and_ch_fix_the_permeability_at_the_preconsolidation_stress():
    soil, days = THIN | {"pop": 60, "ck_strain": 0.2}, [10, 60, 300, 2000]
    k = 2 / (YEAR * 86400) * WATER * 0.3 / (np.log(10) * 160) * 10 ** (0.03 * np.log10(1.6) / 0.2)
    by_cv, by_ratio, by_k = (
        settle([CAP, (4, soil | flow)], days, [{"pressure": 200}], drains=DRAINS)
        for flow in ({"cv": 2, "ch": 5}, {"cv": 2, "kh_kv": 2.5}, {"k": k, "kh_kv": 2.5})
    )
    assert by_cv == pytest.approx(by_k, abs=0.003 * by_k[-1])
    assert by_ratio == pytest.approx(by_k, abs=0.003 * by_k[-1])


@pytest.mark.parametrize("strain", ["small", "finite"])
def test_flow_to_drains_slows_as_k_falls(strain):
    """With no vertical flow each depth obeys dε/dt = 8 kh (1 − ε) u/(γw μ de²), which gives the time to any strain."""
    soil = THIN | {"k": 1e-13, "kh_kv": 1e4, "ck_strain": 0.15}
    cell = classical.influence_diameter(1.5, "square")
    e = np.linspace(0, 0.12, 4001)
    thinning = 1 - e * (strain == "finite")
    rate = 8e-9 * 86400 * 10 ** (-e / 0.15) * thinning * (300 - 100 * 10 ** (e / 0.3))
    days = np.cumsum(np.diff(e) * WATER * classical.drain_factor(cell / 0.06) * cell**2 / ((rate[1:] + rate[:-1]) / 2))
    got = settle(
        [CAP, (10, soil)], days[[999, 2499, 3999]], [{"pressure": 200}], drains=DRAINS, analysis={"strain": strain}
    )
    assert got == pytest.approx([300, 750, 1200], abs=7)


def test_finite_strain_in_a_soil_whose_equation_stays_linear():
    """With k ∝ (1 − ε) and a constant mv, Gibson's equation is Terzaghi's. Over a small range, ck gives that k."""
    soil = {"unit_weight": WATER + 1e-4, "mv": 1, "k": 1e-9, "ck_strain": 0.1 / -np.log10(0.9)}
    cv = 1e-9 * 86400 / WATER / 1e-3
    got = degrees([CAP, (4, soil)], TIMES * 16 / cv, 100, analysis=FINITE)
    assert got == pytest.approx(classical.terzaghi_degree(TIMES), abs=0.004)


def test_finite_strain_changes_the_rate_and_not_the_amount():
    layers, load = [CAP, (4, THIN | {"cv": 2})], [{"pressure": 900}]
    small, finite = (solve(layers, [300, 1e7], load, analysis={"strain": each}) for each in ("small", "finite"))
    assert [small.total[0, 1], finite.total[0, 1]] == pytest.approx([1200, 1200], rel=0.002)
    assert small.total[0, 0] < finite.total[0, 0] < small.total[0, 0] / 0.7
    assert (small.flags[0], finite.flags[0]) == (Flag.LARGE_STRAIN, 0)


def test_strain_that_would_close_the_pores_names_the_soil():
    layers = [(2, {"mv": 0.1, "cv": 5}), (3, {"mv": 5, "e0": 0.8, "cv": 5})]
    with pytest.raises(InputError, match=r'"soil 1".*close its pores'):
        solve(layers, [1e7], analysis=FINITE)
    assert solve(layers, [1e7], [{"pressure": 80}], analysis=FINITE).total[0, 0] == pytest.approx(1216, rel=0.002)
