"""Standard penetration tests in AGS files: the group ISPT, with the holes' diameters from HDIA."""

import re
from collections import defaultdict
from collections.abc import Callable

from ...insitu.records import Spt
from ...insitu.spt import MOST_BLOWS
from ..ags.groups import AgsRow, Groups
from ..ags.values import DEPTH, Measure, number
from .readings import optional

_DRIVE, _SEATING = 300.0, 150.0  # mm
_ENERGY, _DIAMETER = Measure("", 25, 100), Measure("mm", 30, 1000)
_NUMBER = r"(\d+(?:\.\d+)?)"
_PARTIAL = re.compile(rf"{_NUMBER}\s*(?:blows\s*)?(?:/|for)\s*{_NUMBER}\s*(mm|cm|in|\")?", re.I)
_MILLIMETRES = {"": 1, "mm": 1, "cm": 10, "in": 25.4, '"': 25.4}


def spts(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> list[Spt]:
    """Every test that has a hole, a depth and a result. A hammer's energy ratio serves for all its tests."""
    remarks, found = groups.remarks, {}
    rows = [(row, number(row, "ISPT_ERAT", _ENERGY, remarks)) for row in groups.rows("ISPT")]
    known = {key: energy for row, energy in rows if energy for key in _hammers(row)}
    diameters = _diameters(groups, hole_of)
    for row, energy in rows:
        hole, depth, (blows, driven) = hole_of(row), number(row, "ISPT_TOP", DEPTH, remarks), _result(row)
        where = f"{row.hole} at {row.text('ISPT_TOP')} m"
        if hole is None or depth is None or blows is None:
            remarks.note("SPTs without a known hole, depth or blow count were left out", where)
            continue
        if driven < _DRIVE:
            remarks.note(f"SPT refusals were extrapolated to 300 mm, up to N = {MOST_BLOWS:g}", where)
            blows *= _DRIVE / max(driven, 1)
        energy = energy or next((known[key] for key in _hammers(row)[:1] if key in known), None)
        diameter = next((size for base, size in diameters[hole] if base >= depth), None)
        found[hole, depth] = Spt(hole, depth, min(blows, MOST_BLOWS), energy, diameter)
    return list(found.values())


def _hammers(row: AgsRow) -> list[tuple[str, str]]:
    """What tells which hammer was used, best first: its own number, or else the hole."""
    return [(key, text) for key in ("ISPT_HAM", "LOCA_ID") if (text := row.text(key))]


def _diameters(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> dict[str | None, list[tuple[float, float]]]:
    found: dict[str | None, list[tuple[float, float]]] = defaultdict(list)
    base_heading, size_heading = ("HDIA_HDEP", "HDIA_HOLE") if groups.version == 3 else ("HDIA_DPTH", "HDIA_DIAM")
    for row in groups.rows("HDIA") if groups.rows("ISPT") else ():
        base, size = number(row, base_heading, DEPTH, groups.remarks), optional(row.text(size_heading))
        if base and size and _DIAMETER.low <= size <= _DIAMETER.high:
            found[hole_of(row)] = sorted([*found[hole_of(row)], (base, size)])
    return found


def _result(row: AgsRow) -> tuple[float | None, float]:
    """The blows of the main drive, and how far they drove the sampler in mm."""
    value, report = row.text("ISPT_NVAL"), row.text("ISPT_REP")
    for text in (value, report.partition("(")[0]):
        partial = _PARTIAL.search(text) if "," not in text and text.count("/") < 2 else None
        if partial and (partial[3] or float(partial[1]) >= 25):
            return float(partial[1]), min(float(partial[2]) * _MILLIMETRES[(partial[3] or "").lower()], _DRIVE)
    counts = (optional(value.strip("><=+*# ")), optional(row.text("ISPT_MAIN")), _from_words(value or report))
    blows = next((count for count in (*counts, _from_increments(row)) if count is not None and count >= 0), None)
    if blows is not None and blows >= 25 and (total := optional(row.text("ISPT_NPEN"))) is not None:
        total *= 1000 if 0 < total < 1 else 1  # AGS3 has it in metres too.
        if total < _DRIVE + _SEATING and (total not in (0, _DRIVE) or blows >= 50):
            return blows, max(total - _SEATING, 0)
    return blows, _DRIVE


def _from_words(text: str) -> float | None:
    if found := re.search(rf"\bN\s*[=>]\s*{_NUMBER}", text, re.I) or re.match(rf"[>\s]*{_NUMBER}\s*(\(|$)", text):
        return float(found[1])
    if re.fullmatch(r"r|ref\w*\.?|.*\b(refusal|bouncing)\b.*", text, re.I):
        return MOST_BLOWS
    return 0.0 if re.search(r"\b(wo[hr]|self.?weight|own weight|sank)\b", text, re.I) else None


def _from_increments(row: AgsRow) -> float | None:
    counts = [optional(row.text(f"ISPT_INC{increment}")) for increment in range(3, 7)]
    return None if counts[0] is None else sum(filter(None, counts))
