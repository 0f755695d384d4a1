"""The map that follows the edit: a draft stands on the map whenever no run stands for the job."""

from __future__ import annotations

import contextlib
from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox

from ..about import Problem
from ..job.job import Job
from ..job.options import option_names
from ..results.draft import DraftView, mark_draft
from ..results.group import inputs_of
from .edits import Edits
from .session import Session
from .widgets import as_html, icon

SETTING = "consol/draft"

_TIP = "Redraw a quick map after each edit. Run gives the full results."
_WORKING = "A draft is being solved. The first after installing takes a minute, as the solver is compiled."
_PATIENCE_MS = 1000  # before the map says that its draft is of an earlier edit


class Drafter(QObject):
    changed = pyqtSignal()  # ``problem`` has.

    def __init__(self, session: Session, edits: Edits) -> None:
        super().__init__(session)
        self._session, self._viewer = session, session.viewer
        self.problem = ""  # Why there is no draft.
        self.switch = QCheckBox("Draft", checked=QgsSettings().value(SETTING, True, bool), toolTip=_TIP)
        self._view: dict[str, Any] = {}
        self._asker = session.asker()
        self._slow = QTimer(self, singleShot=True, interval=_PATIENCE_MS, timeout=self._mark_as_behind)
        self._asker.failed.connect(self._fail)
        self.switch.toggled.connect(self._switch)
        session.opened.connect(self._start_afresh)
        session.loaded.connect(lambda: self._follow(edited=False))
        edits.changed.connect(self._follow)

    @property
    def busy(self) -> bool:
        return self._asker.busy

    @property
    def has_caught_up(self) -> bool:
        """Whether the map shows what was last chosen."""
        return not (self.busy or self.problem)

    def show(self, **view: Any) -> None:
        """Draft another ``option``, ``key`` of a map, or ``day``. The rest stays as it is on the map."""
        job, viewer, draft = self._session.job, self._viewer, self._viewer.draft
        if job is None:
            return
        if self.has_caught_up:
            self._view = {"option": viewer.option, "key": viewer.map_key or "settlement", "day": viewer.day}
        self._view = view = {**self._view, **view}
        if view.get("option") not in option_names(job):
            view["option"] = ""
        span = draft.span if draft and draft.key == view.get("key") else None
        self._slow.start()
        self._asker.ask("draft", self._draw, job=job, span=span, **view)

    def _switch(self, on: bool) -> None:
        QgsSettings().setValue(SETTING, on)
        self._follow()

    def _start_afresh(self) -> None:
        self._stop()
        self._follow(edited=False)

    def _follow(self, edited: bool = True) -> None:
        job = self._session.job
        if self.switch.isChecked() and job and job.entries("boreholes") and not self._has_run(job, edited):
            self.show()
        else:
            self._stop()

    def _has_run(self, job: Job, edited: bool) -> bool:
        """Results that were opened from their files are left on the map until the job is edited."""
        if (run := self._viewer.last_run) is not None:
            with contextlib.suppress(OSError):
                return inputs_of(run) == job.inputs_digest(self._viewer.project) if inputs_of(run) else not edited
        return False

    def _draw(self, answer: dict[str, Any]) -> None:
        self._viewer.show_draft(DraftView(**answer))
        self._tell("")

    def _fail(self, problem: Problem) -> None:
        """The last draft is of another job, and must not stay."""
        self._stop(problem.args[0])

    def _stop(self, problem: str = "") -> None:
        self._asker.withdraw()
        self._viewer.drop_draft()
        self._tell(problem)

    def _tell(self, problem: str) -> None:
        self._slow.stop()
        self.problem = problem and f"There is no draft. {problem}"
        self.switch.setIcon(icon("mIconWarning" if problem else ""))
        self.switch.setToolTip(as_html(self.problem or _TIP))
        self.changed.emit()

    def _mark_as_behind(self) -> None:
        if self.busy:
            mark_draft(self._viewer.project, " (out of date: redrawing…)")
            self.switch.setIcon(icon("mActionRefresh"))
            self.switch.setToolTip(as_html(_WORKING))
