"""Undo for every edit of a job, and the one signal that it has changed."""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..job.job import Job

_STEPS_KEPT = 100


@dataclass(frozen=True)
class EditStep:
    title: str
    undo: Callable[[], Any]
    redo: Callable[[], Any]


class Edits(QObject):
    """Whoever changes the job's keys calls ``record``, or does it within ``editing``. Each call is one step to undo."""

    changed = pyqtSignal()  # The keys, a layer or a file of the job now differ, by any means. Not on opening a job.
    recorded = pyqtSignal()  # A step was made, undone or made again.

    def __init__(self, project: QgsProject, parent: QObject) -> None:
        super().__init__(parent)
        self._project = project
        self.follow(None)

    def follow(self, job: Job | None) -> None:
        self._job = job
        self.done: list[EditStep] = []
        self.undone: list[EditStep] = []
        self._keys = copy.deepcopy(job.keys) if job else {}
        self._digest = self._inputs_digest()

    def start_afresh(self) -> None:
        """Take the keys as they now are, with nothing to undo."""
        self.follow(self._job)
        self.recorded.emit()
        self.changed.emit()

    @contextlib.contextmanager
    def editing(self, title: str) -> Iterator[None]:
        """If the block raises, the keys are left as they were."""
        try:
            yield
        except Exception:
            self._restore(self._keys)
            self.recorded.emit()
            raise
        self.record(title)

    def record(self, title: str = "the last edit") -> None:
        """Make one step of whatever has changed in the keys. The title follows "Undo"."""
        if self._job is not None and self._job.keys != self._keys:
            before, after = self._keys, copy.deepcopy(self._job.keys)
            self._keys = after
            self.push(title, lambda: self._restore(before), lambda: self._restore(after))

    def push(self, title: str, undo: Callable[[], Any], redo: Callable[[], Any]) -> None:
        """A step, already made, that is not in the keys: an edit of a layer or a file."""
        self.done = [*self.done[-_STEPS_KEPT:], EditStep(title, undo, redo)]
        self.undone = []
        self._announce()

    def undo(self) -> None:
        if self.done:
            self.done[-1].undo()
            self.undone.append(self.done.pop())
            self._announce()

    def redo(self) -> None:
        if self.undone:
            self.undone[-1].redo()
            self.done.append(self.undone.pop())
            self._announce()

    def review(self) -> None:
        """Look for changes, those made outside the panel included."""
        before, self._digest = self._digest, self._inputs_digest()
        if before != self._digest:
            self.changed.emit()

    def _announce(self) -> None:
        if self._job is not None:
            self._job.modified = True
        self.recorded.emit()
        self.review()

    def _restore(self, keys: dict[str, Any]) -> None:
        if self._job is not None:
            self._job.keys, self._keys = copy.deepcopy(keys), keys

    def _inputs_digest(self) -> str:
        with contextlib.suppress(OSError):  # A file that another program holds is looked at next time.
            return self._job.inputs_digest(self._project) if self._job else ""
        return ""
