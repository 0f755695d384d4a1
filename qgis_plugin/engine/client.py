"""The engine's commands, as calls."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..about import Problem
from .process import Finished, run_child

_BAD_INPUT = 2


@dataclass(frozen=True)
class Watcher:
    """Whoever waits on a long command: the dock, or Processing. It may be called from any thread."""

    progress: Callable[[str, float], None] = lambda phase, fraction: None
    message: Callable[[str, str], None] = lambda kind, text: None
    cancelled: Callable[[], bool] = lambda: False


@dataclass(frozen=True)
class Engine:
    """A ``consol`` program, or a Python that has the core installed."""

    path: Path

    def command(self, *arguments: str | Path) -> list[str]:
        is_python = self.path.name.lower().startswith("python")
        module = ["-I", "-X", "utf8", "-m", "consol_core"] if is_python else []
        return [str(self.path), *module, *map(str, arguments)]

    def version(self) -> str | None:
        """None if it runs but is not Consol's engine."""
        words = run_child(self.command("--version"), timeout=30).output.split()
        return words[1] if len(words) == 2 and words[0] == "consol" else None

    def call(self, *arguments: str | Path, stdin: str = "", watcher: Watcher | None = None) -> Finished:
        """Run a command that reports no progress. Raises Problem if it fails."""
        finished = run_child(self.command(*arguments), stdin=stdin, cancelled=(watcher or Watcher()).cancelled)
        _require_success(finished.code, [], finished.errors)
        return finished

    def ask(self, *arguments: str | Path, watcher: Watcher) -> dict[str, Any]:
        """Run a command that takes ``--json``, and return its answer."""
        finished = run_child(self.command(*arguments, "--json"), cancelled=watcher.cancelled)
        answer = _json_object(finished.output)
        _require_success(finished.code, answer.get("errors", []), finished.errors)
        return answer

    def follow(self, *arguments: str | Path, watcher: Watcher) -> dict[str, Any]:
        """Run a command that takes ``--progress json``, and return its ``done`` event."""
        errors: list[str] = []
        other: list[str] = []
        done: dict[str, Any] = {}

        def hear(line: str) -> None:
            event = _json_object(line)
            if "event" not in event:
                other.append(line)
            elif event["event"] == "progress":
                watcher.progress(event["phase"], event["fraction"])
            elif event["event"] == "message" and event["kind"] == "error":
                errors.append(event["text"])
            elif event["event"] == "message":
                watcher.message(event["kind"], event["text"])
            elif event["event"] == "done":
                done.update(event)

        command = self.command(*arguments, "--progress", "json")
        _require_success(run_child(command, on_line=hear, cancelled=watcher.cancelled).code, errors, other)
        return done

    def run(self, site: Path, out: Path, watcher: Watcher) -> Path:
        """Run a site file, and return its summary.json."""
        return Path(self.follow("run", site.absolute(), "--out", out.absolute(), watcher=watcher)["summary"])

    def fit(self, site: Path, readings: Path, out: Path, watcher: Watcher, until: str = "") -> Path:
        """Fit a site file to plate readings, and return the summary.json of the fitted site."""
        options = [f"--out={out.absolute()}", *([f"--until={until}"] if until else [])]
        return Path(self.follow("fit", site.absolute(), readings.absolute(), *options, watcher=watcher)["summary"])

    def copy_sample(self, folder: Path) -> Path:
        """Copy the sample site out, and return its site file."""
        self.call("demo", folder.absolute(), "--no-run")
        return folder / "site.toml"

    def init(
        self, data: Sequence[Path], out: Path | None, crs: str, watcher: Watcher, strata: Path | None = None
    ) -> dict[str, Any]:
        """Write a first site file from ground data, and say what was found. Without ``out`` nothing is written.

        ``strata`` is the table that goes with a table of holes, if the engine cannot find it among ``data``.
        """
        with tempfile.TemporaryDirectory() as nowhere:
            where = ["--out", str(out.absolute())] if out else ["--out", nowhere, "--dry-run"]
            options = [*(["--crs", crs] if crs else []), *([f"--layers={strata.absolute()}"] if strata else [])]
            return self.ask("init", *(path.absolute() for path in data), *where, *options, watcher=watcher)

    def read_site(self, site: Path) -> dict[str, Any]:
        """A site file's ``text`` and ``keys``."""
        return json.loads(self.call("plugin", "read", site.absolute()).output)

    def write_site(self, site: Path, keys: dict[str, Any], text: str, folder: Path) -> None:
        """Write ``keys``, whose paths start from ``folder``, as an edit of ``text``."""
        request = {"keys": keys, "text": text, "folder": str(folder)}
        self.call("plugin", "write", site.absolute(), stdin=json.dumps(request))

    def recognise_fields(self, name: str, fields: dict[str, list[str]]) -> dict[str, dict[str, str]]:
        """For each layer, the field that each key of the list ``name`` would be read from."""
        return json.loads(self.call("plugin", "fields", name, stdin=json.dumps(fields)).output)

    def soils_in_file(self, entry: dict[str, Any], folder: Path) -> list[dict[str, Any]]:
        return json.loads(self.call("plugin", "soils", folder, stdin=json.dumps(entry)).output)

    def preview(self, site: Path, watcher: Watcher) -> dict[str, Any]:
        """A site's messages and shapes, without solving it."""
        return json.loads(self.call("plugin", "preview", site.absolute(), watcher=watcher).output)


def _json_object(text: str) -> dict[str, Any]:
    """Empty for any other text."""
    try:
        found = json.loads(text)
    except ValueError:
        return {}
    return found if isinstance(found, dict) else {}


def _require_success(code: int, errors: list[str], other: list[str]) -> None:
    if code == 0:
        return
    if errors or (code == _BAD_INPUT and other):
        raise Problem(*(errors or other))
    if code < 0:
        raise Problem("The system stopped the engine, perhaps for want of memory. Try a larger cell size.")
    raise Problem("\n".join([f"The engine failed, with exit code {code}.", *other[-12:]]))
