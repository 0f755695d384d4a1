"""What a stratum's codes say of it: legend codes, geology codes and USCS group symbols."""

import re

from ..readers.soil_names import MINOR_PART, GroundType, nouns, principal

MADE_GROUND = re.compile(
    r"\bmade[\s-]?(up )?ground\b|^\W*((artificial|engineered|undocumented|uncontrolled) )?fill(ing)?\b"
    r"|(?-i:\bFILL\b)|\(fill\)",
    re.I,
)
_SYMBOL = r"(?:[GS][WPMC]|[CM][LIHV]O?|O[LH]|PT|Pt)"
_SYMBOLS = rf"{_SYMBOL}(?:\s?[-/ ]\s?{_SYMBOL})?"
_SYMBOL_IN_TEXT = re.compile(rf"(?:^|[(\[]|[,:;] )({_SYMBOLS})(?=$|[)\]]|\s?[-,:;.]|\s\(|\s[a-z])")
# The first letter of a group symbol (ASTM D2487), and the first digit of the AGS list of legend codes.
_LETTERS = {"O": GroundType.ORGANIC, "P": GroundType.PEAT} | dict.fromkeys("CM", GroundType.FINE)
_LETTERS |= dict.fromkeys("GS", GroundType.GRANULAR)
_DIGITS = {"1": GroundType.MADE, "6": GroundType.PEAT, "8": GroundType.ROCK} | dict.fromkeys("23", GroundType.FINE)
_DIGITS |= dict.fromkeys("457", GroundType.GRANULAR)


def by_code(code: str, meaning: str) -> GroundType | None:
    """The type that one code stands for. ``meaning`` is the file's explanation of it, or else the code again."""
    if not is_group_code(meaning):
        if MADE_GROUND.search(meaning):
            return GroundType.MADE
        if named := principal(meaning.strip("[]"))[1]:
            return named
    if symbol := by_symbol(meaning.upper() if len(meaning) <= 5 else meaning):
        return symbol
    if code == "101":
        return GroundType.TOPSOIL
    return _DIGITS.get(code[0]) if re.fullmatch(r"\d{3}", code) else None


def by_symbol(text: str) -> GroundType | None:
    """The type of a USCS group symbol, such as SP or CL-ML, that stands alone or apart in a text."""
    found = _SYMBOL_IN_TEXT.search(text.strip())
    if not found:
        return None
    if "PT" in found[1].upper():  # Of a dual symbol, the organic half governs.
        return GroundType.PEAT
    return GroundType.ORGANIC if "O" in found[1] else _LETTERS[found[1][0]]


def is_group_code(meaning: str) -> bool:
    """Whether a code covers several soils, as "alluvium, peat or fill" does, and so names none."""
    text = re.sub(r"\bmade[\s-]?ground\b", "fill", meaning, flags=re.I)
    parts = re.split(r"[,;/&]|\b(?:or|and|including|includes|incl)\b", text, flags=re.I)
    kinds = {found[-1] for part in parts if (found := nouns(MINOR_PART.split(part)[0]))}
    lists_fill = (
        len(parts) > 1 and GroundType.MADE in kinds and bool(re.search(r"deposit|superficial|drift", text, re.I))
    )
    return len(kinds) > 1 or lists_fill
