import json

import pytest
from typer.testing import CliRunner

from consol_core import InputError, analyse
from consol_core.cli import app
from tests.uncertainty.sites import said, site

SITE = """
times = ["1 year", "100 years"]
handover = "1 year"
report = { units = "US" }
ground = { water_depth = 0 }
map = { cell = 10 }
loads = [{ pressure = 50 }]
structures = [{ name = "<b>hall", line = [[0, 0], [20, 0]], max_settlement = "250 mm" }]
uncertainty = { samples = 0, limit = "200 mm", residual_limit = "1 in" }
soils = [
  { name = "<b>clay", unit_weight = 18, mv = 1, cv = 2, spread = { compressibility = "30 %" } },
  { name = "rock", unit_weight = 22, drainage = "none" },
]
boreholes = [
  { id = "<b>A", x = 0, y = 0, layers = [{ soil = "<b>clay", base = 4 }, { soil = "rock", base = 9 }] },
  { id = "B", x = 30, y = 0, layers = [{ soil = "<b>clay", base = 5 }, { soil = "rock", base = 9 }] },
]
"""


def test_flags_add_the_outputs_and_a_plain_run_takes_them_away(tmp_path):
    (tmp_path / "site.toml").write_text(SITE)

    def run(*flags):
        done = CliRunner().invoke(app, ["run", str(tmp_path / "site.toml"), *flags])
        return done, {path.name for path in (tmp_path / "results").iterdir()}

    done, banded = run("--samples", "30", "--leave-one-out", "--xlsx")
    assert "Probability of exceeding a limit: <b>hall" in done.output
    report = (tmp_path / "results" / "report.html").read_text(encoding="utf-8")
    assert "What the bands leave out" in report
    assert "<b>hall" not in report and "<b>clay" not in report and "<b>A" not in report
    summary = json.loads((tmp_path / "results" / "summary.json").read_text(encoding="utf-8"))
    assert {"leave_one_out", "structure_probability"} <= {layer["name"] for layer in summary["layers"]}

    done, plain = run()
    assert "no bands were asked for" in done.output
    rasters = {f"{prefix}{key}.tif" for prefix in ("", "residual_") for key in ("p10", "p50", "p90", "probability")}
    tables = {"percentiles", "residual_percentiles", "structure_percentiles", "sensitivity", "leave_one_out"}
    assert rasters | {f"{name}.csv" for name in tables} <= banded - plain

    done, _ = run("--samples", "3")
    assert done.exit_code == 2
    assert "too few" in done.output


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spread": {"mv": 0.3}}, "Write compressibility for mv"),
        ({"spread": {"rate": 50}}, 'write "50 %"'),
        ({"spread": {"rate": -1}}, "rate"),
        ({"spread": 0.3}, "must be a table"),
        ({"uncertainty": {"limit": 100}}, 'Write "100 mm"'),
        ({"uncertainty": {"samples": 5}}, "too few"),
        ({"uncertainty": {"seed": -1}}, "seed"),
        ({"uncertainty": {"site_wide": 2}}, "site_wide"),
    ],
)
def test_bad_keys_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        site(**keys)


def test_keys_that_do_nothing_are_told():
    results = analyse(site(spread={"creep": 0.3}, uncertainty={"residual_limit": "5 mm"}), map=False)
    assert said(results, "creep of clay") == said(results, "without a handover") == ["warning"]


@pytest.mark.parametrize(
    "keys", [{"loads": []}, {"loads": [{"pressure": -20}], "times": [1]}, {"handover": "300 years"}]
)
def test_sites_with_nothing_to_vary_still_give_a_report(keys, tmp_path):
    area = {"boundary": [[0, 0], [100, 0], [100, 100], [0, 100]], "cell": 10}
    options = {"samples": 20, "solved_cells": 50, "limit": 0.1, "leave_one_out": True}
    wall = {"name": "wall", "line": [[0, 0], [9, 0]]}
    job = site([(0, 0, 4), (50, 0, 5)], {"rate": 0.5}, uncertainty=options, map=area, structures=[wall], **keys)
    summary = json.loads(analyse(job).write(tmp_path).read_text(encoding="utf-8"))
    assert summary["uncertainty"]["structures"] == []
    assert "nan" not in (tmp_path / "report.html").read_text(encoding="utf-8").replace("<", " ").split()
