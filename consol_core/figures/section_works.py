"""The works on a section: what is dug, what is filled, and where each load bears."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Floats
from ..display.units import units_of
from ..results.record import RunRecord
from ..site import Site
from ..site.shapes import Shaped
from ..works.finished_surface import on_day
from .axes import Axes
from .marks import Mark, Path
from .palette import INK, MUTED, TREATMENT

FILL, CUT, FOUNDATION = "#d9c7a7", "#f3f0ea", "#b9bfc6"
DRAINS = "#174f8c"
_TREATMENTS = {
    "stone columns": ("Stone columns", TREATMENT),
    "replace": ("Replaced", "#c98a5e"),
    "stiffen": ("Stiffened", "#3b444d"),
}
_THINNEST = 1e-3  # m
_HEADROOM = 0.4  # m

Crossing = tuple[int, float, float]
"""A load's position among the site's, and the chainages at which a line enters and leaves it."""


def crossings_of(run: RunRecord, line: shapely.LineString) -> list[Crossing]:
    """Where the line enters and leaves each load, longest first."""
    found = []
    for index, load in enumerate(run.site.loads):
        shape = load.shape
        if shape is None and not (load.thickness or load.level is not None):
            found.append((index, 0.0, line.length))
        elif shape is not None and shape.intersects(line):
            for part in shapely.get_parts(shape.intersection(line)):
                ends = shapely.line_locate_point(line, shapely.points(shapely.get_coordinates(part)))
                found.append((index, float(ends.min()), float(ends.max())))
    return sorted(found, key=lambda crossing: crossing[1] - crossing[2])


class ImprovedZone(NamedTuple):
    """Drains or treated ground, as a section shows it."""

    item: Shaped
    kind: str
    label: str
    depth: float
    colour: str
    solid: bool = False
    """Whether it hides the strata, as a new soil does."""


def improved_zones(site: Site) -> list[ImprovedZone]:
    length = units_of(site).length
    zones = [
        ImprovedZone(z, "Drains", f"{length.exact(z.spacing)} {length.symbol}", z.length, DRAINS) for z in site.drains
    ]
    for zone in site.treatment:
        kind, colour = _TREATMENTS[zone.method]
        label = f"{length.exact(zone.spacing)} {length.symbol}" if zone.drains else zone.soil or f"× {zone.factor:g}"
        zones.append(ImprovedZone(zone, kind, label, zone.length, colour, bool(zone.soil)))
    return zones


@dataclass(frozen=True)
class WorksOnSection:
    """As they stand at the last result time. Depths are below the original surface, m, at each chainage."""

    floor: Floats
    top: Floats
    fills: list[tuple[str, Floats, Floats]]
    """Each one's name, top and base."""
    earlier: list[Floats]
    """The highest and the lowest that the surface has been, where that differs from ``top``; NaN elsewhere."""
    footings: list[tuple[str, slice, Floats]]
    """Each one's name, the chainages that it covers, and its underside there."""

    @classmethod
    def along(
        cls, run: RunRecord, along: Floats, x: Floats, y: Floats, crossings: Sequence[Crossing]
    ) -> "WorksOnSection":
        works, last = run.model.works, run.site.times[-1]
        surface, standing = works.surface, on_day(last)
        top = surface.top(x, y, standing)
        fills = [(lift.earthwork.load.name, lift.top, lift.base) for lift in surface.lifts(x, y, standing)]
        days = {day for each in surface.earthworks for day, _ in each.load.factors if day <= last}
        stages = np.array([top, *(surface.top(x, y, on_day(day)) for day in days)])
        earlier = [_where_apart(stage, top) for stage in (stages.min(axis=0), stages.max(axis=0))]
        footings = []
        for index, start, end in crossings:
            load, part = run.site.loads[index], slice(*np.searchsorted(along, [start, end + 1e-9]))
            if index not in surface.of_load and load.shape is not None and standing(load) and part.stop > part.start:
                underside = works.founding.horizon(index).depth_under(x[part], y[part], run.model.ground)
                footings.append((load.name, part, underside))
        return cls(
            surface.floor(x, y, standing),
            top,
            [fill for fill in fills if (fill[2] - fill[1]).max() > _THINNEST],
            [stage for stage in earlier if np.isfinite(stage).any()],
            footings,
        )

    @property
    def extremes(self) -> list[Floats]:
        """Depths that the axes must hold, with room above the highest."""
        stages = [np.where(np.isnan(stage), self.top, stage) for stage in self.earlier]
        return [self.top - _HEADROOM, *(stage - _HEADROOM for stage in stages)]

    @property
    def is_dug(self) -> bool:
        return bool(self.floor.max() > _THINNEST)

    def marks(self, axes: Axes, along: Floats, surface: Floats, sign: int) -> list[Mark]:
        """``surface`` is the original one on the axes, and ``sign`` that of depth there."""
        marks: list[Mark] = []
        if self.is_dug:
            marks.append(axes.fill_between(along, surface, surface + sign * self.floor, CUT, tip="cut"))
        for name, top, base in self.fills:
            marks.append(axes.fill_between(along, surface + sign * top, surface + sign * base, FILL, tip=name))
        if self.is_dug or self.fills:
            marks.append(axes.line(along, surface, MUTED, 0.6, dash=1.5))
        marks += [axes.line(along, surface + sign * stage, INK, 0.6, dash=3) for stage in self.earlier]
        marks.append(axes.line(along, surface + sign * self.top, INK, 0.9))
        for name, part, depth in self.footings:
            under = axes.points(along[part], surface[part] + sign * depth)
            over = axes.points(along[part], surface[part] + sign * np.minimum(self.top[part], depth))
            marks.append(Path([np.vstack([under, over[::-1], under[:1]])], INK, 0.5, FOUNDATION, opacity=0.8, tip=name))
            marks.append(Path([under], INK, 2.0, tip=name))
        return marks

    def key(self) -> list[tuple[str, str, str]]:
        entries = (
            (self.fills, ("Fill", FILL, "patch")),
            (self.is_dug, ("Cut", CUT, "patch")),
            (self.footings, ("Underside of a load", INK, "line")),
            (self.earlier, ("Surface at an earlier stage", INK, "dash")),
        )
        return [entry for shown, entry in entries if shown]


def _where_apart(stage: Floats, top: Floats) -> Floats:
    """A surface where it leaves another, with the points at which they meet."""
    return np.where(np.convolve(np.abs(stage - top) > _THINNEST, [1, 1, 1], "same") > 0, stage, np.nan)
