"""A drawing's map, with its grid, scale and north."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemScaleBar,
    QgsMapLayer,
    QgsPrintLayout,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QRectF

from .. import compat
from .items import CENTRE, add_picture, add_text, place, text_format

_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)  # Times a power of ten.
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"
_GRID_APART = 40.0  # The least, in mm.


def add_plan(
    layout: QgsPrintLayout,
    box: QRectF,
    layers: Sequence[QgsMapLayer],
    extent: QgsRectangle,
    crs: QgsCoordinateReferenceSystem,
) -> QgsLayoutItemMap:
    """The whole of ``extent``, in metres, at the largest usual scale."""
    plan = place(layout, QgsLayoutItemMap(layout), box, "Map")
    plan.setCrs(crs)
    plan.setLayers(layers)
    plan.setKeepLayerSet(True)
    plan.setFrameEnabled(True)
    per_mm = _round_up(1.02 * max(extent.width() / box.width(), extent.height() / box.height()), _SCALES)
    plan.zoomToExtent(QgsRectangle.fromCenterAndSize(extent.center(), per_mm * box.width(), per_mm * box.height()))
    layout.setReferenceMap(plan)
    _add_grid(plan.grid(), _round_up(_GRID_APART * per_mm))
    return plan


def add_scale_and_north(layout: QgsPrintLayout, box: QRectF, plan: QgsLayoutItemMap) -> None:
    """They follow the map if it is zoomed or turned in the designer."""
    north = add_picture(layout, QRectF(box.left(), box.top(), 14, box.height() - 4), _NORTH_ARROW, True, "North")
    north.setLinkedMap(plan)
    add_text(layout, QRectF(box.left() - 2, box.bottom() - 3.5, 18, 3.5), "Grid north", 6.5, align=CENTRE)
    left = box.left() + 20
    ratio = add_text(layout, QRectF(left + 1, box.top(), box.right() - left, 5), "", 9, name="Scale")
    ratio.setText("Scale 1:[% round(map_get(item_variables('Map'), 'map_scale')) %] at A3")
    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(plan)
    bar.setUnits(compat.MAP_UNITS)  # Metres of the grid, whatever ellipsoid the project measures on.
    bar.setUnitLabel("m")
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setSegmentSizeMode(compat.BAR_FITS_WIDTH)
    bar.setMinimumBarWidth(22)
    bar.setMaximumBarWidth(box.right() - left - 10)
    bar.setHeight(1.8)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(text_format(7.5))
    place(layout, bar, QRectF(left, box.top() + 6, box.right() - left, 9), "Scale bar")
    bar.refresh()


def _add_grid(grid: QgsLayoutItemMapGrid, interval: float) -> None:
    sides = QgsLayoutItemMapGrid.BorderSide
    grid.setEnabled(True)
    grid.setIntervalX(interval)
    grid.setIntervalY(interval)
    grid.setStyle(QgsLayoutItemMapGrid.GridStyle.Cross)
    grid.setCrossLength(1.2)
    grid.setGridLineWidth(0.1)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(max(0, -math.floor(math.log10(interval))))
    grid.setAnnotationTextFormat(text_format(6.5))
    grid.setAnnotationDirection(QgsLayoutItemMapGrid.AnnotationDirection.Vertical, sides.Left)
    for side in (sides.Top, sides.Right):
        grid.setAnnotationDisplay(QgsLayoutItemMapGrid.DisplayMode.HideAll, side)


def _round_up(least: float, steps: Sequence[float] = (1, 2, 5, 10)) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in steps if step * power >= least)
