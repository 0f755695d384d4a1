"""What figures are made of. Positions are in points of the figure, from its top left corner."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .palette import INK

if TYPE_CHECKING:
    from PIL.Image import Image

Anchor = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class Path:
    """Lines, or with a ``fill`` closed shapes. Each part is (k, 2); a NaN breaks a line."""

    parts: Sequence[ArrayLike]
    stroke: str | None = INK
    width: float = 1.0
    fill: str | None = None
    opacity: float = 1.0
    """Of the fill."""
    dash: float = 0.0
    tip: str = ""


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    radius: float = 2.5
    fill: str | None = INK
    stroke: str | None = None
    width: float = 1.0
    tip: str = ""


@dataclass(frozen=True)
class Text:
    """One line of plain text, centred on ``y``."""

    x: float
    y: float
    text: str
    size: float = 10.5
    colour: str = INK
    anchor: Anchor = "start"
    bold: bool = False
    upright: bool = False
    """Turned to read upwards."""
    halo: bool = False

    @property
    def box(self) -> tuple[float, float, float, float]:
        """About the room that it takes: left, top, right, bottom."""
        width = text_width(self.text, self.size)
        left = self.x - width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        return left, self.y - self.size * 0.6, left + width, self.y + self.size * 0.6


@dataclass(frozen=True)
class Picture:
    left: float
    top: float
    width: float
    height: float
    render: Callable[[int, int], "Image"]
    """Makes it at a width and height in pixels."""


@dataclass(frozen=True)
class Frames:
    """Sets of marks of which one is on show, for a slider to step through."""

    frames: Sequence[Sequence["Mark"]]
    shown: int


Mark = Path | Dot | Text | Picture | Frames


def text_width(text: str, size: float = 10.5) -> float:
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 0.95
    return 0.68 if letter.isupper() else 0.32 if letter in " .,:iljtfr" else 0.57


def shorten(text: str, letters: int = 26) -> str:
    """Cut from the middle, since names tend to differ at their ends."""
    text, tail = " ".join(text.split()), letters // 3
    return text if len(text) <= letters else f"{text[: letters - tail - 1]}…{text[-tail:]}"


def corners(left: float, top: float, right: float, bottom: float) -> list[tuple[float, float]]:
    """A closed rectangle."""
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def strokes(path: Path) -> list[Floats]:
    """A path's parts as arrays, split where a value is missing."""
    found = []
    for part in path.parts:
        points = np.asarray(part, dtype=float).reshape(-1, 2)
        if (finite := np.isfinite(points)).all():
            found.append(points)
        else:
            changes = np.flatnonzero(np.diff(finite.all(axis=1), prepend=False, append=False)).tolist()
            found += [points[first:end] for first, end in zip(changes[::2], changes[1::2], strict=True)]
    return [points for points in found if len(points) > 1]
