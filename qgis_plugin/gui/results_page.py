"""The controls for results on the map: which map, which time, its scale, and the plotting tools."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QRectF, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QColor, QDesktopServices, QLinearGradient, QPainter
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QGridLayout,
    QHeaderView,
    QSlider,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from .. import compat
from ..plots.chart import Axis
from ..plots.scale import Scale
from ..results.summary import ColourRamp, Summary
from ..results.viewer import Viewer
from .plot_dock import PlotDock
from .widgets import button, icon, label, row


class ResultsPage(QWidget):
    def __init__(self, viewer: Viewer, plots: PlotDock) -> None:
        super().__init__()
        self._viewer, self._controller = viewer, viewer.canvas.temporalController()
        self.maps = QComboBox()
        self.maps.activated.connect(lambda: viewer.show_map(self.maps.currentData()))
        self.slider = QSlider(Qt.Orientation.Horizontal, tickPosition=QSlider.TickPosition.TicksBelow, pageStep=1)
        self.slider.valueChanged.connect(viewer.go_to)
        self._play = button("", self._play_or_pause, "temporal_navigation/forward", "Play or pause")
        self._scale, self._time, self._verdict = _ColourBar(), label(bold=True), label()
        self._peaks = QTreeWidget(rootIsDecorated=False, toolTip="The greatest anywhere on the map, at each time")
        self._peaks.setHeaderLabels(["Time", "Peak settlement (mm)", "Heave (mm)"])
        self._peaks.header().setStretchLastSection(False)
        self._peaks.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self._peaks.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in (1, 2):
            self._peaks.headerItem().setTextAlignment(column, Qt.AlignmentFlag.AlignRight)
        self._peaks.currentItemChanged.connect(lambda item: viewer.go_to(self._peaks.indexOfTopLevelItem(item)))
        self._place = button("Plot a place", plots.pick_place, "mActionIdentify", "Click the map")
        self._section = button(
            "Draw a section", plots.draw_section, "mActionMeasure", "Click along it, then right-click"
        )
        self.report = button("Open report", lambda: self._open("report"), "mActionFilePrint")
        folder = button("Open folder", lambda: self._open("folder"), "mIconFolderOpen")
        buttons = QGridLayout()
        for number, widget in enumerate((self._place, self._section, self.report, folder)):
            buttons.addWidget(widget, *divmod(number, 2))

        self._controls, self._nothing = (
            QWidget(),
            label("Run the job, or open the results of an earlier run.", quiet=True),
        )
        self._source = label(quiet=True)
        column = QVBoxLayout(self._controls)
        column.setContentsMargins(0, 0, 0, 0)
        self.out_of_date = label("Out of date: the inputs have changed since this run. Run again.", bold=True)
        self.out_of_date.setStyleSheet("background: #ffe2a8; color: #5c3c00; padding: 5px; border-radius: 3px")
        for widget in (self.out_of_date, self.maps, self._scale, self._time):
            column.addWidget(widget)
        column.addLayout(row(self._play, self.slider))
        column.addWidget(self._peaks, 1)
        column.addWidget(self._verdict)
        column.addLayout(buttons)
        column.addWidget(self._source)
        layout = QVBoxLayout(self)
        layout.addWidget(self._nothing)
        layout.addWidget(self._controls, 1)
        layout.addStretch()
        viewer.changed.connect(self._show_results)
        viewer.stepped.connect(self._show_step)
        # QGIS 3.22 cannot connect Python to the controller's stateChanged, so it is watched while it plays.
        self._while_playing = QTimer(self, interval=200, timeout=self._show_state)
        self._show_results()

    def _show_results(self) -> None:
        summary, key = self._viewer.summary, self._viewer.map_key
        self._nothing.setVisible(summary is None)
        self._controls.setVisible(summary is not None)
        if summary is None:
            return
        self.out_of_date.setVisible(self._viewer.out_of_date)
        self.maps.clear()
        for raster in summary.maps:
            self.maps.addItem(raster.heading, raster.key)
        self.maps.setCurrentIndex(self.maps.findData(key))
        self._scale.show_ramp(summary.rasters[key].ramp if key in summary.rasters else [])
        self.report.setEnabled(summary.report.is_file())
        self._source.setText(f"From {Path(*summary.folder.parts[-2:])}")
        self._verdict.setText(summary.verdict)
        self._verdict.setVisible(bool(summary.verdict))
        self._list_peaks(summary)
        self._show_step()

    def _list_peaks(self, summary: Summary) -> None:
        self._peaks.blockSignals(True)
        self._peaks.clear()
        for time, peak in zip(summary.labels, summary.maxima):
            item = QTreeWidgetItem(self._peaks, [time, f"{peak['settlement_mm']:,.1f}", f"{peak['heave_mm']:,.1f}"])
            for column in (1, 2):
                item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight)
        self._peaks.setColumnHidden(2, all(peak["heave_mm"] < 1 for peak in summary.maxima))
        self._peaks.blockSignals(False)

    def _show_step(self) -> None:
        summary, step = self._viewer.summary, self._viewer.step
        if summary is None:
            return
        self.slider.blockSignals(True)
        self.slider.setMaximum(len(summary.times) - 1)
        self.slider.setValue(step)
        self.slider.blockSignals(False)
        self._show_state()
        self._time.setText(summary.caption(step))
        self._peaks.blockSignals(True)
        self._peaks.setCurrentItem(self._peaks.topLevelItem(step))
        self._peaks.blockSignals(False)

    def _play_or_pause(self) -> None:
        if self._controller.animationState() == compat.PLAYING:
            self._controller.pause()
        else:
            self._viewer.go_to(0 if self.slider.value() == self.slider.maximum() else self.slider.value())
            self._controller.playForward()
        self._show_state()

    def _show_state(self) -> None:
        playing = self._controller.animationState() == compat.PLAYING
        self._play.setIcon(icon("temporal_navigation/pause" if playing else "temporal_navigation/forward"))
        (self._while_playing.start if playing else self._while_playing.stop)()

    def _open(self, what: str) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(getattr(self._viewer.summary, what))))


class _ColourBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._ramp: ColourRamp = []
        self.setMinimumHeight(24 + self.fontMetrics().height())

    def show_ramp(self, ramp: ColourRamp) -> None:
        self._ramp = ramp
        self.update()

    def paintEvent(self, event: Any) -> None:
        if not self._ramp:
            return
        bar = QRectF(14, 2, self.width() - 28, 14)
        place = Scale(Axis(tight=True), [value for value, _ in self._ramp], bar.left(), bar.right(), 50)
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        for value, colour in self._ramp:
            gradient.setColorAt(min(1.0, (place(value) - bar.left()) / bar.width()), QColor(colour))
        painter = QPainter(self)
        painter.fillRect(bar, gradient)
        for tick, name in place.ticks:
            painter.fillRect(QRectF(place(tick), bar.bottom(), 1, 3), self.palette().text())
            painter.drawText(QRectF(place(tick) - 30, 20, 60, self.height() - 20), Qt.AlignmentFlag.AlignCenter, name)
        painter.end()
