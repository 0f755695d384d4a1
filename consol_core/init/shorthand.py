"""Loggers' abbreviations, and Dutch descriptions and codes, in the English words that strata are classified by."""

import re

_IN_FULL = {
    r"\bC\.?D\.?G\b\.?": "completely decomposed GRANITE",  # Hong Kong
    r"\bC\.?D\.?[VT]\b\.?": "completely decomposed TUFF",
    r"\b[XE]W(?= [A-Za-z])": "extremely weathered",  # Australia and New Zealand
    r"\bCW(?= [A-Za-z])": "completely weathered",
    r"(?<=, )VS\b|\b[Ss]ft\b|(?<=, )S(?=$|,| to F\b|-F\b)": "soft",
    r"(?<=, )F(?=$|,| to St\b|-St\b)|\b[Ff]rm\b|(?<=, )medium(?=, (?:moist|wet|damp)\b)": "firm",
    r"\bVSt\b|(?<=, )St(?=$|,| to VSt\b|-VSt\b)|\b[Ss]tf\b": "stiff",
    r"(?i:\bturf(?= \(?(?:bog|peat)))": "PEAT",  # Ireland
}
_SHORTHAND = [(re.compile(short), full) for short, full in _IN_FULL.items()]
_DUTCH_SOILS = {
    r"teelaarde|bouwvoor": "TOPSOIL",
    r"ophoog\w+|ophoging|aanvulling|puin": "FILL",
    r"keileem|potklei": "glacial TILL",
    r"\w*veen": "PEAT",
    r"\w*klei": "CLAY",
    r"leem|löss|zavel": "SILT",
    r"slib": "MUD",
    r"\w*zand": "SAND",
    r"grind": "GRAVEL",
}
_DUTCH_QUALITIES = {
    r"slap(pe)?": "soft",
    r"stevige?|matig vaste?": "firm",
    r"(?<!matig )vaste?|stijf|stijve": "stiff",
    r"(?<!zwak )(humeus|humeuze|venige?|organische?)|h[23]": "organic",
}
_DUTCH_CODE = re.compile(r"(?:([KZL])[skz][1-4x]|(V)(?:m|[kz][13])|(G)[sz][1-4])((?:[hg][1-3])*)")  # NEN 5104: Ks2h1
_CODE_LETTERS = {"K": "klei", "Z": "zand", "L": "leem", "V": "veen", "G": "grind"}
_DUTCH_SOIL = re.compile(r"\b(?:" + "|".join(f"({words})" for words in _DUTCH_SOILS) + r")\b", re.I)
_ENGLISH = re.compile(r"\b(clay|silt|sand|gravel|peat|between|to|and|with)\b", re.I)


def in_full(text: str) -> str:
    """A description or a code in plain English, as far as its type of ground goes."""
    if dutch := _from_dutch(text):
        return dutch
    for short, full in _SHORTHAND:
        text = short.sub(full, text)
    return text


def _from_dutch(text: str) -> str:
    """The first soil named is the principal one, and what follows "met" (with) is a minor part."""
    if code := _DUTCH_CODE.fullmatch(text.strip()):
        text = f"{_CODE_LETTERS[text.strip()[0]]} {code[4][:2]}"
    main = re.split(r"(?i)\bmet\b", text)[0]
    if not (soil := _DUTCH_SOIL.search(main)) or _ENGLISH.search(text):
        return ""
    qualities = [english for words, english in _DUTCH_QUALITIES.items() if re.search(rf"\b({words})\b", main, re.I)]
    return " ".join([*qualities, list(_DUTCH_SOILS.values())[(soil.lastindex or 1) - 1]])
