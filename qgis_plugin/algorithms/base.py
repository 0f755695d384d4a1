"""What the algorithms share. A new one names itself, declares its parameters, and does its work in ``execute``."""

from __future__ import annotations

import inspect
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMessageLog,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProject,
)
from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal, pyqtSlot
from qgis.PyQt.QtGui import QIcon

from .. import about
from ..about import Cancelled, Problem
from ..engine.client import Watcher
from ..results.group import add_results
from ..results.summary import Summary

Parameters = dict[str, Any]


class Algorithm(QgsProcessingAlgorithm):
    """A subclass's docstring is its help text."""

    ID = ""
    TITLE = ""

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        """Runs on a background thread. It may raise Problem or Cancelled."""
        raise NotImplementedError

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        paragraphs = inspect.cleandoc(type(self).__doc__ or "").split("\n\n")
        return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)

    def tags(self) -> list[str]:
        return ["settlement", "consolidation", "geotechnical", "borehole"]

    def icon(self) -> QIcon:
        return QIcon(about.ICON)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        try:
            return self.execute(parameters, context, _watcher(feedback))
        except Cancelled:
            return {}
        except (Problem, OSError) as problem:
            raise QgsProcessingException(str(problem)) from None

    def add_file(self, name: str, description: str, patterns: str, optional: bool = False) -> None:
        self.addParameter(QgsProcessingParameterFile(name, description, fileFilter=patterns, optional=optional))

    def path(self, parameters: Parameters, name: str, context: QgsProcessingContext) -> Path:
        return Path(self.parameterAsFile(parameters, name, context)).absolute()

    def output_folder(self, parameters: Parameters, context: QgsProcessingContext) -> Path:
        return Path(self.parameterAsFileOutput(parameters, "OUTPUT", context)).absolute()


class ResultsAlgorithm(Algorithm):
    """One that ends with a run's results, which it offers as outputs and can add to the project."""

    _to_load: Summary | None = None

    def add_destination(self) -> None:
        self.addParameter(QgsProcessingParameterBoolean("LOAD", "Add the animated results to the project", True))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Results folder"))
        self.add_outputs()

    def add_outputs(self) -> None:
        self.addOutput(QgsProcessingOutputFile("SUMMARY", "Summary"))
        self.addOutput(QgsProcessingOutputRasterLayer("SETTLEMENT", "Settlement (mm), a band for each time"))
        self.addOutput(QgsProcessingOutputVectorLayer("CONTOURS", "Contours"))
        self.addOutput(QgsProcessingOutputFile("POINTS", "Settlement at boreholes and points"))
        self.addOutput(QgsProcessingOutputFile("REPORT", "Report"))
        self.addOutput(QgsProcessingOutputNumber("MAX_SETTLEMENT", "Greatest settlement at any time (mm)"))

    def deliver(self, path: Path, load: bool) -> Parameters:
        """The outputs for a summary.json."""
        summary = Summary(path)
        self._to_load = summary if load else None
        settlement = summary.rasters.get("settlement")
        return {
            "OUTPUT": str(summary.folder),
            "SUMMARY": str(summary.path),
            "SETTLEMENT": str(settlement.path) if settlement else None,
            "CONTOURS": f"{summary.geopackage}|layername=contours" if "contours" in summary.layers else None,
            "POINTS": str(summary.folder / "points.csv"),
            "REPORT": str(summary.report),
            "MAX_SETTLEMENT": max((peak["settlement_mm"] for peak in summary.maxima), default=None),
        }

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> Parameters:
        if self._to_load and context.project():
            if QThread.currentThread() != _LOADER.thread():
                _LOADER.requested.emit(self._to_load, context.project())
                return {}
            try:
                add_results(self._to_load, context.project())
            except Problem as problem:
                raise QgsProcessingException(str(problem)) from None
        return {}


class _Loader(QObject):
    """Only the main thread may change a project, and a model post-processes its steps on a thread of its own."""

    requested = pyqtSignal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.requested.connect(self._load)

    @pyqtSlot(object, object)
    def _load(self, summary: Summary, project: QgsProject) -> None:
        try:
            add_results(summary, project)
        except Problem as problem:
            QgsMessageLog.logMessage(str(problem), "Consol")


_LOADER = _Loader()


def _watcher(feedback: QgsProcessingFeedback) -> Watcher:
    phases = [""]

    def progress(phase: str, fraction: float) -> None:
        if phase != phases[-1]:
            phases.append(phase)
            feedback.pushInfo(phase)
        feedback.setProgress(100 * fraction)

    def message(kind: str, text: str) -> None:
        (feedback.pushWarning if kind == "warning" else feedback.pushInfo)(text)

    return Watcher(progress, message, feedback.isCanceled)
