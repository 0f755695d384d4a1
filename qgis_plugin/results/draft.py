"""A draft map: the engine's quick answer for the job as it stands. Its layers live in memory, and are never kept."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsMarkerSymbol,
    QgsPointXY,
    QgsProject,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from . import styles
from .group import add_group_with_role, groups_with_role, make_disposable, remove_group, vector_options
from .summary import ColourRamp

_ROLE = "draft"
_PART = "consol/draft"
_LAYERS = {"extremes": ("Point", "Peak"), "caption": ("Polygon", "Caption"), "areas": ("MultiPolygon", "")}
_SLIGHT = 1.0  # mm


@dataclass(frozen=True)
class DraftView:
    """As ``consol_core/plugin/draft.py`` gives it."""

    crs: str | None
    option: str
    key: str
    maps: dict[str, str]
    times: list[float]
    labels: list[str]
    step: int
    span: list[float]
    greatest: list[float]  # mm, x, y
    least: list[float]
    failed: int
    alignments: list[dict[str, Any]]
    areas: list[dict[str, Any]]

    @property
    def per_time(self) -> bool:
        return self.key != "residual"

    @property
    def ramp(self) -> ColourRamp:
        return [(area[edge], area["colour"]) for area in self.areas for edge in ("from_mm", "to_mm")]

    @property
    def caption(self) -> str:
        when = f" after {self.labels[self.step]}" * self.per_time
        return f"{self.option}: " * bool(self.option) + self.maps[self.key] + when

    @property
    def extremes(self) -> list[tuple[str, QgsPointXY]]:
        """In words, with their places: the greatest value and the least, each if it is far enough from zero."""
        words = ("more", "less") if self.key == "difference" else ("", "of heave")
        ends = zip((self.greatest, self.least), (1, -1), words)
        return [
            (f"{abs(mm):,.0f} mm {word}".strip(), QgsPointXY(x, y))
            for (mm, x, y), sign, word in ends
            if sign * mm >= _SLIGHT
        ]


def draw_draft(draft: DraftView, project: QgsProject) -> None:
    """The layers of the last draft are used again, so that the legend stays still."""
    layers, crs = draft_layers(project) or _new_layers(draft, project), crs_of_draft(draft)
    shapes = [_from_hex(area["wkb"]) for area in draft.areas]
    names = [f"{area['from_mm']:g} to {area['to_mm']:g}" for area in draft.areas]
    _fill(layers["areas"], crs, list(zip(names, shapes)))
    _fill(layers["extremes"], crs, [(words, QgsGeometry.fromPointXY(place)) for words, place in draft.extremes])
    _fill(layers["caption"], crs, [(f"DRAFT · {draft.caption}", QgsGeometry.fromRect(layers["areas"].extent()))])
    classes = [QgsRendererCategory(name, _band(area["colour"]), name) for name, area in zip(names, draft.areas)]
    layers["areas"].setRenderer(QgsCategorizedSymbolRenderer("words", classes))
    layers["areas"].setName(f"{draft.maps[draft.key]} (mm)")
    styles.mark_caption(layers["caption"], "")


def mark_draft(project: QgsProject, mark: str) -> None:
    """Put some words after its caption on the map."""
    if layers := draft_layers(project):
        styles.mark_caption(layers["caption"], mark)


def remove_draft(project: QgsProject) -> None:
    for group in groups_with_role(project, _ROLE):
        remove_group(group, project)


def draft_layers(project: QgsProject) -> dict[str, QgsVectorLayer]:
    """Empty if any has been removed."""
    nodes = [node for group in groups_with_role(project, _ROLE) for node in group.findLayers()]
    layers = {node.layer().customProperty(_PART): node.layer() for node in nodes if node.layer() is not None}
    return layers if set(_LAYERS) <= set(layers) else {}


def crs_of_draft(draft: DraftView) -> QgsCoordinateReferenceSystem:
    crs = QgsCoordinateReferenceSystem()
    crs.createFromUserInput(draft.crs or "")
    return crs


def _new_layers(draft: DraftView, project: QgsProject) -> dict[str, QgsVectorLayer]:
    remove_draft(project)
    if not project.crs().isValid() or not project.count():
        project.setCrs(crs_of_draft(draft))
    layers = {}
    for part, (shape, name) in _LAYERS.items():
        layer = layers[part] = QgsVectorLayer(f"{shape}?field=words:string(0)", name, "memory", vector_options())
        layer.setCrs(crs_of_draft(draft))
        layer.setCustomProperty(_PART, part)
        make_disposable(layer)
        layer.setReadOnly(True)
    cross = {"name": "cross2", "outline_color": "black", "outline_width": "0.4", "size": "2"}
    layers["extremes"].setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(cross)))
    styles.label_points(layers["extremes"], "words")
    styles.show_caption(layers["caption"], '"words"', styles.DRAFT_COLOUR)
    project.addMapLayers(list(layers.values()), False)
    group = add_group_with_role(project, "Draft: not for design", _ROLE)
    for layer in layers.values():
        group.addLayer(layer)
    return layers


def _fill(layer: QgsVectorLayer, crs: QgsCoordinateReferenceSystem, items: list[tuple[str, QgsGeometry]]) -> None:
    features = [QgsFeature(layer.fields()) for _ in items]
    for feature, (words, shape) in zip(features, items):
        feature.setAttributes([words])
        feature.setGeometry(shape)
    layer.setCrs(crs)
    layer.dataProvider().truncate()
    layer.dataProvider().addFeatures([feature for feature in features if not feature.geometry().isEmpty()])
    layer.updateExtents()
    layer.triggerRepaint()


def _from_hex(wkb: str) -> QgsGeometry:
    shape = QgsGeometry()
    shape.fromWkb(bytes.fromhex(wkb))
    return shape


def _band(colour: str) -> QgsFillSymbol:
    edge = QColor(colour).darker(115).name()
    symbol = QgsFillSymbol.createSimple({"color": colour, "outline_color": edge, "outline_width": "0.1"})
    symbol.setOpacity(styles.OPACITY)
    return symbol
