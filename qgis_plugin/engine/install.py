"""Making a private environment, and installing into it the copy of the core that comes with the plugin."""

from __future__ import annotations

import contextlib
import math
import os
import re
import shutil
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from .. import about
from ..about import Cancelled, Problem
from .client import Engine, Watcher
from .locate import python_in
from .process import run_child

_USUAL_PACKAGE_COUNT = 25  # Only paces the progress bar.
_ELSEWHERE = "If this computer cannot download Python packages, choose an engine that is already installed."


def bundled_wheel() -> Path:
    wheel = next((about.FOLDER / "engine").glob("consol_core-*.whl"), None)
    if wheel is None:
        raise Problem("This copy of the plugin has no engine inside it. Install the plugin from its zip.")
    return wheel


def install_engine(folder: Path, wheel: Path, watcher: Watcher) -> Path:
    """Install ``wheel`` and its libraries in an environment at ``folder``, and return that environment's Python.

    It is built beside any that is there, which it replaces only once it is seen to work.
    """
    watcher.progress("Looking for Python", 0.0)
    base = _find_python(_least_python(wheel))
    new = folder.with_name(f"{folder.name}-new")
    try:
        watcher.progress("Making a private environment", 0.03)
        made = run_child(
            [base, "-I", "-m", "venv", "--clear", str(new)], cancelled=watcher.cancelled, merge_output=True
        )
        if made.code:
            fix = "On Debian and Ubuntu, install the package python3-venv."
            raise Problem("\n".join([f"{base} could not make an environment. {fix}", *made.errors[:4]]))
        _pip_install(python_in(new), wheel, watcher)
        if Engine(python_in(new)).version() != about.version():
            raise Problem(f"The new engine does not start, so nothing was changed. {_ELSEWHERE}")
        if watcher.cancelled():
            raise Cancelled
        _swap(new, folder)
    finally:
        shutil.rmtree(new, ignore_errors=True)
    watcher.progress("Ready", 1.0)
    return python_in(folder)


def _swap(new: Path, folder: Path) -> None:
    """An environment may be renamed, since the plugin runs only its Python and none of its scripts."""
    old = folder.with_name(f"{folder.name}-old")
    shutil.rmtree(old, ignore_errors=True)
    try:
        if folder.exists():
            folder.rename(old)
        new.rename(folder)
    except OSError as fault:
        if old.exists() and not folder.exists():
            old.rename(folder)
        raise Problem(f"{folder} cannot be replaced: {fault.strerror}. Close any other QGIS, and try again.") from None
    shutil.rmtree(old, ignore_errors=True)


def _pip_install(python: Path, wheel: Path, watcher: Watcher) -> None:
    collected = []

    def hear(line: str) -> None:
        if match := re.match(r"Collecting ([\w.-]+)", line):
            collected.append(match[1])
            watcher.progress(f"Downloading {match[1]}", 0.7 - 0.6 * math.exp(-len(collected) / _USUAL_PACKAGE_COUNT))
        elif line.startswith("Installing collected packages"):
            watcher.progress("Installing the libraries", 0.75)

    # --no-user overrides a pip configuration that would send the packages to where QGIS finds them.
    options = ["--no-user", "--no-input", "--prefer-binary", "--disable-pip-version-check", "--progress-bar", "off"]
    command = [str(python), "-I", "-u", "-X", "utf8", "-m", "pip", "install", *options, str(wheel)]
    finished = run_child(command, on_line=hear, cancelled=watcher.cancelled, merge_output=True)
    if finished.code:
        raise Problem(
            "\n".join([f"The engine's libraries could not be installed. {_ELSEWHERE}", *finished.errors[-4:]])
        )


def _least_python(wheel: Path) -> tuple[int, ...]:
    with zipfile.ZipFile(wheel) as archive:
        metadata = archive.read(next(name for name in archive.namelist() if name.endswith(".dist-info/METADATA")))
    match = re.search(rb"^Requires-Python: >=(\d+)\.(\d+)", metadata, re.MULTILINE)
    return tuple(map(int, match.groups())) if match else (3,)


def _find_python(least: tuple[int, ...]) -> str:
    probe = f"import sys; sys.exit(sys.version_info < {least} or sys.maxsize < 2**32)"
    for python in dict.fromkeys(str(path) for path in _pythons() if path.is_file()):
        with contextlib.suppress(Problem):
            if run_child([python, "-I", "-c", probe], timeout=20).code == 0:
                return python
    wanted = ".".join(map(str, least))
    raise Problem(f"The engine needs a 64-bit Python {wanted} or later. Install one from python.org, and try again.")


def _pythons() -> Iterator[Path]:
    """Likely interpreters. ``sys.executable`` is no guide: on Windows and macOS it is QGIS itself."""
    if sys.platform == "win32":
        # QGIS's own Python comes last here, since some builds need QGIS's folders on PATH.
        for variable, below in (("LOCALAPPDATA", "Programs/Python"), ("PROGRAMFILES", "")):
            yield from sorted(Path(os.environ.get(variable, ""), below).glob("Python3*/python.exe"), reverse=True)
        yield from (Path(found) for name in ("py", "python") if (found := shutil.which(name)))
        yield Path(sys.base_prefix) / "python.exe"
        return
    folders = [Path(sys.base_prefix) / "bin", *map(Path, os.get_exec_path())]
    folders += [Path("/opt/homebrew/bin"), Path("/usr/local/bin"), Path(sys.executable).parent]
    for folder in folders:
        yield folder / "python3"
        yield from sorted(folder.glob("python3.[0-9][0-9]"), reverse=True)
