"""``consol:uncertainty``"""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputFile,
    QgsProcessingOutputRasterLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterNumber,
)

from ..engine.client import Watcher
from ..engine.locate import find_engine
from .base import Parameters, ResultsAlgorithm

_RASTERS = {
    "P10": "P10 settlement (mm), a band for each time",
    "P50": "P50 settlement (mm), a band for each time",
    "P90": "P90 settlement (mm), a band for each time",
    "PROBABILITY": "Probability of exceeding the limit, a band for each time",
}
_TABLES = {
    "PERCENTILES": "Bands at boreholes and points",
    "SENSITIVITY": "What matters most",
    "LEAVE_ONE_OUT": "Each borehole, predicted from the others",
}


class UncertaintyBands(ResultsAlgorithm):
    """Runs a site on many samples of its ground, for P10, P50 and P90 maps and the probability of exceeding limits.

    The soils vary by their “spread” in the site file, and layer thickness varies between the boreholes. The limits are
    those of the site's structures and its [uncertainty] table. It can also leave out each borehole in turn, to show
    how well the others predict it. It is “consol run --samples”.
    """

    ID = "uncertainty"
    TITLE = "Settlement with uncertainty"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.add_file("SITE", "Site file", "Site files (*.toml)")
        self.addParameter(
            QgsProcessingParameterNumber("SAMPLES", "Samples (0 for no bands)", defaultValue=200, minValue=0)
        )
        self.addParameter(QgsProcessingParameterBoolean("VALIDATE", "Leave out each borehole in turn", True))
        self.add_destination()
        for name, title in _RASTERS.items():
            self.addOutput(QgsProcessingOutputRasterLayer(name, title))
        for name, title in _TABLES.items():
            self.addOutput(QgsProcessingOutputFile(name, title))

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        site, out = self.path(parameters, "SITE", context), self.output_folder(parameters, context)
        options = ["--samples", str(self.parameterAsInt(parameters, "SAMPLES", context))]
        options += ["--leave-one-out"] * self.parameterAsBoolean(parameters, "VALIDATE", context)
        summary = Path(find_engine().follow("run", site, "--out", out, *options, watcher=watcher)["summary"])
        outputs = self.deliver(summary, self.parameterAsBoolean(parameters, "LOAD", context))
        for name in (*_RASTERS, *_TABLES):
            path = summary.with_name(name.lower() + (".tif" if name in _RASTERS else ".csv"))
            outputs[name] = str(path) if path.is_file() else None
        return outputs
