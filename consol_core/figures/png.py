"""Marks as pixels."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
from PIL import Image, ImageDraw

from ..arrays import Floats
from ..messages import Message, listed, warning
from . import fonts
from .marks import Dot, Frames, Mark, Path, Picture, Text, strokes
from .palette import rgb

_DENSITY = 2  # pixels a point
_TYPE_SCALE = 0.9  # The usual font runs wide, so it is set a little small.
_FINE = 2 * _DENSITY  # Shapes are drawn this finely and then reduced, which smooths their edges.


def to_image(marks: Sequence[Mark], width: float, height: float) -> Image.Image:
    """Text is drawn last, over every shape."""
    marks = list(_on_show(marks))
    image = Image.new("RGB", (round(width) * _FINE, round(height) * _FINE), "white")
    pen = ImageDraw.Draw(image, "RGBA")
    for mark in marks:
        match mark:
            case Path():
                _path(pen, mark)
            case Dot() if math.isfinite(mark.x + mark.y):
                radius = (mark.radius + (mark.width / 2 if mark.stroke else 0)) * _FINE
                pen.circle((mark.x * _FINE, mark.y * _FINE), radius, mark.fill, mark.stroke, round(mark.width * _FINE))
            case Picture():
                _picture(image, mark)
    image = image.reduce(_FINE // _DENSITY)
    for mark in marks:
        if isinstance(mark, Text) and math.isfinite(mark.x + mark.y):
            _text(image, mark)
    return image


def _on_show(marks: Sequence[Mark]) -> Iterator[Mark]:
    for mark in marks:
        yield from mark.frames[mark.shown] if isinstance(mark, Frames) else [mark]


def _path(pen: ImageDraw.ImageDraw, path: Path) -> None:
    for part in strokes(path):
        points = part * _FINE
        if path.fill:
            pen.polygon(points.ravel().tolist(), (*rgb(path.fill), round(255 * path.opacity)))
        if path.stroke:
            for piece in _dashes(points, path.dash * _FINE) if path.dash else [points]:
                pen.line(piece.ravel().tolist(), path.stroke, max(round(path.width * _FINE), 1))


def _dashes(points: Floats, dash: float) -> Floats:
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    at = np.arange(0, along[-1], 1.6 * dash)[:, None] + [0, dash / 2, dash]
    return np.stack([np.interp(at, along, column) for column in points.T], axis=-1)


def _picture(image: Image.Image, picture: Picture) -> None:
    width, height = max(round(picture.width * _DENSITY), 1), max(round(picture.height * _DENSITY), 1)
    grown = _FINE // _DENSITY
    layer = (
        picture.render(width, height).convert("RGBA").resize((width * grown, height * grown), Image.Resampling.NEAREST)
    )
    image.paste(layer, (round(picture.left * _FINE), round(picture.top * _FINE)), layer)


def _text(image: Image.Image, text: Text) -> None:
    parts = fonts.runs(_words(text), text.size * _DENSITY * _TYPE_SCALE, text.bold)
    lengths = [font.getlength(words) for words, font in parts]
    x, y, drop = text.x * _DENSITY, text.y * _DENSITY, 0.35 * text.size * _DENSITY

    def write(target: Image.Image, left: float, baseline: float, ink: str | int, halo: int) -> None:
        for (words, font), offset in zip(parts, accumulate(lengths, initial=0.0), strict=False):
            at = left + offset, baseline
            ImageDraw.Draw(target).text(at, words, ink, font, "ls", stroke_width=halo, stroke_fill="white")

    if text.upright:
        strip = Image.new("L", (round(sum(lengths)) + 4, round(text.size * _DENSITY * 2)))
        write(strip, 2, strip.height / 2 + drop, 255, 0)
        strip = strip.rotate(90, expand=True)
        image.paste(text.colour, (round(x - strip.width / 2), round(y - strip.height / 2)), strip)
    else:
        before = {"start": 0, "middle": 0.5, "end": 1}[text.anchor] * sum(lengths)
        write(image, x - round(before), y + drop, text.colour, 2 * text.halo)


def _words(text: Text) -> str:
    return unicodedata.normalize("NFC", " ".join(text.text.split()))


def illegible(marks: Sequence[Mark], place: str) -> Iterator[Message]:
    """Warnings of the text that this machine cannot draw properly."""
    texts = [(_words(mark), mark.bold) for mark in _on_show(marks) if isinstance(mark, Text)]
    instead = "The other outputs have them right."
    if lacking := [words for words, bold in texts if not fonts.has_letters(words, bold)]:
        text = f"No font on this computer has all the letters of these names, so some show as boxes: {listed(lacking)}."
        yield warning(text, place, f"{instead} Install a font for their script, such as Noto Sans.")
    if jumbled := [words for words, _ in texts if not fonts.is_in_order(words)]:
        text = f"The letters of these names are drawn backwards or unjoined: {listed(jumbled)}."
        yield warning(text, place, f"{instead} Install the FriBiDi library, which Pillow needs for their script.")
