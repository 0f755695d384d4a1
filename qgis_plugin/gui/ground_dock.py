"""The panel that shows the job's ground before any run, and in which its logs and their correlation are corrected."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsPointXY
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtGui import QColor, QCursor
from qgis.PyQt.QtWidgets import QSplitter, QTabBar, QToolTip, QVBoxLayout, QWidget

from .. import compat
from ..about import Problem
from ..job import fingerprint
from ..job.ground import LoggedGround, LoggedHole
from ..job.job import Job
from ..plots.ground import CHOSEN, GroundSection, log_figure
from .edits import Edits
from .figure_buttons import FigureButtons
from .figure_view import FigureView
from .ground_dialogs import OrderDialog
from .hole_page import HolePage
from .map_tools import PickTool, rubber_band
from .session import Session
from .widgets import as_html, button, row

_OF_THE_GROUND = ("crs", "input_units", "boreholes", "soils", "corrections", "ground", "map")
_LOG, _SECTION = 0, 1
_SNAP, _REACH = 10, 40  # Pixels from a hole: at which a section's line goes through it, and at which a click finds it.
_DRAW = "Click along a line on the map, or from hole to hole, and right-click to end it."
_DO_WITHOUT = "To do without a hole, double-click its file under Inputs, and type its id in Exclude."


class GroundDock(QgsDockWidget):
    """It asks the engine only while it is on view."""

    def __init__(self, session: Session, edits: Edits, parent: QWidget) -> None:
        super().__init__("Consol ground", parent)
        self.setObjectName("ConsolGround")
        self._session, self._edits, self._canvas = session, edits, session.viewer.canvas
        self.ground: LoggedGround | None = None
        self._section: GroundSection | None = None
        self._line: list[QgsPointXY] = []  # In the job's CRS.
        self._digest = ""  # Of the inputs that were last asked about.
        self._asker = session.asker()
        self._asker.failed.connect(self._show_fault)
        self._hole_tool, self._section_tool = PickTool(self._canvas, False), PickTool(self._canvas, True)
        self._hole_tool.picked.connect(self._pick_hole)
        self._section_tool.picked.connect(self._pick_line)
        self._marks = rubber_band(self._canvas), rubber_band(self._canvas)  # The chosen hole, and the line.
        self._marks[0].setColor(QColor(CHOSEN))

        self.views = QTabBar(drawBase=False)
        for title, tip in (("Log", "Click a hole on the map"), ("Section", _DRAW)):
            self.views.setTabToolTip(self.views.addTab(title), tip)
        self.views.tabBarClicked.connect(self._start)
        self.view, self.page, self.buttons = FigureView(), HolePage(), FigureButtons(self._picture_path)
        self.view.clicked.connect(self._pick_stratum)
        self.page.chosen.connect(self._draw)
        self.page.edited.connect(edits.record)
        self.page.failed.connect(session.failed)
        self.order = button("Order of units…", self._reorder, tip="Steer the correlation between the holes")
        self.warnings = button("", lambda: QToolTip.showText(QCursor.pos(), self.warnings.toolTip()), "mIconWarning")
        self._lay_out()
        session.opened.connect(self._forget)
        edits.changed.connect(self._catch_up)
        self.visibilityChanged.connect(self._catch_up)
        self.closed.connect(self._put_tools_away)

    def start(self) -> None:
        self.setUserVisible(True)
        self._digest = self._digest if self.ground else ""  # What failed is tried again.
        self._catch_up()
        self._start(self.views.currentIndex())

    def close_tools(self) -> None:
        self._hole_tool.close()
        self._section_tool.close()
        for mark in self._marks:
            self._canvas.scene().removeItem(mark)

    def _lay_out(self) -> None:
        left, splitter = QWidget(), QSplitter(childrenCollapsible=False)
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.buttons.copy, self.buttons.save):  # The panel is often narrow.
            widget.setToolTip(widget.text())
            widget.setText("")
        column.addLayout(row(self.views, self.order, self.warnings, None, self.buttons))
        column.addWidget(self.view, 1)
        splitter.addWidget(left)
        splitter.addWidget(self.page)
        splitter.setSizes([1000, 300])
        splitter.setContentsMargins(4, 0, 4, 4)
        self.setWidget(splitter)

    def _start(self, view: int) -> None:
        self.views.setCurrentIndex(view)
        self._canvas.setMapTool(self._section_tool if view == _SECTION else self._hole_tool)
        self._draw()

    def _put_tools_away(self) -> None:
        for tool, mark in zip((self._hole_tool, self._section_tool), self._marks):
            self._canvas.unsetMapTool(tool)
            mark.reset(compat.LINES)

    def _forget(self) -> None:
        self._line, self._digest = [], ""
        self._show(None)
        self.close()

    def _catch_up(self, *_: object) -> None:
        """An edit of the works is no reason to ask again, and would keep the draft map waiting."""
        if (job := self._session.job) and self.isUserVisible():
            keys = {name: job.keys.get(name) for name in _OF_THE_GROUND}
            with contextlib.suppress(OSError):  # A file that another program holds is looked at next time.
                if (digest := fingerprint.of_inputs(keys, job.folder, self._session.project)) != self._digest:
                    self._digest, self.view.prompt = digest, "Reading the logs…"
                    self._ask()

    def _ask(self) -> None:
        line = [(point.x(), point.y()) for point in self._line]
        self._asker.ask("ground", self._show, job=self._session.job, line=line)

    def _show(self, answer: dict[str, Any] | None) -> None:
        if answer and self.ground and answer["logs"]["crs"] != self.ground.crs:  # The line was drawn in the old one.
            self._line, answer["section"] = [], None
        self.ground = ground = LoggedGround.of(answer["logs"]) if answer else None
        self._section = GroundSection(ground, answer["section"]) if ground and answer and answer["section"] else None
        self.order.setEnabled(ground is not None)
        told = ground.warnings if ground else []
        self.warnings.setVisible(bool(told))
        self.warnings.setText(str(len(told)))
        self.warnings.setToolTip(as_html("\n\n".join(told)))
        self.page.show_ground(self._session.job or Job(), ground)

    def _show_fault(self, problem: Problem) -> None:
        self.view.prompt = "\n".join(["The ground cannot be shown.", *problem.args[:5], _DO_WITHOUT])
        self._show(None)

    def _draw(self) -> None:
        hole, stratum, figure = self.page.hole, self.page.stratum, None
        if self.ground and hole and self.views.currentIndex() == _LOG:
            figure = log_figure(self.ground, hole, stratum)
        elif self._section:
            figure = self._section.figure(hole, stratum)
        elif self.ground:
            self.view.prompt = _DRAW
        self.view.show_figure(figure)
        self.buttons.offer(figure)
        self._marks[0].reset(compat.POINTS)
        self._marks[1].reset(compat.LINES)
        if hole and self.isVisible():
            place, *line = self._on_map([QgsPointXY(hole.x, hole.y), *self._line])
            self._marks[0].setToGeometry(QgsGeometry.fromPointXY(place), None)
            self._marks[1].setToGeometry(QgsGeometry.fromPolylineXY(line), None)

    def _to_map(self) -> QgsCoordinateTransform:
        crs = QgsCoordinateReferenceSystem(self.ground.crs or "" if self.ground else "")
        return QgsCoordinateTransform(crs, self._canvas.mapSettings().destinationCrs(), self._session.project)

    def _on_map(self, points: list[QgsPointXY]) -> list[QgsPointXY]:
        try:
            return list(map(self._to_map().transform, points))
        except QgsCsException:
            return [QgsPointXY()] * len(points)

    def _hole_near(self, point: QgsPointXY, pixels: float) -> LoggedHole | None:
        holes = self.ground.holes if self.ground else []
        away = [place.distance(point) for place in self._on_map([QgsPointXY(hole.x, hole.y) for hole in holes])]
        return holes[away.index(min(away))] if away and min(away) <= pixels * self._canvas.mapUnitsPerPixel() else None

    def _pick_hole(self, points: list[QgsPointXY]) -> None:
        if self.ground and (hole := self._hole_near(points[0], _REACH)):
            self.setUserVisible(True)
            self.page.choose(self.ground.holes.index(hole))

    def _pick_line(self, points: list[QgsPointXY]) -> None:
        if self.ground is None:
            return
        holes = [self._hole_near(point, _SNAP) for point in points]
        try:
            self._line = [
                QgsPointXY(hole.x, hole.y) if hole else self._to_map().transform(point, compat.REVERSE)
                for point, hole in zip(points, holes)
            ]
        except QgsCsException:
            self._line = []
        self.setUserVisible(True)
        self._ask()

    def _pick_stratum(self, chart: int, x: float, y: float) -> None:
        if not (self.ground and self.page.hole):
            return
        if self.views.currentIndex() == _LOG:
            self.page.choose(self.page.holes.currentIndex(), self.page.hole.stratum_at(y))
        elif self._section and (found := self._section.at(x, y)):
            self.page.choose(self.ground.holes.index(found[0]), found[1])

    def _reorder(self) -> None:
        if self.ground and (job := self._session.job):
            dialog = OrderDialog(self.ground, self)
            if dialog.exec() and dialog.order != (self.ground.order or self.ground.units):
                with self._edits.editing("the order of the units"):
                    job.set("ground", "order", dialog.order or None)
            dialog.deleteLater()

    def _picture_path(self) -> Path:
        job = self._session.job or Job()
        return (job.path.parent if job.path else job.folder) / ("log.png", "ground-section.png")[
            self.views.currentIndex()
        ]
