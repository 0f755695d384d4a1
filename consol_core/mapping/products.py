"""Rasters, tables and layers, described apart from the formats that they are written in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from .grid import Grid

Table = Mapping[str, Sequence[Any] | NDArray[Any]]
"""Columns of equal length, by name. None and NaN are empty cells."""

Ramp = list[tuple[float, str]]
"""Rising values and their ``#rrggbb`` colours."""

Colours = Callable[[float, float], Ramp]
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
    band: Callable[[int], NDArray[Any]]
    """One band's (rows, columns), NaN for no data. Bands are asked for one at a time."""
    ramp: Colours
    per_time: bool = False
    shown: int = -1
    """The band that its style shows."""


@dataclass(frozen=True)
class Layer:
    """Written into the GeoPackage. ``columns["geometry"]`` is in the working frame."""

    name: str
    title: str
    kind: str
    """POINT, LINESTRING, MULTILINESTRING, POLYGON or MULTIPOLYGON."""
    columns: Table
    style: str
    """QML."""


@dataclass
class Extras:
    """What a further study adds to a ``Results``. All of it is written, and listed in the summary."""

    rasters: list[MapRaster] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    """Each is written as ``name.csv``, and is a sheet of the workbook."""
    layers: list[Layer] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    """Whole files, by name."""
    summary: dict[str, Any] = field(default_factory=dict)
    """More keys for summary.json."""


def by_column(rows: Iterable[Mapping[str, Any]]) -> Table:
    """Rows that share their keys, as a table."""
    listed = list(rows)
    return {key: [row[key] for row in listed] for key in (listed[0] if listed else ())}
