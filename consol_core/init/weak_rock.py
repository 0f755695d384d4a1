"""Rock by name that is soil by nature: putty chalk, and rock that has weathered to sand or clay."""

import re

from ..readers.soil_names import ASIDE, MINOR_PART, GroundType, principal
from .consistency import stated_consistency

_SOIL_LIKE = re.compile(
    r"(?<!locally )\b(structureless|putty|remoulded|reworked|saprolit\w+|residual|rotten|destructured"
    r"|(completely|totally|fully|extremely)( to highly)? (weathered|decomposed))\b"
    r"|(?<!ly )\bdecomposed\b",
    re.I,
)
_SOIL_GRADE = re.compile(r"\bgrade:? (VI?|D[mc]?)\b|\bas (\w+ ){0,3}putty\b|(?-i:\b(CD[GVT]|D[mc])\b)", re.I)
_WEATHERED = re.compile(r"(?<!slightly )(?<!moderately )(?<!partially )\b(weathered|decomposed)\b", re.I)
_MATERIAL = re.compile(
    r"(?:\b(?:composed of|comprising|consisting of|as|(?:weathered|decomposed) to)\b|:)([^.]*)", re.I
)
_RECOVERED_AS_CLAY = re.compile(r"recovered as:? ((?:an? |very )*(?:soft|firm|stiff)\b[^.]*)", re.I)
_CLAY_ROCK = re.compile(r"\b(chalk|shale|(mud|clay|silt|marl)stone)\b", re.I)


def weathered(description: str, by_code: GroundType | None) -> GroundType | None:
    """The soil that a rock's description amounts to; None if it is rock."""
    phrase = principal(description)[0] or MINOR_PART.split(description)[0]
    asides = [aside.strip("()[]") for aside in ASIDE.findall(description)]
    lead = " ".join([phrase, *(MINOR_PART.split(aside)[0] for aside in asides)])
    consistency = stated_consistency(phrase) if re.search(r"\b(soft|firm|stiff)\b", phrase, re.I) else None
    chalk = "chalk" in phrase.lower()
    if not (_SOIL_LIKE.search(lead) or _SOIL_GRADE.search(description)):
        if consistency and _CLAY_ROCK.search(phrase):  # A driller's soft rock is not as soft as soft clay.
            return GroundType.FIRM if chalk and consistency is not GroundType.STIFF else GroundType.STIFF
        turned = re.findall(r"(?:weathered|decomposed) to\b([^.]*)", phrase, re.I)
        turned += _RECOVERED_AS_CLAY.findall(description)
        return _material([*asides, *turned]) if _WEATHERED.search(phrase) else None
    if soil := _material([*asides, *_MATERIAL.findall(description), *description.split(". ")[1:2]]):
        return consistency if consistency and soil is GroundType.STIFF else soil
    if consistency:
        return consistency
    if by_code is GroundType.GRANULAR or re.search(r"sandstone|\bDc\b", lead, re.I):
        return GroundType.GRANULAR
    return GroundType.FIRM if "putty" in description.lower() else GroundType.STIFF


def _material(texts: list[str]) -> GroundType | None:
    for phrase, kind in map(principal, texts):
        if kind is GroundType.GRANULAR:
            return kind
        if kind is GroundType.FINE:
            return stated_consistency(phrase) or GroundType.STIFF
    return None
