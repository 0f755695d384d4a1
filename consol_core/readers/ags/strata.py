"""The strata of one hole, repaired into a sequence without overlaps."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ..details import DETAILS_FIX, DETAILS_LEFT_OUT, Depths, details, in_sequence
from .groups import AgsRow
from .remarks import Remarks
from .values import DEPTH, number

_CODE_HEADINGS = ("GEOL_LEG", "GEOL_GEOL", "GEOL_GEO2", "GEOL_GEO3", "GEOL_BGS")


@dataclass(frozen=True)
class _Stratum:
    top: float
    base: float
    codes: tuple[str, ...]
    description: str


def layers(hole: str, rows: list[AgsRow], final_depth: float | None, remarks: Remarks) -> list[dict[str, Any]]:
    """The ``layers`` of a borehole from its GEOL rows, top down, in metres."""
    strata = _without_overlaps(hole, _with_depths(hole, rows, final_depth, remarks), remarks)
    for above, below in zip([0.0, *(s.base for s in strata)], (s.top for s in strata), strict=False):
        if below > above:
            remarks.note("Gaps in the logs count as not logged", f"{hole} at {above:g}–{below:g} m")
    return [
        {"soil": (*s.codes, s.description)[0], "top": s.top, "base": s.base}
        | {"codes": s.codes, "description": s.description}
        for s in strata
    ]


def _with_depths(hole: str, rows: list[AgsRow], final_depth: float | None, remarks: Remarks) -> list[_Stratum]:
    """The rows that have a thickness and say what they are. A missing depth is taken from the neighbour."""
    depths = [(number(row, "GEOL_TOP", DEPTH, remarks), number(row, "GEOL_BASE", DEPTH, remarks)) for row in rows]
    rows, depths = _without_details(hole, rows, depths, remarks)
    tops = [top for top, _ in depths if top is not None] + ([final_depth] if final_depth else [])
    bases = [base for _, base in depths if base is not None]
    strata = []
    for row, (top, base) in zip(rows, depths, strict=True):
        if top is None and base is not None:
            top = max((other for other in bases if other < base), default=0.0)
            remarks.note("Strata without a top start at the base of the one above", f"{hole} at {top:g} m")
        elif base is None and top is not None:
            base = min((other for other in tops if other > top), default=None)
            if base is not None:
                remarks.note("Strata without a base end at the next top or the hole's end", f"{hole} at {top:g} m")
        codes = tuple(dict.fromkeys(code for heading in _CODE_HEADINGS if (code := row.text(heading))))
        description = row.text("GEOL_DESC", "GEOL_FORM")
        if top is None or base is None:
            remarks.warn("Strata without depths were left out", f"{hole} (line {row.line})")
        elif base <= top or base <= 0:
            tell = remarks.note if base == top else remarks.warn
            cause = "of no thickness" if base == top else "that end above their top or above the ground"
            tell(f"Strata {cause} were left out", f"{hole} at {top:g}–{base:g} m")
        elif not codes and not description:
            remarks.note("Strata with neither code nor description were left out", f"{hole} at {top:g}–{base:g} m")
        else:
            if top < 0:
                remarks.note("Strata that start above the ground were cut off at it", f"{hole} at {top:g} m")
            strata.append(_Stratum(max(top, 0.0), base, codes, description))
    return strata


def _without_details(
    hole: str, rows: list[AgsRow], depths: list[Depths], remarks: Remarks
) -> tuple[list[AgsRow], list[Depths]]:
    """The rows, but for those that only add a remark to a stratum that is logged around them."""
    if in_sequence(depths):
        return rows, depths
    described = [row.text("GEOL_DESC", "GEOL_FORM") for row in rows]
    found = details(depths, described, [bool(row.text(*_CODE_HEADINGS)) for row in rows])
    for index, notable in found.items():
        top, base = depths[index]
        item = f'{hole} at {base if top is None else top:g} m ("{described[index][:50]}")'
        (remarks.warn if notable else remarks.note)(DETAILS_LEFT_OUT, item, DETAILS_FIX)
    kept = [index for index in range(len(rows)) if index not in found]
    return [rows[index] for index in kept], [depths[index] for index in kept]


def _without_overlaps(hole: str, strata: list[_Stratum], remarks: Remarks) -> list[_Stratum]:
    """Where strata overlap, the one that starts deeper holds, then the thinner: so a band splits its host."""
    distinct = list(dict.fromkeys(strata))
    if len(distinct) < len(strata):
        remarks.note("Strata that are listed twice were read once", hole)
    if in_sequence([(stratum.top, stratum.base) for stratum in distinct]):
        return distinct
    waiting = sorted(distinct, key=lambda s: (-s.top, s.base, not s.codes))
    started: list[_Stratum] = []
    result: list[_Stratum] = []
    previous, overlaps = None, []
    for top, base in pairwise(sorted({depth for s in distinct for depth in (s.top, s.base)})):
        while waiting and waiting[-1].top <= top:
            started.append(waiting.pop())
        started = [s for s in started if s.base > top]
        if len(started) > 1:
            overlaps.append((top, base))
        if started and started[-1] is previous:
            result[-1] = replace(result[-1], base=base)
        elif started:
            previous = started[-1]
            result.append(replace(previous, top=top, base=base))
    if overlaps:
        cause = "Where strata overlap, the one that starts deeper (or else is thinner) was kept"
        remarks.warn(cause, f"{hole} at {overlaps[0][0]:g}–{overlaps[-1][1]:g} m")
    return result
