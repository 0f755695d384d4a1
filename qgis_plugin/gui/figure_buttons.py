"""Taking a figure out of QGIS: its numbers to the clipboard, or its picture to a file."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QWidget

from ..about import Problem
from ..plots.chart import ChartPage
from ..plots.painter import save_figure
from .widgets import button, label, row


class FigureButtons(QWidget):
    """``suggested`` gives the path that a picture is offered under."""

    def __init__(self, suggested: Callable[[], Path]) -> None:
        super().__init__()
        self._suggested = suggested
        self._figure: ChartPage | None = None
        self.status = label(quiet=True)
        self.status.setWordWrap(False)
        self.copy = button("Copy numbers", self._copy, "mActionEditCopy")
        self.save = button("Save picture…", self._save, "mActionSaveMapAsImage")
        self.setLayout(row(self.status, self.copy, self.save))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.offer(None)

    def offer(self, figure: ChartPage | None) -> None:
        self._figure = figure
        self.status.clear()
        self.setEnabled(figure is not None)

    def _copy(self) -> None:
        if self._figure:
            QApplication.clipboard().setText(self._figure.as_text())
            self.status.setText("Copied, for a spreadsheet.")

    def _save(self) -> None:
        figure, start = self._figure, str(self._suggested())
        name, chosen = QFileDialog.getSaveFileName(self, "Save picture", start, "PNG (*.png);;SVG (*.svg)")
        if name and figure:
            path = Path(name) if Path(name).suffix else Path(f"{name}.{chosen[:3].lower()}")
            try:
                save_figure(figure, path)
                self.status.setText(f"Saved as {path.name}.")
            except Problem as problem:
                self.status.setText(str(problem))
