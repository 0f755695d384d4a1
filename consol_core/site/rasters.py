"""Surfaces that a site takes from files: terrain, earthworks and drawdown."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from ..arrays import Floats, Ints
from .quantities import LENGTH, context_of, shown


@dataclass(frozen=True, eq=False)
class Raster:
    """Square cells in the working frame, in metres. Row 0 is the northernmost; NaN is no data."""

    values: Floats
    west: float
    north: float
    cell: float

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north edges."""
        rows, columns = self.values.shape
        return self.west, self.north - rows * self.cell, self.west + columns * self.cell, self.north

    def at(self, rows: Ints, columns: Ints) -> Floats:
        """The values of cells; NaN beyond its edges."""
        row, column = rows.clip(0, self.values.shape[0] - 1), columns.clip(0, self.values.shape[1] - 1)
        return np.where((row == rows) & (column == columns), self.values[row, column], np.nan)


def _names_a_file(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, str) and bool(re.search(r"\.[A-Za-z]\w{2,}$", value)))


def _raster(value: Any, info: ValidationInfo) -> Raster:
    if isinstance(value, Raster):
        return value
    read = context_of(info).read_raster
    if not _names_a_file(value):
        even = "; an even thickness of fill is a height" * (info.field_name == "thickness")
        raise ValueError(f"{shown(value)} is not a raster file. Name a GeoTIFF{even}.")
    if read is None:
        raise ValueError("a site made from a mapping reads no files. Use load_site.")
    return read(value)


def length_or_raster(value: Any, info: ValidationInfo) -> float | Raster:
    if isinstance(value, Raster) or _names_a_file(value):
        return _raster(value, info)
    return LENGTH.read(value, context_of(info), info.field_name or "")


RasterFile = Annotated[Raster, PlainValidator(_raster, json_schema_input_type=str | dict)]
LengthOrRaster = Annotated[float | Raster, PlainValidator(length_or_raster, json_schema_input_type=float | str | dict)]
