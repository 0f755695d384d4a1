"""A true-to-scale plan on a figure: shapes, labels that keep clear of each other, a scale bar and a north arrow."""

from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..display.units import Unit, figures
from .axes import nice_step
from .marks import Anchor, Mark, Path, Text, corners, shorten
from .palette import INK, MUTED

Box = tuple[float, float, float, float]


class PlanSheet:
    """An ``extent`` (west, south, east, north) as large as will fit in a ``room`` (left, top, right, bottom)."""

    def __init__(self, extent: Box, room: Box) -> None:
        west, south, east, north = extent
        self.left, self.top, self.right, bottom = room
        self.scale = min((self.right - self.left) / (east - west), (bottom - self.top) / (north - south))
        self.bottom = self.top + max((north - south) * self.scale, min(120.0, bottom - self.top))
        self._middle = np.array([west + east, south + north]) / 2
        self._centre = np.array([self.left + self.right, self.top + self.bottom]) / 2
        self.taken = np.empty((0, 4))

    def at(self, places: ArrayLike) -> Floats:
        """Places (..., 2) in the working frame, on the figure."""
        return self._centre + (np.asarray(places) - self._middle) * [self.scale, -self.scale]

    def where(self, points: ArrayLike) -> Floats:
        """The inverse of ``at``."""
        return self._middle + (np.asarray(points) - self._centre) / [self.scale, -self.scale]

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def outlines(self, shapes: Iterable[BaseGeometry | None]) -> list[Floats]:
        """The visible parts of the shapes' lines, on the figure."""
        lines = [shape.boundary if shape.area else shape for shape in shapes if shape is not None]
        drawn = shapely.transform(np.array(lines, dtype=object), self.at)
        visible = shapely.clip_by_rect(drawn, self.left - 0.5, self.top - 0.5, self.right + 0.5, self.bottom + 0.5)
        return [shapely.get_coordinates(part) for part in shapely.get_parts(shapely.simplify(visible, 0.1))]

    def claim(self, choices: Iterable[Text]) -> list[Mark]:
        """The first of some labels that lies on the sheet and clear of the others, if any does."""
        for label in choices:
            left, top, right, bottom = label.box
            a, b, c, d = self.taken.T
            clear = not ((a < right) & (c > left) & (b < bottom) & (d > top)).any()
            if clear and self.holds(left, top) and self.holds(right, bottom):
                self.reserve(label.box)
                return [label]
        return []

    def reserve(self, boxes: ArrayLike) -> None:
        self.taken = np.vstack([self.taken, boxes])

    def name(
        self, x: float, y: float, text: str, colour: str = INK, size: float = 8.5, bold: bool = False
    ) -> list[Mark]:
        """A label beside a point of the figure."""
        text, gap = shorten(text, 34), 0.7 * size
        sides: tuple[tuple[float, float, Anchor], ...] = (
            (gap, 0, "start"),
            (-gap, 0, "end"),
            (0, -1.8 * gap, "middle"),
            (0, 1.8 * gap, "middle"),
        )
        return self.claim(Text(x + dx, y + dy, text, size, colour, to, bold, halo=True) for dx, dy, to in sides)

    def scale_bar(self, right: float, top: float, unit: Unit, longest: float = 130) -> list[Mark]:
        length = nice_step(unit(longest / self.scale) / 2.5, 1)
        x = right - np.linspace(length / unit.factor * self.scale, 0, 5)
        blocks = [corners(x[i], top, x[i + 1], top + 4) for i in range(4)]
        return [
            Path(blocks[::2], INK, 0.6, INK),
            Path(blocks[1::2], INK, 0.6),
            Text(x[0], top + 13, "0", 9.5, MUTED, "middle"),
            Text(x[-1], top + 13, f"{figures(length)} {unit.symbol}", 9.5, MUTED, "middle"),
        ]


def north_arrow(x: float, top: float) -> list[Mark]:
    tip, tail = (x, top + 12), (x, top + 30)
    return [
        Text(x, top + 4, "N", 10.5, INK, "middle", bold=True),
        Path([[tip, (x - 6, top + 36), tail, tip]], INK, 0.7, INK),
        Path([[tip, (x + 6, top + 36), tail, tip]], INK, 0.7),
    ]
