"""A surface as a picture of coloured classes with contour lines between them."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..arrays import Floats
from ..display.units import Unit, figures
from .axes import nice_step
from .grid_mask import GridMask
from .marks import Mark, Path, Text, corners
from .palette import INK, MUTED, ramp, rgb, settlement_colour

_MOST_CLASSES = 16
_LINE, _CLEAR = 32, 64  # In the palette: a class's line is this far after its fill; then nothing.


@dataclass(frozen=True)
class ColourScale:
    """``count`` classes of equal ``step``, the lowest beginning at ``first`` steps."""

    step: float
    first: int
    count: int
    unit: Unit

    @classmethod
    def covering(cls, low: float, high: float, interval: float, unit: Unit) -> "ColourScale":
        """Classes at the contour interval where that is round in ``unit`` and gives few enough; else at round steps."""
        span = max(high, 0) - min(low, 0) or 1.0
        shown = unit(interval)
        if abs(shown - float(f"{shown:.2g}")) > 1e-9 or not 0 < span <= _MOST_CLASSES * interval:
            interval = nice_step(unit(span), _MOST_CLASSES) / unit.factor
        first = min(math.floor((low + _trace(interval)) / interval), 0)
        last = math.ceil(high / interval) if high > _trace(interval) else 0
        return cls(interval, first, max(last - first, 1), unit)

    @cached_property
    def levels(self) -> Floats:
        return (self.first + np.arange(self.count + 1, dtype=np.float64)) * self.step

    @cached_property
    def colours(self) -> list[str]:
        return [settlement_colour((a + b) / 2, self.levels[0], self.levels[-1]) for a, b in pairwise(self.levels)]

    def label(self, index: int) -> str:
        return figures(self.unit(self.levels[index]))

    def classify(self, values: NDArray[np.floating], mask: GridMask, width: int, height: int) -> NDArray[np.uint8]:
        """The class at each pixel of a picture of a grid. Pixels with no value are beyond the last class."""
        pixels = mask.stretch(values / np.float32(self.step) - np.float32(self.first), width, height)
        classes = np.clip(pixels, 0, self.count - 1).astype(np.uint8)
        if 0 < -self.first < self.count:
            classes[(classes == -self.first - 1) & (pixels > -self.first - _trace(self.step) / self.step)] += 1
        classes[mask.blank(width, height)] = _CLEAR
        return classes

    def picture(self, values: NDArray[np.floating], mask: GridMask, width: int, height: int) -> Image.Image:
        classes = self.classify(values, mask, width, height)
        image = Image.fromarray(classes + edges(classes) * np.uint8(_LINE))
        fills = self.colours + ["#ffffff"] * (_LINE - self.count)
        lines = [ramp((fill, "#30140a"), 0.38) for fill in fills]
        image.putpalette([channel for colour in (*fills, *lines, "#ffffff") for channel in rgb(colour)])
        image.info["transparency"] = _CLEAR
        return image

    def key(self, left: float, top: float, width: float, title: str) -> list[Mark]:
        """A colour bar under its title."""
        x = np.linspace(left, left + width, self.count + 1)
        every = 1 if width / self.count > 6 * len(self.label(-1)) + 6 else 2
        marks: list[Mark] = [Text(left, top + 5, self.unit.heading(title), 10, INK)]
        marks += [
            Path([corners(a, top + 14, b, top + 24)], MUTED, 0.4, colour)
            for (a, b), colour in zip(pairwise(x), self.colours, strict=True)
        ]
        ticks = [i for i in range(self.count + 1) if (self.first + i) % every == 0]
        return marks + [Text(x[i], top + 32, self.label(i), 9.5, MUTED, "middle") for i in ticks]


def edges(classes: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """The pixels that lie along the low edge of their class."""
    found = np.zeros(classes.shape, dtype=bool)
    for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        found[here] |= classes[here] > classes[there]
        found[there] |= classes[there] > classes[here]
    return found & (classes != _CLEAR)


def _trace(step: float) -> float:
    """Movement too slight to earn a class of heave, mm."""
    return min(step / 20, 1.0)
