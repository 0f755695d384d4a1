"""Every name that differs between QGIS 3.22 and 4, or between Qt 5 and 6."""

from __future__ import annotations

from typing import Any

from qgis import core
from qgis.core import Qgis, QgsField
from qgis.PyQt import QtCore, QtGui, QtWidgets


def _first(*paths: str) -> Any:
    """The first of these dotted names in ``qgis.core`` that this version has."""
    for path in paths:
        found: Any = core
        for name in path.split("."):
            found = getattr(found, name, None)
        if found is not None:
            return found
    raise ImportError(f"This version of QGIS has no {paths[0]}.")


QAction = getattr(QtGui, "QAction", None) or QtWidgets.QAction

ANIMATED = _first("Qgis.TemporalNavigationMode.Animated", "QgsTemporalNavigationObject.Animated")
PLAYING = _first("Qgis.AnimationState.Forward", "QgsTemporalNavigationObject.Forward")
IRREGULAR_STEP = _first("Qgis.TemporalUnit.IrregularStep", "QgsUnitTypes.TemporalIrregularStep")
RASTER_FIXED_RANGE = _first(
    "Qgis.RasterTemporalMode.FixedTemporalRange", "QgsRasterLayerTemporalProperties.ModeFixedTemporalRange"
)
VECTOR_EXPRESSIONS = _first(
    "Qgis.VectorTemporalMode.FeatureDateTimeStartAndEndFromExpressions",
    "QgsVectorLayerTemporalProperties.ModeFeatureDateTimeStartAndEndFromExpressions",
)
VECTOR_REDRAW = _first(
    "Qgis.VectorTemporalMode.RedrawLayerOnly", "QgsVectorLayerTemporalProperties.ModeRedrawLayerOnly"
)

POINTS = _first("Qgis.GeometryType.Point", "QgsWkbTypes.PointGeometry")
LINES = _first("Qgis.GeometryType.Line", "QgsWkbTypes.LineGeometry")
REVERSE = _first("Qgis.TransformDirection.Reverse", "QgsCoordinateTransform.ReverseTransform")
METRES = _first("Qgis.DistanceUnit.Meters", "QgsUnitTypes.DistanceMeters")
OVER_POINT = _first("Qgis.LabelPlacement.OverPoint", "QgsPalLayerSettings.OverPoint")
ABOVE_RIGHT = _first("Qgis.LabelQuadrantPosition.AboveRight", "QgsPalLayerSettings.QuadrantAboveRight")

ANY_VECTOR = _first("Qgis.LayerFilter.VectorLayer", "QgsMapLayerProxyModel.VectorLayer")
WITH_GEOMETRY = _first("Qgis.LayerFilter.HasGeometry", "QgsMapLayerProxyModel.HasGeometry")
LINE_LAYERS = _first("Qgis.LayerFilter.LineLayer", "QgsMapLayerProxyModel.LineLayer")
POLYGON_LAYERS = _first("Qgis.LayerFilter.PolygonLayer", "QgsMapLayerProxyModel.PolygonLayer")

TABLE_SOURCE = _first("Qgis.ProcessingSourceType.Vector", "QgsProcessing.TypeVector")
SHAPE_SOURCE = _first("Qgis.ProcessingSourceType.VectorAnyGeometry", "QgsProcessing.TypeVectorAnyGeometry")
POINT_SOURCE = _first("Qgis.ProcessingSourceType.VectorPoint", "QgsProcessing.TypeVectorPoint")
POLYGON_SOURCE = _first("Qgis.ProcessingSourceType.VectorPolygon", "QgsProcessing.TypeVectorPolygon")
DOUBLE_PARAMETER = _first("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")
ADVANCED_PARAMETER = _first("Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced")

MAP_UNITS = _first("Qgis.DistanceUnit.Unknown", "QgsUnitTypes.DistanceUnknownUnit")
BAR_FITS_WIDTH = _first("Qgis.ScaleBarSegmentSizeMode.FitWidth", "QgsScaleBarSettings.SegmentSizeFitWidth")
SVG_PICTURE = _first("Qgis.PictureFormat.SVG", "QgsLayoutItemPicture.FormatSVG")
RASTER_PICTURE = _first("Qgis.PictureFormat.Raster", "QgsLayoutItemPicture.FormatRaster")
GRADIENT_FROM_RAMP = _first("Qgis.GradientColorSource.ColorRamp", "QgsGradientFillSymbolLayer.ColorRamp")
LEGEND_LAYER, LEGEND_SYMBOL, LEGEND_LABEL = (
    _first(f"Qgis.LegendComponent.{name}", f"QgsLegendStyle.{name}") for name in ("Subgroup", "Symbol", "SymbolLabel")
)


def set_text_format(item: Any, style: core.QgsTextFormat) -> None:
    """Of a layout's label, or of a part of its legend."""
    if hasattr(item, "setTextFormat"):
        item.setTextFormat(style)
        return
    item.setFont(style.toQFont())
    if hasattr(item, "setFontColor"):
        item.setFontColor(style.color())


def field(name: str, numeric: bool) -> QgsField:
    types = QtCore.QMetaType.Type if Qgis.QGIS_VERSION_INT >= 33800 else QtCore.QVariant
    text = "QString" if Qgis.QGIS_VERSION_INT >= 33800 else "String"
    return QgsField(name, getattr(types, "Double" if numeric else text))


def always_draw(labels: core.QgsPalLayerSettings) -> None:
    """Draw these labels even where they meet others."""
    if hasattr(labels, "placementSettings"):
        labels.placementSettings().setOverlapHandling(Qgis.LabelOverlapHandling.AllowOverlapIfRequired)
    else:
        labels.displayAll = True
