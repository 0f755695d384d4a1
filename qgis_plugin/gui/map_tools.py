"""Picking a place or a line on the map."""

from __future__ import annotations

from qgis.core import QgsGeometry, QgsPointXY
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent

from .. import compat


class PickTool(QgsMapTool):
    """Gives one point for each click; or a line, which a right-click ends."""

    picked = pyqtSignal(list)  # QgsPointXY, in the map's CRS
    abandoned = pyqtSignal()  # By Escape, or by a right-click before any point.

    def __init__(self, canvas: QgsMapCanvas, line: bool, closed: bool = False) -> None:
        super().__init__(canvas)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._line, self._closed = line, closed
        self._points: list[QgsPointXY] = []
        self._band = rubber_band(canvas)

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton or len(self._points) == 1:
            self._points.append(event.snapPoint())
        if not self._line or event.button() != Qt.MouseButton.LeftButton:
            self._finish()

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._points:
            points = [*self._points, event.mapPoint(), *self._points[: self._closed]]
            self._band.setToGeometry(QgsGeometry.fromPolylineXY(points), None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._forget()
            self.abandoned.emit()

    def deactivate(self) -> None:
        self._forget()
        super().deactivate()

    def close(self) -> None:
        self.canvas().unsetMapTool(self)
        self.canvas().scene().removeItem(self._band)

    def _finish(self) -> None:
        points = self._points
        self._forget()
        if points:
            self.picked.emit(points)
        else:
            self.abandoned.emit()

    def _forget(self) -> None:
        self._points = []
        self._band.reset(compat.LINES)


def rubber_band(canvas: QgsMapCanvas) -> QgsRubberBand:
    band = QgsRubberBand(canvas, compat.LINES)
    band.setColor(QColor("#1b4f8a"))
    band.setSecondaryStrokeColor(QColor("white"))
    band.setWidth(2)
    band.setIconSize(10)
    return band
