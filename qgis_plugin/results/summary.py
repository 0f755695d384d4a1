"""summary.json, through which every other result is found."""

from __future__ import annotations

import contextlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..about import Problem

FORMAT = 1
DIFFERENCE = "difference"
_REQUIRED = ("format", "name", "times_days", "time_labels", "dates", "rasters", "layers")
_CHECKS = {"failed": "fail", "fragile": "in doubt", "passed": "pass"}

ColourRamp = list[tuple[float, str]]


@dataclass(frozen=True)
class RasterInfo:
    key: str
    path: Path
    title: str
    unit: str
    steps: list[int]  # The result time of each band, or none
    ramp: ColourRamp  # (value, colour), ascending; empty for a raster that is data and not a map

    @property
    def per_time(self) -> bool:
        return bool(self.steps)

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


class Summary:
    """The results in one folder."""

    def __init__(self, path: Path) -> None:
        self.path = path / "summary.json" if path.is_dir() else path
        self.folder = self.path.parent
        self._data = data = _read(self.path)
        self.name: str = data["name"] or self.folder.name
        self.version: str = data.get("version", "")
        self.title_block: dict[str, str] = data.get("title_block", {})
        self.times: list[float] = data["times_days"]
        self.labels: list[str] = data["time_labels"]
        self.dates: list[str] = data["dates"]
        self.has_calendar = bool(data.get("start"))
        self.maxima: list[dict[str, float]] = data.get("maxima", [])
        self.verdict: str = (data.get("structures") or {}).get("verdict", "")
        self.checks = next((words for key, words in _CHECKS.items() if (data.get("structures") or {}).get(key)), "")
        self.residual: float | None = data.get("residual_mm")
        self.fit: dict[str, Any] = data.get("fit") or {}
        self.soils: list[tuple[str, str]] = [(unit["soil"], unit["colour"]) for unit in data.get("units", [])]
        self.layers: dict[str, str] = {layer["name"]: layer["title"] for layer in data["layers"]}
        self.rasters = {entry["key"]: self._raster(entry, self.folder) for entry in data["rasters"]}
        self.what_ifs: list[dict[str, Any]] = data.get("what_if", [])
        self.crs: str | None = data.get("map_crs")
        self.option = ""  # The scenario that these are the results of.
        self.options: dict[str, Path] = {}  # The folders of the job, named "", and of its scenarios, if it has any.
        self._join_batch()
        self.geopackage = self.folder / "results.gpkg"
        self.report = self.folder / "report.html"

    @property
    def messages(self) -> list[tuple[str, str]]:
        """(kind, text), warnings first."""
        return [(kind, text) for kind in ("warning", "note") for text in self._data.get(f"{kind}s", [])]

    @property
    def maps(self) -> list[RasterInfo]:
        """The rasters that are meant to be looked at."""
        return [raster for raster in self.rasters.values() if raster.ramp and raster.key not in ("ground", "surface")]

    def caption(self, step: int) -> str:
        """A result time in words."""
        day = f" ({self.dates[step][:10]})" if self.has_calendar else ""
        return f"After {self.labels[step]}{day}"

    def _raster(self, entry: dict[str, Any], folder: Path) -> RasterInfo:
        ramp = [(value, colour) for value, colour in entry.get("ramp") or []]
        steps = [step for step, day in enumerate(self.times) if day in entry.get("times_days", self.times)]
        path = folder / Path(entry["file"]).name
        return RasterInfo(entry["key"], path, entry["title"], entry["unit"], steps * entry["per_time"], ramp)

    def _join_batch(self) -> None:
        """A run with scenarios compares them in batch.json, which is in the job's folder or the one above."""
        own = self.folder.resolve()
        for home in (own, *list(own.parents)[:2]):
            with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
                batch = json.loads((home / "batch.json").read_bytes())
                jobs = {(home / job["folder"]).resolve(): job for job in batch["jobs"] if not job["errors"]}
                base = jobs[own]["reference" if jobs[own]["scenario"] else "name"]
                self.option = jobs[own]["scenario"] or ""
                for folder, job in jobs.items():
                    if job["reference" if job["scenario"] else "name"] == base:
                        self.options[job["scenario"] or ""] = folder
                for entry in batch["rasters"] if self.option else []:
                    if entry["key"] == f"difference_{jobs[own]['name'].replace('/', '.')}":
                        named = {**entry, "key": DIFFERENCE, "title": "Difference from the job"}
                        self.rasters[DIFFERENCE] = self._raster(named, home)
                return


def _read(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(path.read_bytes())
    except OSError as problem:
        raise Problem(f"{path} cannot be read: {problem.strerror}.") from None
    except ValueError:
        data = None
    if isinstance(data, dict) and isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise Problem(f"{path} was written by a newer Consol. Upgrade the plugin.")
    if not isinstance(data, dict) or any(key not in data for key in _REQUIRED):
        raise Problem(f"{path} is not the summary of a Consol run. Choose the summary.json in a results folder.")
    return data
