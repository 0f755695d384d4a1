"""The weight of the water that stands in cuts and among fill, so that it is counted once.

Each load by itself takes the water as it was: a cut floods to the first water table, a gross load displaces that
water, and fill keeps its full weight. Dewatering by itself takes the ground as undug. What is left are pressures, in
kPa, that spread like any load:

    under fill            −(γ − γsat + γw) × the thickness of it that is under water
    in a cut              what it takes off at the first water table, less what it takes off at the present one
    under a gross load    the same

None is proportional to the works, so each has a group for every state that they pass through.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, batches
from ..consolidation.programme import ActionGroup
from ..ground import GroundModel
from ..site import Dewatering, History, Load, Raster, Site
from ..stress import Area
from .cells import CHUNK
from .cuts import weight_dug
from .drawdown import drawdown_of, extent_of
from .earthworks import Earthwork
from .finished_surface import FinishedSurface, on_day
from .founding import Founding, overburden
from .load_stress import PlacedSource, WideLoad
from .shapes import centroids, overlap, tiles
from .timing import joint_states

_PIECES = 6  # each way, of a gross load under which the water moves unevenly
_EVEN = 0.5  # kPa

Pressure = Callable[[Floats], Floats]
"""At some places, given a factor for each of the works that it depends on."""


class StandingWater:
    """More groups for a site's loads, numbered from ``first_group``."""

    def __init__(
        self, site: Site, ground: GroundModel, surface: FinishedSurface, founding: Founding, first_group: int
    ) -> None:
        self._site, self._ground, self._surface, self._founding = site, ground, surface, founding
        self._first, self._water = first_group, site.ground.water_unit_weight
        self.groups: list[ActionGroup] = []
        self.placed: list[PlacedSource] = []
        self.wide_loads: list[WideLoad] = []
        self._wet = [each for each in surface.earthworks if each.fills and each.load.saturated_unit_weight]
        for fill in self._wet if self._may_flood() else ():
            self._add_fill(fill)
        for cut in surface.cuts:
            self._add_cut(cut)
        shared: dict[ActionGroup, int] = {}
        for index in (index for index, load in enumerate(site.loads) if load.gross):
            self._add_gross(index, shared)

    def _may_flood(self) -> bool:
        site, ground = self._site, self._ground
        rises = any(isinstance(zone.drawdown, Raster) or zone.drawdown < 0 for zone in site.dewatering)
        shallowest = ground.columns(*ground.estimator.places.T).water_depth.min()
        buried = any(fill.buried for fill in self._wet)
        return bool(rises or buried or self._surface.cuts or site.ground.terrain or shallowest < 0)

    def _zones(self, extent: BaseGeometry | None) -> list[Dewatering]:
        return [zone for zone in self._site.dewatering if zone.aquifer is None and overlap(extent_of(zone), extent)]

    def _water_depth(self, zones: Sequence[Dewatering], x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The first depth of the water table (n,), and each zone's drawdown (zones, n)."""
        first = [self._ground.columns(x[part], y[part]).water_depth for part in batches(len(x), CHUNK)]
        falls = np.array([drawdown_of(zone, x, y) for zone in zones]).reshape(-1, len(x))
        return np.concatenate([np.zeros(0), *first]), falls

    def _add_fill(self, fill: Earthwork) -> None:
        zones, below = (
            self._zones(fill.extent),
            [each for each in self._surface.under(fill) if each.fills or not each.digs],
        )
        histories = [each.factors for each in (*zones, fill.load, *(each.load for each in below))]
        if fill.extent is not None:
            x, y = fill.cells.places
            floor = self._surface.floor(x, y, on_day(fill.start), fill) + fill.buried
            self._add_cells(fill, histories, self._buoyancy(fill, zones, below, x, y), floor)
            return
        groups = joint_states(histories, len(histories), lambda state: tuple(state) if state[len(zones)] else None)
        pressures = partial(self._wide_buoyancy, fill, zones, below, np.array(list(groups)))
        self.wide_loads.append(WideLoad([self._add(group) for group in groups.values()], pressures))

    def _buoyancy(
        self, fill: Earthwork, zones: list[Dewatering], below: list[Earthwork], x: Floats, y: Floats
    ) -> Pressure:
        water_depth, falls = self._water_depth(zones, x, y)
        flooded = self._surface.floor(x, y, on_day(fill.start), fill) + fill.buried - water_depth
        thickness = fill.thickness(x, y).clip(0)
        raised = np.array([(each.thickness(x, y) - each.buried).clip(0) for each in below]).reshape(-1, len(x))

        def pressure(state: Floats) -> Floats:
            pumping, share, earlier = state[: len(zones)], state[len(zones)], state[len(zones) + 1 :]
            wet = np.clip(
                flooded - _weighted(pumping, falls) - _weighted(earlier, raised), 0, max(share, 0) * thickness
            )
            return -fill.buoyancy(self._water) * wet

        return pressure

    def _wide_buoyancy(
        self, fill: Earthwork, zones: list[Dewatering], below: list[Earthwork], states: Floats, x: Floats, y: Floats
    ) -> Floats:
        pressure = self._buoyancy(fill, zones, below, x, y)
        return np.array([pressure(state) for state in states]).reshape(-1, len(x))

    def _add_cut(self, cut: Earthwork) -> None:
        if not (zones := self._zones(cut.extent)):
            return
        states, groups = _while_pumped(zones, cut.load)
        falls = np.array([drawdown_of(zone, *cut.cells.places) for zone in zones])
        falls = np.vstack([np.zeros(falls.shape[1]), states[:, :-1] @ falls])
        first, *weights = weight_dug(self._ground, self._surface, cut, self._water, falls)
        floor = self._surface.dug_by(cut)[1]
        for share, weight, group in zip(states[:, -1], weights, groups, strict=True):
            if sources := cut.cells.sources((share * (first - weight)).round(9), floor):
                index = self._add(group)
                self.placed += [PlacedSource(replace(source, group=index)) for source in sources]

    def _add_gross(self, index: int, shared: dict[ActionGroup, int]) -> None:
        """Loads that are alike in time share their groups."""
        load, at = self._site.loads[index], self._founding
        if not (zones := self._zones(load.shape)):
            return
        states, groups = _while_pumped(zones, load)
        pieces = np.array([None]) if load.shape is None else tiles(load.shape, math.sqrt(load.shape.area) / _PIECES)
        x, y = (at.x[[index]], at.y[[index]]) if load.shape is None else centroids(pieces)
        falls = np.vstack([np.zeros(len(x)), states[:, :-1] @ [drawdown_of(zone, x, y) for zone in zones]])
        x, y = np.tile(x, len(falls)), np.tile(y, len(falls))
        depth = at.horizon(index).depth_under(x, y, self._ground)
        weights = overburden(self._site, self._ground, self._surface, index, x, y, depth, falls.ravel())
        first, *others = weights.reshape(falls.shape)
        for share, weight, group in zip(states[:, -1], others, groups, strict=True):
            if np.abs(pressure := share * (first - weight)).max() < 1e-6:
                continue
            number = shared[group] if group in shared else shared.setdefault(group, self._add(group))
            areas: list[tuple[Any, Any, float]] = [
                (piece, None, value) for piece, value in zip(pieces, pressure.tolist(), strict=True)
            ]
            if np.ptp(pressure) < _EVEN:
                areas = [(load.shape, load.circle, float(pressure.mean()))]
            self.placed += [
                PlacedSource(Area(*each, float(at.depth[index]), 0, number), at.level[index]) for each in areas
            ]

    def _add_cells(self, earthwork: Earthwork, histories: list[History], pressure: Pressure, depth: Floats) -> None:
        """States that give the same pressure share a group."""

        def effect(state: Floats) -> bytes | None:
            values = pressure(state).round(6) + 0.0
            return values.tobytes() if values.any() else None

        for values, group in joint_states(histories, len(histories), effect).items():
            index = self._add(group)
            sources = earthwork.cells.sources(np.frombuffer(values), depth)
            self.placed += [PlacedSource(replace(source, group=index)) for source in sources]

    def _add(self, group: ActionGroup) -> int:
        self.groups.append(group)
        return self._first + len(self.groups) - 1


def _while_pumped(zones: list[Dewatering], load: Load) -> tuple[Floats, list[ActionGroup]]:
    """The states (k, zones + 1) in which a load stands while the water is moved, and their groups."""
    histories = [each.factors for each in (*zones, load)]
    groups = joint_states(histories, len(zones), lambda state: tuple(state) if state[-1] and state[:-1].any() else None)
    return np.array(list(groups)).reshape(-1, len(histories)), list(groups.values())


def _weighted(factors: Floats, values: Floats) -> Floats:
    """The sum runs in one order, so that a place's does not depend on the others."""
    return np.add.reduce(factors[:, None] * values)
