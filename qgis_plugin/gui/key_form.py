"""A form for any table of the site file, made from the declarations of its keys."""

from __future__ import annotations

import contextlib
import copy
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDialog,
    QFileDialog,
    QGridLayout,
    QInputDialog,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..about import Problem
from ..job.job import Job, TomlTable, put
from ..job.values import FormKey
from .widgets import ValueEditor, as_html, button, label, ok_or_cancel, row

_FILES = ("file", "layers", "tests", "logo")  # Besides rasters, the keys that may name a file.
_PARAGRAPHS = ("commentary",)
_DIFFERS = "various"

Setter = Callable[[TomlTable, str, Any], None]


class KeyForm(QWidget):
    """It edits one entry or several alike, and changes only what the user touches.

    ``values`` are its boxes, with those of an inner table named like "rectangle.width". The keys in ``usual`` come
    first, then those that are needed or given. The rest wait behind a tick box.
    """

    def __init__(
        self,
        keys: Sequence[FormKey],
        entries: Sequence[TomlTable],
        job: Job,
        usual: str = "",
        beside: Mapping[str, QWidget] | None = None,
    ) -> None:
        super().__init__()
        self.values: dict[str, ValueEditor] = {}
        self._rows: dict[str, list[QWidget]] = {}
        self._shown: set[str] = set()
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setColumnStretch(2, 1)
        self.every_key = QCheckBox("Show every key")
        ranks = {name: rank for rank, name in enumerate(usual.split())}

        def rank(path: str) -> int:
            return ranks.get(path, ranks.get(path.partition(".")[0], len(ranks)))

        for path, key, outer in sorted(_flattened(keys), key=lambda each: rank(each[0])):
            given = [_at(entry, path) for entry in entries]
            differs = any(value != given[0] for value in given)
            editor = self.values[path] = editor_for(key, None if differs else given[0], lambda: job)
            if differs:
                editor.suggest(_DIFFERS)
            is_given = any(value is not None for value in given)
            is_long = key.form == "shape" and key.name not in ("x", "y")
            if rank(path) < len(ranks) or (is_given and not is_long) or (key.required and not (outer or is_given)):
                self._shown.add(path)
            heading = key.heading(job.input_units)
            heading = f"{outer.label}: {heading}" if outer and path not in self._shown else heading
            self._add_row(path, heading, (beside or {}).get(path), editor)
        self.grid.addWidget(self.every_key, self.grid.rowCount(), 0, 1, 3)
        self.every_key.setHidden(self._shown == set(self._rows))
        self.every_key.toggled.connect(lambda: self.reveal(()))
        self.reveal(())

    def reveal(self, paths: Iterable[str]) -> None:
        self._shown.update(paths)
        for path, widgets in self._rows.items():
            for widget in widgets:
                widget.setVisible(self.every_key.isChecked() or path in self._shown)

    def applied(self, entry: TomlTable, setter: Setter = put) -> TomlTable:
        """A copy of an entry with what was typed. Raises Problem."""
        entry = copy.deepcopy(entry)
        for path, editor in self.values.items():
            if editor.touched:
                outer, _, name = path.rpartition(".")
                if outer:
                    inner = entry[outer] if isinstance(entry.get(outer), dict) else {}
                    put(inner, name, editor.value())
                    put(entry, outer, inner or None)
                else:
                    setter(entry, name, editor.value())
        return entry

    def _add_row(self, path: str, heading: str, beside: QWidget | None, editor: ValueEditor) -> None:
        title, number = label(heading), self.grid.rowCount() + 1
        title.setWordWrap(False)
        title.setToolTip(editor.toolTip())
        self._rows[path] = [title, *([] if beside is None else [beside]), editor]
        for widget in self._rows[path]:
            self.grid.addWidget(widget, number, 0 if widget is title else 2 if widget is editor else 1)


def editor_for(key: FormKey, value: Any, job: Callable[[], Job]) -> ValueEditor:
    """A box for a key, with a button beside it where a file, rows or paragraphs may be given."""
    editor = _RowsEditor(key, value, job) if key.form == "rows" else ValueEditor(key, value, key.absent)

    def take(text: str) -> None:
        editor.text = text
        editor.edited.emit()

    def browse() -> None:
        if name := choose_file(editor, key.label, job()):
            take(name)

    def write() -> None:
        text, accepted = QInputDialog.getMultiLineText(editor, key.label, as_html(key.hint), editor.text)
        if accepted:
            take(text)

    if key.form == "raster" or key.name in (*_FILES, *_PARAGRAPHS):
        act, tip = (write, "Write it in a window") if key.name in _PARAGRAPHS else (browse, "Choose a file")
        editor.layout().addWidget(QToolButton(text="…", toolTip=tip, clicked=lambda: act()))
    return editor


def choose_file(parent: QWidget, title: str, job: Job) -> str:
    """A file's name as the job states it; empty if none is chosen."""
    name = QFileDialog.getOpenFileName(parent, title, str(job.folder))[0]
    with contextlib.suppress(ValueError):  # It is on another Windows drive.
        return Path(os.path.relpath(name, job.folder)).as_posix() if name and job.path else name
    return name


def with_choices(keys: Sequence[FormKey], names: Mapping[str, Sequence[str]]) -> tuple[FormKey, ...]:
    """The keys, with a list to choose from for those that name a soil, an alignment or the like."""
    return tuple(replace(key, choices=tuple(names[key.name])) if names.get(key.name) else key for key in keys)


class _RowsEditor(ValueEditor):
    """For a list of tables, such as a hole's strata."""

    def __init__(self, key: FormKey, value: Any, job: Callable[[], Job]) -> None:
        self.rows = button("", lambda: self._edit(job().input_units))
        super().__init__(key, value, "Or a file")
        self.layout().insertWidget(0, self.rows)
        self.focusProxy().setVisible(key.name in _FILES)

    @property
    def touched(self) -> bool:
        return self._has_new_rows or super().touched

    def load(self, value: Any) -> None:
        super().load(value)
        self._has_new_rows = False
        count = len(value) if isinstance(value, list) else 0
        self.rows.setText(f"{count} row{'s' * (count > 1)}…" if count else "Add rows…")

    def value(self) -> Any:
        return super().value() if super().touched else self.loaded

    def _edit(self, input_units: str) -> None:
        dialog = RowsDialog(self.key, self.loaded if isinstance(self.loaded, list) else [], input_units, self)
        if dialog.exec() and (dialog.rows or isinstance(self.loaded, list)):
            self.load(dialog.rows or None)
            self._has_new_rows = True
            self.edited.emit()
        dialog.deleteLater()


class RowsDialog(QDialog):
    """``rows`` holds the edited list once the dialog is accepted."""

    def __init__(self, key: FormKey, rows: Sequence[TomlTable], input_units: str, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=key.label)
        self.rows: list[TomlTable] = []
        self.keys = sorted(key.keys, key=lambda each: not (each.required or any(each.name in row for row in rows)))
        self.table = QTableWidget(0, len(self.keys))
        for column, each in enumerate(self.keys):
            self.table.setHorizontalHeaderItem(column, QTableWidgetItem(each.heading(input_units)))
            self.table.horizontalHeaderItem(column).setToolTip(as_html(each.hint))
        for values in rows or [{}]:
            self._add(values)
        self.table.resizeColumnsToContents()
        self._fault = label(kind="error")
        layout = QVBoxLayout(self)
        layout.addWidget(self.table)
        layout.addWidget(self._fault)
        add = button("Add row", lambda: self._add({}), "symbologyAdd")
        layout.addLayout(row(add, button("Remove row", self._remove), None, ok_or_cancel(self)))
        self.resize(760, 360)

    def accept(self) -> None:
        rows = [dict(values) for values in self.rows]
        try:
            for number, values in enumerate(rows):
                for column, key in enumerate(self.keys):
                    if (text := self.table.item(number, column).text()) != key.show(values.get(key.name)):
                        put(values, key.name, key.parse(text))
        except Problem as problem:
            self._fault.setText(str(problem))
            return
        self.rows = [values for values in rows if values.keys() - {"$entry"}]
        super().accept()

    def _add(self, values: TomlTable) -> None:
        self.rows.append(values)
        self.table.setRowCount(len(self.rows))
        for column, key in enumerate(self.keys):
            self.table.setItem(len(self.rows) - 1, column, QTableWidgetItem(key.show(values.get(key.name))))

    def _remove(self) -> None:
        if (number := self.table.currentRow()) >= 0:
            del self.rows[number]
            self.table.removeRow(number)


def _flattened(keys: Sequence[FormKey]) -> Iterator[tuple[str, FormKey, FormKey | None]]:
    """Each key that has a box, by its path, and the key of the table that holds it."""
    for key in keys:
        if key.form != "table" or key.name in _FILES:
            yield key.name, key, None
        if key.form == "table":
            yield from ((f"{key.name}.{inner.name}", inner, key) for inner in key.keys)


def _at(entry: Any, path: str) -> Any:
    for name in path.split("."):
        entry = entry.get(name) if isinstance(entry, dict) else None
    return entry
