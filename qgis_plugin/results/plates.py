"""The settlement plates that some results were fitted to."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsPointXY

from . import sampling
from .summary import Summary

READINGS_FILES = "Tables of readings (*.csv *.txt *.xlsx *.gpkg);;All files (*)"
_REACH = 2  # cells


def plate_near(summary: Summary, point: QgsPointXY) -> dict[str, Any] | None:
    """The entry in the summary of the plate that a click was meant for. ``point`` is in the results' CRS."""

    def distance(plate: dict[str, Any]) -> float:
        return math.hypot(plate["map_x"] - point.x(), plate["map_y"] - point.y())

    nearest = min(summary.fit.get("plates", []), key=distance, default=None)
    return nearest if nearest and distance(nearest) <= _REACH * sampling.cell_size(summary) else None
