"""The panel that plots the place or the line that was picked on the map. It follows the time on the map."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsPointXY
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtWidgets import QApplication, QCheckBox, QFileDialog, QVBoxLayout, QWidget

from .. import compat
from ..about import Problem
from ..plots.chart import ChartPage
from ..plots.painter import save_figure
from ..plots.place import place_figure
from ..plots.readings import add_readings
from ..plots.section import section_figure
from ..results import sampling
from ..results.group import OUT_OF_DATE
from ..results.plates import plate_near
from ..results.viewer import Viewer
from .figure_view import FigureView
from .map_tools import PickTool, rubber_band
from .widgets import button, label, row


class PlotDock(QgsDockWidget):
    def __init__(self, viewer: Viewer, parent: QWidget) -> None:
        super().__init__("Consol plot", parent)
        self.setObjectName("ConsolPlot")
        self._viewer, self._canvas = viewer, viewer.canvas
        self._points: list[QgsPointXY] = []
        self._crs = QgsCoordinateReferenceSystem()
        self._mark = rubber_band(self._canvas)
        self._place_tool, self._section_tool = PickTool(self._canvas, False), PickTool(self._canvas, True)
        for tool in (self._place_tool, self._section_tool):
            tool.picked.connect(self.plot)

        self.view = FigureView()
        self._logarithmic = QCheckBox("Logarithmic time", checked=True)
        self._logarithmic.toggled.connect(self._redraw)
        self._status = label(quiet=True)
        self._status.setWordWrap(False)
        self.copy = button("Copy numbers", self._copy, "mActionEditCopy")
        self._save = button("Save picture…", self._save_picture, "mActionSaveMapAsImage")
        self.setWidget(QWidget())
        layout = QVBoxLayout(self.widget())
        layout.setContentsMargins(4, 0, 4, 4)
        layout.addWidget(self.view, 1)
        layout.addLayout(row(self._logarithmic, None, self._status, self.copy, self._save))
        viewer.changed.connect(self._redraw)
        viewer.stepped.connect(self._redraw)
        self.closed.connect(lambda: self.plot([]))

    def pick_place(self) -> None:
        self._start(self._place_tool, "Click a place on the map.")

    def draw_section(self) -> None:
        self._start(self._section_tool, "Click along a line on the map, and right-click to end it.")

    def plot(self, points: list[QgsPointXY]) -> None:
        """Plot one place or a line, given in the map's CRS."""
        self._points, self._crs = points, self._canvas.mapSettings().destinationCrs()
        self._mark.reset(compat.LINES if len(points) > 1 else compat.POINTS)
        if points:
            shape = QgsGeometry.fromPolylineXY(points) if len(points) > 1 else QgsGeometry.fromPointXY(points[0])
            self._mark.setToGeometry(shape, None)
            self.setUserVisible(True)
        self._logarithmic.setVisible(len(points) == 1)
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
        self.view.figure = None
        try:
            self.view.figure = figure = self._figure()
            if figure and self._viewer.out_of_date:
                figure.title += OUT_OF_DATE
        except Problem as problem:
            self.view.prompt = str(problem)
        self._mark.setVisible(self._viewer.summary is not None)
        self._status.clear()
        for widget in (self.copy, self._save):
            widget.setEnabled(self.view.figure is not None)
        self.view.update()

    def _figure(self) -> ChartPage | None:
        summary, step = self._viewer.summary, self._viewer.step
        if summary is None:
            raise Problem("No results are on the map.")
        if not self._points:
            return None
        to_results = QgsCoordinateTransform(self._crs, sampling.crs_of(summary), self._viewer.project)
        try:
            points = [to_results.transform(point) for point in self._points]
        except QgsCsException:
            raise Problem("That is outside the settlement map.") from None
        if len(points) > 1:
            return section_figure(summary, points, step)
        figure = place_figure(summary, points[0], step, self._logarithmic.isChecked())
        if plate := plate_near(summary, points[0]):
            add_readings(figure, plate)
        return figure

    def _copy(self) -> None:
        if self.view.figure:
            QApplication.clipboard().setText(self.view.figure.as_text())
            self._status.setText("Copied. Paste them into a spreadsheet.")

    def _save_picture(self) -> None:
        if not (self.view.figure and self._viewer.summary):
            return
        start = self._viewer.summary.folder / ("section.png" if len(self._points) > 1 else "settlement-curve.png")
        name, chosen = QFileDialog.getSaveFileName(self, "Save picture", str(start), "PNG (*.png);;SVG (*.svg)")
        if name:
            path = Path(name) if Path(name).suffix else Path(f"{name}.{chosen[:3].lower()}")
            try:
                save_figure(self.view.figure, path)
                self._status.setText(f"Saved as {path.name}.")
            except Problem as problem:
                self._status.setText(str(problem))
