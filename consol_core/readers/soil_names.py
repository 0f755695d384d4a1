"""The principal soil or rock that a stratum's description names, in the manner of BS 5930 and ASTM D2488."""

import re
from enum import StrEnum


class GroundType(StrEnum):
    """The soils that ``consol init`` drafts, in the order in which they usually lie."""

    TOPSOIL = "topsoil"
    MADE = "made ground"
    SOFT_MADE = "soft made ground"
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


_ROCKS = (
    r"(?:mud|silt|sand|lime|clay|iron|dolo|grit|marl|cement)stones?|(?:bed)?rock(?:head)?|chalk|shale|coal|slate|basalt"
    r"|granite|granodiorite|diorite|dolerite|dolomite|gabbro|andesite|rhyolite|tuff|gneiss|schist|phyllite|psammite"
    r"|pelite|quartzite|greywacke|conglomerate|breccia|seat\s?earth|gypsum|halite|marble|chert|septaria"
    r"|argillite|ignimbrite|laminite|monzonite|syenite|dacite|trachyte|porphyry|pegmatite|aplite|hornfels|coquina"
    r"|limerock|calcarenite|meta(?:silt|sand|mud)stone|serpentinite|amphibolite|agglomerate"
)
_NOUNS = {
    GroundType.TOPSOIL: r"top\s?soil|turf|sub\s?soil",
    GroundType.MADE: r"(?:back|land|rock)?fill|concrete|(?:tar|bit)?macadam|tarmac|bitmac|asphalt|hardcore|rubble"
    r"|paving|(?<!thames )(?<!river )ballast|sub-?base|waste|refuse|spoil"
    r"|road\s?base|aggregate base|base\s?course|pavement|clause 804|type 1|pfa|(?:fuel|fly) ash",
    GroundType.PEAT: r"peats?|muskeg|muck|bog(?! (?:oak|iron))|decomposed (?:wood|vegetation|plants?)"
    r"|organic (?:material|soil)",
    GroundType.FINE: r"clays?|silts?|mud|marl|loam|loess|alluvium|till|brickearth|gyttja|sleech|ooze",
    GroundType.GRANULAR: r"sands?|gravels?|cobbles?|boulders?|shingle|scoria|(?:thames|river) ballast",
    GroundType.ROCK: _ROCKS,
}
_NOUN = re.compile(r"\b(?:" + "|".join(rf"(?P<{kind.name}>{words})" for kind, words in _NOUNS.items()) + r")\b", re.I)
ASIDE = re.compile(r"\[[^\]]*\]?|\([^)]*\)?")
MINOR_PART = re.compile(
    r"\b(?:with(?! depth)|of|containing|including|over|recovered|and (?:occasional|rare|some)|trace"
    r"|(?<=, )(?:some|few|little))\b",
    re.I,
)
# What lies under the stratum: "clay to chalk", "open hole to rockhead", "refusal on sandstone".
_BENEATH = re.compile(
    rf"\b(?:(?:to|on|into) (?:(?:the|top of|weathered|solid|possible|probable|presumed) )*(?:{_ROCKS})\b"
    rf"|(?:(?<=clay )|(?<=silt )|(?<=peat )|(?<=hole )|(?<=burden )|(?<=drift ))(?:to|on) (?:\w+ ){{1,3}}(?:{_ROCKS})\b"
    r"|(?:down to|onto|overlying|overlies|resting on|underlain by|(?:refusal|terminated|ends?|ended) (?:on|in))\b)"
    r"[^.;(\[]*",
    re.I,
)
_ABSENT = re.compile(  # "no rock encountered", and what the hole was filled with afterwards
    rf"\bno (?:{_ROCKS}|peat)\b|^\W*(?:(?:bore)?hole |pit |boring )(?:was )?(?:backfilled|grouted)\b[^.;]*", re.I
)
_INCLUSION = re.compile(
    r"\s+(?:fragments?|pieces|pebbles|clasts|flecks|traces|pockets?|lenses|partings"
    r"|inclusions|infill|at (?:the )?base)\b",
    re.I,
)
_LAYERED = re.compile(r"\b(?:interbedded|interlaminated|(?:alternating |thin )?(?:layers|beds|mixture) of)\b", re.I)
_CONSTITUENT = re.compile(r"\s*(sand|gravel|cobble|boulder)s? (is|are|sized?)\b", re.I)  # "Sand is fine"
_SENTENCE_END = re.compile(r"[.;]\s|[.;]$")


def nouns(text: str) -> list[GroundType]:
    """Every soil and rock that a text mentions, in order."""
    return [GroundType[found.lastgroup or ""] for found in _NOUN.finditer(text)]


def without_beneath(description: str) -> str:
    """A description without what it says that the stratum lies on, or does not hold."""
    return _ABSENT.sub("", _BENEATH.sub("", description))


def principal(description: str) -> tuple[str, GroundType | None]:
    """The words that name the soil, without what it merely contains or lies on, and the type that they name.

    The standard puts the principal soil in capitals. In older logs it is the last noun: "shale gravel" is gravel.
    """
    text = re.sub(r"\bboulder(?= clay)", "bouldery", ASIDE.sub(" ", without_beneath(description)), flags=re.I)
    phrases = [_main_part(sentence) for sentence in _SENTENCE_END.split(text) if not _CONSTITUENT.match(sentence)]
    found = [[noun for noun in _NOUN.finditer(each) if not _INCLUSION.match(each, noun.end())] for each in phrases]
    for phrase, own in zip(phrases, found, strict=True):
        shouted = phrase.isupper() and len(phrase.split()) > 1  # Capitals throughout single nothing out.
        if not shouted and (kinds := [GroundType[noun.lastgroup or ""] for noun in own if noun[0].isupper()]):
            return phrase, GroundType.PEAT if GroundType.PEAT in kinds else kinds[0]
    for phrase, own in zip(phrases, found, strict=True):
        if own:
            kind = GroundType[own[-1].lastgroup or ""]
            mixed = re.search(r"\b(clay|silt|peat)( and |/| & |, )", phrase, re.I)  # The weaker half governs.
            return phrase, nouns(mixed[1])[0] if mixed and kind not in (GroundType.PEAT, GroundType.MADE) else kind
    return "", None


def _main_part(sentence: str) -> str:
    """A sentence up to what the soil contains. "Interbedded" before any noun only introduces the soils."""
    if layered := _LAYERED.search(sentence):
        before = sentence[: layered.start()]
        sentence = before if _NOUN.search(before) else before + sentence[layered.end() :]
    main, *minor = MINOR_PART.split(sentence)
    if main.strip() and not _NOUN.search(main) and not sentence.isupper() and "ecovered" not in sentence:
        for part in minor:  # "Soft grey with brown mottling CLAY", but not "grey with pockets of PEAT"
            if any(noun[0].isupper() and len(part[: noun.start()].split()) > 1 for noun in _NOUN.finditer(part)):
                return main + part
    return main
