"""Hundreds of described strata, gathered into a handful of soils."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from .cone_holes import name_like_the_logs
from .consistency import CLAYS
from .rock_bands import open_rock_bands
from .strata import FLATNESS, REASSIGN, Hole, LoggedStratum, read_logs

_HANDFUL = 12  # A table with no more soil names than this keeps them.
_VAGUE = (GroundType.FINE, GroundType.UNKNOWN)


@dataclass(frozen=True)
class Group:
    """A drafted soil: its strata, and the type of ground whose typical values suit it."""

    name: str
    kind: GroundType
    strata: list[LoggedStratum]

    @property
    def thickness(self) -> float:
        return math.fsum(stratum.thickness for stratum in self.strata)


def group_strata(
    holes: list[Hole],
    meanings: dict[str, str],
    own_names: bool,
    strength_of: Callable[[LoggedStratum], float | None],
    remarks: Remarks,
) -> list[Group]:
    """Give every stratum a soil. With ``own_names``, logs that already use a handful of names keep them.

    ``strength_of`` gives the su that a stratum's tests show, in kPa.
    """
    logs = read_logs(holes, meanings, remarks)
    strata = [stratum for log in logs for stratum in log]
    logged = [stratum for stratum in strata if not stratum.from_cone]
    _consistency_from_tests(logged, strength_of, remarks)
    if own_names and len({stratum.layer["soil"].casefold() for stratum in logged}) <= _HANDFUL:
        _name_as_logged(logged, remarks)
    else:
        _settle_consistency([stratum for stratum in strata if stratum.kind in CLAYS], remarks)
        _name_by_kind(strata, remarks)
    name_like_the_logs([stratum for stratum in strata if stratum.from_cone], logged)
    for log in logs:
        open_rock_bands(log, remarks)
    groups = [Group(name, _kind_of_soil(name, own, remarks), own) for name, own in _by_soil(strata).items()]
    return sorted(groups, key=lambda group: list(GroundType).index(group.kind))


def _by_soil(strata: list[LoggedStratum]) -> dict[str, list[LoggedStratum]]:
    by_name = defaultdict(list)
    for stratum in strata:
        by_name[stratum.soil].append(stratum)
    return by_name


def _name_as_logged(strata: list[LoggedStratum], remarks: Remarks) -> None:
    """A name such as "alluvium" may cover both peat and sand, which cannot share their values."""
    spellings: dict[str, str] = {}
    for stratum in strata:
        stratum.soil = spellings.setdefault(stratum.layer["soil"].casefold(), stratum.layer["soil"])
    for name, own in _by_soil(strata).items():
        main = _main_kind(own)
        for stratum in own:
            vague = stratum.kind is GroundType.UNKNOWN or (stratum.kind is GroundType.FINE and main in CLAYS)
            if stratum.kind is not main and not vague:
                stratum.soil = f"{name} ({stratum.kind})"
                cause = "Strata that are described unlike the rest of their soil were given one of their own"
                remarks.note(cause, stratum.label, REASSIGN)


def _name_by_kind(strata: list[LoggedStratum], remarks: Remarks) -> None:
    """A little that cannot be recognised counts as not logged. More than that keeps its own commonest names."""
    unknown = [stratum for stratum in strata if stratum.kind is GroundType.UNKNOWN]
    slight = sum(s.thickness for s in unknown) < 0.1 * sum(s.thickness for s in strata)
    commonest = {name for name, _ in Counter(s.layer["soil"].casefold() for s in unknown).most_common(6)}
    made = any(stratum.kind is GroundType.MADE for stratum in strata)
    for stratum in strata:
        if stratum.kind is GroundType.TOPSOIL and made:
            stratum.kind = GroundType.MADE
        elif stratum.kind is GroundType.UNKNOWN and (slight or not any(map(str.isalnum, stratum.layer["soil"]))):
            remarks.warn("Strata that name no known soil count as not logged", stratum.label, REASSIGN)
            stratum.assume(GroundType.NOT_LOGGED, GroundType.SOFT, "it names no known soil")
        stratum.soil = stratum.kind.value
        if stratum.kind is GroundType.UNKNOWN and stratum.layer["soil"].casefold() in commonest:
            stratum.soil = stratum.layer["soil"].lower()[:60].strip()


def _consistency_from_tests(
    strata: list[LoggedStratum], strength_of: Callable[[LoggedStratum], float | None], remarks: Remarks
) -> None:
    for stratum in strata:
        if stratum.kind is GroundType.FINE and (su := strength_of(stratum)) is not None:
            stratum.kind = GroundType.SOFT if su < 40 else GroundType.FIRM if su < 75 else GroundType.STIFF
            remarks.note("Clay and silt of no stated consistency take that of their tests", stratum.label, REASSIGN)


def _settle_consistency(fine: list[LoggedStratum], remarks: Remarks) -> None:
    """Clay that a driller did not call soft or stiff takes after the nearest that someone did."""
    known = [stratum for stratum in fine if stratum.kind is not GroundType.FINE]
    unsure = [stratum for stratum in fine if stratum.kind is GroundType.FINE]
    if not known:
        for stratum in unsure:
            remarks.warn("Clay and silt of no stated consistency were taken as soft", stratum.label, REASSIGN)
            stratum.assume(GroundType.SOFT, GroundType.FIRM, "no consistency is stated")
    elif unsure:
        _, nearest = KDTree(_centres(known)).query(_centres(unsure))
        for stratum, index in zip(unsure, np.atleast_1d(nearest), strict=True):
            kind = known[index].kind
            other = GroundType.FIRM if kind is GroundType.SOFT else GroundType.SOFT
            stratum.assume(kind, other, "no consistency is stated")
            cause = "Clay and silt of no stated consistency take that of the nearest stratum that has one"
            remarks.note(cause, stratum.label, REASSIGN)


def _centres(strata: list[LoggedStratum]) -> list[tuple[float, float, float]]:
    return [(*s.hole["metres"], FLATNESS * (s.layer["top"] + s.layer["base"]) / 2) for s in strata]


def _main_kind(strata: list[LoggedStratum]) -> GroundType:
    thickness: dict[GroundType, float] = defaultdict(float)
    for stratum in strata:
        thickness[stratum.kind] += stratum.thickness
    return max(thickness, key=lambda kind: (kind is not GroundType.NOT_LOGGED, kind not in _VAGUE, thickness[kind]))


def _kind_of_soil(name: str, strata: list[LoggedStratum], remarks: Remarks) -> GroundType:
    if (kind := _main_kind(strata)) not in _VAGUE:
        return kind
    cause = "The logs do not tell what these soils are, or how stiff, so they are treated as soft clay"
    remarks.warn(cause, name, "Enter their properties in the site file.")
    for stratum in strata:
        stratum.assume(stratum.kind, GroundType.FIRM, "the log does not say what it is, or how stiff")
    return GroundType.SOFT
