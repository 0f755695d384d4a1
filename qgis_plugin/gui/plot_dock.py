"""The panel that plots the place or the line that was picked on the map. It follows the time on the map.

Settlement is read from the results on show. What they do not hold, and anything of a draft, is asked of the engine.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsPointXY
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QSignalBlocker
from qgis.PyQt.QtWidgets import QCheckBox, QTabBar, QVBoxLayout, QWidget

from .. import compat
from ..about import Problem
from ..job.options import option_names
from ..plots.bulbs import bulb_figure
from ..plots.chart import ChartPage
from ..plots.depth import depth_figure
from ..plots.place import draft_place_figure, place_figure, place_in_words
from ..plots.readings import add_readings
from ..plots.section import as_long_section, draft_section_figure, section_figure
from ..results import sampling
from ..results.alignments import LongSection
from ..results.draft import crs_of_draft
from ..results.group import OUT_OF_DATE, inputs_of
from ..results.plates import plate_near
from ..results.summary import Summary
from ..results.viewer import Viewer
from .edits import Edits
from .figure_buttons import FigureButtons
from .figure_view import FigureView
from .map_tools import PickTool, rubber_band
from .session import Session
from .widgets import row

_OF_A_PLACE, _OF_A_LINE = ("Against time", "Against depth"), ("Settlement", "Stress bulbs", "Residual")
_IN_DEPTH, _RESIDUAL = 1, 2  # Of those.


class PlotDock(QgsDockWidget):
    def __init__(self, viewer: Viewer, parent: QWidget) -> None:
        super().__init__("Consol plot", parent)
        self.setObjectName("ConsolPlot")
        self._viewer, self._canvas = viewer, viewer.canvas
        self._points: list[QgsPointXY] = []
        self._crs = QgsCoordinateReferenceSystem()
        self._road: LongSection | None = None
        self._asked: Any = None
        self._answer: dict[str, Any] | Problem | None = None
        self._mark = rubber_band(self._canvas)
        self._place_tool, self._section_tool = PickTool(self._canvas, False), PickTool(self._canvas, True)
        for tool in (self._place_tool, self._section_tool):
            tool.picked.connect(self.plot)

        self.view, self.kinds = FigureView(), QTabBar(shape=QTabBar.Shape.RoundedSouth, drawBase=False)
        self.kinds.setUsesScrollButtons(False)
        self._logarithmic = QCheckBox("Log time", checked=True)
        self.compare = QCheckBox("All options", checked=True)
        self._buttons = FigureButtons(self._suggested_path)
        self.copy = self._buttons.copy
        self.setWidget(QWidget())
        layout = QVBoxLayout(self.widget())
        layout.setContentsMargins(4, 0, 4, 4)
        layout.setSpacing(2)
        layout.addWidget(self.view, 1)
        layout.addLayout(row(self.kinds, self._logarithmic, self.compare, None, self._buttons))
        for signal in (self.kinds.currentChanged, self._logarithmic.toggled, self.compare.toggled):
            signal.connect(self._redraw)
        viewer.changed.connect(self._redraw)
        viewer.stepped.connect(self._redraw)
        self.closed.connect(lambda: self.plot([]))

    def follow(self, session: Session, edits: Edits) -> None:
        """Ask the engine about this session's job, and again after each edit."""
        self._session, self._asker = session, session.asker()
        self._asker.failed.connect(self._hear)
        session.opened.connect(self._ask_again)
        edits.changed.connect(self._ask_again)

    def pick_place(self) -> None:
        self._start(self._place_tool, "Click a place on the map.")

    def draw_section(self) -> None:
        self._start(self._section_tool, "Click along a line on the map, and right-click to end it.")

    def plot_along(self, road: LongSection) -> None:
        to_map = QgsCoordinateTransform(road.crs, self._canvas.mapSettings().destinationCrs(), self._viewer.project)
        self.plot([to_map.transform(vertex) for vertex in road.vertices], road)

    def plot(self, points: list[QgsPointXY], road: LongSection | None = None) -> None:
        """Plot one place or a line, given in the map's CRS."""
        self._points, self._crs, self._road = points, self._canvas.mapSettings().destinationCrs(), road
        self._mark.reset(compat.LINES if len(points) > 1 else compat.POINTS)
        if points:
            shape = QgsGeometry.fromPolylineXY(points) if len(points) > 1 else QgsGeometry.fromPointXY(points[0])
            self._mark.setToGeometry(shape, None)
            self.setUserVisible(True)
        else:
            self.kinds.setCurrentIndex(0)
        self._redraw()

    def close_tools(self) -> None:
        self._place_tool.close()
        self._section_tool.close()
        self._canvas.scene().removeItem(self._mark)

    def _start(self, tool: PickTool, prompt: str) -> None:
        self._canvas.setMapTool(tool)
        self.view.prompt = prompt
        self.setUserVisible(True)
        self.plot([])

    def _redraw(self, *_: object) -> None:
        summary, draft = self._viewer.summary, self._viewer.draft
        has_residual = "residual" in (summary.rasters if summary else draft.maps if draft else ())
        self._offer_kinds(_OF_A_LINE[: _RESIDUAL + has_residual] if len(self._points) > 1 else _OF_A_PLACE)
        of_settlement = bool(self._points) and not self._in_depth
        self.kinds.setVisible(bool(self._points))
        self._logarithmic.setVisible(of_settlement and len(self._points) == 1)
        self.compare.setVisible(of_settlement and self._has_options())
        self._mark.setVisible(bool(summary or draft) and self._road is None)  # It would hide a road's own map.
        try:
            self.view.show_figure(self._figure())
        except Problem as problem:
            self.view.show_prompt(str(problem))
        self._buttons.offer(self.view.figure)

    def _offer_kinds(self, titles: tuple[str, ...]) -> None:
        if titles != tuple(map(self.kinds.tabText, range(self.kinds.count()))):
            chosen = self.kinds.currentIndex()
            with QSignalBlocker(self.kinds):
                while self.kinds.count():
                    self.kinds.removeTab(0)
                for title in titles:
                    self.kinds.addTab(title)
                self.kinds.setCurrentIndex(chosen if 0 <= chosen < len(titles) else 0)

    @property
    def _in_depth(self) -> bool:
        return self.kinds.currentIndex() == _IN_DEPTH

    @property
    def _key(self) -> str:
        return "residual" if self.kinds.currentIndex() == _RESIDUAL else "settlement"

    def _figure(self) -> ChartPage | None:
        viewer, summary = self._viewer, self._viewer.summary
        if not (shown := viewer.draft or summary):
            raise Problem("No results are on the map.")
        if not self._points:
            return None
        crs = sampling.crs_of(shown) if isinstance(shown, Summary) else crs_of_draft(shown)
        try:
            points = list(map(QgsCoordinateTransform(self._crs, crs, viewer.project).transform, self._points))
        except QgsCsException:
            raise Problem("That is outside the settlement map.") from None
        if summary and not self._in_depth:
            figure, caveat = self._from_results(summary, points), OUT_OF_DATE * viewer.out_of_date
        else:
            place = {"points": [[point.x(), point.y()] for point in points], "crs": shown.crs, "option": viewer.option}
            figure, caveat = self._from_engine(place, place_in_words(points[0], crs)), self._caveat()
        if self._road:
            as_long_section(figure, self._road.name, self._road.marks)
        figure.title = f"{viewer.option}. " * bool(viewer.option) + figure.title + caveat
        return figure

    def _from_results(self, summary: Summary, points: list[QgsPointXY]) -> ChartPage:
        step, compared = self._viewer.step, summary.options if self.compare.isChecked() else {}
        options = {name: Summary(folder) for name, folder in compared.items()}
        if len(points) > 1:
            figure = section_figure(summary, points, step, self._key, options)
        else:
            figure = place_figure(summary, points[0], step, self._logarithmic.isChecked(), options)
            if plate := plate_near(summary, points[0]):
                add_readings(figure, plate)
        return figure

    def _from_engine(self, place: dict[str, Any], where: str) -> ChartPage:
        is_line, day = len(self._points) > 1, self._viewer.day or 0.0
        if not self._in_depth:
            found = self._answer_to("curves", compare=self.compare.isChecked(), **place)
        else:
            found = self._answer_to("bulbs", day=day, **place) if is_line else self._answer_to("profile", **place)
        step = min(range(len(found["times"])), key=lambda n: abs(found["times"][n] - day))
        if self._in_depth:
            return bulb_figure(found, step) if is_line else depth_figure(found, where, step)
        if is_line:
            return draft_section_figure(found, place["option"], step, self._key)
        return draft_place_figure(found, place["option"], where, step, self._logarithmic.isChecked())

    def _answer_to(self, question: str, **arguments: Any) -> dict[str, Any]:
        """Raises Problem until it has come, when the plot is drawn again."""
        if (job := self._session.job) is None:
            raise Problem("Open the job too: this plot is worked out from its inputs.")
        if self._asked != (question, arguments):
            self._asked, self._answer = (question, arguments), None
            self._asker.ask(question, self._hear, job=job, **arguments)
        if not isinstance(self._answer, dict):
            raise Problem(*self._answer.args[:3] if self._answer else ["Working…"])
        return self._answer

    def _hear(self, answer: dict[str, Any] | Problem) -> None:
        self._answer = answer
        self._redraw()

    def _ask_again(self) -> None:
        self._asked = None
        self._redraw()

    def _caveat(self) -> str:
        """What the engine works out is of the open job, which may not be the one that gave the map."""
        viewer = self._viewer
        if viewer.summary is None:
            return " (draft)"
        if viewer.summary.fit:
            return " (the job, not fitted)"
        return " (the job as it now stands)" * (viewer.out_of_date or not inputs_of(viewer.group))

    def _has_options(self) -> bool:
        if summary := self._viewer.summary:
            return bool(summary.options)
        return bool(self._viewer.draft and self._session.job and option_names(self._session.job))

    def _suggested_path(self) -> Path:
        summary, job = self._viewer.summary, self._session.job
        folder = summary.folder if summary else job.folder if job else Path.home()
        return folder / f"{self.kinds.tabText(self.kinds.currentIndex()).lower().replace(' ', '-')}.png"
