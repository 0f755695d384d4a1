"""``consol:runsite``"""

from __future__ import annotations

from qgis.core import QgsProcessingContext

from ..engine.client import Watcher
from ..engine.locate import find_engine
from .base import Parameters, ResultsAlgorithm


class RunSite(ResultsAlgorithm):
    """Computes the settlement of the site that a site file describes, exactly as “consol run” does.

    The results folder receives settlement rasters and contours for every time, tables, and a calculation report.
    Give each run its own folder: QGIS holds the files of loaded results open.
    """

    ID = "runsite"
    TITLE = "Run a site file"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.add_file("SITE", "Site file", "Site files (*.toml)")
        self.add_destination()

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        site, out = self.path(parameters, "SITE", context), self.output_folder(parameters, context)
        return self.deliver(find_engine().run(site, out, watcher), self.parameterAsBoolean(parameters, "LOAD", context))
