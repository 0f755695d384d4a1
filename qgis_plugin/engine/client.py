"""The engine's commands, as calls."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..about import Problem
from . import standing
from .process import Finished, json_object, run_child, why_it_ended

_BAD_INPUT = 2
_PATIENCE_SECONDS = 60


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

    def call(self, *arguments: str | Path, watcher: Watcher | None = None) -> Finished:
        """Run a command that reports no progress. Raises Problem if it fails."""
        finished = run_child(self.command(*arguments), cancelled=(watcher or Watcher()).cancelled)
        _require_success(finished.code, [], finished.errors)
        return finished

    def ask(self, *arguments: str | Path, watcher: Watcher) -> dict[str, Any]:
        """Run a command that takes ``--json``, and return its answer."""
        finished = run_child(self.command(*arguments, "--json"), cancelled=watcher.cancelled)
        answer = json_object(finished.output)
        _require_success(finished.code, answer.get("errors", []), finished.errors)
        return answer

    def follow(self, *arguments: str | Path, watcher: Watcher) -> dict[str, Any]:
        """Run a command that takes ``--progress json``, and return its ``done`` event."""
        errors: list[str] = []
        other: list[str] = []
        done: dict[str, Any] = {}

        def hear(line: str) -> None:
            event = json_object(line)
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

    def query(self, question: str, watcher: Watcher | None = None, /, **arguments: Any) -> Any:
        """Ask the standing engine one of the questions in ``consol_core/plugin/questions.py``.

        Without a watcher the window is waiting, so a second engine answers, which never has a solve to finish first.
        A third draws drafts, so that the map never waits behind another question.
        """
        command, request = self.command("plugin", "serve"), {"question": question, "arguments": arguments}
        if watcher is None:
            return standing.query("prompt", command, request, timeout=_PATIENCE_SECONDS)
        return standing.query("drafts" if question == "draft" else "background", command, request, watcher.cancelled)

    def read_site(self, site: Path) -> dict[str, Any]:
        """A site file's ``text`` and ``keys``."""
        return self.query("read", path=site.absolute())

    def write_site(self, site: Path, keys: dict[str, Any], text: str, folder: Path) -> None:
        """Write ``keys``, whose paths start from ``folder``, as an edit of ``text``."""
        self.query("write", target=site.absolute(), keys=keys, text=text, folder=folder.absolute())

    def recognise_fields(self, name: str, fields: dict[str, list[str]]) -> dict[str, dict[str, str]]:
        """For each layer, the field that each key of the list ``name`` would be read from."""
        return {layer: self.query("fields", name=name, fields=names) for layer, names in fields.items()}

    def soils_in_file(self, entry: dict[str, Any], folder: Path) -> list[dict[str, Any]]:
        return self.query("soils", entry=entry, folder=folder.absolute())


def _require_success(code: int, errors: list[str], other: list[str]) -> None:
    if code == 0:
        return
    if errors or (code == _BAD_INPUT and other):
        raise Problem(*(errors or other))
    raise why_it_ended(code, other)
