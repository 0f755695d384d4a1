"""Four files from the British Geological Survey's archive, against counts that were made independently."""

import csv

import pytest
from typer.testing import CliRunner

from consol_core.cli import app
from consol_core.readers.ags import read_investigation

FILES = {
    "portadown/portadown.ags": ("EPSG:29903", "Portadown", 37, 20, 100, "peat"),
    "ags/forth-crossing.ags": ("EPSG:27700", "Scotland", 111, 37, 188, "organic clay and silt"),
    "ags/sighthill-phase-3.ags": ("EPSG:27700", "Glasgow", 24, 16, 112, "made ground"),
    "ags/pont-ar-dyfi.ags": ("EPSG:27700", "Machynlleth", 38, 0, 0, "soft clay and silt"),
}


@pytest.mark.parametrize("name", FILES)
def test_from_the_file_to_settlements(shared, init, name):
    crs, place, holes, specimens, increments, soil = FILES[name]
    data = read_investigation(shared / "real" / name)
    assert (len(data.specimens), sum(len(each.stress) for each in data.specimens)) == (specimens, increments)

    outcome = init(shared / "real" / name)
    assert outcome.report["candidates"][0]["crs"] == crs
    assert place in outcome.report["candidates"][0]["location"]
    assert soil in outcome.soils
    assert len(outcome.soils) <= 10

    result = CliRunner().invoke(app, ["run", str(outcome.folder / "site.toml"), "--no-map"])
    assert result.exit_code == 0, result.stderr
    with (outcome.folder / "results" / "points.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len({row["point"] for row in rows}) == holes
    assert 30 < max(float(row["settlement_mm"]) for row in rows) < 4000
