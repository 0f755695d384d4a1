"""Hundreds of described strata, gathered into a handful of soils."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ..readers.ags.remarks import Remarks
from .descriptions import GroundType, classify

Hole = dict[str, Any]
_HANDFUL = 12  # A table with no more soil names than this keeps them.
BESIDE = 15.0  # m. A hole that was sunk only for samples is logged by one as near as this.
_FLATNESS = 50  # Strata change about this many times faster with depth than across a site.
_REASSIGN = "Change their soil in the strata table if that is wrong."


@dataclass
class LoggedStratum:
    hole: Hole
    layer: dict[str, Any]
    kind: GroundType
    soil: str = ""

    @property
    def thickness(self) -> float:
        return float(self.layer["base"] - self.layer["top"])

    @property
    def label(self) -> str:
        return f"{self.hole['id']} at {self.layer['top']:g} m"


@dataclass(frozen=True)
class Group:
    """A soil of the first pass: its strata, and the kind of ground whose typical values suit it."""

    name: str
    kind: GroundType
    strata: list[LoggedStratum]

    @property
    def thickness(self) -> float:
        return math.fsum(stratum.thickness for stratum in self.strata)


def group_strata(holes: list[Hole], meanings: dict[str, str], own_names: bool, remarks: Remarks) -> list[Group]:
    """Give every stratum a soil. With ``own_names``, logs that already use a handful of names keep them."""
    strata = [LoggedStratum(hole, layer, _kind(layer, meanings)) for hole in holes for layer in hole["layers"]]
    for stratum in strata:
        if stratum.kind is GroundType.NOT_LOGGED and re.search(
            r"void|cavity", stratum.layer.get("description", ""), re.I
        ):
            remarks.warn("Voids are logged, and their collapse is not modelled", stratum.label)
    strata = _with_borrowed_logs(strata, remarks)
    names = {stratum.layer["soil"].casefold() for stratum in strata}
    if own_names and len(names) <= _HANDFUL:
        _name_as_logged(strata)
    else:
        _settle_consistency(
            [s for s in strata if s.kind in (GroundType.FINE, GroundType.SOFT, GroundType.FIRM, GroundType.STIFF)],
            remarks,
        )
        _name_by_kind(strata, remarks)
    by_name = defaultdict(list)
    for stratum in strata:
        by_name[stratum.soil].append(stratum)
    groups = [Group(name, _main_kind(name, own, remarks), own) for name, own in by_name.items()]
    return sorted(groups, key=lambda group: list(GroundType).index(group.kind))


def _kind(layer: dict[str, Any], meanings: dict[str, str]) -> GroundType:
    description = layer.get("description", "")
    codes = layer.get("codes") or ([] if layer["soil"] == description else [layer["soil"]])
    return classify(description, codes, meanings)


def _with_borrowed_logs(strata: list[LoggedStratum], remarks: Remarks) -> list[LoggedStratum]:
    """A hole whose log names no ground at all takes that of a hole beside it, as far down as it went."""
    logs: dict[str, list[LoggedStratum]] = defaultdict(list)
    for stratum in strata:
        logs[stratum.hole["id"]].append(stratum)
    logged = {name: own for name, own in logs.items() if any(s.kind is not GroundType.NOT_LOGGED for s in own)}
    for name in [name for name in logs if name not in logged] if logged else []:
        hole, depth = logs[name][0].hole, max(s.layer["base"] for s in logs[name])
        distance, other = min((math.dist(hole["metres"], own[0].hole["metres"]), key) for key, own in logged.items())
        above = [s for s in logged[other] if s.layer["top"] < depth]
        if distance > BESIDE or not above:
            remarks.warn("Holes whose logs name no soil will be left out of the model", name)
            continue
        remarks.note("Holes whose logs name no soil take the log of the hole beside them", f"{name} from {other}")
        copied = {"description": f"Copied from {other}", "codes": ()}
        logs[name] = [
            LoggedStratum(hole, s.layer | copied | {"base": min(s.layer["base"], depth)}, s.kind) for s in above
        ]
    return [stratum for own in logs.values() for stratum in own]


def _name_as_logged(strata: list[LoggedStratum]) -> None:
    spellings: dict[str, str] = {}
    for stratum in strata:
        stratum.soil = spellings.setdefault(stratum.layer["soil"].casefold(), stratum.layer["soil"])


def _name_by_kind(strata: list[LoggedStratum], remarks: Remarks) -> None:
    """A little that cannot be recognised counts as not logged. More than that keeps its own commonest names."""
    unknown = [stratum for stratum in strata if stratum.kind is GroundType.UNKNOWN]
    slight = sum(s.thickness for s in unknown) < 0.1 * sum(s.thickness for s in strata)
    commonest = {name for name, _ in Counter(s.layer["soil"].casefold() for s in unknown).most_common(6)}
    made = any(stratum.kind is GroundType.MADE for stratum in strata)
    for stratum in strata:
        if stratum.kind is GroundType.TOPSOIL and made:
            stratum.kind = GroundType.MADE
        elif stratum.kind is GroundType.UNKNOWN and slight:
            remarks.warn("Strata that name no known soil count as not logged", stratum.label, _REASSIGN)
            stratum.kind = GroundType.NOT_LOGGED
        stratum.soil = stratum.kind.value
        if stratum.kind is GroundType.UNKNOWN and stratum.layer["soil"].casefold() in commonest:
            stratum.soil = stratum.layer["soil"].lower()[:60].strip()


def _settle_consistency(fine: list[LoggedStratum], remarks: Remarks) -> None:
    """Clay that a driller did not call soft or stiff takes after the nearest that someone did."""
    known, unsure = [s for s in fine if s.kind is not GroundType.FINE], [s for s in fine if s.kind is GroundType.FINE]
    if not known:
        for stratum in unsure:
            remarks.warn("Clay and silt of no stated consistency were taken as soft", stratum.label, _REASSIGN)
            stratum.kind = GroundType.SOFT
    elif unsure:
        _, nearest = KDTree(_centres(known)).query(_centres(unsure))
        for stratum, index in zip(unsure, np.atleast_1d(nearest), strict=True):
            stratum.kind = known[index].kind
            cause = "Clay and silt of no stated consistency take that of the nearest stratum that has one"
            remarks.note(cause, stratum.label, _REASSIGN)


def _centres(strata: list[LoggedStratum]) -> list[tuple[float, float, float]]:
    return [(*s.hole["metres"], _FLATNESS * (s.layer["top"] + s.layer["base"]) / 2) for s in strata]


def _main_kind(name: str, strata: list[LoggedStratum], remarks: Remarks) -> GroundType:
    thickness: dict[GroundType, float] = defaultdict(float)
    for stratum in strata:
        thickness[stratum.kind] += stratum.thickness
    kind = max(thickness, key=lambda kind: (kind not in (GroundType.FINE, GroundType.UNKNOWN), thickness[kind]))
    if kind in (GroundType.FINE, GroundType.UNKNOWN):
        cause = "The logs do not tell what these soils are, or how stiff, so they are treated as soft clay"
        remarks.warn(cause, name, "Enter their properties in the site file.")
        return GroundType.SOFT
    return kind
