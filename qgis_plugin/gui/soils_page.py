"""The soil table: a column for each soil, and a row for each property."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from textwrap import fill
from typing import Any

from qgis.PyQt.QtCore import QEvent, QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent, QKeySequence
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QComboBox,
    QMenu,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..about import Problem
from ..engine.locate import find_engine
from ..job.job import Job, TomlTable
from ..job.keys import SOIL
from ..job.soil_cells import ROWS, fill_cells, grid_of, merge_soils, own_soils, placed, value_in
from ..job.soils import copy_in_files
from ..plots.chart import as_cell
from .asker import Asker
from .soil_plot import SoilPlot
from .widgets import as_html, button, label, row

_HOW = (
    "A value may carry its own unit, as in “45 MPa”. It may change through a stratum, as in “4 to 1.5”, "
    "or go by depth or level, as in “depth: 1, 60; 4, 15”. Cells can be pasted from a spreadsheet."
)
_UNCONFIRMED = QColor(255, 190, 60, 110)


class SoilsPage(QWidget):
    edited = pyqtSignal()
    failed = pyqtSignal(object)  # Problem

    def __init__(self, asker: Asker) -> None:
        super().__init__()
        self._job = Job()
        self._soils: list[TomlTable] = []
        self.table = _SoilTable({"Copy": self._copy, "Paste": self._paste, "Delete": self._delete})
        font = self.table.font()
        font.setPointSizeF(0.9 * font.pointSizeF())
        self.table.setFont(font)
        self.table.setItemDelegate(_Choices(self))
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        for number, key in enumerate(ROWS):
            heading = QTableWidgetItem()
            heading.setToolTip(as_html(key.hint))
            self.table.setVerticalHeaderItem(number, heading)
        self.table.itemChanged.connect(self._store)
        self.plot = SoilPlot(asker)
        self.table.currentCellChanged.connect(self._show_plot)
        self.hint = label(quiet=True)
        self.confirm = button("Confirm", self._confirm, tip="Accept the selected soil's shaded values as your own")
        add = button("Add soil", self._add, "symbologyAdd")
        remove = button("", lambda: self._remove(self._selected()), "mActionDeleteSelected", "Remove the selected soil")
        self.bring_in = button("Edit those here", self._bring_in, tip="Copy them into the job. The file is not changed")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.plot)
        layout.addWidget(self.hint)
        layout.addLayout(row(add, None, self.bring_in, self.confirm, remove))

    def show_job(self, job: Job) -> None:
        self._job = job
        self._soils = own_soils(job)
        self.table.blockSignals(True)
        self.table.setColumnCount(len(self._soils))
        for column in range(len(self._soils)):
            for number in range(len(ROWS)):
                if self.table.item(number, column) is None:
                    self.table.setItem(number, column, QTableWidgetItem())
        self.table.blockSignals(False)
        self._refresh()

    def _refresh(self) -> None:
        self.table.blockSignals(True)
        self.table.setHorizontalHeaderLabels(
            [fill(str(soil.get("name", "")), 10, break_long_words=False) for soil in self._soils]
        )
        for number, key in enumerate(ROWS):
            self.table.verticalHeaderItem(number).setText(key.heading(self._job.input_units))
        for column, soil in enumerate(self._soils):
            for number, key in enumerate(ROWS):
                item = self.table.item(number, column)
                item.setText(key.show(value_in(soil, number)))
                origins = soil.get("origin", {}) if key in SOIL else {}
                item.setToolTip(as_html(str(origins.get(key.name, key.hint or item.text()))))
                is_unconfirmed = key in SOIL and key.name in soil.get("unconfirmed", [])
                item.setData(Qt.ItemDataRole.BackgroundRole, _UNCONFIRMED if is_unconfirmed else None)
            self.table.resizeColumnToContents(column)
            self.table.setColumnWidth(column, max(56, min(110, self.table.columnWidth(column))))
        self.table.blockSignals(False)
        unconfirmed = any(soil.get("unconfirmed") for soil in self._soils)
        self.confirm.setVisible(unconfirmed)
        hints = [f"Soils also come from {soil['file']}." for soil in self._job.entries("soils") if "file" in soil]
        self.bring_in.setVisible(bool(hints))
        hints += ["Shaded values were not measured: point at one for its origin."] if unconfirmed else []
        self.hint.setText(" ".join(hints) or _HOW)
        self._show_plot()

    def _show_plot(self, *_: object) -> None:
        number, column = self.table.currentRow(), self.table.currentColumn()
        soil = self._soils[column] if 0 <= column < len(self._soils) else {}
        self.plot.follow(soil, ROWS[number].name, self._job.input_units)

    @contextlib.contextmanager
    def _editing(self) -> Iterator[None]:
        """Then show the job as it is, whether it was changed or the edit was refused."""
        try:
            yield
        except Problem as problem:
            self.show_job(self._job)
            self.failed.emit(problem)
        else:
            self.show_job(self._job)
            self.edited.emit()

    def _store(self, item: QTableWidgetItem) -> None:
        with self._editing():
            fill_cells(self._job, {(item.row(), item.column()): item.text()})

    def _copy(self) -> None:
        numbers, columns = (sorted({cell[axis] for cell in self._cells()}) for axis in (0, 1))
        lines = ("\t".join(as_cell(self.table.item(n, column).text()) for column in columns) for n in numbers)
        QApplication.clipboard().setText("\n".join(lines))

    def _paste(self) -> None:
        grid, told = grid_of(QApplication.clipboard().text()), []
        if not any(map(any, grid)):
            return
        with self._editing():
            if table := len(grid) > 1 and find_engine().query("pasted soils", rows=grid):
                merge_soils(self._job, table["soils"])
                told = table["messages"]
            else:
                fill_cells(self._job, placed(grid, self._cells() or [(0, len(self._soils))]))
        if told:
            self.hint.setText(" ".join(f"In what was pasted, {text}" for text in told))

    def _delete(self) -> None:
        """Whole columns are removed, and other cells are emptied."""
        if self.table.selectionModel().selectedColumns():
            self._remove([self._soils[index.column()] for index in self.table.selectionModel().selectedColumns()])
        else:
            with self._editing():
                fill_cells(self._job, {cell: "" for cell in self._cells() if cell[0]})

    def _add(self) -> None:
        with self._editing():
            self._job.replace("soils", None, {"name": f"soil {len(self._soils) + 1}"})
        self.table.setCurrentCell(0, len(self._soils) - 1)
        self.table.editItem(self.table.currentItem())

    def _bring_in(self) -> None:
        with self._editing():
            copy_in_files(self._job, find_engine())

    def _remove(self, soils: list[TomlTable]) -> None:
        with self._editing():
            for soil in soils:
                self._job.replace("soils", soil, None)
        self.table.clearSelection()

    def _confirm(self) -> None:
        with self._editing():
            if not self._selected():
                raise Problem("Select the soils whose shaded values you accept.")
            for soil in self._selected():
                soil.pop("unconfirmed", None)

    def _cells(self) -> list[tuple[int, int]]:
        return [(index.row(), index.column()) for index in self.table.selectedIndexes()]

    def _selected(self) -> list[TomlTable]:
        return [self._soils[column] for column in {column for _, column in self._cells()}]


class _SoilTable(QTableWidget):
    """``commands`` are by the names of their standard keys, which QGIS would otherwise take for its own."""

    def __init__(self, commands: dict[str, Callable[[], None]]) -> None:
        super().__init__(len(ROWS), 0, alternatingRowColors=True, wordWrap=False)
        self._commands = commands

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._command(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := self._command(event):
            command()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: Any) -> None:
        menu = QMenu(self)
        for name, command in self._commands.items():
            menu.addAction(name, command)
        menu.exec(event.globalPos())
        menu.deleteLater()

    def _command(self, event: Any) -> Callable[[], None] | None:
        if event.key() == Qt.Key.Key_Backspace:  # The key marked Delete on a Mac.
            return self._commands["Delete"]
        keys = QKeySequence.StandardKey
        return next((command for name, command in self._commands.items() if event.matches(getattr(keys, name))), None)


class _Choices(QStyledItemDelegate):
    """Offers a list for a property that has few values."""

    def createEditor(self, parent: QWidget, option: Any, index: QModelIndex) -> QWidget:
        options = ROWS[index.row()].options
        if not options:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(["", *options])
        box.activated.connect(lambda: self.commitData.emit(box))
        return box
