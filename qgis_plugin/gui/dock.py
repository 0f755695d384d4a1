"""The Consol panel."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.gui import QgisInterface, QgsDockWidget
from qgis.PyQt.QtCore import QSize, QTimer
from qgis.PyQt.QtWidgets import (
    QCommandLinkButton,
    QProgressBar,
    QStackedWidget,
    QTabWidget,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from ..about import Problem
from ..job.job import Job
from ..job.keys import InputList
from ..results.summary import Summary
from ..results.viewer import Viewer
from .commands import Commands
from .drafter import Drafter
from .edits import Edits
from .ground_dock import GroundDock
from .inputs_page import InputsPage
from .options_page import OptionsPage
from .plot_dock import PlotDock
from .results_page import ResultsPage
from .session import Messages, Session
from .settings_page import SettingsPage
from .soils_page import SoilsPage
from .widgets import MessageList, as_html, button, icon, label, row, scrolling

# The command, its icon and title, and what the first page says of it.
_TOOLS = (
    ("open_sample", "mActionHelpContents", "Open the sample", "A depot on soft clay and peat, ready to run"),
    (
        "start_from_data",
        "mActionAddDelimitedTextLayer",
        "Start from ground data",
        "AGS files, cone tests or tables of boreholes",
    ),
    ("new", "mActionFileNew", "Start from map layers", "Boreholes and loads that are in this project"),
    ("open", "mActionFileOpen", "Open a site file", "A job that was saved here or written by hand"),
    ("open_results", "mActionAddRasterLayer", "Open results", "The summary.json of an earlier run"),
    ("save", "mActionFileSave", "Save the job", ""),
    ("save_as", "mActionFileSaveAs", "Save the job as", ""),
    ("undo", "mActionUndo", "Undo", ""),
    ("redo", "mActionRedo", "Redo", ""),
    ("set_up_engine", "mActionOptions", "Engine", ""),
)
_SHOWN = "The results are on the map"
_STALE = "The results on the map are out of date."


class Dock(QgsDockWidget):
    def __init__(self, iface: QgisInterface, viewer: Viewer, plots: PlotDock) -> None:
        super().__init__("Consol", iface.mainWindow())
        self.setObjectName("Consol")
        self.session = Session(viewer, self)
        self.edits = Edits(viewer.project, self)
        self.ground = GroundDock(self.session, self.edits, iface.mainWindow())
        self._commands = Commands(self.session, self.edits, iface, self)
        self.inputs = InputsPage(iface, viewer.project, self.edits)
        self.soils, self.settings = SoilsPage(self.session.asker()), SettingsPage()
        self.drafter = Drafter(self.session, self.edits)
        self.results, self.messages = ResultsPage(self.session, self.drafter, plots), MessageList()
        plots.follow(self.session, self.edits)
        self._first_page = QStackedWidget()
        self._first_page.addWidget(self._welcome())
        self._first_page.addWidget(self.inputs)
        self.tabs = QTabWidget(usesScrollButtons=False)
        self._pages: list[Any] = []
        self.add_page(self.inputs, "Inputs", self._first_page)
        self.add_page(self.soils, "Soils")
        self.add_page(self.settings, "Settings")
        self.add_page(self.results, "Results")
        self.options = OptionsPage(self.session, self.edits, self.results, self.command)
        self.add_page(self.options, "Options")
        self.add_page(self.messages, "Messages")
        self.title, self.status = label(bold=True), label(quiet=True)
        self.bar = QProgressBar(visible=False)
        self.check = button(
            "Check", self.command("check"), tip="Look for faults and redraw the inputs, without solving"
        )
        self.show_ground = button("Ground", self.command(self.ground.start), tip="See and correct logs and sections")
        self.run = button("Run", self.command("run"), "mActionStart")
        self.fit = button("Fit…", self.command("fit"), tip="Fit the soils to settlement-plate readings, then run")
        self.cancel = button("Cancel", self.session.worker.cancel)
        self.cancel.hide()

        self.setWidget(QWidget())
        layout = QVBoxLayout(self.widget())
        layout.setContentsMargins(4, 0, 4, 4)
        for widget in (self._toolbar(), self.title, self.tabs, self.status):
            layout.addWidget(widget)
        buttons = row(self.drafter.switch, self.show_ground, self.check, self.fit, self.bar, self.run, self.cancel)
        buttons.setStretchFactor(self.run, 1)
        layout.addLayout(buttons)
        self._editing: QWidget | None = None
        self._redraw_soon = QTimer(self, singleShot=True, interval=0, timeout=self.session.redraw)
        self._offer_soon = QTimer(self, singleShot=True, interval=0, timeout=self._offer_copies)
        self._connect()
        self._recall()

    def add_page(self, page: Any, title: str, holder: QWidget | None = None) -> None:
        """Add a tab. The page may have ``show_job(job)``, which is called on opening a job and after every edit but
        its own; a signal ``edited``, for when it has changed the job's keys; and a signal ``failed``, with a Problem.
        """
        self.tabs.addTab(holder or page, title)
        if hasattr(page, "show_job"):
            self._pages.append(page)
        if hasattr(page, "edited"):
            page.edited.connect(lambda: self._record(page, f"the edit under {title}"))
        if hasattr(page, "failed"):
            page.failed.connect(self._show_problem)

    def command(self, name: str | Callable[[], Any]) -> Callable[..., None]:
        """One of the ``Commands``, or any function, as a slot that stores what is typed and tells of problems."""
        own = {"undo": self.edits.undo, "redo": self.edits.redo}

        def act(*_: Any) -> None:
            with self.session.reporting():
                self._store_typing()
                (name if callable(name) else own.get(name) or getattr(self._commands, name))()
            self.session.freshness.review()
            self._show_title()

        return act

    @property
    def busy(self) -> bool:
        return self.session.busy or self._redraw_soon.isActive() or self._offer_soon.isActive()

    def close_session(self) -> None:
        self._redraw_soon.stop()
        self._offer_soon.stop()
        self.session.stop()
        self.ground.close_tools()
        self.session.freshness.close()
        self.inputs.map.close()
        for signal, slot in self._project_connections():
            signal.disconnect(slot)

    def _toolbar(self) -> QToolBar:
        bar = QToolBar(iconSize=QSize(18, 18))
        self.tools = {}
        for name, icon_name, title, _ in _TOOLS:
            if name in ("save", "undo", "set_up_engine"):
                bar.addSeparator()
            self.tools[name] = bar.addAction(icon(icon_name), title, self.command(name))
        return bar

    def _welcome(self) -> QWidget:
        page = QWidget()
        layout = QVBoxLayout(page)
        for name, icon_name, title, description in _TOOLS:
            if description:
                link = QCommandLinkButton(title, description)
                link.setIcon(icon(icon_name))
                link.setFixedHeight(3 * self.fontMetrics().height() + 14)
                link.clicked.connect(self.command(name))
                layout.addWidget(link)
        layout.addStretch()
        return scrolling(page)

    def _connect(self) -> None:
        session, worker = self.session, self.session.worker
        session.opened.connect(self._show_job)
        session.checked.connect(self._show_check)
        session.previewed.connect(self.inputs.show_preview)
        session.loaded.connect(self._show_results)
        session.failed.connect(self._show_problem)
        self.edits.recorded.connect(self._show_edit)
        self.edits.recorded.connect(self._offer_soon.start)
        session.freshness.reviewed.connect(self.edits.review)
        session.freshness.reviewed.connect(self._show_freshness)
        self.drafter.changed.connect(self._show_freshness)  # A draft hides results that are out of date.
        self.edits.changed.connect(self._redraw_soon.start)
        self.inputs.draw_requested.connect(self._draw)
        self.results.drawing.clicked.connect(self.command("make_drawing"))
        self.messages.changed.connect(self._count_messages)
        worker.busy_changed.connect(self._show_busy)
        worker.progressed.connect(self._show_progress)
        worker.said.connect(self.messages.add)
        worker.cancelled.connect(lambda: self.status.setText("Cancelled."))
        for signal, slot in self._project_connections():
            signal.connect(slot)

    def _project_connections(self) -> list[tuple[Any, Callable[..., None]]]:
        project = self.session.project
        return [
            (project.cleared, self._recall),
            (project.readProject, self._recall),
            (project.writeProject, self._remember),  # Only now is it known where its paths start from.
            (project.layersRemoved, self._relist),
        ]

    def _recall(self, *_: object) -> None:
        self.session.stop()
        self.session.adopt(Job.recall(self.session.project))
        self._show_busy(False)
        self._redraw_soon.start()

    def _remember(self, *_: object) -> None:
        if self.session.job:
            self.session.job.remember(self.session.project)

    def _store_typing(self) -> None:
        if self.session.job:
            self.soils.table.setFocus()  # Ends the editing of a cell.
            self.settings.store()
            self.edits.record("the edit under Settings")

    def _show_job(self) -> None:
        job = self.session.job
        self._first_page.setCurrentIndex(1 if job else 0)
        self.edits.follow(job)
        for page in self._pages:
            page.show_job(job or Job())
            if page is not self.inputs and page is not self.results:
                self.tabs.setTabEnabled(self.tabs.indexOf(page), job is not None)
        for control in (self.show_ground, self.check, self.fit, self.run, self.tools["save"], self.tools["save_as"]):
            control.setEnabled(job is not None)
        self.tabs.setCurrentIndex(0)
        self.messages.show_all([])
        self.status.setText("To begin, choose Add, and a layer or a file of boreholes." if job and not job.path else "")
        self._show_title()

    def _show_title(self) -> None:
        job = self.session.job
        self.title.setText(f"{job.name}{' *' if job.modified else ''}" if job else "How much will the site settle?")
        self.title.setToolTip(as_html(str(job.path)) if job and job.path else "")
        for name, steps in (("undo", self.edits.done), ("redo", self.edits.undone)):
            self.tools[name].setEnabled(bool(steps))
            self.tools[name].setToolTip(as_html(f"{name.capitalize()} {steps[-1].title if steps else ''}"))
        self._remember()

    def _show_freshness(self) -> None:
        stale = self.session.viewer.out_of_date
        self.tabs.setTabIcon(self.tabs.indexOf(self.results), icon("mIconWarning" if stale else ""))
        if not self.session.worker.busy and (
            self.status.text() in ("", _STALE) or self.status.text().startswith(_SHOWN)
        ):
            self.status.setText(_STALE if stale else self.status.text().replace(_STALE, ""))
        self._show_title()

    def _relist(self, *_: object) -> None:
        self.inputs.show_job(self.session.job or Job())

    def _record(self, page: QWidget, title: str) -> None:
        self._editing = page
        try:
            self.edits.record(title)
        finally:
            self._editing = None

    def _show_edit(self) -> None:
        for page in self._pages:
            if page is not self._editing:
                page.show_job(self.session.job or Job())
        self.status.clear()
        self.session.freshness.review()

    def _offer_copies(self) -> None:
        with self.session.reporting():
            if self.session.job and self.session.job.path:  # A new job has no folder until it is saved.
                self._commands.offer_copies()

    def _draw(self, kind: InputList) -> None:
        with self.session.reporting():
            self._store_typing()
            if self._commands.draw(kind):
                self.edits.record("the new layer")
                self.status.setText("Click on the map to draw, and right-click to end a shape.")

    def _show_check(self, messages: Messages) -> None:
        self.messages.show_all(messages)
        if errors := [text for kind, text in messages if kind == "error"]:
            self._show_problem(Problem(*errors))
        else:
            self.status.setText(f"Ready to run{self._tally()}")

    def _show_results(self, summary: Summary) -> None:
        self.messages.show_all(summary.messages)
        if self.tabs.currentWidget() is not self.options:  # Its table compares the results.
            self.tabs.setCurrentWidget(self.results)
        self.status.setText(_SHOWN + self._tally())

    def _show_problem(self, problem: Problem) -> None:
        earlier = [message for message in self.messages.messages if message[0] != "error"]
        self.messages.show_all([*earlier, *(("error", text) for text in problem.args)])
        self.tabs.setCurrentWidget(self.messages)
        self.status.setText("Mend the errors, and try again.")

    def _tally(self) -> str:
        count = sum(kind == "warning" for kind, _ in self.messages.messages)
        return f", with {count} warning{'s' * (count > 1)}: see Messages." if count else "."

    def _count_messages(self) -> None:
        kinds = {kind for kind, _ in self.messages.messages}
        picture = "mIconCritical" if "error" in kinds else "mIconWarning" if "warning" in kinds else ""
        self.tabs.setTabIcon(self.tabs.indexOf(self.messages), icon(picture))

    def _show_busy(self, busy: bool) -> None:
        idle, working = (self.check, self.fit, self.run), (self.bar, self.cancel)
        for widget in idle if busy else working:  # First, or the panel would widen to hold both.
            widget.hide()
        for widget in working if busy else idle:
            widget.show()
        self.status.clear()
        if busy:
            self.messages.show_all([])

    def _show_progress(self, phase: str, fraction: float) -> None:
        self.status.setText(f"{phase}…")
        self.bar.setValue(round(100 * fraction))
