"""Text for a stream that cannot encode every character, as when Windows redirects output to a file."""

import codecs
import unicodedata
from typing import TextIO

ERRORS = "consol.plain"
"""The name of the codec error handler."""

_PLAIN = {
    **{"█": "#", "−": "-", "–": "-", "×": "x", "′": "'", "…": "...", "≤": "<=", "≥": ">=", "±": "+/-", "·": "."},
    **{"²": "2", "³": "3", "°": " deg", "\N{NO-BREAK SPACE}": " ", "\N{NARROW NO-BREAK SPACE}": " "},
    **{"σ": "sigma", "α": "alpha", "γ": "gamma", "δ": "delta", "Δ": "delta ", "μ": "mu"},
}


def as_printed(text: str, stream: TextIO) -> str:
    """With plain characters, or else escapes, in place of those that the stream lacks."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, ERRORS).decode(encoding)


def columns_taken(text: str) -> int:
    """In a terminal, where East Asian letters take two and accents none."""
    spacing = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in spacing)


def _replace(problem: UnicodeError) -> tuple[str, int]:
    if not isinstance(problem, UnicodeEncodeError):
        raise problem
    letters = problem.object[problem.start : problem.end]
    return "".join(
        _PLAIN.get(each) or each.encode("ascii", "backslashreplace").decode() for each in letters
    ), problem.end


codecs.register_error(ERRORS, _replace)
