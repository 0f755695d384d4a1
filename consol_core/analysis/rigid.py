"""Rigid loads: the plane that best fits the flexible settlement of a footprint."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats
from ..consolidation.flags import Flag
from ..site import Load
from .loading import end_of, start_of
from .settlements import COMPONENTS, Settlements
from .zones import within

Flexible = Callable[[Floats, Floats, Floats], Settlements]
"""Gives the settlement of the columns at x and y, at some times."""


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
        level, slope_x, slope_y = np.tensordot(self.fit, values, axes=1)
        return level + np.multiply.outer(x - self.x[0], slope_x) + np.multiply.outer(y - self.y[0], slope_y)


class Planes:
    """A site's rigid loads. Under each, what the ground settles while the load stands is a plane."""

    def __init__(self, loads: Iterable[Load]) -> None:
        rigid = [load for load in loads if load.rigid]
        self._footprints = [footprint(load) for load in rigid]
        self._bounds = shapely.bounds([each.shape for each in self._footprints]).reshape(-1, 4)
        # From just before each load comes on, to the day on which it is gone.
        self._spans = np.array([(np.nextafter(start_of(load), -np.inf), end_of(load)) for load in rigid])
        self._days = np.unique(self._spans[np.isfinite(self._spans)])
        self._under: dict[tuple[int, bytes], Settlements] = {}

    def solve(self, flexible: Flexible, x: Floats, y: Floats, times: Floats) -> Settlements:
        if not (hit := self._hit(x, y)):
            return flexible(x, y, times)
        days = np.concatenate([times, self._days])
        answer = flexible(x, y, days)
        self._solve_under(flexible, [index for index in hit if (index, days.tobytes()) not in self._under], days)
        for index, inside in hit.items():
            under, (begin, end) = self._under[index, days.tobytes()], self._spans[index]
            first, last = len(times) + np.searchsorted(self._days, [begin, end])
            held = np.where(days < begin, first, np.where(days > end, last, np.arange(len(days))))
            for name in COMPONENTS:
                values = getattr(answer, name)
                levelling = self._footprints[index].plane(getattr(under, name), x[inside], y[inside]) - values[inside]
                values[inside] += levelling[:, held] - levelling[:, [first]]
            answer.flags[inside] |= np.bitwise_or.reduce(under.flags) & Flag.FAILED
        return answer.first_times(len(times))

    def _hit(self, x: Floats, y: Floats) -> dict[int, Bools]:
        """The loads that cover any of the places, and which."""
        if not len(x):
            return {}
        west, south, east, north = self._bounds.T
        near = np.flatnonzero((west <= x.max()) & (east >= x.min()) & (south <= y.max()) & (north >= y.min())).tolist()
        return {index: inside for index in near if (inside := within(self._footprints[index].shape, x, y)).any()}

    def _solve_under(self, flexible: Flexible, loads: list[int], days: Floats) -> None:
        """Remember the flexible settlement under some of the loads. One call for all of them saves much time."""
        if not loads:
            return
        footprints = [self._footprints[index] for index in loads]
        x, y = np.concatenate([each.x for each in footprints]), np.concatenate([each.y for each in footprints])
        solved, ends = flexible(x, y, days), np.cumsum([len(each.x) for each in footprints])
        for index, each, end in zip(loads, footprints, ends, strict=True):
            self._under[index, days.tobytes()] = solved.select(slice(end - len(each.x), end))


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
