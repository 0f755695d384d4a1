"""The list of a job's inputs: each load and zone with its values, under the layer or file that it comes from."""

from __future__ import annotations

import itertools
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from qgis.core import QgsMapLayerModel, QgsProject
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QIcon, QResizeEvent
from qgis.PyQt.QtWidgets import QAbstractItemView, QTreeWidget, QTreeWidgetItem

from ..job.describing import a_few, in_a_line, in_full
from ..job.job import Job, TomlTable
from ..job.keys import ALWAYS_LISTED, BOREHOLES, BOUNDARY, CORRECTIONS, KINDS, OF_A_FILE, SOILS, InputList
from ..job.layers import LAYER
from ..job.preview import Preview, PreviewItem
from .widgets import GREY, as_html, icon

_NODE = Qt.ItemDataRole.UserRole
_FEW = 4  # More than this many alike are folded under one line.
_MOST_ROWS = 1000


@dataclass(frozen=True)
class Listed:
    """An entry of a list, by its number; or one ``row`` of the file or layer that the entry names."""

    kind: InputList
    number: int
    row: int | None = None
    item: PreviewItem | None = field(default=None, compare=False)
    own_name: str = field(default="", compare=False)  # Of a row, if its file gives it one.


class InputTree(QTreeWidget):
    chosen = pyqtSignal()  # The selection has changed, or the shapes of what is selected.

    def __init__(self, project: QgsProject) -> None:
        super().__init__(columnCount=2, headerHidden=True, indentation=14, uniformRowHeights=True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setExpandsOnDoubleClick(False)
        self._project, self._job, self._preview = project, Job(), Preview()
        self._nodes: list[tuple[QTreeWidgetItem, list[Listed]]] = []
        self._open: dict[str, bool] = {}  # What the user has folded or unfolded.
        self.itemSelectionChanged.connect(self.chosen)
        for signal in (self.itemExpanded, self.itemCollapsed):
            signal.connect(lambda node: self._open.update({_path(node): node.isExpanded()}))

    @property
    def selected(self) -> list[Listed]:
        return list(
            dict.fromkeys(each for node in self.selectedItems() for each in self._nodes[node.data(0, _NODE)][1])
        )

    @property
    def listed(self) -> list[Listed]:
        """Every item that the engine has read."""
        return [
            stands_for[0]
            for node, stands_for in self._nodes
            if not node.childCount() and stands_for and stands_for[0].item
        ]

    def select(self, wanted: Collection[Listed]) -> None:
        self.blockSignals(True)
        self.clearSelection()
        wanted = set(wanted)
        covered: set[Listed] = set()
        for node, stands_for in self._nodes:  # A line that stands for several comes before them.
            if stands_for and wanted.issuperset(stands_for) and not covered.issuperset(stands_for):
                node.setSelected(True)
                covered.update(stands_for)
        self.blockSignals(False)
        self.chosen.emit()

    def reveal_selection(self) -> None:
        for node in self.selectedItems()[:1]:
            self.scrollToItem(node)

    def show_job(self, job: Job, preview: Preview) -> None:
        selected, scrolled = self.selected if job is self._job else [], self.verticalScrollBar().value()
        self._job, self._preview = job, preview
        self.blockSignals(True)
        self.clear()
        self._nodes = []
        for kind in KINDS:
            if (entries := job.entries(kind.name)) or kind in ALWAYS_LISTED:
                self._list(kind, entries)
        self.blockSignals(False)
        self.select(selected)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.setColumnWidth(0, min(220, round(0.48 * self.viewport().width())))

    def _list(self, kind: InputList, entries: list[TomlTable]) -> None:
        folded = kind is SOILS or (kind in (BOREHOLES, CORRECTIONS) and len(entries) > _FEW)
        count = str(len(self._preview.items(kind)) or "") if folded or kind is BOREHOLES else ""
        detail = count if entries else "automatic" if kind is BOUNDARY else "none"
        heading = self._node(self, [], kind.title, detail)
        font = heading.font(0)
        font.setBold(True)
        heading.setFont(0, font)
        for stem, run in itertools.groupby(enumerate(entries), key=lambda each: _stem(each[1])):
            alike, parent = list(run), heading
            if stem and len(alike) >= _FEW and not folded:
                lines = {in_a_line(kind, entry, self._job.input_units) for _, entry in alike}
                members = [self._listed(kind, number, entry) for number, entry in alike]
                parent = self._node(heading, members, f"{stem} × {len(alike)}", lines.pop() if len(lines) == 1 else "")
                parent.setIcon(0, icon("mActionFolder"))
            for number, entry in alike:
                (self._source if is_source(entry) else self._item)(parent, kind, number, entry)
            self._unfold(parent, False)
        self._unfold(heading, not folded)

    def _listed(self, kind: InputList, number: int, entry: TomlTable) -> Listed:
        return Listed(kind, number, None, next((item for _, item in self._preview.rows(kind, entry)), None))

    def _item(self, parent: QTreeWidgetItem, kind: InputList, number: int, entry: TomlTable) -> None:
        self._leaf(parent, self._listed(kind, number, entry), entry, is_read=bool(self._preview.rows(kind, entry)))

    def _source(self, parent: QTreeWidgetItem, kind: InputList, number: int, entry: TomlTable) -> None:
        layer, rows = self._project.mapLayer(entry.get(LAYER, "")), self._preview.rows(kind, entry)
        if layer is not None:
            picture, name, detail = QgsMapLayerModel.iconForLayer(layer), layer.name(), "map layer"
            detail = detail if next(layer.getFeatures(), None) is not None else "empty, so it adds nothing"
        elif "file" in entry:
            picture, name, detail = icon("mIconTableLayer"), Path(str(entry["file"])).name, "file"
        else:
            picture, name, detail = icon("mIconWarning"), "A layer that was removed", ""
        whole = Listed(kind, number, item=rows[0][1] if len(rows) == 1 else None)
        node = self._node(parent, [whole], name, f"{len(rows):,} in this {detail}" if rows else detail)
        self._describe(node, picture, in_full((*OF_A_FILE, *kind.file_keys), entry, self._job.input_units))
        for place, (values, item) in enumerate(rows[:_MOST_ROWS]):
            own_name = str(values.get("name", values.get("id", "")))
            self._leaf(node, Listed(kind, number, place, item, own_name), values, is_read=True)
        if len(rows) > _MOST_ROWS:
            self._node(node, [], f"and {len(rows) - _MOST_ROWS:,} more", "")
        if len(rows) == 1:  # One line says it all.
            node.setText(1, node.child(0).text(1) or node.text(1))
        if excluded := entry.get("exclude"):
            node.setText(
                1, f"{node.text(1)}; not {a_few(map(str, excluded)) if isinstance(excluded, list) else excluded}"
            )
        self._unfold(node, 1 < len(rows) <= 2 * _FEW)

    def _leaf(self, parent: QTreeWidgetItem, listed: Listed, values: TomlTable, is_read: bool) -> None:
        kind, item, units = listed.kind, listed.item, self._job.input_units
        name = values.get("name") or values.get("id") or (item and item.name) or "outline" * (kind is BOUNDARY)
        words = [in_a_line(kind, values, units)] if kind is not SOILS else []
        if item is not None and not values.keys() & {"rectangle", "circle", "alignment"}:
            words.append("everywhere" if item.stages and item.shape.isNull() else item.extent)
        flag = "faulty" if is_read and item is None else "invented" if values.get("invented") is True else ""
        detail = ", ".join(filter(None, [flag, *words]))
        node = self._node(parent, [listed], str(name or listed.number + 1), detail)
        is_line = "line" in values or kind.drawn_as == "LineString"
        picture = "mIconPointLayer" if "x" in values else "mIconLineLayer" if is_line else "mIconPolygonLayer"
        picture = {"faulty": "mIconCritical", "invented": "mIconWarning"}.get(flag, picture * bool(kind.drawn_as))
        self._describe(node, icon(picture), [*in_full(kind.file_keys, values, units), *words[1:]])

    def _node(self, parent: object, stands_for: list[Listed], name: str, detail: str) -> QTreeWidgetItem:
        node = QTreeWidgetItem(parent, [name, detail])
        node.setForeground(1, QColor(GREY))
        node.setData(0, _NODE, len(self._nodes))
        self._nodes.append((node, stands_for))
        return node

    def _describe(self, node: QTreeWidgetItem, picture: QIcon, lines: list[str]) -> None:
        node.setIcon(0, picture)
        for column in (0, 1):
            node.setToolTip(column, as_html("\n".join(lines)) if lines else "")

    def _unfold(self, node: QTreeWidgetItem, by_default: bool) -> None:
        node.setExpanded(self._open.get(_path(node), by_default))


def is_source(entry: TomlTable) -> bool:
    return "file" in entry or LAYER in entry


def _stem(entry: TomlTable) -> str:
    return "" if is_source(entry) else str(entry.get("name", "")).rpartition(" ")[0]


def _path(node: QTreeWidgetItem | None) -> str:
    return "" if node is None else f"{_path(node.parent())}/{node.text(0)}"
