"""The map that follows the edit, and the plots that the engine works out."""

import os
import signal

import pytest
from qgis.core import QgsPointXY, QgsProject
from qgis.utils import iface
from user import Drawn, children, finish, open_site, pause, run

PLACE = QgsPointXY(400022, 300010)


@pytest.fixture
def drafting(dock, site):
    dock.drafter.switch.setChecked(True)
    assert open_site(dock, site) == []
    return dock.session.viewer


def set_pressure(dock, pressure):
    with dock.edits.editing("the pressure"):
        dock.session.job.entries("loads")[0]["pressure"] = pressure
    finish(dock)


def test_a_draft_follows_each_edit_and_gives_way_to_a_run(dock, drafting):
    assert {"DRAFT · Settlement after 200 years", "200 mm"} <= set(Drawn().labels)
    first = run(dock)
    assert drafting.draft is None and not [text for text in Drawn().labels if "DRAFT" in text]

    dock.results.slider.setValue(1)
    set_pressure(dock, 25)
    drawn = Drawn()
    # Terzaghi: U = √(4 Tv / π) = 0.399 of 100 mm, at Tv = 2 / 4².
    assert {"DRAFT · Settlement after 1 year", "40 mm"} <= set(drawn.labels)
    assert not drawn.bands and dock.results.draft.isVisible() and not dock.results.report.isVisible()
    dock.results.slider.setValue(2)
    finish(dock)
    assert drafting.draft.greatest[0] == pytest.approx(100, rel=0.01)

    dock.tools["undo"].trigger()
    finish(dock)
    assert drafting.draft is None and drafting.summary.folder == first.folder and not drafting.out_of_date

    set_pressure(dock, 25)
    assert run(dock).maxima[-1]["settlement_mm"] == pytest.approx(100, rel=0.01)
    assert [group.name()[:7] for group in QgsProject.instance().layerTreeRoot().findGroups()].count("Results") == 1


def test_no_draft_stays_for_a_job_with_a_fault_and_a_dead_engine_is_started_again(dock, drafting):
    set_pressure(dock, "heavy")
    assert drafting.draft is None and "heavy" in dock.drafter.switch.toolTip()
    for engine in children():
        os.kill(int(engine), signal.SIGKILL)
    set_pressure(dock, 10)
    assert drafting.draft.greatest[0] == pytest.approx(40, rel=0.01) and not dock.drafter.problem
    dock.drafter.switch.setChecked(False)
    assert drafting.draft is None and not [text for text in Drawn().labels if "DRAFT" in text]


def test_a_project_saved_under_a_draft_keeps_its_results(dock, drafting, tmp_path):
    folder = run(dock).folder
    set_pressure(dock, 25)
    assert QgsProject.instance().write(str(tmp_path / "job.qgz"))
    iface.newProject(False)
    assert iface.addProject(str(tmp_path / "job.qgz"))
    finish(dock)
    assert "100 mm" in Drawn().labels
    dock.drafter.switch.setChecked(False)
    pause()
    assert drafting.summary.folder == folder and drafting.out_of_date


def test_a_click_gives_the_ground_against_depth_and_follows_the_edit(dock, plots, drafting):
    plots.plot([PLACE])
    finish(dock)
    assert plots.view.figure.title.endswith("200.0 mm of settlement after 200 years (draft)")
    plots.kinds.setCurrentIndex(1)
    set_pressure(dock, 20)
    charts = {chart.x.title: chart for chart in plots.view.figure.charts}
    for title, expected in (("Stress (kPa)", 4 * (18 - 9.81) + 20), ("Strain (%)", 2.0)):
        (now,) = (curve for curve in charts[title].curves if curve.style == "bold")
        assert (now.x[-1], now.y[-1]) == pytest.approx((expected, 4), rel=0.01)
    plots.plot([QgsPointXY(400020, 300030)])
    finish(dock)
    assert plots.view.figure is None and "outside" in plots.view.prompt


def test_a_section_gives_stress_bulbs_and_the_depth_of_influence(dock, plots, site):
    site.write_text(site.read_text() + "circle = { x = 400020, y = 300010, diameter = 4 }\n")
    open_site(dock, site)
    run(dock)
    plots.plot([QgsPointXY(400010, 300010), QgsPointXY(400030, 300010)])
    plots.kinds.setCurrentIndex(1)
    finish(dock)
    # 50 [1 − (1 + (2/z)²)^−1.5] = 0.1 × 8.19 z at z = 6.9 m.
    assert plots.view.figure.title.endswith("down to 6.9 m")
    assert len(plots.view.figure.charts[0].regions) > 5
    set_pressure(dock, 20)
    assert plots.view.figure.title.endswith("(the job as it now stands)")
