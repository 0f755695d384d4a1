"""``consol:design``"""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from .. import compat
from ..engine.client import Watcher
from ..engine.locate import find_engine
from .base import Algorithm, Parameters

_AIMS = {"spacing": "Widest drain spacing", "surcharge": "Lowest surcharge", "removal": "Earliest removal date"}
_USUAL = {
    "ZONE": "Zone: the name of a structure, drain zone or load",
    "ITEM": "Name of the drains or the surcharge to change",
    "MARGIN": "Leave out this much of the zone's edge (m, or ft under US input units)",
}
_ADVANCED = {
    "HEAVE_LIMIT": "Limit on heave after handover (mm)",
    "MINIMUM": "Least spacing, size or day to try",
    "MAXIMUM": "Greatest to try",
    "STEP": "Step between options",
}


class DesignTreatment(Algorithm):
    """Finds the widest drain spacing, the lowest surcharge or the earliest removal date that keeps the settlement
    from handover to the last time under a limit everywhere in a zone, exactly as “consol design” does.

    The site file needs a handover, and the drains or the surcharge at any trial size. Name the zone, or the item to
    change, or neither if the site has only one. Any amount may carry a unit, such as “2 in”.

    It writes the options as a table and a chart, and the design as a new site file for “Run a site file”. When no
    option meets the limit it says so and where, and writes no site file. Embankment stability is not checked.
    """

    ID = "design"
    TITLE = "Design drains or a surcharge"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        self.add_file("SITE", "Site file", "Site files (*.toml)")
        self.addParameter(QgsProcessingParameterEnum("VARY", "Find the", list(_AIMS.values()), defaultValue=0))
        self.addParameter(QgsProcessingParameterString("LIMIT", "Limit on settlement after handover (mm)"))
        for name, description in {**_USUAL, **_ADVANCED}.items():
            parameter = QgsProcessingParameterString(name, description, optional=True)
            if name in _ADVANCED:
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
        options = [f"--vary={list(_AIMS)[self.parameterAsEnum(parameters, 'VARY', context)]}", f"--out={out}"]
        for name in ("LIMIT", *_USUAL, *_ADVANCED):
            if text := self.parameterAsString(parameters, name, context).strip():
                options.append(f"--{name.lower().replace('_', '-')}={text}")
        done = find_engine().follow("design", site, *options, watcher=watcher)
        found = json.loads(Path(done["design"]).read_text(encoding="utf-8"))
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
