"""Editing a job's soils, and keeping track of which of their values nobody has confirmed."""

from __future__ import annotations

from fnmatch import fnmatchcase
from typing import Any

from qgis.core import QgsProject

from ..engine.client import Engine
from .job import Job, TomlTable, put
from .keys import STRATA
from .layers import LAYER


def set_value(soil: TomlTable, key: str, value: Any) -> None:
    """A value that the user types is their own: it is confirmed, and no longer has its old origin."""
    could_be = _may_have_continuous_k(soil)
    put(soil, key, value)
    if "$entry" not in soil and _may_have_continuous_k(soil) != could_be and soil.get("cv_r") in (None, "continuous"):
        put(soil, "cv_r", None if could_be else "continuous")  # In a soil that was made here, not read from a file.
    put(soil, "unconfirmed", [other for other in soil.get("unconfirmed", []) if other != key] or None)
    put(soil, "origin", {other: text for other, text in soil.get("origin", {}).items() if other != key} or None)


def _may_have_continuous_k(soil: TomlTable) -> bool:
    return "cv" in soil and bool(soil.keys() & {"cc", "compression_ratio"}) and not soil.keys() & {"ck", "ck_strain"}


def spread_of(soil: TomlTable) -> TomlTable:
    spread = soil.get("spread")
    return spread if isinstance(spread, dict) else {}


def set_spread(soil: TomlTable, key: str, value: Any) -> None:
    spread = dict(spread_of(soil))
    put(spread, key, value)
    put(soil, "spread", spread or None)


def copy_in_files(job: Job, engine: Engine) -> None:
    """Turn soils that come from files into the job's own, in the same order, since the first that matches wins."""
    groups = [engine.soils_in_file(soil, job.folder) if "file" in soil else [soil] for soil in job.entries("soils")]
    job.set("", "soils", [soil for group in groups for soil in group])


def add_logged_soils(job: Job, project: QgsProject) -> None:
    """Add a blank soil for each name in the job's strata layers that no soil covers yet."""
    soils = job.entries("soils")
    if any("file" in soil or "match_description" in soil for soil in soils):
        return  # Only the engine can tell what these cover.
    names = {str(soil.get("name", "")).lower() for soil in soils}
    patterns = [str(pattern).lower() for soil in soils for pattern in soil.get("match", [])]
    for name in _logged_names(job, project):
        if name.lower() not in names and not any(fnmatchcase(name.lower(), pattern) for pattern in patterns):
            names.add(name.lower())
            job.replace("soils", None, {"name": name})


def _logged_names(job: Job, project: QgsProject) -> list[str]:
    names = []
    for kind, entry in job.sources():
        layer = project.mapLayer(entry.get(LAYER, "")) if kind is STRATA else None
        index = layer.fields().lookupField(entry.get("columns", {}).get("soil", "soil")) if layer is not None else -1
        if layer is not None and index >= 0:
            names += [str(feature[index]).strip() for feature in layer.getFeatures() if feature[index]]
    return list(dict.fromkeys(names))
