"""Editing entries of one of a job's lists, whether they are items, a file or a layer."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QDialog, QVBoxLayout, QWidget

from ..about import Problem
from ..job.describing import a_few
from ..job.job import Job, TomlTable, put
from ..job.keys import ALIGNMENTS, BOREHOLES, BOUNDARY, OF_A_FILE, SOILS, STRATA, InputList
from ..job.layers import LAYER
from ..job.placing import usual_keys
from ..job.preview import Preview
from ..job.soils import set_value
from ..job.values import FormKey
from .asker import ask_now
from .key_form import KeyForm, with_choices
from .layer_form import LayerForm
from .widgets import label, ok_or_cancel, scrolling

Commit = Callable[[Job, list[TomlTable]], None]
"""Puts the edited entries into a job."""

_WEIGHTS = ("pressure", "force", "height", "thickness", "level")
_INVENTED = (
    "This load is invented, and every run says so. Type a height of your own, or remove it and place your works."
)
_TALLEST = 760
_TITLE_BAR = 40


class EntryDialog(QDialog):
    """Accepting it changes the job, once the engine finds no new fault in it or the user insists.

    An entry whose ``LAYER`` is blank is a new one from a layer. ``extra`` are keys that only ``commit`` knows.
    """

    def __init__(
        self,
        kind: InputList,
        entries: Sequence[TomlTable],
        job: Job,
        preview: Preview,
        commit: Commit,
        parent: QWidget,
        usual: str = "",
        extra: Sequence[FormKey] = (),
    ) -> None:
        super().__init__(
            parent, windowTitle=kind.title if len(entries) == 1 else f"{kind.title}: {len(entries)} at once"
        )
        self._kind, self._entries, self._job, self._commit = kind, entries, job, commit
        self._refused: dict[str, Any] | None = None
        self.form: Any
        self.strata: LayerForm | None = None
        first, names, project = entries[0], _names(job, preview), QgsProject.instance()
        if LAYER in first:
            self.form = LayerForm(kind, with_choices(kind.keys, names), first, job, project, not first[LAYER])
            strata = first.get(STRATA.name, {})
            if kind is BOREHOLES and isinstance(strata, dict) and (not strata or LAYER in strata):
                self.strata = LayerForm(STRATA, STRATA.keys, strata, job, project, not first[LAYER])
        elif "file" in first:
            keys = (*OF_A_FILE, *(() if kind is BOUNDARY else with_choices(kind.file_keys, names)))
            usual = " ".join(
                ["file layer exclude", *(name for name in kind.usual.split() if name not in ("name", "id"))]
            )
            self.form = KeyForm([replace(key, required=False) for key in keys], entries, job, usual)
            _show_own_values(self.form, first, [values for values, _ in preview.rows(kind, first)])
        else:
            own = [key for key in kind.own_keys if len(entries) == 1 or key.name not in ("name", "id")]
            self.form = KeyForm([*extra, *with_choices(own, names)], entries, job, usual or usual_keys(kind, first))
        self.fault = label(kind="error")

        self._forms = QWidget()
        column = QVBoxLayout(self._forms)
        if any(entry.get("invented") for entry in entries):
            column.addWidget(label(_INVENTED, kind="warning"))
        for form in filter(None, (self.form, self.strata)):
            column.addWidget(form)
        column.addStretch()
        layout = QVBoxLayout(self)
        layout.addWidget(scrolling(self._forms))
        layout.addWidget(self.fault)
        layout.addWidget(ok_or_cancel(self))
        self._grow(720 if LAYER in first else 500, self._forms.sizeHint().height() + 120)
        for form in self.findChildren(KeyForm):
            form.every_key.toggled.connect(lambda: self._grow(self.width(), _TALLEST))

    def accept(self) -> None:
        trial = copy.deepcopy(self._job)
        try:
            if isinstance(self.form, LayerForm) and not self.form.settle_overrides():
                return
            self._commit(trial, [self._edited(entry) for entry in self._entries])
            faults = self._new_faults(trial)
        except Problem as problem:
            self.fault.setText(str(problem))
            return
        if faults:
            self._refused = trial.keys
            self.fault.setText("\n".join([*faults[:3], "Press OK again to keep it as it is."]))
            return
        if trial.keys != self._job.keys:  # Only an edit makes the pages let go of the entries that they hold.
            self._job.keys = trial.keys
        super().accept()

    def _grow(self, width: int, height: int) -> None:
        """No further than leaves its buttons on the screen."""
        screen = self.screen().availableGeometry()
        height = min(height, _TALLEST, screen.height() - _TITLE_BAR)
        self.resize(width, max(height, self.height()) if self.isVisible() else height)
        if self.isVisible() and (below := self.frameGeometry().bottom() - screen.bottom()) > 0:
            self.move(self.x(), self.y() - below)

    def _edited(self, entry: TomlTable) -> TomlTable:
        if isinstance(self.form, LayerForm):
            edited = self.form.result()
            if self.strata:
                put(edited, STRATA.name, self.strata.result() or None)
            return edited
        edited = self.form.applied(entry, set_value if self._kind is SOILS else put)
        if entry.get("invented") and any(edited.get(name) != entry.get(name) for name in _WEIGHTS):
            edited.pop("invented", None)
            put(edited, "name", str(edited.get("name", "")).removeprefix("example ") or None)
        return edited

    def _new_faults(self, trial: Job) -> list[str]:
        """The ground of a new job is not whole until its boreholes and soils both are, so those are not tried."""
        if self._kind in (BOREHOLES, SOILS) or trial.keys in (self._job.keys, self._refused):
            return []
        return ask_now("faults", before=self._job, after=trial)


def _show_own_values(form: KeyForm, entry: TomlTable, rows: Sequence[TomlTable]) -> None:
    """What is typed for a file holds only for the rows that have no value of their own."""
    for name, editor in form.values.items():
        if name not in entry and (own := [editor.key.show(values[name]) for values in rows if name in values]):
            editor.suggest(f"In the file: {a_few(own)}")
            form.reveal([name])


def _names(job: Job, preview: Preview) -> dict[str, list[str]]:
    soils, holes = preview.names(job, SOILS), preview.names(job, BOREHOLES)
    return {"soil": soils, "aquifer": soils, "borehole": holes, "alignment": preview.names(job, ALIGNMENTS)}
