"""A run's results as a group in the project. The group is found again after the project is saved and reopened."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..about import Problem
from . import styles, timeline
from .summary import RasterInfo, Summary

OUT_OF_DATE = " (out of date)"

_MARK = "consol/mark"
_ROLE = "consol/role"
_MAP_KEY = "consol/map"
_NAME = "consol/name"
_INPUTS = "consol/inputs"
_DISPOSABLE = "skipMemoryLayersCheck"
_HIDDEN_AT_FIRST = ("bands", "footings", "contact_pressure", "structure_probability", "leave_one_out")


def add_results(summary: Summary, project: QgsProject, replacing: Path | None = None) -> QgsLayerTreeGroup:
    """Add every layer and map that the summary lists, in place of an older load of this folder or of ``replacing``."""
    # First, or GDAL would serve the new layers from the old files that it still has open.
    _remove_results(project, summary.folder)
    vectors = _vectors(summary)
    maps = {raster.key: _raster_layers(summary, raster) for raster in summary.maps}
    layers = [*vectors.values(), *(layer for steps in maps.values() for layer in steps)]
    if not layers:
        raise Problem(f"{summary.path} lists no maps. Run the site with its map.")
    if replacing:
        _remove_results(project, replacing)
    for group in result_groups(project):
        group.setItemVisibilityChecked(False)

    if not project.crs().isValid() or not project.count():
        project.setCrs(layers[0].crs())
    project.addMapLayers(layers, False)
    group = project.layerTreeRoot().insertGroup(_position(project), f"Results: {summary.name}")
    group.setCustomProperty(_ROLE, "results")
    for name, layer in vectors.items():
        group.addLayer(layer).setItemVisibilityChecked(name not in _HIDDEN_AT_FIRST)
    _add_maps(group, summary, maps)
    _expand(group, True)
    for node in [*group.findLayers(), *map_nodes(group).values()]:
        _expand(node, False)
    return group


def record_inputs(group: QgsLayerTreeGroup, digest: str) -> None:
    """Keep with some results the digest of the inputs that gave them."""
    group.setCustomProperty(_INPUTS, digest)


def inputs_of(group: QgsLayerTreeGroup) -> str:
    """Empty if they are not known."""
    return group.customProperty(_INPUTS) or ""


def mark_out_of_date(project: QgsProject, digest: Callable[[], str]) -> bool:
    """Say in the legend and on the map which results came from other inputs than today's. True if that has changed."""
    groups = [group for group in result_groups(project) if inputs_of(group)]
    now = digest() if groups else ""
    changed = [group for group in groups if (inputs_of(group) != now) != is_out_of_date(group)]
    for group in changed:
        mark = "" if is_out_of_date(group) else OUT_OF_DATE
        group.setName(group.name().replace(OUT_OF_DATE, "") + mark)
        group.setCustomProperty(_MARK, mark)
        for node in group.findLayers():
            if is_clock(node.layer()):
                styles.mark_caption(node.layer(), mark)
    return bool(changed)


def is_out_of_date(group: QgsLayerTreeGroup | None) -> bool:
    return group is not None and bool(group.customProperty(_MARK))


def result_groups(project: QgsProject) -> list[QgsLayerTreeGroup]:
    return [group for group in groups_with_role(project, "results") if _files(group)]


def groups_with_role(project: QgsProject, role: str) -> list[QgsLayerTreeGroup]:
    return [group for group in project.layerTreeRoot().findGroups(True) if group.customProperty(_ROLE) == role]


def add_group_with_role(project: QgsProject, name: str, role: str, last: bool = False) -> QgsLayerTreeGroup:
    group = project.layerTreeRoot().insertGroup(-1 if last else _position(project), name)
    group.setCustomProperty(_ROLE, role)
    return group


def is_consols(node: QgsLayerTreeNode | None) -> bool:
    """Whether it is in a group that the plugin made."""
    return node is not None and (bool(node.customProperty(_ROLE)) or is_consols(node.parent()))


def is_clock(layer: QgsMapLayer | None) -> bool:
    return layer is not None and layer.customProperty(_NAME) == "clock"


def make_disposable(layer: QgsMapLayer) -> None:
    """Mark a layer that the plugin can make again. QGIS does not then warn that one in memory will be lost."""
    layer.setCustomProperty(_DISPOSABLE, 1)


def move_out_users_layers(group: QgsLayerTreeGroup) -> None:
    """To just above the group. QGIS puts a new layer beside the selected one, which may be the plugin's."""
    for node in group.findLayers():
        if (layer := node.layer()) is not None and not any(map(layer.customProperty, (_ROLE, _DISPOSABLE))):
            group.parent().insertChildNode(group.parent().children().index(group), node.clone())
            node.parent().removeChildNode(node)


def remove_group(group: QgsLayerTreeGroup, project: QgsProject) -> None:
    move_out_users_layers(group)
    project.removeMapLayers(group.findLayerIds())
    group.parent().removeChildNode(group)


def folder_of(group: QgsLayerTreeGroup) -> Path:
    """Taken from the layers, whose paths QGIS mends when a project is moved."""
    return _files(group)[0].parent


def map_nodes(group: QgsLayerTreeGroup) -> dict[str, QgsLayerTreeGroup]:
    """The group's maps, by raster key. Checking one unchecks the others."""
    return {key: node for node in group.findGroups(True) if (key := node.customProperty(_MAP_KEY))}


def suit_map(group: QgsLayerTreeGroup, raster: RasterInfo) -> None:
    """Hide what would be misread over this map: contours of settlement, and a time that it does not have."""
    wanted = {"contours": raster.key == "settlement", "clock": raster.per_time}
    chance = raster.key.endswith("probability")
    wanted.update(structure_probability=chance, structures=not chance)
    for node in group.findLayers():
        if node.layer() is not None and (name := node.layer().customProperty(_NAME)) in wanted:
            node.setItemVisibilityChecked(wanted[name])
            if name == "clock":
                styles.name_map(node.layer(), f"{raster.title} · " * (raster.key != "settlement"))


def _remove_results(project: QgsProject, folder: Path) -> None:
    for group in result_groups(project):
        if folder_of(group).resolve() == folder.resolve():
            remove_group(group, project)


def _files(group: QgsLayerTreeGroup) -> list[Path]:
    layers = [node.layer() for node in group.findLayers() if node.layer() and node.layer().customProperty(_ROLE)]
    decode = QgsProviderRegistry.instance().decodeUri
    return [Path(decode(layer.providerType(), layer.source())["path"]) for layer in layers]


def _position(project: QgsProject) -> int:
    """Under the job's own layers and outlines at the top of the legend, and over base maps."""
    nodes = project.layerTreeRoot().children()
    others = (n for n, node in enumerate(nodes) if node.customProperty(_ROLE) not in ("inputs", "outlines"))
    return next(others, len(nodes))


def _vectors(summary: Summary) -> dict[str, QgsVectorLayer]:
    layers = {}
    if "boundary" in summary.layers:
        layers["clock"] = _vector(summary, "boundary", "Elapsed time")
        layers["clock"].setCustomProperty(_NAME, "clock")
        styles.show_clock(layers["clock"], summary)
    return {**layers, **{name: _vector(summary, name, title) for name, title in summary.layers.items()}}


def _vector(summary: Summary, name: str, title: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"{summary.geopackage}|layername={name}", title, "ogr", vector_options())
    _adopt(layer, summary.geopackage)
    layer.setCustomProperty(_NAME, name)
    layer.setReadOnly(True)
    if {"begin", "end"} <= set(layer.fields().names()):
        timeline.animate_features(layer)
    return layer


def vector_options() -> QgsVectorLayer.LayerOptions:
    """A site in local metres has no CRS, and QGIS must neither ask for one nor assume one."""
    options = QgsVectorLayer.LayerOptions()
    options.skipCrsValidation = True
    return options


def _raster_layers(summary: Summary, raster: RasterInfo) -> list[QgsRasterLayer]:
    """A layer for each time, because QGIS 3.22 cannot animate the bands of one."""
    options = QgsRasterLayer.LayerOptions(True)  # Without the stored style, QGIS would scan the raster to make one.
    options.skipCrsValidation = True
    layers, frames = [], timeline.frames(summary)
    for band, step in enumerate(raster.steps or [0], 1):
        layer = QgsRasterLayer(
            str(raster.path), summary.labels[step] if raster.steps else raster.title, "gdal", options
        )
        _adopt(layer, raster.path)
        styles.colour_band(layer, band, raster)
        if raster.per_time:
            timeline.show_raster_during(layer, frames[step])
        layers.append(layer)
    return layers


def _adopt(layer: QgsMapLayer, path: Path) -> None:
    if not layer.isValid():
        raise Problem(f"{path} is missing or damaged. Run the site again.")
    layer.setCustomProperty(_ROLE, "result")


def _add_maps(group: QgsLayerTreeGroup, summary: Summary, maps: dict[str, list[QgsRasterLayer]]) -> None:
    choice = group.addGroup("Maps")
    for key, layers in maps.items():
        node = choice.addGroup(summary.rasters[key].heading)
        node.setCustomProperty(_MAP_KEY, key)
        for layer in reversed(layers):  # With the Temporal Controller off, the last time is the one that shows.
            node.addLayer(layer)
        node.setItemVisibilityChecked(key == "settlement")
    choice.setIsMutuallyExclusive(True)


def _expand(node: QgsLayerTreeNode, expanded: bool) -> None:
    node.setExpanded(not expanded)  # The legend heeds only a change.
    node.setExpanded(expanded)
