"""A LandXML alignment as the keys of ``[[alignments]]``: its curves become short straights."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..arrays import Floats
from ..messages import InputError, error, listed, note, warning
from ..site import limits
from ..site.chainages import FOOT
from ..site.frame import unit_metres
from ..site.quantities import Converted, shown
from ..validation.validator import Entry
from .landxml import length_units, own_crs, unit_name
from .sources import DataSource, Placed, Reading
from .xml_file import read_xml

_SAG = 0.001  # m between a curve and the straights that stand for it
_LONGEST = 10.0  # m: of those straights
_LOOSE = 0.02  # m: parts that miss each other by more are warned of
_BROKEN = 1.0  # m: and by more than this, refused
_EXPORT = "Export the alignment again."

# The share of a spiral's change of curvature that is made at a share t of its length.
_SPIRALS: dict[str, Callable[[Floats], Floats]] = {
    "clothoid": lambda t: t,
    "bloss": lambda t: t * t * (3 - 2 * t),
    "cosine": lambda t: (1 - np.cos(np.pi * t)) / 2,
    "sinusoid": lambda t: t - np.sin(2 * np.pi * t) / (2 * np.pi),
    "biquadratic": lambda t: np.where(t < 0.5, 2 * t * t, 1 - 2 * (1 - t) ** 2),
}


def read_alignment(path: Path, source: DataSource, name: str | None, reading: Reading) -> tuple[Entry, Placed]:
    """The file's alignment, or the one that ``layer`` or else ``name`` names. Raises InputError."""
    root = read_xml(path)
    alignment = _chosen(root, source.layer, name, path)
    place, (across, up) = f"{path.name}, alignment {shown(alignment.get('name', ''))}", length_units(root, source, path)
    along = FOOT if math.isclose(across, FOOT, rel_tol=1e-5) else across  # as a chainage that is typed in feet
    try:
        plan = _Plan(root, across)
        line, length = plan.read(alignment)
        start = _number(alignment, "staStart", 0.0)
        profiles = alignment.findall("Profile/ProfAlign")
        profile = _profile(profiles[0], across) * (along, up) if profiles else np.zeros((0, 2))
        equations = np.array(list(_equations(alignment))).reshape(-1, 2) * along
    except ValueError as fault:
        raise InputError(error(str(fault), place, _EXPORT)) from None
    if plan.worst > _LOOSE:
        text = f"its parts do not meet: {plan.worst_part} is {plan.worst:.2f} m out."
        if plan.worst > _BROKEN:
            raise InputError(error(text, place, _EXPORT))
        reading.tell(warning(f"{text} They were joined.", place, _EXPORT))
    if len(profiles) > 1:
        text = f"of its design profiles, {listed(shown(each.get('name', '')) for each in profiles)}, the first is read."
        reading.tell(warning(text, place, "Export only the one that is to be built."))
    reading.tell(note("its coordinates were read northing first, as LandXML has them.", place))
    crs = source.crs or own_crs(root, path)
    if (unit := unit_metres(crs) if crs else across) is None:
        raise InputError(error("its projected coordinate system is not known.", path.name, "Give crs beside file."))
    keys: dict[str, Any] = {
        "name": alignment.get("name", ""),
        "line": (line * (1.0 if math.isclose(unit, across, rel_tol=1e-5) else across / unit)).tolist(),
        "start_chainage": Converted(start * along),
        "true_length": Converted(length * along),
        "profile": [list(map(Converted, pair)) for pair in profile.tolist()],
        "equations": [list(map(Converted, pair)) for pair in equations.tolist()],
    }
    entry = Entry(keys, place)
    return entry, Placed([entry], place, crs, None if crs else source.units or unit_name(across))


def _chosen(root: Element, layer: str | None, name: str | None, path: Path) -> Element:
    alignments = root.findall("Alignments/Alignment")
    if not alignments:
        raise InputError(error("it holds no LandXML alignment.", path.name, "Export the centreline as an alignment."))
    if layer is None and len(alignments) == 1:
        return alignments[0]
    found = [each for each in alignments if each.get("name", "").casefold() == (layer or name or "\0").casefold()]
    if len(found) != 1:
        text = f"it has {len(alignments)} alignments, and nothing says which to read."
        text = f"it has {len(found) or 'no'} alignments named {shown(layer)}." if layer else text
        names = listed((shown(each.get("name", "")) for each in alignments), 20)
        raise InputError(error(text, path.name, f"Give layer beside file, as one of {names}."))
    return found[0]


def _numbers(text: str | None, what: str) -> list[float]:
    try:
        values = [float(word) for word in (text or "").split()]
    except ValueError:
        values = []
    if not values or not all(abs(value) < 1e12 for value in values):
        raise ValueError(f"{what} is {shown(text or '')}, where numbers are expected.")
    return values


def _number(element: Element, key: str, default: float | None = None) -> float:
    if element.get(key) is None and default is not None:
        return default
    return _numbers(element.get(key), f"the {key} of a {element.tag}")[0]


def _count(length: float, curvature: float, unit: float) -> int:
    """The straights for a curve whose sizes are in a ``unit`` of so many metres. One of length c sags by c²κ/8."""
    count = math.ceil(length * max(unit / _LONGEST, math.sqrt(abs(curvature) * unit / (8 * _SAG))))
    if count > limits.VERTICES // 100:
        raise ValueError(
            f"a curve is {length * unit:,.0f} m long, with a radius of {unit / (curvature or 1e-9):.3g} m."
        )
    return max(count, 1)


class _Plan:
    """Points are complex: easting + i × northing, in the file's unit."""

    def __init__(self, root: Element, unit: float) -> None:
        self._unit = unit
        self._named = {each.get("name"): each.text for each in root.iter("CgPoint")}
        self.worst, self.worst_part = 0.0, ""
        """The widest gap that was closed, m, and where."""

    def read(self, alignment: Element) -> tuple[Floats, float]:
        """The vertices (n, 2), and the length."""
        kinds = {"Line": self._line, "IrregularLine": self._line, "Curve": self._arc, "Spiral": self._spiral}
        parts: list[np.ndarray] = []
        length = 0.0
        for number, part in enumerate((each for each in alignment.iterfind("CoordGeom/*") if each.tag != "Feature"), 1):
            if part.tag not in kinds:
                raise ValueError(f"part {number} is a {part.tag}, which is not a line, a curve or a spiral.")
            points, own = kinds[part.tag](part)
            missed = self._point(part, "End") - points[-1]
            self._gap(max(abs(missed), abs(points[0] - parts[-1][-1]) if parts else 0), f"part {number} ({part.tag})")
            parts.append((points + missed * np.linspace(0, 1, len(points)) ** 3)[bool(parts) :])
            length += own
        if not length > 0:
            raise ValueError("it has no lines or curves.")
        whole = np.concatenate(parts)
        return np.column_stack([whole.real, whole.imag]), length

    def _gap(self, size: float, where: str) -> None:
        if size * self._unit > self.worst:
            self.worst, self.worst_part = size * self._unit, where

    def _point(self, part: Element, tag: str) -> complex:
        if (found := part.find(tag)) is None:
            raise ValueError(f"a {part.tag} has no {tag}.")
        text = (found.text or "").strip() or self._named.get(found.get("pntRef", ""))
        north, east, *_ = [*_numbers(text, f"the {tag} of a {part.tag}"), math.nan]
        if math.isnan(east):
            raise ValueError(f"the {tag} of a {part.tag} is not a northing and an easting.")
        return complex(east, north)

    def _line(self, part: Element) -> tuple[np.ndarray, float]:
        between: list[complex] = []
        for size in (2, 3):
            if (text := part.findtext(f"PntList{size}D")) is not None:
                values = _numbers(text, "a list of points")
                between = [complex(east, north) for north, east in zip(values[::size], values[1::size], strict=False)]
        points = np.array([self._point(part, "Start"), *between, self._point(part, "End")])
        return points, float(np.abs(np.diff(points)).sum())

    def _arc(self, part: Element) -> tuple[np.ndarray, float]:
        start, centre, end = (self._point(part, tag) for tag in ("Start", "Center", "End"))
        if not (radius := abs(start - centre)):
            raise ValueError("a Curve has no radius.")
        hand = _hand(part)
        angle = float(hand * np.angle((end - centre) / (start - centre)) % math.tau)
        if abs(end - start) * self._unit < _SAG:  # nothing, or a whole circle
            angle = math.tau * (_number(part, "length", 0.0) > radius)
        if abs((stated := _number(part, "length", angle * radius)) - angle * radius) > 0.01 * stated + 1 / self._unit:
            raise ValueError(f"a Curve is said to be {stated:g} long, but its ends and rot make it {angle * radius:g}.")
        turns = hand * np.linspace(0, angle, 1 + _count(angle * radius, 1 / radius, self._unit))
        return centre + (start - centre) * np.exp(1j * turns), angle * radius

    def _spiral(self, part: Element) -> tuple[np.ndarray, float]:
        """Its heading is the integral of its curvature. A kind that is not known is a clothoid, bent to its end."""
        from scipy.integrate import cumulative_trapezoid

        start, length = self._point(part, "Start"), max(_number(part, "length"), 0.0)
        first, last = (_curvature(part, key) for key in ("radiusStart", "radiusEnd"))
        fine = 16
        t = np.linspace(0, 1, 1 + fine * _count(length, max(first, last), self._unit))
        share = _SPIRALS.get(part.get("spiType", "").lower(), _SPIRALS["clothoid"])(t)
        heading = _hand(part) * cumulative_trapezoid(first + (last - first) * share, length * t, initial=0)
        points = cumulative_trapezoid(np.exp(1j * heading), length * t, initial=0)[::fine]
        if part.find("PI") is not None:
            bearing = np.angle(self._point(part, "PI") - start)
        else:
            bearing = np.angle(self._point(part, "End") - start) - np.angle(points[-1])
        return start + points * np.exp(1j * bearing), length


def _hand(part: Element) -> int:
    """1 for a curve to the left."""
    if (turn := part.get("rot", "").lower()) not in ("cw", "ccw"):
        raise ValueError(f"a {part.tag} does not say which way it turns.")
    return 1 if turn == "ccw" else -1


def _curvature(part: Element, key: str) -> float:
    radius = 0.0 if part.get(key, "INF").strip().upper().lstrip("+-").startswith("INF") else _number(part, key)
    return 1 / abs(radius) if radius else 0.0


def _equations(alignment: Element) -> Iterator[tuple[float, float]]:
    """The chainage back and ahead of each."""
    shift = 0.0
    for each in alignment.iterfind("StaEquation"):
        if each.get("staIncrement", "").lower() == "decreasing":
            raise ValueError("its chainage falls after an equation, which Consol does not follow.")
        back = _number(each, "staInternal") + shift if "staInternal" in each.attrib else _number(each, "staBack")
        ahead = _number(each, "staAhead")
        shift += ahead - back
        yield back, ahead


def _profile(profile: Element, unit: float) -> Floats:
    """Stations and levels (n, 2), from the points where its grades meet and the vertical curve at each."""
    parts = [each for each in profile if each.tag != "Feature"]
    rows = [_numbers(each.text, f"a {each.tag} of its profile") for each in parts]
    if len(rows) < 2 or any(len(row) != 2 for row in rows) or any(b[0] <= a[0] for a, b in pairwise(rows)):
        raise ValueError("its profile is not a station and a level at two or more points, in order.")
    corners = np.array(rows)
    grades = np.diff(corners[:, 1]) / np.diff(corners[:, 0])
    curves = [corners[i] + _vertical_curve(parts[i], grades[i - 1], grades[i], unit) for i in range(1, len(parts) - 1)]
    points = np.vstack([corners[:1], *curves, corners[-1:]])
    behind = np.maximum.accumulate(points[:, 0]) - points[:, 0]
    if behind.max() * unit > _BROKEN:
        raise ValueError(f"the vertical curves of its profile overlap at station {points[behind.argmax(), 0]:g}.")
    return points[behind == 0]


def _vertical_curve(part: Element, before: float, after: float, unit: float) -> Floats:
    """Its points (n, 2), from where the grades ``before`` and ``after`` it meet."""
    if part.tag == "PVI" or before == after:
        return np.zeros((1, 2))
    if part.tag == "CircCurve":
        first, last = math.atan(before), math.atan(after)
        radius = abs(_number(part, "radius", 0.0)) or _number(part, "length") / abs(last - first)
        tangent, signed = radius * math.tan(abs(last - first) / 2), math.copysign(radius, last - first)
        angle = np.linspace(first, last, 1 + _count(2 * tangent, 1 / (radius or 1), unit))
        x = signed * (np.sin(angle) - math.sin(first)) - tangent * math.cos(first)
        return np.column_stack([x, signed * (math.cos(first) - np.cos(angle)) - tangent * math.sin(first)])
    if part.tag not in ("ParaCurve", "UnsymParaCurve"):
        raise ValueError(f"its profile has a {part.tag}, which is not a PVI or a vertical curve.")
    even = part.tag == "ParaCurve"
    into, out = (_number(part, "length") / 2 if even else _number(part, key) for key in ("lengthIn", "lengthOut"))
    if min(into, out) <= 0:
        return np.zeros((1, 2))
    rise = (after - before) * into * out / (2 * (into + out))  # of the curve above the meeting of the grades
    count = _count(max(into, out), 2 * rise / min(into, out) ** 2, unit)
    x = np.r_[np.linspace(-into, 0, count, endpoint=False), np.linspace(0, out, count + 1)]
    level = np.where(x < 0, before * x + rise * (1 + x / into) ** 2, after * x + rise * (1 - x / out) ** 2)
    return np.column_stack([x, level])
