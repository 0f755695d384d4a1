"""Works that meet water in a way that the site file does not describe."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..ground import GroundModel
from ..ground.overburden import head_depth, total_stress
from ..messages import Message, error, listed, note, warning
from ..site import Dewatering, Raster, Site
from .cells import label_of
from .drawdown import drawdown_of, drawdowns, extent_of
from .earthworks import Earthwork
from .finished_surface import FinishedSurface, on_day
from .founding import Founding
from .shapes import centroids, overlap, tiles, within
from .timing import end_of, peak_of, start_of

_SLIGHT = 0.05  # m
_FELT = 0.2  # m of drawdown
_USUAL_REACH = 100.0  # m


def about_water(site: Site, ground: GroundModel, surface: FinishedSurface, founding: Founding) -> Iterator[Message]:
    for zone in site.dewatering:
        if zone.aquifer:
            yield from _about_aquifer(zone, ground)
            yield from _drains_into_aquifer(zone, site, ground)
        yield from _out_of_range(zone, site, ground)
        if zone.shape is not None and not zone.reach and not isinstance(zone.drawdown, Raster):
            yield from _stops_at_its_outline(zone, site)
    for cut in surface.cuts:
        yield from _about_cut(cut, site, ground, surface)
    yield from _fill_in_water(site, ground, surface, founding)
    lowered = [zone for zone in site.dewatering if zone.aquifer is None and math.isinf(end_of(zone))]
    if site.analysis.submergence and lowered and site.loads:
        text = (
            f"Submergence takes the first water table, although {listed(zone.name for zone in lowered)} moves it for "
            f"good. The load there may be out by up to {site.ground.water_unit_weight:.0f} kPa for each metre settled."
        )
        yield warning(text, "[analysis] submergence", "Run it without submergence too: the answer lies between.")


def _places(earthwork: Earthwork, founding: Founding | None = None, index: int = 0) -> tuple[Floats, Floats]:
    """A few hundred of its cells, or the centre of one that has none."""
    if earthwork.raster is None and founding is not None:
        return founding.x[[index]], founding.y[[index]]
    x, y = (values[earthwork.cells.cover > 0.999] for values in earthwork.cells.places)
    rows = np.linspace(0, len(x) - 1, min(len(x), 499)).astype(int)
    return x[rows], y[rows]


def _under_wells(zone: Dewatering, ground: GroundModel) -> tuple[Floats, Floats]:
    return _spread_over(extent_of(zone.model_copy(update={"reach": None})), ground)


def _spread_over(shape: BaseGeometry | None, ground: GroundModel) -> tuple[Floats, Floats]:
    x, y = ground.estimator.places.T if shape is None else centroids(tiles(shape, math.sqrt(shape.area) / 6))
    return x, y


def _out_of_range(zone: Dewatering, site: Site, ground: GroundModel) -> Iterator[Message]:
    """Water that would flood or lift the ground, or an aquifer that would be pumped dry."""
    (x, y), water, place = _under_wells(zone, ground), site.ground.water_unit_weight, f'[[dewatering]] "{zone.name}"'
    columns, fall = ground.columns(x, y), peak_of(zone) * drawdown_of(zone, x, y)[:, None]
    if zone.aquifer is None:
        table = columns.water_depth[:, None]
        if (above := -np.where(table >= 0, table + fall, 0).min()) > _SLIGHT:
            text = f"it raises the water table up to {above:.2g} m above the original ground, which is taken to flood."
            yield warning(text, place, "Check the sign and size of drawdown.")
        return
    pumped = np.array([unit.name == zone.aquifer for unit in columns.units]) & (columns.thickness > 1e-6)
    top, base = columns.base - columns.thickness + 1e-7, columns.base - 1e-7
    excess = np.where(pumped, top - head_depth(columns, top) - fall - total_stress(columns, top, water) / water, 0)
    if excess.max() > _SLIGHT and fall.min() < 0:
        text = f'it raises the head in "{zone.aquifer}" {excess.max():.2g} m above what would lift the ground over it.'
        yield error(text, place, "Check the sign and size of drawdown.")
    beyond = np.where(pumped, head_depth(columns, base) + fall - base, np.inf).min(axis=1)
    if (most := beyond[np.isfinite(beyond)].max(initial=0)) > _SLIGHT and fall.max() > 0:
        text = f'it draws the head up to {most:.2g} m below the base of "{zone.aquifer}", which can only run dry.'
        yield warning(text, place, "The rest of the drawdown does nothing. Check its size, and which soil is pumped.")


def _about_aquifer(zone: Dewatering, ground: GroundModel) -> Iterator[Message]:
    columns, place = ground.columns(*_under_wells(zone, ground)), f'[[dewatering]] "{zone.name}"'
    pumped = np.array([unit.name == zone.aquifer for unit in columns.units]) & (columns.thickness > 1e-6)
    if not pumped.any():
        there = [
            u.name for u, t in zip(columns.units, columns.thickness.T, strict=True) if u.drainage == "free" and t.any()
        ]
        fix = f"Name one that is there: {listed(there)}." if there else "Remove aquifer, to lower the water table."
        yield error(f'the ground model has no "{zone.aquifer}" under these wells.', place, fix)
        return
    touching = set()
    for thickness in columns.thickness:
        units = [unit for unit, value in zip(columns.units, thickness, strict=True) if value > 1e-6]
        pairs = (pair for pair in pairwise(units) if all(u.drainage == "free" for u in pair))
        touching |= {u.name for pair in pairs if zone.aquifer in (pair[0].name, pair[1].name) for u in pair}
    if names := sorted(touching - {zone.aquifer}):
        text = f'{listed(names)} keeps its head, although it drains freely and touches "{zone.aquifer}".'
        yield warning(text, place, "If they are one aquifer, add a zone with the same drawdown for each.")


def _drains_into_aquifer(zone: Dewatering, site: Site, ground: GroundModel) -> Iterator[Message]:
    """The water in a drain keeps its head, so it feeds the clay. One that taps the aquifer would empty into it."""
    falls, wells = {}, _under_wells(zone, ground)
    for drains in (each for each in site.drain_zones if each.install < end_of(zone)):
        x, y = np.hstack([_spread_over(drains.shape, ground), wells])
        columns, fall = ground.columns(x, y), peak_of(zone) * drawdown_of(zone, x, y)
        pumped = np.array([unit.name == zone.aquifer for unit in columns.units]) & (columns.thickness > 1e-6)
        taps = (pumped & (columns.base - columns.thickness < drains.length + _SLIGHT)).any(axis=1)
        if (most := fall[taps & within(drains.shape, x, y)].max(initial=0)) > _FELT:
            falls[drains.name] = most
    if falls:
        text = (
            f'the drains or columns of {listed(falls)} reach "{zone.aquifer}", but are taken to stay full, which '
            "shields the soil round them from the pumping. If they empty into it, that soil gains up to "
            f"{site.ground.water_unit_weight * max(falls.values()):.0f} kPa and settles far more."
        )
        fix = "Stop them short of it. For an upper bound, run it without aquifer."
        yield warning(text, f'[[dewatering]] "{zone.name}"', fix)


def _stops_at_its_outline(zone: Dewatering, site: Site) -> Iterator[Message]:
    """Structures that a usual cone of depression would reach."""
    cone, falls = zone.model_copy(update={"reach": _USUAL_REACH}), {}
    for structure in site.structures:
        shapes = [structure.shape] if structure.shape else [load.shape for load in structure.members(site.loads)]
        outside = shapely.union_all(shapes).difference(zone.shape.buffer(_SLIGHT) if zone.shape else None)
        if not outside.is_empty:
            x, y = shapely.get_coordinates(shapely.shortest_line(outside, zone.shape))[0]
            falls[structure.name] = abs(drawdown_of(cone, np.array([x]), np.array([y]))[0])
    if near := [name for name, fall in falls.items() if fall > _FELT]:
        text = (
            f"the drawdown stops dead at its outline, so {listed(near)} feels none of it there. "
            f"With a reach of {_USUAL_REACH:.0f} m, as in sand, it would be up to {max(falls.values()):.2g} m."
        )
        fix = "Add reach: a small one if a cut-off wall holds the water outside."
        yield warning(text, f'[[dewatering]] "{zone.name}"', fix)


def _about_cut(cut: Earthwork, site: Site, ground: GroundModel, surface: FinishedSurface) -> Iterator[Message]:
    """From when it is dug until something is built in it."""
    x, y = _places(cut)
    _, top, floor = next(each for each in surface.digging(x, y) if each.earthwork is cut)
    x, y, floor = x[floor > top], y[floor > top], floor[floor > top, None]
    if not len(x):
        return
    dug = next(day for day, factor in cut.load.factors if factor == peak_of(cut.load))
    starts = (start_of(q) for q in site.loads if q is not cut.load and overlap(q.shape, cut.extent))
    built = min([cut.end, *(day for day in starts if day > dug)])
    days = np.array([dug, *(day for zone in site.dewatering for day, _ in zone.factors if dug < day < built)])
    columns, falls, water = ground.columns(x, y), drawdowns(site.dewatering, x, y, days), site.ground.water_unit_weight
    if (through := (floor - columns.base[:, -1:]).max()) > -_SLIGHT:
        text = f"it digs to the base of the ground model, and {max(through, 0):.2g} m past it, so nothing heaves."
        yield warning(text, label_of(cut.load), "Check its level, or extend the model with [ground] depth.")
    flooded = np.maximum(floor - columns.water_depth[:, None] - falls[None], 0)
    if (least := (flooded * (columns.water_depth[:, None] >= 0)).max(axis=0).min()) > _SLIGHT:  # Dredging is wet.
        text = f"the cut goes below the water table, and is taken to fill with up to {least:.2g} m of water."
        fix = "Add [[dewatering]] if it is pumped dry, or with drawdown = 0 if it is left to flood."
        meant = any(zone.drawdown == 0 and overlap(zone.shape, cut.extent) for zone in site.dewatering)
        yield (note if meant else warning)(text, label_of(cut.load), fix)
    if not columns.has_heads:
        return
    for index, unit in enumerate(columns.units):
        depth = np.maximum((columns.base - columns.thickness)[:, [index]], floor) + 1e-6
        weight = total_stress(columns, depth, water) - total_stress(columns, floor, water) + water * flooded
        pressure = water * np.maximum(depth - head_depth(columns, depth) - falls.get(unit.name, falls[None]), 0)
        excess = ((pressure - weight) * (columns.base[:, [index]] > depth)).max()
        if unit.drainage == "free" and excess > water * _SLIGHT:
            text = f'the water in "{unit.name}" would lift its floor: its head is {excess / water:.2g} m too high.'
            fix = (
                f'Relieve it: add [[dewatering]] with aquifer = "{unit.name}". The heave given takes the floor to hold.'
            )
            yield warning(text, label_of(cut.load), fix)


def _fill_in_water(site: Site, ground: GroundModel, surface: FinishedSurface, founding: Founding) -> Iterator[Message]:
    if not (surface.cuts or site.ground.terrain or ground.columns(*ground.estimator.places.T).water_depth.min() < 0):
        return
    wet, water = {}, site.ground.water_unit_weight
    for index, fill in surface.of_load.items():
        # A unit weight that is buoyant already needs no more.
        if not fill.fills or fill.load.saturated_unit_weight or fill.unit_weight < 1.25 * water:
            continue
        x, y = _places(fill, founding, index)
        if fill.raster is None and fill.extent is not None:
            x, y = centroids(tiles(fill.extent, math.sqrt(shapely.area(fill.extent)) / 6))
        flooded = surface.top(x, y, on_day(fill.start), fill) - ground.columns(x, y).water_depth
        if (most := np.minimum(flooded, fill.thickness(x, y) * peak_of(fill.load)).max(initial=0)) > _SLIGHT:
            wet[fill.load.name] = most
    if wet:
        most = max(wet.values())
        text = (
            f"Up to {most:.2g} m of {listed(wet)} stands in water and keeps its full weight, "
            f"which is about {0.8 * water * most:.0f} kPa too much."
        )
        yield warning(text, "loads", "Add saturated_unit_weight.")
