"""A child process that is shielded from QGIS's environment and can be cancelled."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import signal
import subprocess  # nosec B404
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from ..about import Cancelled, Problem

# With these, the child would load QGIS's Python, PROJ, GDAL or Qt instead of its own.
_DROPPED_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "GEOTIFF_", "QT_", "QGIS_", "DYLD_")
_DROPPED = ("LD_LIBRARY_PATH", "LD_PRELOAD", "__PYVENV_LAUNCHER__", "VIRTUAL_ENV", "MPLBACKEND", "FORCE_COLOR")
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0


@dataclass(frozen=True)
class Finished:
    code: int
    output: str
    errors: list[str]


def clean_environment() -> dict[str, str]:
    """QGIS's environment, less whatever would lead another Python to QGIS's libraries."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith(_DROPPED_PREFIXES) and name.upper() not in _DROPPED
    }
    if sys.platform == "win32":
        root = Path(os.environ.get("OSGEO4W_ROOT") or Path(sys.executable).parents[1]).resolve()
        folders = [folder for folder in kept.get("PATH", "").split(os.pathsep) if folder]
        kept["PATH"] = os.pathsep.join(f for f in folders if not Path(f).resolve().is_relative_to(root))
    return {**kept, "PYTHONUTF8": "1"}


def run_child(
    command: Sequence[str],
    *,
    on_line: Callable[[str], None] = lambda line: None,
    cancelled: Callable[[], bool] = lambda: False,
    merge_output: bool = False,
    timeout: float = float("inf"),
    variables: Mapping[str, str] | None = None,
) -> Finished:
    """Run a command to its end. ``on_line`` hears standard error as it comes, and output too if they are merged."""
    deadline = time.monotonic() + timeout
    with tempfile.TemporaryFile() as output:
        streams = (subprocess.PIPE, subprocess.STDOUT) if merge_output else (output.fileno(), subprocess.PIPE)
        child = start_child(command, subprocess.DEVNULL, *streams, variables)
        lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        threading.Thread(target=_forward, args=(child.stderr or child.stdout, lines), daemon=True).start()
        heard: list[str] = []
        try:
            while not cancelled():
                if time.monotonic() > deadline:
                    raise Problem(f"{command[0]} did not answer within {timeout:g} seconds.")
                with contextlib.suppress(queue.Empty):
                    if (line := lines.get(timeout=_POLL_SECONDS)) is None:
                        code = child.wait()
                        output.seek(0)
                        return Finished(code, output.read().decode(errors="replace"), heard)
                    heard.append(line)
                    on_line(line)
            raise Cancelled
        finally:
            stop_child(child)


def start_child(
    command: Sequence[str], stdin: int, stdout: int, stderr: int, variables: Mapping[str, str] | None = None
) -> subprocess.Popen[bytes]:
    try:
        # The arguments are a list and no shell reads them.
        return subprocess.Popen(  # nosec B603
            command,
            stdin=stdin,
            stdout=stdout,
            stderr=stderr,
            env={**clean_environment(), **(variables or {})},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as problem:
        raise Problem(f"{command[0]} could not be started: {problem.strerror}.") from None


def _forward(stream: IO[bytes], lines: queue.SimpleQueue[str | None]) -> None:
    with stream:
        for line in stream:
            if text := line.decode(errors="replace").rstrip():
                lines.put(text)
    lines.put(None)


def stop_child(child: subprocess.Popen[bytes], grace: float = _GRACE_SECONDS) -> None:
    """End the child and its own children, first giving it a moment to tidy up."""
    if child.poll() is not None:
        return
    if sys.platform == "win32":
        child.kill()  # Python's launchers take their children with them.
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):  # The second is macOS's, if it has just ended.
            os.killpg(child.pid, signal.SIGTERM)
            try:
                child.wait(grace)
            except subprocess.TimeoutExpired:
                os.killpg(child.pid, signal.SIGKILL)
    child.wait()


def why_it_ended(code: int, last_words: list[str]) -> Problem:
    if code < 0:
        return Problem("The system stopped the engine, perhaps for want of memory. Try a larger cell size.")
    return Problem("\n".join([f"The engine failed, with exit code {code}.", *last_words[-12:]]))


def json_object(text: str) -> dict[str, Any]:
    """Empty for any other text."""
    try:
        found = json.loads(text)
    except ValueError:
        return {}
    return found if isinstance(found, dict) else {}
