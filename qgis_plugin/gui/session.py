"""What the dock does with its job: open, save, check and run it. The dock asks the questions and shows the answers."""

from __future__ import annotations

import contextlib
import copy
import functools
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..about import Problem
from ..engine.client import Watcher
from ..engine.locate import find_engine
from ..job import drawing
from ..job.job import Job, new_run_folder
from ..job.preview import Preview
from ..results.group import add_results, folder_of, groups_with_role, record_inputs
from ..results.summary import Summary
from ..results.viewer import Viewer, bring_into_view
from .asker import Asker
from .freshness import Freshness
from .task import Worker

Messages = list[tuple[str, str]]


class Session(QObject):
    opened = pyqtSignal()  # Another job, or none.
    checked = pyqtSignal(list)  # Messages
    previewed = pyqtSignal(object)  # Preview
    loaded = pyqtSignal(object)  # Summary
    failed = pyqtSignal(object)  # Problem

    def __init__(self, viewer: Viewer, parent: QObject) -> None:
        super().__init__(parent)
        self.viewer, self.project = viewer, viewer.project
        self.job: Job | None = None
        self.freshness = Freshness(viewer, self)
        self.worker = Worker(self)
        self.worker.failed.connect(self.failed)
        self._previewer = self.asker()
        self._previewer.failed.connect(lambda problem: self._report_check([("error", text) for text in problem.args]))
        self._told: Messages | None = None  # What to show with the check under way; None if that is a quiet one.
        self._zoom = False
        self._outlines_hidden: bool | None = None
        self.freshness.reviewed.connect(self._suit_outlines)

    def asker(self) -> Asker:
        """A way to ask the engine about the job. Its question is withdrawn when another job is opened."""
        return Asker(self)

    @contextlib.contextmanager
    def reporting(self) -> Iterator[None]:
        """Tell the user of a problem, instead of raising it."""
        try:
            yield
        except Problem as problem:
            self.failed.emit(problem)
        except OSError as problem:
            self.failed.emit(Problem(f"{problem.filename} cannot be used: {problem.strerror}. Choose another folder."))

    @property
    def busy(self) -> bool:
        return self.worker.busy or self.freshness.pending or any(asker.busy for asker in self.findChildren(Asker))

    def stop(self) -> None:
        self.worker.abandon()
        self._withdraw_questions()

    def adopt(self, job: Job | None) -> None:
        self._withdraw_questions()
        self.job = job
        self.freshness.follow(job)
        self.opened.emit()

    def open(self, path: Path, told: Messages | None = None) -> None:
        """Open a site file, and draw it. ``told`` are messages to show with its own."""
        job = Job.open(path, find_engine())
        self.viewer.drop_draft()
        drawing.remove_outlines(self.project)
        drawing.tie_to_layers(job, self.project)
        for group in groups_with_role(self.project, "results") if not self.job or self.job.path != job.path else []:
            group.setItemVisibilityChecked(False)
        self.adopt(job)
        self.check(told, zoom=True)

    def redraw(self) -> None:
        """Bring the outlines and the list of works up to date. A job that is half made may have faults, which wait."""
        with contextlib.suppress(Problem, OSError):
            if self.job:
                self._ask_for_preview()

    def check(self, told: Messages | None = None, zoom: bool = False) -> None:
        """Have the engine read the job, draw what it found, and show its messages."""
        self._told, self._zoom = told or [], zoom
        self._ask_for_preview()

    def run(self, readings: Path | None = None) -> None:
        """Run the job as it stands, or fitted to plate readings, into a new folder beside its site file."""
        job, engine = self._current(), find_engine()
        show = functools.partial(self._show_run, job.inputs_digest(self.project))
        if readings:
            self.work_in_new_folder("Fitting", lambda site, out, w: engine.fit(site, readings, out, w), show)
        else:
            self.work_in_new_folder("Running", engine.run, show)

    def work_in_new_folder(
        self, verb: str, work: Callable[[Path, Path, Watcher], Any], then: Callable[[Any], None]
    ) -> None:
        """``work`` takes a site file of the job as it stands, and a folder, which is removed if it fails."""
        job, engine = self._current(), find_engine()
        if job.path is None:
            raise Problem("Save the job first: its results go beside it.")
        folder = new_run_folder(job.path)
        discard = functools.partial(shutil.rmtree, folder, ignore_errors=True)
        try:
            site = job.site_file(folder, engine, self.project)
        except Problem:
            discard()
            raise
        self.worker.start(f"{verb} {job.path.name}", functools.partial(work, site, folder), self.then(then), discard)

    def show_results(self, path: Path, replacing: Path | None = None, inputs: str = "") -> None:
        """``inputs`` is the digest of the job that gave them, if it is known."""
        summary = Summary(path)
        record_inputs(add_results(summary, self.project, replacing), inputs)
        self.viewer.refresh()
        self.loaded.emit(summary)
        self.freshness.review()  # The job may have been edited while it ran.

    def then(self, step: Callable[[Any], None]) -> Callable[[Any], None]:
        """``step`` as a worker's callback, with its problems told to the user."""

        def guarded(result: Any) -> None:
            with self.reporting():
                step(result)

        return guarded

    def _withdraw_questions(self) -> None:
        for asker in self.findChildren(Asker):
            asker.withdraw()
        self._told, self._zoom = None, False

    def _ask_for_preview(self) -> None:
        job = self._current()
        asked = copy.deepcopy(job)

        def show(answer: dict[str, Any]) -> None:
            preview, was_dirty = Preview(asked, answer), self.project.isDirty()
            is_first = not groups_with_role(self.project, "outlines")
            layers = drawing.show_outlines(job, preview, self.project)
            self._outlines_hidden = None if is_first else self._outlines_hidden
            self._suit_outlines()
            if self._told is None:  # A project keeps no outlines, so drawing them again is no change to it.
                self.project.setDirty(was_dirty)
            if is_first or self._told is not None:
                bring_into_view(self.viewer.canvas, layers, always=self._zoom and self.viewer.summary is None)
            self.previewed.emit(preview)
            self._report_check(preview.messages)

        self._previewer.ask("preview", show, job=job, thorough=self._told is not None)

    def _report_check(self, messages: Messages) -> None:
        told, self._told, self._zoom = self._told, None, False
        if told is not None and not self.worker.busy:
            self.checked.emit([*told, *messages])

    def _show_run(self, inputs: str, summary: Path) -> None:
        last = folder_of(run) if (run := self.viewer.last_run) else None
        is_earlier_run = last is not None and summary.resolve().parents[1] in last.resolve().parents
        self.show_results(summary, last if is_earlier_run else None, inputs)

    def _current(self) -> Job:
        if self.job is None:
            raise Problem("Open a job first.")
        return self.job

    def _suit_outlines(self) -> None:
        """Results that are up to date draw the works themselves."""
        hidden = self.viewer.summary is not None and not self.viewer.out_of_date
        if hidden != self._outlines_hidden:  # In between, the tick is the user's.
            for group in groups_with_role(self.project, "outlines"):
                group.setItemVisibilityChecked(not hidden)
                group.setExpanded(group.isExpanded() and not hidden)
                self._outlines_hidden = hidden
