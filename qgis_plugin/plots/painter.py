"""Drawing a figure on the screen or into a file."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from qgis.PyQt.QtCore import QLineF, QPointF, QRect, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter, QPen, QPolygonF
from qgis.PyQt.QtSvg import QSvgGenerator

from ..about import Problem
from .chart import INK, Chart, ChartPage, Curve, Shading
from .scale import Scale

_GRID = "#e3e7eb"
_FRAME = "#9aa5b1"
_LINE = 16  # The height of a line of text. Every length here is in pixels.
_LEFT, _BOTTOM, _LEGEND = 58, 38, 150
_CENTRE = Qt.AlignmentFlag.AlignCenter
_FLUSH_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_FLUSH_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def save_figure(figure: ChartPage, path: Path) -> None:
    """Save as SVG, or as an image at twice the screen's resolution."""
    page = QRect(0, 0, 1000, 600 if figure.stacked else 420)
    if path.suffix.lower() == ".svg":
        device = QSvgGenerator()
        device.setFileName(str(path))
        device.setViewBox(page)
    else:
        device = QImage(QSize(2 * page.width(), 2 * page.height()), QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(2)
    painter = QPainter()
    saved = painter.begin(device)
    if saved:
        paint_figure(painter, QRectF(page), figure)
        painter.end()
    if not saved or (isinstance(device, QImage) and not device.save(str(path))):
        raise Problem(f"{path} could not be written. Choose another folder, and a name that ends in .png or .svg.")


def paint_figure(painter: QPainter, page: QRectF, figure: ChartPage) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(page, QColor("white"))
    _set_font(painter, 13, bold=True)
    _text(painter, QRectF(page.left() + 10, page.top() + 4, page.width() - 20, 20), figure.title, _FLUSH_LEFT)
    _set_font(painter, 11)
    body = page.adjusted(0, 30, 0, -_BOTTOM)
    total, done = sum(chart.weight for chart in figure.charts), 0.0
    for chart in figure.charts:
        start, share = done / total, chart.weight / total
        done += chart.weight
        if figure.stacked:
            is_last = chart is figure.charts[-1]
            box = QRectF(body.left(), body.top() + start * body.height(), body.width(), share * body.height())
            _chart(painter, box.adjusted(_LEFT, 0, -_LEGEND, 0 if is_last else -14), chart, label_x=is_last)
        else:
            box = QRectF(body.left() + start * body.width(), body.top(), share * body.width(), body.height())
            _chart(painter, box.adjusted(_LEFT, 0, -_LEGEND if _keys(chart) else -20, 0), chart, label_x=True)


def _chart(painter: QPainter, box: QRectF, chart: Chart, label_x: bool) -> None:
    if box.width() < 10 or box.height() < 10:
        return
    xs = [*(v for curve in chart.curves for v in curve.x), *(v for area in chart.areas for v in area.x)]
    ys = [*(v for c in chart.curves for v in c.y), *(v for a in chart.areas for v in (*a.first, *a.second))]
    ends = (box.top(), box.bottom()) if chart.y.downwards else (box.bottom(), box.top())
    x, y = Scale(chart.x, xs, box.left(), box.right(), 70), Scale(chart.y, ys, *ends, 24)
    _axes(painter, box, chart, x, y, label_x)
    for smooth in (False, True):  # Smoothing alone would leave a pale seam between neighbours.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        for area in chart.areas if smooth else [area for area in chart.areas if QColor(area.colour).alpha() == 255]:
            _area(painter, area, x, y)
    for curve in chart.curves:
        _curve(painter, curve, [QPointF(x(a), y(b)) for a, b in zip(curve.x, curve.y)])
    painter.setPen(QColor(_FRAME))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box)
    _legend(
        painter, QRectF(box.right() + 10, box.top(), _LEGEND - 14, box.height() + (_BOTTOM if label_x else 10)), chart
    )


def _axes(painter: QPainter, box: QRectF, chart: Chart, x: Scale, y: Scale, label_x: bool) -> None:
    for tick, name in x.ticks if chart.x.title else []:
        painter.setPen(QColor(_GRID))
        painter.drawLine(QLineF(x(tick), box.top(), x(tick), box.bottom()))
        if label_x:
            _text(painter, QRectF(x(tick) - 35, box.bottom() + 2, 70, _LINE), name, _CENTRE)
    if label_x:
        _text(painter, QRectF(box.left(), box.bottom() + _LINE + 2, box.width(), _LINE), chart.x.title, _CENTRE)
    for tick, name in y.ticks:
        painter.setPen(QColor(_GRID))
        painter.drawLine(QLineF(box.left(), y(tick), box.right(), y(tick)))
        _text(painter, QRectF(box.left() - 44, y(tick) - _LINE / 2, 40, _LINE), name, _FLUSH_RIGHT)
    painter.save()
    painter.translate(box.left() - _LEFT + 3, box.center().y())
    painter.rotate(-90)
    _text(painter, QRectF(-100, 0, 200, _LINE), chart.y.title, _CENTRE)
    painter.restore()


def _area(painter: QPainter, area: Shading, x: Scale, y: Scale) -> None:
    first = [QPointF(x(a), y(b)) for a, b in zip(area.x, area.first)]
    second = [QPointF(x(a), y(b)) for a, b in zip(area.x, area.second)]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(area.colour))
    for run in _runs(_is_known(a) and _is_known(b) for a, b in zip(first, second)):
        painter.drawPolygon(QPolygonF([*first[run], *reversed(second[run])]))


def _curve(painter: QPainter, curve: Curve, points: list[QPointF]) -> None:
    pen = QPen(QColor(curve.colour), {"bold": 2.6, "marked": 2.0}.get(curve.style, 1.2))
    pen.setStyle(Qt.PenStyle.DashLine if curve.style == "dashed" else Qt.PenStyle.SolidLine)
    painter.setPen(pen)
    painter.setBrush(QColor("white" if curve.style == "marked" else curve.colour))
    for run in _runs(map(_is_known, points)):
        if curve.style not in ("markers", "dots"):
            painter.drawPolyline(QPolygonF(points[run]))
        radius = {"marked": 3.0, "markers": 3.0, "dots": 1.6}.get(curve.style)
        for point in points[run] if radius else []:
            painter.drawEllipse(point, radius, radius)


def _legend(painter: QPainter, box: QRectF, chart: Chart) -> None:
    keys = _keys(chart)
    height = max(11.0, min(_LINE, box.height() / max(1, len(keys))))
    for row, item in enumerate(keys[: int(box.height() / height + 1e-6)]):
        middle = box.top() + (row + 0.5) * height
        if isinstance(item, Shading):
            painter.fillRect(QRectF(box.left(), middle - 4.5, 18, 9), QColor(item.colour))
        else:
            _curve(painter, item, [QPointF(box.left() + 1, middle), QPointF(box.left() + 17, middle)])
        _text(painter, QRectF(box.left() + 24, middle - _LINE / 2, box.width() - 24, _LINE), item.label, _FLUSH_LEFT)


def _keys(chart: Chart) -> list[Shading | Curve]:
    items: list[Shading | Curve] = [*chart.areas, *chart.curves]
    return list({item.label: item for item in items if item.label}.values())


def _runs(known: Iterable[bool]) -> Iterator[slice]:
    start = 0
    for is_known, run in itertools.groupby(known):
        stop = start + len(list(run))
        if is_known:
            yield slice(start, stop)
        start = stop


def _is_known(point: QPointF) -> bool:
    return math.isfinite(point.x()) and math.isfinite(point.y())


def _set_font(painter: QPainter, size: int, bold: bool = False) -> None:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    painter.setFont(font)


def _text(painter: QPainter, box: QRectF, text: str, alignment: Qt.AlignmentFlag) -> None:
    painter.setPen(QColor(INK))
    painter.drawText(
        box, alignment, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
    )
