"""``consol:design``"""

from __future__ import annotations

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from .. import compat
from ..engine.client import Watcher
from ..engine.locate import find_engine
from ..job import design
from .base import Algorithm, Parameters


class DesignTreatment(Algorithm):
    """Finds the widest spacing or the least depth of drains or treatment, the lowest surcharge, the earliest removal
    date or the smallest pads that keep settlement under a limit, exactly as “consol design” does.

    The site file needs the works at any trial size. The limit is on settlement from handover to the last time,
    everywhere in a zone; without one, the structures' own limits hold. Name the zone, or the item to change, or neither
    if the site has only one. Any amount may carry a unit, such as “2 in”.

    It writes the options as a table and a chart, and the design as a new site file for “Run a site file”. When no
    option meets the limit it says so and where, and writes no site file. Stability and bearing are not checked.
    """

    ID = "design"
    TITLE = "Design treatment or pads"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.add_file("SITE", "Site file", "Site files (*.toml)")
        self.addParameter(QgsProcessingParameterEnum("VARY", "Find the", list(design.AIMS.values()), defaultValue=0))
        for key in (*design.USUAL, *design.ADVANCED):
            name, description = key.name.upper(), f"{key.heading('SI')}. {key.hint}"
            if key.form == "flag":
                parameter = QgsProcessingParameterBoolean(name, description, defaultValue=False)
            else:
                parameter = QgsProcessingParameterString(name, description, optional=True)
            if key in design.ADVANCED:
                parameter.setFlags(parameter.flags() | compat.ADVANCED_PARAMETER)
            self.addParameter(parameter)
        self.addParameter(QgsProcessingParameterFolderDestination("OUTPUT", "Folder for the design"))
        self.addOutput(QgsProcessingOutputBoolean("MET", "Whether the limit can be met"))
        self.addOutput(QgsProcessingOutputNumber("VALUE", "The spacing, size or day"))
        self.addOutput(QgsProcessingOutputNumber("RESIDUAL", "Greatest settlement after handover in the zone (mm)"))
        self.addOutput(QgsProcessingOutputString("VERDICT", "Verdict"))
        self.addOutput(QgsProcessingOutputFile("DESIGN", "The design as a site file"))
        self.addOutput(QgsProcessingOutputFile("TABLE", "Table of the options"))
        self.addOutput(QgsProcessingOutputFile("CHART", "Chart of the options"))

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        site, out = self.path(parameters, "SITE", context), self.output_folder(parameters, context)
        aim, given = list(design.AIMS)[self.parameterAsEnum(parameters, "VARY", context)], {}
        for key in (*design.USUAL, *design.ADVANCED):
            read = self.parameterAsBoolean if key.form == "flag" else self.parameterAsString
            value = read(parameters, key.name.upper(), context)
            given[key.name] = value.strip() if isinstance(value, str) else value
        found = design.design(find_engine(), site, out, aim, given, watcher)
        watcher.message("note" if found["met"] else "warning", found["verdict"])
        return {
            "OUTPUT": str(out),
            "MET": found["met"],
            "VALUE": found["value"],
            "RESIDUAL": found["residual_mm"],
            "VERDICT": found["verdict"],
            "DESIGN": str(out / "site.toml") if found["met"] else None,
            "TABLE": str(out / "design.csv"),
            "CHART": str(out / "design.png"),
        }
