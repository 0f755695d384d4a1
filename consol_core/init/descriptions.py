"""What type of ground a stratum is. Its own description governs; its codes fill in, or cast doubt."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from ..readers.soil_names import ASIDE, MINOR_PART, GroundType, nouns, principal, without_beneath
from .codes import MADE_GROUND, by_code, by_symbol, is_group_code
from .consistency import CLAYS, ORGANIC, fine_soil, stated_consistency
from .shorthand import in_full
from .weak_rock import weathered

_MADE_ELSEWHERE = re.compile(  # "no made ground", "pushed down from the made ground"
    r"\b(no|not|from|below|beneath|under|underlying|overlying|underlies)( the)?( above| overlying)? "
    r"(made[\s-]?ground|fill)\b",
    re.I,
)
_ARTEFACTS = re.compile(r"\b(bricks?|ash|clinker|slag|concrete|glass|plastics|pottery|rubble|tarmac|reworked)\b", re.I)
_REFUSE = re.compile(r"\b(landfill|refuse|domestic|household|sawdust|sludge|slurry)\b", re.I)
_NATURAL = re.compile(r"\b(alluvi\w+|deposits?|glacial|till|formation|terrace)\b", re.I)
_NOTHING_SEEN = re.compile(
    r"\b(no (core )?(recovery|returns?|samples?|description)|no core|n/r|(nil|zero) recovery|(core|flush) loss"
    r"|azcl|void|cavity|loss of core|not (logged|recovered|sampled))\b",
    re.I,
)
_DRILLING = re.compile(
    r"\b(open\s?hol\w+|refer to|blank|water|sampling|drill(ed|ing)|(end|base|bottom) of|terminated|refusal|casing"
    r"|chisell?ing|obstruction|pre-?(bored|drilled)|inspection pit|overburden|wash ?bor\w+|hand[ -]dug|eoh"
    r"|(hydro|vacuum|air)[ -]?excavat\w+|groundwater|(bore)?hole complete\w*)\b",
    re.I,
)
_OBSTRUCTION = re.compile(r"\W*(obstruction|refusal)\b.*\bboulders? or\b", re.I)
_HEDGE = re.compile(r"\b(possibl[ey]|probabl[ey]|presum\w+|assumed(?! zone)|likely|suspected)\b|\?", re.I)
_AS_ABOVE = re.compile(
    r"\W*(as above|as before|same as|ditto|becom\w+|turning|with|locally|occasional\w*|(below|from|at|between) \d|\d)",
    re.I,
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z.])(?=[A-Z]{4})")  # "siltyCLAY", where a line was continued
_LONGEST = 600  # characters: the soil's name comes early in a description.
_FILL = (GroundType.TOPSOIL, GroundType.MADE, GroundType.SOFT_MADE)


@dataclass(frozen=True)
class Classification:
    """A stratum's type; and, where the evidence allows another, which and why."""

    kind: GroundType
    alternative: GroundType | None = None
    doubt: str = ""
    conflict: bool = False  # between the description and a code


def classify(description: str, codes: Iterable[str] = (), meanings: Mapping[str, str] | None = None) -> Classification:
    """``meanings`` holds the file's own explanation of its codes."""
    explained = tuple((code, in_full((meanings or {}).get(code, code)[:_LONGEST].replace("_", " "))) for code in codes)
    return _classify(description[:_LONGEST], explained)


def continued(description: str, above: GroundType) -> GroundType | None:
    """The type of a stratum that is only described by how it differs from the one above, as "becoming stiff" is."""
    if not _AS_ABOVE.match(description) or principal(description)[1]:
        return None
    return (stated_consistency(MINOR_PART.split(description)[0]) if above in CLAYS else None) or above


@lru_cache(maxsize=8192)
def _classify(description: str, codes: tuple[tuple[str, str], ...]) -> Classification:
    text = _MADE_ELSEWHERE.sub("", _RUN_TOGETHER.sub(" ", in_full(description)))
    coded = [(code, kind) for code, meaning in codes if (kind := _by_code(code, meaning))]
    meanings = [meaning for _, meaning in codes if not is_group_code(meaning)]
    code, code_kind = coded[0] if coded else ("", None)
    phrase, named = principal(text)
    if MADE_GROUND.search(own := without_beneath(text)):
        return _made_ground(own)
    if _NOTHING_SEEN.search(phrase if named else text) and not _seen(phrase):
        guess = named or next(iter(nouns(own)), code_kind)
        return Classification(GroundType.NOT_LOGGED, guess or GroundType.SOFT, "nothing was recovered")
    if _OBSTRUCTION.match(text) and _HEDGE.search(text):
        return Classification(GroundType.NOT_LOGGED, named, "the driller only guessed at it" if named else "")
    named = named or by_symbol(text)
    if any(kind is GroundType.MADE for _, kind in coded) and _may_be_fill(text, named):
        return _made_ground(text)
    kind = named or code_kind or _mentioned(own)
    if kind is None:
        unlogged = _DRILLING.search(" ".join([text, *meanings])) or own != text or "999" in dict(codes)
        unlogged = unlogged or any(map(_NOTHING_SEEN.search, meanings))
        return Classification(GroundType.NOT_LOGGED if unlogged else GroundType.UNKNOWN)
    if kind is GroundType.MADE:
        return _made_ground(text)
    if kind is GroundType.GRANULAR and re.search(r"non.?intact", text, re.I):
        return Classification(GroundType.ROCK)  # Core that broke up in the barrel.
    if kind is GroundType.ROCK and (soil := weathered(own if named else " ".join([own, *meanings]), code_kind)):
        return Classification(soil, GroundType.ROCK, "rock that is described as a soil")
    described = fine_soil(phrase or own, own, meanings, bool(named)) if kind is GroundType.FINE else kind
    if code_kind and _disagree(kind, code_kind, phrase):
        return Classification(described, code_kind, f"its code, {code}, says {code_kind}", conflict=True)
    return Classification(described, *_doubt(described, phrase, own))


_by_code = lru_cache(maxsize=1024)(by_code)


def _seen(phrase: str) -> bool:
    """Whether the driller names the soil outright, though no core came up."""
    return bool(re.search(r"\b[A-Z]{4,}\b", phrase)) and not phrase.isupper() and not _HEDGE.search(phrase)


def _may_be_fill(text: str, named: GroundType | None) -> bool:
    """Whether a description leaves room for a code that says made ground."""
    if named is None or _ARTEFACTS.search(text):
        return True
    vague = named is GroundType.GRANULAR or (named is GroundType.FINE and not stated_consistency(text))
    return vague and not _NATURAL.search(text)


def _mentioned(text: str) -> GroundType | None:
    """The last resort: a noun in an aside or a minor part. Only a soil that broken core came up as makes it rock."""
    if _AS_ABOVE.match(text) or not (found := nouns(text)):
        return None
    contained = re.search(r"\b(with|containing|fragments?|pieces)\b", text, re.I) and "ecovered as" not in text
    return None if contained and found[-1] is GroundType.ROCK else found[-1]


def _made_ground(text: str) -> Classification:
    """Made ground settles as what it is made of."""
    material = re.sub(r"\bmade[\s-]?(up )?ground\b|\bfill\b", " ", text, flags=re.I)
    material = re.sub(r"^\W*(compris\w+|consisting of|composed of|of)\b", "", material, flags=re.I)
    phrase, named = principal(material)
    if named is None:
        phrase, named = principal(". ".join(aside.strip("()[]") for aside in ASIDE.findall(material)))
    named = named or by_symbol(material.strip(" :-"))
    if named is GroundType.FINE:
        named = fine_soil(phrase, material, [], True)
    elif named in (None, *_FILL) and re.search(r"\bpeaty\b", MINOR_PART.split(material)[0], re.I):
        named = GroundType.ORGANIC
    if named in (GroundType.PEAT, GroundType.ORGANIC):
        return Classification(named, GroundType.MADE, f"made ground that is {named}")
    if named is GroundType.SOFT:
        return Classification(GroundType.SOFT_MADE)
    if _REFUSE.search(text):
        return Classification(GroundType.ORGANIC, GroundType.MADE, "made ground with refuse, which decays")
    if named is GroundType.FINE:
        return Classification(GroundType.MADE, GroundType.SOFT_MADE, "clay fill of no stated consistency")
    return Classification(GroundType.MADE, *_doubt(GroundType.MADE, "", material))


def _disagree(kind: GroundType, code_kind: GroundType, phrase: str) -> bool:
    alike = ({kind}, {GroundType.FINE, GroundType.ORGANIC}, set(_FILL))
    return code_kind not in nouns(phrase) and not any({kind, code_kind} <= each for each in alike)


def _doubt(kind: GroundType, phrase: str, text: str) -> tuple[GroundType | None, str]:
    """A softer type that the description itself hints at, and the hint."""
    if kind in (GroundType.PEAT, GroundType.ORGANIC):
        return None, ""
    if re.search(r"\bpeaty\b", phrase, re.I):
        return GroundType.ORGANIC, "it is peaty"
    if kind is GroundType.TOPSOIL:
        return None, ""
    if kind is not GroundType.ROCK and (GroundType.PEAT in nouns(text) or (kind in CLAYS and ORGANIC.search(phrase))):
        return GroundType.ORGANIC, "it holds peat or organic matter"
    if kind is GroundType.SOFT:
        return (GroundType.FIRM, "it is partly firm") if re.search(r"\b(firm|stiff)\b", phrase, re.I) else (None, "")
    if kind is not GroundType.ROCK and re.search(r"\bsoft\b", text, re.I):
        return GroundType.SOFT, "it is partly soft"
    if kind is GroundType.GRANULAR and re.search(r"\b(and|to) (\w+ ){0,2}(CLAY|SILT)\b", phrase):
        return GroundType.FIRM, "it is partly clay or silt"
    if kind is GroundType.ROCK and re.search(r"recovered as [^.]*\b(clay|silt)\b", text, re.I):
        return GroundType.STIFF, "it was recovered as clay or silt"
    return None, ""
