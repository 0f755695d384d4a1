"""Every command and number on the worked jobs' pages holds. ``make jobs`` renews the pages."""

import tomllib

import pytest
from typer.testing import CliRunner

from consol_core.cli import app
from tests.jobs.figures import FIGURES
from tests.jobs.pages import JOBS, NUMBER, decimals, follow, page_of


@pytest.mark.parametrize("name", sorted(path.name for path in JOBS.iterdir() if path.is_dir()))
def test_a_job_gives_what_its_page_shows(name, tmp_path):
    shown, found = NUMBER.findall(page_of(name)), NUMBER.findall(follow(name, tmp_path, FIGURES[name]))
    for old, new in zip(shown, found, strict=True):
        if old != new:  # Another processor may round the last digit the other way.
            value = float(old.replace(",", ""))
            assert abs(value) >= 10 or decimals(old)
            assert float(new.replace(",", "")) == pytest.approx(value, rel=0.005, abs=1.001 * 10 ** -decimals(old))


def test_the_fitted_job_keeps_the_ground_that_init_drafts(tmp_path):
    job = JOBS / "plates"
    assert CliRunner().invoke(app, ["init", str(job / "ground.ags"), "--out", str(tmp_path)]).exit_code == 0
    draft, kept = (tomllib.loads((folder / "site.toml").read_text(encoding="utf-8")) for folder in (tmp_path, job))
    for key in ("crs", "ground", "boreholes", "soils"):
        assert draft[key] == kept[key]
    for name in ("boreholes.csv", "strata.csv"):
        assert (tmp_path / name).read_text().splitlines() == (job / name).read_text().splitlines()


def test_a_job_that_there_is_not_is_refused_with_those_that_there_are(tmp_path):
    done = CliRunner().invoke(app, ["demo", str(tmp_path / "new"), "--job", "../bridge"])
    assert done.exit_code == 2
    assert "basement, pads, plates, road, tank" in " ".join(done.output.split())
    assert not (tmp_path / "new").exists()
