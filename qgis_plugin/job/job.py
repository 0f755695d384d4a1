"""A site file held open for editing. The engine reads and writes the TOML, so that comments and unknown keys last."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProject

from ..engine.client import Engine
from . import fingerprint
from .keys import BOREHOLES, BOUNDARY, KINDS, STRATA, InputList
from .layers import LAYER, LayerWriter, commit_drawn

TomlTable = dict[str, Any]
_PROJECT_KEY = ("consol", "job")


@dataclass
class Job:
    """``keys`` are an edit of ``text``, and their relative paths start from ``folder``, where it was last saved."""

    keys: dict[str, Any] = field(default_factory=lambda: {"format": 1})
    text: str = ""
    folder: Path = field(default_factory=Path.home)
    path: Path | None = None
    modified: bool = False
    digest: str = ""  # Of the file, when it was last read or saved.
    layers_digest: str = ""  # Of its layers, at that time.

    @classmethod
    def open(cls, path: Path, engine: Engine) -> Job:
        path = path.absolute()
        document = engine.read_site(path)
        return cls(document["keys"], document["text"], path.parent, path, digest=fingerprint.of_file(path))

    @classmethod
    def recall(cls, project: QgsProject) -> Job | None:
        """The job that was open when the project was saved, with its ties to the project's layers."""
        try:
            state = json.loads(project.readEntry(*_PROJECT_KEY)[0])
            paths = {key: Path(project.readPath(state[key])) for key in ("folder", "path") if state[key]}
            return cls(**{**state, **paths})
        except (ValueError, KeyError, TypeError):  # There is none, or it is from a later version of the plugin.
            return None

    def remember(self, project: QgsProject) -> None:
        paths = {key: project.writePath(str(path)) for key in ("folder", "path") if (path := getattr(self, key))}
        project.writeEntry(*_PROJECT_KEY, json.dumps({**vars(self), **paths}))

    @property
    def name(self) -> str:
        return str(self.keys.get("name") or (self.path.stem if self.path else "New job"))

    @property
    def crs(self) -> QgsCoordinateReferenceSystem:
        stated = str(self.keys.get("crs", ""))
        return QgsCoordinateReferenceSystem(f"EPSG:{stated}" if stated.isdigit() else stated)

    @property
    def input_units(self) -> str:
        return str(self.keys.get("input_units", "SI")).strip().upper()

    @property
    def changed_on_disk(self) -> bool:
        return self.path is not None and self.path.is_file() and fingerprint.of_file(self.path) != self.digest

    def inputs_digest(self, project: QgsProject) -> str:
        """It changes with anything that could change the results."""
        elsewhere = fingerprint.of_file(self.path) if self.path and self.changed_on_disk else ""
        return fingerprint.of_inputs(self.keys, self.folder, project) + elsewhere

    def get(self, table: str, key: str) -> Any:
        holder = self.keys.get(table) if table else self.keys
        return holder.get(key) if isinstance(holder, dict) else None

    def set(self, table: str, key: str, value: Any) -> None:
        """None removes the key. The top level's table is ""."""
        if value != self.get(table, key):
            put(self.keys.setdefault(table, {}) if table else self.keys, key, value)
            if table and not self.keys[table]:  # An empty [uncertainty] would still ask for bands.
                del self.keys[table]
            self.modified = True

    def adopt_crs(self, crs: QgsCoordinateReferenceSystem) -> None:
        """A new job takes the CRS of the first thing that is put in it."""
        if "crs" not in self.keys and not self.entries(BOREHOLES.name):
            self.set("", "crs", crs_text(crs))

    def entries(self, name: str) -> list[TomlTable]:
        """The entries of a list, which may be edited in place. The boundary is a list of one or none."""
        if name == BOUNDARY.name:
            boundary = self.get("map", "boundary")
            if boundary is None or isinstance(boundary, dict):
                return [boundary] if boundary else []
            return [{"file": boundary} if isinstance(boundary, str) else {"polygon": boundary}]
        found = self.keys.get(name, [])
        return [entry for entry in (found if isinstance(found, list) else [found]) if isinstance(entry, dict)]

    def replace(self, name: str, old: TomlTable | None, new: TomlTable | None) -> None:
        """Change an entry. Without ``old`` this adds one, and without ``new`` it removes one."""
        if name == BOUNDARY.name:
            self.set("map", "boundary", new and new.get("polygon", new))
            return
        entries = [new if entry is old else entry for entry in [*self.entries(name), None]]
        self.set("", name, [entry for entry in entries if entry is not None] or None)

    def sources(self) -> Iterator[tuple[InputList, TomlTable]]:
        """Every entry that can come from a layer, boreholes' strata included."""
        for kind in KINDS:
            for entry in self.entries(kind.name):
                yield kind, entry
                if isinstance(entry.get(STRATA.name), dict):
                    yield STRATA, entry[STRATA.name]

    def move_to(self, folder: Path, engine: Engine) -> bool:
        """Name its files from where it is about to be saved. True if it has left another folder."""
        moves = self.path is not None and folder != self.folder  # A new job's paths start from its first folder.
        if moves:
            self.keys = engine.query("move", keys=self.keys, old=self.folder, new=folder)
        self.folder = folder
        return moves

    def save(self, path: Path, engine: Engine, project: QgsProject) -> None:
        for _, entry in self.sources():
            commit_drawn(project.mapLayer(entry.get(LAYER, "")))
        self.write(path, engine, project)
        self.layers_digest = fingerprint.of_layers(self.keys, project)
        self.path, self.modified, self.digest = path.absolute(), False, fingerprint.of_file(path)

    def write(self, path: Path, engine: Engine, project: QgsProject) -> None:
        """Write a site file, and beside it a copy of each layer that the engine could not read where it is."""
        writer = LayerWriter(project, self.crs, self.folder, path.absolute().with_name(f"{path.stem}-layers"))
        engine.write_site(path, writer.resolve(self.keys), self.text, self.folder)

    def as_it_stands(self, project: QgsProject, scratch: Path) -> dict[str, Any]:
        """A copy for the engine, which later edits cannot touch. Layers with unsaved edits are put in ``scratch``."""
        keys = LayerWriter(project, self.crs, self.folder, scratch).resolve(self.keys)
        name = self.path.name if self.path else "site.toml"
        return {"keys": keys, "text": self.text, "folder": self.folder, "name": name}

    def site_file(self, scratch: Path, engine: Engine, project: QgsProject) -> Path:
        """A site file of the job as it stands: its own if that is up to date, and otherwise a copy in ``scratch``."""
        has_layers = any(LAYER in entry for _, entry in self.sources())
        if self.path and self.path.is_file() and not (self.modified or has_layers):
            return self.path
        draft = scratch / (self.path.name if self.path else "site.toml")
        self.write(draft, engine, project)
        return draft


def put(entry: TomlTable, key: str, value: Any) -> None:
    if value is None:
        entry.pop(key, None)
    else:
        entry[key] = value


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    """As a site file states it. Only QGIS knows its own ``USER:`` codes."""
    if not crs.isValid():
        return None
    return crs.authid() if crs.authid() and not crs.authid().startswith("USER:") else crs.toWkt()


def new_run_folder(site: Path) -> Path:
    """A fresh folder for each run, since QGIS holds the files of the last one open."""
    runs = site.parent / "runs"
    runs.mkdir(exist_ok=True)
    numbers = [path.name.rpartition("-")[2] for path in runs.iterdir() if path.name.startswith(f"{site.stem}-")]
    folder = runs / f"{site.stem}-{max([0, *(int(n) for n in numbers if n.isdecimal())]) + 1:03d}"
    folder.mkdir()
    return folder


def unused_path(path: Path) -> Path:
    """``path``, or the same with a number if something is there."""
    numbered = (path.with_name(f"{path.stem} {number}{path.suffix}") for number in itertools.count(2))
    return next(option for option in itertools.chain([path], numbered) if not option.exists())
