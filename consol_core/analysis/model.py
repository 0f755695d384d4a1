"""The model of a site: it gives the settlement of any place at any time."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, batches
from ..consolidation import solver
from ..consolidation.flags import Flag
from ..consolidation.lanes import LANES
from ..consolidation.programme import factor_at
from ..ground import GroundModel
from ..ground.columns import Columns, Property
from ..messages import Message
from ..site import Site
from ..stress import StressField
from ..works import Works
from . import cautions, rigid
from .profiles import profile_of
from .settlements import COMPONENTS, Profile, Settlements

_BATCH = 1024  # columns solved at once: enough that the few which need finer meshes can share a block
_STRESS_COLUMNS = 50_000  # fewer where there are many groups of loads, as each has its own stresses in each column
_PROFILE_BATCH = 32


class Model:
    """A site's ground, stresses and time steps, ready to solve. It can be pickled, and shared between threads.

    ``refine`` multiplies the nodes and the steps. ``ground`` saves correlating the same boreholes again, and
    ``stress`` working out the same loads again: they must have the same shapes and sizes, and share histories alike.
    """

    def __init__(
        self, site: Site, refine: float = 1.0, ground: GroundModel | None = None, stress: StressField | None = None
    ) -> None:
        self.site, self.refine, self.times = site, refine, np.array(site.times, dtype=float)
        self.ground = ground or GroundModel(site)
        self._holes = np.array([(hole.x, hole.y) for hole in site.boreholes]).T
        at_holes = self.ground.columns(*self._holes)
        told = cautions.about_boreholes(site, at_holes) + cautions.about_method(site) + cautions.about_water(site)
        self.works = Works(site, self.ground, at_holes, refine > 2, stress)
        self.messages: list[Message] = [*site.messages, *self.ground.messages, *self.works.messages, *told]
        self.messages += [cautions.BACKGROUND] * self.works.isotache
        loads = self.works.loads
        self.net_pressure, self.stress, self.histories = loads.net_pressure, loads.stress, loads.histories
        self._planes = rigid.Planes(site.loads)
        self._at_holes: dict[bytes, Settlements] = {}

    def solve(self, x: ArrayLike, y: ArrayLike, times: ArrayLike | None = None, draft: bool = False) -> Settlements:
        """Settlement at places in the working frame, at the site's times or at others (days).

        A ``draft`` stops short of the finest meshes, and flags the few places that need them as ``UNFINISHED``.
        """
        east, north, days = _flat(x), _flat(y), self.times if times is None else _flat(times)
        handover = self.site.handover
        asked = days if handover is None else np.append(days, [handover, max(handover, self.times[-1])])
        if self.site.map.method == "boreholes":
            answer = self._between_boreholes(east, north, asked)
        else:
            answer = self._planes.solve(partial(self.flexible, draft=draft), self.flexible, east, north, asked)
        if handover is None:
            return answer
        return replace(answer.at_times(slice(len(days))), residual=np.diff(answer.total[:, -2:])[:, 0])

    def profiles(self, x: ArrayLike, y: ArrayLike, times: ArrayLike | None = None) -> list[Profile]:
        """The column under each place against depth. It is flexible, and solved there whatever the map's method."""
        east, north, days = _flat(x), _flat(y), self.times if times is None else _flat(times)
        profiles = []
        for part in batches(len(east), _PROFILE_BATCH):
            columns = self.ground.columns(east[part], north[part])
            solution = self._consolidate(east[part], north[part], columns, days, detail=True)
            for i, place in enumerate(zip(east[part], north[part], strict=True)):
                column = columns.select([i])
                profiles.append(profile_of(solution, i, column, partial(self._immediate_at, place, column, days)))
        return profiles

    def flag_messages(self, flags: Ints, x: Floats, y: Floats) -> list[Message]:
        return cautions.flag_messages(self.site, np.asarray(flags), _flat(x), _flat(y))

    def flexible(
        self, x: Floats, y: Floats, times: Floats, columns: Columns | None = None, draft: bool = False
    ) -> Settlements:
        """Each column on its own, heedless of rigid loads, the map's method and handover."""
        size = min(_BATCH, LANES * math.ceil(_STRESS_COLUMNS / LANES / (self.stress.groups + 1) / self.refine))
        parts = []
        for part in batches(len(x), size):
            ground = self.ground.columns(x[part], y[part]) if columns is None else columns.select(part)
            parts.append(self._settle(x[part], y[part], ground, times, draft))
        return Settlements.join(parts, len(times))

    def _between_boreholes(self, x: Floats, y: Floats, times: Floats) -> Settlements:
        if (holes := self._at_holes.get(times.tobytes())) is None:
            holes = self._at_holes[times.tobytes()] = self.flexible(self._holes[0], self._holes[1], times)
        between = {name: self.ground.interpolate(getattr(holes, name), x, y) for name in (*COMPONENTS, "degree")}
        known = np.isfinite(holes.time_to_90)
        day, weight = self.ground.interpolate(np.column_stack([np.nan_to_num(holes.time_to_90), known]), x, y).T
        raised = self.ground.interpolate(((holes.flags[:, None] & np.array(list(Flag))) > 0).astype(float), x, y)
        flags = (raised > 0.5) @ np.array(list(Flag)) | np.isnan(between["primary"]).any(axis=1) * Flag.FAILED
        time_to_90 = np.divide(day, weight, out=np.full(len(x), np.nan), where=weight > 0.5)
        return Settlements(**between, residual=np.full(len(x), np.nan), time_to_90=time_to_90, flags=flags)

    def _settle(self, x: Floats, y: Floats, columns: Columns, times: Floats, draft: bool) -> Settlements:
        solution = self._consolidate(x, y, columns, times, draft=draft)
        failed, background = solution.failed, np.zeros(solution.primary.shape)
        if self.works.isotache:
            unloaded = self._consolidate(x, y, columns, times, works=False)
            failed, background = failed | unloaded.failed, unloaded.primary + unloaded.secondary
        edges = np.pad(columns.base, ((0, 0), (1, 0)))
        immediate = self._in_time(self._elastic(x, y, edges, columns.properties).sum(axis=2), times)
        millimetres = np.where(failed, np.nan, 1000.0)[:, None]
        return Settlements(
            immediate=immediate * millimetres,
            primary=solution.primary * millimetres,
            secondary=solution.secondary * millimetres,
            background=background * millimetres,
            degree=np.where(failed[:, None], np.nan, solution.degree),
            residual=np.full(len(x), np.nan),
            time_to_90=np.where(failed, np.nan, solution.time_to_90),
            flags=np.where(failed, Flag.FAILED | solution.flags & Flag.UNFINISHED, solution.flags),
        )

    def _elastic(self, x: Floats, y: Floats, edges: Floats, properties: Floats) -> Floats:
        """Elastic compression between depths under each group of loads, in metres: (groups, n, intervals)."""
        shape = (len(x), edges.shape[1] - 1)
        modulus, poisson = (np.broadcast_to(properties[..., p], shape) for p in (Property.MODULUS, Property.POISSON))
        if not (modulus.any() and self.histories):
            return np.zeros((0, *shape))
        return self.stress.compression(x, y, edges, modulus, poisson)

    def _in_time(self, groups: Floats, times: Floats) -> Floats:
        """The sum (n, t) of values (groups, n) that each follow their group's history."""
        total = np.zeros((groups.shape[1], len(times)))
        for values, history in zip(groups, self.histories, strict=False):
            total += values[:, None] * factor_at(history, times)
        return total

    def _immediate_at(
        self, place: tuple[float, float], column: Columns, times: Floats, edges: Floats, unit: Ints
    ) -> Floats:
        """Elastic compression (intervals, times) under one place, given the unit of each interval."""
        groups = self._elastic(_flat(place[0]), _flat(place[1]), edges[None], column.properties[:, unit])
        return self._in_time(groups[:, 0], times)

    def _consolidate(
        self,
        x: Floats,
        y: Floats,
        columns: Columns,
        times: Floats,
        works: bool = True,
        detail: bool = False,
        draft: bool = False,
    ) -> solver.Solution:
        return solver.solve(self.works.problem(x, y, columns, works), times, self.refine, detail, draft)


def _flat(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float).ravel()
