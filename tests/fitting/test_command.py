"""``consol fit``, and the site file that it writes."""

import json

import pytest
from typer.testing import CliRunner

from consol_core import InputError, load_site
from consol_core.cli import app

FILES = {
    "site.toml": """\
# A comment that must last.
times = [60, 400, "30 years"]
map = { cell = 20, boundary = [[0, -20], [80, -20], [80, 20], [0, 20]] }
ground = { water_depth = 0.5 }
loads = [{ pressure = 60, duration = 30 }]
points = [{ id = '=1+1 "<b>"', x = 30, y = 0 }]

[[boreholes]]
file = "data/logs.csv"

[[soils]]
file = "data/soils.csv"  # and this one

[[soils]]
name = "silt"
unit_weight = 18
curve = [[5, 1.0], [40, 0.95], [300, 0.7]]
cv = 9
""",
    "data/soils.csv": "name,unit_weight,e0,cc,cr,pop,cv,c_alpha\nclay,16,1.4,0.4,0.05,10,6,0.012\n",
    "data/logs.csv": "id,x,y,base,soil,cc\nA,0,0,2,clay,0.5\nA,0,0,3,silt,\nB,80,0,1.5,clay,\nB,80,0,3,silt,\n",
    "readings.csv": "point,time_days,settlement_mm\n"
    + "".join(f'"=1+1 ""<b>""",{day},{300 * day / (day + 90):.0f}\n' for day in range(0, 300, 20)),
}


def consol(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job é")
    (folder / "data").mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    done = consol("fit", folder / "site.toml", folder / "readings.csv", "--out", folder / "a" / "b", "--samples", 20)
    assert done.exit_code == 0, done.output
    assert "Fitted to 1 plate" in done.output
    return folder


def test_the_fitted_file_gives_the_same_outputs_and_the_original_is_untouched(job):
    out = job / "a" / "b"
    assert all((job / name).read_text() == text for name, text in FILES.items())
    text = (out / "fitted.toml").read_text()
    assert "# A comment that must last." in text and '"../../data/soils.csv"  # and this one' in text
    assert consol("run", out / "fitted.toml", "--out", job / "again", "--workers", 1).exit_code == 0
    names = [path.name for path in out.iterdir() if path.suffix in (".csv", ".tif")]
    assert {"p10.tif", "percentiles.csv", "fit_plates.csv", "fit_readings.csv", "fit_multipliers.csv"} <= set(names)
    assert [name for name in names if (out / name).read_bytes() != (job / "again" / name).read_bytes()] == []


def test_the_report_has_the_fit_and_names_stay_text(job):
    out = job / "a" / "b"
    report = (out / "report.html").read_text(encoding="utf-8")
    assert "Fit to the settlement plates" in report and "&lt;b&gt;" in report and '<b>"' not in report
    assert "\n\"'=1+1" in (out / "fit_plates.csv").read_text()
    summary = json.loads((out / "summary.json").read_text())
    assert "readings.csv" in summary["inputs"] and summary["fit"]["rms_mm"] < summary["fit"]["unfitted_rms_mm"]


def test_fitting_the_fitted_file_changes_nothing(job):
    arguments = job / "readings.csv", "--out", job / "a" / "c", "--no-map", "--samples", 0
    assert consol("fit", job / "a" / "b" / "fitted.toml", *arguments).exit_code == 0
    first, second = (load_site(job / "a" / name / "fitted.toml") for name in "bc")
    assert first.fit == second.fit


def test_a_run_does_not_replace_its_own_site_file(job):
    out = job / "a" / "b"
    done = consol("run", out / "fitted.toml", "--out", out)
    assert done.exit_code == 2 and "one of the results here" in done.output and (out / "fitted.toml").is_file()


def test_a_fit_that_names_what_the_site_has_lost_is_refused(job):
    text = (job / "a" / "b" / "fitted.toml").read_text()
    (job / "a" / "b" / "other.toml").write_text(text.replace("id = '=1+1", "id = 'new", 1))
    with pytest.raises(InputError, match="has no point named"):
        load_site(job / "a" / "b" / "other.toml")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nothing.csv"], "nothing.csv"),
        (["readings.csv", "--until", "soon"], "until"),
        (["readings.csv", "--samples", 5], "too few"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(job, arguments, cause):
    done = consol("fit", job / "site.toml", job / arguments[0], *arguments[1:])
    assert done.exit_code == 2 and cause in done.output and not (job / "results").exists()
