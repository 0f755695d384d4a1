"""The finished surface: the original ground, plus the fills and less the cuts that stand on a day.

Depths are in metres below the original surface, so the top of a fill has a negative one. Fills are at their design
levels, whatever they have sunk.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..ground import GroundModel
from ..site import Load, Site
from .banks import Bank
from .cells import sample
from .earthworks import Earthwork, is_earthwork
from .shapes import overlap
from .timing import end_of, share_on, start_of

_BUOYANT = (7.0, 12.5)  # kN/m³

Shares = Callable[[Load], float]
"""Gives how much of a load stands."""


def on_day(day: float) -> Shares:
    return partial(share_on, day=day)


class Lift(NamedTuple):
    """One fill under some places. Its top and base are the same where it is absent."""

    earthwork: Earthwork
    top: Floats
    base: Floats


class FinishedSurface:
    """A site's earthworks in the order in which they are built.

    ``before`` leaves out an earthwork and all after it.
    """

    def __init__(self, site: Site, ground: GroundModel, like: "FinishedSurface | None" = None) -> None:
        """``like`` is that of a site with the same alignments and ground levels. Its banks are kept where they fit."""
        self._ground, self._site = ground, site
        loads = {index: load for index, load in enumerate(site.loads) if is_earthwork(load)}
        built = {index: Earthwork(load, ground) for index, load in loads.items() if not load.is_bank}
        self._below: dict[Earthwork, list[Load]] = {}
        for index in sorted(loads.keys() - built.keys(), key=lambda index: (_turn(loads[index]), index)):
            load = loads[index]
            self._arrange(each for each in built.values() if _is_before(each, load))
            kept = like and like.built_on(load, self.earthworks)
            built[index] = kept or Earthwork(load, ground, self._bank(load))
            self._below[built[index]] = [each.load for each in self.earthworks]
        self.of_load = dict(sorted(built.items()))
        """By position among the site's loads."""
        self._arrange(self.of_load.values())

    def _arrange(self, earthworks: Iterable[Earthwork]) -> None:
        self.earthworks = sorted(earthworks, key=_order)
        self.cuts = [each for each in self.earthworks if each.digs]
        for each in self.earthworks:
            if each.load.given("depth", "embedment", "base_level"):
                each.buried = max(float(self._buried(each)[0]), 0.0)

    def built_on(self, load: Load, below: list[Earthwork]) -> Earthwork | None:
        """Its own bank for that very load, if it was built on the same earthworks."""
        found = (each for each, own in self._below.items() if each.load is load and own == [e.load for e in below])
        return next(found, None)

    def _bank(self, load: Load) -> Bank:
        site, levels = self._site, partial(self._levels, load)
        return Bank(load, site.alignment_of(load), levels, load.terrain or site.ground.terrain, site.input_units)

    def _levels(self, load: Load, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Those of the ground under a bank, and of the earthworks that are arranged so far."""
        ground = self._ground.level(x, y)
        if load.terrain is not None:
            ground = np.where(np.isnan(own := sample(load.terrain, x, y)), ground, own)
        ground = np.nan_to_num(ground) if load.height is not None else ground
        return ground, ground - self.top(x, y, on_day(start_of(load)))

    def centre(self, load: Load) -> tuple[Floats, Floats]:
        """That of its shape, or its middle along an alignment, or else the centre of the boreholes."""
        if load.alignment is not None:
            alignment = self._site.alignment_of(load)
            return alignment.centreline.place([np.mean(alignment.range_of(load))])
        if (shape := load.shape) is not None:
            return np.array([shape.centroid.x]), np.array([shape.centroid.y])
        x, y = np.mean([(hole.x, hole.y) for hole in self._site.boreholes], axis=0)
        return np.array([x]), np.array([y])

    def under(self, earthwork: Earthwork) -> list[Earthwork]:
        """The earlier ones that it overlaps, and that stand as it begins."""
        earlier = self.earthworks[: self.earthworks.index(earthwork)]
        return [e for e in earlier if overlap(e.extent, earthwork.extent) and share_on(e.load, earthwork.start)]

    def digging(self, x: Floats, y: Floats) -> Iterator[Lift]:
        """The soil that each cut takes. None is dug twice: a cut to a ``level`` takes what earlier ones left."""
        done: list[Lift] = []
        none, bounds = np.zeros(len(x)), _bounds(x, y)
        for cut in self.cuts:
            if not cut.meets(bounds):
                yield Lift(cut, none, none)
                continue
            top = none
            for earlier in done:
                top = np.maximum(top, earlier.base) if share_on(earlier.earthwork.load, cut.start) > 0 else top
            depth = np.maximum(-cut.thickness(x, y), 0)
            done.append(Lift(cut, top, np.maximum(top, depth) if cut.load.thickness is None else top + depth))
            yield done[-1]

    def floor(self, x: Floats, y: Floats, shares: Shares, before: Earthwork | None = None) -> Floats:
        """The depth of the natural ground that is left."""
        floor = np.zeros(len(x))
        for cut, top, base in self.digging(x, y):
            if base is not top and (before is None or _order(cut) < _order(before)):
                floor += shares(cut.load) * (base - top)
        return floor

    def lifts(self, x: Floats, y: Floats, shares: Shares, before: Earthwork | None = None) -> Iterator[Lift]:
        """The fills that stand, from the lowest up. Those that are nowhere near are left out."""
        surface, bounds = self.floor(x, y, shares, before), _bounds(x, y)
        for each in self.earthworks:
            if each is before:
                return
            if each.meets(bounds) and (each.fills or each.raster is None) and (share := shares(each.load)):
                thickness = share * each.fill_thickness(x, y)
                base = surface + np.minimum(each.buried, thickness.clip(0))
                surface = base - thickness
                yield Lift(each, surface, base)

    def top(self, x: Floats, y: Floats, shares: Shares, before: Earthwork | None = None) -> Floats:
        """The depth of the finished surface."""
        lifts = list(self.lifts(x, y, shares, before))
        return lifts[-1].top if lifts else self.floor(x, y, shares, before)

    def cut_volume(self, cut: Earthwork) -> float:
        """The soil that an earthwork digs out, m³."""
        if not cut.digs:
            return 0.0
        top, base = self.dug_by(cut)
        return float((base - top) @ cut.cells.cover * cut.cells.grid.cell**2)

    def dug_by(self, cut: Earthwork) -> tuple[Floats, Floats]:
        """The depths between which a cut digs, in each of its own cells."""
        return next((top, base) for each, top, base in self.digging(*cut.cells.places) if each is cut)

    def _buried(self, fill: Earthwork) -> Floats:
        load, centre, shares = fill.load, self.centre(fill.load), on_day(fill.start)
        if load.base_level is not None:
            return self._ground.level(*centre) - load.base_level - self.top(*centre, shares, fill)
        if load.embedment is not None:
            return np.array([load.embedment])
        return load.depth - self.floor(*centre, shares, fill)


def _bounds(x: Floats, y: Floats) -> Floats:
    return np.array([x.min(initial=np.inf), y.min(initial=np.inf), x.max(initial=-np.inf), y.max(initial=-np.inf)])


def _turn(load: Load) -> tuple[float, float, bool]:
    """Of banks that begin together, the lowest is the one that stays longest, and then one that has a level."""
    return start_of(load), -end_of(load), load.height is not None


def _is_before(each: Earthwork, bank: Load) -> bool:
    """Whether a bank is built on it."""
    if each.bank or each.digs:
        return each.start <= start_of(bank)
    return (each.start, -each.end) <= (start_of(bank), -end_of(bank))


def _order(each: Earthwork) -> tuple[float, bool, float, bool, float, str]:
    """On one day, cuts come first, the shallowest first. Then come the fills that stay longest: any whose unit weight
    is a buoyant one, and then the heaviest."""
    buoyant = _BUOYANT[0] < each.unit_weight < _BUOYANT[1] and not each.load.saturated_unit_weight
    rank = each.deepest if each.digs else -each.end
    return each.start, not each.digs, rank, not buoyant, -each.unit_weight, each.load.name
