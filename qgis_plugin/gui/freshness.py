"""Noticing that a job's inputs have changed since it was saved, or since it was run."""

from __future__ import annotations

import contextlib
import functools
from typing import Any

from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..job import fingerprint
from ..job.job import Job
from ..job.layers import LAYER
from ..printing.stamp import stamp_drawings
from ..results.group import mark_out_of_date
from ..results.viewer import Viewer

_SIGNALS = ("layerModified", "dataChanged", "afterRollBack", "subsetStringChanged", "crsChanged", "updatedFields")


class Freshness(QObject):
    """It looks again after any edit of the job or its layers, and when the user comes back from another program."""

    reviewed = pyqtSignal()

    def __init__(self, viewer: Viewer, parent: QObject) -> None:
        super().__init__(parent)
        self._viewer, self._project = viewer, viewer.project
        self._job: Job | None = None
        self._watched: list[QgsVectorLayer] = []
        self._soon = QTimer(self, singleShot=True, interval=40, timeout=self.review)
        self._triggers = [self._project.layersRemoved, QgsApplication.instance().applicationStateChanged]
        for signal in self._triggers:
            signal.connect(self.review_soon)

    @property
    def pending(self) -> bool:
        return self._soon.isActive()

    def follow(self, job: Job | None) -> None:
        self._job = job
        self.review_soon()

    def close(self) -> None:
        self._soon.stop()
        self._watch([])
        for signal in self._triggers:
            signal.disconnect(self.review_soon)

    def review_soon(self, *_: Any) -> None:
        self._soon.start()

    def review(self) -> None:
        self._soon.stop()
        job = self._job
        self._watch([self._project.mapLayer(entry.get(LAYER, "")) for _, entry in job.sources()] if job else [])
        if job is None:
            return
        if job.layers_digest not in ("", fingerprint.of_layers(job.keys, self._project)):
            job.modified = True
        with contextlib.suppress(OSError):  # A file that another program holds is looked at next time.
            digest = functools.cache(lambda: job.inputs_digest(self._project))
            if mark_out_of_date(self._project, digest):
                self._viewer.refresh()
            stamp_drawings(self._project, digest)
        self.reviewed.emit()

    def _watch(self, layers: list[QgsVectorLayer | None]) -> None:
        for layer in self._watched:
            with contextlib.suppress(RuntimeError, TypeError):  # It has been deleted.
                for name in _SIGNALS:
                    getattr(layer, name).disconnect(self.review_soon)
        self._watched = list({layer.id(): layer for layer in layers if layer is not None}.values())
        for layer in self._watched:
            for name in _SIGNALS:
                getattr(layer, name).connect(self.review_soon)
