import json
import subprocess
import sys

import pytest

from consol_core import __version__
from consol_core.display.timeline import frames, time_labels


def test_version(consol):
    assert consol("--version").stdout == f"consol {__version__}\n"


def test_the_command_line_starts_without_heavy_libraries():
    code = "import sys, consol_core.cli; print(*{'numpy', 'pydantic', 'numba', 'shapely'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


WITH_A_LIBRARY = """
import atexit, consol_core.cli as cli
cli.app.command("go")(lambda: print("said", end="") or atexit.register(print, " and cleared up", end="") and None)
cli.main()
"""


@pytest.mark.parametrize(("words", "code", "said"), [(["go"], 0, "said and cleared up"), (["run", "none.toml"], 2, "")])
def test_the_process_ends_with_its_code_after_all_is_said_and_cleared_up(words, code, said, monkeypatch):
    for name in "PYTHONUNBUFFERED", "CONSOL_DEBUG":
        monkeypatch.delenv(name, raising=False)
    done = subprocess.run([sys.executable, "-c", WITH_A_LIBRARY, *words], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (code, said)


def test_json_progress_is_nothing_but_json_and_only_rises(site_file, consol):
    path = site_file()
    events = [json.loads(line) for line in consol("run", path, "--progress", "json").stderr.splitlines()]
    fractions = [event["fraction"] for event in events if event["event"] == "progress"]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert events[-1]["summary"] == str(path.parent / "results" / "summary.json")
    assert {"solving", "writing", "total"} <= set(events[-1]["seconds"])


def test_bad_input_exits_2_and_writes_nothing(site_file, consol):
    path = site_file(**{"cv = 10": "cvv = 10"})
    assert "Did you mean cv?" in consol("run", path, code=2).stderr
    last = json.loads(consol("run", path, "--progress", "json", code=2).stderr.splitlines()[-1])
    assert last["kind"] == "error"
    assert not (path.parent / "results").exists()
    assert "missing.toml" in consol("run", path.parent / "missing.toml", code=2).stderr


def test_any_other_failure_exits_1_in_a_line_and_keeps_earlier_results(site_file, consol, contents, monkeypatch):
    path = site_file()
    consol("run", path, "--no-map")
    before = contents(path.parent / "results")

    def faulty(*arguments):
        raise OSError(5, "Input/output error", "slope.tif")

    monkeypatch.setattr("consol_core.writers.geotiff.write_raster", faulty)
    assert consol("run", path, code=1).stderr == "Error: slope.tif: Input/output error.\n"
    assert contents(path.parent / "results") == before


def test_a_run_without_a_map_takes_away_the_earlier_map(site_file, consol):
    path = site_file()
    consol("run", path)
    consol("run", path, "--no-map")
    assert {each.suffix for each in (path.parent / "results").iterdir()} == {".csv", ".json", ".html"}


def test_a_destination_that_is_in_the_way_is_refused(site_file, consol):
    path = site_file()
    (path.parent / "points.csv").write_text("mine")
    assert "points.csv" in consol("run", path, "--out", path.parent, code=2).stderr
    assert "This is a file" in consol("run", path, "--out", path / "results", code=2).stderr
    assert (path.parent / "points.csv").read_text() == "mine"


def test_cells_that_all_miss_the_boundary_are_refused(site_file, consol):
    assert "Use smaller cells" in consol("run", site_file(**{"cell = 2": "cell = 500"}), code=2).stderr


def test_names_cannot_command_the_terminal(site_file, consol):
    shown = consol("run", site_file(**{"Wide fill": r"[red]a\u001b]0;b"}), "--no-map").stdout
    assert "[red]a ]0;b" in shown


def test_check(site_file, consol):
    path = site_file()
    assert "2 boreholes, 2 soils, 1 load, 3 times, 20 × 15 cells of 2 m" in consol("check", path).stdout
    found = json.loads(consol("check", path, "--json").stdout)
    assert (found["errors"], found["boreholes"]) == ([], ["west", "east"])
    site_file(**{"cv = 10": "", "pressure": "presure"})
    assert len(json.loads(consol("check", path, "--json", code=2).stdout)["errors"]) == 2


def test_demo_never_overwrites(tmp_path, consol):
    consol("demo", tmp_path / "demo", "--no-run")
    consol("check", tmp_path / "demo" / "site.toml")
    (tmp_path / "demo" / "site.toml").write_text("edited")
    assert "site.toml are kept" in consol("demo", tmp_path / "demo", "--no-run").stderr
    assert (tmp_path / "demo" / "site.toml").read_text() == "edited"
    (tmp_path / "site.toml").write_text("a job of my own")
    consol("demo", tmp_path, code=2)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["demo", "site.toml"]


def test_time_labels():
    days = [0, 1, 30.4375, 365.25, 547.875, 1643.625, 100.5]
    assert time_labels(days) == ["0 days", "1 day", "1 month", "1 year", "18 months", "4.5 years", "100.5 days"]
    assert len(set(time_labels([100.00001, 100.00002]))) == 2


@pytest.mark.parametrize("times", [[0, 1e-7, 2e-7], [1, 1e7, 1e9]])
def test_frames_never_overlap_even_beyond_the_calendar(times):
    moments = [moment for frame in frames(times, None) for moment in frame]
    assert moments == sorted(set(moments))
