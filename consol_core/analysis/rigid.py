"""Rigid loads: the plane that best fits the flexible settlement of a footprint."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Ints, batches
from ..consolidation.flags import Flag
from ..site import Load
from ..works import end_of, start_of, within
from .settlements import COMPONENTS, Settlements

Flexible = Callable[[Floats, Floats, Floats], Settlements]
"""Gives the settlement of the columns at x and y, at some times."""

_AT_ONCE = 28  # footprints: about a batch of columns, if they are rectangles


@dataclass(frozen=True)
class Footprint:
    """Places over a rigid load, and the least-squares fit through them, weighted by area."""

    shape: BaseGeometry
    x: Floats
    y: Floats
    fit: Floats
    """(3, places): the plane's value at the first place, and its slopes in x and y."""

    def plane(self, values: Floats, x: Floats, y: Floats) -> Floats:
        """The plane through values (places, ...) at other places."""
        return self.on(self.fitted(values), x, y)

    def fitted(self, values: Floats) -> Floats:
        """(3, ...). The sum runs in one order, so that it does not depend on what else is fitted."""
        return np.add.reduce(self.fit.T.reshape(-1, 3, *[1] * (values.ndim - 1)) * values[:, None])

    def on(self, planes: Floats, x: Floats, y: Floats) -> Floats:
        level, slope_x, slope_y = planes
        return level + np.multiply.outer(x - self.x[0], slope_x) + np.multiply.outer(y - self.y[0], slope_y)


@dataclass(frozen=True)
class _Solved:
    """A footprint's planes on some days, which ascend: (3, components, days), as ``Footprint.fit``."""

    days: Floats
    planes: Floats


class Planes:
    """A site's rigid loads. Under each, what the ground settles while the load stands is a plane."""

    def __init__(self, loads: Iterable[Load]) -> None:
        rigid = [load for load in loads if load.rigid]
        self._footprints = [footprint(load) for load in rigid]
        shapes = np.array([each.shape for each in self._footprints], dtype=object)
        self._bounds = shapely.bounds(shapes).reshape(-1, 4)
        # From just before each load comes on, to the day on which it is gone.
        self._spans = np.array([(np.nextafter(start_of(load), -np.inf), end_of(load)) for load in rigid]).reshape(-1, 2)
        # A load's plane is needed on its own days, and on those of any that shares ground with it.
        tree = shapely.STRtree(shapes)
        self._days = [self._spans[tree.query(shape)].ravel() for shape in shapes]
        self._solved: list[list[_Solved]] = [[] for _ in rigid]

    def solve(self, flexible: Flexible, under: Flexible, x: Floats, y: Floats, times: Floats) -> Settlements:
        """``flexible`` solves the places, and ``under`` the footprints, which are remembered."""
        last = times.max(initial=-np.inf)
        if not (hit := self._hit(x, y, last)):
            return flexible(x, y, times)
        wanted = {index: np.union1d(times, self._days[index][self._days[index] <= last]) for index in hit}
        days = np.unique(np.concatenate(list(wanted.values())))
        answer = flexible(x, y, days)
        for index, solved in self._planes(under, wanted).items():
            inside, own, (begin, end) = hit[index], wanted[index], self._spans[index]
            cells = np.ix_(inside, np.searchsorted(days, own))
            planes = solved.planes[..., np.searchsorted(solved.days, own)]
            levelled = self._footprints[index].on(planes, x[inside], y[inside])
            held, first = np.searchsorted(own, own.clip(begin, end)), np.searchsorted(own, [begin])
            for component, name in enumerate(COMPONENTS):
                values = getattr(answer, name)
                levelling = levelled[:, component] - values[cells]
                values[cells] += levelling[:, held] - levelling[:, first]
            answer.flags[inside] |= np.isnan(planes).any() * Flag.FAILED
        return answer.at_times(np.searchsorted(days, times))

    def _hit(self, x: Floats, y: Floats, day: float) -> dict[int, Ints]:
        """The loads that have come on by a day and cover any of the places, and which."""
        if not len(x):
            return {}
        west, south, east, north = self._bounds.T
        near = (west <= x.max()) & (east >= x.min()) & (south <= y.max()) & (north >= y.min())
        found = {
            index: np.flatnonzero(within(self._footprints[index].shape, x, y))
            for index in np.flatnonzero(near & (self._spans[:, 0] < day)).tolist()
        }
        return {index: inside for index, inside in found.items() if len(inside)}

    def _planes(self, flexible: Flexible, wanted: dict[int, Floats]) -> dict[int, _Solved]:
        """Some loads' planes on at least the days wanted of each. Solving many footprints together saves much time."""
        missing = [index for index, days in wanted.items() if not self._recall(index, days)]
        for part in batches(len(missing), _AT_ONCE):
            loads = missing[part]
            footprints = [self._footprints[index] for index in loads]
            x, y = np.concatenate([each.x for each in footprints]), np.concatenate([each.y for each in footprints])
            days = np.unique(np.concatenate([wanted[index] for index in loads]))
            solved, ends = flexible(x, y, days), np.cumsum([len(each.x) for each in footprints])[:-1]
            values = np.split(np.stack([getattr(solved, name) for name in COMPONENTS], axis=1), ends)
            for index, each, own in zip(loads, footprints, values, strict=True):
                self._solved[index].append(_Solved(days, each.fitted(own)))
        return {index: self._recall(index, days)[0] for index, days in wanted.items()}

    def _recall(self, index: int, days: Floats) -> list[_Solved]:
        return [each for each in self._solved[index] if np.isin(days, each.days, assume_unique=True).all()]


def footprint(load: Load, order: int = 6) -> Footprint:
    """``order`` is the number of places each way on a rectangle."""
    shape = load.shape
    assert shape is not None
    x, y, area = _quadrature(load, shape, order)
    root = np.sqrt(area)
    fit = np.linalg.pinv(np.column_stack([np.ones(len(x)), x - x[0], y - y[0]]) * root[:, None]) * root
    return Footprint(shape, x, y, fit)


def _quadrature(load: Load, shape: BaseGeometry, order: int) -> tuple[Floats, Floats, Floats]:
    """Places and their shares of the area, crowded towards the edges, where settlement changes fastest."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    nodes = (nodes + 1) / 2
    if (circle := load.circle) is not None:
        spokes = np.exp(1j * np.pi * np.arange(2 * order) / order)
        points = np.outer(np.sqrt(nodes) * circle.diameter / 2, spokes).ravel()
        return circle.x + points.real, circle.y + points.imag, np.repeat(weights, len(spokes))
    box = shapely.oriented_envelope(shape)
    origin, along, _, across = shapely.get_coordinates(box)[:4]

    def place(u: Floats, v: Floats) -> Floats:
        return origin + u[:, None, None] * (along - origin) + v[None, :, None] * (across - origin)

    if shape.area > box.area * (1 - 1e-6):
        x, y = place(nodes, nodes).reshape(-1, 2).T
        return x, y, np.outer(weights, weights).ravel()
    edges = (1 - np.cos(np.linspace(0, np.pi, 3 * order + 1))) / 2
    corners = place(edges, edges)
    cells = np.stack([corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]], axis=2)
    parts = shapely.get_parts(shapely.intersection(shapely.polygons(cells.reshape(-1, 4, 2)), shape))
    parts = parts[shapely.area(parts) > 0]
    x, y = shapely.get_coordinates(shapely.centroid(parts)).T
    return x, y, shapely.area(parts)
