"""The timeline of the works: for each, how much of it acts against time."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from qgis.PyQt.QtCore import QLineF, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from .input_tree import Listed
from .widgets import GREY

_ROW, _AXIS, _MARGIN = 17, 20, 6  # Pixels.
_TICKS_APART, _MOST_TICKS = 56, 20
_DAYS = {"day": 1.0, "month": 365.25 / 12, "year": 365.25}
_STEPS = (
    *((count, "day") for count in (5, 10)),
    *((count, "month") for count in (1, 2, 3, 6)),
    *((count, "year") for count in (1, 2, 5, 10, 20, 50, 100)),
)
_SHORTEST = 30.0  # Days on the axis, when everything happens at once.


@dataclass
class StageBar:
    """Items of one kind with the same timing and like names share a bar."""

    title: str
    factors: Sequence[Sequence[float]]
    members: list[Listed]


class StagesView(QWidget):
    clicked = pyqtSignal(list)  # Listed
    opened = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(toolTip="When each load and zone acts. Click one to select it, and double-click to edit it.")
        self.bars: list[StageBar] = []
        self._selected: set[Listed] = set()
        self._handover: float | None = None

    def show_stages(self, listed: Sequence[Listed], handover: float | None, selected: Collection[Listed]) -> None:
        bars: dict[object, StageBar] = {}
        for each in listed:
            name = each.item.name if each.item else ""
            for part, factors in each.item.stages.items() if each.item else ():
                stem = name.rpartition(" ")[0] if name[-1:].isdigit() else name
                bar = bars.setdefault((each.kind, stem, part, str(factors)), StageBar("", factors, []))
                bar.members.append(each)
                title = f"{stem or each.kind.name} × {len(bar.members)}" if bar.members[1:] else name
                bar.title = f"{title}: {part}" if part else title
        self.bars = sorted(bars.values(), key=lambda bar: _begins(bar.factors))
        self._handover, self._selected = handover, set(selected)
        self.setMinimumHeight(_AXIS + _ROW * (len(self.bars) + (handover is not None)) + _MARGIN)
        self.update()

    def _axis(self, left: float, right: float) -> tuple[Callable[[float], float], list[tuple[float, str]]]:
        """The place of any day, and the days to mark with their names."""
        days = [0.0, *(day for bar in self.bars for day, _ in bar.factors), self._handover or 0.0]
        first, last = min(days), max(*days, min(days) + _SHORTEST)
        last += 0.1 * (last - first)
        per_day = (right - left) / (last - first)
        count, unit = next((step for step in _STEPS if step[0] * _DAYS[step[1]] * per_day >= _TICKS_APART), _STEPS[-1])
        step = count * _DAYS[unit]
        marks = range(math.ceil(first / step), math.floor(last / step) + 1)[:_MOST_TICKS]
        ticks = [(n * step, _named(n * count, unit)) for n in marks]
        return lambda day: left + (day - first) * per_day, ticks

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if 0 <= (number := (event.pos().y() - _AXIS) // _ROW) < len(self.bars):
            self.clicked.emit(self.bars[number].members)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        self.opened.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), self.palette().base())
        font = painter.font()
        font.setPixelSize(11)
        painter.setFont(font)
        left, right, bottom = min(150, 0.36 * self.width()), self.width() - _MARGIN, _AXIS + _ROW * len(self.bars)
        x, ticks = self._axis(left, right)
        painter.setPen(QColor(GREY))
        painter.drawText(QRectF(_MARGIN, 0, left, _AXIS), Qt.AlignmentFlag.AlignVCenter, "Stages")
        for day, name in ticks:
            half = painter.fontMetrics().horizontalAdvance(name) / 2
            painter.setPen(QColor(GREY))
            if x(day) + half <= self.width():
                painter.drawText(QRectF(x(day) - 40, 0, 80, _AXIS), Qt.AlignmentFlag.AlignCenter, name)
            painter.setPen(self.palette().midlight().color())
            painter.drawLine(QLineF(x(day), _AXIS, x(day), bottom))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, bar in enumerate(self.bars):
            self._paint_bar(painter, bar, x, QRectF(left, _AXIS + _ROW * number, right - left, _ROW))
        if self._handover is not None:
            painter.setPen(QPen(self.palette().text().color(), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x(self._handover), _AXIS, x(self._handover), bottom + _ROW))
            place = QRectF(x(self._handover) - 83, bottom, 80, _ROW)
            painter.drawText(place, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, "handover")
        painter.end()

    def _paint_bar(self, painter: QPainter, bar: StageBar, x: Callable[[float], float], box: QRectF) -> None:
        if self._selected.intersection(bar.members):
            shade = QColor(self.palette().highlight().color())
            shade.setAlpha(50)
            painter.fillRect(QRectF(0, box.top(), self.width(), _ROW), shade)
        title = painter.fontMetrics().elidedText(bar.title, Qt.TextElideMode.ElideMiddle, int(box.left()) - 2 * _MARGIN)
        painter.setPen(self.palette().text().color())
        painter.drawText(QRectF(_MARGIN, box.top(), box.left(), _ROW), Qt.AlignmentFlag.AlignVCenter, title)
        base, greatest = box.bottom() - 2, max(abs(factor) for _, factor in bar.factors) or 1.0
        held = [
            (box.left(), bar.factors[0][1]),
            *((x(day), f) for day, f in bar.factors),
            (box.right(), bar.factors[-1][1]),
        ]
        tops = [QPointF(at, base - (_ROW - 5) * abs(factor) / greatest) for at, factor in held]
        colour = QColor(bar.members[0].kind.colour)
        colour.setAlpha(130)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon(QPolygonF([QPointF(box.left(), base), *tops, QPointF(box.right(), base)]))


def _named(count: int, unit: str) -> str:
    if unit == "month" and count % 12 == 0:
        count, unit = count // 12, "year"
    return f"{count} {unit}{'s' * (count != 1)}" if count else "0"


def _begins(factors: Sequence[Sequence[float]]) -> float:
    """An existing load was always there."""
    idle = list(itertools.takewhile(lambda pair: not pair[1], factors))
    return idle[-1][0] if idle else float("-inf")
