"""Looking at the ground and correcting it, as a user does."""

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface
from user import answering, click_map, finish, pause, press


def open_ground(dock, view="Log"):
    dock.show_ground.click()
    finish(dock)
    views = dock.ground.views
    QTest.mouseClick(views, Qt.MouseButton.LeftButton, pos=views.tabRect(["Log", "Section"].index(view)).center())
    assert dock.ground.ground, dock.ground.view.prompt
    return dock.ground


def click_hole(dock, name, button=Qt.MouseButton.LeftButton):
    ground = dock.ground.ground
    (hole,) = (hole for hole in ground.holes if hole.id == name)
    crs = QgsCoordinateReferenceSystem(ground.crs or ""), iface.mapCanvas().mapSettings().destinationCrs()
    place = QgsCoordinateTransform(*crs, QgsProject.instance()).transform(QgsPointXY(hole.x, hole.y))
    click_map(place.x(), place.y(), button)
    finish(dock)


def click_figure(view, x, y):
    """At a place on the axes of its first chart."""
    view.repaint()
    frame = view.frames[0]
    QTest.mouseClick(view, Qt.MouseButton.LeftButton, pos=QPoint(round(frame.x(x)), round(frame.y(y))))
    pause()


def change_soil(dock, soil, reason=""):
    """Of the chosen stratum."""

    def answer(dialog):
        dialog.soil.setCurrentIndex(dialog.soil.findText(soil))
        dialog.reason.setText(reason)
        press("OK")(dialog)

    with answering(answer):
        dock.ground.page.correct.click()
    return finish(dock)


def correct_stratum(dock, hole, depth, soil):
    """Click a hole on the map, then its log at a depth, and give that stratum another soil."""
    panel = open_ground(dock)
    click_hole(dock, hole)
    assert panel.page.hole.id == hole
    click_figure(panel.view, 0.5, depth)
    return change_soil(dock, soil)
