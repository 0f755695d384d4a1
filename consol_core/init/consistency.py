"""How stiff a clay or silt is, from the words of its log."""

import re

from ..readers.soil_names import MINOR_PART, GroundType

CLAYS = (GroundType.FINE, GroundType.SOFT, GroundType.FIRM, GroundType.STIFF)
ORGANIC = re.compile(r"(?<!slightly )(?<!non-)\b(organic|peaty|gyttja|(?-i:O[LH]))\b", re.I)
_CONSISTENCY = re.compile(
    r"\b(?:(?P<SOFT>soft|loose|uncompact|low strength)|(?P<FIRM>firm|compact|dense|medium (?:strength|stiff))"
    r"|(?P<STIFF>stiff|hard|high strength))\b",
    re.I,
)
_LISTED = re.compile(r"(?<=[,;:.]) ?(very |medium )?(soft|firm|stiff|hard)(?= ?([,.;(]|to |$))", re.I)
_OVERCONSOLIDATED = re.compile(
    r"\b(till|boulder clay|(?<!shell )(?<!shelly )(?<!lake )(?<!lacustrine )marl|mudstone|weathered"
    r"|gault|lias|(london|oxford|kimmeridge|weald) clay)\b",
    re.I,
)
_RECENT = re.compile(
    r"\b(alluvi\w+|estuarine|tidal|marine|lacustrine|lake|mud|sleech|ooze|shell marl|sensitive|dredg\w+)\b", re.I
)


def stated_consistency(text: str) -> GroundType | None:
    """The first word of a range counts: "soft to firm" is soft, and "firm, locally soft" is firm."""
    found = _CONSISTENCY.search(text)
    return GroundType[found.lastgroup or ""] if found else None


def fine_soil(phrase: str, description: str, meanings: list[str], described: bool) -> GroundType:
    """The type of a clay or silt. ``phrase`` names it, and ``described`` says whether that is the stratum's own."""
    words = " ".join([description, *meanings])
    stated = stated_consistency(phrase) or stated_consistency(MINOR_PART.split(description)[0])
    if not stated and (item := _LISTED.search(description)):  # American logs: "CLAY with sand, gray, soft"
        stated = stated_consistency(item[0])
    organic = bool(ORGANIC.search(phrase) or re.search(r"\bO[LH]\b", words))
    organic = organic or (not (described and stated) and any(map(ORGANIC.search, meanings)))
    stated = stated or next(filter(None, (stated_consistency(MINOR_PART.split(each)[0]) for each in meanings)), None)
    if organic and stated in (None, GroundType.SOFT):
        return GroundType.ORGANIC
    if stated:
        return stated
    for text in (description, words):
        if _OVERCONSOLIDATED.search(re.sub(r"Gravel is[^.\[(]*", "", text)):
            return GroundType.STIFF
        if _RECENT.search(text):
            return GroundType.SOFT
    return GroundType.FINE
