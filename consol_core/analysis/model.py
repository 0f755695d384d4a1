"""The model of a site: it gives the settlement of any place at any time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, batches
from ..consolidation import solver
from ..consolidation.flags import Flag
from ..consolidation.lanes import LANES
from ..consolidation.problem import ColumnProblem
from ..ground import GroundModel
from ..ground.columns import Columns
from ..messages import Message
from ..site import Site
from ..site.quantities import DAYS_PER_YEAR
from ..works import SURFACE, Horizon, Works
from ..works.finished_surface import FinishedSurface
from ..works.immediate import slices_at, slices_in_time
from ..works.load_stress import LoadStress
from . import cautions, rigid
from .contact import Contact, about_contacts, contacts_of
from .flexible import settle
from .profiles import profile_of
from .settlements import COMPONENTS, Profile, Settlements

_BATCH = 1024  # columns solved at once: enough that the few which need finer meshes can share a block
_STRESS_COLUMNS = 50_000  # fewer where there are many groups of loads, as each has its own stresses in each column
_PROFILE_BATCH = 32
_ROUND_DAYS = DAYS_PER_YEAR * np.outer(10.0 ** np.arange(6), [1, 2, 3, 5]).ravel()
_KEPT_LATER = 6  # of those, at which rigid loads are solved along with any other times


class Model:
    """A site's ground, stresses and time steps, ready to solve. It can be pickled, and shared between threads.

    ``refine`` multiplies the nodes and the steps. ``ground`` saves correlating the same boreholes again,
    ``stress`` and ``contacts`` working out the same loads again, and ``surface`` measuring the same banks on the same
    levels again. The contacts that are ``kept`` are taken as they are, whatever has changed.
    """

    def __init__(
        self,
        site: Site,
        refine: float = 1.0,
        ground: GroundModel | None = None,
        stress: LoadStress | None = None,
        surface: FinishedSurface | None = None,
        contacts: Mapping[int, Contact] | None = None,
        kept: Mapping[int, Contact] | None = None,
    ) -> None:
        self.refine, self.times = refine, np.array(site.times, dtype=float)
        self.ground = ground or GroundModel(site)
        self._holes = np.array([(hole.x, hole.y) for hole in site.boreholes]).T
        at_holes = self.ground.columns(*self._holes)
        told = cautions.about_boreholes(site, at_holes) + cautions.about_method(site) + cautions.about_water(site)
        self.works = Works(site, self.ground, at_holes, refine > 2, stress, surface)
        self.site = site = self.works.site
        self.messages: list[Message] = [*site.messages, *self.ground.messages, *self.works.messages, *told]
        self.messages += [cautions.BACKGROUND] * self.works.isotache
        loads = self.works.loads
        unknown = [index for index, load in enumerate(site.loads) if load.rigid and index not in (kept or ())]
        self.contacts = dict(sorted({**(kept or {}), **contacts_of(self.works, unknown, contacts)}.items()))
        """Of the rigid loads, by index."""
        if loads.awaiting:
            loads.bear({index: self.contacts[index].uneven for index in loads.awaiting})
        self.messages += about_contacts(self.works, self.contacts)
        self.net_pressure, self.stress = loads.net_pressure, loads.stress
        self.histories = [group.factors for group in loads.groups]
        """Of each of the groups in ``stress``."""
        later = _ROUND_DAYS[self.times[-1] < _ROUND_DAYS]
        self.later_times = later if site.handover is not None or site.structures else later[:0]
        """Round times after the site's last, at which a run may look for the end of consolidation."""
        also = self.later_times[:_KEPT_LATER]
        self._planes = rigid.Planes(site.loads, self.contacts, self.works.founding, self.ground, also)
        self._at_holes: dict[tuple[bytes, str], Settlements] = {}

    def solve(
        self,
        x: ArrayLike,
        y: ArrayLike,
        times: ArrayLike | None = None,
        draft: bool = False,
        horizon: Horizon = SURFACE,
    ) -> Settlements:
        """Settlement since day 0 at places in the working frame, at the site's times or at others (days).

        It is that of the original surface, or of another ``horizon``. In a cut, that of the floor follows on from it.
        A ``draft`` stops short of the finest meshes, and flags the few places that need them as ``UNFINISHED``.
        """
        east, north, days = _flat(x), _flat(y), self.times if times is None else _flat(times)
        handover = self.site.handover
        asked = days if handover is None else np.append(days, [handover, max(handover, self.times[-1])])
        if self.site.map.method == "boreholes":
            answer = self._between_boreholes(east, north, asked, horizon)
        else:
            answer = self._planes.solve(self.flexible, east, north, asked, horizon, draft)
        for closed in np.flatnonzero(answer.flags & Flag.CLOSED_PORES)[:1]:
            place = east[[closed]], north[[closed]]
            raise cautions.closed_pores(
                self.site, *place, self.profiles(*place, asked)[0], self.works.ground.columns(*place)
            )
        if handover is None:
            return answer
        return replace(answer.at_times(slice(len(days))), residual=np.diff(answer.total[:, -2:])[:, 0])

    def slopes(self, loads: Sequence[int], times: Floats) -> dict[int, Floats]:
        """Of some rigid loads' undersides, by index: (2, times) in x and y, mm/m, since each was begun."""
        flexible = self._between_boreholes if self.site.map.method == "boreholes" else self.flexible
        return self._planes.slopes(flexible, {index: self.works.founding.horizon(index) for index in loads}, times)

    def profiles(self, x: ArrayLike, y: ArrayLike, times: ArrayLike | None = None) -> list[Profile]:
        """The column under each place against depth. It is flexible, and solved there whatever the map's method."""
        east, north, days = _flat(x), _flat(y), self.times if times is None else _flat(times)
        profiles = []
        for part in batches(len(east), _PROFILE_BATCH):
            x, y = east[part], north[part]
            problem = self.works.problem(x, y, self.ground.columns(x, y), 0.0)
            solution = solver.solve(problem, days, self.refine, detail=True)
            for i in range(len(x)):
                immediate = partial(self._immediate, problem, x, y, i, days)
                profiles.append(profile_of(solution, i, problem.columns, immediate))
        return profiles

    def flag_messages(self, flags: Ints, x: Floats, y: Floats) -> list[Message]:
        return cautions.flag_messages(self.site, np.asarray(flags), _flat(x), _flat(y))

    def flexible(
        self,
        x: Floats,
        y: Floats,
        times: Floats,
        columns: Columns | None = None,
        draft: bool = False,
        horizon: Horizon = SURFACE,
    ) -> Settlements:
        """Each column on its own, heedless of rigid loads, the map's method and handover."""
        size = min(_BATCH, LANES * math.ceil(_STRESS_COLUMNS / LANES / (self.works.groups + 1) / self.refine))
        depth, parts = horizon.depth_under(x, y, self.ground), []
        for part in batches(len(x), size):
            ground = self.ground.columns(x[part], y[part]) if columns is None else columns.select(part)
            parts.append(settle(self.works, x[part], y[part], ground, depth[part], times, self.refine, draft))
        return Settlements.join(parts, len(times))

    def _between_boreholes(self, x: Floats, y: Floats, times: Floats, horizon: Horizon) -> Settlements:
        kinds = horizon.distinct(len(x))
        parts = [self._from_boreholes(x[rows], y[rows], times, each) for each, rows in kinds]
        order = np.concatenate([np.zeros(0, np.int64), *(rows for _, rows in kinds)])
        return Settlements.join(parts, len(times)).at_places(np.argsort(order))

    def _from_boreholes(self, x: Floats, y: Floats, times: Floats, horizon: Horizon) -> Settlements:
        if (holes := self._at_holes.get(key := (times.tobytes(), str(horizon)))) is None:
            holes = self._at_holes[key] = self.flexible(self._holes[0], self._holes[1], times, horizon=horizon)
        between = {name: self.ground.interpolate(getattr(holes, name), x, y) for name in (*COMPONENTS, "degree")}
        known = np.isfinite(holes.time_to_90)
        single = np.column_stack([np.nan_to_num(holes.time_to_90), known, holes.top_up])
        day, weight, top_up = self.ground.interpolate(single, x, y).T
        raised = self.ground.interpolate(((holes.flags[:, None] & np.array(list(Flag))) > 0).astype(float), x, y)
        flags = (raised > 0.5) @ np.array(list(Flag)) | np.isnan(between["primary"]).any(axis=1) * Flag.FAILED
        time_to_90 = np.divide(day, weight, out=np.full(len(x), np.nan), where=weight > 0.5)
        return Settlements(
            **between, residual=np.full(len(x), np.nan), time_to_90=time_to_90, top_up=top_up, flags=flags
        )

    def _immediate(self, problem: ColumnProblem, x: Floats, y: Floats, i: int, times: Floats, edges: Floats) -> Floats:
        """Elastic compression (intervals, times) between depths under one of some places, m."""
        slices = slices_at(self.stress, x[[i]], y[[i]], problem.columns.select([i]), edges[None], 0.0)
        groups, dig_days = self.works.loads.groups, problem.programme.dig_days
        return slices_in_time(slices, groups, times, problem.floors[[i]], dig_days)[0]


def _flat(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float).ravel()
