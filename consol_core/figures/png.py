"""Marks as pixels."""

import math
import pathlib
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..arrays import Floats
from .marks import Dot, Frames, Mark, Path, Picture, Text, strokes
from .palette import rgb

_DENSITY = 2  # pixels a point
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
    font = _font(text.size, text.bold)
    words = " ".join(text.text.split())
    x, y = text.x * _DENSITY, text.y * _DENSITY
    if text.upright:
        strip = Image.new("L", (round(font.getlength(words)) + 4, round(text.size * _DENSITY * 2)))
        ImageDraw.Draw(strip).text((strip.width / 2, strip.height / 2), words, 255, font, "mm")
        strip = strip.rotate(90, expand=True)
        image.paste(text.colour, (round(x - strip.width / 2), round(y - strip.height / 2)), strip)
    else:
        anchor = {"start": "ls", "middle": "ms", "end": "rs"}[text.anchor]
        at = (x, y + 0.35 * text.size * _DENSITY)
        ImageDraw.Draw(image).text(
            at, words, text.colour, font, anchor, stroke_width=2 * text.halo, stroke_fill="white"
        )


@cache
def _font(size: float, bold: bool) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """The font that matplotlib ships, found without its slow import. It runs wide, so it is set a little small."""
    pixels = size * _DENSITY * 0.9
    spec = find_spec("matplotlib")
    folder = pathlib.Path(spec.origin or "").parent if spec else pathlib.Path()
    file = folder / "mpl-data" / "fonts" / "ttf" / f"DejaVuSans{'-Bold' if bold else ''}.ttf"
    return (
        ImageFont.truetype(file, pixels, layout_engine=ImageFont.Layout.BASIC)
        if file.is_file()
        else ImageFont.load_default(pixels)
    )
