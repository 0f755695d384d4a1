"""A job from an AGS file to a moved folder, by mouse, against the command line."""

import json
import tomllib

import pytest
from check_job import AGS
from ground_user import correct_stratum
from osgeo import gdal
from qgis.core import QgsProject
from qgis.utils import iface
from user import SMALL_SITE, answering, choose, consol, finish, open_site, press, run
from works_user import click, click_tool, edit, filling, lines, place

WITH_PEAT = AGS.replace('"0.00","5.00","Soft', '"0.00","1.00","Spongy brown PEAT"\n"DATA","BH2","1.00","5.00","Soft')
PADS = {"columns": 2, "along": 8, "rows": 2, "across": 6, "width": 2, "length": 2, "force": 120, "start": "1 year"}
ZONE = [(400005, 300002), (400030, 300002), (400030, 300018), (400005, 300018)]


@pytest.fixture
def from_ags(dock, tmp_path):
    """The folder of a new job."""
    (tmp_path / "A").mkdir()
    (tmp_path / "A" / "ground.ags").write_text(WITH_PEAT)

    def place_it(dialog):
        click(dialog.choices["EPSG:27700"])
        press("OK")(dialog)

    with answering(choose(tmp_path / "A" / "ground.ags"), place_it):
        click_tool(dock, "start_from_data")
        assert finish(dock) == []
    return dock.session.job.path.parent


def numbers(folder):
    """Every table of a run, and its map."""
    tables = {path.name: path.read_bytes() for path in folder.glob("*.csv")}
    return tables, gdal.Open(str(folder / "settlement.tif")).ReadRaster()


def is_flagged(dock):
    click(dock.check)
    finish(dock)
    return any(kind == "warning" and "is invented" in text for kind, text in dock.messages.messages)


def test_the_example_fill_is_marked_until_it_is_replaced(dock, site):
    example = 'name = "example fill"\ninvented = true\nheight = 2\nunit_weight = 20\n'
    site.write_text(SMALL_SITE.partition('name = "fill"')[0] + example, encoding="utf-8")
    open_site(dock, site)
    assert lines(dock)["example fill"].startswith("invented, 2 m high") and is_flagged(dock)
    edit(dock, "example fill", {"duration": "1 month"})
    assert is_flagged(dock)
    edit(dock, "example fill", {"height": 1.2})
    assert lines(dock)["fill"].startswith("1.2 m high") and not is_flagged(dock)


def test_from_an_ags_file_to_a_moved_folder_the_numbers_are_those_of_the_command_line(dock, from_ags, tmp_path):
    assert lines(dock)["example fill"].startswith("invented")
    click(dock.drafter.switch)
    peat = next(soil["name"] for soil in dock.session.job.entries("soils") if "peat" in soil["name"].lower())
    assert correct_stratum(dock, "BH1", 2.0, peat) == []
    place(dock, "Grid of pads", [(400012, 300007)], filling(PADS), press("Remove it"))
    place(dock, "Drains", ZONE, filling({"spacing": 1.5, "length": 4}))
    dock.settings.editors["map", "cell"].text = "4"
    before = numbers(run(dock).folder)
    click_tool(dock, "save")
    assert QgsProject.instance().write(str(from_ags / "job.qgz"))
    iface.newProject(False)

    folder = from_ags.rename(tmp_path / "moved")
    (tmp_path / "A" / "ground.ags").unlink()
    iface.addProject(str(folder / "job.qgz"))
    finish(dock)
    assert dock.session.job.path == folder / "site.toml" and not dock.session.job.modified
    assert dock.session.viewer.summary.folder.is_relative_to(folder) and not dock.session.viewer.out_of_date
    assert lines(dock)["pad × 4"] == "120 kN, 2 × 2 m"
    after = numbers(run(dock).folder)

    consol("run", folder / "site.toml")
    assert before == after == numbers(folder / "results") and "points.csv" in after[0]
    saved = tomllib.loads((folder / "site.toml").read_text(encoding="utf-8"))
    assert [len(saved[name]) for name in ("corrections", "loads", "drains")] == [1, 4, 1]
    summary = json.loads((folder / "results" / "summary.json").read_text(encoding="utf-8"))
    assert any("BH1 from 0 to 4 m" in note for note in summary["notes"])
