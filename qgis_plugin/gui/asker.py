"""Questions to the standing engine, answered while the window carries on."""

from __future__ import annotations

import contextlib
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..about import Cancelled, Problem
from ..engine.client import Watcher
from ..engine.locate import find_engine
from ..job.job import Job
from .task import outcome_of


class Asker(QObject):
    """It wants only the answer to its latest question: asking again withdraws the one before."""

    failed = pyqtSignal(object)  # Problem: the job has faults, or the engine has.
    _answered = pyqtSignal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._withdrawn: threading.Event | None = None
        self._answered.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._withdrawn is not None

    def ask(self, question: str, then: Callable[[Any], None], **arguments: Any) -> None:
        """Call ``then`` with the answer, later and on this thread. A ``Job`` is sent as it stands, saved or not."""
        self.withdraw()
        scratch = tempfile.TemporaryDirectory(prefix="consol-")
        try:
            engine = find_engine()
            sent = _sent(arguments, Path(scratch.name))
        except Problem as problem:
            scratch.cleanup()
            self.failed.emit(problem)
            return
        withdrawn = self._withdrawn = threading.Event()

        def wait() -> None:
            outcome = outcome_of(lambda: engine.query(question, Watcher(cancelled=withdrawn.is_set), **sent))
            with contextlib.suppress(OSError):  # On Windows the engine may still be reading a withdrawn job's layers.
                scratch.cleanup()
            with contextlib.suppress(RuntimeError):  # The plugin has been unloaded.
                self._answered.emit(withdrawn, then, outcome)

        threading.Thread(target=wait, daemon=True).start()

    def withdraw(self) -> None:
        if self._withdrawn is not None:
            self._withdrawn.set()
        self._withdrawn = None

    def _deliver(self, asked: threading.Event, then: Callable[[Any], None], outcome: Any) -> None:
        if asked is not self._withdrawn:
            return
        self._withdrawn = None
        if isinstance(outcome, Problem):
            self.failed.emit(outcome)
        elif not isinstance(outcome, Cancelled):
            then(outcome)


def ask_now(question: str, **arguments: Any) -> Any:
    """The answer to a quick question, for which the window waits. Raises Problem."""
    with tempfile.TemporaryDirectory(prefix="consol-") as scratch:
        return find_engine().query(question, **_sent(arguments, Path(scratch)))


def _sent(arguments: dict[str, Any], scratch: Path) -> dict[str, Any]:
    project = QgsProject.instance()
    return {k: v.as_it_stands(project, scratch / k) if isinstance(v, Job) else v for k, v in arguments.items()}
