"""The Pythons on this computer, and whether the engine's libraries can run on each."""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..about import Problem
from .process import json_object, run_child

NEWEST = (3, 14)
"""The newest Python for which the libraries have wheels."""
_NEWEST_ON_INTEL_MAC = (3, 13)
_PATIENCE_SECONDS = 30
_CONDAS = ("miniforge3", "miniconda3", "anaconda3")

# Any Python 3 must be able to run this.
_PROBE = """
import json, os, platform, sys, sysconfig
missing = []
for name in ("ssl", "sqlite3", "ctypes", "zlib", "pyexpat", "venv", "ensurepip"):
    try:
        __import__(name)
    except Exception:
        missing.append(name)
usual = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
print(json.dumps({
    "version": sys.version_info[:2], "home": os.path.realpath(sys.base_prefix), "build": sysconfig.get_platform(),
    "machine": platform.machine(), "bits": 64 if sys.maxsize > 2**32 else 32, "usual": usual, "missing": missing,
}))
"""


@dataclass(frozen=True)
class PythonFacts:
    version: tuple[int, ...]
    home: str
    build: str  # On Windows only this tells an x64 Python on an ARM computer from an ARM one.
    machine: str  # On macOS only this tells which half of a universal build is running.
    bits: int
    usual: bool
    missing: list[str]

    def objection(self, oldest: tuple[int, ...]) -> str:
        """Why the engine cannot be set up on it; empty if it can."""
        newest = _NEWEST_ON_INTEL_MAC if self.build.startswith("macosx") and self.machine == "x86_64" else NEWEST
        if self.version < oldest:
            return f"Python {dotted(self.version)} is too old."
        if self.version > newest:
            return f"the libraries are not built for Python {dotted(self.version)} on this computer."
        if self.bits != 64 or self.build == "win-arm64":
            return "the libraries are not built for it. On Windows, ARM computers too, they need the x64 Python."
        if not self.usual:
            return "the libraries are built only for the standard Python, with its global lock."
        if self.missing:
            fix = " On Debian and Ubuntu, install python3-venv." * ("ensurepip" in self.missing)
            return f"it cannot load {', '.join(self.missing)}.{fix}"
        return ""


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def examine(python: Path) -> PythonFacts:
    """Raises Problem if it does not run."""
    finished = run_child([str(python), "-I", "-c", _PROBE], timeout=_PATIENCE_SECONDS)
    for facts in filter(None, map(json_object, finished.output.splitlines())):
        with contextlib.suppress(KeyError, TypeError):
            return PythonFacts(**{**facts, "version": tuple(facts["version"])})
    raise Problem(" ".join(["it does not run.", *finished.errors[-1:]]))


def python_in(environment: Path) -> Path:
    windows = [environment / "Scripts" / "python.exe", environment / "python.exe"]  # venv's, then conda's
    if sys.platform == "win32":
        return next((path for path in windows if path.is_file()), windows[0])
    return environment / "bin" / "python"


def candidates() -> list[Path]:
    """The likeliest first. ``sys.executable`` is no guide: on Windows and macOS it is QGIS itself."""
    found = _on_windows() if sys.platform == "win32" else _on_unix()
    return [path for path in dict.fromkeys(found) if os.path.isfile(path)]


def _on_windows() -> Iterator[Path]:
    """OSGeo4W resets PATH, so the usual folders are searched. Its own Python is last, as it may need QGIS's DLLs."""
    yield from _registered()
    for variable, pattern in (
        ("LOCALAPPDATA", "Python/pythoncore-3*"),
        ("LOCALAPPDATA", "Programs/Python/Python3*"),
        ("PROGRAMFILES", "Python3*"),
        ("APPDATA", "uv/python/cpython-3*"),
        *(("USERPROFILE", name) for name in _CONDAS),
    ):
        yield from _newest_first(Path(root), f"{pattern}/python.exe") if (root := os.environ.get(variable)) else ()
    yield from (Path(found) for name in ("py", "python") if (found := shutil.which(name)))
    yield Path(sys.base_prefix) / "python.exe"


def _registered() -> Iterator[Path]:
    """Those that have told the Windows registry where they are (PEP 514)."""
    winreg: Any = __import__("winreg")
    for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        with contextlib.suppress(OSError), winreg.OpenKey(hive, r"Software\Python\PythonCore") as key:
            for tag in sorted((winreg.EnumKey(key, n) for n in range(winreg.QueryInfoKey(key)[0])), reverse=True):
                with contextlib.suppress(OSError):
                    yield Path(winreg.QueryValue(key, rf"{tag}\InstallPath"), "python.exe")


def _on_unix() -> Iterator[Path]:
    """A program started from the Dock or a launcher has little on its PATH."""
    own = [Path(sys.base_prefix) / "bin", Path(sys.executable).parent]
    others = [*map(Path, os.get_exec_path()), *map(Path, ("/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"))]
    for pattern in (".local/bin", ".local/share/uv/python/cpython-3*/bin", ".pyenv/versions/3*/bin"):
        others += _newest_first(Path.home(), pattern)
    others += [Path.home() / name / "bin" for name in _CONDAS]
    folders = [*own, *others]
    if sys.platform == "darwin":
        # Environments made from QGIS's own are often broken. Apple's is a stub that opens a dialog, or is too old.
        folders = [*_newest_first(Path("/Library/Frameworks/Python.framework/Versions"), "3*/bin"), *others]
        folders = [*(folder for folder in folders if folder not in (*own, Path("/usr/bin"))), *own]
    for folder in folders:
        yield folder / "python3"
        yield from _newest_first(folder, "python3.[0-9][0-9]")


def _newest_first(folder: Path, pattern: str) -> list[Path]:
    try:
        return sorted(folder.glob(pattern), reverse=True)
    except OSError:
        return []
