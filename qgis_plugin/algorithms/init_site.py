"""``consol:initsite``"""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputFile,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFolderDestination,
)

from ..engine.client import Watcher
from ..engine.locate import find_engine
from ..job.job import crs_text
from .base import Algorithm, Parameters


class InitSite(Algorithm):
    """Writes a first site file from an AGS3 or AGS4 file, or from a table of boreholes, as “consol init” does.

    It groups the strata into a few soils, takes their values from the file's tests where it can, and adds an example
    load. Values that were not measured are flagged in every run until you confirm them. Open the site file in the
    Consol panel to do that, and to draw the real loads.

    Give the CRS if the data state none: it is never guessed. A site file that is already there is never overwritten.
    """

    ID = "initsite"
    TITLE = "Site file from ground data"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.add_file(
            "INPUT",
            "AGS or cone file, or table of boreholes",
            "Ground data (*.ags *.AGS *.gef *.GEF *.xml *.csv *.txt *.xlsx)",
        )
        self.add_file("STRATA", "Table of strata, if they are apart", "Tables (*.csv *.txt *.xlsx)", optional=True)
        self.addParameter(QgsProcessingParameterCrs("CRS", "CRS of the coordinates", optional=True))
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the job"))
        self.addOutput(QgsProcessingOutputFile("SITE", "Site file"))

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        out, crs = self.output_folder(parameters, context), crs_text(self.parameterAsCrs(parameters, "CRS", context))
        strata = (
            self.path(parameters, "STRATA", context) if self.parameterAsFile(parameters, "STRATA", context) else None
        )
        made = find_engine().init([self.path(parameters, "INPUT", context)], out, crs or "", watcher, strata)
        for kind in ("warning", "note"):
            for text in made[f"{kind}s"]:
                watcher.message(kind, text)
        return {"OUTPUT": str(out), "SITE": made["site"]}
