"""A job's name, CRS, times, cell size and methods."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from ..about import Problem
from ..job.job import Job, crs_text
from ..job.keys import SETTINGS
from ..job.values import FormKey
from .key_form import editor_for
from .widgets import ValueEditor, button, label, scrolling

# There is one format; the boundary is listed under Inputs; and the Confirm buttons keep the last.
_ELSEWHERE = (("", "format"), ("map", "boundary"), ("ground", "unconfirmed"))


class SettingsPage(QWidget):
    edited = pyqtSignal()
    failed = pyqtSignal(object)  # Problem

    def __init__(self) -> None:
        super().__init__()
        self._job = Job()
        self.editors: dict[tuple[str, str], ValueEditor] = {}
        self._confirmers: dict[tuple[str, str], QWidget] = {}
        self._crs = QgsProjectionSelectionWidget()
        self._crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self._crs.setNotSetText("None: a local grid")
        self._crs.setToolTip("The CRS of the results, and of coordinates in tables. Layers keep their own.")
        self._crs.crsChanged.connect(self._store_crs)
        content = QWidget()
        self._form = QFormLayout(content)
        for table, keys in SETTINGS.items():
            if table:
                self._form.addRow(label(table.capitalize(), bold=True))
            for key in keys:
                if key.name == "crs":
                    self._form.addRow(key.label, self._crs)
                elif (table, key.name) not in _ELSEWHERE:
                    self._add(table, key)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolling(content))

    def show_job(self, job: Job) -> None:
        self._job = job
        for place, editor in self.editors.items():
            editor.load(job.get(*place))
            self._form.labelForField(editor).setText(editor.key.heading(job.input_units))
        self._show_unconfirmed()
        self._crs.blockSignals(True)
        self._crs.setCrs(job.crs)
        self._crs.blockSignals(False)

    def store(self) -> None:
        """Put what is typed into the job, even if the cursor is still in its box."""
        input_units = self._job.input_units
        for place, editor in self.editors.items():
            if editor.value() != self._job.get(*place):
                self._job.set(*place, editor.value())
                self._confirm(*place)
            editor.load(self._job.get(*place))
        if self._job.input_units != input_units:
            self.show_job(self._job)
            self.edited.emit()

    def _confirm(self, table: str, key: str) -> None:
        if key in (unconfirmed := self._job.get(table, "unconfirmed") or []):
            self._job.set(table, "unconfirmed", [other for other in unconfirmed if other != key] or None)
            self._show_unconfirmed()
            self.edited.emit()

    def _show_unconfirmed(self) -> None:
        for (table, key), widget in self._confirmers.items():
            widget.setVisible(key in (self._job.get(table, "unconfirmed") or []))

    def _add(self, table: str, key: FormKey) -> None:
        editor = self.editors[table, key.name] = editor_for(key, None, lambda: self._job)
        editor.edited.connect(self._store)
        tip = "This value was assumed, and every run flags it until you change it or accept it"
        self._confirmers[table, key.name] = button("Confirm", lambda: self._confirm(table, key.name), tip=tip)
        editor.layout().addWidget(self._confirmers[table, key.name])
        self._form.addRow(key.label, editor)

    def _store(self) -> None:
        try:
            self.store()
        except Problem as problem:
            self.failed.emit(problem)
        self.edited.emit()

    def _store_crs(self, crs: QgsCoordinateReferenceSystem) -> None:
        self._job.set("", "crs", crs_text(crs))
        self.edited.emit()
