"""Editing one of a job's inputs: its layer, which field holds which key, and values for the rest."""

from __future__ import annotations

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QGridLayout, QGroupBox, QVBoxLayout, QWidget

from .. import compat
from ..about import Problem
from ..engine.locate import find_engine
from ..job.job import TomlTable, put
from ..job.keys import BOREHOLES, BOUNDARY, DRAINS, POINT_SIZES, STRATA, InputList
from ..job.layers import LAYER
from ..results.group import groups_with_role
from .widgets import ValueEditor, ask, label, scrolling

_FILTERS = {STRATA: compat.ANY_VECTOR, BOUNDARY: compat.POLYGON_LAYERS, DRAINS: compat.POLYGON_LAYERS}
_OF_THE_FILE = ("file", "layer", "columns", "crs", "encoding", "decimal", "units")


class EntryDialog(QDialog):
    """``entry`` holds the edited copy once the dialog is accepted. An empty entry is a new one, from a layer."""

    def __init__(
        self, kind: InputList, entry: TomlTable, project: QgsProject, input_units: str, parent: QWidget
    ) -> None:
        super().__init__(parent, windowTitle=kind.title)
        self.entry = entry
        has_layer = not entry or LAYER in entry or kind is BOUNDARY
        self.form = SourceForm(kind, entry, project, input_units, has_layer, LAYER not in entry)
        strata = entry.get(STRATA.name, {})
        has_strata = kind is BOREHOLES and has_layer and isinstance(strata, dict) and (not strata or LAYER in strata)
        self.strata = SourceForm(STRATA, strata, project, input_units, True, not entry) if has_strata else None
        self._fault = label()
        self._fault.setStyleSheet("color: #d13438")

        forms = QWidget()
        column = QVBoxLayout(forms)
        for form in filter(None, (self.form, self.strata)):
            column.addWidget(form)
        column.addStretch()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(scrolling(forms))
        layout.addWidget(self._fault)
        layout.addWidget(buttons)
        self.resize(720 if has_layer else 520, min(760, forms.sizeHint().height() + 90))

    def accept(self) -> None:
        try:
            if not self.form.settle_overrides():
                return
            entry = self.form.result()
            if self.strata:
                put(entry, STRATA.name, self.strata.result() or None)
        except Problem as problem:
            self._fault.setText(str(problem))
            return
        self.entry = entry
        super().accept()


class SourceForm(QGroupBox):
    def __init__(
        self, kind: InputList, entry: TomlTable, project: QgsProject, input_units: str, has_layer: bool, is_new: bool
    ) -> None:
        super().__init__("Strata: a row for each layer of each hole" if kind is STRATA else kind.title)
        self._kind, self._entry = kind, entry
        self._recognised: dict[str, dict[str, str]] = {}  # By layer id, then key.
        self.layer = self._layer_box(project, is_new) if has_layer else None
        # A hole's id and its strata differ from row to row, and a lone item has its size in its shape.
        fields_only = [key.name for key in kind.keys if has_layer and (kind is STRATA or key.name == "id")]
        keys = [key for key in kind.keys if has_layer or "file" in entry or key not in POINT_SIZES]
        self.fields = {key.name: QComboBox(minimumWidth=150) for key in keys if has_layer}
        self.values = {k.name: ValueEditor(k, entry.get(k.name), k.hint) for k in keys if k.name not in fields_only}

        grid = QGridLayout(self)
        grid.setColumnStretch(2, 1)
        if self.layer is not None:
            grid.addWidget(label("Layer"), 0, 0)
            grid.addWidget(self.layer, 0, 1, 1, 2)
            self.layer.layerChanged.connect(self._list_fields)
            self._list_fields()
            for name, box in self.fields.items():
                box.currentIndexChanged.connect(lambda _, name=name: self._show_own(name))
                self._show_own(name)
        if self.fields:
            grid.addWidget(label("From the field", quiet=True), 1, 1)
            grid.addWidget(label("Otherwise" if self.values else "", quiet=True), 1, 2)
        for number, key in enumerate(keys, start=2):
            heading = label(key.heading(input_units))
            heading.setWordWrap(False)
            grid.addWidget(heading, number, 0)
            for column, widgets in ((1, self.fields), (2, self.values)):
                if key.name in widgets:
                    grid.addWidget(widgets[key.name], number, column)

    def settle_overrides(self) -> bool:
        """Ask about each typed value that no feature would take. False if the user would rather think again."""
        for name, editor in self.values.items():
            own, everywhere = self._own(name)
            if editor.touched and editor.text.strip() and everywhere:
                question = (
                    f"{editor.key.label}: every feature has its own ({own}), so {editor.text} would not be used.\n\n"
                    f"Use {editor.text} for all of them, in place of the field “{self.fields[name].currentData()}”? "
                    "To change only some, edit the layer."
                )
                if not ask(self, question, "Use for all"):
                    return False
                self.fields[name].setCurrentIndex(0)
        return True

    def _own(self, name: str) -> tuple[str, bool]:
        """A few of the values in the field that is chosen for a key, and whether every feature has one."""
        layer = self.layer.currentLayer() if self.layer is not None else None
        index = layer.fields().lookupField(self.fields[name].currentData() or "") if layer is not None else -1
        if layer is None or index < 0:
            return "", False
        values = layer.uniqueValues(index)
        given = sorted(str(value) for value in values if value or isinstance(value, (int, float)))
        return ", ".join(given[:3]) + ", …" * (len(given) > 3), bool(given) and len(given) == len(values)

    def _show_own(self, name: str) -> None:
        if editor := self.values.get(name):
            own = self._own(name)[0]
            editor.suggest(f"In the layer: {own}" if own else "" if editor.key.options else editor.key.hint)

    def result(self) -> TomlTable:
        entry = {} if self._kind is BOUNDARY else dict(self._entry)
        for name, editor in self.values.items():
            put(entry, name, editor.value())
        if self.layer is None:
            return entry
        layer = self.layer.currentLayer()
        if layer is None and self._kind is STRATA:
            return {}
        if layer is None:
            raise Problem(f"Choose a layer for the {self._kind.title.lower()}. Add it to the project first.")
        if layer.id() != entry.get(LAYER):
            entry = {key: value for key, value in entry.items() if key not in _OF_THE_FILE}
        if self._kind is BOREHOLES and not self.fields["id"].currentData():
            raise Problem("Choose the field that names each hole.")
        columns = {key: field for key, field in entry.get("columns", {}).items() if key not in self.fields}
        for key, box in self.fields.items():
            field, recognised = box.currentData(), self._recognised[layer.id()].get(key, "")
            if field != recognised or field not in (key, ""):
                columns[key] = field  # A blank one switches off the field that the engine would have read.
        put(entry, "columns", columns or None)
        return {**entry, LAYER: layer.id()}

    def _layer_box(self, project: QgsProject, is_new: bool) -> QgsMapLayerComboBox:
        box = QgsMapLayerComboBox()
        box.setFilters(_FILTERS.get(self._kind, compat.WITH_GEOMETRY))
        ours = [group for role in ("results", "outlines") for group in groups_with_role(project, role)]
        box.setExceptedLayerList([node.layer() for group in ours for node in group.findLayers() if node.layer()])
        offered = [box.layer(index) for index in range(box.count())]
        names = {layer.id(): layer.fields().names() for layer in offered}
        self._recognised = find_engine().recognise_fields(self._kind.name, names)
        if self._kind is STRATA:
            box.setAllowEmptyLayer(True, "None: the borehole layer has a row for each stratum")
        likely = max(offered, key=self._likelihood) if offered and is_new else None
        tied = project.mapLayer(self._entry.get(LAYER, ""))
        box.setLayer(likely if tied is None else tied)
        return box

    def _likelihood(self, layer: QgsVectorLayer) -> int:
        named = self._kind.title.lower().split()[-1][:4] in layer.name().lower()
        return 10 * named + len(self._recognised[layer.id()])

    def _list_fields(self, *_: object) -> None:
        layer = self.layer.currentLayer() if self.layer is not None else None
        chosen = dict(self._recognised.get(layer.id(), {})) if layer is not None else {}
        if layer is not None and layer.id() == self._entry.get(LAYER):
            chosen.update(self._entry.get("columns", {}))
        for key, box in self.fields.items():
            box.clear()
            for field in ["", *(layer.fields().names() if layer is not None else [])]:
                box.addItem(field, field)
            if box.findData(field := chosen.get(key, "")) < 0:
                box.addItem(field, field)  # As the site file spells it.
            box.setCurrentIndex(box.findData(field))
