"""``consol oedometer`` on files as laboratories save them."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from typer.testing import CliRunner

from consol_core.cli import app

STRESS = np.array([0, 25, 50, 100, 200, 400, 100])
VOIDS = 1.2 - np.log10(2) * np.array([0, 0.05, 0.1, 0.15, 0.55, 0.95, 0.85])  # Cr 0.05, Cc 0.4, σp 100
HEIGHT = 10 * (1 + VOIDS)
TIME = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
M = np.pi * (np.arange(200) + 0.5)


def increment(start, end, cv=2):
    factor = cv / 0.52596 * TIME / ((start + end) / 4) ** 2
    return np.where(TIME > 0, end + (start - end) * (np.exp(-np.outer(factor, M**2)) @ (2 / M**2)), start)


@pytest.fixture
def table(tmp_path):
    def write(header, *columns):
        rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
        (tmp_path / "test.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        return tmp_path / "test.csv"

    return write


def run(*arguments):
    return CliRunner().invoke(app, ["oedometer", *map(str, arguments)])


def results(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def assert_is_the_clay(curve):
    assert [curve[key] for key in ("e0", "cc", "cr", "preconsolidation")] == approx([1.2, 0.4, 0.05, 100], rel=1e-3)


@pytest.mark.parametrize(
    ("header", "stress", "values", "options"),
    [
        ("Stress,Void ratio", STRESS, VOIDS, ""),
        ("σ'v (MPa),e", STRESS[1:] / 1000, VOIDS[1:], "--e0 1.2"),
        ("Pressure (kPa),Axial strain (%)", STRESS[1:], 100 * (1 - HEIGHT[1:] / 22), "--e0 1.2"),
        ("stress,strain", STRESS, HEIGHT / 22 - 1, "--e0 1.2"),
        ("stress,strain", STRESS, 100 * (1 - HEIGHT / 22), "--e0 1.2"),
        ("stress,Height (cm)", STRESS, HEIGHT / 10, "--dry-mass 49.0874 --diameter 50 --specific-gravity 2.5"),
        ("stress,height", STRESS, HEIGHT, f"--final-water-content {40 * VOIDS[-1]} --specific-gravity 2.5"),
        ("stress,settlement", STRESS[1:], 22 - HEIGHT[1:], "--height 22 --e0 1.2"),
        ("stress,Dial (mm)", STRESS, HEIGHT - 14, "--height 22 --e0 1.2"),
    ],
)
def test_every_form_of_a_curve(table, header, stress, values, options):
    assert_is_the_clay(results(table(header, stress, values), *options.split())["specimens"][0]["curve"])


@pytest.mark.parametrize(
    ("header", "time", "values", "options"),
    [
        ("time,thickness", TIME, increment(20, 18), ""),
        ("Elapsed time (s),Settlement (mm)", 60 * TIME, 20 - increment(20, 18), "--height 20"),
        ("t (min),Dial reading", TIME, increment(20, 18) - 11, "--height 20"),
        ("t (min),Dial reading", TIME, 25 - increment(20, 18), "--height 20"),
        ("time,reading", TIME, 25 - increment(20, 22), "--height 20 --swelling"),
        ("time,void ratio", TIME, increment(20, 18) / 10 - 1, "--height 20"),
    ],
)
def test_every_form_of_an_increment(table, header, time, values, options):
    (found,) = results(table(header, time, values), *options.split())["specimens"][0]["increments"]
    assert found["cv"] == approx(2, rel=0.02)


@pytest.mark.parametrize("layout", ["plain", "time runs on", "gauge zeroed", "stress once"])
def test_a_whole_test_gives_the_curve_and_each_cv(table, layout):
    heights = np.array([increment(HEIGHT[i], HEIGHT[i + 1], cv=i + 1) for i in range(6)])
    stress = [load if layout != "stress once" or not t else "" for load in STRESS[1:] for t in TIME]
    time = TIME + 1440 * np.arange(6)[:, None] * (layout == "time runs on")
    settlement = (heights[:, :1] if layout == "gauge zeroed" else 22) - heights
    file = table("stress,time,settlement", stress, time.ravel(), settlement.ravel())
    (found,) = results(file, "--height", 22, "--e0", 1.2)["specimens"]
    assert_is_the_clay(found["curve"])
    assert [each["cv"] for each in found["increments"]] == approx([1, 2, 3, 4, 5, 6], rel=0.02)


def test_one_bad_specimen_does_not_stop_the_rest_and_names_stay_text(table, tmp_path):
    file = table("sample,stress,e", ["$x^$ [b]"] * 7 + ["B"], [*STRESS, 50], [*VOIDS, 1])
    result = run(file, "--plot", tmp_path / "plots" / "a.png")
    assert result.exit_code == 0
    assert "$x^$ [b]: e0 1.200, Cc 0.4, Cr 0.05" in result.stdout
    assert "B: Left out." in result.stderr
    assert (tmp_path / "plots" / "a.png").read_bytes().startswith(b"\x89PNG")
    assert run(file, "--specimen", "b").exit_code == 2


def test_an_increment_is_printed_and_drawn(table, tmp_path):
    result = run(table("time,height", TIME, increment(20, 18)), "--plot", tmp_path / "a.svg", "--tail-range", 240, 1440)
    for title in ("Root time (Taylor)", "Log time (Casagrande)", "Hyperbola (Sridharan)", "Least squares"):
        assert title in result.stdout
        assert title in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("stress,colour\n1,red", "", "not those of an oedometer test"),
        ("stress,e\n25,1.1\n50,soft", "", "row 3"),
        ("stress (m),e\n25,1.1\n50,1", "", "not a unit of stress"),
        ("stress,strain\n25,1\n50,2", "", "Give --e0"),
        ("time,settlement\n0,0\n1,1", "", "Give --height"),
        ("time,reading\n0,500\n1,900", "--height 20", "give the unit"),
        ("time,height\n0,0.02\n1,0.019", "", "give the unit"),
        ("stress,height\n25,20\n50,19", "--dry-mass 50", "not enough"),
        ("stress,e\n25,1.1\n50,1", "--tail-range 1 2", "would do nothing"),
        ("stress,e\n25,1.1\n50,1", "--plot a.doc", ".pdf, .png or .svg"),
        ("stress,e\n25,1.1\n50,1", "--specimen Z", "no specimen matches"),
        ("stress,e\n25,1.1\n50,1", "--virgin-range 60 90", "fewer than two readings"),
    ],
)
def test_bad_input_is_refused_with_its_cause(tmp_path, text, options, cause):
    (tmp_path / "bad.csv").write_text(text)
    result = run(tmp_path / "bad.csv", *options.split())
    assert result.exit_code == 2
    assert cause in result.stderr


def test_an_ags_file(tmp_path):
    rows = [f'"DATA","BH1","3.00","{i}","{VOIDS[i - 1]:.5f}","{STRESS[i]}","{VOIDS[i]:.5f}","1.5"' for i in range(1, 7)]
    head = '"HEADING","LOCA_ID","SAMP_TOP","CONS_INCN","CONS_IVR","CONS_INCF","CONS_INCE","CONS_CVRT"'
    units = '"UNIT","","m","","","kPa","","m2/yr"'
    (tmp_path / "a.ags").write_text("\n".join(['"GROUP","CONS"', head, units, *rows]))
    (found,) = results(tmp_path / "a.ags")["specimens"]
    assert_is_the_clay(found["curve"])
    assert (found["name"], found["reported"][0]["cv"]) == ("BH1 at 3 m", 1.5)


@pytest.mark.parametrize(
    ("name", "count"), [("portadown/portadown", 20), ("ags/forth-crossing", 37), ("ags/sighthill-phase-3", 16)]
)
def test_every_archive_specimen_is_interpreted(shared, name, count):
    specimens = results(shared / "real" / f"{name}.ags")["specimens"]
    assert [bool(each["curve"]["cc"]) for each in specimens] == [True] * count
    assert len(run(shared / "real" / f"{name}.ags").stdout.strip().splitlines()) == count + 1


@given(st.data())
def test_a_damaged_table_gives_results_or_an_input_error(tmp_path_factory, data):
    heights = np.array([increment(HEIGHT[i], HEIGHT[i + 1]) for i in range(3)]).ravel()
    rows = np.column_stack([np.repeat(STRESS[1:4], TIME.size), np.tile(TIME, 3), heights]).astype(str).tolist()
    rows = rows[: data.draw(st.integers(1, len(rows)))]
    for _ in range(data.draw(st.integers(0, 4))):
        cell = data.draw(st.sampled_from(["", "0", "-1", "1e11", "1e-300", "nan", "x", "50"]))
        rows[data.draw(st.integers(0, len(rows) - 1))][data.draw(st.integers(0, 2))] = cell
    header = data.draw(st.sampled_from(["stress,time,height", "stress,time,dial", "stress,a,e", "a,time,strain"]))
    file = tmp_path_factory.mktemp("damaged") / "test.csv"
    file.write_text("\n".join([header, *map(",".join, rows)]))
    result = run(file, "--json", "--height", 22, "--e0", 1.2)
    assert result.exit_code in (0, 2), result.output
    assert "NaN" not in result.stdout and "Infinity" not in result.stdout
