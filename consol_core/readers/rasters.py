"""Rasters of fill thickness and of levels, brought into a site's working frame."""

import math
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..messages import InputError, error, note, warning
from ..site import Raster, limits, units
from ..site.frame import Frame, parse_crs, transform, unit_metres
from ..site.quantities import shown
from ..validation.validator import Entry
from .landxml import read_surface
from .sources import DataSource, Reading

_DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid"}
_NO_DATA = 9000.0  # m: no level or thickness is this far from zero


def read_raster(value: str | Mapping[str, Any], frame: Frame, reading: Reading) -> Raster:
    """The first band of a GeoTIFF or an ASCII grid, or a LandXML surface, in metres. Raises InputError."""
    import rasterio

    source, rest = reading.source(value if isinstance(value, Mapping) else Entry({"file": value}))
    is_surface = Path(source.file).suffix.lower() in (".xml", ".landxml")
    for key in (*rest, *source.given(*["layer"] * (not is_surface), "columns", "exclude", "encoding", "decimal")):
        raise InputError(error(f"{shown(key)} is not a key of a raster.", "", "Give file, and crs or units if needed."))
    path = reading.folder.open(source.file)
    if is_surface:
        return read_surface(path, source, frame, reading)
    if path.suffix.lower() not in _DRIVERS:
        raise InputError(
            error("this is not a GeoTIFF, an ASCII grid or LandXML.", path.name, "Export it as .tif or .asc.")
        )
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.open(path, driver=_DRIVERS[path.suffix.lower()]) as data,
        ):
            _check(data, path, reading)
            crs = source.crs or (data.crs.to_wkt() if data.crs else frame.stated)
            values = _values(data, path, source, crs, reading)
            return _in_frame(values, data.transform, crs, frame, path, reading)
    except InputError:
        raise
    except Exception:  # GDAL and PROJ fail in many ways on a damaged file.
        fix = "Export it again as a GeoTIFF, in the site's crs."
        raise InputError(error("the raster cannot be read, or placed on the site.", path.name, fix)) from None


def _check(data: Any, path: Path, reading: Reading) -> None:
    if data.width * data.height > limits.RASTER_CELLS:
        text = f"it has {data.width * data.height:,} cells, over the limit of {limits.RASTER_CELLS:,}."
        raise InputError(error(text, path.name, "Clip it to the site, or use larger cells."))
    if data.transform.is_identity:
        raise InputError(error("it does not say where it lies.", path.name, "Export it with its georeferencing."))
    if data.count > 1:
        reading.tell(warning(f"only the first of its {data.count} bands is read.", path.name))


def _values(data: Any, path: Path, source: DataSource, crs: str | None, reading: Reading) -> Floats:
    unit = source.units or data.units[0] or ("ft" if reading.validator.context.input_units == "US" else "")
    metres = units.factor("ftus" if "survey" in unit.lower() else unit, "m") if unit else 1.0
    if metres is None:
        raise InputError(error(f"its values are in {shown(unit)}.", path.name, 'Write { file = "...", units = "m" }.'))
    if not unit and unit_metres(crs) not in (1.0, None):
        text = "its CRS is not in metres, and it does not give the unit of its values."
        raise InputError(error(text, path.name, f'Write {{ file = {shown(source.file)}, units = "ft" }}, or "m".'))
    stored = data.read(1, masked=True).astype(float).filled(np.nan)
    values = (stored * data.scales[0] + data.offsets[0]) * metres
    if (unmarked := (np.abs(values) > _NO_DATA) | (stored == -9999)).any():
        text = f"{unmarked.sum():,} cells hold values such as {stored[unmarked][0]:g}, and count as no data."
        reading.tell(warning(text, path.name, "Set the raster's no-data value."))
        values[unmarked] = np.nan
    if np.isnan(values).all():
        raise InputError(error("every cell is without data.", path.name, "Export it again."))
    return values


def _in_frame(values: Floats, grid: Any, crs: str | None, frame: Frame, path: Path, reading: Reading) -> Raster:
    from rasterio.transform import Affine
    from rasterio.warp import Resampling, reproject

    if crs and not frame.working and unit_metres(crs) != 1:
        fix = 'State the boreholes\' system at the top, like crs = "EPSG:27700".'
        raise InputError(error("it is not in metres, and the site has no crs to bring it into.", path.name, fix))
    same = not crs or not frame.working or parse_crs(crs).equals(parse_crs(frame.working), ignore_axis_order=True)
    rows, columns = values.shape
    along = np.linspace(0, 1, 9)
    column, row = np.meshgrid(along * columns, along * rows)
    x, y = grid.a * column + grid.b * row + grid.c, grid.d * column + grid.e * row + grid.f
    x, y = (x, y) if same else transform(crs, frame.working, x, y)
    wide = math.hypot(x[0, -1] - x[0, 0], y[0, -1] - y[0, 0]) / columns
    tall = math.hypot(x[-1, 0] - x[0, 0], y[-1, 0] - y[0, 0]) / rows
    west, north = float(x.min()), float(y.max())
    # In place already, or only in another unit: no cell is further than a thousandth of its size from a square grid.
    if max(np.abs(x - west - column * wide).max(), np.abs(north - y - row * wide).max()) < 1e-3 * wide:
        return Raster(values, west, north, wide)
    cell = max(min(wide, tall), math.sqrt(np.ptp(x) * np.ptp(y) / limits.RASTER_CELLS))
    resampled = np.full((math.ceil(np.ptp(y) / cell - 1e-6), math.ceil(np.ptp(x) / cell - 1e-6)), np.nan)
    reproject(
        values,
        resampled,
        src_transform=grid,
        dst_transform=Affine(cell, 0, west, 0, -cell, north),
        # GDAL needs a CRS even to resample within one.
        src_crs="EPSG:3857" if same else parse_crs(str(crs)).to_wkt(),
        dst_crs="EPSG:3857" if same else parse_crs(str(frame.working)).to_wkt(),
        src_nodata=np.nan,
        dst_nodata=np.nan,
        resampling=Resampling.bilinear,
    )
    reading.tell(note(f"resampled to square cells of {cell:.3g} m on the site's grid.", path.name))
    return Raster(resampled, west, north, cell)
