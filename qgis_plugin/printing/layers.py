"""A drawing's own copies of the layers on show, so that a later run cannot put another map under its title."""

from __future__ import annotations

from collections.abc import Collection

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsExpressionContextScope,
    QgsFeatureRequest,
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsLayoutItemMap,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)

from ..results import timeline
from ..results.group import add_group_with_role, groups_with_role, is_clock, is_consols, make_disposable, remove_group

_ROLE = "drawing"
# A map with no CRS of its own would take the project's, which may be in degrees.
_LOCAL_METRES = 'LOCAL_CS["Local grid",LOCAL_DATUM["Site",0],UNIT["metre",1],AXIS["x",EAST],AXIS["y",NORTH]]'


def copy_for_drawing(
    raster: QgsRasterLayer, results: QgsLayerTreeGroup, project: QgsProject, name: str
) -> list[QgsMapLayer]:
    """The ticked vector layers of some results, top first, and then ``raster``. They are kept in an unticked group."""
    _remove_unused(project)
    vectors = [layer for layer in results.checkedLayers() if isinstance(layer, QgsVectorLayer) and _is_drawn(layer)]
    copies = [*map(_copy_of, vectors), raster.clone()]
    copies[-1].temporalProperties().setIsActive(False)  # Or it would be a stop of the Temporal Controller.
    group = add_group_with_role(project, f"Drawing: {name}", _ROLE, last=True)
    group.setItemVisibilityChecked(False)
    for copy in copies:
        make_disposable(copy)
        if not raster.crs().isValid():
            copy.setCrs(QgsCoordinateReferenceSystem.fromWkt(_LOCAL_METRES))
        group.addLayer(project.addMapLayer(copy, False))
    group.setExpanded(False)
    return copies


def base_maps(project: QgsProject, of_the_job: Collection[str]) -> tuple[list[QgsMapLayer], list[QgsMapLayer]]:
    """The user's own ticked layers that lie over the results, and under them. The job's may be edited later."""
    sides: tuple[list[QgsMapLayer], list[QgsMapLayer]] = ([], [])
    is_under = False
    for node in project.layerTreeRoot().findLayers():
        is_under = is_under or (node.isVisible() and node.parent() in groups_with_role(project, "results"))
        if node.isVisible() and _is_users(node) and node.layerId() not in of_the_job:
            sides[is_under].append(node.layer())
    return sides


def _copy_of(layer: QgsVectorLayer) -> QgsVectorLayer:
    """Without the symbols that no feature has, which would crowd the legend."""
    copy = layer.clone()
    if layer.temporalProperties().isActive():  # Not every QGIS copies this, and all times would then be drawn at once.
        timeline.animate_features(copy)
    if isinstance(renderer := copy.renderer(), QgsRuleBasedRenderer):
        any_time, scope = QgsExpressionContext(), QgsExpressionContextScope()
        scope.setVariable("map_start_time", 0)  # With none, the rules let only the last time through.
        any_time.appendScope(scope)
        for rule in renderer.rootRule().children():
            request = QgsFeatureRequest().setFilterExpression(rule.filterExpression() or "true")
            request.setExpressionContext(any_time)
            if not rule.isElse() and next(copy.getFeatures(request), None) is None:
                renderer.rootRule().removeChild(rule)
    return copy


def _is_users(node: QgsLayerTreeLayer) -> bool:
    return node.layer() is not None and node.layer().isSpatial() and not is_consols(node)


def _is_drawn(layer: QgsVectorLayer) -> bool:
    """The label of the elapsed time is not: the title block has it."""
    return layer.featureCount() != 0 and not is_clock(layer)


def _remove_unused(project: QgsProject) -> None:
    """Those of drawings that have been deleted."""
    items = (item for layout in project.layoutManager().printLayouts() for item in layout.items())
    used = {layer.id() for item in items if isinstance(item, QgsLayoutItemMap) for layer in item.layers()}
    for group in groups_with_role(project, _ROLE):
        if used.isdisjoint(group.findLayerIds()):
            remove_group(group, project)
