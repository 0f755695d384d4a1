"""A GeoPackage 1.3 with QGIS styles.

It is written with sqlite3, since the usual writer loads a second GDAL and pandas, and takes longer to import than
this takes to run.
"""

import re
import sqlite3
import struct
import threading
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from rasterio.crs import CRS

from .products import MapLayer

_SCHEMA = """
PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300;
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
CREATE TABLE layer_styles (
  id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256), f_table_schema TEXT(256),
  f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT,
  useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30), update_time DATETIME);
"""
_NO_CRS = 'LOCAL_CS["Undefined SRS",LOCAL_DATUM["unknown",32767],UNIT["unknown",0],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'  # noqa: E501
_HEADER = struct.Struct("<2sBBi4d")
_LITTLE_ENDIAN_WITH_ENVELOPE = 0b0011
_TYPES = {"f": "REAL", "i": "INTEGER", "u": "INTEGER", "b": "BOOLEAN", "M": "DATETIME"}
_MULTIPLE = {"MULTIPOLYGON": shapely.multipolygons, "MULTILINESTRING": shapely.multilinestrings}


class GeoPackage:
    """Layers are added whole or in parts, from any thread. Close it when done."""

    def __init__(self, path: Path, crs: str | None) -> None:
        self._names: set[str] = set()
        self._lock = threading.Lock()
        self._database = sqlite3.connect(path, check_same_thread=False)
        self._database.executescript(_SCHEMA)
        own = _reference_system(crs)
        self._srs = own[1]
        required = [("Undefined Cartesian SRS", -1), ("Undefined geographic SRS", 0)]
        systems = [(name, code, "NONE", code, "undefined") for name, code in required]
        self._database.executemany(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
            [*systems, _reference_system("EPSG:4326"), own],
        )

    def add(self, layer: MapLayer) -> None:
        shapes = _shapes(layer)
        fields = {name: _field(values) for name, values in layer.columns.items() if name != "geometry"}
        boxes = shapely.bounds(shapes).reshape(-1, 4)
        blobs = [
            _HEADER.pack(b"GP", 0, _LITTLE_ENDIAN_WITH_ENVELOPE, self._srs, west, east, south, north) + wkb
            for (west, south, east, north), wkb in zip(
                boxes.tolist(), shapely.to_wkb(shapes, output_dimension=2), strict=True
            )
        ]
        rows = zip(blobs, *(values for _, values in fields.values()), strict=True)
        with self._lock:
            if layer.name not in self._names:
                self._create(layer, {name: kind for name, (kind, _) in fields.items()})
            self._database.executemany(
                f"INSERT INTO {_quoted(layer.name)} VALUES (NULL{', ?' * (len(fields) + 1)})", rows
            )
            if len(boxes):
                self._database.execute(
                    "UPDATE gpkg_contents SET min_x = min(:a, ifnull(min_x, :a)), min_y = min(:b, ifnull(min_y, :b)),"
                    " max_x = max(:c, ifnull(max_x, :c)), max_y = max(:d, ifnull(max_y, :d)) WHERE table_name = :name",
                    dict(zip("abcd", [*boxes[:, :2].min(0), *boxes[:, 2:].max(0)], strict=True), name=layer.name),
                )

    def close(self) -> None:
        with self._lock:
            try:
                self._database.execute(
                    "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)"
                    " VALUES ('layer_styles', 'attributes', 'layer_styles', 0)"
                )
                self._database.commit()
            finally:
                self._database.close()

    def _create(self, layer: MapLayer, fields: dict[str, str]) -> None:
        self._names.add(layer.name)
        columns = "".join(f", {_quoted(name)} {kind}" for name, kind in fields.items())
        run = self._database.execute
        run(f"CREATE TABLE {_quoted(layer.name)} (fid INTEGER PRIMARY KEY NOT NULL, geom {layer.kind}{columns})")
        run(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, srs_id)"
            " VALUES (:name, 'features', :name, :title, :srs)",
            {"name": layer.name, "title": layer.title, "srs": self._srs},
        )
        run("INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)", (layer.name, layer.kind, self._srs))
        run(
            "INSERT INTO layer_styles VALUES (NULL, '', '', ?, 'geom', ?, ?, '', 1, '', '', NULL, NULL)",
            (layer.name, layer.name, layer.style),
        )


def _reference_system(crs: str | None) -> tuple[str, int, str, int, str]:
    if crs is None:
        return "Undefined SRS", 99999, "GDAL", 99999, _NO_CRS  # What GDAL reads as having none.
    wkt = CRS.from_user_input(crs).to_wkt()
    if code := re.fullmatch(r"EPSG:(\d+)", crs, re.IGNORECASE):
        return wkt.split('"')[1], int(code[1]), "EPSG", int(code[1]), wkt
    return wkt.split('"')[1], 100000, "NONE", 100000, wkt


def _shapes(layer: MapLayer) -> Any:
    shapes = list(layer.columns["geometry"])
    if multiple := _MULTIPLE.get(layer.kind):
        shapes = [multiple(shapely.get_parts(shape)) for shape in shapes]
    return np.fromiter(shapes, object, len(shapes))


def _field(values: Any) -> tuple[str, list[Any]]:
    """A column's SQL type and its values. Times carry no zone, so that QGIS shows them as they are."""
    if not isinstance(values, np.ndarray) or values.dtype == object:
        if not len(values) or any(isinstance(value, str) for value in values):
            return "TEXT", [None if value is None else str(value) for value in values]
        values = np.array(list(values), float if any(value is None for value in values) else None)
    if values.dtype.kind == "M":
        return "DATETIME", np.datetime_as_string(values, "ms").tolist()
    return _TYPES.get(values.dtype.kind, "TEXT"), values.tolist()


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
