"""The table of soils, by its keys."""

import pytest
from consol.job.soil_cells import ROWS
from qgis.PyQt.QtCore import QItemSelectionModel, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QTableWidgetSelectionRange
from user import finish, open_site

ROW = {key.name: number for number, key in reversed(list(enumerate(ROWS)))}


@pytest.fixture
def table(dock, site):
    open_site(dock, site)
    dock.tabs.setCurrentWidget(dock.soils)
    return dock.soils.table


def paste(dock, name, column, text):
    dock.soils.table.setCurrentCell(ROW[name], column, QItemSelectionModel.SelectionFlag.ClearAndSelect)
    QApplication.clipboard().setText(text)
    QTest.keyClick(dock.soils.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    return finish(dock)


def soils(dock):
    return [{key: value for key, value in soil.items() if key != "$entry"} for soil in dock.session.job.keys["soils"]]


def test_soils_are_pasted_copied_and_deleted_each_as_one_step_to_undo(dock, table):
    (clay,) = soils(dock)
    assert paste(dock, "name", 0, "Soil\tmv\tNotes\r\n=1+1\t0,5\t\r\npeat\t3\tfibrous\r\n") == []
    assert soils(dock) == [clay | {"mv": 0.5}, {"name": "peat", "mv": 3}]
    assert "Notes" in dock.soils.hint.text()
    assert paste(dock, "name", 1, "peat\tsand\n11\t19 kN/m3\n") == []
    pasted = soils(dock)
    assert pasted[1:] == [{"name": "peat", "mv": 3, "unit_weight": 11}, {"name": "sand", "unit_weight": "19 kN/m3"}]
    assert "needs a name" in paste(dock, "cv", 2, "1\t2")[0]
    assert soils(dock) == pasted

    table.clearSelection()
    table.setRangeSelected(QTableWidgetSelectionRange(0, 0, 1, 1), True)
    QTest.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "'=1+1\tpeat\n18\t11"
    QTest.keyClick(table, Qt.Key.Key_Delete)
    assert soils(dock)[1] == {"name": "peat", "mv": 3}
    paste(dock, "name", 0, QApplication.clipboard().text())
    assert soils(dock) == pasted
    table.selectColumn(1)
    QTest.keyClick(table, Qt.Key.Key_Delete)
    assert soils(dock) == pasted[::2]
    dock.tools["undo"].trigger()
    assert soils(dock) == pasted


def test_a_pasted_curve_or_gradient_is_plotted(dock, table):
    def plotted():
        (chart,) = dock.soils.plot.figure.charts
        return chart.x.title, chart.curves[0].x, chart.curves[0].y

    assert not dock.soils.plot.isVisible()
    paste(dock, "curve", 0, "Stress (MPa)\te\n0.01\t2\n0.1\t1.5\n")
    assert plotted() == ("Effective stress (kPa)", pytest.approx([10, 100]), [2, 1.5])
    paste(dock, "pop", 0, "Depth\tPOP\n1\t60\n4\t15\n")
    assert table.item(ROW["pop"], 0).text() == "depth: 1, 60; 4, 15"
    assert plotted() == ("Pre-overburden pressure (kPa)", [60, 15], [1, 4])
    assert dock.soils.plot.isVisible()
