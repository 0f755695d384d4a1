"""Fonts for a PNG. Letters that the usual font lacks are looked for in the fonts of the system."""

import os
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont, features

_FOLDERS = (
    *("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"),
    *("/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"),
    *("${WINDIR}/Fonts", "${LOCALAPPDATA}/Microsoft/Windows/Fonts"),
)
_NO_LETTER = "\uffff"  # Every font draws its sign for a missing letter.
_FIRST_SHAPED = "\u0590"  # Latin, Greek, Cyrillic and Armenian come before it.


def runs(text: str, pixels: float, bold: bool) -> list[tuple[str, ImageFont.FreeTypeFont]]:
    """A line in parts, each with a font that has its letters, if any has."""
    parts: list[tuple[str, Path]] = []
    for letter in text:
        joins = parts and unicodedata.category(letter) in ("Mn", "Mc", "Cf", "Zs") and _has(parts[-1][1], letter)
        file = parts[-1][1] if joins else _file_for(letter, bold) or _usual(bold)
        if parts and parts[-1][1] == file:
            parts[-1] = parts[-1][0] + letter, file
        else:
            parts.append((letter, file))
    # A space at the end of a part goes on its own, or one that runs from right to left would have it on the left.
    pieces = ((piece, file) for part, file in parts for piece in re.split(r"( +)$", part) if piece)
    return [(piece, _font(file, pixels, _needs_shaping(piece) and can_shape())) for piece, file in pieces]


def has_letters(text: str, bold: bool) -> bool:
    return all(unicodedata.category(letter) in ("Cf", "Zs") or _file_for(letter, bold) for letter in text)


def is_in_order(text: str) -> bool:
    """Whether its letters will be joined and ordered as their script has them."""
    return not _needs_shaping(text) or can_shape()


def can_shape() -> bool:
    """Pillow can where it finds the FriBiDi library."""
    return bool(features.check("raqm"))


def _needs_shaping(text: str) -> bool:
    """Scripts that run from right to left, or whose vowels are set about their consonants."""
    return any(
        unicodedata.bidirectional(letter) in ("R", "AL") or unicodedata.category(letter) in ("Mn", "Mc")
        for letter in text
        if letter >= _FIRST_SHAPED
    )


@cache
def _file_for(letter: str, bold: bool) -> Path | None:
    if letter.isascii() or _has(_usual(bold), letter):
        return _usual(bold)
    return next((file for file in (_usual(False), *system_fonts()) if _has(file, letter)), None)


@cache
def _usual(bold: bool) -> Path:
    """The font that matplotlib ships, found without its slow import."""
    spec = find_spec("matplotlib")
    folder = Path(spec.origin or "").parent if spec else Path()
    return folder / "mpl-data" / "fonts" / "ttf" / f"DejaVuSans{'-Bold' if bold else ''}.ttf"


@cache
def system_fonts() -> list[Path]:
    """Plain faces without serifs first."""

    def rank(file: Path) -> tuple[bool, bool, str]:
        name = file.stem.casefold()
        return any(style in name for style in ("bold", "italic", "oblique", "light", "thin")), "sans" not in name, name

    return sorted((file for file in _font_files() if "lastresort" not in file.stem.casefold()), key=rank)


def _font_files() -> Iterator[Path]:
    for folder in _FOLDERS:
        for parent, _, names in os.walk(os.path.expandvars(os.path.expanduser(folder))):
            yield from (Path(parent, name) for name in names if name.casefold().endswith((".ttf", ".otf", ".ttc")))


@cache
def _has(file: Path, letter: str) -> bool:
    try:
        font = ImageFont.truetype(file, 24, layout_engine=ImageFont.Layout.BASIC)
        drawn, missing = ((font.getlength(each), bytes(font.getmask(each))) for each in (letter, _NO_LETTER))
    except OSError:  # It is damaged, or has only bitmaps of another size.
        return False
    return drawn != missing


@cache
def _font(file: Path, pixels: float, shaped: bool) -> ImageFont.FreeTypeFont:
    if not file.is_file() and isinstance(own := ImageFont.load_default(pixels), ImageFont.FreeTypeFont):
        return own
    return ImageFont.truetype(file, pixels, layout_engine=ImageFont.Layout.RAQM if shaped else ImageFont.Layout.BASIC)
