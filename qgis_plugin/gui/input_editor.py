"""Changing a job's inputs: clicks on the map say where, and forms give the values. Each change is a step to undo."""

from __future__ import annotations

import copy
import glob
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsProject
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ..about import Problem
from ..job.job import Job, TomlTable
from ..job.keys import ALIGNMENTS, BOREHOLES, BOUNDARY, DRAINS, LOADS, POINTS, STRUCTURES, InputList
from ..job.layers import LAYER
from ..job.placing import (
    BAND_DRAINS,
    GRID,
    Corners,
    Template,
    checked_grid,
    moved,
    pads_of_grid,
    patterns_for,
    unused_name,
    unused_stem,
)
from ..job.preview import Preview
from ..job.soils import add_logged_soils
from ..job.values import FormKey
from .asker import ask_now
from .edits import Edits
from .entry_dialog import Commit, EntryDialog
from .input_tree import Listed, is_source
from .key_form import choose_file
from .widgets import ask
from .works_on_map import WorksOnMap

_LEAST_CLICKS = {"point": 1, "line": 2, "polygon": 3}
_TAKEN_OUT = "The job now holds it in place of the file's row. The file is unchanged."
_HOW = {
    "point": "Click its centre on the map.",
    "line": "Click along it on the map, and right-click to end.",
    "polygon": "Click its corners on the map, and right-click to end.",
}


class InputEditor(QObject):
    failed = pyqtSignal(object)  # Problem
    said = pyqtSignal(str)  # What to do next on the map, or why that was not done.
    placed = pyqtSignal(list)  # Listed

    def __init__(self, canvas: QgsMapCanvas, project: QgsProject, edits: Edits, window: QWidget) -> None:
        super().__init__(window)
        self._project, self._edits, self._window = project, edits, window
        self.map = WorksOnMap(canvas, self._crs, self)
        self.map.failed.connect(self.failed)
        self.follow(Job())

    def follow(self, job: Job) -> None:
        self.job, self.preview = job, Preview()
        self._last: dict[str, TomlTable] = {}  # The next of a kind starts with the values of the one before.
        self.map.stop_picking()

    def entry(self, listed: Listed) -> TomlTable:
        return self.job.entries(listed.kind.name)[listed.number]

    def place(self, template: Template) -> None:
        if not template.clicks:
            self._place(template, [])
            return
        how = "Click the centre of its first, south-west pad." if template.grid else _HOW[template.clicks]
        self._pick(f"{template.title}. {how}", template.clicks, partial(self._place, template))

    def add_file(self, kind: InputList) -> None:
        if name := choose_file(self._window, f"{kind.title}: choose a file", self.job):
            self.edit(kind, {"file": name})

    def edit(self, kind: InputList, *entries: TomlTable) -> None:
        """Edit entries of the job, or add one that is not in it. With none, add one from a layer."""
        own = self.job.entries(kind.name)
        numbers = [next((n for n, each in enumerate(own) if each is entry), None) for entry in entries] or [None]

        def commit(job: Job, edited: list[TomlTable]) -> None:
            self._adopt_crs(job, edited[0])
            for number, entry in zip(numbers, edited):
                old = None if number is None else job.entries(kind.name)[number]
                job.replace(kind.name, old, entry)
                if kind is ALIGNMENTS and old and "name" in old and "name" in entry:
                    for other in (other for _, other in job.sources() if other.get("alignment") == old["name"]):
                        other["alignment"] = entry["name"]
            if kind is BOREHOLES:
                add_logged_soils(job, self._project)

        if self._ask_for(kind, entries or [{LAYER: ""}], commit):
            self._edits.record(f"the edit of the {kind.title.lower()}")

    def edit_listed(self, listed: Sequence[Listed]) -> None:
        """Items of one kind are edited together. A row of a layer takes its values from its entry."""
        if listed and all(self._is_row_of_file(each) and each.number == listed[0].number for each in listed):
            self._edit_rows([each for each in listed if each.kind is listed[0].kind])
        elif alike := [self.entry(each) for each in listed if each.kind is listed[0].kind]:
            self.edit(listed[0].kind, *(alike[:1] if is_source(alike[0]) else [e for e in alike if not is_source(e)]))

    def check_as_structure(self, loads: Sequence[str]) -> None:
        name = unused_name("structure", self.preview.names(self.job, STRUCTURES))
        self.edit(STRUCTURES, {"name": name, "loads": patterns_for(loads, self.preview.names(self.job, LOADS))})

    def draw_again(self, listed: Listed, shape: str) -> None:
        before = self.entry(listed)

        def take(corners: Corners) -> None:
            for entry in [entry for entry in self.job.entries(listed.kind.name) if entry == before][:1]:
                kept = {key: value for key, value in entry.items() if key != "holes"}
                self.job.replace(listed.kind.name, entry, {**kept, shape: corners})
            self._edits.record("the new shape")

        self._pick("Click its new shape on the map, and right-click to end.", shape, take)

    def move(self, listed: Sequence[Listed], start: QgsPointXY, end: QgsPointXY) -> None:
        try:
            with self._edits.editing("the move"):
                east, north = (b - a for a, b in zip(self.map.in_job(start), self.map.in_job(end)))
                rows = [each for each in listed if self._is_row_of_file(each)]
                entries = [(each.kind, self.entry(each)) for each in listed if each not in rows]
                for kind, number in dict.fromkeys((each.kind, each.number) for each in rows):
                    alike = [each for each in rows if (each.kind, each.number) == (kind, number)]
                    entries += [(kind, entry) for entry in self._take_out(alike, self.job)]
                shifted = [(kind, moved(entry, east, north)) for kind, entry in entries]
                for (kind, entry), (_, new) in zip(entries, shifted):
                    if is_source(entry) or "alignment" in entry:
                        where = "file or layer: move it there" if is_source(entry) else "alignment: move that"
                        raise Problem(f"It takes its place from its {where}.")
                    self.job.replace(kind.name, entry, new)
            if rows:
                self.placed.emit([Listed(kind, self.job.entries(kind.name).index(new)) for kind, new in shifted])
                self.said.emit(_TAKEN_OUT)
        except Problem as problem:
            self.said.emit(str(problem))

    def remove(self, listed: Sequence[Listed]) -> None:
        """A row stays in its file or layer, and is excluded by name."""
        if any(each.row is not None and not each.own_name for each in listed):
            self.failed.emit(Problem("A row with no name can only be deleted from its own file or layer."))
            return
        for each, entry in [(each, self.entry(each)) for each in listed]:
            if each.row is None:
                self.job.replace(each.kind.name, entry, None)
            else:
                before = entry.get("exclude", [])
                entry["exclude"] = [*(before if isinstance(before, list) else [before]), glob.escape(each.own_name)]
        self._edits.record("the removal")

    def _is_row_of_file(self, listed: Listed) -> bool:
        return bool(listed.own_name) and listed.kind is not ALIGNMENTS and LAYER not in self.entry(listed)

    def _take_out(self, rows: Sequence[Listed], job: Job) -> list[TomlTable]:
        """Exclude rows of one file, and give ``job`` entries of its own in their place. Raises Problem."""
        name, number = rows[0].kind.name, rows[0].number
        taken = ask_now("take out rows", job=job, name=name, number=number, rows=[each.own_name for each in rows])
        job.entries(name)[number]["exclude"] = taken["exclude"]
        for entry in taken["entries"]:
            job.replace(name, None, entry)
        return taken["entries"]

    def _edit_rows(self, rows: Sequence[Listed]) -> None:
        kind, taken = rows[0].kind, copy.deepcopy(self.job)
        try:
            entries = self._take_out(rows, taken)
        except Problem as problem:
            self.said.emit(str(problem))
            return

        def commit(job: Job, edited: list[TomlTable]) -> None:
            if edited != entries:
                job.set("", kind.name, [*taken.entries(kind.name)[: -len(entries)], *edited])

        before = self.job.keys
        if self._ask_for(kind, entries, commit) and self.job.keys != before:
            self._edits.record(f"the edit of the {kind.title.lower()}")
            self.placed.emit([Listed(kind, n) for n in range(len(self.job.entries(kind.name)))[-len(entries) :]])
            self.said.emit(_TAKEN_OUT)

    def _ask_for(
        self,
        kind: InputList,
        entries: Sequence[TomlTable],
        commit: Commit,
        title: str = "",
        usual: str = "",
        extra: Sequence[FormKey] = (),
    ) -> bool:
        """Show the form for some entries. True if the job has taken them."""
        try:
            dialog = EntryDialog(kind, entries, self.job, self.preview, commit, self._window, usual, extra)
        except Problem as problem:
            self.failed.emit(problem)
            return False
        dialog.setWindowTitle(title or dialog.windowTitle())
        accepted = dialog.exec()
        dialog.deleteLater()
        return bool(accepted)

    def _pick(self, how: str, clicks: str, then: Callable[[Corners], None]) -> None:
        """Take a place, a line or an outline from the map."""

        def take(corners: Corners) -> None:
            distinct = [corner for corner, before in zip(corners, [None, *corners]) if corner != before]
            if len(distinct) >= _LEAST_CLICKS[clicks]:
                self.map.stop_picking()
                then(distinct)

        with self._edits.editing("the job's CRS"):
            self.job.adopt_crs(self._project.crs())
        self.map.pick(clicks, take)
        self.said.emit(how)

    def _place(self, template: Template, corners: Corners) -> None:
        kind, job = template.kind, self.job
        if kind is BOUNDARY:
            job.replace(kind.name, None, template.located(corners))
            self._edits.record("the boundary")
            return
        loads = job.entries(LOADS.name)
        only_examples = kind is LOADS and bool(loads) and all(load.get("invented") for load in loads)
        before = len(job.entries(kind.name))

        def commit(trial: Job, entries: list[TomlTable]) -> None:
            self._last[template.title + template.shape] = copy.deepcopy(entries[0])
            for entry in self._made(template, entries[0], corners, trial):
                trial.replace(kind.name, None, entry)

        extra = [GRID] * template.grid
        if self._ask_for(kind, [self._begun(template, corners)], commit, template.title, template.usual, extra):
            added = len(job.entries(kind.name)) - before
            question = "The job still has its invented example load. Remove it, now that you have one of your own?"
            if only_examples and ask(self._window, question, "Remove it", "Keep it", cancel=False) == "Remove it":
                job.set("", kind.name, job.entries(kind.name)[before:])
            self._edits.record(f"placing the {template.title.partition(',')[0].lower()}")
            self.placed.emit([Listed(kind, number) for number in range(len(job.entries(kind.name)))[-added:]])
            if template.clicks == "point" and not template.grid:
                self._pick("Click to place another, or right-click to stop.", "point", partial(self._place, template))

    def _begun(self, template: Template, corners: Corners) -> TomlTable:
        job, preview, kind = self.job, self.preview, template.kind
        drains = BAND_DRAINS.get(job.input_units, {}) if kind is DRAINS else {}
        entry = self._last.get(template.title + template.shape) or {**template.values, **drains}
        name = (unused_stem if template.grid else unused_name)(template.name, preview.names(job, kind))
        naming, located = "id" if kind is POINTS else "name", template.located(corners)
        if template.shape in ("rectangle", "circle"):
            located[template.shape] = {**entry.get(template.shape, {}), **located[template.shape]}
        if template.shape == "alignment" and entry.get("alignment") not in (known := preview.names(job, ALIGNMENTS)):
            located["alignment"] = known[0]
        return {
            naming: name,
            **located,
            **{key: value for key, value in entry.items() if key not in (naming, *located)},
        }

    def _made(self, template: Template, entry: TomlTable, corners: Corners, job: Job) -> list[TomlTable]:
        """The entries that a form stands for. A centreline is added to the job."""
        if template.shape == "centreline":
            name = unused_name("centreline", self.preview.names(job, ALIGNMENTS))
            job.replace(ALIGNMENTS.name, None, {"name": name, "line": [list(corner) for corner in corners]})
            return [{**entry, "alignment": name}]
        if not template.grid:
            return [entry]
        pad: dict[str, Any] = entry.get("rectangle", {})
        if not all(isinstance(pad.get(axis), (int, float)) for axis in "xy"):
            raise Problem("Give the x and y of the first pad as plain numbers.")
        grid = {**checked_grid(entry.pop(GRID.name, {})), "rotation": pad.get("rotation", 0)}
        rows = ask_now("grid", job=job, x=pad["x"], y=pad["y"], grid=grid)
        return pads_of_grid(entry, [[self.map.rounded(centre, 3) for centre in centres] for centres in rows])

    def _crs(self) -> QgsCoordinateReferenceSystem:
        return self.job.crs if self.job.crs.isValid() else self.preview.crs

    def _adopt_crs(self, job: Job, entry: TomlTable) -> None:
        """That of its first layer, or the project's if only that is projected."""
        if (layer := self._project.mapLayer(entry.get(LAYER, ""))) is not None:
            project = self._project.crs()
            use_project = layer.crs().isGeographic() and project.isValid() and project.authid() != "EPSG:3857"
            job.adopt_crs(project if use_project else layer.crs())
