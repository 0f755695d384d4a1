"""A LandXML surface, which is a mesh of triangles, as a raster on the site's grid."""

import math
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ..arrays import Floats, Ints
from ..messages import InputError, error, listed, note, warning
from ..mosaic import centres_around
from ..site import Raster, units
from ..site.frame import Frame, parse_crs, transform, unit_metres
from ..site.quantities import shown
from .sources import DataSource, Reading
from .xml_file import read_xml

_METRES = {"meter": 1.0, "millimeter": 1e-3, "centimeter": 0.01, "kilometer": 1e3}
_METRES |= {"foot": 0.3048, "internationalfoot": 0.3048, "ussurveyfoot": 1200 / 3937, "inch": 0.0254}
_CELLS = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0)  # m
_MOST_CELLS = 8_000_000
_FEWEST_ACROSS = 200  # cells, where that needs none under the smallest
_ROUGH, _MISS = 1.0, 0.05  # m: larger cells are checked, and warned of if they are out by more
_EXPORT = "Export the surface again, with its points and faces."


def read_surface(path: Path, source: DataSource, frame: Frame, reading: Reading) -> Raster:
    """The file's surface, or the one that ``layer`` names, in metres. Raises InputError."""
    root = read_xml(path)
    surface = _chosen(root, source.layer, path)
    points, faces = _mesh(surface, path)
    across, up = length_units(root, source, path)
    x, y = in_frame(points[:, 1] * across, points[:, 0] * across, across, root, source, frame, path)
    corners = np.column_stack([x, y, points[:, 2] * up])[faces]
    raster = _rasterised(corners, path)
    text = f"the {len(faces):,} triangles of {shown(surface.get('name', ''))} were read into {raster.cell:g} m cells."
    reading.tell(note(text, path.name))
    if raster.cell > _ROUGH and (miss := _miss(raster, corners)) > _MISS:
        text = f"cells of {raster.cell:g} m miss its levels by {miss:.2f} m or more in a tenth of its triangles."
        reading.tell(warning(text, path.name, "Export a smaller area, and run a long route in parts."))
    return raster


def length_units(root: Element, source: DataSource, path: Path) -> tuple[float, float]:
    """Metres in one unit of a LandXML file's coordinates, and of its levels."""
    if source.units:
        return (units.factor(source.units, "m") or 1.0,) * 2
    stated = next((each.attrib for each in root.iterfind("Units/*")), {})
    across = stated.get("linearUnit", "").lower()
    up = stated.get("elevationUnit", across).lower()
    up = across if up == "feet" and "foot" in across else up.replace("feet", "foot")
    if across not in _METRES or up not in _METRES:
        fix = f'Write {{ file = {shown(source.file)}, units = "m" }}, or "ft".'
        raise InputError(error("it does not give a known unit of length.", path.name, fix))
    return _METRES[across], _METRES[up]


def unit_name(metres: float) -> str:
    """What Consol calls one of LandXML's units of length."""
    return next(name for name in ("m", "ft", "ftUS", "mm", "cm", "km", "in") if _is_unit(name, metres))


def _is_unit(name: str, metres: float) -> bool:
    return math.isclose(units.factor(name, "m") or 0.0, metres)


def in_frame(
    east: Floats, north: Floats, unit: float, root: Element, source: DataSource, frame: Frame, path: Path
) -> tuple[Floats, Floats]:
    """A LandXML file's coordinates in the working frame. They are given in metres, from the file's own ``unit``."""
    crs = source.crs or (own_crs(root, path) if frame.working else None) or frame.stated
    if (metres := unit_metres(crs)) is None:
        fix = f'Write {{ file = {shown(source.file)}, crs = "EPSG:27700" }}, with its own.'
        raise InputError(error("its projected coordinate system is not known.", path.name, fix))
    metres = unit if math.isclose(metres, unit, rel_tol=1e-5) else metres  # Files confuse the two feet.
    x, y = transform(crs, frame.working, east / metres, north / metres) if frame.working else (east, north)
    if not np.isfinite([x, y]).all():
        raise InputError(error("it lies outside its coordinate system.", path.name, "Check its crs and units."))
    return x, y


def own_crs(root: Element, path: Path) -> str | None:
    code = next((each.get("epsgCode", "") for each in root.iterfind("CoordinateSystem")), "").strip()
    if not code.strip("0"):
        return None
    crs = f"EPSG:{code}" if code.isdigit() else code
    try:
        parse_crs(crs)
    except ValueError as fault:
        raise InputError(error(f"its epsgCode {shown(code)} {fault}.", path.name, "Give crs beside file.")) from None
    return crs


def _chosen(root: Element, name: str | None, path: Path) -> Element:
    surfaces = root.findall("Surfaces/Surface")
    if not surfaces:
        raise InputError(error("it holds no LandXML surface.", path.name, _EXPORT))
    found = [each for each in surfaces if name is None or each.get("name", "").casefold() == name.casefold()]
    if len(found) != 1:
        text = f"it has {len(found) or 'no'} surfaces" + ("." if name is None else f" named {shown(name)}.")
        names = listed(shown(each.get("name", "")) for each in surfaces)
        raise InputError(error(text, path.name, f"Give layer beside file, as one of {names}."))
    return found[0]


def _mesh(surface: Element, path: Path) -> tuple[Floats, Ints]:
    """Points (n, 3), as northing, easting and level; and the visible triangles. A grid's squares are halved."""
    rows: dict[str, int] = {}
    points: list[tuple[float, float, float]] = []
    faces = []
    for point in surface.iterfind("Definition/Pnts/P"):
        try:
            north, east, level = map(float, (point.text or "").split())
        except ValueError:
            north = east = level = math.nan
        if not math.isfinite(north + east + level):
            text = f"point {shown(point.get('id', ''))} is not a northing, an easting and a level."
            raise InputError(error(text, path.name, _EXPORT))
        rows[point.get("id", "").strip()] = len(points)
        points.append((north, east, level))
    for face in surface.iterfind("Definition/Faces/F"):
        corners = (face.text or "").split()
        if len(corners) not in (3, 4) or not rows.keys() >= set(corners):
            raise InputError(error(f"the face {shown(face.text or '')} does not name its points.", path.name, _EXPORT))
        if face.get("i", "0") in ("0", "false"):
            faces += [[rows[corners[at]] for at in (0, last - 1, last)] for last in range(2, len(corners))]
    if not faces:
        raise InputError(error("its surface has no triangles.", path.name, _EXPORT))
    return np.array(points), np.array(faces)


def _rasterised(corners: Floats, path: Path) -> Raster:
    """Each cell takes the plane of the triangle (n, 3, 3) that holds its centre."""
    from rasterio.features import rasterize
    from rasterio.transform import Affine

    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    corners, normal = (each[np.abs(normal[:, 2]) > 1e-9] for each in (corners, normal))
    if not len(corners):
        raise InputError(error("its surface has no area.", path.name, _EXPORT))
    low, high = corners.min(axis=(0, 1))[:2], corners.max(axis=(0, 1))[:2]
    cell = _cell(high - low, math.sqrt(np.median(np.abs(normal[:, 2]))))
    west, north = cell * math.floor(low[0] / cell), cell * math.ceil(high[1] / cell)
    shape = math.ceil((north - low[1]) / cell), math.ceil((high[0] - west) / cell)
    outlines = ({"type": "Polygon", "coordinates": [ring]} for ring in corners[:, [0, 1, 2, 0], :2].tolist())
    numbered = ((outline, index) for index, outline in enumerate(outlines))
    owner = rasterize(numbered, shape, fill=-1, transform=Affine(cell, 0, west, 0, -cell, north), dtype="int32")
    row, column = np.nonzero(owner >= 0)
    if not len(row):
        raise InputError(error(f"its surface is too narrow for {cell:g} m cells.", path.name, "Check its units."))
    first, slope = corners[owner[row, column], 0], (-normal[:, :2] / normal[:, 2:])[owner[row, column]]
    offsets = np.column_stack([west + (column + 0.5) * cell, north - (row + 0.5) * cell]) - first[:, :2]
    values = np.full(shape, np.nan)
    values[row, column] = first[:, 2] + (slope * offsets).sum(axis=1)
    return Raster(values, west, north, cell)


def _miss(raster: Raster, corners: Floats) -> float:
    """What the raster is out by, m, or more, at the middles of a tenth of the triangles (n, 3, 3)."""
    x, y, level = corners.mean(axis=1).T
    rows, columns, weights = centres_around((raster.north - y) / raster.cell, (x - raster.west) / raster.cell)
    missed = np.abs((raster.at(rows, columns) * weights).sum(axis=0) - level)
    return float(np.percentile(np.r_[0, missed[np.isfinite(missed)]], 90))


def _cell(extent: Floats, side: float) -> float:
    """A round size of at most half the triangles' usual ``side``, unless that makes too many cells."""
    wanted = max((cell for cell in _CELLS if cell <= min(side / 2, extent.max() / _FEWEST_ACROSS)), default=_CELLS[0])
    least = max(math.sqrt(extent.prod() / _MOST_CELLS), extent.max() / _MOST_CELLS)
    return next((cell for cell in _CELLS if cell >= max(wanted, least)), least)
