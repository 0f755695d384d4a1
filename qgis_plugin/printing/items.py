"""The plain items of a layout. Places and sizes are in millimetres, and text sizes in points."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutItemLabel,
    QgsLayoutItemPicture,
    QgsLayoutItemShape,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF

from .. import compat
from ..plots.chart import INK

LEFT, CENTRE = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignHCenter
LEAST_SIZE = 5.0
_MM_PER_POINT = 25.4 / 72
_MEASURED_AT = 200  # Pixels: large, so that a screen's hinting does not count.


def place(layout: QgsPrintLayout, item: Any, box: QRectF, name: str = "") -> Any:
    layout.addLayoutItem(item)
    item.setId(name)
    item.attemptResize(QgsLayoutSize(box.width(), box.height()))
    item.attemptMove(QgsLayoutPoint(box.left(), box.top()))
    return item


def add_box(layout: QgsPrintLayout, box: QRectF, line: float = 0.2) -> QgsLayoutItemShape:
    shape = QgsLayoutItemShape(layout)
    shape.setShapeType(QgsLayoutItemShape.Shape.Rectangle)
    shape.setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_color": INK, "outline_width": str(line)}))
    shape.setLocked(True)  # So that a click in the designer finds the words inside it.
    return place(layout, shape, box)


def add_picture(layout: QgsPrintLayout, box: QRectF, path: str, is_svg: bool, name: str) -> QgsLayoutItemPicture:
    picture = place(layout, QgsLayoutItemPicture(layout), box, name)
    picture.setPictureAnchor(QgsLayoutItemPicture.ReferencePoint.Middle)
    picture.setPicturePath(path, compat.SVG_PICTURE if is_svg else compat.RASTER_PICTURE)
    return picture


def add_text(
    layout: QgsPrintLayout,
    box: QRectF,
    text: str,
    size: float = 8,
    *,
    bold: bool = False,
    colour: str = INK,
    align: Qt.AlignmentFlag = LEFT,
    name: str = "",
) -> QgsLayoutItemLabel:
    """The text is taken literally, and made smaller if it must be to fit."""
    while size > LEAST_SIZE and text_height(text, box.width(), size, bold) > box.height():
        size -= 0.5
    label = QgsLayoutItemLabel(layout)
    label.setText(text.replace("[%", "[% '[' %]%").replace("$CURRENT_DATE", "[% '$' %]CURRENT_DATE"))
    compat.set_text_format(label, text_format(size, bold, colour))
    label.setMargin(0)
    label.setHAlign(align)
    label.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    return place(layout, label, box, name)


def text_height(text: str, width: float, size: float, bold: bool = False) -> float:
    """When it is wrapped to a width. It is endless if a word is wider than that."""
    font, scale = font_of(size, bold), size * _MM_PER_POINT / _MEASURED_AT
    font.setPixelSize(_MEASURED_AT)
    room = QRectF(0, 0, 0.97 * width / scale, 1e6)
    taken = QFontMetricsF(font).boundingRect(room, int(Qt.TextFlag.TextWordWrap), text)
    return taken.height() * scale if taken.width() <= room.width() else float("inf")


def font_of(size: float, bold: bool = False) -> QFont:
    font = QFont("Arial")
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setPointSizeF(size)
    font.setBold(bold)
    return font


def text_format(size: float, bold: bool = False, colour: str = INK) -> QgsTextFormat:
    style = QgsTextFormat.fromQFont(font_of(size, bold))
    style.setColor(QColor(colour))
    return style
