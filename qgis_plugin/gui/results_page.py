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
from ..job.options import option_names
from ..plots.chart import Axis
from ..plots.scale import Scale
from ..plots.series import THE_JOB
from ..results.alignments import long_sections
from ..results.draft import DraftView
from ..results.group import inputs_of
from ..results.summary import DIFFERENCE, ColourRamp, Summary
from .drafter import Drafter
from .plot_dock import PlotDock
from .session import Session
from .widgets import add_action, button, icon, label, menu_button, row

_NOTHING = "Run the job, or open the results of an earlier run."
_DRAFT = "Draft: a quick map, without checks or warnings. Run the job for results."


class ResultsPage(QWidget):
    def __init__(self, session: Session, drafter: Drafter, plots: PlotDock) -> None:
        super().__init__()
        self._session, self._drafter = session, drafter
        self._viewer = viewer = session.viewer
        self._controller = viewer.canvas.temporalController()
        self.options, self.maps = _choice("The job, or one of its options"), _choice("Which map")
        self.options.activated.connect(lambda: self.show_option(self.options.currentData()))
        self.maps.activated.connect(self._choose_map)
        self.slider = QSlider(Qt.Orientation.Horizontal, tickPosition=QSlider.TickPosition.TicksBelow, pageStep=1)
        self.slider.valueChanged.connect(self._choose_step)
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
        self.long_section = menu_button("Long section", "mActionMeasureBearing", "Along an alignment")
        self.long_section.menu().aboutToShow.connect(self._list_alignments)
        self._plots = plots
        self._folder = button("Open folder", lambda: self._open("folder"), "mIconFolderOpen")
        self.drawing = button("Drawing for the client", None, "mActionNewLayout", "An A3 layout of this map and time")
        buttons = QGridLayout()
        for number, widget in enumerate((self._place, self._section, self.report, self._folder)):
            buttons.addWidget(widget, *divmod(number, 2))
        buttons.addWidget(self.long_section, 2, 0, 1, 2)
        buttons.addWidget(self.drawing, 3, 0, 1, 2)

        self._controls, self._nothing = QWidget(), label(quiet=True)
        self._source = label(quiet=True)
        column = QVBoxLayout(self._controls)
        column.setContentsMargins(0, 0, 0, 0)
        self.out_of_date = _banner("Out of date: the inputs have changed since this run. Run again.")
        self.draft = _banner(_DRAFT)
        for widget in (self.out_of_date, self.draft, self.options, self.maps, self._scale, self._time):
            column.addWidget(widget)
        column.addLayout(row(self._play, self.slider))
        column.addWidget(self._peaks, 1)
        column.addWidget(self._verdict)
        column.addLayout(buttons)
        column.addWidget(self._source)
        column.addStretch()
        layout = QVBoxLayout(self)
        layout.addWidget(self._nothing)
        layout.addWidget(self._controls, 1)
        layout.addStretch()
        viewer.changed.connect(self._show_results)
        drafter.changed.connect(self._show_results)
        viewer.stepped.connect(self._show_step)
        # QGIS 3.22 cannot connect Python to the controller's stateChanged, so it is watched while it plays.
        self._while_playing = QTimer(self, interval=200, timeout=self._show_state)
        self._show_results()

    @property
    def shows_what_was_chosen(self) -> bool:
        return self._drafter.has_caught_up

    def show_option(self, name: str, key: str | None = None) -> None:
        """Put the job or an option on the map: its results if the run on show has them, and otherwise a draft."""
        viewer, summary = self._viewer, self._viewer.summary
        key, day = key or viewer.map_key or "settlement", viewer.day
        if summary is None or name not in (summary.option, *summary.options):
            self._drafter.show(option=name, key=key)
            return
        with self._session.reporting():
            if name != summary.option:
                self._session.show_results(summary.options[name], summary.folder, inputs_of(viewer.group))
            viewer.show_map(key)
            if viewer.summary and day in viewer.summary.times:
                viewer.go_to(viewer.summary.times.index(day))

    def _list_alignments(self) -> None:
        self.long_section.menu().clear()
        for road in long_sections(self._viewer.draft or self._viewer.summary):
            add_action(self.long_section.menu(), road.name.replace("&", "&&"), self._plots.plot_along, road)

    def _choose_map(self) -> None:
        if self._viewer.draft:
            self._drafter.show(key=self.maps.currentData())
        else:
            self._viewer.show_map(self.maps.currentData())

    def _choose_step(self, step: int) -> None:
        if draft := self._viewer.draft:
            self._drafter.show(day=draft.times[step])
        else:
            self._viewer.go_to(step)

    def _show_results(self) -> None:
        summary, draft = self._viewer.summary, self._viewer.draft
        self._nothing.setText(self._drafter.problem or _NOTHING)
        self._nothing.setVisible(not (summary or draft) or bool(self._drafter.problem))
        self._controls.setVisible(bool(summary or draft))
        self.out_of_date.setVisible(self._viewer.out_of_date)
        self.draft.setVisible(bool(draft))
        self.long_section.setVisible("alignments" in summary.layers if summary else bool(draft and draft.alignments))
        for widget in (self._play, self._peaks, self.report, self._folder, self.drawing, self._source):
            widget.setVisible(not draft)
        if summary:
            self._show_run(summary)
        elif draft:
            self._show_draft(draft)
        self._verdict.setVisible(bool(self._verdict.text()))

    def _show_run(self, summary: Summary) -> None:
        key = self._viewer.map_key
        self._offer(list(summary.options), {raster.key: raster.heading for raster in summary.maps})
        self._scale.show_ramp(summary.rasters[key].ramp if key in summary.rasters else [])
        self.report.setEnabled(summary.report.is_file())
        self._source.setText(f"From {Path(*summary.folder.parts[-2:])}")
        self._verdict.setText(summary.verdict)
        self._list_peaks(summary)
        self._show_step()

    def _show_draft(self, draft: DraftView) -> None:
        names = option_names(self._session.job) if self._session.job else []
        self._offer(["", *names], {key: f"{title} (mm)" for key, title in draft.maps.items()})
        self._scale.show_ramp(draft.ramp)
        peaks = ", and ".join(words for words, _ in draft.extremes)
        nothing = "No difference." if draft.key == DIFFERENCE else "Nothing moves."
        blank = f" {draft.failed:,} places could not be solved, and are left blank." * bool(draft.failed)
        self._verdict.setText((f"At most {peaks}." if peaks else nothing) + blank)
        self._time.setText(f"After {draft.labels[draft.step]}" * draft.per_time)
        if not self._drafter.busy:
            self._set_slider(draft.step, len(draft.times), draft.per_time)

    def _offer(self, options: list[str], maps: dict[str, str]) -> None:
        for box, items, chosen in (
            (self.options, {name: name or THE_JOB for name in options}, self._viewer.option),
            (self.maps, maps, self._viewer.map_key),
        ):
            box.clear()
            for key, title in items.items():
                box.addItem(title, key)
            box.setCurrentIndex(box.findData(chosen))
        self.options.setVisible(len(options) > 1)

    def _set_slider(self, step: int, count: int, enabled: bool = True) -> None:
        self.slider.blockSignals(True)
        self.slider.setMaximum(count - 1)
        self.slider.setValue(step)
        self.slider.blockSignals(False)
        self.slider.setEnabled(enabled)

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
        self._set_slider(step, len(summary.times))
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


def _choice(tip: str) -> QComboBox:
    """A long name must not widen the panel."""
    return QComboBox(toolTip=tip, sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)


def _banner(text: str) -> QWidget:
    banner = label(text, bold=True)
    banner.setStyleSheet("background: #ffe2a8; color: #5c3c00; padding: 5px; border-radius: 3px")
    return banner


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
        for number, (value, colour) in enumerate(self._ramp):  # Qt keeps only one of two colours at the same place.
            gradient.setColorAt(min(1.0, (place(value) - bar.left()) / bar.width() + 1e-6 * number), QColor(colour))
        painter = QPainter(self)
        painter.fillRect(bar, gradient)
        for tick, name in place.ticks:
            painter.fillRect(QRectF(place(tick), bar.bottom(), 1, 3), self.palette().text())
            painter.drawText(QRectF(place(tick) - 30, 20, 60, self.height() - 20), Qt.AlignmentFlag.AlignCenter, name)
        painter.end()
