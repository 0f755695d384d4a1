"""The sample site tells the story that its comments promise."""

import csv

from typer.testing import CliRunner

from consol_core.bundled import bundled
from consol_core.cli import app


def test_only_the_sewer_fails_and_nothing_is_warned_of(tmp_path):
    site = bundled("sample_site") / "site.toml"
    result = CliRunner().invoke(app, ["run", str(site), "--no-map", "--out", str(tmp_path)])
    assert result.exit_code == 0, result.output
    assert "Warning" not in result.stderr
    with (tmp_path / "structures.csv").open(encoding="utf-8-sig") as file:
        verdicts = {(row["structure"], row["verdict"]) for row in csv.DictReader(file) if row["limit"]}
    assert verdicts == {("warehouse", "pass"), ("water tank", "pass"), ("pump house", "pass"), ("sewer", "fail")}
