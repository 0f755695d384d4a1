"""Rules of docs/theory/ that need more than one column's settlement. The others are in ``closed_forms``."""

import numpy as np
import pytest

from consol_core import Site, classical
from consol_core.analysis.model import Model

from .closed_forms import CAP, CLAY, CR, FREE, LOG_CLAY, RR
from .columns import YEAR, column_keys, solve


def test_isotache_primary_is_what_the_stresses_would_give_without_creep():
    soil = LOG_CLAY | FREE | {"ocr": 1.5, "c_alpha_strain": 0.01}
    answer = solve([CAP, (0.1, soil)], [10, 1e4], [{"pressure": 200}], analysis={"creep": "isotache"})
    assert answer.primary[0] == pytest.approx(100 * (RR * np.log10(1.5) + CR * np.log10(2 / 1.5)), rel=0.002)
    assert answer.secondary[0] == pytest.approx([1, 4], rel=0.003)


def test_the_degree_is_nothing_before_the_works_and_drops_when_a_load_begins():
    loads = [{"pressure": 100, "start": 100}, {"pressure": 300, "start": 1e6, "duration": 50 * YEAR}]
    exact = [0, 1, 0.25 + 0.75 * classical.olson_degree(0.05, 1)]
    assert solve([(10, CLAY)], [50, 9e5, 1e6 + 2.5 * YEAR], loads).degree[0] == pytest.approx(exact, abs=0.002)


def test_time_to_90_is_when_the_degree_last_passes_it():
    loads = [{"pressure": 100}, {"pressure": 100, "start": 1e5}]
    assert solve([(10, CLAY)], [1e6], loads).time_to_90[0] - 1e5 == pytest.approx(0.567 * 50 * YEAR, rel=0.015)


@pytest.mark.parametrize(("millimetres", "given"), [(0.09, False), (0.11, True)])
def test_time_to_90_is_left_out_where_next_to_nothing_consolidates(millimetres, given):
    assert np.isfinite(solve([(10, CLAY)], [1e6], [{"pressure": millimetres / 10}]).time_to_90[0]) == given


def test_a_lens_drains_in_full_until_its_continuity_falls_to_45_per_cent():
    site = column_keys([(4, CLAY), (0.01, FREE), (2, CLAY)], [0.2 * 2 * YEAR])
    site["soils"].pop()
    site["boreholes"][0]["layers"][2]["soil"] = "soil 0"
    site["boreholes"].append({"id": "BH2", "x": 100, "y": 0, "layers": [{"soil": "soil 0", "base": 6.01}]})
    full, fading, gone = Model(Site.from_dict(site)).solve([54, 85, 100], [0, 0, 0]).total[:, 0]
    assert full == pytest.approx(600 * classical.terzaghi_degree(0.2), rel=0.003)
    assert gone == pytest.approx(601 * classical.terzaghi_degree(0.2 * 4 / 6.01**2), abs=0.003 * 601)
    assert 1.02 * gone < fading < 0.98 * full
