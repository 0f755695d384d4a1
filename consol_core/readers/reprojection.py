"""Brings what was read from files into the site's CRS."""

from collections.abc import MutableMapping
from typing import Any

import shapely

from ..messages import error, note, warning
from ..site import units
from ..site.frame import parse_crs, transform_geometry, unit_metres
from ..site.job import crs_text
from ..site.quantities import COORDINATE, Context, shown
from .sources import DEGREES, Placed, Reading


def bring_together(document: MutableMapping[str, Any], reading: Reading) -> None:
    """Reproject every file's entries. A site that states no CRS takes its files'."""
    files = [placed for placed in reading.placed if _has_usable_crs(placed, reading)]
    crs = crs_text(document.get("crs"))
    try:
        if crs is not None:
            parse_crs(str(crs))
    except ValueError:
        return  # It is reported with the other keys.
    if crs is None and (crs := _adopted(files, reading)):
        document["crs"] = crs
    for placed in files:
        own = placed.crs
        if own == DEGREES:
            own = crs if crs and parse_crs(crs).is_geographic else "EPSG:4326"
        try:
            if own and crs and not parse_crs(own).equals(parse_crs(crs), ignore_axis_order=True):
                _move(placed, own, lambda geometry, own=own: transform_geometry(own, crs, geometry))
                reading.tell(note(f"reprojected from {parse_crs(own).name}.", placed.place))
            elif placed.unit and not own:
                scale = (units.factor(placed.unit, "m") or 1.0) / (unit_metres(crs) or 1.0)
                if abs(scale - 1) > 1e-5:  # The CRS knows best which foot is meant.
                    _move(
                        placed, None, lambda geometry, scale=scale: shapely.transform(geometry, lambda xy: xy * scale)
                    )
        except ValueError:
            _misplaced(placed)
            text = f"its coordinates cannot be brought from {parse_crs(str(own)).name} into the site's crs."
            reading.tell(
                error(text, placed.place, 'If they are in another system, name it in the entry with crs = "...".')
            )


def _misplaced(placed: Placed) -> None:
    """Keep quiet about distances from what is known to be in the wrong place."""
    for entry in placed.entries:
        entry.faulty.add("x")


def _has_usable_crs(placed: Placed, reading: Reading) -> bool:
    try:
        return placed.crs in (None, DEGREES) or bool(parse_crs(str(placed.crs)))
    except ValueError as fault:
        reading.tell(
            error(
                f"its CRS, {shown(placed.crs)}, {fault}.",
                placed.place,
                'Name one in the entry, like crs = "EPSG:27700".',
            )
        )
        return False


def _adopted(files: list[Placed], reading: Reading) -> str | None:
    """The boreholes' CRS, or else a projected one that another layer has."""
    known = [(placed, "EPSG:4326" if placed.crs == DEGREES else placed.crs) for placed in files if placed.crs]
    if not known:
        return None
    placed, crs = min(known, key=lambda pair: (not pair[0].boreholes, parse_crs(pair[1]).is_geographic))
    if not placed.boreholes and parse_crs(crs).is_geographic:
        _misplaced(placed)
        text = "it is in degrees, but the site has no crs to bring it into."
        reading.tell(error(text, placed.place, 'State the boreholes\' system at the top, like crs = "EPSG:27700".'))
        return None
    text = f"the site states no crs, so it takes this layer's, {parse_crs(crs).name}, for all its coordinates."
    reading.tell((note if placed.boreholes else warning)(text, placed.place, "State crs if that is wrong."))
    return crs


def _move(placed: Placed, crs: str | None, move: Any) -> None:
    context = Context(coordinate_metres=unit_metres(crs))

    def moved(vertex: Any) -> Any:
        if isinstance(vertex, list) and vertex and isinstance(vertex[0], list):
            return [moved(inner) for inner in vertex]
        try:
            point = shapely.Point(*(COORDINATE.read(value, context) for value in vertex[:2]))
        except (ValueError, TypeError, KeyError):
            return vertex  # It is refused when the site is validated.
        return shapely.get_coordinates(move(point))[0].tolist()

    for entry in placed.entries:
        for keys in (entry, entry.get("rectangle"), entry.get("circle")):
            if isinstance(keys, dict) and "x" in keys and "y" in keys:
                keys["x"], keys["y"] = moved([keys["x"], keys["y"]])
        for key, value in entry.items():
            if isinstance(value, shapely.Geometry):
                entry[key] = move(value)
            elif key in ("polygon", "holes", "line") and value:
                entry[key] = moved(value)
