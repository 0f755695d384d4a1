"""Digests of a job's inputs, which tell whether a saved file or a run's results still stand for them."""

from __future__ import annotations

import functools
import hashlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer

from .layers import LAYER, stored

_BLOCK = 1 << 20


def of_layers(keys: Any, project: QgsProject) -> str:
    """Of the layers that some keys are tied to, as QGIS shows them."""
    return _digest([_layer(project.mapLayer(table[LAYER])) for table in _tables(keys) if LAYER in table])


def of_inputs(keys: Any, folder: Path, project: QgsProject) -> str:
    """Of the keys, their layers, and the files that they name. Moving the folder or a file does not change it."""
    bare = _bare(keys)
    for table, key, path in list(named_files(bare, folder)):
        table[key] = [path.name, of_file(path)]
    return _digest([bare, of_layers(keys, project)])


def named_files(keys: Any, folder: Path) -> Iterator[tuple[dict[str, Any], str, Path]]:
    """Each table and key whose text names a file that exists, and that file."""
    for table in _tables(keys):
        for key, text in table.items():
            if isinstance(text, str) and os.path.isfile(path := folder / text.replace("\\", "/")):
                yield table, key, path


def of_file(path: Path) -> str:
    status = path.stat()
    return _file(path, status.st_mtime_ns, status.st_size)


@functools.lru_cache(maxsize=256)
def _file(path: Path, *stamp: int) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(_BLOCK):
            digest.update(block)
    return digest.hexdigest()


def _layer(layer: QgsVectorLayer | None) -> list[Any]:
    """Saving a layer's edits renumbers and reorders its features, and must not count as a change."""
    if layer is None or not layer.isValid():
        return []
    fields = [(n, field) for n, field in enumerate(layer.fields()) if n not in layer.primaryKeyAttributes()]
    features = [
        _digest([feature.geometry().asWkt(9), *(_plain(stored(field, feature[n])) for n, field in fields)])
        for feature in layer.getFeatures()
    ]
    return [layer.crs().authid() or layer.crs().toWkt(), [field.name() for _, field in fields], sorted(features)]


def _plain(value: Any) -> Any:
    return float(value) if isinstance(value, (int, float)) else str(value) if value else None


def _tables(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _tables(inner)


def _bare(value: Any) -> Any:
    """Without what only says where an entry stood in its file, or where a layer's features are kept."""
    if isinstance(value, dict):
        aside = ("$entry", LAYER, *(("file", "layer") if LAYER in value else ()))
        return {key: _bare(inner) for key, inner in value.items() if key not in aside}
    return [_bare(inner) for inner in value] if isinstance(value, list) else value


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
