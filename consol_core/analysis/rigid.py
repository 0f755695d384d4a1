"""Rigid loads: the plane of each, from the settlement of the columns under it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Ints, batches
from ..consolidation.flags import Flag
from ..ground import GroundModel
from ..site import Load
from ..works import Horizon, end_of, start_of, within
from ..works.founding import Founding
from .contact import Contact
from .settlements import COMPONENTS, Settlements

Flexible = Callable[..., Settlements]
"""``Model.flexible``."""
_Key = tuple[int, str]
"""A rigid load, and a horizon under it."""

_BEARING = 0.01  # m: so far below its underside, ground still moves with a load
_PAIRS_AT_ONCE = 4_000_000  # of a footprint and a place
_AT_ONCE = 170  # footprints: about a batch of columns, if they are pads


@dataclass(frozen=True)
class Footprint:
    """Places over a rigid load, and the weights that give its plane from their settlement."""

    shape: BaseGeometry
    centroid: Floats
    x: Floats
    y: Floats
    fit: Floats
    """(3, places): the plane's value at the centroid, and its slopes in x and y."""

    def plane(self, values: Floats, x: Floats, y: Floats) -> Floats:
        """The plane through values (places, ...) at other places."""
        return self.on(self.fitted(values), x, y)

    def fitted(self, values: Floats) -> Floats:
        """(3, ...). The sum runs in one order, so that it does not depend on what else is fitted."""
        return np.add.reduce(self.fit.T.reshape(-1, 3, *[1] * (values.ndim - 1)) * values[:, None])

    def on(self, planes: Floats, x: Floats, y: Floats) -> Floats:
        level, slope_x, slope_y = planes
        return (
            level + np.multiply.outer(x - self.centroid[0], slope_x) + np.multiply.outer(y - self.centroid[1], slope_y)
        )


@dataclass(frozen=True)
class _Solved:
    """A footprint's planes on some days, which ascend: (3, components, days), as ``Footprint.fit``."""

    days: Floats
    planes: Floats


class Planes:
    """A site's rigid loads. Under each, what the ground settles while the load stands is a plane."""

    def __init__(
        self,
        loads: Sequence[Load],
        contacts: Mapping[int, Contact],
        founding: Founding,
        ground: GroundModel,
        also: Floats,
    ) -> None:
        """Planes are always found on the days ``also``, which saves solving them again for those."""
        self._also = also
        index = list(contacts)
        self._number = {load: number for number, load in enumerate(index)}
        rigid = [loads[i] for i in index]
        self._footprints = [footprint(loads[i], contacts[i]) for i in index]
        shapes = np.array([each.shape for each in self._footprints], dtype=object)
        self._bounds = shapely.bounds(shapes).reshape(-1, 4)
        self._depths = founding.depth[index]
        self._levels = (ground.level(founding.x[index], founding.y[index]) if index else 0) - self._depths
        # From just before each load comes on, to the day on which it is gone.
        spans = [(max(start_of(load), 0.0), max(end_of(load), 0.0)) for load in rigid]
        self._spans = np.array([(np.nextafter(begin, -np.inf), end) for begin, end in spans]).reshape(-1, 2)
        # A load's plane is needed on its own days, and on those of any that shares ground with it.
        tree = shapely.STRtree(shapes)
        self._days = [tuple(self._spans[tree.query(shape)].ravel().tolist()) for shape in shapes]
        self._solved: dict[_Key, list[_Solved]] = {}

    def solve(
        self, flexible: Flexible, x: Floats, y: Floats, times: Floats, horizon: Horizon, draft: bool
    ) -> Settlements:
        """The footprints are never drafts, and are remembered. Ground below a load's underside stays flexible."""
        last = times.max(initial=-np.inf)
        hit = {
            (index, str(each)): (each, inside[rows])
            for index, inside in self._hit(x, y, last).items()
            for each, rows in horizon.select(inside).distinct(len(inside))
            if (each.depth - self._depths[index] if np.isnan(each.level) else self._levels[index] - each.level)
            < _BEARING
        }
        if not hit:
            return flexible(x, y, times, draft=draft, horizon=horizon)
        own_days = cache(lambda days: np.union1d(times, [day for day in days if day <= last]))
        wanted = {key: own_days(self._days[key[0]]) for key in hit}
        days = np.unique(np.concatenate(list(wanted.values())))
        answer = flexible(x, y, days, draft=draft, horizon=horizon)
        self._solve_planes(flexible, wanted, {key: each for key, (each, _) in hit.items()})
        for key, own in wanted.items():
            inside, (begin, end), solved = hit[key][1], self._spans[key[0]], self._recall(key, own)[0]
            cells = np.ix_(inside, np.searchsorted(days, own))
            planes = solved.planes[..., np.searchsorted(solved.days, own)]
            levelled = self._footprints[key[0]].on(planes, x[inside], y[inside])
            held, first = np.searchsorted(own, own.clip(begin, end)), np.searchsorted(own, [begin])
            for component, name in enumerate(COMPONENTS):
                values = getattr(answer, name)
                levelling = levelled[:, component] - values[cells]
                values[cells] += levelling[:, held] - levelling[:, first]
            answer.flags[inside] |= np.isnan(planes).any() * Flag.FAILED
        return answer.at_times(np.searchsorted(days, times))

    def slopes(self, flexible: Flexible, horizons: Mapping[int, Horizon], times: Floats) -> dict[int, Floats]:
        """As ``Model.slopes``, for a horizon under each of some loads."""
        keys = {load: (self._number[load], str(horizon)) for load, horizon in horizons.items()}
        held = {key: np.r_[-np.inf, times].clip(*self._spans[key[0]]).clip(max=times.max()) for key in keys.values()}
        self._solve_planes(flexible, held, {key: horizons[load] for load, key in keys.items()})
        found = {}
        for load, key in keys.items():
            solved = self._recall(key, held[key])[0]
            # The last component, the background, is a part of the others.
            slopes = solved.planes[1:, :-1, np.searchsorted(solved.days, held[key])].sum(axis=1)
            found[load] = slopes[:, 1:] - slopes[:, :1]
        return found

    def _hit(self, x: Floats, y: Floats, day: float) -> dict[int, Ints]:
        """The loads that have come on by a day and cover any of the places, and which."""
        if not len(x):
            return {}
        west, south, east, north = self._bounds.T
        near = (west <= x.max()) & (east >= x.min()) & (south <= y.max()) & (north >= y.min())
        begun, found = np.flatnonzero(near & (self._spans[:, 0] < day)), {}
        for part in batches(len(begun), max(_PAIRS_AT_ONCE // len(x), 1)):
            west, south, east, north = self._bounds[begun[part]].T[..., None]
            boxed = (west <= x) & (x <= east) & (south <= y) & (y <= north)
            for row in np.flatnonzero(boxed.any(axis=1)).tolist():
                index, places = int(begun[part][row]), np.flatnonzero(boxed[row])
                found[index] = places[within(self._footprints[index].shape, x[places], y[places])]
        return {index: inside for index, inside in found.items() if len(inside)}

    def _solve_planes(self, flexible: Flexible, wanted: dict[_Key, Floats], horizons: dict[_Key, Horizon]) -> None:
        """Find some planes on at least the days wanted of each. Solving many footprints together saves much time."""
        missing = [key for key, days in wanted.items() if not self._recall(key, days)]
        for part in batches(len(missing), _AT_ONCE):
            keys = missing[part]
            footprints = [self._footprints[index] for index, _ in keys]
            x, y = np.concatenate([each.x for each in footprints]), np.concatenate([each.y for each in footprints])
            days, counts = (
                np.unique(np.concatenate([self._also, *(wanted[key] for key in keys)])),
                [len(f.x) for f in footprints],
            )
            solved = flexible(x, y, days, horizon=Horizon.stack((horizons[key] for key in keys), counts))
            values = np.split(np.stack([getattr(solved, name) for name in COMPONENTS], axis=1), np.cumsum(counts)[:-1])
            for key, each, own in zip(keys, footprints, values, strict=True):
                self._solved.setdefault(key, []).append(_Solved(days, each.fitted(own)))

    def _recall(self, key: _Key, days: Floats) -> list[_Solved]:
        return [each for each in self._solved.get(key, ()) if _holds(each.days, days)]


def _holds(ascending: Floats, values: Floats) -> bool:
    return bool((ascending.take(np.searchsorted(ascending, values), mode="clip") == values).all())


def footprint(load: Load, contact: Contact, quick: bool = False) -> Footprint:
    """A ``quick`` one has fewer places, if the load is large."""
    few, fit = contact.fits[-1 if quick else 0]
    x, y = contact.places[few].T.copy()
    return Footprint(load.shape, contact.centroid, x, y, fit)
