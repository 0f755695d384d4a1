"""What kind of ground a stratum is, from its description (after BS 5930) and its codes."""

import re
from collections.abc import Iterable
from enum import StrEnum


class GroundType(StrEnum):
    """The soils of a first pass, in the order in which they usually lie."""

    TOPSOIL = "topsoil"
    MADE = "made ground"
    PEAT = "peat"
    ORGANIC = "organic clay and silt"
    SOFT = "soft clay and silt"
    FIRM = "firm clay and silt"
    STIFF = "stiff clay"
    GRANULAR = "sand and gravel"
    ROCK = "rock"
    NOT_LOGGED = "not logged"
    FINE = "clay or silt"  # The log does not say how stiff it is.
    UNKNOWN = "unknown"


_NOUNS = {
    GroundType.TOPSOIL: r"top\s?soil|turf|sub\s?soil",
    GroundType.MADE: r"(?:back|land|rock)?fill|concrete|(?:tar|bit)?macadam|tarmac|bitmac|asphalt|hardcore|rubble"
    r"|paving"
    r"|(?<!thames )(?<!river )ballast|sub-?base|waste|spoil",
    GroundType.PEAT: r"peat|muskeg|organic (?:material|soil)",
    GroundType.FINE: r"clays?|silts?|mud|marl|loam|loess|alluvium|till|brickearth|gyttja",
    GroundType.GRANULAR: r"sands?|gravels?|cobbles?|boulders?|shingle|(?:thames|river) ballast",
    GroundType.ROCK: r"(?:mud|silt|sand|lime|clay|iron|dolo|grit)stones?|(?:bed)?rock(?:head)?|chalk|shale|coal|slate"
    r"|basalt"
    r"|granite|granodiorite|diorite|dolerite|dolomite|gabbro|andesite|rhyolite|tuff|gneiss|schist|phyllite|psammite"
    r"|pelite|quartzite|greywacke|conglomerate|breccia|seat\s?earth|gypsum|halite|marble|chert",
}
_NOUN = re.compile("|".join(rf"\b(?P<{kind.name}>{words})\b" for kind, words in _NOUNS.items()), re.I)
_CONSISTENCY = re.compile(
    r"\b(?:(?P<SOFT>soft|loose|uncompact|low strength)|(?P<FIRM>firm|compact|dense|medium (?:strength|stiff))"
    r"|(?P<STIFF>stiff|hard|high strength))\b",
    re.I,
)
_MADE = re.compile(r"\bmade[\s-]?(up )?ground\b|^\W*fill\b|(?-i:\bFILL\b)", re.I)
_MADE_ELSEWHERE = re.compile(  # "no made ground", "pushed down from the made ground"
    r"\b(no|not|from|below|beneath|under|underlying|overlying|underlies)( the)?( above| overlying)? "
    r"(made[\s-]?ground|fill)\b",
    re.I,
)
_LISTED_CONSISTENCY = re.compile(r"(?<=,) ?(very |medium )?(soft|firm|stiff|hard)(?= ?([,.]|to |$))", re.I)
_ORGANIC = re.compile(r"(?<!slightly )(?<!non-)\b(organic|peaty|gyttja)\b", re.I)
_OVERCONSOLIDATED = re.compile(
    r"\b(till|boulder clay|marl|mudstone|weathered|gault|lias|(london|oxford|kimmeridge|weald) clay)\b", re.I
)
_RECENT = re.compile(r"\b(alluvi\w+|estuarine|tidal|marine|lacustrine|mud|sensitive)\b", re.I)
_DECOMPOSED = re.compile(r"structureless|completely (weathered|decomposed)|residual soil", re.I)
_NOT_LOGGED = re.compile(
    r"\b(no (core )?(recovery|returns?|samples?|description)|(core|flush) loss|not (logged|recovered|sampled)|azcl"
    r"|void|cavity|open\s?hole|refer to|blank|water|sampling)\b",
    re.I,
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z.])(?=[A-Z]{4})")  # "siltyCLAY", where a line was continued
_ASIDE = re.compile(r"\[[^\]]*\]?|\([^)]*\)?")
_MINOR_PART = re.compile(r"\b(?:with|of|containing|including|over|recovered|interbedded|and occasional)\b", re.I)
# The first digit of the AGS list of legend codes.
_LEGENDS = {
    "1": GroundType.MADE,
    "2": GroundType.FINE,
    "3": GroundType.FINE,
    "6": GroundType.PEAT,
    "8": GroundType.ROCK,
}
_LEGENDS |= dict.fromkeys("457", GroundType.GRANULAR)
_LONGEST = 600  # characters: the soil's name comes early in a description.


def classify(description: str, codes: Iterable[str] = (), meanings: dict[str, str] | None = None) -> GroundType:
    """The kind of a stratum. ``meanings`` holds the file's own explanation of its codes."""
    description, codes = _RUN_TOGETHER.sub(" ", description[:_LONGEST]), list(codes)
    description = _MADE_ELSEWHERE.sub("", description)
    coded = [(meanings or {}).get(code, code)[:_LONGEST].replace("_", " ") for code in codes]
    words = " ".join([description, *coded])
    by_code = next(filter(None, (_by_code(code, meaning) for code, meaning in zip(codes, coded, strict=True))), None)
    if _MADE.search(description) or any(map(_MADE.search, coded)) or by_code is GroundType.MADE:
        return GroundType.MADE
    phrase, named = _main_phrase(description)
    in_capitals = named if _capitals(phrase) else None
    kind = in_capitals or by_code or named or _last_noun(description) or GroundType.UNKNOWN
    if kind is GroundType.UNKNOWN and (_NOT_LOGGED.search(words) or "999" in codes):
        return GroundType.NOT_LOGGED
    if kind is GroundType.GRANULAR and (by_code is GroundType.ROCK or re.search(r"non.?intact", description, re.I)):
        return GroundType.ROCK  # Core that broke up in the barrel.
    if kind is GroundType.ROCK and _DECOMPOSED.search(phrase):
        return GroundType.STIFF
    return _by_consistency(phrase or description, coded, words) if kind is GroundType.FINE else kind


def _by_code(code: str, meaning: str) -> GroundType | None:
    if _MADE.search(meaning):
        return GroundType.MADE
    if named := _main_phrase(meaning.strip("[]"))[1]:
        return named
    if code == "101":
        return GroundType.TOPSOIL
    return _LEGENDS.get(code[0]) if re.fullmatch(r"\d{3}", code) else None


def _main_phrase(description: str) -> tuple[str, GroundType | None]:
    """The words that name the soil, without what it merely contains, and the kind that they name.

    The standard puts the principal soil in capitals. In older logs it is the last noun: "shale gravel" is gravel.
    """
    text = re.sub(r"\bboulder(?= clay)", "bouldery", _ASIDE.sub(" ", description), flags=re.I)
    phrases = [_MINOR_PART.split(sentence)[0] for sentence in re.split(r"[.;]\s|[.;]$", text)]
    for phrase in phrases:
        if kinds := _capitals(phrase):
            return phrase, GroundType.PEAT if GroundType.PEAT in kinds else kinds[0]
    for phrase in phrases:
        if kind := _last_noun(phrase):
            mixed = re.search(r"\b(clay|silt|peat)( and |/| & )", phrase, re.I)  # The weaker half governs.
            return phrase, _last_noun(mixed[1]) if mixed and kind is not GroundType.PEAT else kind
    return "", None


def _capitals(phrase: str) -> list[GroundType]:
    if phrase.isupper() and len(phrase.split()) > 1:  # Capitals throughout single nothing out.
        return []
    return [GroundType[found.lastgroup or ""] for found in _NOUN.finditer(phrase) if found[0].isupper()]


def _last_noun(phrase: str) -> GroundType | None:
    kinds = [GroundType[found.lastgroup or ""] for found in _NOUN.finditer(phrase)]
    return kinds[-1] if kinds else None


def _by_consistency(phrase: str, coded: list[str], words: str) -> GroundType:
    """The first word of a range counts: "soft to firm" is soft, and "firm, locally soft" is firm."""
    organic = any(map(_ORGANIC.search, [phrase, *coded]))
    stated = _CONSISTENCY.search(phrase) or _CONSISTENCY.search(_MINOR_PART.split(words)[0])
    if not stated and (item := _LISTED_CONSISTENCY.search(words)):  # American logs: "CLAY with sand, gray, soft"
        stated = _CONSISTENCY.search(item[0])
    if stated:
        kind = GroundType[stated.lastgroup or ""]
        return GroundType.ORGANIC if organic and kind is GroundType.SOFT else kind
    if organic:
        return GroundType.ORGANIC
    if _OVERCONSOLIDATED.search(phrase) or _OVERCONSOLIDATED.search(re.sub(r"Gravel is[^.\[(]*", "", words)):
        return GroundType.STIFF
    return GroundType.SOFT if _RECENT.search(words) else GroundType.FINE
