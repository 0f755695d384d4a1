"""Marks as SVG."""

import base64
import io
import math
import re
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from .marks import Dot, Frames, Mark, Path, Picture, Text, strokes

_SHARP, _QUICK = 2.0, 1.1  # pixels a point: for what is printed, and for what is only slid through
_FONT = "Helvetica,Arial,'Liberation Sans',sans-serif"
_NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def to_svg(marks: Sequence[Mark], width: float, height: float, title: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:.0f}" width="{width:g}" '
        f'height="{height:.0f}" role="img" aria-label="{_plain(title)}" font-family="{_FONT}" fill="none" '
        f'stroke-linejoin="round"><rect width="100%" height="100%" fill="#fff"/>{_marks(marks, _SHARP)}</svg>'
    )


def _marks(marks: Sequence[Mark], density: float) -> str:
    return "".join(_mark(mark, density) for mark in marks)


def _mark(mark: Mark, density: float) -> str:
    match mark:
        case Path():
            return _path(mark)
        case Dot() if math.isfinite(mark.x + mark.y):
            circle = f'<circle cx="{mark.x:.1f}" cy="{mark.y:.1f}" r="{mark.radius:g}"{_paint(mark)}'
            return _close(circle, "circle", mark.tip)
        case Text() if math.isfinite(mark.x + mark.y):
            return _text(mark)
        case Picture():
            return _picture(mark, density)
        case Frames():
            return "".join(
                f'<g data-frame="{index}">{_marks(frame, density)}</g>'
                if index == mark.shown
                else f'<g data-frame="{index}" display="none">{_marks(frame, _QUICK)}</g>'
                for index, frame in enumerate(mark.frames)
            )
    return ""


def _path(path: Path) -> str:
    data = _data(path.parts)
    if "n" in data:  # nan or inf; looking for them in the text is far quicker than in each of the many small parts
        data = _data(strokes(path))
    if not data:
        return ""
    dash = f' stroke-dasharray="{path.dash:g} {path.dash * 0.6:g}"' if path.dash else ""
    opacity = f' fill-opacity="{path.opacity:g}"' if path.opacity < 1 else ""
    return _close(f'<path d="{data}"{_paint(path)}{dash}{opacity}', "path", path.tip)


def _data(parts: Iterable[ArrayLike]) -> str:
    numbers = (np.ravel(part).tolist() for part in parts)
    return "".join(("M" + "%.1f,%.1f " * (len(part) // 2)) % tuple(part) for part in numbers if part)


def _text(text: Text) -> str:
    extras = (
        (text.anchor != "start", f' text-anchor="{text.anchor}"'),
        (text.bold, ' font-weight="bold"'),
        (text.upright, f' transform="rotate(-90 {text.x:.1f} {text.y:.1f})"'),
        (text.halo, ' stroke="#fff" stroke-width="2.4" stroke-opacity=".85" paint-order="stroke"'),
    )
    return (
        f'<text x="{text.x:.1f}" y="{text.y + 0.35 * text.size:.1f}" font-size="{text.size:g}" fill="{text.colour}"'
        f"{''.join(extra for wanted, extra in extras if wanted)}>{_plain(text.text)}</text>"
    )


def _picture(picture: Picture, density: float) -> str:
    data = io.BytesIO()
    image = picture.render(max(round(picture.width * density), 1), max(round(picture.height * density), 1))
    image.save(data, "png", compress_level=3)
    return (
        f'<image x="{picture.left:.1f}" y="{picture.top:.1f}" width="{picture.width:.1f}" '
        f'height="{picture.height:.1f}" preserveAspectRatio="none" '
        f'href="data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"/>'
    )


def _paint(mark: Path | Dot) -> str:
    fill = f' fill="{mark.fill}"' if mark.fill else ""
    return fill + (f' stroke="{mark.stroke}" stroke-width="{mark.width:g}"' if mark.stroke else "")


def _close(opening: str, tag: str, tip: str) -> str:
    return f"{opening}><title>{_plain(tip)}</title></{tag}>" if tip else f"{opening}/>"


def _plain(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))
