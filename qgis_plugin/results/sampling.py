"""Values read from the result rasters."""

from __future__ import annotations

import functools
import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass

from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY

from ..about import Problem
from .summary import Summary


@dataclass(frozen=True)
class Column:
    """The ground at one place, in metres. NaN is unknown."""

    bases: list[float]  # The depth of each unit's base, top down.
    water_depth: float
    ground_level: float

    @classmethod
    def of(cls, bands: Sequence[float]) -> Column:
        return cls(list(bands[:-2]), bands[-2], bands[-1])


def crs_of(summary: Summary) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem.fromWkt(_open(summary, "settlement").GetProjection())


def cell_size(summary: Summary) -> float:
    """In the rasters' own units."""
    return _open(summary, "settlement").GetGeoTransform()[1]


def cell_centre(summary: Summary, point: QgsPointXY) -> QgsPointXY:
    """Where the value of the cell that holds ``point`` was computed."""
    to_map = _open(summary, "settlement").GetGeoTransform()
    cell = gdal.ApplyGeoTransform(gdal.InvGeoTransform(to_map), point.x(), point.y())
    return QgsPointXY(*gdal.ApplyGeoTransform(to_map, *(math.floor(index) + 0.5 for index in cell)))


def sample(summary: Summary, key: str, points: Sequence[QgsPointXY]) -> list[list[float]]:
    """[point][band]: a cell's own value at its centre, linear between centres, and NaN outside the map."""
    raster = _open(summary, key)
    bands, nodata = raster.RasterCount, raster.GetRasterBand(1).GetNoDataValue()
    to_cell = gdal.InvGeoTransform(raster.GetGeoTransform())

    @functools.cache
    def cell(column: int, row: int) -> list[float]:
        if not (0 <= column < raster.RasterXSize and 0 <= row < raster.RasterYSize):
            return [math.nan] * bands
        values = struct.unpack(f"{bands}d", raster.ReadRaster(column, row, 1, 1, buf_type=gdal.GDT_Float64))
        return [math.nan if value == nodata else value for value in values]

    def at(x: float, y: float) -> list[float]:
        own = cell(math.floor(x), math.floor(y))
        corners = [(a * b, cell(column, row)) for column, a in _between(x) for row, b in _between(y)]
        blends = [sum(weight * values[band] for weight, values in corners) for band in range(bands)]
        return [value if math.isnan(blend) else blend for value, blend in zip(own, blends)]

    return [at(*gdal.ApplyGeoTransform(to_cell, point.x(), point.y())) for point in points]


def _between(position: float) -> list[tuple[int, float]]:
    """The cells whose centres lie on either side of a position, in cells, and their weights."""
    first, share = divmod(round(position - 0.5, 6), 1)
    return [(int(first), 1 - share), (int(first) + 1, share)] if share else [(int(first), 1.0)]


def columns(summary: Summary, points: Sequence[QgsPointXY]) -> list[Column]:
    return [Column.of(bands) for bands in sample(summary, "ground", points)]


def _open(summary: Summary, key: str) -> gdal.Dataset:
    if key not in summary.rasters:
        raise Problem(f"These results have no {key} raster. Run the site with its map.")
    path = summary.rasters[key].path
    raster = gdal.Open(str(path)) if path.is_file() else None
    if raster is None:
        raise Problem(f"{path} is missing or damaged. Run the site again.")
    return raster
