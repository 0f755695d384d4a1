"""Making a private environment, and installing into it the copy of the core that comes with the plugin.

Each is built where it will stay, beside the one in use, since Windows will not rename a folder that is in use. It is
marked as ready only once a trial run has given the right answer.
"""

from __future__ import annotations

import contextlib
import json
import math
import re
import shutil
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from .. import about
from ..about import Cancelled, Problem
from .client import Engine, Watcher
from .process import run_child
from .pythons import NEWEST, dotted, examine, python_in
from .standing import stop_engines

_READY = "ready"
_USUAL_PACKAGE_COUNT = 25  # Only paces the progress bar.
_ELSEWHERE = "If this computer cannot download Python packages, choose an engine that is already installed."
_OF_THE_NETWORK = re.compile(r"Retrying \(|ProxyError|ConnectionError|ReadTimeout|SSLError|CERTIFICATE|\b407\b")
_OF_THE_DISK = re.compile(r"Errno 28|WinError 112")

# It uses the correlation, the stresses, the solver, a CRS, and every kind of output. Once the pad has gone, the clay
# is left with mv × pressure × thickness.
_TRIAL_MM = 1.0 * 50 * 4
_TRIAL = """\
crs = "EPSG:27700"
times = [30, "500 years"]
map = { cell = 4 }
ground = { water_depth = 0 }
soils = [
    { name = "clay", unit_weight = 18, mv = 1.0, cv = 2 },
    { name = "rock", unit_weight = 22, drainage = "none" },
]
boreholes = [
    { x = 400000, y = 300000, layers = [{ soil = "clay", base = 4 }, { soil = "rock", base = 6 }] },
    { x = 400030, y = 300000, layers = [{ soil = "clay", base = 4 }, { soil = "rock", base = 5 }] },
    { x = 400010, y = 300030, layers = [{ soil = "clay", base = 4 }, { soil = "rock", base = 7 }] },
]
loads = [
    { pressure = 50 },
    { pressure = 10, rectangle = { x = 400010, y = 300010, width = 8, length = 8 }, rigid = true, remove = 60 },
]
"""


class _NoPythonWillDo(Problem):
    """The fault is the computer's, so there is no use in trying another Python."""


def bundled_wheel() -> Path:
    wheel = next((about.FOLDER / "engine").glob("consol_core-*.whl"), None)
    if wheel is None:
        raise Problem("This copy of the plugin has no engine inside it. Install the plugin from its zip.")
    return wheel


def installed_in(folder: Path) -> list[Path]:
    """The Pythons of the environments that are ready, newest first. Older plugins made ``folder`` itself one."""
    return [python_in(each) for each in (*(e for e in _environments(folder) if (e / _READY).is_file()), folder)]


def install_engine(
    folder: Path, wheel: Path, pythons: Sequence[Path], watcher: Watcher, proxy: Mapping[str, str] | None = None
) -> Path:
    """Set an engine up within ``folder`` from the first of ``pythons`` that proves able, and return its Python."""
    oldest, faults, seen = _oldest_python(wheel), [], set()
    new = folder / str(max((int(each.name) for each in _environments(folder)), default=0) + 1)
    for base in pythons:
        watcher.progress("Looking for Python", 0.0)
        if watcher.cancelled():
            raise Cancelled
        try:
            facts = examine(base)
            if (identity := (facts.home, facts.version)) in seen:  # Another name for one that was tried.
                continue
            seen.add(identity)
            if objection := facts.objection(oldest):
                raise Problem(objection)
            return _build(base, new, wheel, watcher, proxy or {})
        except _NoPythonWillDo:
            raise
        except Problem as problem:
            faults.append(f"{base}: {problem}")
        except OSError as fault:
            raise Problem(f"{folder} cannot be written: {fault.strerror}. Nothing was changed.") from None
    wanted = (
        f"The engine needs a 64-bit Python from {dotted(oldest)} to {dotted(NEWEST)}, and none was found that works."
    )
    raise Problem("\n".join([f"{wanted} Install one from python.org, and try again.", *faults, _ELSEWHERE]))


def _environments(folder: Path) -> list[Path]:
    numbered = (each for each in folder.glob("*") if each.name.isdecimal())
    return sorted(numbered, key=lambda each: int(each.name), reverse=True)


def _build(base: Path, new: Path, wheel: Path, watcher: Watcher, proxy: Mapping[str, str]) -> Path:
    try:
        watcher.progress("Making a private environment", 0.03)
        command = [str(base), "-I", "-m", "venv", "--clear", str(new)]
        if (made := run_child(command, cancelled=watcher.cancelled, merge_output=True)).code:
            raise _fault("it could not make an environment.", made.errors)
        python = python_in(new)
        if missing := examine(python).missing:  # OSGeo4W's Python finds sqlite3.dll, and its environments do not.
            raise Problem(f"an environment made from it cannot load {', '.join(missing)}.")
        _pip_install(python, wheel, watcher, proxy)
        try_engine(Engine(python), new / "trial", watcher)
        (new / _READY).touch()
    except BaseException:
        shutil.rmtree(new, ignore_errors=True)
        raise
    _remove_all_but(new)
    watcher.progress("Ready", 1.0)
    return python


def _pip_install(python: Path, wheel: Path, watcher: Watcher, proxy: Mapping[str, str]) -> None:
    collected = []

    def hear(line: str) -> None:
        if match := re.match(r"Collecting ([\w.-]+)", line):
            collected.append(match[1])
            watcher.progress(f"Downloading {match[1]}", 0.6 - 0.55 * math.exp(-len(collected) / _USUAL_PACKAGE_COUNT))
        elif line.startswith("Installing collected packages"):
            watcher.progress("Installing the libraries", 0.6)

    # --no-user overrides a pip configuration that would send the packages to where QGIS finds them. With only
    # binaries, pip goes back to a release that has a wheel, and never looks for a compiler.
    options = ["--no-user", "--no-input", "--only-binary=:all:", "--disable-pip-version-check", "--progress-bar=off"]
    command = [str(python), "-I", "-u", "-X", "utf8", "-m", "pip", "install", *options, str(wheel)]
    finished = run_child(command, on_line=hear, cancelled=watcher.cancelled, merge_output=True, variables=proxy)
    if finished.code:
        said = [re.sub(r"(?<=://)[^/\s]*@", "", line) for line in finished.errors]  # Without any password.
        if of_network := [line for line in said if _OF_THE_NETWORK.search(line)]:
            route = "through QGIS's proxy" if proxy else "and QGIS has no HTTP proxy set"
            fix = f"Check the network, and the proxy under Settings > Options > Network. {_ELSEWHERE}"
            raise _NoPythonWillDo(f"The libraries could not be downloaded, {route}. {fix}\n{of_network[-1]}")
        raise _fault("the libraries could not be installed.", said)


def _fault(what: str, said: Sequence[str]) -> Problem:
    if any(map(_OF_THE_DISK.search, said)):
        return _NoPythonWillDo("The disk is full. The engine needs about 1 GB. Nothing was changed.")
    return Problem(" ".join([what, *said[-2:]]))


def try_engine(engine: Engine, scratch: Path, watcher: Watcher) -> None:
    """Run a small site whose answer is known, which also compiles the solver. Raises Problem."""
    if engine.version() != about.version():
        raise Problem("the engine was installed, but does not start.")
    phase = "Making a trial run, which compiles the solver"
    watcher.progress(phase, 0.75)
    scratch.mkdir()
    (scratch / "site.toml").write_text(_TRIAL, encoding="utf-8")
    trial = Watcher(lambda _, fraction: watcher.progress(phase, 0.75 + 0.24 * fraction), cancelled=watcher.cancelled)
    try:
        summary = engine.run(scratch / "site.toml", scratch / "results", trial)
        found = float(json.loads(summary.read_bytes())["maxima"][-1]["settlement_mm"])
    except (Problem, OSError, LookupError, TypeError, ValueError) as fault:
        raise _fault("the trial run failed.", str(fault).splitlines()) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    if not math.isclose(found, _TRIAL_MM, rel_tol=0.01):
        raise Problem(f"the trial run gave {found:g} mm, and should give {_TRIAL_MM:g} mm.")


def _remove_all_but(new: Path) -> None:
    """Whatever another QGIS still holds open is left, to go next time."""
    stop_engines()
    for old in [each for each in new.parent.iterdir() if each != new]:
        with contextlib.suppress(OSError):
            (old / _READY if old.is_dir() and not old.is_symlink() else old).unlink()
        shutil.rmtree(old, ignore_errors=True)


def _oldest_python(wheel: Path) -> tuple[int, ...]:
    with zipfile.ZipFile(wheel) as archive:
        metadata = archive.read(next(name for name in archive.namelist() if name.endswith(".dist-info/METADATA")))
    match = re.search(rb"^Requires-Python: >=(\d+)\.(\d+)", metadata, re.MULTILINE)
    return tuple(map(int, match.groups())) if match else (3,)
