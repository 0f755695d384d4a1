"""Where the engine is."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings

from .. import about
from ..about import Problem
from .client import Engine
from .install import installed_in
from .pythons import python_in

SETTING = "consol/engine"
VARIABLE = "CONSOL_ENGINE"

_accepted: set[tuple[Path, float]] = set()


class MissingEngine(Problem):
    """No engine of the plugin's version was found."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} Set it up under Plugins > Consol > Engine.")
        self.cause = cause


def find_engine() -> Engine:
    """The engine that the user chose, or else the first that is installed and has the plugin's version."""
    chosen = QgsSettings().value(SETTING, "") or os.environ.get(VARIABLE, "")
    faults = []
    for path in [Path(chosen)] if chosen else [path for path in _usual_places() if path.is_file()]:
        try:
            return _checked(path)
        except Problem as problem:
            faults.append(str(problem))
    raise MissingEngine(" ".join(faults) or "Consol's calculation engine is not set up yet.")


def choose_engine(path: Path) -> Engine:
    """Use this ``consol`` program, Python or environment folder from now on, if it passes the version check."""
    engine = _checked(path)
    if path in installed_in(private_folder()):
        QgsSettings().remove(SETTING)  # It is found anyway, and must not hide a newer engine later.
    else:
        QgsSettings().setValue(SETTING, str(path))
    return engine


def private_folder() -> Path:
    """Where the plugin keeps its own engine: outside the plugin's folder, which QGIS deletes on an upgrade."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "consol-engine"


def _usual_places() -> Iterator[Path]:
    installer = about.FOLDER / "engine" / "installed-by.txt"
    if installer.is_file():
        yield Path(installer.read_text(encoding="utf-8"))
    yield from installed_in(private_folder())
    # A desktop launcher's PATH often lacks the folder that pipx and uv install into.
    for folders in (os.environ.get("PATH", ""), str(Path.home() / ".local" / "bin")):
        if found := shutil.which("consol", path=folders):
            yield Path(found)


def _checked(path: Path) -> Engine:
    path = python_in(path) if path.is_dir() else path
    if not path.is_file():
        raise Problem(f"There is no engine at {path}.")
    engine, stamp = Engine(path), (path, path.stat().st_mtime)
    if stamp not in _accepted:
        found = engine.version()
        if found is None:
            raise Problem(f"{path} is not a working Consol engine.")
        if found != about.version():
            raise Problem(f"The engine at {path} is version {found}, but the plugin is version {about.version()}.")
        _accepted.add(stamp)
    return engine
