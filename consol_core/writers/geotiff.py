"""A raster as a GeoTIFF, with its QGIS style beside it."""

import errno
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.transform import Affine

from .products import MapRaster
from .styles import raster_style

_GDAL = {"GDAL_CACHEMAX": 32 * 2**20, "GDAL_PAM_ENABLED": False}


def write_raster(folder: Path, raster: MapRaster, crs: str | None) -> dict[str, Any]:
    """Write it band by band, and return its entry in the summary."""
    grid, path = raster.grid, folder / f"{raster.key}.tif"
    layout = {"tiled": True, "interleave": "band", "compress": "deflate", "zlevel": 1, "predictor": 3}
    shape = {"width": grid.columns, "height": grid.rows, "count": len(raster.labels), "dtype": "float32"}
    place = {"crs": crs, "transform": Affine(grid.cell, 0, grid.west, 0, -grid.cell, grid.north)}
    low = high = np.nan
    with (
        rasterio.Env(**_GDAL),
        rasterio.open(path, "w", "GTiff", nodata=np.nan, bigtiff="if_safer", **shape, **place, **layout) as file,
    ):
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION=raster.title)
        file.descriptions, file.units = tuple(raster.labels), (raster.unit,) * len(raster.labels)
        for index in range(len(raster.labels)):
            values = np.ascontiguousarray(raster.band(index), np.float32)
            low, high = np.fmin(low, np.fmin.reduce(values, None)), np.fmax(high, np.fmax.reduce(values, None))
            file.write(values, index + 1)
    _check_written(path)
    ramp = raster.ramp(*np.nan_to_num([low, high]).tolist())
    band = raster.shown % len(raster.labels) + 1
    path.with_suffix(".qml").write_text(raster_style(ramp, band, raster.unit), encoding="utf-8")
    entry = {"key": raster.key, "file": path.name, "title": raster.title, "unit": raster.unit}
    return entry | {"per_time": raster.per_time, "ramp": ramp}


def _check_written(path: Path) -> None:
    """GDAL raises nothing when a write fails as the file is closed. Some block is then missing, or cut short."""
    with rasterio.Env(**_GDAL), rasterio.open(path) as file:
        blocks = [
            [int(file.get_tag_item(f"BLOCK_{tag}_{column}_{row}", "TIFF", band) or 0) for tag in ("OFFSET", "SIZE")]
            for band in file.indexes
            for (row, column), _ in file.block_windows(band)
        ]
    size = path.stat().st_size
    if not all(offset and length and offset + length <= size for offset, length in blocks):
        raise OSError(errno.EIO, "This raster was not written whole", path.name)
