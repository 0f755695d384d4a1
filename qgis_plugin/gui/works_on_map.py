"""The map's side of the works: taking the clicks that place them, marking those selected, and dragging them."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
)
from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool
from qgis.PyQt.QtCore import QObject, QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent
from qgis.PyQt.QtWidgets import QApplication

from .. import compat
from ..about import Problem
from ..job.placing import Corners
from .input_tree import Listed
from .map_tools import PickTool, rubber_band

_REACH = 6  # Pixels within which a click finds a line or a point.


class WorksOnMap(QObject):
    """Places go in and out in the CRS that ``crs`` gives, which is the job's."""

    failed = pyqtSignal(object)  # Problem
    picking_ended = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas, crs: Callable[[], QgsCoordinateReferenceSystem], parent: QObject) -> None:
        super().__init__(parent)
        self.canvas, self._crs = canvas, crs
        self._then: Callable[[Corners], None] | None = None
        self._tool_before: QgsMapTool | None = None
        self._marks = {shape: rubber_band(canvas) for shape in (compat.POINTS, compat.LINES)}
        self._pickers = {
            "point": PickTool(canvas, False),
            "line": PickTool(canvas, True),
            "polygon": PickTool(canvas, True, closed=True),
        }
        for tool in self._pickers.values():
            tool.picked.connect(self._deliver, Qt.ConnectionType.QueuedConnection)  # Not from within the click.
            tool.abandoned.connect(self.stop_picking, Qt.ConnectionType.QueuedConnection)
            tool.deactivated.connect(self.picking_ended)
        self.mover = MoveTool(self)

    def pick(self, clicks: str, then: Callable[[Corners], None]) -> None:
        self._then = then
        if (tool := self.canvas.mapTool()) not in self._pickers.values():
            self._tool_before = tool
        self.canvas.setMapTool(self._pickers[clicks])

    def stop_picking(self) -> None:
        """Give the map back to the tool that had it."""
        if (tool := self.canvas.mapTool()) in self._pickers.values():
            self.canvas.unsetMapTool(tool)
            with contextlib.suppress(RuntimeError):  # Its plugin has gone.
                if self._tool_before is not None:
                    self.canvas.setMapTool(self._tool_before)

    def mark(self, listed: Sequence[Listed]) -> None:
        for shape, band in self._marks.items():
            band.reset(shape)
            band.setColor(QColor("#00b8f0"))
            band.setTranslationOffset(0, 0)
        for shape in self._shapes(listed).values():
            drawn = shape if shape.type() in self._marks else QgsGeometry(shape.constGet().boundary())
            self._marks[drawn.type()].addGeometry(drawn, None)

    def shift_marks(self, east: float, north: float) -> None:
        for band in self._marks.values():
            band.setTranslationOffset(east, north)

    def zoom_to(self, listed: Sequence[Listed]) -> None:
        if corners := [QgsPointXY(vertex) for shape in self._shapes(listed).values() for vertex in shape.vertices()]:
            self.canvas.zoomToFeatureExtent(QgsGeometry.fromMultiPointXY(corners).boundingBox())

    def found_at(self, place: QgsPointXY, listed: Sequence[Listed]) -> Listed | None:
        """The smallest thing there; of equals, the first."""
        point, reach = QgsGeometry.fromPointXY(place), _REACH * self.canvas.mapUnitsPerPixel()
        near = {each: shape.area() for each, shape in self._shapes(listed).items() if shape.distance(point) <= reach}
        return min(near, key=lambda each: float(f"{near[each]:.6g}"), default=None)

    def in_job(self, place: QgsPointXY) -> list[float]:
        """To the nearest centimetre or so."""
        try:
            place = self._to_map().transform(place, compat.REVERSE)
        except QgsCsException:
            raise Problem("That place is outside the job's CRS. Zoom to the site, and try again.") from None
        return self.rounded([place.x(), place.y()], 2)

    def rounded(self, place: Sequence[float], places: int) -> list[float]:
        """``places`` of decimals of a metre, or as fine in degrees."""
        return [round(value, places + 5 * self._crs().isGeographic()) for value in place]

    def close(self) -> None:
        for tool in self._pickers.values():
            tool.close()
        self.canvas.unsetMapTool(self.mover)
        for band in self._marks.values():
            self.canvas.scene().removeItem(band)

    def _to_map(self) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(self._crs(), self.canvas.mapSettings().destinationCrs(), QgsProject.instance())

    def _shapes(self, listed: Sequence[Listed]) -> dict[Listed, QgsGeometry]:
        """In the map's CRS, of those that have one."""
        to_map = self._to_map()
        shapes = {each: QgsGeometry(each.item.shape) for each in listed if each.item and not each.item.shape.isNull()}
        try:
            for shape in shapes.values():
                shape.transform(to_map)
        except QgsCsException:
            return {}
        return shapes

    def _deliver(self, places: list[QgsPointXY]) -> None:
        try:
            if self._then is not None:
                self._then([self.in_job(place) for place in places])
        except Problem as problem:
            self.failed.emit(problem)


class MoveTool(QgsMapTool):
    """A press selects, a drag moves what is selected, and a double click edits it."""

    pressed = pyqtSignal(object, bool)  # QgsPointXY, and whether to add to the selection
    dragged = pyqtSignal(object, object)  # From and to.
    opened = pyqtSignal()

    def __init__(self, works: WorksOnMap) -> None:
        super().__init__(works.canvas)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._works = works
        self._start: tuple[QPoint, QgsPointXY] | None = None

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._start = event.pos(), event.mapPoint()
            more = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
            self.pressed.emit(event.mapPoint(), bool(event.modifiers() & more))

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        if self._start:
            shift = event.mapPoint() - self._start[1]
            self._works.shift_marks(shift.x(), shift.y())

    def canvasReleaseEvent(self, event: QgsMapMouseEvent) -> None:
        start, self._start = self._start, None
        self._works.shift_marks(0, 0)
        if start and (event.pos() - start[0]).manhattanLength() >= QApplication.startDragDistance() / 2:
            self.dragged.emit(start[1], event.mapPoint())

    def canvasDoubleClickEvent(self, event: QgsMapMouseEvent) -> None:
        self.opened.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._start = None
            self._works.shift_marks(0, 0)
