"""Features of GeoPackage, GeoJSON and Shapefile layers and of DXF drawings."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from ..messages import InputError, error, listed, note
from ..site.quantities import shown
from .files import read_decoded
from .grids import Features, NumberedRow, check_size
from .headers import plain

_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}


def read_features(
    path: Path, layer: str | None, hint: str, encoding: str | None, drawing_units: str | None
) -> Features:
    """Read a layer. Raises InputError."""
    suffix = path.suffix.lower()
    if suffix == ".dxf":
        from .dxf import read_drawing

        features = read_drawing(path, layer, drawing_units)
    else:
        features = _ogr(path, layer, hint, encoding) if suffix in _SIGNATURES else _geojson(path, encoding)
    for index, geometry in enumerate(features.geometries):
        features.geometries[index] = None if geometry is None or geometry.is_empty else shapely.force_2d(geometry)
        if not (np.abs(shapely.get_coordinates(geometry)) < 1e12).all():
            place = f"{features.place}, {features.noun} {features.rows[index][0]}"
            raise InputError(error("its geometry has coordinates that are not numbers.", place, "Draw it again."))
    return features


def _ogr(path: Path, layer: str | None, hint: str, encoding: str | None) -> Features:
    import pyogrio
    from pyogrio import raw

    shapefile = path.suffix.lower() == ".shp"
    fix = "A Shapefile needs its .shx and .dbf beside it." if shapefile else "Export the layer again."
    unreadable = InputError(error("the file is damaged, or is not what its ending says.", path.name, fix))
    with path.open("rb") as file:
        if not file.read(16).startswith(_SIGNATURES[path.suffix.lower()]):
            raise unreadable
    if shapefile and not any(path.with_suffix(suffix).exists() for suffix in (".dbf", ".DBF")):
        raise InputError(error("its attributes (the .dbf file) are missing.", path.name, fix))
    try:
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
            name = _choose(names, layer, hint, path.name)
            place = path.name if len(names) == 1 else f"{path.name}, layer {shown(name)}"
            info = pyogrio.read_info(path, layer=name)
            check_size(info["features"], len(info["fields"]), place)
            meta, ids, wkb, values = raw.read(
                path, layer=name, encoding=encoding, force_2d=True, return_fids=True, datetime_as_string=True
            )
            geometries = [] if wkb is None else list(shapely.from_wkb(wkb, on_invalid="fix"))
    except InputError:
        raise
    except Exception:  # GDAL and GEOS fail in many ways on a damaged file.
        raise unreadable from None
    headers, columns = list(meta["fields"]), [_listed(column) for column in values]
    if plain(info.get("fid_column") or "fid") not in ("fid", "ogcfid", "objectid"):
        headers, columns = [*headers, info["fid_column"]], [*columns, ids.tolist()]
    rows: list[NumberedRow] = [
        (number, [column[index] for column in columns]) for index, number in enumerate(ids.tolist())
    ]
    crs = None if re.search(r'"(undefined|unknown)[^"]*(srs|crs)', meta["crs"] or "", re.IGNORECASE) else meta["crs"]
    return Features(place, headers, rows, geometries, crs)


def _listed(column: Any) -> list[Any]:
    """A field's values. Single precision is widened by its decimal digits, so that 0.1 stays 0.1."""
    return [float(str(value)) for value in column] if column.dtype == np.float32 else column.tolist()


def _choose(names: list[str], layer: str | None, hint: str, file: str) -> str:
    if layer is None:
        fitting = names if len(names) == 1 else [name for name in names if plain(name) in hint.split()]
    else:
        fitting = [layer] if layer in names else [name for name in names if plain(name) == plain(layer)]
    if len(fitting) != 1:
        text = "nothing says which of its layers to read." if layer is None else f"there is no layer {shown(layer)}."
        raise InputError(error(text, file, f"Set layer to one of: {listed(map(shown, names), 20)}."))
    return fitting[0]


def _geojson(path: Path, encoding: str | None) -> Features:
    text, messages = read_decoded(path, encoding=encoding)
    place = path.name
    try:
        document = json.loads(text, parse_constant=str)
        found = document["features"] if document["type"] == "FeatureCollection" else [document]
        check_size(len(found), 0, place)
        stated = ((document.get("crs") or {}).get("properties") or {}).get("name")
        properties, geometries = [], []
        for number, feature in enumerate(found, 1):
            place = f"{path.name}, feature {number}"
            geometry = feature.get("geometry") if feature["type"] == "Feature" else feature
            with warnings.catch_warnings(action="ignore"):
                geometries.append(shape(geometry) if geometry else None)
            own = dict(feature.get("properties") or {})
            properties.append(
                own if own.keys() & {"id", "name"} or "id" not in feature else own | {"id": feature["id"]}
            )
    except InputError:
        raise
    except json.JSONDecodeError as fault:
        where = f"{path.name}, line {fault.lineno}"
        raise InputError(error(f"this is not valid JSON ({fault.msg}).", where, "Export the layer again.")) from None
    except Exception:  # Anything may stand anywhere in JSON.
        raise InputError(error("this is not valid GeoJSON.", place, "Export the layer again.")) from None
    headers = list(dict.fromkeys(key for own in properties for key in own))
    check_size(0, len(headers), path.name)
    rows: list[NumberedRow] = [(number, [own.get(key) for key in headers]) for number, own in enumerate(properties, 1)]
    if not any(geometries):
        return Features(path.name, headers, rows, [], messages=messages)
    crs = None if stated is None else str(stated)
    if crs is None or "CRS84" in crs:
        # The standard says degrees, but many programs write grid coordinates and name no CRS.
        west, south, east, north = shapely.total_bounds(geometries)
        degrees = max(-west, east) <= 180 and max(-south, north) <= 90 and max(east - west, north - south) < 1
        crs = "EPSG:4326" if degrees else None
        if not degrees:
            messages.append(note("its coordinates are not degrees, so they are taken as the site's own.", path.name))
    return Features(path.name, headers, rows, geometries, crs, messages=messages)
