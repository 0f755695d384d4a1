import json

import numpy as np
import pandas
import pytest
import rasterio

from consol_core import load_scenarios
from consol_core.cli.guard import Interrupted

SCENARIOS = """
[[scenarios]]
name = "Twice the fill"
loads = [{ name = "fill", height = 4, unit_weight = 20 }]

[[scenarios]]
name = "stiffer"
times = ["100 years"]
[[scenarios.soils]]
name = "clay"
mv = 0.25
"""


def statuses(folder):
    return {job["name"]: job["status"] for job in json.loads((folder / "batch.json").read_text())["jobs"]}


def test_scenarios_are_run_and_compared(site_file, consol):
    path = site_file(SCENARIOS)
    consol("run", path)
    out = path.parent / "results"
    table = pandas.read_csv(out / "comparison.csv").query("time_days == 36525").set_index("job")
    assert table.max_settlement_mm.to_dict() == pytest.approx({"base": 138, "Twice-the-fill": 276, "stiffer": 69}, 1e-3)
    assert table.change_mm["stiffer"] == pytest.approx(-69, 1e-3)
    points = pandas.read_csv(out / "comparison_points.csv").query("job == 'stiffer'").set_index("point")
    assert points.change_mm.to_dict() == pytest.approx({"west": -20, "east": -80, "middle": -51}, 1e-3)
    with rasterio.open(out / "settlement.tif") as base, rasterio.open(out / "difference_stiffer.tif") as difference:
        assert (difference.descriptions, difference.bounds) == (("100 years",), base.bounds)
        np.testing.assert_allclose(difference.read(1), -base.read(3) / 2, rtol=1e-3)


def test_a_rerun_skips_only_what_is_whole_and_unchanged(site_file, consol, monkeypatch):
    path = site_file(SCENARIOS)
    out = path.parent / "results"

    def rerun(*options):
        consol("run", path, "--no-map", *options)
        return list(statuses(out).values())

    assert rerun() == ["done"] * 3
    site_file(SCENARIOS.replace("0.25", "0.3  # revised"))
    assert rerun() == ["unchanged", "unchanged", "done"]
    (out / "Twice-the-fill" / "points.csv").unlink()
    assert rerun() == ["unchanged", "done", "unchanged"]
    assert rerun("--every-cell") == ["done"] * 3
    monkeypatch.setattr("consol_core.batch.jobs.__version__", "99")
    assert rerun("--every-cell") == ["done"] * 3
    site_file()
    consol("run", path, "--no-map")
    assert not (out / "comparison.csv").exists()


def test_one_bad_job_does_not_stop_the_rest_and_a_changed_data_file_is_noticed(site_file, consol, tmp_path):
    paths = [site_file('[[points]]\nfile = "plates.csv"', f"{name}/site.toml") for name in ("a", "b", "c")]
    for name in ("a", "c"):
        (tmp_path / name / "plates.csv").write_text("id,x,y\nP1,400010,300010\n")
    out = tmp_path / "out"
    assert "plates.csv" in consol("run", *paths, "--no-map", "--out", out, code=2).stderr
    assert statuses(out) == {"a": "done", "b": "invalid", "c": "done"}
    (tmp_path / "c" / "plates.csv").write_text("id,x,y\nP1,400012,300010\n")
    consol("run", *paths, "--no-map", "--out", out, code=2)
    assert statuses(out) == {"a": "unchanged", "b": "invalid", "c": "done"}


def test_sites_in_one_folder_do_not_share_results(site_file, consol, tmp_path):
    consol("run", site_file(name="a.toml"), site_file(name="b.toml"), "--no-map")
    assert all((tmp_path / "results" / name / "points.csv").is_file() for name in "ab")


def test_a_scenario_changes_adds_and_omits_by_name_even_from_files(site_file, tmp_path):
    (tmp_path / "pads.csv").write_text(
        "name,x,y,width,length,force\npad 1,400010,300010,2,2,400\npad 2,400016,300010,2,2,400\n"
    )
    scenario = """
[[loads]]
file = "pads.csv"

[[scenarios]]
name = "B"
unset = ["handover"]
map.cell = 5
soils = [{ name = "clay", e0 = 1, cc = 0.3, cr = 0.03 }]
loads = [
  { name = "fill", omit = true },
  { name = "pad *", pressure = 50 },
  { name = "pad 2", rectangle = { width = 3 } },
  { name = "tank", circle = { x = 400020, y = 300020, diameter = 8 }, pressure = 60 },
]
"""
    site = load_scenarios(site_file(scenario))["B"]
    assert (site.handover, site.map.cell, site.soils[0].mv) == (None, 5, None)
    assert site.map.boundary is not None
    assert [(load.name, load.pressure) for load in site.loads] == [("pad 1", 50), ("pad 2", 50), ("tank", 60)]
    assert [load.shape.area for load in site.loads[:2]] == pytest.approx([4, 6])
    assert any("adds 'tank'" in str(message) for message in site.messages)


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ('name = "B"\nsoils = [{ name = "clay", cv = -1 }]', "scenario 'B'"),
        ('name = "B"\nloads = [{ name = "fil", omit = true }]', "Did you mean 'fill'?"),
        ('name = "B"\nmap.cel = 1', "Did you mean cell?"),
        ('name = "B"\nunset = ["nothing"]', "no 'nothing' to unset"),
        ('name = "B"\nloads = 3', "loads cannot be 3"),
        ("times = [1]", "no name"),
        ('name = "B"\n[[scenarios]]\nname = "B"', "another scenario"),
    ],
)
def test_check_finds_faults_in_scenarios(site_file, consol, keys, told):
    assert told in consol("check", site_file(f"[[scenarios]]\n{keys}"), code=2).stderr


def test_an_interrupted_batch_leaves_no_comparison_of_results_that_it_replaced(site_file, consol, monkeypatch):
    path = site_file(SCENARIOS)
    consol("run", path, "--no-map")

    def interrupted(*arguments):
        raise Interrupted

    monkeypatch.setattr("consol_core.batch.comparison.compare", interrupted)
    consol("run", path, "--no-map", code=1)
    assert (path.parent / "results" / "comparison.csv").exists()
    consol("run", site_file(SCENARIOS.replace("0.25", "0.3")), "--no-map", code=1)
    assert not (path.parent / "results" / "comparison.csv").exists()


def test_a_fault_of_the_site_is_told_once_and_not_for_each_scenario(site_file, consol):
    path = site_file(SCENARIOS, **{"cv = 10": "cvv = 10"})
    assert consol("run", path.parent, code=2).stderr.count("Did you mean cv?") == 1


def test_a_scenario_finds_an_unnamed_load_by_the_name_that_it_is_given(site_file):
    scenario = '[[scenarios]]\nname = "B"\nloads = [{ name = "load 1", pressure = 10 }]'
    site = load_scenarios(site_file(scenario, **{'name = "fill"': ""}))["B"]
    assert [load.pressure for load in site.loads] == [10]


def test_limits_that_could_not_be_checked_are_not_shown_as_met(site_file, consol):
    pipe = '[[structures]]\nname = "pipe"\nline = [[400005, 300005], [400015, 300005]]\nmax_deflection_ratio = 0.01\n'
    ends_only = '[[scenarios]]\nname = "ends"\nstructures = [{ name = "pipe", spacing = 20 }]\n'
    lines = consol("run", site_file(pipe + ends_only), "--no-map").stdout.splitlines()
    rows = {line.split()[0]: line for line in lines if " done " in line}
    assert " yes " in rows["base"] and "not checked" in rows["ends"]
