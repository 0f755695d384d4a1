import json
import tomllib
from dataclasses import dataclass
from pathlib import Path

import pytest
from typer.testing import CliRunner

from consol_core.cli import app


@dataclass
class Outcome:
    code: int
    report: dict
    folder: Path

    @property
    def site(self):
        return tomllib.loads((self.folder / "site.toml").read_text("utf-8"))

    @property
    def soils(self):
        return {soil["name"]: soil for soil in self.site["soils"]}

    @property
    def told(self):
        return "\n".join(text for key in ("errors", "warnings", "notes") for text in self.report.get(key, []))


@pytest.fixture
def init(tmp_path):
    """Runs ``consol init --json`` on a file, or on text that it saves first."""

    def run(data, *options, name="ground.ags", out="job"):
        if not isinstance(data, Path):
            (tmp_path / name).write_bytes(data.encode())
            data = tmp_path / name
        result = CliRunner().invoke(app, ["init", str(data), "--out", str(tmp_path / out), "--json", *options])
        assert result.stdout, result.stderr
        return Outcome(result.exit_code, json.loads(result.stdout), tmp_path / out)

    return run
