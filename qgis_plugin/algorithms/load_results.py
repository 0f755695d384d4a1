"""``consol:loadresults``"""

from __future__ import annotations

from qgis.core import QgsProcessingContext

from ..engine.client import Watcher
from .base import Parameters, ResultsAlgorithm


class LoadResults(ResultsAlgorithm):
    """Adds the results of any run to the project as one group, and sets the Temporal Controller to their times.

    Choose the summary.json in the results folder. This needs no engine, so it also opens a colleague's results.
    """

    ID = "loadresults"
    TITLE = "Load results"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.add_file("INPUT", "Summary of a run", "Consol results (*.json)")
        self.add_outputs()

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        return self.deliver(self.path(parameters, "INPUT", context), load=True)
