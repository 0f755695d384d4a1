"""A GeoPackage 1.3, with a spatial index and a QGIS style for each layer."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyogrio import get_gdal_config_option, raw, set_gdal_config_options

from .products import MapLayer

_UTC = 100  # GDAL's code. A GeoPackage's times must be in UTC.
# What GDAL stores, and reads back, as having no CRS.
_NO_CRS = 'LOCAL_CS["Undefined SRS",LOCAL_DATUM["unknown",32767],UNIT["unknown",0],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'  # noqa: E501
_FORMAT = {"driver": "GPKG", "dataset_options": {"VERSION": "1.3"}}
_SYNCHRONOUS = "OGR_SQLITE_SYNCHRONOUS"
_CONFIGURING = threading.Lock()  # GDAL's options are the whole process's.


class GeoPackage:
    """Add layers whole or in parts, then ``finish``.

    Each layer is written in one go: GDAL indexes it fastest so, and the times that it appends are not valid in 1.3.
    """

    def __init__(self, path: Path, crs: str | None) -> None:
        self._path, self._crs = path, crs or _NO_CRS
        self._parts: dict[str, list[MapLayer]] = {}

    def add(self, layer: MapLayer) -> None:
        shapes = layer.columns["geometry"]
        columns = {key: _field(values) for key, values in layer.columns.items() if key != "geometry"}
        columns["geometry"] = shapely.to_wkb(np.fromiter(shapes, object, len(shapes)), output_dimension=2)
        self._parts.setdefault(layer.name, []).append(replace(layer, columns=columns))

    def finish(self) -> None:
        with _without_waiting_for_disk():
            for parts in self._parts.values():
                self._write_layer(parts)
            self._write_styles({name: parts[0].style for name, parts in self._parts.items()})

    def _write_layer(self, parts: list[MapLayer]) -> None:
        first = parts[0]
        fields = {key: np.concatenate([part.columns[key] for part in parts]) for key in first.columns}
        kind = {"geometry_type": first.kind, "promote_to_multi": first.kind.startswith("Multi")}
        options = {"DESCRIPTION": first.title, "SPATIAL_INDEX": "YES"}
        self._write(first.name, fields.pop("geometry"), fields, crs=self._crs, layer_options=options, **kind)

    def _write_styles(self, styles: dict[str, str]) -> None:
        """In the table that QGIS reads them from."""
        names, blank = list(styles), [""] * len(styles)
        columns: dict[str, list[Any]] = {"f_table_catalog": blank, "f_table_schema": blank, "f_table_name": names}
        columns |= {"f_geometry_column": ["geom"] * len(names), "styleName": names}
        columns |= {"styleQML": list(styles.values()), "styleSLD": blank, "useAsDefault": [True] * len(names)}
        columns |= {"description": blank, "owner": blank, "ui": blank}
        fields = {name: _field(values) for name, values in columns.items()}
        fields["update_time"] = np.full(len(names), np.datetime64("NaT", "ms"))
        self._write("layer_styles", None, fields, layer_options={"FID": "id"})

    def _write(self, name: str, shapes: Any, fields: dict[str, NDArray[Any]], **options: Any) -> None:
        zones = {key: np.full(len(values), _UTC) for key, values in fields.items() if values.dtype.kind == "M"}
        values, keys = list(fields.values()), list(fields)
        raw.write(str(self._path), shapes, values, keys, layer=name, gdal_tz_offsets=zones, **_FORMAT, **options)


@contextmanager
def _without_waiting_for_disk() -> Iterator[None]:
    """SQLite would flush after each statement, to guard a file that nobody sees until it is whole."""
    with _CONFIGURING:
        before = get_gdal_config_option(_SYNCHRONOUS)
        set_gdal_config_options({_SYNCHRONOUS: False})
        try:
            yield
        finally:
            set_gdal_config_options({_SYNCHRONOUS: before})


def _field(values: Any) -> NDArray[Any]:
    """A column as an array of one type. Text is held as objects, so that its field has no fixed width."""
    if not isinstance(values, np.ndarray) or values.dtype.kind in "OU":
        if not len(values) or any(isinstance(value, str) for value in values):
            return np.array([None if value is None else str(value) for value in values], object)
        return np.array(list(values), float if any(value is None for value in values) else None)
    return values.astype("datetime64[ms]") if values.dtype.kind == "M" else values
