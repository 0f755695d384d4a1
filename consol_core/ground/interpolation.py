"""Values between the boreholes.

Every method is exact at the holes and stays within their range. A place beyond the outermost holes takes the value
at the nearest point of their hull. No place's value depends on which others are asked for with it.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from .mesh import Mesh, blend, locate, make_mesh
from .natural import sibson_weights, sliver_nodes

IDW_NEIGHBOURS = 12
CHUNK = 16384  # places at a time, which bounds memory
NARROW = 0.02  # Holes whose spread across is under this share of their spread along show no slope across.
PLANAR = 0.2  # A field counts as a plane less and less until its misfit is this share of its spread.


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
        for start in range(0, len(places), CHUNK):
            part = slice(start, start + CHUNK)
            local = np.ascontiguousarray(places[part] - self.interpolator.origin)
            self.interpolator.evaluate(self.coefficients, self.layers, local, out[part])
        return out


class Linear(Interpolator):
    """Planes on the Delaunay triangles. Slivers are broken up by nodes that take natural-neighbour values."""

    def __init__(self, holes: Floats) -> None:
        super().__init__(holes)
        self.extra = sliver_nodes(self.holes)
        self.weights = sibson_weights(self.holes, self.extra) if len(self.extra) else None
        self.mesh = make_mesh(np.vstack([self.holes, self.extra]))

    def coefficients(self, values: Floats, layers: int) -> Floats:
        if self.weights is None:
            return super().coefficients(values, layers)
        drift = self.extra - self.weights @ self.holes  # Not zero near the hull, where weights are one-sided.
        extra = self.weights @ values + drift @ _planar_slope(self.holes, values)
        extra = np.clip(extra, values.min(axis=0), values.max(axis=0))
        if layers:
            extra[:, :layers] = fit_to_depth(extra[:, :layers], values[0, :layers].sum())
        return super().coefficients(np.vstack([values, extra]), layers)

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        blend(coefficients, *_corners(self.mesh, places), out)


class Nearest(Interpolator):
    """The nearest hole's values."""

    def __init__(self, holes: Floats) -> None:
        super().__init__(holes)
        self.tree = cKDTree(self.holes)

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        out[:] = coefficients[self.tree.query(places)[1]]


class InverseDistance(Nearest):
    """Inverse distance squared. Among many holes the weights taper to nothing beyond the nearest few."""

    def __init__(self, holes: Floats) -> None:
        super().__init__(holes)
        self.mesh = make_mesh(self.holes)

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        count = min(IDW_NEIGHBOURS, len(self.holes))
        distance, near = self.tree.query(within_hull(self.mesh, places), count + 1)  # Infinite past the last hole.
        reach = distance[:, count:] * (1 + 1e-9)
        weights = (1 / np.maximum(distance[:, :count], 1e-100) - 1 / reach) ** 2
        weights[distance[:, 0] == 0, 1:] = 0.0
        weights /= np.cumsum(weights, axis=1)[:, -1:]
        blend(coefficients, np.ascontiguousarray(near[:, :count], np.int64), weights, out)


def within_hull(mesh: Mesh, places: Floats) -> Floats:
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


def _corners(mesh: Mesh, places: Floats) -> tuple[Ints, Floats]:
    corners, weights = np.empty((len(places), 3), np.int64), np.empty((len(places), 3))
    locate(mesh, places, corners, weights)
    return corners, weights


def _planar_slope(holes: Floats, values: Floats) -> Floats:
    """(2, k): the slope of each field that is a plane, fading to none for those that are not."""
    offsets, changes = holes - holes.mean(axis=0), values - values.mean(axis=0)
    slope = np.linalg.lstsq(offsets, changes, rcond=NARROW)[0]
    misfit = np.linalg.norm(changes - offsets @ slope, axis=0) / (np.linalg.norm(changes, axis=0) + 1e-300)
    return slope * np.maximum(1 - misfit / PLANAR, 0.0)
