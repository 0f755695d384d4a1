"""Nodules, boulders and bands of rock within soil, which neither seal nor drain the clay around them."""

import re
from itertools import groupby

from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType, principal
from .strata import REASSIGN, LoggedStratum

_THIN = 1.0  # m
_LARGEST_BOULDER = 3.0  # m
_LUMP = re.compile(r"\b(nodules?|concretions?|septaria\w*|doggers?|boulder|cobble|corestones?|obstruction)\b", re.I)
_FREE_DRAINING = (GroundType.GRANULAR, GroundType.MADE, GroundType.TOPSOIL)
JOINTED_ROCK = "jointed rock"


def open_rock_bands(log: list[LoggedStratum], remarks: Remarks) -> None:
    """Give the rock within one hole's soil another soil, since rock is drafted as a seal across the site."""
    logged = [stratum for stratum in log if stratum.kind is not GroundType.NOT_LOGGED]
    runs = [(hard, list(run)) for hard, run in groupby(logged, _is_hard)]
    for index, (hard, band) in enumerate(runs):
        if not hard or any(stratum.layer.get("drainage") for stratum in band):
            continue
        above = runs[index - 1][1] if index else []
        below = runs[index + 1][1] if index + 1 < len(runs) else []
        lump = all(map(_is_lump, band)) and _thickness(band) <= _LARGEST_BOULDER
        if (lump and (above or below)) or _thickness(band) <= min(_THIN, _thickness(below)) + 1e-9:
            _absorb(band, below[0] if below else above[-1], remarks)
        elif (clay := _thickness([s for s in below if s.kind not in _FREE_DRAINING])) >= _THIN:
            _let_drain(band, clay, remarks)


def _thickness(strata: list[LoggedStratum]) -> float:
    return sum(stratum.thickness for stratum in strata)


def _is_lump(stratum: LoggedStratum) -> bool:
    phrase = principal(stratum.words)[0] if _LUMP.search(stratum.words) else ""
    return bool(_LUMP.search(phrase)) and not re.search(r"\b(sand|gravel)s?\b", phrase, re.I)


def _is_hard(stratum: LoggedStratum) -> bool:
    if stratum.kind is GroundType.GRANULAR:
        return stratum.thickness <= _THIN and _is_lump(stratum)
    return stratum.kind is GroundType.ROCK


def _absorb(band: list[LoggedStratum], host: LoggedStratum, remarks: Remarks) -> None:
    for stratum in band:
        if stratum.kind is not host.kind:
            cause = "Nodules, boulders and thin bands of rock take the soil around them, so as not to seal or drain it"
            remarks.note(cause, stratum.label, REASSIGN)
            stratum.assume(host.kind, GroundType.ROCK, "a nodule, boulder or thin band of rock")
            stratum.soil = host.soil


def _let_drain(band: list[LoggedStratum], clay: float, remarks: Remarks) -> None:
    """Clay under a seal would never settle. Only rock that is far thicker than the clay is left as one."""
    if _thickness(band) > 3 * clay:
        remarks.warn("Clay under thick rock is sealed by it, and so hardly settles", band[0].label, REASSIGN)
        return
    remarks.warn("Rock that lies on clay is taken to be jointed, and to drain like gravel", band[0].label, REASSIGN)
    for stratum in band:
        stratum.assume(GroundType.GRANULAR, GroundType.ROCK, "rock that lies on clay")
        stratum.soil = JOINTED_ROCK
