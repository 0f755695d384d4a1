"""The weight of the water that stands in cuts and among fill, so that it is counted once.

Each load by itself takes the water as it was: a cut floods to the first water table, a gross load displaces that
water, and fill keeps its full weight. What is left are two pressures, in kPa, that spread like any load:

    under fill      −(γ − γsat + γw) × the thickness of it that is under water
    in a cut        γw × the rise of the water in the part of it that no gross load fills

Neither is proportional to the works, so each has a group for every state that they pass through.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats, batches
from ..consolidation.programme import ActionGroup
from ..ground import GroundModel
from ..site import Dewatering, History, Load, Raster, Site
from .cells import CHUNK
from .drawdown import drawdown_of, extent_of
from .earthworks import Earthwork
from .finished_surface import FinishedSurface, on_day
from .founding import Founding
from .load_stress import Blanket, PlacedSource
from .shapes import overlap
from .timing import joint_states, start_of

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
        self.blankets: list[Blanket] = []
        self._wet = [each for each in surface.earthworks if each.fills and each.load.saturated_unit_weight]
        for fill in self._wet if self._may_flood() else ():
            self._add_fill(fill)
        for cut in surface.cuts:
            self._add_cut(cut)

    def _may_flood(self) -> bool:
        site, ground = self._site, self._ground
        rises = any(isinstance(zone.drawdown, Raster) or zone.drawdown < 0 for zone in site.dewatering)
        shallowest = ground.columns(*ground.estimator.places.T).water_depth.min()
        buried = any(fill.buried for fill in self._wet)
        return bool(rises or buried or self._surface.cuts or site.ground.terrain or shallowest < 0)

    def _zones(self, earthwork: Earthwork) -> list[Dewatering]:
        return [z for z in self._site.dewatering if z.aquifer is None and overlap(extent_of(z), earthwork.extent)]

    def _water_depth(self, zones: Sequence[Dewatering], x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The first depth of the water table (n,), and each zone's drawdown (zones, n)."""
        first = [self._ground.columns(x[part], y[part]).water_depth for part in batches(len(x), CHUNK)]
        falls = np.array([drawdown_of(zone, x, y) for zone in zones]).reshape(-1, len(x))
        return np.concatenate([np.zeros(0), *first]), falls

    def _add_fill(self, fill: Earthwork) -> None:
        zones, below = self._zones(fill), [each for each in self._surface.under(fill) if each.fills or not each.digs]
        histories = [each.factors for each in (*zones, fill.load, *(each.load for each in below))]
        if fill.extent is not None:
            x, y = fill.cells.places
            floor = self._surface.floor(x, y, on_day(fill.start), fill) + fill.buried
            self._add_cells(fill, histories, len(histories), self._buoyancy(fill, zones, below, x, y), floor)
            return
        groups = joint_states(histories, len(histories), lambda state: tuple(state) if state[len(zones)] else None)
        pressures = partial(self._wide_buoyancy, fill, zones, below, np.array(list(groups)))
        self.blankets.append(Blanket([self._add(group) for group in groups.values()], pressures))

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
        if not (zones := self._zones(cut)):
            return
        x, y = cut.cells.places
        water_depth, falls = self._water_depth(zones, x, y)
        top, base = self._surface.dug_by(cut)
        top = np.where((top > 0) | (base == 0), top, -np.inf)  # The first cut holds any open water too.
        basements = [
            (load, cut.cells.share_in(load.shape), self._founding.horizon(index).depth_under(x, y, self._ground))
            for index, load in enumerate(self._site.loads)
            if load.gross and start_of(load) >= cut.start and overlap(load.shape, cut.extent)
        ]

        def pressure(state: Floats) -> Floats:
            now = water_depth + _weighted(state[: len(zones)], falls)

            def rise(down_to: Floats) -> Floats:
                end = np.clip(down_to, np.maximum(top, -1e9), base)
                return np.clip(water_depth, top, end) - np.clip(now, top, end)

            free = rise(base)
            for (_, cover, underside), share in zip(basements, state[len(zones) + 1 :].clip(0, 1), strict=True):
                free = free - share * cover * rise(underside)
            return self._water * state[len(zones)] * free

        works: list[Dewatering | Load] = [*zones, cut.load, *(load for load, _, _ in basements)]
        self._add_cells(cut, [each.factors for each in works], len(zones), pressure, base)

    def _add_cells(
        self, earthwork: Earthwork, histories: list[History], divided: int, pressure: Pressure, depth: Floats
    ) -> None:
        """States that give the same pressure share a group."""

        def effect(state: Floats) -> bytes | None:
            values = pressure(state).round(6) + 0.0
            return values.tobytes() if values.any() else None

        for values, group in joint_states(histories, divided, effect).items():
            index = self._add(group)
            sources = earthwork.cells.sources(np.frombuffer(values), depth)
            self.placed += [PlacedSource(replace(source, group=index)) for source in sources]

    def _add(self, group: ActionGroup) -> int:
        self.groups.append(group)
        return self._first + len(self.groups) - 1


def _weighted(factors: Floats, values: Floats) -> Floats:
    """The sum runs in one order, so that a place's does not depend on the others."""
    return np.add.reduce(factors[:, None] * values)
