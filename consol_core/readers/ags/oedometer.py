"""Oedometer tests: the increments of the CONS group, gathered into specimens."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

from .groups import AgsRow, Groups
from .index_tests import is_remoulded, specimen_depth
from .remarks import Remarks
from .values import CREEP, CV, MV, STRESS, VOID_RATIO, number

_ROUNDING = 0.0051  # AGS4 gives the void ratio at the end of an increment to two decimal places.


@dataclass(frozen=True)
class Specimen:
    """An oedometer test. Each tuple has an entry for every increment, in the order of the test."""

    name: str
    hole: str
    depth: float  # m
    e0: float | None
    stress: tuple[float, ...]  # kPa, at the end of the increment
    void_ratio: tuple[float, ...]  # at the end of the increment; empty if the file has too little to tell
    mv: tuple[float | None, ...]  # m²/MN
    cv: tuple[float | None, ...]  # m²/year
    c_alpha: tuple[float | None, ...]  # strain per log cycle of time
    remoulded: bool = False


def specimens(groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> list[Specimen]:
    """Every specimen that has increments, by hole and depth."""
    remarks = groups.remarks
    general = _grouped(groups.rows("CONG"), _sample)
    found = []
    for sample, rows in _grouped(groups.rows("CONS"), _sample).items():
        for increments in _tests(rows, remarks):
            own = [row for row in general.get(sample, []) if _specimen(row) == _specimen(increments[0])]
            hole = hole_of(increments[0]) or increments[0].hole
            if specimen := _read(hole, increments, own or general.get(sample, []), remarks):
                found.append(specimen)
    seen: Counter[str] = Counter()
    for index, specimen in enumerate(found):
        seen[specimen.name] += 1
        if seen[specimen.name] > 1:
            found[index] = replace(specimen, name=f"{specimen.name} ({seen[specimen.name]})")
    return sorted(found, key=lambda specimen: (specimen.hole, specimen.depth))


def _grouped(rows: list[AgsRow], key: Callable[[AgsRow], Hashable]) -> dict[Hashable, list[AgsRow]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[key(row)].append(row)
    return grouped


def _sample(row: AgsRow) -> Hashable:
    return row.hole, row.text("SAMP_TOP"), row.text("SAMP_REF"), row.text("SAMP_TYPE"), row.text("SAMP_ID")


def _specimen(row: AgsRow) -> Hashable:
    return row.text("SPEC_REF"), row.text("SPEC_DPTH")


def _increment(row: AgsRow) -> int | None:
    found = re.search(r"\d{1,6}", row.text("CONS_INCN"))
    return int(found[0]) if found else None


def _tests(rows: list[AgsRow], remarks: Remarks) -> list[list[AgsRow]]:
    """The increments of each test on one sample, in order. A second test shows by repeating an increment's number."""
    rows = list({tuple(row.values.items()): row for row in rows}.values())
    by_reference = list(_grouped(rows, _specimen).values())
    numbers = [_increment(row) for row in rows]
    one_test = len(set(numbers)) == len(rows) or (set(numbers) == {None} and len(by_reference) == len(rows))
    if one_test and len(by_reference) > 1:
        remarks.note("Increments under different specimen references were joined into one test in", rows[0].hole)
        by_reference = [rows]
    tests = []
    for own in by_reference:
        if any(_increment(row) is None for row in own):
            tests.append(own)
            continue
        repeats: dict[int, list[AgsRow]] = defaultdict(list)
        for _, same in sorted(_grouped(own, _increment).items(), key=lambda item: _increment(item[1][0]) or 0):
            for repeat, row in enumerate(same):
                repeats[repeat].append(row)
        tests += repeats.values()
    return tests


def _read(hole: str, rows: list[AgsRow], general: list[AgsRow], remarks: Remarks) -> Specimen | None:
    depth = specimen_depth(rows[0], remarks)
    name = hole if depth is None else f"{hole} at {depth:g} m"
    stresses = [number(row, "CONS_INCF", STRESS, remarks) for row in rows]
    starts = [number(row, "CONS_IVR", VOID_RATIO, remarks) for row in rows]
    ends = _ends([number(row, "CONS_INCE", VOID_RATIO, remarks) for row in rows], starts)
    stated = (number(row, "CONG_IVR", VOID_RATIO, remarks) for row in general)
    e0 = starts[0] or next(filter(None, stated), None) or (ends[0] if stresses[0] == 0 else None)
    kept = [(row, stress, end) for row, stress, end in zip(rows, stresses, ends, strict=True) if stress]
    if None in stresses:
        remarks.note("Oedometer increments without a stress were left out of", name)
    if depth is None or not kept:
        remarks.warn("Oedometer tests without a depth or stresses were left out", name)
        return None
    increments = [
        (
            stress,
            end,
            number(row, "CONS_INMV", MV, remarks),
            _cv(row, remarks),
            number(row, "CONS_INSC", CREEP, remarks),
        )
        for row, stress, end in kept
    ]
    increments = _with_void_ratios(increments, e0, name, remarks)
    stress, void_ratio, mv, cv, c_alpha = zip(*increments, strict=True)
    remoulded = any(is_remoulded(row.text("CONG_COND")) for row in general)
    return Specimen(name, hole, depth, e0, stress, () if None in void_ratio else void_ratio, mv, cv, c_alpha, remoulded)


def _cv(row: AgsRow, remarks: Remarks) -> float | None:
    """The log-time value, which is usually the lower, or else whichever the laboratory gives."""
    values = (number(row, heading, CV, remarks) for heading in ("CONS_CVLG", "CONS_CVRT", "CONS_INCV"))
    return next(filter(None, values), None)


def _ends(ends: list[float | None], starts: list[float | None]) -> list[float | None]:
    """An increment ends where the next starts, which is often given more precisely, or is all that is given."""
    if len(set(starts) - {None}) < 2:  # Some files repeat the specimen's initial void ratio on every row.
        return ends
    following = [*starts[1:], None]
    return [
        start if start and (end is None or (0 < abs(start - end) <= _ROUNDING and round(end, 2) == end)) else end
        for end, start in zip(ends, following, strict=True)
    ]


_Increment = tuple[float, float | None, float | None, float | None, float | None]  # stress, e, mv, cv, Cα


def _with_void_ratios(increments: list[_Increment], e0: float | None, name: str, remarks: Remarks) -> list[_Increment]:
    """Fill in missing void ratios from mv. Increments that still lack one go, if two or more others have theirs."""
    filled: list[_Increment] = []
    stress_before, before = 0.0, e0
    for stress, end, mv, cv, c_alpha in increments:
        if end is None and before and mv is not None:
            rebuilt = before - (1 + before) * mv * (stress - stress_before) / 1000
            if rebuilt > 0:
                end = round(rebuilt, 4)
                remarks.note("Missing void ratios were worked out from mv in", name)
        filled.append((stress, end, mv, cv, c_alpha))
        stress_before, before = stress, end
    known = [increment for increment in filled if increment[1] is not None]
    if 2 <= len(known) < len(filled):
        remarks.note("Oedometer increments without a void ratio were left out of", name)
        return known
    return filled
