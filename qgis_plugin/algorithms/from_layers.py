"""``consol:settlementmap``"""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingOutputFile,
    QgsProcessingParameterCrs,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from .. import compat
from ..engine.client import Watcher
from ..engine.locate import find_engine
from ..job.job import Job, TomlTable, crs_text, unused_path
from ..job.layers import export
from ..job.values import FormKey
from .base import Parameters, ResultsAlgorithm

# Each source's description and type, and the keys whose field can be chosen.
_SOURCES = {
    "BOREHOLES": ("Boreholes", compat.POINT_SOURCE, ("id",)),
    "STRATA": ("Strata", compat.TABLE_SOURCE, ("id", "top", "base", "soil")),
    "SOILS": ("Soils", compat.TABLE_SOURCE, ()),
    "LOADS": ("Loads", compat.SHAPE_SOURCE, ("pressure",)),
    "DRAINS": ("Drain zones", compat.POLYGON_SOURCE, ()),
    "BOUNDARY": ("Map boundary", compat.POLYGON_SOURCE, ()),
}
_OPTIONAL = ("DRAINS", "BOUNDARY")
_NUMBERS = {
    "WATER_DEPTH": ("Water depth where the boreholes give none (m)", "ground", "water_depth"),
    "CELL": ("Cell size (m)", "map", "cell"),
}
_TIMES = FormKey("times", "Times", form="times")


class SettlementMap(ResultsAlgorithm):
    """Computes settlement maps from layers and tables. Their fields are named as the keys of a site file, and a name
    may carry a unit, as in “cv (m2/day)”. The layers may be in different CRSs.

    <b>Boreholes</b>: points with id, and perhaps ground_level and water_depth (m).

    <b>Strata</b>: a row for each layer of each hole, with id, top and base (m below the ground) and soil.

    <b>Soils</b>: a row for each soil, with name and unit_weight (kN/m³); mv (m²/MN), or e0, cc and cr, with ocr or pop
    (kPa); and cv (m²/year), or drainage (“free” or “none”).

    <b>Loads</b>: polygons, or points with width and length. Each has a pressure (kPa), a force (kN), or a height (m)
    and unit_weight; and perhaps side_slope, depth, start and duration (days).

    <b>Drain zones</b>: polygons with pattern, spacing, length, and diameter or width and thickness (m).

    The job is saved with the results as a site file, which the Consol panel can open.
    """

    ID = "settlementmap"
    TITLE = "Settlement map from layers"

    def initAlgorithm(self, configuration: Parameters | None = None) -> None:
        for name, (description, kind, keys) in _SOURCES.items():
            self.addParameter(
                QgsProcessingParameterFeatureSource(name, description, [kind], optional=name in _OPTIONAL)
            )
            for key in keys:
                text = f"{description}: the field for {key}, if it has another name"
                field = QgsProcessingParameterField(f"{name}_{key.upper()}", text, None, name, optional=True)
                field.setFlags(field.flags() | compat.ADVANCED_PARAMETER)
                self.addParameter(field)
        self.addParameter(QgsProcessingParameterString("TIMES", "Times, such as: 30, 6 months, 2 years", optional=True))
        for name, (description, _, _) in _NUMBERS.items():
            self.addParameter(QgsProcessingParameterNumber(name, description, compat.DOUBLE_PARAMETER, optional=True))
        self.addParameter(QgsProcessingParameterCrs("CRS", "CRS of the results, if not the boreholes'", optional=True))
        self.add_destination()
        self.addOutput(QgsProcessingOutputFile("SITE", "Site file"))

    def execute(self, parameters: Parameters, context: QgsProcessingContext, watcher: Watcher) -> Parameters:
        engine, out = find_engine(), self.output_folder(parameters, context)
        inputs = unused_path(out / "inputs")
        job = self._job(parameters, context, inputs)
        engine.write_site(inputs / "site.toml", job.keys, "", inputs)
        summary = engine.run(inputs / "site.toml", out, watcher)
        outputs = self.deliver(summary, self.parameterAsBoolean(parameters, "LOAD", context))
        return {**outputs, "SITE": str(inputs / "site.toml")}

    def _job(self, parameters: Parameters, context: QgsProcessingContext, folder: Path) -> Job:
        crs = self.parameterAsCrs(parameters, "CRS", context)
        if not crs.isValid():
            crs = self.parameterAsSource(parameters, "BOREHOLES", context).sourceCrs()
        entries = {name: self._entry(name, parameters, context, folder, crs) for name in _SOURCES}
        job = Job(folder=folder)
        job.set("", "name", "Settlement map")
        job.set("", "crs", crs_text(crs))
        job.set("", "times", _TIMES.parse(self.parameterAsString(parameters, "TIMES", context)))
        for name, (_, table, key) in _NUMBERS.items():
            if self.parameterAsString(parameters, name, context):
                job.set(table, key, self.parameterAsDouble(parameters, name, context))
        entries["BOREHOLES"]["layers"] = entries.pop("STRATA")
        for name, entry in entries.items():
            job.replace(name.lower(), None, entry or None)
        return job

    def _entry(
        self,
        name: str,
        parameters: Parameters,
        context: QgsProcessingContext,
        folder: Path,
        crs: QgsCoordinateReferenceSystem,
    ) -> TomlTable:
        """Empty for an optional source that was left out."""
        source = self.parameterAsSource(parameters, name, context)
        if source is None:
            return {}
        path = folder / f"{name.lower()}.gpkg"
        export(source, path, crs, context.transformContext())
        fields = {
            key: self.parameterAsString(parameters, f"{name}_{key.upper()}", context) for key in _SOURCES[name][2]
        }
        columns = {key: field for key, field in fields.items() if field}
        return {"file": path.name, **({"columns": columns} if columns else {})}
