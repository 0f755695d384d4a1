"""Work in the background, in QGIS's task manager."""

from __future__ import annotations

import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..about import Cancelled, Problem
from ..engine.client import Watcher


class Worker(QObject):
    """Does one thing at a time. Its signals and callbacks come on the main thread."""

    progressed = pyqtSignal(str, float)
    said = pyqtSignal(str, str)  # kind, text
    failed = pyqtSignal(object)  # Problem
    cancelled = pyqtSignal()
    busy_changed = pyqtSignal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._task: _Task | None = None

    @property
    def busy(self) -> bool:
        return self._task is not None

    def start(
        self,
        title: str,
        work: Callable[[Watcher], Any],
        then: Callable[[Any], None],
        otherwise: Callable[[], None] = lambda: None,
    ) -> None:
        """Call ``work`` on another thread; ``then`` with its result, or ``otherwise`` if it fails or is cancelled."""
        if self.busy:
            otherwise()
            raise Problem("Consol is still busy. Wait for it, or cancel it.")

        def end(outcome: Any) -> None:
            self._task = None
            self.busy_changed.emit(False)
            if not isinstance(outcome, (Problem, Cancelled)):
                then(outcome)
                return
            otherwise()
            if isinstance(outcome, Problem):
                self.failed.emit(outcome)
            else:
                self.cancelled.emit()

        self._task = _Task(f"Consol: {title}", work, end)
        self._task.progressed.connect(self.progressed)
        self._task.said.connect(self.said)
        self.busy_changed.emit(True)
        self.progressed.emit(title, 0.0)
        QgsApplication.taskManager().addTask(self._task)

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()

    def abandon(self) -> None:
        """Cancel, wait for the child process to end, and tell nobody."""
        if task := self._task:
            self._task, task.end = None, lambda outcome: None
            task.cancel()
            task.waitForFinished(5000)


def outcome_of(work: Callable[[], Any]) -> Any:
    """The result of some work, or the ``Problem`` or ``Cancelled`` that stopped it."""
    try:
        return work()
    except (Problem, Cancelled) as stop:
        return stop
    except Exception:  # It would be lost on another thread.
        return Problem(f"The plugin failed. Please report this.\n{traceback.format_exc()}")


class _Task(QgsTask):
    progressed = pyqtSignal(str, float)
    said = pyqtSignal(str, str)

    def __init__(self, title: str, work: Callable[[Watcher], Any], end: Callable[[Any], None]) -> None:
        super().__init__(title)
        self._work, self.end = work, end
        self._outcome: Any = Cancelled()

    def run(self) -> bool:
        self._outcome = outcome_of(lambda: self._work(Watcher(self._progress, self.said.emit, self.isCanceled)))
        return not isinstance(self._outcome, (Problem, Cancelled))

    def finished(self, result: bool) -> None:
        self.end(self._outcome)

    def _progress(self, phase: str, fraction: float) -> None:
        self.setProgress(100 * fraction)
        self.progressed.emit(phase, fraction)
