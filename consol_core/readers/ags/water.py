"""The depth of the water table at each hole, from standpipes and water strikes."""

import math
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import median

from .groups import AgsRow, Groups
from .values import DEPTH, number

_DEEP_STRIKE = 5.0  # m
_STRIKES = (("WSTG", "WSTG_DPTH"), ("WSTD", "WSTG_DPTH"), ("WSTK", "WSTK_DEP"))
_RISES = (("WSTD", "WSTD_POST"), ("WSTK", "WSTK_POST"))
_ZONES = (
    ("MONG", "MONG_TRZ", "MONG_BRZ"),
    ("MONP", "MONP_TRZ", "MONP_BRZ"),
    ("PREF", "PREF_TRPS", "PREF_BRPS"),
    ("PIPE", "PIPE_TOP", "PIPE_BASE"),
)
ARTESIAN = "Where water is artesian, the water depth was taken as zero"


@dataclass(frozen=True)
class Piezometer:
    """A pipe that is open from ``top`` to ``base`` (infinite if not known), and its median reading. All are in m."""

    hole: str
    top: float
    base: float
    water_depth: float

    @property
    def depth(self) -> float:
        return (self.top + self.base) / 2


def water_depths(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> dict[str, float]:
    """Metres below ground, by hole: the standpipe's level, or else the highest that water stood while boring."""
    remarks = groups.remarks
    depths = monitored(groups, hole_of)
    for hole in depths:
        remarks.note("The water depth is the median reading of the shallowest standpipe in", hole)
    struck, risen = _shallowest(groups, _STRIKES, hole_of), _shallowest(groups, _RISES, hole_of)
    seen = {hole: min(struck.get(hole, depth), depth) for hole, depth in (struck | risen).items() if hole not in depths}
    deep = {hole for hole, depth in seen.items() if depth > _DEEP_STRIKE and hole not in risen}
    for hole, depth in seen.items():
        if hole in deep and len(deep) < len(seen | depths):
            cause = "Deep strikes with no standing level say little of the water depth, and were not used"
            remarks.note(cause, f"{hole} at {depth:g} m")
        else:
            depths[hole] = depth
    for hole in seen:
        if hole in depths:
            cause = "The water depth is the highest level seen while boring, which may lie below the water table, in"
            remarks.note(cause, hole)
    for hole, depth in depths.items():
        if depth < 0:
            remarks.warn(ARTESIAN, f"{hole} ({-depth:g} m above it)")
    return {hole: max(0.0, round(depth, 3)) for hole, depth in depths.items()}


def _shallowest(
    groups: Groups, sources: tuple[tuple[str, str], ...], hole_of: Callable[[AgsRow], str | None]
) -> dict[str, float]:
    depths: dict[str, float] = {}
    for group, heading in sources:
        for row in groups.rows(group):
            hole = hole_of(row)
            if hole is None or _is_placeholder(row, heading, groups):
                continue
            if (depth := number(row, heading, DEPTH, groups.remarks)) is not None:
                depths[hole] = min(depth, depths.get(hole, depth))
    return depths


def _is_placeholder(row: AgsRow, heading: str, groups: Groups) -> bool:
    """Whether a depth of zero stands for "dry" or "not measured", as logging programs write it."""
    if number(row, heading, DEPTH, groups.remarks) != 0:
        return False
    if heading.endswith("_POST"):
        waited = row.text("WSTD_NMIN", "WSTK_NMIN").strip("0.")
        struck = any(number(row, strike, DEPTH, groups.remarks) for _, strike in _STRIKES)
        if struck and not waited:
            return True
    words = row.text("WSTG_REM", "WSTD_REM", "WSTK_FLOW", "WSTK_REM").lower().split()
    return bool({"no", "not", "none", "dry"} & {word.strip(".,") for word in words})


def monitored(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> dict[str, float]:
    """The median reading of each hole's shallowest standpipe."""
    return {each.hole: each.water_depth for each in sorted(piezometers(groups, hole_of), key=lambda each: -each.base)}


def piezometers(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> list[Piezometer]:
    """Every standpipe or piezometer that was read."""
    readings: dict[tuple[str, float], list[float]] = defaultdict(list)
    for row, tip_heading, heading in _readings(groups):
        hole = hole_of(row)
        if hole is not None and (depth := number(row, heading, DEPTH, groups.remarks)) is not None:
            readings[hole, number(row, tip_heading, DEPTH, groups.remarks) or math.inf].append(depth)
    zones = _response_zones(groups, hole_of) if readings else {}
    found = []
    for (hole, tip), depths in readings.items():
        own = zones.get(hole, [])
        fitting = [zone for zone in own if zone[0] - 0.5 <= tip <= zone[1] + 0.5] or own[:1] * (
            len(set(own)) == 1 and tip == math.inf
        )
        top, base = fitting[0] if fitting else (tip, tip)
        found.append(Piezometer(hole, top, base, round(median(depths), 3)))
    return found


def _response_zones(
    groups: Groups, hole_of: Callable[[AgsRow], str | None]
) -> dict[str | None, list[tuple[float, float]]]:
    """The lengths of each hole that are open to a pipe: as they are stated, or else its slotted pipes."""
    zones: dict[str | None, list[tuple[float, float]]] = defaultdict(list)
    for group, *headings in _ZONES:
        stated = set(zones)
        for row in groups.rows(group):
            top, base = (number(row, heading, DEPTH, groups.remarks) for heading in headings)
            slotted = group != "PIPE" or re.search("slot|perf|screen", row.text("PIPE_TYPE"), re.I)
            if slotted and top is not None and base is not None and top <= base and hole_of(row) not in stated:
                zones[hole_of(row)].append((top, base))
    return zones


def _readings(groups: Groups) -> list[tuple[AgsRow, str, str]]:
    """Each standpipe reading, with the headings of its tip's depth and its water's depth."""
    found = [(row, "MONP_DIS", "MONR_WDEP") for row in groups.rows("MONR")]
    found += [(row, "PREF_TDEP", "POBS_DEP") for row in groups.rows("POBS")]
    for row in groups.rows("MOND"):
        if row.text("MOND_TYPE").upper() == "WDEP":  # This group gives the unit row by row.
            found.append(
                (replace(row, units=row.units | {"MOND_RDNG": row.text("MOND_UNIT")}), "MONG_DIS", "MOND_RDNG")
            )
    return found
