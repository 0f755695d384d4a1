"""A raster as a GeoTIFF, with its QGIS style beside it."""

import errno
import math
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.transform import Affine
from rasterio.windows import Window

from ..mapping.grid import is_corridor
from ..mosaic import Mosaic
from .products import MapRaster
from .styles import raster_style

_BLOCK, _SPARSE_BLOCK = 256, 128  # cells a side
_BLOCK_STEP = 16  # TIFF allows any multiple of it, so a small map need not be padded to a large block
_GDAL = {"GDAL_CACHEMAX": 32 * 2**20, "GDAL_PAM_ENABLED": False}


def write_raster(folder: Path, raster: MapRaster, crs: str | None) -> dict[str, Any]:
    """Write it band by band, and return its entry in the summary. A corridor's file leaves out its empty blocks."""
    grid, path = raster.grid, folder / f"{raster.key}.tif"
    bands = map(raster.band, range(len(raster.labels)))
    first = next(bands)
    sparse = is_corridor(grid, first.blocks.size)
    side = _SPARSE_BLOCK if sparse else min(_BLOCK, _BLOCK_STEP * math.ceil(max(grid.rows, grid.columns) / _BLOCK_STEP))
    layout = {"tiled": True, "interleave": "band", "compress": "deflate", "zlevel": 1, "predictor": 3}
    layout |= {"blockxsize": side, "blockysize": side, "sparse_ok": sparse}
    shape = {"width": grid.columns, "height": grid.rows, "count": len(raster.labels), "dtype": "float32"}
    place = {"crs": crs, "transform": Affine(grid.cell, 0, grid.west, 0, -grid.cell, grid.north)}
    low = high = np.nan
    written = []
    with (
        rasterio.Env(**_GDAL),
        rasterio.open(path, "w", "GTiff", nodata=np.nan, bigtiff="if_safer", **shape, **place, **layout) as file,
    ):
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION=raster.title)
        file.descriptions, file.units = tuple(raster.labels), (raster.unit,) * len(raster.labels)
        for number, band in enumerate(chain([first], bands), 1):
            low, high = np.fmin(low, (found := band.range)[0]), np.fmax(high, found[1])
            whole = product(range(0, grid.rows, side), range(0, grid.columns, side))
            for row, column in band.squares(side) if sparse else whole:
                height, width = min(side, grid.rows - row), min(side, grid.columns - column)
                if min(height, width) <= 0:
                    continue
                values = band.window(row, column, height, width).astype(np.float32, copy=False)
                if not (sparse and np.isnan(values).all()):
                    file.write(values, number, window=Window(column, row, width, height))
                    written.append((number, row // side, column // side))
    _check_written(path, written)
    ramp = raster.ramp(*np.nan_to_num([low, high]).tolist())
    shown = raster.shown % len(raster.labels) + 1
    path.with_suffix(".qml").write_text(raster_style(ramp, shown, raster.unit), encoding="utf-8")
    entry = {"key": raster.key, "file": path.name, "title": raster.title, "unit": raster.unit}
    return entry | {"per_time": raster.per_time, "ramp": ramp}


def read_band(path: Path, number: int) -> Mosaic:
    """A band, counted from 1, of a file that ``write_raster`` wrote."""
    with rasterio.Env(**_GDAL), rasterio.open(path) as file:
        stored = [(at, window) for at, window in file.block_windows(number) if _stored(file, number, *at)[0]]
        blocks = np.full((len(stored), *file.block_shapes[0]), np.nan, np.float32)
        for block, (_, window) in zip(blocks, stored, strict=True):
            block[: window.height, : window.width] = file.read(number, window=window)
    return Mosaic(blocks, np.array([at for at, _ in stored], np.int64).reshape(-1, 2))


def _stored(file: Any, band: int, row: int, column: int) -> list[int]:
    """Where a block begins in its file, and its length; zeros if it is not there."""
    return [int(file.get_tag_item(f"BLOCK_{tag}_{column}_{row}", "TIFF", band) or 0) for tag in ("OFFSET", "SIZE")]


def _check_written(path: Path, written: list[tuple[int, int, int]]) -> None:
    """GDAL raises nothing when a write fails as the file is closed. Some block is then missing, or cut short."""
    with rasterio.Env(**_GDAL), rasterio.open(path) as file:
        blocks = [_stored(file, *each) for each in written]
    size = path.stat().st_size
    if not all(offset and length and offset + length <= size for offset, length in blocks):
        raise OSError(errno.EIO, "This raster was not written whole", path.name)
