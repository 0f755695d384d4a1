"""The alignments of what is on the map, for their long sections."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsVectorLayer

from .draft import DraftView, crs_of_draft
from .group import vector_options
from .summary import Summary


class LongSection(NamedTuple):
    name: str
    crs: QgsCoordinateReferenceSystem
    vertices: list[QgsPointXY]
    marks: list[tuple[float, str]]  # Round chainages, by their distance from its start in metres.


def long_sections(shown: Summary | DraftView | None) -> list[LongSection]:
    if isinstance(shown, DraftView):
        return [
            LongSection(each["name"], crs_of_draft(shown), [QgsPointXY(*xy) for xy in each["line"]], each["marks"])
            for each in shown.alignments
        ]
    if shown is None or "alignments" not in shown.layers:
        return []
    lines, marks = (
        QgsVectorLayer(f"{shown.geopackage}|layername={name}", "", "ogr", vector_options())
        for name in ("alignments", "chainages")
    )
    found = []
    for road in lines.getFeatures():
        own = [mark for mark in marks.getFeatures() if mark["alignment"] == road["name"] and mark["main"]]
        placed = [(road.geometry().lineLocatePoint(mark.geometry()), mark["label"]) for mark in own]
        found.append(LongSection(road["name"], lines.crs(), road.geometry().asPolyline(), placed))
    return found
