"""A figure on the screen."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter
from qgis.PyQt.QtWidgets import QWidget

from ..plots.chart import INK, ChartPage
from ..plots.painter import PlotArea, paint_figure


class FigureView(QWidget):
    clicked = pyqtSignal(int, float, float)  # Which chart, and where on its axes.

    def __init__(self) -> None:
        super().__init__(minimumHeight=200)
        self.figure: ChartPage | None = None
        self.prompt = ""  # Shown when there is no figure.
        self.frames: list[PlotArea] = []

    def show_figure(self, figure: ChartPage | None) -> None:
        self.figure = figure
        self.update()

    def show_prompt(self, prompt: str) -> None:
        self.prompt = prompt
        self.show_figure(None)

    def sizeHint(self) -> QSize:
        return QSize(700, 290)

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        self.frames = paint_figure(painter, QRectF(self.rect()), self.figure) if self.figure else []
        if not self.figure:
            painter.fillRect(self.rect(), QColor("white"))
            painter.setPen(QColor(INK))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.prompt)
        painter.end()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        place = QPointF(event.pos())
        for number, frame in enumerate(self.frames):
            if frame.box.contains(place):
                self.clicked.emit(number, frame.x.value_at(place.x()), frame.y.value_at(place.y()))
