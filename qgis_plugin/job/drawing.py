"""The job on the map: layers to draw in, the site's own vector files, and outlines of everything else."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDefaultValue,
    QgsEditorWidgetSetup,
    QgsFeature,
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsLayerTreeGroup,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProject,
    QgsProviderRegistry,
    QgsSingleSymbolRenderer,
    QgsSpatialIndex,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from .. import compat
from ..results.group import (
    add_group_with_role,
    groups_with_role,
    make_disposable,
    move_out_users_layers,
    remove_group,
    vector_options,
)
from . import fingerprint
from .job import Job, TomlTable, unused_path
from .keys import DRAINS, KINDS, STRATA, InputList
from .layers import DRAWN, LAYER, VECTOR_SUFFIXES, export, file_of
from .placing import BAND_DRAINS
from .preview import Preview, PreviewItem

_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # How a value map spells NULL.
_OUTLINES = "consol/outlines"
_SAME_PLACE = 0.01  # m


def layer_to_draw_in(kind: InputList, job: Job, folder: Path, project: QgsProject) -> QgsVectorLayer:
    """The job's own layer for a kind of works, which is made when it is first wanted."""
    for entry in job.entries(kind.name):
        if (layer := project.mapLayer(entry.get(LAYER, ""))) is not None and layer.customProperty(DRAWN):
            return layer
    return _new_layer(kind, job, folder, project)


def _new_layer(kind: InputList, job: Job, folder: Path, project: QgsProject) -> QgsVectorLayer:
    """An empty GeoPackage layer in ``folder`` with a form for the kind's keys, added to the project and the job."""
    keys = kind.drawn_keys
    blank = _memory_layer(kind.drawn_as, kind.title, job.crs)
    blank.dataProvider().addAttributes([compat.field(k.name, k.form in ("quantity", "raster")) for k in keys])
    blank.updateFields()
    path = unused_path(folder / f"{kind.name}.gpkg")
    export(blank, path, job.crs, project.transformContext())
    layer = QgsVectorLayer(str(path), path.stem.capitalize(), "ogr", vector_options())
    layer.setCrs(job.crs)
    layer.setEditorWidgetSetup(0, QgsEditorWidgetSetup("Hidden", {}))
    for key in keys:
        index = layer.fields().indexOf(key.name)
        layer.setFieldAlias(index, key.heading(job.input_units))
        if key.options:
            options = [{"": _NULL}, *({option: option} for option in key.options)]
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": options}))
        if kind is DRAINS and (default := BAND_DRAINS.get(job.input_units, {}).get(key.name)):
            layer.setDefaultValueDefinition(index, QgsDefaultValue(repr(default)))
        if kind.rule[0] and f'"{key.name}"' in kind.rule[0]:
            layer.setConstraintExpression(index, *kind.rule)
    _style(layer, kind, keys[0].name if keys else "")
    layer.setCustomProperty(DRAWN, True)
    layer.saveStyleToDatabase("Consol", "", True, "")
    _add(layer, _group(project, "inputs", "Consol job"), project)
    job.replace(kind.name, None, {LAYER: layer.id()})
    return layer


def tie_to_layers(job: Job, project: QgsProject) -> None:
    """Open the job's vector files as layers, or find them in the project, so that they can be edited on the map."""
    for kind, entry in job.sources():
        path = (job.folder / str(entry.get("file", ""))).resolve()
        if path.suffix.lower() not in VECTOR_SUFFIXES or not path.is_file() or not _is_self_contained(entry, path):
            continue
        name = entry.get("layer", "")
        layer = next((layer for layer in project.mapLayers().values() if _shows_all(layer, path, name)), None)
        if layer is None:
            layer = QgsVectorLayer(
                f"{path}|layername={name}" if name else str(path), name or path.stem, "ogr", vector_options()
            )
            if not layer.isValid() or _has_doubtful_crs(layer):
                continue
            if layer.isSpatial() and not layer.labelsEnabled():
                _style(layer, kind, "")
            _add(layer, _group(project, "inputs", "Consol job"), project)
        entry[LAYER] = layer.id()
    job.layers_digest = fingerprint.of_layers(job.keys, project)


def show_outlines(job: Job, preview: Preview, project: QgsProject) -> list[QgsVectorLayer]:
    """Draw what the engine read, leaving out what the job's own layers already show. Layers last from edit to edit."""
    for group in groups_with_role(project, "outlines"):
        move_out_users_layers(group)
    nodes = [node for group in groups_with_role(project, "outlines") for node in group.findLayers()]
    spare = {node.layerId(): node.layer() for node in nodes if node.layer() is not None}
    layers = []
    for kind in KINDS:
        shown = _centres(job, kind, preview.crs, project)
        reach = _SAME_PLACE / (1e5 if preview.crs.isGeographic() else 1)
        items = [item for item in preview.items(kind) if not item.shape.isNull()]
        items = [item for item in items if not shown.intersects(item.shape.centroid().boundingBox().buffered(reach))]
        for shape in ("Point", "LineString", "Polygon"):
            if chosen := [item for item in items if shape in item.shape.constGet().geometryType()]:
                old = (
                    spare.pop(key)
                    for key, layer in spare.items()
                    if layer.customProperty(_OUTLINES) == kind.name + shape
                )
                layer = next(old, None)
                layers.append(_outline_layer(kind, shape, preview.crs) if layer is None else layer)
                _refill(layers[-1], preview.crs, chosen)
    if spare:
        project.removeMapLayers(list(spare))
    for layer in sorted(layers, key=lambda layer: layer.geometryType()):
        if project.mapLayer(layer.id()) is None:
            _add(layer, _group(project, "outlines", f"Inputs: {job.name}"), project)
    if not layers:
        remove_outlines(project)
    return layers


def remove_outlines(project: QgsProject) -> None:
    for group in groups_with_role(project, "outlines"):
        remove_group(group, project)


def _is_self_contained(entry: TomlTable, path: Path) -> bool:
    """Whether QGIS, given only the file and the layer, would read what the engine does."""
    strata = entry.get(STRATA.name)
    if "crs" in entry or "units" in entry or (isinstance(strata, dict) and "file" not in strata):
        return False
    return "layer" in entry or len(QgsProviderRegistry.instance().querySublayers(str(path))) == 1


def _shows_all(layer: Any, path: Path, name: str) -> bool:
    file = file_of(layer)
    return file is not None and file[0] == path and (not name or file[1] == name) and not layer.subsetString()


def _has_doubtful_crs(layer: QgsVectorLayer) -> bool:
    """A GeoJSON file without a CRS is taken for degrees, though it may hold the site's own coordinates."""
    extent = layer.extent()
    return layer.crs().isGeographic() and (abs(extent.center().y()) > 90 or max(extent.width(), extent.height()) > 1)


def _centres(job: Job, kind: InputList, crs: QgsCoordinateReferenceSystem, project: QgsProject) -> QgsSpatialIndex:
    index = QgsSpatialIndex()
    request = QgsFeatureRequest().setDestinationCrs(crs, project.transformContext())
    for entry in job.entries(kind.name):
        layer = project.mapLayer(entry.get(LAYER, ""))
        for feature in layer.getFeatures(request) if layer is not None else []:
            if feature.hasGeometry():
                index.addFeature(feature.id(), feature.geometry().centroid().boundingBox())
    return index


def _outline_layer(kind: InputList, shape: str, crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    layer = _memory_layer(f"Multi{shape}?field=name:string(0)", kind.title, crs)
    layer.setReadOnly(True)
    make_disposable(layer)
    layer.setCustomProperty(_OUTLINES, kind.name + shape)
    _style(layer, kind, "name")
    return layer


def _refill(layer: QgsVectorLayer, crs: QgsCoordinateReferenceSystem, items: list[PreviewItem]) -> None:
    features = [QgsFeature(layer.fields()) for _ in items]
    for feature, item in zip(features, items):
        feature.setAttributes([item.name])
        feature.setGeometry(item.shape)
    layer.setCrs(crs)
    layer.dataProvider().truncate()
    layer.dataProvider().addFeatures(features)
    layer.updateExtents()
    layer.triggerRepaint()


def _memory_layer(uri: str, name: str, crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    layer = QgsVectorLayer(uri, name, "memory", vector_options())
    layer.setCrs(crs)
    return layer


def _style(layer: QgsVectorLayer, kind: InputList, label_field: str) -> None:
    """The job's own layers lie over the results, whose colours a tint would falsify."""
    colour = QColor(kind.colour)
    if layer.geometryType() == compat.POINTS:
        symbol = QgsMarkerSymbol.createSimple({"color": kind.colour, "outline_color": "white", "size": "2.4"})
    elif layer.geometryType() == compat.LINES:
        symbol = QgsLineSymbol.createSimple({"color": kind.colour, "width": "0.5"})
    else:
        symbol = QgsFillSymbol.createSimple({"style": "no", "outline_color": kind.colour, "outline_width": "0.4"})
        symbol.symbolLayer(0).setStrokeStyle(Qt.PenStyle.DashLine if kind is DRAINS else Qt.PenStyle.SolidLine)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    if label_field:
        labels = QgsPalLayerSettings()
        labels.fieldName = label_field
        labels.dist = 1.2
        labels.fitInPolygonOnly = True
        text = labels.format()
        text.setSize(8)
        text.setColor(colour)
        text.buffer().setEnabled(True)
        labels.setFormat(text)
        layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
        layer.setLabelsEnabled(True)


def _group(project: QgsProject, role: str, name: str) -> QgsLayerTreeGroup:
    groups = groups_with_role(project, role)
    return groups[0] if groups else add_group_with_role(project, name, role)


def _add(layer: QgsVectorLayer, group: QgsLayerTreeGroup, project: QgsProject) -> None:
    if layer.isSpatial() and (not project.crs().isValid() or not project.count()):
        project.setCrs(layer.crs())
    project.addMapLayer(layer, False)
    group.insertLayer(0 if layer.geometryType() == compat.POINTS else -1, layer)
