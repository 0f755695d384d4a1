"""Running ``consol`` as a user does, in a process of its own, and measuring it."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import tomlkit

from . import sites

_STOPWATCH = Path(__file__).with_name("stopwatch.py")


class RunError(Exception):
    """A command that was being measured failed."""


@dataclass(frozen=True)
class Cost:
    """Of a whole process: seconds on the clock and on all cores, peak resident bytes, and its standard error."""

    wall: float
    cpu: float
    peak: int
    log: str


@dataclass(frozen=True)
class Run:
    """One ``consol run``."""

    site: Path
    cost: Cost
    phases: dict[str, float]
    folder: Path

    @cached_property
    def summary(self) -> dict[str, Any]:
        return json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))

    @property
    def cells(self) -> int:
        return self.summary["map"]["cells"]


def measure(*arguments: object, environment: Mapping[str, str] | None = None) -> Cost:
    """The cost of ``consol`` with these arguments."""
    words = [str(each) for each in arguments]
    command = [sys.executable, "-I", "-S", str(_STOPWATCH), sys.executable, "-m", "consol_core", *words]
    # An installed package has its bytecode. Without that, Python would compile all of a checkout in every run.
    variables = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **(environment or {})}
    done = subprocess.run(command, capture_output=True, text=True, env=variables)
    code, wall, cpu, peak = json.loads(done.stdout) if done.returncode == 0 else (done.returncode, 0, 0, 0)
    if code:
        raise RunError(f"consol {' '.join(words)} ended with code {code}:\n{done.stderr[-2000:]}")
    return Cost(wall, cpu, peak, done.stderr)


def run(site: Path, folder: Path, options: Sequence[str] = (), environment: Mapping[str, str] | None = None) -> Run:
    """Solve a site file, and write all the default outputs."""
    cost = measure("run", site, "--out", folder, "--progress", "json", *options, environment=environment)
    done = next(json.loads(line) for line in cost.log.splitlines() if line.startswith('{"event": "done"'))
    return Run(site, cost, done["seconds"], folder)


class Bench:
    """The runs made so far, in a scratch folder. Sections share those that they have in common."""

    def __init__(self, folder: Path, cell: float) -> None:
        self.folder, self.cell, self.site = folder, cell, sites.with_cell(sites.benchmark(), cell)
        self._runs: dict[str, Run] = {}

    def run(self, name: str, document: sites.Document, *options: str) -> Run:
        """The run of this name, made now if it is new."""
        if not self._runs:
            # Unmeasured: it fills the compiler's cache and the system's.
            self._make("warming up", sites.with_isotache(sites.with_cell(self.site, 25.0)), ())
        if name not in self._runs:
            self._make(name, document, options)
        return self._runs[name]

    def default(self) -> Run:
        return self.run("default", self.site)

    def every_cell(self) -> Run:
        return self.run("every cell", self.site, "--every-cell")

    def isotache(self) -> Run:
        return self.run("isotache", sites.with_isotache(self.site))

    def _make(self, name: str, document: sites.Document, options: Sequence[str]) -> None:
        print(f"  {name}", file=sys.stderr)
        path = self.folder / f"{len(self._runs)}.toml"
        path.write_text(tomlkit.dumps(document), encoding="utf-8")
        self._runs[name] = run(path, path.with_suffix(""), options)
