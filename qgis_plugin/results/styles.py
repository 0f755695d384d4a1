"""The styles that the engine cannot store in its files: a colour scale for each band, and the clock."""

from __future__ import annotations

from qgis.core import (
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsExpression,
    QgsExpressionContextUtils,
    QgsNullSymbolRenderer,
    QgsPalLayerSettings,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QSizeF, Qt
from qgis.PyQt.QtGui import QColor

from .. import compat
from .summary import RasterInfo, Summary
from .timeline import frames

OPACITY = 0.9
DRAFT_COLOUR = "#eea85a00"

_CLOCK_COLOUR = "#e623303e"
# QGIS's message bar covers the top of the map.
_CORNER = "make_point(x_min(@map_extent), y_min(@map_extent))"
_MARK, _MAP = "consol_mark", "consol_map"
_BOTTOM_LEFT = f"if(@map_crs != '' AND @layer_crs != '', transform({_CORNER}, @map_crs, @layer_crs), {_CORNER})"


def colour_band(layer: QgsRasterLayer, band: int, raster: RasterInfo) -> None:
    """Colour one band on the raster's scale, which is the same for all times."""
    low, high = raster.ramp[0][0], raster.ramp[-1][0]
    ramp = QgsColorRampShader(low, high)
    ramp.setColorRampItemList([QgsColorRampShader.ColorRampItem(v, QColor(c), f"{v:.3g}") for v, c in raster.ramp])
    ramp.setSourceColorRamp(ramp.createColorRamp())
    legend = QgsColorRampLegendNodeSettings()
    legend.setMinimumLabel(f"{low:.4g} {raster.unit}")
    legend.setMaximumLabel(f"{high:.4g} {raster.unit}")
    ramp.setLegendSettings(legend)
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    renderer.setShader(shader)
    renderer.setOpacity(OPACITY)
    layer.setRenderer(renderer)


def show_clock(layer: QgsVectorLayer, summary: Summary) -> None:
    option = QgsExpression.quotedString(f"{summary.option} · " * bool(summary.option))
    show_caption(layer, f"{option}, @{_MAP}, {_clock_expression(summary)}", _CLOCK_COLOUR)
    layer.temporalProperties().setMode(compat.VECTOR_REDRAW)
    layer.temporalProperties().setIsActive(True)


def show_caption(layer: QgsVectorLayer, expression: str, colour: str) -> None:
    """Turn a layer into a label in the map's corner.

    Being a label, it is saved with the project and appears in layouts and exported animations.
    """
    labels = QgsPalLayerSettings()
    labels.fieldName = f"concat({expression}, @{_MARK})"
    labels.isExpression = True
    labels.setFormat(_caption_format(colour))
    labels.geometryGenerator = _BOTTOM_LEFT
    labels.geometryGeneratorType = compat.POINTS
    labels.geometryGeneratorEnabled = True
    labels.placement = compat.OVER_POINT
    labels.quadOffset = compat.ABOVE_RIGHT
    labels.xOffset, labels.yOffset = 5, -4
    labels.priority, labels.zIndex = 10, 100
    compat.always_draw(labels)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
    layer.setRenderer(QgsNullSymbolRenderer())


def label_points(layer: QgsVectorLayer, field: str) -> None:
    """In bold, over any other label."""
    labels, text = QgsPalLayerSettings(), _bold(9)
    text.buffer().setEnabled(True)
    labels.setFormat(text)
    labels.fieldName, labels.dist, labels.priority = field, 1.5, 10
    compat.always_draw(labels)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def mark_caption(layer: QgsVectorLayer, mark: str) -> None:
    """Put some words after a caption."""
    QgsExpressionContextUtils.setLayerVariable(layer, _MARK, mark)
    layer.triggerRepaint()


def name_map(layer: QgsVectorLayer, words: str) -> None:
    """Put some words before the elapsed time."""
    QgsExpressionContextUtils.setLayerVariable(layer, _MAP, words)


def _clock_expression(summary: Summary) -> str:
    ranges = frames(summary)
    start, end = (f"format_date(@map_{edge}_time, 'yyyy-MM-ddThh:mm:ss')" for edge in ("start", "end"))
    cases = [
        f"WHEN {start} >= '{frame.begin().toString(Qt.DateFormat.ISODate)[:19]}' "
        f"AND {end} <= '{frame.end().toString(Qt.DateFormat.ISODate)[:19]}' "
        f"THEN {QgsExpression.quotedString(summary.caption(step))}"
        for step, frame in enumerate(ranges)
    ]
    unanimated = f"WHEN @map_start_time IS NULL THEN {QgsExpression.quotedString(summary.caption(-1))}"
    return "\n".join(
        ["CASE", unanimated, *cases, "ELSE 'No single time is chosen: use the slider in the Consol panel' END"]
    )


def _bold(size: float) -> QgsTextFormat:
    text = QgsTextFormat()
    font = text.font()
    font.setBold(True)
    text.setFont(font)
    text.setSize(size)
    return text


def _caption_format(colour: str) -> QgsTextFormat:
    text = _bold(13)
    text.setColor(QColor("white"))
    plate = text.background()
    plate.setEnabled(True)
    plate.setFillColor(QColor(colour))
    plate.setSize(QSizeF(2.5, 1.5))
    plate.setRadii(QSizeF(1, 1))
    text.setBackground(plate)
    return text
