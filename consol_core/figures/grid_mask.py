"""Stretching a grid over a picture, and cutting the picture to the map's boundary."""

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools

_REACH = 3  # cells: how far values are carried to meet a boundary that runs between cell centres


class GridMask:
    """For grids whose ``known`` cells are alike. ``outline`` is in shares of their width and height, from top left."""

    def __init__(self, known: Bools, outline: BaseGeometry | None = None) -> None:
        self._outline, self._wanted = outline, known.copy()
        self._source = None if known.all() else _nearest_known(known)
        self._blanks: dict[tuple[int, int], Bools] = {}
        if outline is not None:  # Only cells inside it that have no answer stay blank.
            rows, columns = np.nonzero(~known)
            inside = shapely.contains_xy(outline, (columns + 0.5) / known.shape[1], (rows + 0.5) / known.shape[0])
            self._wanted[rows, columns] = ~inside

    def stretch(self, values: NDArray[np.floating], width: int, height: int) -> NDArray[np.float32]:
        filled = values if self._source is None else np.nan_to_num(values.take(self._source))
        return _resized(filled.astype(np.float32, copy=False), width, height)

    def blank(self, width: int, height: int) -> Bools:
        """The pixels that have no value."""
        if (width, height) not in self._blanks:
            blank = _resized(self._wanted * np.uint8(255), width, height) < 128
            if self._outline is not None:
                blank |= _outside(self._outline, width, height)
            self._blanks[width, height] = blank
        return self._blanks[width, height]


def _resized(grid: np.ndarray, width: int, height: int) -> np.ndarray:
    return np.asarray(Image.fromarray(grid).resize((width, height), Image.Resampling.BILINEAR))


def _outside(outline: BaseGeometry, width: int, height: int) -> Bools:
    image = Image.new("L", (width, height), 1)
    pen = ImageDraw.Draw(image)
    for part in sorted(shapely.get_parts(outline), key=lambda part: -part.envelope.area):  # Islands after their holes.
        for number, ring in enumerate(shapely.get_rings(part)):
            pen.polygon((shapely.get_coordinates(ring) * [width, height]).ravel().tolist(), int(number > 0))
    return np.asarray(image) > 0


def _nearest_known(known: Bools) -> NDArray[np.intp]:
    """For each cell, the flat index of a known cell close by; its own if there is none."""
    source, known = np.arange(known.size).reshape(known.shape), known.copy()
    for here, there in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])) * _REACH:
        for to, beside in ((here, there), (there, here)):
            empty = ~known[to] & known[beside]
            source[to][empty] = source[beside][empty]
            known[to] |= empty
    return source
