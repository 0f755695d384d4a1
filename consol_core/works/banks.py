"""The solid of a bank or a cutting along an alignment.

Every place belongs to the nearest part of the centreline, so the solid has no gap or overlap at a bend. With c the
level of the nearest part of the crest, d the distance beyond its shoulder and m the side slope, all in metres:

    fill = max(c − d/m − the surface that stands, 0)
    cut  = max(the ground − (c + d/m), 0)

Each slope ends at its toe, where it first meets that surface. The two ends are vertical.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats
from ..messages import InputError, Message, error, warning
from ..site import Alignment, Load, Raster
from ..site.chainages import ByChainage
from .cells import LoadCells, label_of, sample
from .shapes import within

Levels = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""At x and y: the level of the original ground, and that of the finished surface as a bank begins."""

_SPACING = 2.0  # m between the sections at which the toes are found
_STEP = 0.5  # m, outwards
_WIDEST = 300.0  # m from a shoulder to its toe
_MET = 0.02  # m: a slope this near the surface has met it
_INSET = 0.01  # m: the end sections are measured just inside, where the works that end there too still stand
_OPEN = 1e-4  # m: a bank ends this much early, so that no place is in two that abut
_AROUND = 60.0  # m of line beyond its ends that may be the nearest to part of it
_CELLS_ACROSS = 40  # at least, from toe to toe
_FINEST, _COARSEST = 0.125, 1.0  # m: cells are a power of two, so that lifts share them
_MOST_CELLS = 1_500_000
_SIDES = np.array([[-1.0], [1.0]])


class Bank:
    """``toes`` and ``shoulders`` are offsets (2, sections), left then right, at its ``stations``."""

    def __init__(self, load: Load, alignment: Alignment, levels: Levels, terrain: Raster | None, units: str) -> None:
        self._load, self._alignment, self._levels, self._units = load, alignment, levels, units
        whole, (begin, end) = alignment.centreline, alignment.range_of(load)
        self._line = whole if whole.is_closed else whole.part(begin - _AROUND, end + _AROUND)
        given = load.level if load.height is None else load.height
        pairs = alignment.by_station(given.pairs) if isinstance(given, ByChainage) else ((0.0, given),)
        self._surface = given if isinstance(given, Raster) else None
        self._profile = np.array(alignment.profile if given is None else () if self._surface else pairs).T
        steps = self._profile[0][1:][np.diff(self._profile[0]) == 0] if self._profile.size else np.zeros(0)
        steps = steps[(steps > begin + _INSET) & (steps < end - _INSET)]
        beyond = 0.0 if whole.is_closed else _OPEN
        ends = begin - (_OPEN if begin > whole.start else beyond), end + (-_OPEN if end < whole.end else beyond)
        self.stations = np.union1d(self._line.sections(*ends, _SPACING), [steps - _OPEN, steps + _OPEN])
        self._inside = inside = self.stations.clip(begin + _INSET, max(end - _INSET, begin + _INSET))
        self.shoulders = self._shoulders(inside)
        self.toes = self._toes(inside)
        if not self.toes.any():
            fix = "Check the extent and CRS of its design surface, or give it a crest_width."
            raise InputError(error("it has no width anywhere along its alignment.", label_of(load), fix))
        self.messages = [*self._uncovered(terrain), *self._bends()]
        tips = np.transpose(self._line.place(self.stations[[0, -1]]))
        self._near_ends = shapely.multipoints(tips).buffer(2.5 * np.abs(self.toes).max() + 2 * _COARSEST)

    @cached_property
    def footprint(self) -> BaseGeometry:
        return self._line.strip(self.stations, *self.toes)

    @property
    def centreline_places(self) -> tuple[Floats, Floats]:
        return self._line.place(self._inside)

    def holds(self, x: Floats, y: Floats) -> Bools:
        """Which places lie on it. Near its ends that goes by station, so that each is on just one of two that abut."""
        inside = within(self.footprint, x, y)
        if len(near := np.flatnonzero(within(self._near_ends, x, y))):
            station, offset = self._alignment.centreline.square_to(x[near], y[near])
            left, right = (np.interp(station, self.stations, toe, np.nan, np.nan) for toe in self.toes)
            inside[near] = (offset >= left) & (offset <= right)
        return inside

    def cells(self, load: Load) -> LoadCells:
        """They reach a little beyond a toe, where it has no thickness, and are cut to shape only near a face."""
        width, length = float(np.diff(self.toes, axis=0).mean()), float(np.ptp(self.stations))
        wanted = min(width / _CELLS_ACROSS / (2 if 0 < (load.side_slope or 0) < 0.75 else 1), _COARSEST)
        least = max(math.sqrt(width * length / _MOST_CELLS), _FINEST)
        cell = 2.0 ** max(math.floor(math.log2(max(wanted, least))), math.ceil(math.log2(least)))
        toes = self.toes + _SIDES * 1.5 * cell * bool(load.side_slope)
        shape = self._line.strip(self.stations, *toes)
        faces = shape.boundary.intersection(self._near_ends) if load.side_slope else shape.boundary
        west, north = cell * math.floor(shape.bounds[0] / cell), cell * math.ceil(shape.bounds[3] / cell)
        return LoadCells.within(load, shape, west, north, cell, faces)

    def thickness(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """At some places in its range: the fill, or negative, the depth of its cut below the original ground; and how
        much earlier fill stands above its crest."""
        station, offset = self._line.locate(x, y)
        station = station.clip(*self._inside[[0, -1]])
        on_crest, to_toe = (
            offset.clip(*(np.interp(station, self.stations, side) for side in sides))
            for sides in (self.shoulders, self.toes)
        )
        beyond, (ground, standing) = np.abs(offset - on_crest), self._levels(x, y)
        crest = self._crest(station, on_crest)
        fill, cut = self._gaps(station, crest, beyond, ground, standing)
        thickness = np.where(fill > 0, fill, np.where(cut > 0, np.minimum(standing - ground, 0) - cut, 0))
        thickness[np.isnan(crest)] = np.nan
        thickness[np.abs(offset - to_toe) > _STEP] = 0  # The ground beyond a toe may cross the slope again.
        return thickness, np.where(beyond > 0, 0, standing - np.maximum(crest, ground))

    def _crest(self, station: Floats, offset: Floats) -> Floats:
        """The level of places on the crest. A ``height`` is above the surface that stands on the centreline."""
        if self._surface is not None:
            return sample(self._surface, *self._line.place(station, offset))
        value = np.interp(station, *self._profile)
        return value if self._load.height is None else value + self._levels(*self._line.place(station))[1]

    def _gaps(
        self, station: Floats, crest: Floats, beyond: Floats, ground: Floats, standing: Floats
    ) -> tuple[Floats, Floats]:
        """How far its slope in fill is above the surface, and its slope in cut below the ground that is left."""
        drop = beyond / self._load.side_slope if self._load.side_slope else 0.0
        fill, cut = crest - drop - standing, np.minimum(ground, standing) - crest - drop
        if self._load.height is None:
            return fill, cut
        height = np.interp(station, *self._profile)
        return np.where(height > 0, fill, -1.0), np.where(height < 0, cut, -1.0)

    def _shoulders(self, stations: Floats) -> Floats:
        """Half the crest each way, or else as far as a design surface reaches."""
        if self._load.crest_width is not None or self._surface is None:
            return _SIDES * np.full(len(stations), (self._load.crest_width or 0.0) / 2)
        step, at = self._surface.cell / 2, np.tile(stations, 2)
        sides, reach, going = _SIDES.repeat(len(stations)), np.zeros(len(at)), np.arange(len(at))
        while len(going) and reach.max() < _WIDEST:
            levels = sample(self._surface, *self._line.place(at[going], sides[going] * (reach[going] + step)))
            going = going[np.isfinite(levels)]
            reach[going] += step
        return (sides * reach).reshape(2, -1)

    def _toes(self, stations: Floats) -> Floats:
        if not self._load.side_slope:
            return self.shoulders
        at, sides, shoulders = np.tile(stations, 2), _SIDES.repeat(len(stations)), self.shoulders.ravel()
        crest = self._crest(at, shoulders)

        def gaps(rows: np.ndarray, beyond: float) -> Floats:
            levels = self._levels(*self._line.place(at[rows], shoulders[rows] + sides[rows] * beyond))
            return np.array(self._gaps(at[rows], crest[rows], np.full(len(rows), beyond), *levels))

        first = np.nan_to_num(gaps(np.arange(len(at)), 0.0))
        going = np.flatnonzero(first.max(axis=0) > 0)
        kind, gap, run = first.argmax(axis=0), first.max(axis=0)[going], np.zeros(len(at))
        for beyond in np.arange(_STEP, _WIDEST, _STEP).tolist():
            if not len(going):
                return (shoulders + sides * run).reshape(2, -1)
            now = gaps(going, beyond)[kind[going], np.arange(len(going))]
            run[going] = beyond - _STEP + _STEP * np.minimum(gap / np.maximum(gap - now, 1e-9), 2)
            going, gap = going[now > _MET], now[now > _MET]
        text = f"at {self._text(at[going[0]])}, its slope has not met the ground {_WIDEST:g} m from its shoulder."
        fix = "Steepen side_slope, or check that its levels and the ground's share a datum and a unit."
        raise InputError(error(text, label_of(self._load), fix))

    def _uncovered(self, terrain: Raster | None) -> Iterator[Message]:
        """Where its design surface, or the terrain that it is built on, has no data."""
        at, place = self._inside, label_of(self._load)

        def missing(raster: Raster, offsets: Floats) -> str:
            known = [np.isfinite(sample(raster, *self._line.place(at, each))) for each in offsets]
            bare = ~np.all(known, axis=0)
            if (length := np.gradient(self.stations) @ bare) <= _SPACING:
                return ""
            return f"{length:,.0f} m of its length, first at {self._text(at[bare][0])}"

        if self._surface is not None and (where := missing(self._surface, np.zeros(1))):
            text = f"its design surface does not cover {where}. Nothing is built there."
            yield warning(text, place, "Extend the surface, or shorten the load with from and to.")
        if terrain is not None and self._load.height is None and (where := missing(terrain, self.toes)):
            text = f"the terrain stops short of its toes over {where}. The boreholes' levels take over there."
            yield warning(text, place, "Extend the terrain, or check the long section there.")

    def _bends(self) -> Iterator[Message]:
        """Inside a bend whose radius is less than the offset of the toe, the sections cross each other."""
        line, at, reach = self._line, self.stations, np.abs(self.toes).clip(_STEP)
        found = line.locate(*line.place(at, self.toes))[0].reshape(2, -1)
        apart = np.abs(found.clip(at[0], at[-1]) - at)
        apart = np.minimum(apart, np.abs(line.end - line.start - apart)) if line.is_closed else apart
        turn = line.heading((at + reach / 2).clip(at[0], at[-1])) - line.heading((at - reach / 2).clip(at[0], at[-1]))
        turn *= -_SIDES  # radians towards each side, over a length of its reach
        side, worst = np.unravel_index(np.lexsort((-reach.ravel(), turn.round(6).ravel()))[-1], turn.shape)
        tightest = at[(turn[side] > turn[side, worst] - 1e-3) & (np.abs(at - at[worst]) <= reach[side, worst])].mean()
        bend = (
            f"the bend at {self._text(tightest)} is tighter than the bank is wide: it turns "
            f"{np.degrees(turn[side, worst]):.0f}° in {reach[side, worst]:.3g} m, which is the distance to the toe"
        )
        fix = f"Ease the bend to a radius of over {np.ceil(reach[side, worst]):g} m, or narrow the bank there."
        if (apart > 4 * reach).any():
            i = np.unravel_index(np.argmax(apart / reach), apart.shape)
            meeting = f"it runs into itself, at {self._text(at[i[1]])} and {self._text(found[i])}."
            if turn[side, worst] > 1:
                raise InputError(error(f"{bend}, and {meeting}", label_of(self._load), fix))
            raise InputError(error(meeting, label_of(self._load), "Part it into two loads, with from and to."))
        if turn[side, worst] > 1:
            text = f"{bend}. The inner slopes are mitred, and offsets on that side cross each other."
            yield warning(text, label_of(self._load), fix)

    def _text(self, station: float) -> str:
        return self._alignment.text(round(float(station)), self._units)
