"""The working frame: the metric plane, nearly true to scale, in which a site is solved and mapped."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import shapely

from ..arrays import Floats
from .base import Table

if TYPE_CHECKING:
    import pyproj

    from .job import Site

T = TypeVar("T", bound=Table)

_SCALE_TOLERANCE = 0.005  # National grids and UTM stay within this; Web Mercator does not.

LOCAL_FEET = (
    'ENGCRS["Local grid (ft)",EDATUM["Site"],CS[Cartesian,2],AXIS["x",east],AXIS["y",north],LENGTHUNIT["foot",0.3048]]'
)
"""The CRS of a site in US units that states none."""


@lru_cache(maxsize=32)
def parse_crs(text: str) -> "pyproj.CRS":
    """The horizontal part of a CRS. Raises ValueError if it is unknown, or is no map of the ground."""
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(text.strip())
    except pyproj.exceptions.CRSError:
        raise ValueError("is not a known coordinate system") from None
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    if not (crs.is_geographic or crs.is_projected or crs.is_engineering):
        raise ValueError("is not a horizontal coordinate system")
    return crs


def unit_metres(crs: str | None) -> float | None:
    """Metres in one unit of a CRS's coordinates; None for degrees."""
    if crs is None:
        return 1.0
    parsed = parse_crs(crs)
    return None if parsed.is_geographic else parsed.axis_info[0].unit_conversion_factor


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> "pyproj.Transformer":
    import pyproj

    return pyproj.Transformer.from_crs(parse_crs(source), parse_crs(target), always_xy=True)


def transform(source: str | None, target: str | None, x: Any, y: Any) -> tuple[Floats, Floats]:
    """Coordinates in another CRS; infinite where it cannot hold them."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if source is None or target is None or source == target:
        return x, y
    if parse_crs(source).is_engineering or parse_crs(target).is_engineering:
        scale = (unit_metres(source) or math.inf) / (unit_metres(target) or math.nan)
        return x * scale, y * scale
    new_x, new_y = _transformer(source, target).transform(x.ravel().tolist(), y.ravel().tolist())
    return np.reshape(new_x, x.shape), np.reshape(new_y, y.shape)


def transform_geometry(source: str | None, target: str | None, geometry: Any) -> Any:
    """A geometry, or an array of them, in another CRS. Raises ValueError if it cannot hold them."""

    def move(xy: Floats) -> Floats:
        moved = np.column_stack(transform(source, target, xy[:, 0], xy[:, 1]))
        if not np.isfinite(moved).all():
            raise ValueError("the coordinates lie outside their coordinate system.")
        return moved

    return shapely.transform(geometry, move)


def to_stated(site: "Site", x: Any, y: Any) -> tuple[Floats, Floats]:
    """Coordinates in a site's working frame, back in its ``crs``."""
    return transform(site.working_crs, site.crs, x, y)


def to_working(site: "Site", x: Any, y: Any) -> tuple[Floats, Floats]:
    """Coordinates in a site's ``crs``, in its working frame."""
    return transform(site.crs, site.working_crs, x, y)


@dataclass(frozen=True)
class Frame:
    """A site's stated CRS, the one it is worked in, and why they differ."""

    stated: str | None = None
    working: str | None = None
    reason: str = ""

    def move(self, item: T) -> T:
        """An item with its coordinates in the working frame. Raises ValueError if they cannot be."""
        if self.stated == self.working:
            return item
        keys: dict[str, Any] = {key: value for key, value in item if value is not None}
        moved: dict[str, Any] = {}
        if "x" in keys:
            ((moved["x"], moved["y"]),) = self._ring([(keys["x"], keys["y"])])
        if "rotation" in keys:
            moved["rotation"] = keys["rotation"] + self._turn(keys["x"], keys["y"])
        if "eccentricity" in keys and (shape := getattr(item, "shape", None)):
            turn = math.radians(self._turn(shape.centroid.x, shape.centroid.y))
            turned = complex(*keys["eccentricity"]) * complex(math.cos(turn), math.sin(turn))
            moved["eccentricity"] = turned.real, turned.imag
        for key, value in keys.items():
            if isinstance(value, shapely.Geometry):
                moved[key] = transform_geometry(self.stated, self.working, value)
            elif isinstance(value, Table):
                moved[key] = self.move(value)
            elif key in ("polygon", "line"):
                moved[key] = self._ring(value)
            elif key == "holes":
                moved[key] = tuple(self._ring(ring) for ring in value)
        return item.model_copy(update=moved)

    def _ring(self, vertices: Any) -> tuple[tuple[float, float], ...]:
        points = transform_geometry(self.stated, self.working, shapely.points(np.reshape(vertices, (-1, 2))))
        return tuple((x, y) for x, y in shapely.get_coordinates(points).tolist())

    def _turn(self, x: float, y: float) -> float:
        """Degrees anticlockwise from the working frame's x axis to the stated one's, at a place."""
        step = 1e-5 if unit_metres(self.stated) is None else 1.0
        (x0, y0), (x1, y1) = self._ring([(x - step, y), (x + step, y)])
        return math.degrees(math.atan2(y1 - y0, x1 - x0))


def frame_at(crs: str, x: float, y: float) -> Frame:
    """The frame for a site around a place. Raises ValueError if the CRS does not reach there."""
    parsed = parse_crs(crs)
    if not parsed.is_engineering:
        longitude, latitude = on_earth(crs, x, y)
        if parsed.is_geographic:
            return Frame(crs, _utm(longitude, latitude), "is in degrees")
        if (error := _scale_error(crs, x, y)) > _SCALE_TOLERANCE:
            return Frame(crs, _utm(longitude, latitude), f"distorts lengths here by {error:.1%}")
    if unit_metres(crs) == 1:
        return Frame(crs, crs)
    return Frame(crs, _in_metres(parsed), f"has the {parsed.axis_info[0].unit_name} as its unit")


def on_earth(crs: str, x: float, y: float) -> tuple[float, float]:
    """Longitude and latitude from Greenwich, on the CRS's own datum. Raises ValueError if there are none."""
    import pyproj

    parsed = parse_crs(crs)
    geodetic = parsed.geodetic_crs
    assert geodetic is not None and geodetic.prime_meridian is not None
    try:
        east, north = transform(crs, geodetic.to_wkt(), x, y)
    except pyproj.exceptions.ProjError:
        raise ValueError(f"({x:.10g}, {y:.10g}) cannot be located") from None
    degrees = math.degrees(geodetic.axis_info[0].unit_conversion_factor)
    meridian = math.degrees(geodetic.prime_meridian.longitude * float(geodetic.prime_meridian.unit_conversion_factor))
    longitude, latitude = float(east) * degrees + meridian, float(north) * degrees
    if not (abs(longitude) <= 360 and abs(latitude) <= 90):
        raise ValueError(f"({x:.10g}, {y:.10g}) is nowhere on Earth")
    return (longitude + 180) % 360 - 180, latitude


def _scale_error(crs: str, x: float, y: float) -> float:
    geod = parse_crs(crs).get_geod()
    assert geod is not None
    step = 100 / (unit_metres(crs) or 1.0)
    here = on_earth(crs, x, y)
    lengths = [geod.inv(*here, *on_earth(crs, x + dx, y + dy))[2] for dx, dy in ((step, 0), (0, step))]
    return max(abs(100 / max(length, 1e-9) - 1) for length in lengths)


def _utm(longitude: float, latitude: float) -> str:
    return f"EPSG:{(32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60}"


def _in_metres(crs: "pyproj.CRS") -> str:
    """The same projection, with its axes in metres."""
    import pyproj

    whole = crs.to_json_dict()
    plane = whole.get("source_crs", whole)
    plane.pop("id", None)
    plane["name"] = re.sub(r" \(ft\w*\)", "", plane["name"]) + " in metres"
    plane["coordinate_system"].pop("id", None)
    for axis in plane["coordinate_system"]["axis"]:
        axis["unit"] = "metre"
    return pyproj.CRS.from_json_dict(whole).to_wkt()
