"""k and ck, from tests that are made to follow e = 2 − 0.6 log(σ/25) and k = 1e-9 × 10^((e − 2)/0.8) m/s."""

import json
import math
from itertools import pairwise

import pytest
from typer.testing import CliRunner

from consol_core.cli import app
from consol_core.lab.permeability import permeability
from tests.ags.files import HOLE, cons

STRESS = [25, 50, 100, 200, 400]
E = [2 - 0.6 * math.log10(stress / 25) for stress in STRESS]
MEAN = [(before + after) / 2 for before, after in pairwise(E)]
K = [1e-9 * 10 ** ((e - 2) / 0.8) for e in MEAN]
# Each doubling of the stress takes 0.6 log 2 off the void ratio.
CV = [9.0] + [
    k * 31_557_600 * (1 + e) * s / (0.6 * math.log10(2) * 9.81) for k, e, s in zip(K, MEAN, STRESS, strict=False)
]


def test_k_and_ck_come_from_first_loading_alone():
    found = permeability([0, *STRESS, 100, 400], [2.1, *E, 1.35, 1.27], [None, *CV, 50, 50])
    assert [k for _, _, k in found.points] == pytest.approx(K, rel=1e-3, abs=0)
    assert found.ck == pytest.approx(0.8)


@pytest.mark.parametrize(("cv", "why"), [([1, 1, 1, None, None], "needs cv"), ([1, 1, 9, 2, 40], "steadily")])
def test_no_ck_is_made_up(cv, why):
    found = permeability(STRESS, E, cv)
    assert (found.ck, why in found.reason) == (None, True)


def test_the_command_reports_them(tmp_path):
    rows = [("BH1", 3, "1", n + 1, [2.1, *E][n], STRESS[n], E[n], "", CV[n]) for n in range(5)]
    (tmp_path / "a.ags").write_text(HOLE + cons(*rows))
    command = ["oedometer", str(tmp_path / "a.ags")]
    assert "ck 0.8\n" in CliRunner().invoke(app, command).stdout
    (specimen,) = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)["specimens"]
    assert [point["k"] for point in specimen["permeability"]] == pytest.approx(K, rel=1e-3, abs=0)
