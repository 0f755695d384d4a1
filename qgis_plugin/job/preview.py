"""What the engine last read of a job: the shapes, values and stages of its items, and its faults."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry

from .job import Job, TomlTable
from .keys import BOUNDARY, InputList


@dataclass(frozen=True, eq=False)
class PreviewItem:
    name: str
    shape: QgsGeometry  # Null if it has none.
    extent: str  # Its area or its length, with the unit.
    stages: dict[str, list[list[float]]]  # Pairs of day and the share that acts: its own under "", and its parts'.


class Preview:
    """``job`` is the job as it was when the engine was asked, so entries that were edited since are not found."""

    def __init__(self, job: Job | None = None, answer: dict[str, Any] | None = None) -> None:
        answer = answer or {}
        self._keys = job.keys if job else None
        self.crs = QgsCoordinateReferenceSystem(answer.get("crs") or "")
        self.handover: float | None = answer.get("handover")
        self.doubts: list[str] | None = answer.get("doubts")
        self.messages: list[tuple[str, str]] = list(map(tuple, answer.get("messages", [])))
        self._items = {
            name: [PreviewItem(i["name"], QgsGeometry.fromWkt(i["wkt"] or ""), i["extent"], i["stages"]) for i in items]
            for name, items in answer.get("items", {}).items()
        }
        self._rows: dict[tuple[str, str], list[dict[str, Any]]] = {}
        for name, by_entry in answer.get("rows", {}).items():
            entries = job.entries(name) if job else []
            self._rows.update({(name, _identity(entry)): rows for entry, rows in zip(entries, by_entry)})

    def is_of(self, job: Job) -> bool:
        return self._keys == job.keys

    def items(self, kind: InputList) -> list[PreviewItem]:
        return self._items.get(kind.name, [])

    def names(self, job: Job, kind: InputList) -> list[str]:
        """Those of a list's items, with any that the job has gained since."""
        own = (entry.get("name", entry.get("id")) for entry in job.entries(kind.name) if "file" not in entry)
        return list(dict.fromkeys([*(item.name for item in self.items(kind)), *(str(name) for name in own if name)]))

    def rows(self, kind: InputList, entry: TomlTable) -> list[tuple[TomlTable, PreviewItem | None]]:
        """The keys of each item that an entry gives, and that item unless it was refused."""
        if kind is BOUNDARY:
            return [({}, item) for item in self.items(kind) if "polygon" in entry]
        rows = self._rows.get((kind.name, _identity(entry)), [])
        return [(row["keys"], None if row["item"] is None else self.items(kind)[row["item"]]) for row in rows]


def _identity(entry: TomlTable) -> str:
    return json.dumps(entry, sort_keys=True)
