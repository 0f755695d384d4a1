"""A job's inputs: the list of them, their timeline, and the ways to add, edit, move and remove them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from qgis.core import QgsPointXY, QgsProject
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QHideEvent, QShowEvent
from qgis.PyQt.QtWidgets import QLabel, QMenu, QSplitter, QToolButton, QVBoxLayout, QWidget

from .. import compat
from ..job import placing
from ..job.job import Job
from ..job.keys import ALIGNMENTS, BOREHOLES, BOUNDARY, CORRECTIONS, KINDS, LOADS, SOILS, InputList
from ..job.layers import LAYER
from ..job.preview import Preview
from .edits import Edits
from .input_editor import InputEditor
from .input_tree import InputTree, Listed, is_source
from .stages_view import StagesView
from .widgets import add_action, button, icon, label, menu_button, row, scrolling

_MOVING = "Drag a load or a zone to move it, or double-click to edit it."


class InputsPage(QWidget):
    failed = pyqtSignal(object)  # Problem
    draw_requested = pyqtSignal(object)  # InputList

    def __init__(self, iface: QgisInterface, project: QgsProject, edits: Edits) -> None:
        super().__init__()
        self._iface, self._project = iface, project
        self.editor = InputEditor(iface.mapCanvas(), project, edits, self)
        self.edit, self.map = self.editor.edit, self.editor.map
        self.tree, self.stages = InputTree(project), StagesView()
        self.faults, self.doubts, self.hint = label(kind="error"), label(kind="warning"), label(bold=True)
        self.place = menu_button("Place", "mActionCapturePolygon", "Place works on the map, and give their sizes")
        self.add = menu_button("Add", "mActionAddLayer", "Add a layer, a file, or an item that you type")
        self._fill_menus()
        self._move = compat.QAction(
            icon("mActionMoveFeature"), "Select and move works on the map", self, checkable=True
        )
        self._remove = compat.QAction(icon("mActionDeleteSelected"), "Remove", self, shortcut="Del")
        self._remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.tree.addAction(self._remove)
        self.mover, self.remover = QToolButton(), QToolButton()
        self.mover.setDefaultAction(self._move)
        self.remover.setDefaultAction(self._remove)
        self._edit = button("Edit…", self._edit_selected)

        self._timeline = scrolling(self.stages)
        self._parts = QSplitter(Qt.Orientation.Vertical)
        for part in (self.tree, self._timeline):
            self._parts.addWidget(part)
        self._parts.setStretchFactor(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addLayout(row(self.place, self.add, self.mover, None, self._edit, self.remover))
        for widget in (self.hint, self._parts, self.faults, self.doubts):
            layout.addWidget(widget, widget is self._parts)
        self._connect()
        self._say("")

    def show_job(self, job: Job) -> None:
        if job is not self.editor.job:
            self.editor.follow(job)
            _tell(self.doubts, "")
            self._timeline.hide()
        self.show_preview(self.editor.preview)

    def show_preview(self, preview: Preview) -> None:
        before, self.editor.preview = self.editor.preview, preview
        if preview is not before:  # What an edit has just made doubtful is told at once. Check lists the rest.
            new = [text for text in preview.doubts or () if before.doubts is not None and text not in before.doubts]
            _tell(self.doubts, "\n".join(new[:2]))
        self.tree.show_job(self.editor.job, preview)
        is_begun = self.editor.job.entries(BOREHOLES.name)
        errors = [text for kind, text in preview.messages if kind == "error" and is_begun]
        _tell(self.faults, errors[0] + f" Check lists all {len(errors)} faults." * (len(errors) > 1) if errors else "")

    def showEvent(self, event: QShowEvent) -> None:
        self._show_selection()

    def hideEvent(self, event: QHideEvent) -> None:
        self.map.mark([])
        if not event.spontaneous():  # Another tab is on show, and a click on the map must not place anything.
            self.map.stop_picking()
            self.map.canvas.unsetMapTool(self.map.mover)

    def _connect(self) -> None:
        self.tree.chosen.connect(self._show_selection)
        self.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.tree.customContextMenuRequested.connect(self._show_context_menu)
        self.stages.clicked.connect(self._select)
        for signal in (self.tree.itemDoubleClicked, self.stages.opened, self.map.mover.opened):
            signal.connect(lambda *_: self._edit_selected(), Qt.ConnectionType.QueuedConnection)
        self._remove.triggered.connect(self._remove_selected)
        mover = self.map.mover
        mover.setAction(self._move)
        self._move.triggered.connect(
            lambda on: (self.map.canvas.setMapTool if on else self.map.canvas.unsetMapTool)(mover)
        )
        mover.activated.connect(lambda: self._say(_MOVING))
        mover.pressed.connect(self._select_at)
        mover.dragged.connect(lambda start, end: self.editor.move(self.tree.selected, start, end))
        for signal in (mover.deactivated, self.map.picking_ended):
            signal.connect(lambda: self._say(""))
        self.editor.failed.connect(self.failed)
        self.editor.said.connect(self._say)
        self.editor.placed.connect(self._select)

    def _fill_menus(self) -> None:
        place, add = self.place.menu(), self.add.menu()
        for templates in placing.MENU:
            for template in templates:
                add_action(place, template.title, self.editor.place, template)
            place.addSeparator()
        along = place.addMenu("Along an alignment")
        for template in placing.ALONG_ALIGNMENT:
            add_action(along, template.title, self.editor.place, template)
        place.aboutToShow.connect(
            lambda: along.setEnabled(bool(self.editor.preview.names(self.editor.job, ALIGNMENTS)))
        )
        ways: list[tuple[str, Callable[[InputList], None], list[InputList]]] = [
            ("A layer of the project", self.edit, [kind for kind in KINDS if kind not in (SOILS, CORRECTIONS)]),
            ("A file", self.editor.add_file, list(KINDS)),
            ("Draw in the job's own layer", self.draw_requested.emit, [kind for kind in KINDS if kind.drawn_as]),
            ("Type one in", lambda kind: self.edit(kind, {}), list(KINDS)),
        ]
        for title, act, kinds in ways:
            menu = add.addMenu(title)
            for kind in kinds:
                add_action(menu, kind.title, act, kind)

    def _show_context_menu(self, position: QPoint) -> None:
        if not (selected := self.tree.selected):
            return
        menu, entry = QMenu(self), self.editor.entry(selected[0])
        add_action(menu, "Edit…", self._edit_selected)
        if any(each.item and not each.item.shape.isNull() for each in selected):
            add_action(menu, "Zoom to it", self.map.zoom_to, selected)
        if (layer := self._project.mapLayer(entry.get(LAYER, ""))) is not None:
            add_action(menu, "Open the layer's table", self._iface.showAttributeTable, layer)
        for shape in ("polygon", "line"):
            if shape in entry and not selected[1:] and not is_source(entry):
                add_action(menu, "Draw it again", self.editor.draw_again, selected[0], shape)
        if loads := [each.item.name for each in selected if each.kind is LOADS and each.item]:
            add_action(menu, "Check as a structure…", self.editor.check_as_structure, loads)
        menu.addAction(self._remove)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.tree.viewport().mapToGlobal(position))

    def _edit_selected(self) -> None:
        self.editor.edit_listed(self.tree.selected)

    def _remove_selected(self) -> None:
        selected = self.tree.selected
        self.tree.select([])
        self.editor.remove(selected)

    def _select(self, listed: Sequence[Listed]) -> None:
        self.tree.select(listed)
        self.tree.reveal_selection()

    def _select_at(self, place: QgsPointXY, more: bool) -> None:
        """A press on something that is selected keeps the selection, so that all of it can be dragged."""
        selected = self.tree.selected
        found = self.map.found_at(place, [each for each in (*selected, *self.tree.listed) if each.kind is not BOUNDARY])
        if found is None or found not in selected:
            self._select([*(selected if more else []), *([found] if found else [])])

    def _show_selection(self) -> None:
        selected = self.tree.selected
        for control in (self._edit, self._remove):
            control.setEnabled(bool(selected))
        self.map.mark(selected if self.isVisible() else [])
        if not self.editor.preview.is_of(self.editor.job):  # The stages stand until the engine has read the edit.
            return
        before = self.stages.minimumHeight()
        self.stages.show_stages(self.tree.listed, self.editor.preview.handover, selected)
        self._timeline.setVisible(bool(self.stages.bars))
        if (wanted := self.stages.minimumHeight()) != before:
            height = min(wanted + 2, self._parts.height() // 3)
            self._parts.setSizes([self._parts.height() - height, height])

    def _say(self, text: str) -> None:
        _tell(self.hint, text)


def _tell(words: QLabel, text: str) -> None:
    words.setText(text)
    words.setVisible(bool(text))
