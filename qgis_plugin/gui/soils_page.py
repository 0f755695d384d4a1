"""The soil table: a column for each soil, and a row for each property."""

from __future__ import annotations

from textwrap import fill
from typing import Any

from qgis.PyQt.QtCore import QModelIndex, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QStyledItemDelegate,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..about import Problem
from ..engine.locate import find_engine
from ..job.job import Job, TomlTable
from ..job.keys import SOIL, SPREADS
from ..job.soils import copy_in_files, set_spread, set_value, spread_of
from .widgets import as_html, button, label, row

_ROWS = (*SOIL, *SPREADS)
_HOW = (
    "A value may carry its own unit, as in “45 MPa”. It may change through a stratum, as in “4 to 1.5”, "
    "or go by depth or level, as in “depth: 1, 60; 4, 15”."
)
_UNCONFIRMED = QColor(255, 190, 60, 110)


class SoilsPage(QWidget):
    edited = pyqtSignal()
    failed = pyqtSignal(object)  # Problem

    def __init__(self) -> None:
        super().__init__()
        self._job = Job()
        self._soils: list[TomlTable] = []
        self.table = QTableWidget(len(_ROWS), 0, alternatingRowColors=True, wordWrap=False)
        font = self.table.font()
        font.setPointSizeF(0.9 * font.pointSizeF())
        self.table.setFont(font)
        self.table.setItemDelegate(_Choices(self))
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        for number, key in enumerate(_ROWS):
            heading = QTableWidgetItem()
            heading.setToolTip(as_html(key.hint))
            self.table.setVerticalHeaderItem(number, heading)
        self.table.itemChanged.connect(self._store)
        self._hint = label(quiet=True)
        self.confirm = button("Confirm", self._confirm, tip="Accept the selected soil's shaded values as your own")
        add = button("Add soil", self._add, "symbologyAdd")
        remove = button("", self._remove, "mActionDeleteSelected", "Remove the selected soil")
        self.bring_in = button("Edit those here", self._bring_in, tip="Copy them into the job. The file is not changed")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(self.table)
        layout.addWidget(self._hint)
        layout.addLayout(row(add, None, self.bring_in, self.confirm, remove))

    def show_job(self, job: Job) -> None:
        self._job = job
        self._soils = [soil for soil in job.entries("soils") if "file" not in soil]
        self.table.blockSignals(True)
        self.table.setColumnCount(len(self._soils))
        for column in range(len(self._soils)):
            for number in range(len(_ROWS)):
                self.table.setItem(number, column, QTableWidgetItem())
        self.table.blockSignals(False)
        self._refresh()

    def _refresh(self) -> None:
        self.table.blockSignals(True)
        self.table.setHorizontalHeaderLabels(
            [fill(str(soil.get("name", "")), 10, break_long_words=False) for soil in self._soils]
        )
        for number, key in enumerate(_ROWS):
            self.table.verticalHeaderItem(number).setText(key.heading(self._job.input_units))
        for column, soil in enumerate(self._soils):
            for number, key in enumerate(_ROWS):
                item = self.table.item(number, column)
                item.setText(key.show((spread_of(soil) if key in SPREADS else soil).get(key.name)))
                origins = {} if key in SPREADS else soil.get("origin", {})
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
        self._hint.setText(" ".join(hints) or _HOW)

    def _store(self, item: QTableWidgetItem) -> None:
        key, soil = _ROWS[item.row()], self._soils[item.column()]
        try:
            value = key.parse(item.text())
        except Problem as problem:
            self._refresh()
            self.failed.emit(problem)
            return
        (set_spread if key in SPREADS else set_value)(soil, key.name, value)
        self._changed()

    def _add(self) -> None:
        self._job.replace("soils", None, {"name": f"soil {len(self._soils) + 1}"})
        self.show_job(self._job)
        self.table.setCurrentCell(0, len(self._soils) - 1)
        self.table.editItem(self.table.currentItem())
        self.edited.emit()

    def _bring_in(self) -> None:
        try:
            copy_in_files(self._job, find_engine())
        except Problem as problem:
            self.failed.emit(problem)
        self.show_job(self._job)
        self.edited.emit()

    def _remove(self) -> None:
        for soil in self._selected():
            self._job.replace("soils", soil, None)
        self.show_job(self._job)
        self.edited.emit()

    def _confirm(self) -> None:
        if not self._selected():
            self.failed.emit(Problem("Select the soils whose shaded values you accept."))
            return
        for soil in self._selected():
            soil.pop("unconfirmed", None)
        self._changed()

    def _selected(self) -> list[TomlTable]:
        return [self._soils[column] for column in {index.column() for index in self.table.selectedIndexes()}]

    def _changed(self) -> None:
        self._job.modified = True
        self._refresh()
        self.edited.emit()


class _Choices(QStyledItemDelegate):
    """Offers a list for a property that has few values."""

    def createEditor(self, parent: QWidget, option: Any, index: QModelIndex) -> QWidget:
        options = _ROWS[index.row()].options
        if not options:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(["", *options])
        box.activated.connect(lambda: self.commitData.emit(box))
        return box
