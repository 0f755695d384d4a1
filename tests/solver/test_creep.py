import numpy as np
import pytest

from consol_core.analysis.model import Model
from tests.verification.closed_forms import CAP, CR, DRAINS, LOG_CLAY, RR
from tests.verification.columns import YEAR, column_site, solve

CREEPING = LOG_CLAY | {"cv": 3, "c_alpha": 0.02, "ocr": 1.3}
GROUND = [(2, {"drainage": "free"}), (6, CREEPING)]


@pytest.mark.parametrize("history", [{}, {"ocr": 1.3}, {"pop": 15}])
def test_secondary_leaves_unloaded_ground_still_and_draws_no_cliff_or_moat(history):
    ground = [GROUND[0], (6, LOG_CLAY | {"cv": 3, "c_alpha": 0.02} | history)]
    loads = [{"pressure": 80, "rectangle": {"x": 0, "y": 0, "width": 20, "length": 20}, "duration": 60}]
    x = np.append(np.arange(0, 40, 0.1), 2000)
    answer = Model(column_site(ground, [50 * YEAR], loads)).solve(x, 0 * x)
    creep, total = answer.secondary[:, 0], answer.total[:, 0]
    assert creep[0] > 20
    assert creep[-1] == pytest.approx(0, abs=1e-6)
    assert np.abs(np.diff(creep)).max() < np.abs(np.diff(answer.primary[:, 0])).max()
    assert (total - np.minimum.accumulate(total)).max() < 0.02 * total[0]


@pytest.mark.parametrize("creep", ["secondary", "isotache"])
def test_a_surcharge_reduces_later_creep(creep):
    def later_creep(surcharge):
        loads = [{"pressure": 60}] + [{"pressure": surcharge, "remove": 2 * YEAR}] * bool(surcharge)
        answer = solve(GROUND, [3 * YEAR, 50 * YEAR], loads, drains=[DRAINS | {"length": 8}], analysis={"creep": creep})
        return np.diff(answer.secondary[0])[0]

    none, small, large = map(later_creep, (0, 10, 30))
    assert none > 1.1 * small > 1.5 * large > 0


def test_the_secondary_clock_starts_with_the_load():
    times = np.array([1, 10, 50]) * YEAR
    now, later = (solve(GROUND, start + times, [{"pressure": 60, "start": start}]).total for start in (0, 2000))
    assert later == pytest.approx(now, rel=1e-3)


def test_creep_can_be_switched_off():
    assert solve(GROUND, [50 * YEAR], analysis={"creep": "none"}).secondary[0, 0] == pytest.approx(0, abs=1e-6)


def test_isotache_background_is_what_unloaded_ground_does():
    times = np.array([10, 1000, 20000])
    soil = LOG_CLAY | {"ocr": 1.2, "c_alpha_strain": 0.01, "drainage": "free"}
    answer = solve([CAP, (0.1, soil)], times, analysis={"creep": "isotache"})
    assert answer.background[0] == pytest.approx(np.log10(1 + times * 1.2 ** -((CR - RR) / 0.01)), rel=0.003)
    assert (answer.total > answer.background).all()


def test_soil_that_never_drains_never_creeps():
    sealed = LOG_CLAY | {"c_alpha": 0.02, "drainage": "none"}
    assert solve([(5, sealed)], [1e4]).total[0, 0] == pytest.approx(0, abs=1e-3)
