"""Where the holes are, in the one coordinate system that most of the file uses."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from typing import Literal

from .groups import AgsRow
from .remarks import Remarks
from .values import COORDINATE, LEVEL, number

Position = tuple[float, float]
System = Literal["national", "local", "geographic"]
FAR_FROM_THE_REST = "Holes lie far from the rest"
_ANGLE = re.compile(
    r"([-+NSEW]?)\s*(\d+(?:\.\d+)?)(?:[:°\s]+(\d+(?:\.\d+)?))?(?:[:'\s]+(\d+(?:\.\d+)?))?[\"°'\s]*([NSEW]?)"
)
_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"


@dataclass(frozen=True)
class Positions:
    system: System
    by_hole: dict[str, Position]


def positions(rows: dict[str, AgsRow], remarks: Remarks) -> Positions:
    """National grid coordinates; or local ones, or longitude and latitude, where those place twice as many holes."""
    readers: dict[System, Callable[[AgsRow, Remarks], Position | None]] = {
        "national": _national,
        "local": _local,
        "geographic": _geographic,
    }
    best = Positions("national", {})
    for system, read in readers.items():
        if len(best.by_hole) * 2 >= len(rows):
            break
        found = {hole: position for hole, row in rows.items() if (position := read(row, remarks))}
        found = _without_placeholders(found, system)
        if len(found) > 2 * len(best.by_hole):
            best = Positions(system, found)
    if best.system != "national":
        used = "local grid coordinates" if best.system == "local" else "longitude and latitude"
        remarks.warn("National grid coordinates are missing, so the holes are placed by", used)
    _warn_of_strays(best, remarks)
    return best


def _warn_of_strays(placed: Positions, remarks: Remarks) -> None:
    """A slipped digit, or easting and northing swapped, puts a hole far from all the rest."""
    if len(placed.by_hole) < 3 or placed.system == "geographic":
        return
    middle = [median(values) for values in zip(*placed.by_hole.values(), strict=True)]
    distances = {hole: math.dist(position, middle) for hole, position in placed.by_hole.items()}
    limit = max(5000, 20 * median(distances.values()))
    for hole, distance in distances.items():
        if distance > limit:
            fix = "Check their coordinates, or exclude them."
            remarks.warn(FAR_FROM_THE_REST, f"{hole} ({distance / 1000:.0f} km)", fix)


def _without_placeholders(found: dict[str, Position], system: System) -> dict[str, Position]:
    """A coordinate of 0 or 1 means "not surveyed", unless the site is on a grid with its origin nearby."""
    real = {hole: position for hole, position in found.items() if not {0.0, 1.0} & set(position)}
    near_origin = all(max(map(abs, position)) < 10_000 for position in found.values())
    return found if near_origin and system != "geographic" and len(set(found.values())) > 1 else real


def _pair(row: AgsRow, east: str, north: str, remarks: Remarks) -> Position | None:
    x, y = number(row, east, COORDINATE, remarks), number(row, north, COORDINATE, remarks)
    return None if x is None or y is None else (x, y)


def _local(row: AgsRow, remarks: Remarks) -> Position | None:
    return _pair(row, "LOCA_LOCX", "LOCA_LOCY", remarks)


def _national(row: AgsRow, remarks: Remarks) -> Position | None:
    position = _pair(row, "LOCA_NATE", "LOCA_NATN", remarks)
    letters = row.text("LOCA_LETT").upper()
    if position and re.fullmatch("[HNST][A-HJ-Z]", letters) and 1 < min(position) <= max(position) < 100_000:
        major, minor = (divmod(_LETTERS.index(letter), 5) for letter in letters)
        remarks.note("The Ordnance Survey square's letters were added to the coordinates of", row.hole)
        east, north = (major[1] - 2) * 5 + minor[1], (3 - major[0]) * 5 + 4 - minor[0]
        return position[0] + east * 100_000, position[1] + north * 100_000
    return position


def _geographic(row: AgsRow, remarks: Remarks) -> Position | None:
    """Longitude and latitude in degrees, from decimal degrees or ``51:28:52.5``."""
    longitude, latitude = _angle(row.text("LOCA_LON")), _angle(row.text("LOCA_LAT"))
    if longitude is None or latitude is None or abs(longitude) > 180 or abs(latitude) > 90:
        return None
    return longitude, latitude


def _angle(text: str) -> float | None:
    if not (found := _ANGLE.fullmatch(text.upper())):
        return None
    before, degrees, minutes, seconds, after = found.groups("0")
    sign = -1 if {before, after} & {"-", "S", "W"} else 1
    return sign * (float(degrees) + float(minutes) / 60 + float(seconds) / 3600)


def ground_levels(rows: dict[str, AgsRow], system: System, remarks: Remarks) -> dict[str, float]:
    """Metres above datum, by hole. Zero means "not surveyed" where all are zero or the rest lie well above it."""
    heading = "LOCA_LOCZ" if system == "local" and any(r.text("LOCA_LOCZ") for r in rows.values()) else "LOCA_GL"
    levels = {hole: level for hole, row in rows.items() if (level := number(row, heading, LEVEL, remarks)) is not None}
    if all(level > 5 for level in levels.values() if level):
        levels = {hole: level for hole, level in levels.items() if level}
    for hole in rows:
        if hole not in levels:
            remarks.note("The ground level is missing for", hole if levels else "every hole")
    return levels
