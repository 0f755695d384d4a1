"""Editing an option: its name, and how it differs from the job."""

from __future__ import annotations

import collections
import copy
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from qgis.PyQt.QtWidgets import QCheckBox, QDialog, QGroupBox, QLineEdit, QMenu, QVBoxLayout, QWidget

from ..about import Problem
from ..job import options
from ..job.job import Job, TomlTable, put
from ..job.keys import BOREHOLES, SETTINGS, SOILS, InputList
from ..job.layers import LAYER
from ..job.options import OptionChange, naming_key
from ..job.placing import unused_name
from ..job.preview import Preview
from ..job.values import FormKey
from .asker import ask_now
from .key_form import KeyForm, with_choices
from .widgets import add_action, button, label, menu_button, ok_or_cancel, row, scrolling

_HELP = "An option is the job with some changes. A blank box keeps the job's value, which is shown in grey."
_MOST_LISTED = 200


class OptionDialog(QDialog):
    """Accepting it changes the job, once the engine has read the option. ``option`` is None for a new one."""

    def __init__(self, job: Job, option: TomlTable | None, preview: Preview, parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Option")
        self._job, self._option, self._preview = job, option, preview
        self._warned: TomlTable | None = None
        self.name = QLineEdit(
            str(option.get("name", "")) if option else unused_name("option", options.option_names(job))
        )
        self.change = menu_button("Change", "mActionToggleEditing", "Change an item or a setting in this option")
        self.take = menu_button("Take from the job", "mActionArrowRight", "Have some works in this option alone")
        self.fault = label(kind="error")
        self._fill_menus()
        content = QWidget()
        self._column = QVBoxLayout(content)
        self._column.addStretch()
        layout = QVBoxLayout(self)
        layout.addLayout(row(label("Name"), self.name))
        layout.addWidget(label(_HELP, quiet=True))
        layout.addLayout(row(self.change, self.take, None))
        self._area = scrolling(content)
        layout.addWidget(self._area, 1)
        layout.addWidget(self.fault)
        layout.addWidget(ok_or_cancel(self))
        self.boxes: list[_ChangeBox] = []
        for change in options.changes_of(option or {}):
            self._add(change)
        self.name.selectAll()
        self.resize(520, 600)

    def accept(self) -> None:
        trial, name = copy.deepcopy(self._job), self.name.text().strip()
        try:
            if not name or (options.find_option(self._job, name) or self._option) is not self._option:
                raise Problem("Give the option a name of its own.")
            option = options.with_changes(self._option or {}, name, [box.result() for box in self.boxes])
            if not option.keys() - {"name", "$entry"}:
                raise Problem("It is still the same as the job. Press Change, and type a value.")
            trial.replace(options.LIST, self._option and options.find_option(trial, self._option["name"]), option)
            for box in (box for box in self.boxes if box.taken):
                same = (entry for entry in trial.entries(box.change.table) if entry == box.taken)
                trial.replace(box.change.table, next(same), None)
            if option != self._warned and (warnings := ask_now("check option", job=trial, option=name)):
                self._warned = option
                raise Problem(*warnings[:3], "Press OK again to keep it as it is.")
        except Problem as problem:
            self.fault.setText("\n".join(problem.args[:4]))
            return
        self._job.keys = trial.keys
        super().accept()

    def _fill_menus(self) -> None:
        for kind in options.LISTS.values():
            if names := self._preview.names(self._job, kind):
                menu = self.change.menu().addMenu(kind.title)
                for name in [*_patterns(names), *names[:_MOST_LISTED]]:
                    self._offer(menu, name, OptionChange(kind.name, {naming_key(kind): name}))
            for entry in self._job.entries(kind.name) if kind not in (BOREHOLES, SOILS) else []:
                if naming_key(kind) in entry and not {"file", LAYER} & entry.keys():
                    change = OptionChange(kind.name, {key: value for key, value in entry.items() if key != "$entry"})
                    self._offer(self.take.menu(), change.title, change, entry)
        self.change.menu().addSeparator()
        for table in SETTINGS:
            self._offer(self.change.menu(), OptionChange(table, {}).title, OptionChange(table, {}))
        self.take.setEnabled(not self.take.menu().isEmpty())

    def _offer(self, menu: QMenu, text: str, change: OptionChange, taken: TomlTable | None = None) -> None:
        add_action(menu, text.replace("&", "&&"), self._add, change, taken)

    def _add(self, change: OptionChange, taken: TomlTable | None = None) -> None:
        if all(box.change.title != change.title for box in self.boxes):
            soils = self._preview.names(self._job, SOILS)
            box = _ChangeBox(change, taken, [] if taken else list(self._in_job(change)), self._job, soils)
            box.forget.clicked.connect(lambda: self._forget(box))
            self._column.insertWidget(0 if self.isVisible() else len(self.boxes), box)  # A new one is seen at once.
            self.boxes.append(box)
            self._area.verticalScrollBar().setValue(0)

    def _forget(self, box: _ChangeBox) -> None:
        self.boxes.remove(box)
        box.deleteLater()

    def _in_job(self, change: OptionChange) -> Iterator[TomlTable]:
        """The keys of each item that a change applies to."""
        if change.kind is None:
            yield {key.name: self._job.get(change.table, key.name) for key in change.keys}
            return
        for name, keys in _items(self._job, self._preview, change.kind):
            if name == change.item or fnmatchcase(name, change.item):
                yield keys


class _ChangeBox(QGroupBox):
    """``taken`` is the entry that the job is to lose, if any."""

    def __init__(
        self, change: OptionChange, taken: TomlTable | None, in_job: list[TomlTable], job: Job, soils: list[str]
    ) -> None:
        super().__init__(change.title.replace("&", "&&"))
        self.change, self.taken = change, taken
        keys = with_choices([_optional(key) for key in change.keys], {"soil": soils, "aquifer": soils})
        given = [path for path, value in _flat(in_job[0] if in_job else {}) if value is not None]
        plain = [key.name for key in keys if key.is_plain and (key.name in given or not change.kind)]
        sizes = [path for path in given if path.partition(".")[2] in ("width", "length", "diameter")]
        usual = [name for name in change.kind.usual.split() if name in plain] if change.kind else []
        self.form = KeyForm(keys, [change.entry], job, " ".join(dict.fromkeys([*sizes, *usual, *plain])))
        for path in set(given) & set(self.form.values):
            editor, values = self.form.values[path], [dict(_flat(each)).get(path) for each in in_job]
            words = editor.key.show(values[0]) if values.count(values[0]) == len(values) else "various"
            editor.suggest(f"as in the job ({words})" if editor.key.options else words)
        self.omit = QCheckBox("Leave it out", checked=change.entry.get("omit") is True)
        self.omit.toggled.connect(self.form.setHidden)
        self.forget = button("Remove this change", icon_name="symbologyRemove")
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.omit, None, self.forget))
        layout.addWidget(self.form)
        self.omit.setVisible(bool(change.kind and (in_job or self.omit.isChecked())))
        self.form.setHidden(self.omit.isChecked())

    def result(self) -> OptionChange:
        entry = self.form.applied(self.change.entry)
        put(entry, "omit", self.omit.isChecked() or None)
        return OptionChange(self.change.table, entry)


def _items(job: Job, preview: Preview, kind: InputList) -> Iterator[tuple[str, TomlTable]]:
    for entry in job.entries(kind.name):
        for keys, item in preview.rows(kind, entry) or [(entry, None)]:
            yield item.name if item else str(keys.get(naming_key(kind), "")), keys


def _patterns(names: list[str]) -> list[str]:
    """For them all, and for each family such as "pad 1", "pad 2", "pad 3"."""
    stems = collections.Counter(name.partition(" ")[0] for name in names if " " in name)
    return ["*"] * (len(names) > 1) + [f"{stem} *" for stem, count in stems.items() if 2 < count < len(names)]


def _optional(key: FormKey) -> FormKey:
    return replace(key, required=False, keys=tuple(map(_optional, key.keys)) if key.form == "table" else key.keys)


def _flat(keys: TomlTable) -> Iterator[tuple[str, Any]]:
    """By the paths of a form's boxes."""
    for name, value in keys.items():
        yield name, value
        if isinstance(value, dict):
            yield from ((f"{name}.{inner}", each) for inner, each in value.items())
