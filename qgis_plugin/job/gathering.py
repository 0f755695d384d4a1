"""Copying a job's files into its folder, so that the folder can be moved or sent on."""

from __future__ import annotations

import filecmp
import itertools
import shutil
from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer

from . import fingerprint
from .job import Job
from .layers import DRAWN, LAYER, file_of

FOLDER = "data"
# What a Shapefile or a raster keeps beside it, and a GeoPackage while it is open.
_IN_PLACE_OF_SUFFIX = (".dbf", ".shx", ".prj", ".cpg", ".qml", ".tfw", ".wld", ".hdr")
_AFTER_SUFFIX = (".aux.xml", "-wal")


def files_outside(job: Job, project: QgsProject) -> list[Path]:
    """Those that it names, and those of its layers, unless the user's own have unsaved edits."""
    named = (path.resolve() for _, _, path in fingerprint.named_files(job.keys, job.folder))
    files = dict.fromkeys([*named, *(path for _, path in _layers(job, project))])
    return [path for path in files if not path.is_relative_to(job.folder.resolve())]


def copy_in(files: Iterable[Path], job: Job, project: QgsProject) -> None:
    """The job and its layers then use the copies. No file is written over."""
    copies = {path: _copy(path, job.folder / FOLDER) for path in files}
    for layer, path in _layers(job, project):
        if path in copies:
            _read_from(layer, copies[path])
    for table, key, path in list(fingerprint.named_files(job.keys, job.folder)):
        if path.resolve() in copies:
            table[key] = copies[path.resolve()].relative_to(job.folder).as_posix()


def name_from_folder(job: Job) -> None:
    """Files that were chosen before the job had a folder have whole paths, even if they turn out to be in it."""
    for table, key, path in list(fingerprint.named_files(job.keys, job.folder)):
        if Path(table[key]).is_absolute() and path.resolve().is_relative_to(folder := job.folder.resolve()):
            table[key] = path.resolve().relative_to(folder).as_posix()


def _layers(job: Job, project: QgsProject) -> list[tuple[QgsVectorLayer, Path]]:
    layers = (project.mapLayer(entry.get(LAYER, "")) for _, entry in job.sources())
    files = [(layer, file[0]) for layer in layers if (file := file_of(layer))]
    return [(layer, path) for layer, path in files if layer.customProperty(DRAWN) or not layer.isModified()]


def _copy(path: Path, folder: Path) -> Path:
    """It keeps its name, which may be that of a hole or a layer. Another file of that name sends it to a subfolder."""
    suffixes = (*_IN_PLACE_OF_SUFFIX, *map(str.upper, _IN_PLACE_OF_SUFFIX))
    beside = [*map(path.with_suffix, suffixes), *(path.with_name(path.name + end) for end in _AFTER_SUFFIX)]
    parts = [part for part in (path, *beside) if part.is_file()]

    def suits(place: Path) -> bool:
        return all(not (place / p.name).exists() or filecmp.cmp(p, place / p.name, shallow=False) for p in parts)

    folder = next(filter(suits, itertools.chain([folder], (folder / str(n) for n in itertools.count(2)))))
    folder.mkdir(parents=True, exist_ok=True)
    for part in parts:
        if not (folder / part.name).exists():
            shutil.copyfile(part, folder / part.name)
    return folder / path.name


def _read_from(layer: QgsVectorLayer, path: Path) -> None:
    """Unsaved edits go with it, and leave the first file as it was."""
    edited = list(layer.getFeatures()) if layer.isModified() else None
    registry, crs, was_editing = QgsProviderRegistry.instance(), layer.crs(), layer.isEditable()
    source = registry.encodeUri("ogr", {**registry.decodeUri("ogr", layer.source()), "path": str(path)})
    layer.rollBack()
    layer.setDataSource(source, layer.name(), "ogr", layer.dataProvider().ProviderOptions())
    layer.setCrs(crs)
    if was_editing:
        layer.startEditing()
    if edited is not None:
        layer.deleteFeatures(layer.allFeatureIds())
        for feature, key in itertools.product(edited, layer.primaryKeyAttributes()):
            feature[key] = None
        layer.addFeatures(edited)
