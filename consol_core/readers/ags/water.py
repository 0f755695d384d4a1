"""The depth of the water table at each hole, from standpipes and water strikes."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from statistics import median

from .groups import AgsRow, Groups
from .values import DEPTH, number

_DEEP_STRIKE = 5.0  # m
_STRIKES = (("WSTG", "WSTG_DPTH"), ("WSTD", "WSTG_DPTH"), ("WSTK", "WSTK_DEP"))
_RISES = (("WSTD", "WSTD_POST"), ("WSTK", "WSTK_POST"))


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
            remarks.warn(
                "Where water is artesian, the water depth was taken as zero", f"{hole} ({-depth:g} m above it)"
            )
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
    readings: dict[str, dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
    for row, tip_heading, heading in _readings(groups):
        hole = hole_of(row)
        if hole is not None and (depth := number(row, heading, DEPTH, groups.remarks)) is not None:
            readings[hole][number(row, tip_heading, DEPTH, groups.remarks) or DEPTH.high].append(depth)
    return {hole: median(by_tip[min(by_tip)]) for hole, by_tip in readings.items()}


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
