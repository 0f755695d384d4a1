"""The holes on the site's grid, each with its position in metres; without any that cannot be on the site."""

from dataclasses import replace
from statistics import median_low

import numpy as np

from ..messages import InputError, error
from ..readers.ags import Investigation
from ..readers.ags.positions import FAR_FROM_THE_REST
from ..site import limits
from ..site.frame import LOCAL_FEET, Frame, frame_at, transform, unit_metres
from ..site.quantities import Converted
from .location import Location, locate, stated_crs
from .request import Request


def place_holes(data: Investigation, request: Request) -> tuple[Investigation, Location, Frame]:
    """Give each hole ``metres``, its position in the working frame. Raises InputError."""
    local = LOCAL_FEET if request.units == "US" else None
    in_grid_units(data, request.crs or stated_crs(data), request)
    x, y = ([hole[axis] for hole in data.holes] for axis in "xy")
    location = locate(data, median_low(x), median_low(y), request.crs, in_feet=bool(local))
    if location.crs is None:
        _refuse_degrees(data, x, y)
    crs = location.crs or local
    frame = frame_at(crs, median_low(x), median_low(y)) if crs else Frame()
    for hole, east, north in zip(data.holes, *transform(frame.stated, frame.working, x, y), strict=True):
        hole["metres"] = (float(east), float(north))
    for key in data.bare_lengths if in_doubt_of_feet(data, request, frame) else ():
        cause = "The grid is in feet, but these lengths have no unit, and were read as metres"
        data.remarks.warn(cause, key, "If they are feet, give --input-units US; if metres, --input-units SI.")
    return _without_strays(data), location, frame


def in_grid_units(data: Investigation, crs: str | None, request: Request) -> None:
    """Convert coordinates that are known to be metres, if their grid is in feet."""
    local = LOCAL_FEET if request.units == "US" else None
    in_metres = isinstance(data.holes[0]["x"], Converted)
    if in_metres and (size := unit_metres(crs or local)) not in (1, None):
        for hole in data.holes:
            hole |= {axis: round(hole[axis] / (size or 1), 3) for axis in "xy"}
        data.remarks.note("Coordinates were converted to the unit of the grid", "feet")


def is_in_feet(frame: Frame) -> bool:
    return unit_metres(frame.stated) not in (1.0, None)


def in_doubt_of_feet(data: Investigation, request: Request, frame: Frame) -> bool:
    """Whether lengths that nobody has given a unit are likely to be feet."""
    return is_in_feet(frame) and bool(data.bare_lengths) and request.input_units is None


def _refuse_degrees(data: Investigation, x: list[float], y: list[float]) -> None:
    if 0 < max(np.ptp(x), np.ptp(y)) < 0.5 and max(np.abs(x)) <= 180 and max(np.abs(y)) <= 90:
        fix = "If they are, add --crs EPSG:4326."
        raise InputError(error("The coordinates look like longitude and latitude.", data.remarks.place, fix))


def _without_strays(data: Investigation) -> Investigation:
    """A slipped digit, or x and y swapped, can put a hole further from the rest than any site reaches."""
    points = np.array([hole["metres"] for hole in data.holes])
    finite = np.isfinite(points).all(axis=1)
    if not finite.any():
        text = "The holes lie outside the coordinate system."
        raise InputError(error(text, data.remarks.place, "Check their coordinates, and --crs."))
    # The hole nearest the middle, which with two groups is in one of them and not between.
    centre = np.median(points[finite], axis=0)
    middle = points[finite][np.hypot(*(points[finite] - centre).T).argmin()]
    kept = []
    for hole, distance in zip(data.holes, np.hypot(*(points - middle).T), strict=True):
        if distance <= limits.EXTENT / 2:
            kept.append(hole)
            continue
        data.remarks.withdraw(FAR_FROM_THE_REST, f"{hole['id']} (")
        where = f"{distance / 1000:,.0f} km" if np.isfinite(distance) else "outside the coordinate system"
        fix = "Correct their coordinates to use their logs."
        data.remarks.warn("Holes that lie too far from the rest were left out", f"{hole['id']} ({where})", fix)
    return replace(data, holes=kept, strike_holes=data.strike_holes & {hole["id"] for hole in kept})
