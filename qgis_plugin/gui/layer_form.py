"""An input that comes from a layer: which layer, which field holds which key, and values for the rest."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox, QGroupBox, QVBoxLayout

from .. import compat
from ..about import Problem
from ..engine.locate import find_engine
from ..job.describing import a_few
from ..job.job import Job, TomlTable, put
from ..job.keys import ALIGNMENTS, BOREHOLES, BOUNDARY, DRAINS, OF_A_FILE, STRATA, TREATMENT, InputList
from ..job.layers import LAYER
from ..job.values import FormKey
from ..results.group import groups_with_role
from .key_form import KeyForm
from .widgets import ask, label, row

_FILTERS = {
    **dict.fromkeys((BOUNDARY, DRAINS, TREATMENT), compat.POLYGON_LAYERS),
    STRATA: compat.ANY_VECTOR,
    ALIGNMENTS: compat.LINE_LAYERS,
}
_OF_THE_FILE = [key.name for key in OF_A_FILE if key.name != "exclude"]


class LayerForm(QGroupBox):
    """``keys`` are those of the kind's that may be read from a field."""

    def __init__(
        self, kind: InputList, keys: Sequence[FormKey], entry: TomlTable, job: Job, project: QgsProject, is_new: bool
    ) -> None:
        super().__init__("Strata: a row for each layer of each hole" if kind is STRATA else kind.title)
        self._kind, self._entry = kind, entry
        self._recognised: dict[str, dict[str, str]] = {}  # By layer id, then key.
        self.layer = self._layer_box(project, is_new)
        self.fields = {key.name: QComboBox(minimumWidth=150) for key in keys}
        exclude = [key for key in OF_A_FILE if key.name not in _OF_THE_FILE and kind not in (STRATA, BOUNDARY)]
        self._form = KeyForm([*keys, *exclude], [entry], job, kind.usual, self.fields)
        self.values = self._form.values
        for name, editor in self.values.items():  # A hole's id and its strata differ from row to row.
            editor.setEnabled(kind is not STRATA and name != "id")
        if keys:
            self._form.grid.addWidget(label("From the field", quiet=True), 0, 1)
            self._form.grid.addWidget(label("Otherwise", quiet=True), 0, 2)
        choice = row(label("Layer"), self.layer)
        choice.setStretchFactor(self.layer, 1)
        layout = QVBoxLayout(self)
        layout.addLayout(choice)
        layout.addWidget(self._form)
        self.layer.layerChanged.connect(self._list_fields)
        self._list_fields()
        for name, box in self.fields.items():
            box.currentIndexChanged.connect(lambda _, name=name: self._show_own(name))
            self._show_own(name)

    def settle_overrides(self) -> bool:
        """Ask about each typed value that no feature would take. False if the user would rather think again."""
        for name in self.fields:
            editor, (own, everywhere) = self.values[name], self._own(name)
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
        layer = self.layer.currentLayer()
        index = layer.fields().lookupField(self.fields[name].currentData() or "") if layer is not None else -1
        if layer is None or index < 0:
            return "", False
        values = layer.uniqueValues(index)
        given = [str(value) for value in values if value or isinstance(value, (int, float))]
        return a_few(given), bool(given) and len(given) == len(values)

    def _show_own(self, name: str) -> None:
        editor, own = self.values[name], self._own(name)[0]
        editor.suggest(f"In the layer: {own}" if own else "" if editor.key.options else editor.key.absent)
        if own:
            self._form.reveal([name])

    def result(self) -> TomlTable:
        entry = self._form.applied(self._entry)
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
        layer = self.layer.currentLayer()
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
