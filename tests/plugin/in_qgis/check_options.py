"""Options, what-ifs and design in the panel, and a road's long section."""

import tomllib

import pytest
from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QPushButton
from qgis.utils import iface
from user import SMALL_SITE, Drawn, answering, finish, open_site, run
from works_user import click, click_tab, from_menu, ok, type_into

DRAINS = '\n[[drains]]\nname = "wicks"\npattern = "square"\nspacing = 2\ndiameter = 0.05\nlength = 4\n'
WITH_HANDOVER = SMALL_SITE.replace("[map]", 'handover = "1 year"\n[map]')
ROAD = """
[[alignments]]
name = "A & B"
line = [[400000, 300010], [400040, 300010]]
start_chainage = "1+250"
"""


def click_option(dock, number):
    rows = dock.options.list
    QTest.mouseClick(
        rows.viewport(), Qt.MouseButton.LeftButton, pos=rows.visualItemRect(rows.topLevelItem(number)).center()
    )
    finish(dock)


def table(dock):
    rows = dock.options.list
    return [[rows.topLevelItem(n).text(column) for column in (0, 1)] for n in range(rows.topLevelItemCount())]


def final_settlements(plots):
    return {curve.label: curve.y[-1] for curve in plots.view.figure.charts[0].curves if curve.label}


def test_an_option_is_made_drafted_run_compared_and_adopted(dock, plots, site):
    dock.drafter.switch.setChecked(True)
    open_site(dock, site)
    viewer, both = dock.session.viewer, pytest.approx({"The job": 200, "<b>light": 120}, rel=0.01)

    def lighten(dialog):
        dialog.name.setText("<b>light")
        from_menu(dialog.change, "Loads", "fill")
        pressure = dialog.boxes[0].form.values["pressure"]
        assert pressure.focusProxy().placeholderText() == "50"
        type_into(pressure, "little")
        ok(dialog)
        assert "little" in dialog.fault.text()
        type_into(pressure, "30")
        ok(dialog)

    click_tab(dock, "Options")
    with answering(lighten):
        click(dock.options.new)
    finish(dock)
    assert "DRAFT · <b>light: Settlement after 200 years" in Drawn().labels
    click(dock.options.difference)
    plots.plot([QgsPointXY(400022, 300010)])
    finish(dock)
    assert "80 mm less" in Drawn().labels and final_settlements(plots) == both

    run(dock)
    assert table(dock) == [["The job", "200"], ["<b>light", "120"]] and final_settlements(plots) == both
    click_option(dock, 1)
    click(dock.options.difference)
    finish(dock)
    assert viewer.draft is None and viewer.option == "<b>light" and not viewer.out_of_date
    ((name, band),) = Drawn().bands
    shown = next(layer for layer in iface.mapCanvas().layers() if layer.source().endswith(name))
    assert shown.dataProvider().sample(QgsPointXY(400022, 300010), band)[0] == pytest.approx(-80, rel=0.01)

    dock.tools["save"].trigger()
    assert tomllib.loads(site.read_text())["scenarios"] == [
        {"name": "<b>light", "loads": [{"name": "fill", "pressure": 30}]}
    ]
    click(dock.options.adopt)
    finish(dock)
    assert table(dock) == [["The job", ""]] and viewer.draft.greatest[0] == pytest.approx(120, rel=0.01)
    dock.tools["undo"].trigger()
    finish(dock)
    assert viewer.draft is None and len(table(dock)) == 2


def test_works_are_taken_from_the_job_into_an_option(dock, site):
    site.write_text(SMALL_SITE + DRAINS)
    open_site(dock, site)
    click_tab(dock, "Options")
    with answering(lambda dialog: (from_menu(dialog.take, "Drains: wicks"), ok(dialog))):
        click(dock.options.new)
    finish(dock)
    keys = dock.session.job.keys
    assert "drains" not in keys and keys["scenarios"][0]["drains"] == tomllib.loads(DRAINS)["drains"]


def test_a_design_and_a_what_if_become_options(dock, site):
    site.write_text(WITH_HANDOVER.replace("[ground]", '[ground]\ntop = "closed"') + DRAINS)
    open_site(dock, site)
    click_tab(dock, "Options")
    page, job = dock.options, dock.session.job
    with answering(lambda dialog: (type_into(dialog.form.values["limit"], "25"), ok(dialog))):
        click(page.design.start)
    assert finish(dock) == []
    click(page.design.keep)
    # Of 200 mm, Barron leaves 18.7 mm at 1.4 m and 26.7 mm at 1.5 m.
    assert job.keys["scenarios"] == [{"name": "design", "drains": [{"name": "wicks", "spacing": 1.4}]}]

    dock.tools["undo"].trigger()
    run(dock)
    click_option(dock, 0)
    assert dock.session.viewer.draft is None
    click(page.what_ifs.findChildren(QPushButton)[-1])
    finish(dock)
    # 50 kPa is more than a tenth of σ′0 all the way to three times the model's depth.
    assert job.keys["scenarios"] == [{"name": "deeper ground", "ground": {"depth": "12 m"}}]
    assert dock.session.viewer.draft.option == page.list.currentItem().text(0) == "deeper ground"
    assert "out of date" not in dock.status.text()


def test_a_long_section_has_chainages_in_a_draft_and_in_a_run(dock, plots, site):
    site.write_text(WITH_HANDOVER + ROAD)
    dock.drafter.switch.setChecked(True)
    open_site(dock, site)
    for step in (finish, run):
        step(dock)
        click_tab(dock, "Results")
        from_menu(dock.results.long_section, "A && B")
        plots.kinds.setCurrentIndex(2)
        finish(dock)
        chart = plots.view.figure.charts[0]
        assert plots.view.figure.title.startswith("Along A & B: residual settlement")
        assert {label: distance for distance, label in chart.x.marks}["1+260"] == pytest.approx(10)
        # Terzaghi leaves 1 − 0.399 of 200 mm at a year.
        assert chart.curves[0].y[5] == pytest.approx(120.2, rel=0.01)
