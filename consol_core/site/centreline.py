"""A line in plan, with places along it and beside it.

A *station* is the distance along the line plus that of its start, in metres. It is the chainage, unless equations
break that. An *offset* is square to the line, and positive to the right.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats, batches

_GENTLE = math.radians(3)  # a vertex that turns less is part of a curve
_EASED = 5.0  # m either side of such a vertex, over which the direction turns
_SHARP = 1e-6  # m: the same at a corner
_FAN = math.radians(2)  # between sections round a corner or a curve
_SAMPLED = 1.0  # m between the samples that find the nearest part of the line
_FOLDED = 0.9995  # of its offset: a place that is nearer than this to another part of the line belongs to that part
_CLOSED = 0.01  # m between the ends of a ring
_STRAIGHT = 0.005  # m: vertices that move an outline less are dropped


class Centreline:
    """Beyond its ends it runs straight on. ``length`` is spread evenly along it, in place of its own."""

    def __init__(self, vertices: ArrayLike, start: float = 0.0, length: float | None = None) -> None:
        points = np.asarray(vertices, float)
        self.points = points[np.r_[True, np.hypot(*np.diff(points, axis=0).T) > 10 * _SHARP]]
        steps = np.diff(self.points, axis=0)
        lengths = np.hypot(*steps.T)
        lengths *= (length or lengths.sum()) / lengths.sum()
        self.stations = start + np.r_[0, lengths.cumsum()]
        """Of the vertices."""
        self.start, self.end = float(start), float(self.stations[-1])
        self._steps = steps / lengths[:, None]  # for each metre of station
        headings = np.unwrap(np.arctan2(steps[:, 1], steps[:, 0]))
        # A ring turns from its last heading to its first, half at its end and half at its start.
        closing = (headings[0] - headings[-1] + math.pi) % math.tau - math.pi if self.is_closed else 0.0
        eased = np.minimum(np.minimum(np.roll(lengths, 1), lengths) / 2, _EASED)
        half = np.where(np.abs(np.r_[closing, np.diff(headings)]) < _GENTLE, eased, _SHARP)
        self._turns = (self.stations[:, None] + np.r_[half, half[0]][:, None] * [-1, 1]).ravel().clip(start, self.end)
        self._headings = np.r_[headings[0] - closing / 2, headings.repeat(2), headings[-1] + closing / 2]

    @property
    def is_closed(self) -> bool:
        return len(self.points) > 3 and math.dist(self.points[0], self.points[-1]) < _CLOSED

    def heading(self, station: ArrayLike) -> Floats:
        """Radians anticlockwise from the x axis, with no jump at a whole turn. At a corner it is the mean."""
        return np.interp(np.asarray(station, float), self._turns, self._headings)

    def place(self, station: ArrayLike, offset: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        """The x and y of stations and offsets, which broadcast together."""
        at, aside = np.broadcast_arrays(np.asarray(station, float), np.asarray(offset, float))
        i = np.clip(np.searchsorted(self.stations, at) - 1, 0, len(self._steps) - 1)
        foot, heading = self.points[i] + (at - self.stations[i])[..., None] * self._steps[i], self.heading(at)
        return foot[..., 0] + aside * np.sin(heading), foot[..., 1] - aside * np.cos(heading)

    def locate(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """The station and offset of places, from the nearest part of the line."""
        places = np.column_stack([np.ravel(x), np.ravel(y)]).astype(float)
        found = np.empty((2, len(places)))
        for part in batches(len(places), 100_000):
            found[:, part] = self._locate(places[part])
        return found[0], found[1]

    def square_to(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The same, as the exact inverse of ``place``, whose direction turns gradually at the vertices of a curve."""
        station, offset = self.locate(x, y)
        free = np.abs(self.heading(station + 2 * _SHARP) - self.heading(station - 2 * _SHARP)) < _GENTLE / 2
        for _ in range(3):
            (east, north), heading = self.place(station), self.heading(station)
            ahead = (x - east) * np.cos(heading) + (y - north) * np.sin(heading)
            station = station + np.where(free & (np.abs(ahead) < _GENTLE * np.abs(offset)), ahead, 0)
        return station, offset

    def part(self, begin: float, end: float) -> "Centreline":
        """As much of the line as lies between two stations."""
        begin, end = max(begin, self.start), min(end, self.end)
        inner = self.stations[(self.stations > begin + 1e-3) & (self.stations < end - 1e-3)]
        return Centreline(np.column_stack(self.place(np.r_[begin, inner, end])), begin, end - begin)

    def sections(self, begin: float, end: float, spacing: float) -> Floats:
        """Stations from ``begin`` to ``end``: no more than ``spacing`` apart, at each vertex, and close round bends."""
        turned = np.r_[0, np.abs(np.diff(self._headings)).cumsum()]
        corners = self._turns.reshape(-1, 2)
        corners = corners[np.diff(corners)[:, 0] < 3 * _SHARP].ravel()
        fans = np.interp(np.arange(_FAN, turned[-1], _FAN), turned, self._turns)
        even = np.linspace(begin, end, 1 + math.ceil((end - begin) / spacing))
        stations = np.unique(np.r_[even, self.stations, corners, fans])
        return stations[(stations >= begin) & (stations <= end)]

    def strip(self, stations: Floats, left: ArrayLike, right: ArrayLike) -> BaseGeometry:
        """The area between two offsets that are given at some ``sections``. Strips that follow each other meet exactly.

        It is rounded outside a corner, and mitred inside it.
        """
        sides = [
            self._side(stations, np.broadcast_to(np.asarray(each, float), stations.shape)) for each in (left, right)
        ]
        first, last = np.column_stack(self.place(stations[[0, -1]]))
        lines = [shapely.simplify(shapely.linestrings(side), _STRAIGHT) for side in sides]
        ring = np.vstack([first, shapely.get_coordinates(lines[0]), last, shapely.get_coordinates(lines[1])[::-1]])
        return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)

    def _side(self, stations: Floats, offsets: Floats) -> Floats:
        """(n, 2). Inside a corner, each section stops where it would come nearer to the other leg."""
        folded = self._is_folded(stations, offsets)
        if not folded.any():
            return np.column_stack(self.place(stations, offsets))
        for _ in range(3):  # Close in on each mitre.
            mitres = np.flatnonzero(np.diff(folded))
            closer = np.union1d(stations, np.linspace(stations[mitres], stations[mitres + 1], 16))
            stations, offsets = closer, np.interp(closer, stations, offsets)
            folded = self._is_folded(stations, offsets)
        ends = [end for end in (0, -1) if folded[end]]
        low, high = np.zeros(len(ends)), offsets[ends]
        for _ in range(20):
            over = self._is_folded(stations[ends], middle := (low + high) / 2)
            low, high = np.where(over, low, middle), np.where(over, middle, high)
        offsets[ends], folded[ends] = low, False
        return np.column_stack(self.place(stations[~folded], offsets[~folded]))

    def _is_folded(self, stations: Floats, offsets: Floats) -> Bools:
        return np.abs(self.locate(*self.place(stations, offsets))[1]) < _FOLDED * np.abs(offsets) - 10 * _SHARP

    @cached_property
    def _samples(self) -> tuple[Any, Floats]:
        from scipy.spatial import KDTree

        stations = np.union1d(self.stations, np.arange(self.start, self.end, _SAMPLED))
        return KDTree(np.column_stack(self.place(stations)), compact_nodes=True), stations

    def _locate(self, places: Floats) -> Floats:
        tree, sampled = self._samples
        near = sampled[tree.query(places)[1]]
        best = np.full((2, len(places)), np.inf)
        for side in ("left", "right"):  # At a vertex, either of its segments may be the nearer.
            i = np.clip(np.searchsorted(self.stations, near, side) - 1, 0, len(self._steps) - 1)
            step, apart = self._steps[i], places - self.points[i]
            along = (apart * step).sum(axis=1) / (step * step).sum(axis=1)
            along = np.clip(along, 0, self.stations[i + 1] - self.stations[i])
            station, (east, north) = self.stations[i] + along, (apart - along[:, None] * step).T
            heading = self.heading(station)
            offset = np.copysign(np.hypot(east, north), east * np.sin(heading) - north * np.cos(heading))
            best = np.where(np.abs(offset) < np.abs(best[1]), [station, offset], best)
        for end, at in ((0, self.start), (-1, self.end)) * (not self.is_closed):
            beyond = np.flatnonzero(np.abs(best[0] - at) < 1e-9)
            (dx, dy), (east, north) = self._steps[end], (places[beyond] - self.points[end]).T
            size = math.hypot(dx, dy)
            best[:, beyond] = at + (east * dx + north * dy) / size**2, (east * dy - north * dx) / size
        return best
