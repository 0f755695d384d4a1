"""Values between the boreholes.

Every method is exact at the holes and stays within their range. A place beyond the outermost holes takes the value
at the nearest point of their hull. No place's value depends on which others are asked for with it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, batches
from ..compiling import compiled
from .mesh import Triangulation, blend, locate, make_mesh
from .natural import is_sliver, natural_values, sliver_nodes

CHUNK = 16384  # places at a time, which bounds memory


class Interpolator(ABC):
    """One method, on holes at (n, 2) distinct places."""

    def __init__(self, holes: Floats) -> None:
        self.origin = holes[0].copy()
        self.holes = holes - self.origin

    def fit(self, values: Floats, layers: int = 0) -> "Field":
        """Prepare values (holes, k). The first ``layers`` are thicknesses, whose sum is the same everywhere."""
        return Field(self, self.coefficients(values, layers), layers)

    def coefficients(self, values: Floats, layers: int) -> Floats:
        return np.array(values, dtype=float, order="C")

    @abstractmethod
    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        """Write the values at places, measured from ``origin``, into the zeros of ``out``."""


@dataclass(frozen=True)
class Field:
    """Values that are ready to be read anywhere."""

    interpolator: Interpolator
    coefficients: Floats
    layers: int

    def at(self, places: Floats) -> Floats:
        """(places, k)."""
        out = np.zeros((len(places), self.coefficients.shape[-1]))
        for part in batches(len(places), CHUNK):
            local = np.ascontiguousarray(places[part] - self.interpolator.origin)
            self.interpolator.evaluate(self.coefficients, self.layers, local, out[part])
        return out


class PiecewiseLinear(Interpolator):
    """Planes on the Delaunay triangles. Slivers are broken up by nodes that take natural-neighbour values."""

    def __init__(self, holes: Floats) -> None:
        super().__init__(holes)
        self.extra = sliver_nodes(self.holes)
        self.mesh = make_mesh(np.vstack([self.holes, self.extra]))

    def coefficients(self, values: Floats, layers: int) -> Floats:
        if len(self.extra):
            extra = natural_values(self.holes, values, self.extra)
            if layers:
                extra[:, :layers] = fit_to_depth(extra[:, :layers], values[0, :layers].sum())
            values = np.vstack([values, extra])
        return super().coefficients(values, layers)

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        blend(coefficients, *_corners(self.mesh, places), out)


class LinearAtPoints(Interpolator):
    """``PiecewiseLinear`` for one set of places, much quicker to set up: a place in a sliver is a node of its own.

    It is not continuous from one triangle to the next, so it serves to fill in holes and not to draw maps.
    """

    def __init__(self, holes: Floats) -> None:
        super().__init__(holes)
        self.mesh = make_mesh(self.holes)

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        corners, weights = _corners(self.mesh, places)
        blend(coefficients, corners, weights, out)
        awkward = is_sliver(self.holes[corners]) & (weights.max(axis=1) < 1 - 1e-6)
        if len(self.mesh.triangles) and awkward.any():
            out[awkward] = natural_values(self.holes, coefficients, within_hull(self.mesh, places[awkward]))


class Nearest(Interpolator):
    """The nearest hole's values."""

    def __init__(self, holes: Floats) -> None:
        super().__init__(holes)
        self.tree = cKDTree(self.holes)

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        out[:] = coefficients[self.tree.query(places)[1]]


class InverseDistance(Interpolator):
    """Every hole, weighted by the inverse square of its distance."""

    def __init__(self, holes: Floats) -> None:
        super().__init__(holes)
        self.mesh = make_mesh(self.holes)

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        _weigh_by_distance(self.holes, coefficients, within_hull(self.mesh, places), out)


@compiled
def _weigh_by_distance(holes: Floats, values: Floats, places: Floats, out: Floats) -> None:
    for place in range(len(places)):
        total = 0.0
        for hole in range(len(holes)):
            squared = (places[place, 0] - holes[hole, 0]) ** 2 + (places[place, 1] - holes[hole, 1]) ** 2
            if squared == 0:
                total = 1.0
                for field in range(out.shape[1]):
                    out[place, field] = values[hole, field]
                break
            weight = 1 / squared
            total += weight
            for field in range(out.shape[1]):
                out[place, field] += weight * values[hole, field]
        for field in range(out.shape[1]):
            out[place, field] /= total


def within_hull(mesh: Triangulation, places: Floats) -> Floats:
    """The places, with those outside the mesh moved to its nearest point."""
    moved = np.zeros_like(places)
    blend(mesh.nodes, *_corners(mesh, places), moved)
    return moved


def fit_to_depth(thickness: Floats, depth: float) -> Floats:
    """Columns (n, units) cut off at a depth, or taken down to it in their deepest unit."""
    base = np.minimum(np.cumsum(thickness, axis=1), depth)
    deepest = thickness.shape[1] - 1 - (thickness[:, ::-1] > 1e-9).argmax(axis=1)
    base[np.arange(thickness.shape[1]) >= deepest[:, None]] = depth
    fitted = np.diff(base, axis=1, prepend=0.0)
    return np.where(fitted > 1e-9, fitted, 0.0)


def _corners(mesh: Triangulation, places: Floats) -> tuple[Ints, Floats]:
    corners, weights = np.empty((len(places), 3), np.int64), np.empty((len(places), 3))
    locate(mesh, places, corners, weights)
    return corners, weights
