"""Where a column's nodes go.

Every choice is a continuous function of the column, and a new element grows from nothing, so a change of mesh draws
no step on a map.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled, inlined
from .mesh_density import PROBES, THINNEST, MeshDensity

_INSET = THINNEST / 4  # a node at an end lies just inside, on its own side of any jump in stress
_NODE = np.dtype([("volume", float), ("length", float), ("unit", np.int64)])


class ColumnMesh(NamedTuple):
    """The nodes of n columns."""

    sizes: Ints
    depth: Floats
    """(n, m), padded with NaN."""
    nodes: np.ndarray
    """(n, m or more): the thickness that each stands for, the length of the element below it, and its unit."""


def make_mesh(wanted: MeshDensity, rows: Ints, fineness: float, ends: bool) -> ColumnMesh:
    """Mesh some columns, with their nodes multiplied by ``fineness``.

    The first node is at the surface. With ``ends``, all soil without Darcy flow has nodes at its top and base too.
    They have no volume, and serve profiles alone.
    """
    room = int(40 + 100 * fineness)
    while True:
        shape = (len(rows), room)
        mesh = ColumnMesh(np.zeros(len(rows), np.int64), np.full(shape, np.nan), np.empty(shape, _NODE))
        most = _place(wanted, rows, fineness, ends, mesh)
        if most <= room:
            return ColumnMesh(mesh.sizes, np.ascontiguousarray(mesh.depth[:, :most]), mesh.nodes)
        room = most


@inlined
def _spacing(depth: float, probes: Floats, density: Floats, first: int, fineness: float) -> float:
    """The distance between nodes at a depth, in the segment whose probes begin at ``first``."""
    j = first
    while j < first + PROBES - 2 and probes[j + 1] < depth:
        j += 1
    gap = probes[j + 1] - probes[j]
    past = min(max(depth - probes[j], 0.0), gap)
    return float(gap / (fineness * (density[j] * (gap - past) + density[j + 1] * past) + 1e-9 * gap))


@inlined
def _without_skipping(step: float, depth: float, probes: Floats, density: Floats, first: int, fineness: float) -> float:
    """Shorten a step that would pass over probes which want more nodes, as it would from the unloaded surface beside
    a load. It ends at such a probe at the latest, or has the probe's own spacing."""
    for j in range(first, first + PROBES):
        step = min(step, max(abs(probes[j] - depth), 1 / (fineness * density[j] + 1e-9)))
    return step


@inlined
def _add_node(mesh: ColumnMesh, c: int, depth: float, volume: float, unit: int) -> None:
    """A node that does not fit is still counted, so that the caller can make room."""
    i = min(mesh.sizes[c], mesh.depth.shape[1] - 1)
    node = mesh.nodes[c, i]
    mesh.depth[c, i], node.volume, node.length, node.unit = depth, volume, 0.0, unit
    mesh.sizes[c] += 1


@compiled
def _place(wanted: MeshDensity, rows: Ints, fineness: float, ends: bool, mesh: ColumnMesh) -> int:
    """March down each segment. Darcy flow gets vertices graded to both ends; other soil gets pairs of Gauss points.

    Gives the most nodes that a column has.
    """
    most = 1
    for c in range(len(rows)):
        probes, density = wanted.probes[rows[c]], wanted.density[rows[c]]
        for s in range(wanted.segments.shape[1]):
            segment = wanted.segments[rows[c], s]
            z, end = segment.top, segment.base
            if end <= z:
                break
            least = 2 * (end - z) / (fineness * segment.elements) ** 2
            if segment.flows or ends or s == 0:
                _add_node(mesh, c, z + _INSET, 0.0, segment.unit)
            while z < end:
                step = _spacing(z, probes, density, s * PROBES, fineness)
                step = _spacing(z + step / 2, probes, density, s * PROBES, fineness) if step < end - z else step
                step = _without_skipping(min(step, end - z), z, probes, density, s * PROBES, fineness)
                if segment.flows:
                    down = least + 2 * math.sqrt(least * (z - segment.top))
                    up = max(2 * math.sqrt(least * (end - z)) - least, least)
                    step = min(step, min(down, up))
                    above = mesh.nodes[c, min(mesh.sizes[c], mesh.depth.shape[1]) - 1]
                    above.length, above.volume = step, above.volume + step / 2
                    _add_node(mesh, c, min(z + step, end - _INSET), step / 2, segment.unit)
                else:
                    for side in (-1.0, 1.0):
                        _add_node(mesh, c, z + step * (0.5 + side * 0.5 / math.sqrt(3.0)), step / 2, segment.unit)
                z = z + step if z + step < end - _INSET else end
            if ends and not segment.flows:
                _add_node(mesh, c, end - _INSET, 0.0, segment.unit)
        most = max(most, mesh.sizes[c])
    return most
