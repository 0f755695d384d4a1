"""Map layers into files that the engine can read.

An entry is tied to a layer by the key ``LAYER``, which holds the layer's id and is never written to a site file.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..about import Problem

LAYER = "$layer"
DRAWN = "consol/drawn"
"""A property of the layers that Consol made to draw in. They are the job's own, and are saved with it."""
VECTOR_SUFFIXES = (".gpkg", ".geojson", ".shp")


class LayerWriter:
    """Turns entries that are tied to layers into entries that name files."""

    def __init__(self, project: QgsProject, crs: QgsCoordinateReferenceSystem, folder: Path, copies: Path) -> None:
        self._project, self._crs, self._folder, self._copies = project, crs, folder, copies
        self._taken = {file[0] for layer in project.mapLayers().values() if (file := file_of(layer))}

    def resolve(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self.resolve(item) for item in value]
        if not isinstance(value, dict):
            return value
        entry = {key: self.resolve(item) for key, item in value.items() if key != LAYER}
        if LAYER not in value:
            return entry
        layer = self._project.mapLayer(value[LAYER])
        if layer is None and "file" in entry:
            return entry
        if layer is None or not layer.isValid():
            raise Problem("One of the job's layers is gone from the project. Replace or remove it under Inputs.")
        file = file_of(layer)
        if file is None or not self._is_as_on_disk(layer):
            file = self._copy(layer), ""
        elif "file" in entry and (self._folder / entry["file"]).resolve() == file[0]:
            return entry
        rest = {key: item for key, item in entry.items() if key not in ("file", "layer")}
        return {"file": {"$path": str(file[0])}, **({"layer": file[1]} if file[1] else {}), **rest}

    def _is_as_on_disk(self, layer: QgsVectorLayer) -> bool:
        provider = layer.dataProvider()
        same_crs = layer.crs() == provider.crs()
        same_fields = layer.fields().names() == provider.fields().names()
        return same_crs and same_fields and not layer.isModified() and not layer.subsetString()

    def _copy(self, layer: QgsVectorLayer) -> Path:
        stem = re.sub(r"[^\w -]+", "_", layer.name()).strip()[:60] or "layer"
        path = (self._copies / f"{stem}.gpkg").resolve()
        while any(str(path).lower() == str(taken).lower() for taken in self._taken):
            path = path.with_name(f"{path.stem}_.gpkg")
        self._taken.add(path)
        export(layer, path, self._crs, self._project.transformContext())
        return path


def commit_drawn(layer: QgsVectorLayer | None) -> None:
    """Save the edits of a layer that Consol made, and leave it open for more."""
    if layer is not None and layer.customProperty(DRAWN) and layer.isModified() and not layer.commitChanges(False):
        raise Problem(f"The edits to “{layer.name()}” could not be saved. {' '.join(layer.commitErrors())}")


def file_of(layer: Any) -> tuple[Path, str] | None:
    """A layer's file and its name in that file, if the engine reads that format as QGIS does."""
    if not isinstance(layer, QgsVectorLayer) or layer.providerType() != "ogr":
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    path = Path(parts["path"])
    if path.suffix.lower() not in VECTOR_SUFFIXES or not path.is_file() or "|geometrytype=" in layer.source():
        return None
    return path.resolve(), parts.get("layerName") or ""


def export(
    source: QgsFeatureSource,
    path: Path,
    crs: QgsCoordinateReferenceSystem,
    context: QgsCoordinateTransformContext,
) -> None:
    """Write features to a GeoPackage as QGIS shows them: filtered, joined, with unsaved edits, and in ``crs``."""
    fields = source.fields()
    request = QgsFeatureRequest()
    if crs.isValid() and source.sourceCrs().isValid():
        request.setDestinationCrs(crs, context)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName = "GPKG", path.stem
    key = "fid"
    while fields.lookupField(key) >= 0:  # The source's own may repeat, or be empty while edits are unsaved.
        key += "_"
    options.layerOptions = [f"FID={key}"]
    path.parent.mkdir(parents=True, exist_ok=True)
    shape = QgsWkbTypes.linearType(source.wkbType())
    writer = QgsVectorFileWriter.create(
        str(path), fields, shape, crs if crs.isValid() else source.sourceCrs(), context, options
    )
    written = not writer.hasError()
    for feature in source.getFeatures(request):
        written = written and writer.addFeature(_copy_of(feature, fields))
    fault = writer.errorMessage()
    del writer  # Closes the file.
    if not written:
        raise Problem(f"The layer “{source.sourceName()}” could not be copied to {path}. {fault}")


def stored(field: QgsField, value: Any) -> Any:
    """Until a new feature is saved, its key holds a placeholder such as "Autogenerate"."""
    try:
        return value if not field.isNumeric() or isinstance(value, int) else float(value)
    except (TypeError, ValueError):
        return None


def _copy_of(feature: QgsFeature, fields: QgsFields) -> QgsFeature:
    copy = QgsFeature(fields)
    copy.setAttributes([stored(field, value) for field, value in zip(fields, feature.attributes())])
    geometry = QgsGeometry(feature.geometry())
    geometry.convertToStraightSegment()
    copy.setGeometry(geometry)
    return copy
