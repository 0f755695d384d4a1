"""``consol:fit``"""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingParameterString,
)

from ..engine.client import Watcher
from ..engine.locate import find_engine
from ..results.plates import READINGS_FILES
from ..results.summary import Summary
from .base import Parameters, ResultsAlgorithm


class FitSite(ResultsAlgorithm):
    """Calibrates a site's soils to settlement-plate readings, and forecasts from them, exactly as “consol fit” does.

    The readings are a table with a row for each: “point”, which names one of the site's points or boreholes; “date”
    or “time_days”; and “settlement_mm” or “level”. Late zeros, gaps and outliers are allowed for.

    The results folder receives all that a run gives, with P10 to P90 bands, Asaoka's and the hyperbolic forecast for
    each plate, and the fitted site as a new site file. The site file that you choose is not changed.
    """

    ID = "fit"
    TITLE = "Fit to plate readings"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.add_file("SITE", "Site file", "Site files (*.toml)")
        self.add_file("READINGS", "Readings", READINGS_FILES)
        until = "Hold back the readings after this day or date, to test the forecast"
        self.addParameter(QgsProcessingParameterString("UNTIL", until, optional=True))
        self.add_destination()
        self.addOutput(QgsProcessingOutputFile("FITTED", "The fitted site file"))
        self.addOutput(QgsProcessingOutputFile("PLATES", "Table of the plates' forecasts"))
        self.addOutput(QgsProcessingOutputNumber("MISS", "Root mean square miss of the readings (mm)"))

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        site, readings = (self.path(parameters, name, context) for name in ("SITE", "READINGS"))
        out, until = self.output_folder(parameters, context), self.parameterAsString(parameters, "UNTIL", context)
        path = find_engine().fit(site, readings, out, watcher, until.strip())
        fit = Summary(path).fit
        own = {"FITTED": str(out / fit["site"]), "PLATES": str(out / "fit_plates.csv"), "MISS": fit["rms_mm"]}
        return {**self.deliver(path, self.parameterAsBoolean(parameters, "LOAD", context)), **own}
