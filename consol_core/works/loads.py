"""Footings, fills and the weight that cuts take off, as sources of stress that are grouped by history."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Floats
from ..consolidation.programme import ActionGroup
from ..ground import GroundModel
from ..ground.columns import Columns
from ..site import History, Load, Site
from ..stress import Area, UnevenPressure
from ..stress.uneven import on_a_plane
from .cuts import weight_dug
from .earthworks import Earthwork
from .eccentric import PlanePressure, check_resultants, plane_pressure
from .finished_surface import FinishedSurface, on_day
from .founding import found, is_founded, overburden
from .kind import KindOfWorks
from .load_stress import LoadStress, PlacedSource
from .shapes import area_of, centroids, tiles
from .standing_water import StandingWater
from .timing import end_of
from .treatment import TreatedZones

_EVEN = 0.02  # the share of a gross pressure by which the overburden may change within one piece of its footprint
_MOST_PIECES = 24  # each way


class Loads(KindOfWorks):
    """``stress`` saves working out the same loads again, and is ignored if they are not the same."""

    def __init__(
        self,
        site: Site,
        ground: GroundModel,
        surface: FinishedSurface,
        treatment: TreatedZones,
        exact: bool,
        stress: LoadStress | None,
    ) -> None:
        self._site, self._ground, self._surface, self._exact = site, ground, surface, exact
        check_resultants(site)
        self.founding = found(site, ground, surface)
        self.stated_pressure = np.array([_pressure(load) for load in site.loads], dtype=float)
        """By load, the mean, kPa; NaN for earthworks that have a ``thickness`` or a ``level``."""
        self.net_pressure = self.stated_pressure.copy()
        """The same, less the overburden at the centre of a gross load."""
        self.awaiting: dict[int, PlacedSource] = {}
        """The rigid loads, whose stress is missing until ``bear`` is told their contact pressures."""
        self.planes: dict[int, PlanePressure] = {}
        """The flexible loads that are eccentric."""
        self.placed = [self._place(index) for index in range(len(site.loads))]
        """By load."""

        alike: dict[tuple[History, str | None], int] = {}
        self.group_of = [alike.setdefault((load.factors, own_soil(load)), len(alike)) for load in site.loads]
        """By load. A fill does not compress under its own weight, so one that is ground shares with no other load."""
        water = StandingWater(site, ground, surface, self.founding, first_group=len(alike))
        self.groups = [ActionGroup(history) for history, _ in alike] + water.groups
        groups, replaced, wide_loads = treatment.weights(first_group=len(self.groups))
        self.groups += groups
        placed = [
            PlacedSource(replace(source, group=group), level)
            for own, group in zip(self.placed, self.group_of, strict=True)
            for source, level in own
        ] + [*water.placed, *replaced]
        self._known_rigid = stress and stress.rigid
        if stress is None or stress.groups != len(self.groups) or not stress.is_of(placed):
            stress = LoadStress(placed, len(self.groups), site.analysis.stress, ground, exact)
        self.stress = stress.with_rigid(None).with_wide_loads([*water.wide_loads, *wide_loads])
        self.messages = self.stress.messages

    def bear(self, pressures: Mapping[int, UnevenPressure]) -> None:
        """Add the stress of the loads that are ``awaiting``."""
        placed = [
            PlacedSource(replace(source, group=self.group_of[index], uneven=pressures[index]), level)
            for index, (source, level) in self.awaiting.items()
            if isinstance(source, Area) and source.pressure
        ]
        rigid = self._known_rigid
        if rigid is None or rigid.groups != len(self.groups) or not rigid.is_of(placed):
            rigid = LoadStress(placed, len(self.groups), self._site.analysis.stress, self._ground, self._exact)
        self.stress, self._known_rigid = self.stress.with_rigid(rigid), None

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        return self.stress.vertical(x, y, depth)

    def breaks(self, x: Floats, y: Floats, columns: Columns) -> Floats:
        return self.stress.breaks(x, y)

    def _place(self, index: int) -> list[PlacedSource]:
        load, earthwork = self._site.loads[index], self._surface.of_load.get(index)
        if earthwork is not None and (earthwork.raster is not None or self._is_draped(earthwork)):
            return self._in_cells(earthwork)
        depth, level = float(self.founding.depth[index]), float(self.founding.level[index])
        if load.shape is None and not is_founded(load):
            depth = load.depth  # It covers the ground round a cut as well as its floor.
        pieces = self._take_off_overburden(index) if load.gross else []
        slope = abs(load.height or 0) * (load.side_slope or 0)
        whole = Area(load.shape, load.circle, float(self.net_pressure[index]), depth, slope)
        stated, bears = float(self.stated_pressure[index]), load.rigid and not slope and load.top_up is None
        if not (bears or load.is_eccentric):
            return [PlacedSource(area, level) for area in (whole, *pieces)]
        if load.gross:  # All of the load is spread unevenly, but what it displaces is not.
            pieces.append(replace(whole, pressure=whole.pressure - stated))
        if bears:
            self.awaiting[index] = PlacedSource(replace(whole, pressure=stated), level)
        else:
            centroid = np.array([self.founding.x[index], self.founding.y[index]])
            found = self.planes[index] = plane_pressure(load, centroid)
            uneven = on_a_plane(found.bearing, centroid, stated * found.plane[0], stated * found.plane[1:])
            pieces.append(replace(whole, pressure=stated, uneven=uneven))
        return [PlacedSource(area, level) for area in pieces]

    def _is_draped(self, fill: Earthwork) -> bool:
        """Whether a fill with a ``height`` lies on the floor of a cut, which need not be even."""
        if not self._surface.cuts or fill.extent is None or fill.load.given("gross", "depth") or is_founded(fill.load):
            return False
        return any(each.digs for each in self._surface.under(fill))

    def _in_cells(self, earthwork: Earthwork) -> list[PlacedSource]:
        """Fill presses with its unit weight on the ground that is left. A cut takes off, at its floor, the weight of
        the soil dug out less that of the water which then stands in it."""
        cells, surface, water = earthwork.cells, self._surface, self._site.ground.water_unit_weight
        x, y = cells.places
        floor = surface.floor(x, y, on_day(earthwork.start), earthwork)
        sources = cells.sources(earthwork.unit_weight * earthwork.fill_thickness(x, y), floor)
        if earthwork.digs:
            sources += cells.sources(
                -weight_dug(self._ground, surface, earthwork, water)[0], surface.dug_by(earthwork)[1]
            )
        return [PlacedSource(source) for source in sources]

    def _take_off_overburden(self, index: int) -> list[Area]:
        """Make a gross pressure net at its centre. Gives pieces for the rest, where its plane is not evenly buried."""
        load, at, rows = self._site.loads[index], self.founding, slice(index, index + 1)
        given = self._site, self._ground, self._surface, index
        central = overburden(*given, at.x[rows], at.y[rows], at.depth[rows])[0]
        gross, self.net_pressure[index] = self.net_pressure[index], self.net_pressure[index] - central
        if (shape := load.shape) is None or not is_founded(load):
            return []

        def rest(pieces: np.ndarray) -> Floats:
            x, y = centroids(pieces)
            return central - overburden(*given, x, y, at.horizon(index).depth_under(x, y, self._ground))

        across = float(np.ptp(shapely.get_coordinates(shape), axis=0).max())
        count = math.ceil(np.ptp(rest(tiles(shape, across / 8))) / (_EVEN * abs(gross) + 1e-9))
        if count < 2:
            return []
        pieces = tiles(shape, across / min(2 * count, _MOST_PIECES))
        return [Area(p, None, q, float(at.depth[index])) for p, q in zip(pieces, rest(pieces).tolist(), strict=True)]


def own_soil(load: Load) -> str | None:
    """The soil of a fill that is ground and stays. All lifts of one soil are one fill."""
    return load.soil if math.isinf(end_of(load)) else None


def _pressure(load: Load) -> float:
    if load.pressure is not None:
        return load.pressure
    if load.height is not None and load.unit_weight is not None and not load.is_bank:
        return load.height * load.unit_weight
    return load.force / area_of(load) if load.force is not None else math.nan
