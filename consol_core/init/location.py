"""The coordinate system: stated by the user or the file, never guessed; and where on Earth it puts the site."""

import re
from dataclasses import dataclass

import pyproj
import reverse_geocode

from ..messages import InputError, Message, error, note, warning
from ..readers.ags import Investigation
from ..site.frame import on_earth, parse_crs

# What AGS files call their grids.
_GRID_NAMES = {
    r"osgb ?(19)?(36)?|bng|(os|british|ordnance survey( great britain)?) (national )?grid": "EPSG:27700",
    r"osi|ig|tm75|irish (national )?grid": "EPSG:29903",
    r"itm|irish transverse mercator": "EPSG:2157",
    r"nztm ?(2000)?": "EPSG:2193",
    r"svy21": "EPSG:3414",
    r"hk ?(19)?80( grid)?": "EPSG:2326",
}
# National grids to try when none is stated. UTM is not among them: its coordinates fit every zone.
_CANDIDATES = (27700, 29903, 2157, 28992, 31370, 2154, 2056, 2193, 2326, 3414)
_NEAR = 20.0  # km from a town, within which a place is probably on land
_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


@dataclass(frozen=True)
class PositionOnEarth:
    """Where a coordinate system puts the site."""

    crs: str
    name: str
    latitude: float
    longitude: float
    town: str
    distance: float  # km from the town
    within_area: bool  # of the coordinate system's use
    location: str  # in words


@dataclass(frozen=True)
class Location:
    crs: str | None
    position: PositionOnEarth | None
    candidates: list[PositionOnEarth]
    messages: list[Message]


def locate(data: Investigation, x: float, y: float, crs: str | None, in_feet: bool) -> Location:
    """Settle the CRS of a site whose middle is at x, y. ``crs`` is the user's, which overrides the file's.

    ``in_feet`` says that a site with no CRS is on a local grid in feet.
    """
    place, messages = data.remarks.place, []
    stated = stated_crs(data)
    if crs is not None:
        if data.system == "geographic" and not parse_crs(crs).is_geographic:
            fix = "Leave --crs out, or give a geographic one such as EPSG:4326."
            raise InputError(error("Its holes have only longitude and latitude.", place, fix))
        if stated and not parse_crs(crs).equals(parse_crs(stated)):
            messages.append(warning(f"It states {stated}, but {crs} is used as you asked.", place))
    elif stated:
        crs = stated
        why = "It gives longitude and latitude" if crs == "EPSG:4326" else "It states its grid"
        text = f"{why}, so crs is {parse_crs(crs).name}."
        messages.append(note(text, place, "Check that the site lands where it should."))
    if crs is None:
        candidates = [] if in_feet else _candidates(x, y, f"{data.name} {data.locality}")
        return Location(None, None, candidates, [_no_crs(data, candidates, "feet" if in_feet else "metres")])
    if parse_crs(crs).is_engineering:
        return Location(crs, None, [], messages)
    position = _position(crs, x, y)
    if position is None:
        text = f"The holes, around ({x:.10g}, {y:.10g}), cannot lie in {parse_crs(crs).name}."
        raise InputError(error(text, place, "Give the right one with --crs."))
    return Location(crs, position, [], messages + _doubts(data, position, x, y))


def stated_crs(data: Investigation) -> str | None:
    return "EPSG:4326" if data.system == "geographic" else _grid(data.grid)


def _grid(name: str) -> str | None:
    """The CRS that a file's name for its grid leaves no doubt about: a usual name, an EPSG code, or WKT."""
    if known := next((crs for pattern, crs in _GRID_NAMES.items() if re.fullmatch(pattern, name, re.I)), None):
        return known
    code = re.search(r"epsg\W*(\d{4,5})\b", name, re.I)
    crs = name if re.match(r"[A-Z]+\[", name) else code and f"EPSG:{code[1]}"
    try:
        return crs if crs and parse_crs(crs) else None
    except ValueError:
        return None


def checked_crs(crs: str) -> str:
    """The user's --crs, tidied. Raises InputError."""
    crs = crs.strip()
    crs = f"EPSG:{crs}" if crs.isdigit() else crs.upper() if crs.lower().startswith("epsg:") else crs
    try:
        parse_crs(crs)
    except ValueError as fault:
        raise InputError(error(f'"{crs}" {fault}.', "--crs", "Give an EPSG code, such as EPSG:27700.")) from None
    return crs


def _position(crs: str, x: float, y: float) -> PositionOnEarth | None:
    try:
        longitude, latitude = on_earth(crs, x, y)
    except ValueError:
        return None
    town = reverse_geocode.get((latitude, longitude))
    bearing, _, metres = pyproj.Geod(ellps="WGS84").inv(town["longitude"], town["latitude"], longitude, latitude)
    names = ", ".join(dict.fromkeys(filter(None, (town["city"], town.get("state"), town["country"]))))
    near = "at" if metres < 1000 else f"{metres / 1000:.0f} km {_POINTS[round(bearing / 45) % 8]} of"
    degrees = f"{abs(latitude):.2f}° {'NS'[latitude < 0]}, {abs(longitude):.2f}° {'EW'[longitude < 0]}"
    area = parse_crs(crs).area_of_use
    within = area is None or (
        area.south <= latitude <= area.north and (longitude - area.west) % 360 <= ((area.east - area.west) % 360 or 360)
    )
    name, words = parse_crs(crs).name, f"{near} {names} ({degrees})"
    return PositionOnEarth(
        crs, name, round(latitude, 4), round(longitude, 4), town["city"], metres / 1000, within, words
    )


def _names(town: str, project: str) -> bool:
    return bool(re.search(rf"\b{re.escape(town)}\b", project, re.I))


def _candidates(x: float, y: float, project: str) -> list[PositionOnEarth]:
    """The grids that put the site on land in their own country, led by any that agrees with the project's name."""
    if max(abs(x), abs(y)) < 10_000:
        return []
    positions = (_position(f"EPSG:{code}", x, y) for code in _CANDIDATES)
    fitting = [
        position for position in positions if position and position.within_area and position.distance < 2 * _NEAR
    ]
    fitting = [position for position in fitting if position.distance < _NEAR] or fitting
    return sorted(fitting, key=lambda position: not _names(position.town, project))


def _no_crs(data: Investigation, candidates: list[PositionOnEarth], unit: str) -> Message:
    text = f'Its grid, "{data.grid}", names no one coordinate system' if data.grid else "It states no coordinate system"
    text += f", so the site is on a local grid in {unit}, and its maps will not line up with others."
    for position in candidates:
        agrees = ", which the project's name mentions" if _names(position.town, f"{data.name} {data.locality}") else ""
        text += f" In {position.crs} ({position.name}) it would land {position.location}{agrees}."
    return warning(text, data.remarks.place, "Set crs in the site file, or give --crs.")


def _doubts(data: Investigation, position: PositionOnEarth, x: float, y: float) -> list[Message]:
    project = f"{data.name} {data.locality}"
    fix = "Check crs, and that eastings and northings are not swapped."
    if not position.within_area:
        return [warning(f"The site lands outside the area of {position.name}.", data.remarks.place, fix)]
    for other in [] if _names(position.town, project) else _candidates(x, y, project)[:1]:
        if other.town != position.town and _names(other.town, project):
            text = f"The project's name mentions {other.town}, where the site would land in {other.crs}."
            return [warning(text, data.remarks.place, fix)]
    return []
