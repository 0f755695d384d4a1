"""How far each place of a base settles under a pressure on each of its cells.

It is the solver's own sum, for drained ground. With σz the vertical stress and Ω the ``SOLID_ANGLE`` integral,

    s = Σ h [(1 + ν)(σz − 2ν Ω)/E + ε(σz)]

over slices of thickness h, where ε is the strain of consolidation. The stresses are found at a few depths, once for
all bases of one shape, and interpolated to each one's slices.
"""

import math

import numpy as np

from ...arrays import Bools, Floats
from ...stress.kernels import BOUSSINESQ, SOLID_ANGLE
from ...stress.outlines import cross
from ...stress.uneven import under_edges
from .cells import CellPattern, stretched
from .slices import BearingSlices
from .symmetry import symmetry_of

DEPTHS = np.geomspace(0.003, 120, 20)
"""At which stresses are found, in half-widths."""


class BaseCells:
    """The n cells of b bases that share a pattern, each drawn from its own centroid."""

    def __init__(self, pattern: CellPattern, corners: Floats, mirrored: bool) -> None:
        self.pattern, self.corners, self.symmetry = pattern, corners, symmetry_of(pattern, mirrored)
        self.places, self.start, self.end = (
            stretched(p, corners) for p in (pattern.places, pattern.start, pattern.end)
        )
        triangles = cross(self.start, self.end) / 2
        self.area: Floats = triangles @ pattern.sides
        """(b, n)."""
        self.centroids: Floats = pattern.sides.T @ (triangles[..., None] * (self.start + self.end) / 3)
        self.centroids /= self.area[..., None]
        self.perimeter: Floats = np.linalg.norm(self.end - self.start, axis=2) @ np.abs(pattern.sides.sum(axis=1))
        self.half_width: Floats = np.sqrt(self.area.sum(axis=1)) / 2
        """(b,): of the square with the same area."""


class Subgrade:
    """The ground under b bases, whose ``slices`` are of one column for each base or for each place.

    With q cells that stand for all n, a pressure is (b, q) if it may be ``uneven``, and otherwise (b, 1).
    Settlements are (b, q), m.
    """

    def __init__(self, cells: BaseCells, slices: BearingSlices, method: str, uneven: bool) -> None:
        bases, count = len(cells.area), len(cells.symmetry.own)
        columns = len(slices.below) // bases
        self._shape = bases, columns, count // columns, -1
        self.slices = slices = slices.reshaped(bases, columns, 1)
        self._between = _interpolation(slices.below[:, :, 0] / cells.half_width[:, None, None])
        steps = cells.pattern.sides if uneven else cells.pattern.sides.sum(axis=1, keepdims=True)
        stress = _influence(cells, steps, BOUSSINESQ, 1.0)

        compliance = slices.thickness * (1 + slices.poisson) / np.where(slices.modulus > 0, slices.modulus, np.inf)
        elastic = self._summed(compliance, stress)
        if (slices.poisson * compliance).any():
            elastic -= self._summed(2 * slices.poisson * compliance, _influence(cells, steps, SOLID_ANGLE, 1.0))
        if method == "westergaard":
            stress = _influence(cells, steps, SOLID_ANGLE, math.sqrt(0.5))
        elif method == "2:1":
            stress = np.broadcast_to(_spread(cells, uneven), stress.shape)
        self._whole = elastic, stress
        self._folded = (cells.symmetry.folded(elastic), cells.symmetry.folded(stress)) if uneven else self._whole

    def settling(self, pressure: Floats, counted: Bools | bool, whole: bool = False) -> tuple[Floats, Floats]:
        """The settlement once the ``counted`` slices have consolidated, and its slopes against the pressure.

        Those are against each of the q cells with its mirror images, or for the ``whole`` base against each of the n.
        """
        (elastic, stress), (by_elastic, by_stress) = self._folded, self._whole if whole else self._folded
        immediate, (bases, count, depths, _) = (elastic @ pressure[..., None])[..., 0], stress.shape
        if not np.any(counted):
            return immediate, by_elastic
        at_depths = stress.reshape(bases, count * depths, -1) @ pressure[..., None]
        compression, slope = self.slices.consolidation(at_depths.reshape(self._shape) @ self._between.swapaxes(2, 3))
        if counted is not True:
            compression, slope = compression * counted, slope * counted
        return immediate + compression.sum(axis=3).reshape(bases, count), by_elastic + self._summed(slope, by_stress)

    def _summed(self, compliance: Floats, influence: Floats) -> Floats:
        """Over the slices, each one's compression under 1 kPa times its stress under each cell."""
        weights = (compliance @ self._between).reshape(len(influence), -1, 1, len(DEPTHS))
        return (weights @ influence)[:, :, 0]


def _influence(cells: BaseCells, steps: Floats, kind: int, scale: float) -> Floats:
    """An integral (b, places, depths, pressures), for pressures with these ``steps`` at the edges."""
    corners = cells.corners[..., 0] + 1j * cells.corners[..., 1]
    shapes = (corners / corners[:, :1]).round(7) + 0.0  # whatever their size and bearing
    found: dict[bytes, Floats] = {}
    edges = steps.any(axis=1)
    for i, shape in enumerate(shapes):
        if shape.tobytes() not in found:
            depth = DEPTHS * cells.half_width[i] * scale
            each = under_edges(
                kind, cells.start[i, edges], cells.end[i, edges], cells.places[i, cells.symmetry.own], depth
            )
            found[shape.tobytes()] = each @ steps[edges]
    return np.stack([found[shape.tobytes()] for shape in shapes])


def _spread(cells: BaseCells, uneven: bool) -> Floats:
    """The same by the 2:1 rule, which spreads each cell's force over the whole base, grown by half the depth."""
    depth, area = np.outer(cells.half_width, DEPTHS), cells.area.sum(axis=1, keepdims=True)
    perimeter = cells.perimeter[:, None]
    grown = area + perimeter * depth / 2 + np.minimum(perimeter**2 / (16 * area), 1) * depth**2
    return ((cells.area if uneven else area)[:, None] / grown[..., None])[:, None]


def _interpolation(depth: Floats) -> Floats:
    """Weights (..., DEPTHS) that give a stress at some depths. It is a cubic in log z, once multiplied by (1 + z)²."""
    at = np.log(depth / DEPTHS[0]).clip(0, math.log(DEPTHS[-1] / DEPTHS[0])) / math.log(DEPTHS[1] / DEPTHS[0])
    first = (at.astype(np.int64) - 1).clip(0, len(DEPTHS) - 4)
    t = at - first
    cubic = (
        (1 - t) * (t - 2) * (t - 3) / 6,
        t * (t - 2) * (t - 3) / 2,
        t * (1 - t) * (t - 3) / 2,
        t * (t - 1) * (t - 2) / 6,
    )
    weights, nodes = np.zeros((*depth.shape, len(DEPTHS))), first[..., None] + np.arange(4)
    np.put_along_axis(weights, nodes, np.stack(cubic, -1) * ((1 + DEPTHS[nodes]) / (1 + depth[..., None])) ** 2, -1)
    return weights
