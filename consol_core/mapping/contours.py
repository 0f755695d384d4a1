"""Contour lines and the areas between them, traced through the cell centres of one time's raster."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import Floats, Singles
from ..messages import Message, warning
from ..mosaic import Mosaic
from .grid import Grid, cell_centres, is_corridor, round_step

MAX_LEVELS = 200
_USUAL_LEVELS = 16
_SQUARE = 256  # cells a side
_SHRUNK = 0.6  # of its cells: then a new window repays its making


@dataclass(frozen=True)
class ContourScale:
    """One scale of settlement for all times, mm."""

    low: float
    high: float
    interval: float

    @property
    def levels(self) -> Floats:
        """The multiples of the interval that enclose the range. Heave too slight to matter does not count."""
        first = math.floor(self.low / self.interval) if self.low < -self.trace else 0
        last = max(math.ceil(self.high / self.interval), first + 1, int(self.high > -self.trace))
        return np.round(np.arange(first, last + 1) * self.interval, 9)

    @property
    def trace(self) -> float:
        """Heave smaller than this is drawn as no movement, so that ground at rest is not mottled."""
        return min(0.5, self.interval / 20)


def choose_scale(low: float, high: float, interval: float | None) -> tuple[ContourScale, list[Message]]:
    span = max(high, 0) - min(low, 0)
    if interval is None:
        return ContourScale(low, high, round_step(max(span / _USUAL_LEVELS / 1.25, 0.1))), []
    if span <= MAX_LEVELS * interval:
        return ContourScale(low, high, interval), []
    wider = interval * round_step(span / MAX_LEVELS / interval)
    text = f"Contours every {interval:g} mm would number over {MAX_LEVELS}, so they are drawn every {wider:g} mm."
    return ContourScale(low, high, wider), [warning(text, "[map] contour_interval", "The interval is in millimetres.")]


@dataclass(frozen=True)
class Contours:
    lines: NDArray[np.object_]
    line_levels: Floats
    areas: NDArray[np.object_]
    area_levels: Floats
    """Of each polygon's lower limit."""


def trace(band: Mosaic, grid: Grid, scale: ContourScale) -> Contours:
    """There is no line at zero, which would only wander over ground at rest.

    A corridor is traced square by square, so its lines and areas come in lengths that meet.
    """
    lines: list[tuple[float, Any]] = []
    areas: list[tuple[float, Any]] = []
    levels = scale.levels
    limits = np.where(levels == 0, -scale.trace, levels)
    limits[0], limits[-1] = -np.inf, np.inf
    size = band.size * (_SQUARE // band.size) if is_corridor(grid, band.blocks.size) else max(grid.rows, grid.columns)
    for row, column in band.squares(size):
        rows, columns = (np.arange(a, min(a + size + 1, b)) for a, b in ((row, grid.rows), (column, grid.columns)))
        values = band.window(row, column, len(rows), len(columns))
        if min(values.shape) < 2 or np.isnan(values).all():
            continue
        low, high, window = np.nanmin(values), np.nanmax(values), _Window(values, *cell_centres(grid, rows, columns))
        for level, (lower, upper) in zip(levels, pairwise(limits), strict=False):
            if lower < high and upper >= low:
                areas.append((level, _polygons(window.above(lower), lower, upper)))
            if level and low <= level < high:
                lines.append((level, _lines(window.above(level), level)))
    return Contours(*_joined(lines), *_joined(areas))


class _Window:
    """Tracing a level reads every cell that it is given, and high levels lie in a small part of a map."""

    def __init__(self, values: Singles, x: Floats, y: Floats) -> None:
        self._values, self._x, self._y = values, x, y
        self._peaks = np.fmax.reduce(values, axis=1), np.fmax.reduce(values, axis=0)
        self._generator, self._cells = None, math.inf

    def above(self, level: float) -> Any:
        """A generator over all that lies above a level. Ask for levels in rising order."""
        (top, bottom), (left, right) = (np.flatnonzero(peaks > level)[[0, -1]] for peaks in self._peaks)
        rows, columns = slice(max(top - 1, 0), bottom + 2), slice(max(left - 1, 0), right + 2)
        if (part := self._values[rows, columns]).size < _SHRUNK * self._cells:
            self._generator, self._cells = _generator(part, self._x[columns], self._y[rows]), part.size
        return self._generator


def _generator(values: Singles, x: Floats, y: Floats) -> Any:
    import contourpy

    # Rows run south to north, so that outer rings come anticlockwise. Only "threaded" releases the GIL.
    return contourpy.contour_generator(
        x,
        y[::-1],
        values[::-1],
        name="threaded",
        thread_count=1,
        line_type="ChunkCombinedOffset",
        fill_type="ChunkCombinedOffsetOffset",
    )


def _lines(generator: Any, level: float) -> Any:
    (points,), (offsets,) = generator.lines(level)
    if points is None:
        return []
    lines = shapely.from_ragged_array(shapely.GeometryType.LINESTRING, points, (offsets,))
    return lines[shapely.length(lines) > 0]


def _polygons(generator: Any, lower: float, upper: float) -> Any:
    (points,), (rings,), (outers,) = generator.filled(lower, upper)
    if points is None:
        return []
    polygons = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, (rings, outers))
    return polygons[shapely.area(polygons) > 0]


def _joined(found: list[tuple[float, Any]]) -> tuple[NDArray[np.object_], Floats]:
    shapes = np.concatenate([np.empty(0, object), *(shapes for _, shapes in found)])
    return shapes, np.repeat(np.array([level for level, _ in found], float), [len(shapes) for _, shapes in found])
