"""Rasters, tables and layers, described apart from the formats that they are written in."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ..mapping.grid import Grid
from ..mosaic import Mosaic

OutputTable = Mapping[str, Sequence[Any] | NDArray[Any]]
"""Columns of equal length, by name. None and NaN are empty cells."""

RampStops = list[tuple[float, str]]
"""Rising values and their ``#rrggbb`` colours."""

Colours = Callable[[float, float], RampStops]
"""A raster's ramp, given the least and the greatest value in any band."""


@dataclass(frozen=True)
class MapRaster:
    """Written as ``key.tif``, with a style."""

    key: str
    title: str
    unit: str
    grid: Grid
    labels: Sequence[str]
    """Of each band."""
    band: Callable[[int], Mosaic]
    """One band, with NaN for no data. Bands are asked for one at a time."""
    ramp: Colours
    per_time: bool = False
    shown: int = -1
    """The band that its style shows."""


@dataclass(frozen=True)
class MapLayer:
    """Written into the GeoPackage. ``columns["geometry"]`` is in the working frame."""

    name: str
    title: str
    kind: str
    """Point, LineString, MultiLineString, Polygon or MultiPolygon."""
    columns: OutputTable
    style: str
    """QML."""


def by_column(rows: Iterable[Mapping[str, Any]]) -> OutputTable:
    """Rows that share their keys, as a table."""
    listed = list(rows)
    return {key: [row[key] for row in listed] for key in (listed[0] if listed else ())}


def json_number(value: float, decimals: int = 3) -> float | None:
    """Rounded; None in place of NaN, which JSON lacks."""
    return round(float(value), decimals) + 0.0 if math.isfinite(value) else None
