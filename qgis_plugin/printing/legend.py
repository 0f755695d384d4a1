"""A drawing's legend: a colour scale with its numbers, and the symbols that are on the map."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Sequence

from qgis.core import (
    QgsFillSymbol,
    QgsGradientColorRamp,
    QgsGradientFillSymbolLayer,
    QgsGradientStop,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPointF, QRectF
from qgis.PyQt.QtGui import QColor

from .. import compat
from ..plots.chart import Axis
from ..plots.scale import Scale
from ..results.summary import ColourRamp
from .items import CENTRE, LEAST_SIZE, add_box, add_text, place, text_format

SCALE_HEIGHT = 11.0
_BAR, _TICKS_APART, _LONGEST_LINE = 5.0, 13.0, 34


def add_colour_scale(layout: QgsPrintLayout, bar: QRectF, ramp: ColourRamp, opacity: float) -> None:
    """QGIS's own would number only its ends."""
    bar = QRectF(bar.left(), bar.top(), bar.width(), _BAR)
    shares, ticks = _along_bar([value for value, _ in ramp], bar.width())
    colours = [QColor(colour) for _, colour in ramp]
    stops = [QgsGradientStop(share, colour) for share, colour in zip(shares[1:-1], colours[1:-1])]
    fill = QgsGradientFillSymbolLayer()
    fill.setGradientColorType(compat.GRADIENT_FROM_RAMP)
    fill.setColorRamp(QgsGradientColorRamp(colours[0], colours[-1], False, stops))
    fill.setReferencePoint1(QPointF(0, 0.5))
    fill.setReferencePoint2(QPointF(1, 0.5))
    symbol = QgsFillSymbol()
    symbol.changeSymbolLayer(0, fill)  # Given to the constructor, it would be deleted twice, and QGIS would crash.
    symbol.setOpacity(opacity)
    add_box(layout, bar).setSymbol(symbol)
    add_box(layout, bar, 0.15)
    for share, name in ticks:
        x = bar.left() + share * bar.width()
        add_box(layout, QRectF(x, bar.bottom(), 0.01, 1), 0.15)
        add_text(layout, QRectF(x - 6.5, bar.bottom() + 1.2, 13, 3.6), name, 7.5, align=CENTRE)


def _along_bar(values: Sequence[float], width: float) -> tuple[list[float], list[tuple[float, str]]]:
    """Where each colour lies, from 0 to 1, and the ticks. Steps that grow, as those of time do, are drawn even."""
    if values[0] >= 0 and len(values) > 2 and values[-1] - values[-2] > 3 * (values[1] - values[0]):
        shares = [number / (len(values) - 1) for number in range(len(values))]
        names = [f"{float(f'{value:.3g}'):,g}" for value in values]
        return shares, list(zip(shares, [*names[:-1], f"≥ {names[-1]}"]))
    scale = Scale(Axis(tight=True), values, 0, 1, _TICKS_APART / width / 1.4)
    return [scale(value) for value in values], [(scale(value), name) for value, name in scale.ticks]


def add_symbols(layout: QgsPrintLayout, box: QRectF, plan: QgsLayoutItemMap, layers: Sequence[QgsVectorLayer]) -> None:
    """In smaller type, and then in two columns, until they fit."""
    legend = place(layout, QgsLayoutItemLegend(layout), box, "Legend")
    legend.setLinkedMap(plan)
    legend.setAutoUpdateModel(False)
    legend.setBackgroundEnabled(False)
    legend.setResizeToContents(False)
    legend.setBoxSpace(0)
    legend.setWrapString("\n")
    legend.setSplitLayer(True)
    root = legend.model().rootGroup()
    root.clear()
    layers = sorted(layers, key=_has_heading)  # Or a lone symbol would seem to belong under the heading above it.
    nodes = [root.addLayer(layer) for layer in layers]
    context = QgsRenderContext()
    for columns, size in itertools.product((1, 2), (8, 7, 6, LEAST_SIZE)):
        legend.setColumnCount(columns)
        legend.setSymbolHeight(0.42 * size)
        for node, layer in zip(nodes, layers):
            wrapped = textwrap.fill(layer.name(), _LONGEST_LINE * 12 // int(size) // columns)
            node.setCustomProperty("legend/title-label", wrapped)
            legend.model().refreshLayerLegend(node)
        for part in (compat.LEGEND_LAYER, compat.LEGEND_LABEL):
            compat.set_text_format(legend.rstyle(part), text_format(size, bold=part == compat.LEGEND_LAYER))
        for part in (compat.LEGEND_LAYER, compat.LEGEND_SYMBOL):
            legend.setStyleMargin(part, QgsLegendStyle.Side.Top, size / 6)
        needed = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize(context)
        if needed.width() <= box.width() and needed.height() <= box.height():
            break


def _has_heading(layer: QgsVectorLayer) -> bool:
    return any(item.label() for item in layer.renderer().legendSymbolItems())
