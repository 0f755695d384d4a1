"""Values read from the result rasters, exactly as the engine wrote them."""

from __future__ import annotations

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


def crs_of(summary: Summary) -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem.fromWkt(_open(summary, "settlement").GetProjection())


def cell_size(summary: Summary) -> float:
    """In the rasters' own units."""
    return _open(summary, "settlement").GetGeoTransform()[1]


def sample(summary: Summary, key: str, points: Sequence[QgsPointXY]) -> list[list[float]]:
    """[point][band] of the cell that holds each point, with NaN outside the map."""
    raster = _open(summary, key)
    bands, nodata = raster.RasterCount, raster.GetRasterBand(1).GetNoDataValue()
    to_cell = gdal.InvGeoTransform(raster.GetGeoTransform())
    rows = []
    for point in points:
        column, row = map(math.floor, gdal.ApplyGeoTransform(to_cell, point.x(), point.y()))
        values: Sequence[float] = [math.nan] * bands
        if 0 <= column < raster.RasterXSize and 0 <= row < raster.RasterYSize:
            values = struct.unpack(f"{bands}d", raster.ReadRaster(column, row, 1, 1, buf_type=gdal.GDT_Float64))
        rows.append([math.nan if value == nodata else value for value in values])
    return rows


def columns(summary: Summary, points: Sequence[QgsPointXY]) -> list[Column]:
    return [Column(values[:-2], values[-2], values[-1]) for values in sample(summary, "ground", points)]


def _open(summary: Summary, key: str) -> gdal.Dataset:
    if key not in summary.rasters:
        raise Problem(f"These results have no {key} raster. Run the site with its map.")
    path = summary.rasters[key].path
    raster = gdal.Open(str(path)) if path.is_file() else None
    if raster is None:
        raise Problem(f"{path} is missing or damaged. Run the site again.")
    return raster
