"""The lower part of any section: the strata, the works in and on them, and the boreholes projected onto it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats
from ..checks.stretches import runs_of
from ..results.record import RunRecord
from ..site.boreholes import Borehole
from ..works import within
from .axes import Axes, AxisScale, scale
from .curves import LEFT, RIGHT
from .marks import Mark, Path, Text, corners, shorten, text_width
from .palette import INK, MUTED, WATER, soil_colours
from .section_works import Crossing, WorksOnSection, improved_zones

_GAP = 22.0  # between panels, for the boreholes' names
_UNDER_LEVELS = 110.0  # the height of a second panel, against depth
_MOST_LOGS = 70  # More boreholes would hide the strata, so they are only marked.
_STROKES = 110  # across a section, where it is hatched
_LOG = 1.8  # half the width of a log

DESIGN = "#a0328c"

KeyEntry = tuple[str, str, str]


class ProjectedHole(NamedTuple):
    hole: Borehole
    along: float
    offset: float
    """How far it is from the section, m."""


def projected(run: RunRecord, along: Floats, offset: Floats, shown: Bools) -> list[ProjectedHole]:
    """Some of the site's boreholes, the nearest first."""
    order = np.argsort(np.abs(offset), kind="stable")
    return [ProjectedHole(run.site.boreholes[i], along[i], abs(offset[i])) for i in order[shown[order]]]


@dataclass(frozen=True)
class SectionTrace:
    """Places along a section, in the working frame."""

    along: Floats
    x: Floats
    y: Floats
    crossings: Sequence[Crossing]
    holes: Sequence[ProjectedHole]
    design: Floats | None = None
    """An alignment's own level at each place, m."""

    def within(self, shape: BaseGeometry | None) -> list[tuple[float, float]]:
        """Where it enters and leaves a shape."""
        return [(self.along[first], self.along[stop - 1]) for first, stop in runs_of(within(shape, self.x, self.y))]


def ground_panels(
    run: RunRecord, trace: SectionTrace, across: AxisScale, top: float, lowest: bool = True
) -> tuple[list[Mark], list[KeyEntry], float]:
    """Their marks, their key and their bottom. The ``lowest`` part of a figure has the numbers of ``across``.

    On a hillside the strata would be thin lines against level, so they are drawn again against depth.
    """
    ground = _GroundOnSection(run, trace)
    bottom = top + 150
    hillside = ground.levelled and np.ptp(ground.columns.ground_level) > run.model.ground.depth
    marks = ground.panel(across, top, bottom, ground.levelled, lowest and not hillside)
    if hillside:
        top, bottom = bottom + _GAP, bottom + _GAP + _UNDER_LEVELS
        marks += ground.panel(across, top, bottom, False, lowest)
    return marks, ground.key(), bottom


class _GroundOnSection:
    def __init__(self, run: RunRecord, trace: SectionTrace) -> None:
        self._run, self._trace, self._colours = run, trace, soil_colours(run.strata_names)
        self.columns = columns = run.model.ground.columns(trace.x, trace.y)
        self.levelled = bool(np.isfinite(columns.ground_level).all())
        self._works = WorksOnSection.along(run, trace.along, trace.x, trace.y, trace.crossings)
        self._present = [(i, u.name) for i, u in enumerate(columns.units) if columns.thickness[:, i].max() > 1e-3]
        zones = ((zone, within(zone.item.shape, trace.x, trace.y)) for zone in improved_zones(run.site))
        self._zones = [(zone, inside) for zone, inside in zones if inside.any()]
        self._designed = self.levelled and trace.design is not None and bool(np.isfinite(trace.design).any())

    def key(self) -> list[KeyEntry]:
        soils = [(name, self._colours[name], "patch") for name in dict.fromkeys(name for _, name in self._present)]
        design = [("Design level", DESIGN, "line")] * self._designed
        zones = dict.fromkeys((zone.kind, zone.colour, "patch" if zone.solid else "hatch") for zone, _ in self._zones)
        return [*soils, *self._works.key(), *zones, *design, ("Water table", WATER, "dash")]

    def panel(self, across: AxisScale, top: float, bottom: float, levelled: bool, lowest: bool) -> list[Mark]:
        """Against level, or against depth."""
        columns, along = self.columns, self._trace.along
        surface, sign = (columns.ground_level, -1) if levelled else (np.zeros(len(along)), 1)
        bounds = surface[:, None] + sign * np.column_stack([np.zeros(len(along)), columns.base])
        water = surface + sign * np.minimum(columns.water_depth, columns.base[:, -1])
        built = [surface + sign * depth for depth in self._works.extremes]
        design = [self._trace.design] if levelled and self._designed and self._trace.design is not None else []
        title = "Level" if levelled else "Depth"
        down = scale([bounds, water, *built, *design], self._run.units.length, title, rising=levelled, tight=True)
        axes = Axes(LEFT, top, RIGHT, bottom, across, down)
        marks: list[Mark] = []
        for unit, name in self._present:  # Each is painted down to the base, and the next over it, leaving no seams.
            there = np.convolve(columns.thickness[:, unit] > 0, [1, 1, 1], "same") > 0
            for part in np.split(np.arange(len(along)), np.flatnonzero(np.diff(there)) + 1)[int(not there[0]) :: 2]:
                colour = self._colours[name]
                marks.append(axes.fill_between(along[part], bounds[part, unit], bounds[part, -1], colour, tip=name))
        return [
            *marks,
            *self._hatching(axes, surface, sign),
            *self._works.marks(axes, along, surface, sign),
            *(axes.line(along, level, DESIGN, 1.3) for level in design),
            axes.line(along, water, WATER, 1.1, dash=4),
            *axes.frame(across=lowest, grid=False),
            *self._boreholes(axes, surface, levelled),
        ]

    def _hatching(self, axes: Axes, surface: Floats, sign: int) -> list[Mark]:
        """A block, or upright strokes, down to the foot of each zone. They do not show the spacing."""
        along, marks = self._trace.along, []
        strokes = np.linspace(along[0], along[-1], _STROKES)
        for zone, inside in self._zones:
            if zone.solid:
                foot = surface + sign * np.minimum(zone.depth, self.columns.base[:, -1])
                runs = np.split(np.arange(len(along)), np.flatnonzero(np.diff(inside)) + 1)[int(not inside[0]) :: 2]
                marks += [axes.fill_between(along[p], surface[p], foot[p], zone.colour, tip=zone.label) for p in runs]
                continue
            at = strokes[np.interp(strokes, along, inside) > 0.5]
            top = np.interp(at, along, surface)
            heads, feet = axes.points(at, top), axes.points(at, top + sign * zone.depth)
            feet[:, 1] = feet[:, 1].clip(max=axes.bottom)
            marks.append(Path(list(np.stack([heads, feet], axis=1)), zone.colour, 0.5, tip=zone.item.name))
        return list(marks)

    def _boreholes(self, axes: Axes, surface: Floats, levelled: bool) -> list[Mark]:
        """Each as it was logged, from its own ground level, with as many names as there is room for."""
        run, holes, sign = self._run, self._trace.holes, -1 if levelled else 1
        marks: list[Mark] = []
        taken: list[tuple[float, float]] = []
        for hole, along, offset in holes:
            at, tip = float(axes.x(along)), f"{hole.id}, {run.units.length.text(offset)} from the section"
            if len(holes) > _MOST_LOGS:
                marks.append(Path([[(at, axes.top - 4), (at, axes.top)]], INK, 0.5, tip=tip))
                continue
            stated = hole.ground_level if levelled else None
            start = float(np.interp(along, self._trace.along, surface)) if stated is None else stated
            ends = axes.y(start + sign * np.array([(layer.top, layer.base) for layer in hole.layers]))
            ends = ends.clip(axes.top, axes.bottom)
            marks.append(Path([[(at, axes.top - 4), (at, ends[0, 0])]], MUTED, 0.5))
            for layer, (top, base) in zip(hole.layers, ends, strict=True):
                colour = self._colours.get(layer.soil, "#ffffff")
                marks.append(Path([corners(at - _LOG, top, at + _LOG, base)], INK, 0.4, colour, tip=tip))
            name = shorten(run.label(hole.id), 12)
            half = text_width(name, 8.5) / 2 + 1
            if all(at + half < a or at - half > b for a, b in taken):
                taken.append((at - half, at + half))
                marks.append(Text(at, axes.top - 10, name, 8.5, MUTED, "middle"))
        return marks
