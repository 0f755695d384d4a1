"""The list of a job's boreholes, loads, drains and the rest, wherever each comes from."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsMapLayerModel, QgsProject
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QIcon
from qgis.PyQt.QtWidgets import QHeaderView, QMenu, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ..about import Problem
from ..job.job import Job, TomlTable, crs_text
from ..job.keys import ALWAYS_LISTED, BOREHOLES, BOUNDARY, KINDS, STRUCTURES, InputList
from ..job.layers import LAYER
from .entry_dialog import EntryDialog
from .widgets import button, icon, row

_ROW = Qt.ItemDataRole.UserRole
_SIZES = {"pressure": "", "force": "", "height": " of fill", "spacing": " apart", "drawdown": ""}
_GREY = QColor("#6f7b87")


class InputsPage(QWidget):
    edited = pyqtSignal()
    failed = pyqtSignal(object)  # Problem
    draw_requested = pyqtSignal(object)  # InputList

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self._project, self._job = project, Job()
        self._rows: list[tuple[InputList, TomlTable | None]] = []
        self.tree = QTreeWidget(columnCount=2, headerHidden=True, rootIsDecorated=False, itemsExpandable=False)
        self.tree.setIndentation(12)
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tree.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.tree.itemDoubleClicked.connect(lambda: self.edit(*self._selected()))
        self.tree.currentItemChanged.connect(self._enable)
        add = _menu_button("Add layer", "mActionAddLayer", KINDS, self.edit)
        add.setToolTip("Use a layer that is in the project")
        draw = _menu_button("Draw", "mActionCapturePolygon", [k for k in KINDS if k.drawn_as], self.draw_requested.emit)
        draw.setToolTip("Make an empty layer with a ready form, and start drawing in it")
        self._edit = button("Edit…", lambda: self.edit(*self._selected()))
        self._remove = button("", self._remove_selected, "mActionDeleteSelected", "Take it out of the job")
        layout = QVBoxLayout(self)
        layout.addWidget(self.tree)
        layout.addLayout(row(add, draw, None, self._edit, self._remove))

    def show_job(self, job: Job) -> None:
        self._job, self._rows = job, []
        self.tree.clear()
        for kind in KINDS:
            entries = job.entries(kind.name)
            if not entries and kind not in ALWAYS_LISTED:
                continue
            absent = "automatic" if kind is BOUNDARY else "none"
            heading = self._item(self.tree, kind, None, kind.title, "" if entries else absent)
            font = heading.font(0)
            font.setBold(True)
            heading.setFont(0, font)
            for entry in entries:
                picture, name, detail = self._describe(kind, entry)
                self._item(heading, kind, entry, name, detail).setIcon(0, picture)
        self.tree.expandAll()
        self._enable()

    def edit(self, kind: InputList, entry: TomlTable | None = None) -> None:
        """Edit an entry, or add one from a layer."""
        try:
            dialog = EntryDialog(kind, entry or {}, self._project, self._job.input_units, self)
        except Problem as problem:
            self.failed.emit(problem)
            return
        if dialog.exec():
            self._adopt_crs(dialog.entry)
            self._job.replace(kind.name, entry, dialog.entry)
            self.show_job(self._job)
            self.edited.emit()
        dialog.deleteLater()

    def _adopt_crs(self, entry: TomlTable) -> None:
        """A new job takes the CRS of its first layer, or the project's if only that is projected."""
        layer = self._project.mapLayer(entry.get(LAYER, ""))
        if layer is not None and "crs" not in self._job.keys and not self._job.entries(BOREHOLES.name):
            project = self._project.crs()
            use_project = layer.crs().isGeographic() and project.isValid() and project.authid() != "EPSG:3857"
            self._job.set("", "crs", crs_text(project if use_project else layer.crs()))

    def _item(
        self, parent: object, kind: InputList, entry: TomlTable | None, name: str, detail: str
    ) -> QTreeWidgetItem:
        item = QTreeWidgetItem(parent, [name, detail])
        item.setForeground(1, _GREY)
        item.setData(0, _ROW, len(self._rows))
        self._rows.append((kind, entry))
        return item

    def _describe(self, kind: InputList, entry: TomlTable) -> tuple[QIcon, str, str]:
        layer = self._project.mapLayer(entry.get(LAYER, ""))
        if layer is not None:
            return QgsMapLayerModel.iconForLayer(layer), layer.name(), "map layer"
        if "file" in entry:
            return icon("mIconTableLayer"), Path(str(entry["file"])).name, "file"
        if LAYER in entry:
            return icon("mIconWarning"), "A layer that was removed", ""
        detail = ""
        for key in () if kind is STRUCTURES else kind.keys:
            if key.name in _SIZES and isinstance(size := entry.get(key.name), (str, int, float)):
                unit = key.bare_unit(self._job.input_units)
                detail = size if isinstance(size, str) else f"{size} {unit}{_SIZES[key.name]}"
        name = entry.get("name") or entry.get("id") or "From the site file"
        return icon("mIconPointLayer" if "x" in entry else "mIconPolygonLayer"), str(name), detail

    def _selected(self) -> tuple[InputList, TomlTable | None]:
        item = self.tree.currentItem()
        return self._rows[item.data(0, _ROW)] if item and self._rows else (BOREHOLES, None)

    def _enable(self, *_: object) -> None:
        for widget in (self._edit, self._remove):
            widget.setEnabled(self._selected()[1] is not None)

    def _remove_selected(self) -> None:
        kind, entry = self._selected()
        self._job.replace(kind.name, entry, None)
        self.show_job(self._job)
        self.edited.emit()


def _menu_button(
    text: str, icon_name: str, kinds: list[InputList] | tuple[InputList, ...], act: Callable[[InputList], None]
) -> QPushButton:
    widget = button(text, icon_name=icon_name)
    menu = QMenu(widget)
    for kind in kinds:
        menu.addAction(kind.title).triggered.connect(lambda checked=False, kind=kind: act(kind))
    widget.setMenu(menu)
    return widget
