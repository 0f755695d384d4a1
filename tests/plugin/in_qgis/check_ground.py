"""The ground before any run: logs, sections, and corrections made from them."""

import json

import pytest
from ground_user import change_soil, click_figure, click_hole, correct_stratum, open_ground
from qgis.PyQt.QtCore import Qt
from user import answering, consol, finish, open_site, press, run

# Under 50 kPa everywhere, each metre of clay settles 50 mm, of peat 150 mm, and of sand 5 mm.
THREE_HOLES = """\
crs = "EPSG:27700"
times = ["500 years"]
map = { cell = 10 }
ground = { water_depth = 0 }
loads = [{ pressure = 50 }]
soils = [
    { name = "clay", unit_weight = 18, mv = 1, cv = 2 },
    { name = "peat", unit_weight = 12, mv = 3, cv = 2 },
    { name = "<b>sand", unit_weight = 19, mv = 0.1, drainage = "free" },
]

[[boreholes]]
file = "logs.csv"
tests = "tests.csv"
"""
LOGS = """\
id,x,y,ground_level,base,soil,description
A,400000,300000,10,2,clay,Spongy dark brown PEAT
A,400000,300000,10,6,<b>sand,
B,400050,300003,11,1,peat,
B,400050,300003,11,6,<b>sand,
C,400100,300000,12,4,clay,
C,400100,300000,12,6,<b>sand,
"""


@pytest.fixture
def holes(dock, tmp_path):
    (tmp_path / "logs.csv").write_text(LOGS)
    (tmp_path / "tests.csv").write_text("id,depth,qc,n60\nC,1,400,\nC,5,9000,\nA,3,,17\n")
    (tmp_path / "site.toml").write_text(THREE_HOLES)
    assert open_site(dock, tmp_path / "site.toml") == []
    return tmp_path / "site.toml"


def soils(panel):
    return [stratum.soil for stratum in panel.page.hole.strata]


def test_a_stratum_corrected_on_its_log_is_saved_run_and_told(dock, holes):
    panel = open_ground(dock)
    click_hole(dock, "C")
    (cone,) = panel.view.figure.charts[1:]
    assert (cone.x.title, cone.curves[0].x, cone.curves[0].y) == ("qc (MPa)", [0.4, 9], [1, 5])
    assert correct_stratum(dock, "A", 1.0, "peat") == []
    assert soils(panel) == ["peat", "<b>sand"]
    assert panel.page.words.text() == 'Spongy dark brown PEAT\nCorrected: it was "clay"'
    dock.tools["undo"].trigger()
    finish(dock)
    assert soils(panel) == ["clay", "<b>sand"]
    dock.tools["redo"].trigger()
    dock.tools["save"].trigger()
    finish(dock)
    consol("run", holes, "--no-map")
    saved = json.loads((holes.parent / "results" / "summary.json").read_text())
    assert saved["maxima"][0]["settlement_mm"] == pytest.approx(2 * 150 + 4 * 5, rel=1e-3)
    assert any('A from 0 to 2 m was "clay", and is taken as "peat"' in note for note in saved["notes"])
    assert (holes.parent / "logs.csv").read_text() == LOGS
    panel.page.restore.click()
    finish(dock)
    assert (soils(panel), dock.session.job.entries("corrections")) == (["clay", "<b>sand"], [])


def test_a_section_shows_the_holes_and_follows_what_is_done_to_them(dock, holes):
    panel = open_ground(dock, "Section")
    click_hole(dock, "A")
    click_hole(dock, "C", Qt.MouseButton.RightButton)

    def units():
        return [area.label for area in panel.view.figure.charts[0].areas]

    assert panel.view.figure.title == "Section, 100 m long"
    assert {label.text for label in panel.view.figure.charts[0].labels} == {"A", "B, 3 m off", "C"}
    for hole, button in (("A", "Left"), ("B", "Left"), ("C", "Left"), ("C", "Right")):
        click_hole(dock, hole, getattr(Qt.MouseButton, f"{button}Button"))
    for order in (["clay", "peat", "<b>sand"], ["peat", "clay", "<b>sand"]):

        def reorder(dialog, order=order):
            dialog.units.setCurrentRow(dialog.order.index(order[0]))
            dialog.up.click()
            press("OK")(dialog)

        with answering(reorder):
            panel.order.click()
        finish(dock)
        assert units() == order
    assert dock.session.job.get("ground", "order") == order
    with answering(press("Automatic")):
        panel.order.click()
    assert (finish(dock), dock.session.job.get("ground", "order")) == ([], None)

    click_figure(panel.view, 50, 10.5)
    assert (panel.page.hole.id, panel.page.stratum.soil) == ("B", "peat")
    panel.page.left_out.click()
    finish(dock)
    assert units() == ["clay", "<b>sand"]
    assert "B, left out" in [label.text for label in panel.view.figure.charts[0].labels]
    click_figure(panel.view, 100, 7)
    change_soil(dock, "clay")
    assert run(dock).maxima[0]["settlement_mm"] == pytest.approx(6 * 50, rel=1e-3)
    assert any("B is left out" in text for _, text in dock.messages.messages)
