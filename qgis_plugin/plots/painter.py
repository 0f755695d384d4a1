"""Drawing a figure on the screen or into a file."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from qgis.PyQt.QtCore import QLineF, QPointF, QRect, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter, QPainterPath, QPen, QPolygonF
from qgis.PyQt.QtSvg import QSvgGenerator

from ..about import Problem
from .chart import INK, Chart, ChartPage, Curve, Label, Region, Shading
from .scale import Scale

_GRID = "#e3e7eb"
_FRAME = "#9aa5b1"
_LINE = 16  # The height of a line of text. Every length here is in pixels.
_LEFT, _BOTTOM, _GAP = 58, 38, 14
_LEAST_LINE, _LONGEST_KEY, _MOST_COLUMNS = 12, 170, 3  # In a legend.
_DASHES = {"dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_SIDES = {"on": (0, 0), "above": (0, -1), "below": (0, 1), "left": (-1, 0), "right": (1, 0)}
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


@dataclass(frozen=True)
class PlotArea:
    """Where a chart was drawn."""

    box: QRectF
    x: Scale
    y: Scale


def paint_figure(painter: QPainter, page: QRectF, figure: ChartPage) -> list[PlotArea]:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(page, QColor("white"))
    _set_font(painter, 13, bold=True)
    _text(painter, QRectF(page.left() + 10, page.top() + 4, page.width() - 20, 20), figure.title, _FLUSH_LEFT)
    _set_font(painter, 11)
    frames, charts = [], figure.charts
    for chart, (box, legend) in zip(
        charts, _lay_out(painter, page.adjusted(0, 30, 0, -_BOTTOM - (_LINE - 4) * figure.share_y), figure)
    ):
        if box.width() < 10 or box.height() < 10:
            return []
        beside = charts if figure.share_y else [chart]
        ends = (box.top(), box.bottom()) if beside[0].y.downwards else (box.bottom(), box.top())
        x = Scale(chart.x, _extent(chart, 0), box.left(), box.right(), 50 if figure.share_y else 70)
        y = Scale(beside[0].y, [value for each in beside for value in _extent(each, 1)], *ends, 24)
        frames.append(frame := PlotArea(box, x, y))
        _axes(painter, frame, chart, label_x=not figure.stacked or chart is charts[-1], label_y=chart is beside[0])
        _marks(painter, frame, chart)
        legend.paint(painter, box.right() + 10, box.top())
    return frames


def _lay_out(painter: QPainter, body: QRectF, figure: ChartPage) -> Iterator[tuple[QRectF, _Legend]]:
    """Each chart's box, and the legend at its right."""
    charts, total = figure.charts, sum(chart.weight for chart in figure.charts)
    if figure.stacked:
        heights = [body.height() * chart.weight / total - _GAP * (chart is not charts[-1]) for chart in charts]
        rooms = [*(height + _GAP / 2 for height in heights[:-1]), heights[-1] + _BOTTOM - 4]
        legends = [_Legend(painter, _keys([chart]), room) for chart, room in zip(charts, rooms)]
        top, width = body.top(), body.width() - _LEFT - max(legend.width for legend in legends)
        for height, legend in zip(heights, legends):
            yield QRectF(body.left() + _LEFT, top, width, height), legend
            top += height + _GAP
        return
    keyed = [*([] for _ in charts[1:]), charts] if figure.share_y else [[chart] for chart in charts]
    legends = [_Legend(painter, _keys(each), body.height() + _BOTTOM - 4) for each in keyed]
    margins = [_LEFT, *[0 if figure.share_y else _LEFT] * len(charts[1:])]
    left, room = body.left(), body.width() - sum(margins) - sum(legend.width for legend in legends)
    for chart, margin, legend in zip(charts, margins, legends):
        box = QRectF(left + margin, body.top(), room * chart.weight / total, body.height())
        yield box, legend
        left = box.right() + legend.width


def _extent(chart: Chart, axis: int) -> list[float]:
    """Every x of a chart, or every y."""
    series = [(curve.x, curve.y)[axis] for curve in chart.curves]
    series += [(area.x, edge)[axis] for area in chart.areas for edge in (area.first, area.second)]
    series += [[point[axis] for point in ring] for region in chart.regions for ring in region.rings]
    return [value for values in series for value in values]


def _marks(painter: QPainter, frame: PlotArea, chart: Chart) -> None:
    x, y = frame.x, frame.y
    for start, end, colour in chart.stripes:
        painter.fillRect(QRectF(frame.box.left(), y(start), frame.box.width(), y(end) - y(start)), QColor(colour))
    for smooth in (False, True):  # Smoothing alone would leave a pale seam between neighbours.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        for area in chart.areas if smooth else [area for area in chart.areas if QColor(area.colour).alpha() == 255]:
            _area(painter, area, x, y)
    for region in chart.regions:
        _region(painter, region, x, y)
    for curve in chart.curves:
        _curve(painter, curve, [QPointF(x(a), y(b)) for a, b in zip(curve.x, curve.y)])
    painter.setPen(QColor(_FRAME))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(frame.box)
    _labels(painter, frame, chart.labels)


def _axes(painter: QPainter, frame: PlotArea, chart: Chart, label_x: bool, label_y: bool) -> None:
    box, x, y = frame.box, frame.x, frame.y
    for tick, name in x.ticks if chart.x.title else []:
        painter.setPen(QColor(_GRID))
        painter.drawLine(QLineF(x(tick), box.top(), x(tick), box.bottom()))
        if label_x:
            _text(painter, QRectF(x(tick) - 35, box.bottom() + 2, 70, _LINE), name, _CENTRE)
    if label_x:
        under = QRectF(box.left() - 9, box.bottom() + _LINE + 3, box.width() + 18, 2 * _LINE)
        painter.setPen(QColor(INK))
        painter.drawText(under, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, chart.x.title)
    for tick, name in y.ticks:
        painter.setPen(QColor(_GRID))
        painter.drawLine(QLineF(box.left(), y(tick), box.right(), y(tick)))
        if label_y:
            _text(painter, QRectF(box.left() - 44, y(tick) - _LINE / 2, 40, _LINE), name, _FLUSH_RIGHT)
    if label_y:
        painter.save()
        painter.translate(box.left() - _LEFT + 3, box.center().y())
        painter.rotate(-90)
        fits = painter.fontMetrics().horizontalAdvance(chart.y.title) <= box.height() + _GAP
        _text(painter, QRectF(-150, 0, 300, _LINE), chart.y.title if fits else _unit_of(chart.y.title), _CENTRE)
        painter.restore()


def _unit_of(title: str) -> str:
    return title.rpartition("(")[2].removesuffix(")")


def _region(painter: QPainter, region: Region, x: Scale, y: Scale) -> None:
    path = QPainterPath()
    for ring in region.rings:
        path.addPolygon(QPolygonF([QPointF(x(a), y(b)) for a, b in ring]))
    painter.setPen(QPen(QColor(region.colour).darker(125), 0.6))
    painter.setBrush(QColor(region.colour))
    painter.drawPath(path)


def _labels(painter: QPainter, frame: PlotArea, labels: list[Label]) -> None:
    taken: list[QRectF] = []
    for label in labels:
        place = QPointF(frame.x(label.x), frame.y(label.y))
        box = QRectF(0, 0, min(painter.fontMetrics().horizontalAdvance(label.text) + 4, frame.box.width()), _LINE - 3)
        across, down = _SIDES[label.side]
        box.moveCenter(place + QPointF(across * (box.width() / 2 + 3), down * (box.height() / 2 + 1)))
        box.moveLeft(max(frame.box.left(), min(box.left(), frame.box.right() - box.width())))
        if _is_known(place) and not any(map(box.intersects, taken)):
            taken.append(box)
            painter.fillRect(box, QColor(255, 255, 255, 130))
            _text(painter, box, label.text, _CENTRE, label.colour)


def _area(painter: QPainter, area: Shading, x: Scale, y: Scale) -> None:
    first = [QPointF(x(a), y(b)) for a, b in zip(area.x, area.first)]
    second = [QPointF(x(a), y(b)) for a, b in zip(area.x, area.second)]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(area.colour))
    for run in _runs(_is_known(a) and _is_known(b) for a, b in zip(first, second)):
        painter.drawPolygon(QPolygonF([*first[run], *reversed(second[run])]))


def _curve(painter: QPainter, curve: Curve, points: list[QPointF]) -> None:
    pen = QPen(QColor(curve.colour), {"thin": 0.6, "bold": 2.6, "marked": 2.0}.get(curve.style, 1.2))
    pen.setStyle(_DASHES.get(curve.style, Qt.PenStyle.SolidLine))
    painter.setPen(pen)
    painter.setBrush(QColor("white" if curve.style == "marked" else curve.colour))
    for run in _runs(map(_is_known, points)):
        if curve.style not in ("markers", "dots"):
            painter.drawPolyline(QPolygonF(points[run]))
        radius = {"marked": 3.0, "markers": 3.0, "dots": 1.6}.get(curve.style)
        for point in points[run] if radius else []:
            painter.drawEllipse(point, radius, radius)


class _Legend:
    """In as many columns as its height calls for."""

    def __init__(self, painter: QPainter, keys: list[Shading | Region | Curve], height: float) -> None:
        columns = min(math.ceil(len(keys) * _LEAST_LINE / max(height, 1)), _MOST_COLUMNS)
        self._rows = max(1, min(math.ceil(len(keys) / max(columns, 1)), int(height / _LEAST_LINE)))
        self._keys, self._pitch = keys[: columns * self._rows], min(_LINE, height / self._rows)
        words = max((painter.fontMetrics().horizontalAdvance(key.label) for key in keys), default=0)
        self._column = 32 + min(words, _LONGEST_KEY)
        self.width = max(20, 8 + columns * self._column)

    def paint(self, painter: QPainter, left: float, top: float) -> None:
        for number, key in enumerate(self._keys):
            column, row = divmod(number, self._rows)
            x, y = left + column * self._column, top + (row + 0.5) * self._pitch
            if isinstance(key, Curve):
                _curve(painter, key, [QPointF(x + 1, y), QPointF(x + 17, y)])
            else:
                painter.fillRect(QRectF(x, y - 4.5, 18, 9), QColor(key.colour))
            _text(painter, QRectF(x + 24, y - _LINE / 2, self._column - 28, _LINE), key.label, _FLUSH_LEFT)


def _keys(charts: list[Chart]) -> list[Shading | Region | Curve]:
    items: list[Shading | Region | Curve] = []
    for chart in charts:
        items += [*chart.areas, *chart.regions, *chart.curves]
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


def _text(painter: QPainter, box: QRectF, text: str, alignment: Qt.AlignmentFlag, colour: str = INK) -> None:
    painter.setPen(QColor(colour))
    painter.drawText(
        box, alignment, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
    )
