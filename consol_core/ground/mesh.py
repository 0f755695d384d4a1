"""Triangles over the boreholes, and linear interpolation on them."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from ..arrays import Floats, Ints
from ..compiling import compiled

FLAT = 1e-9  # A triangle, or a whole site, with less than this ratio of width to length is a line.


class Triangulation(NamedTuple):
    """A triangulation with its outline, and a grid of buckets that lists the triangles near any place."""

    nodes: Floats
    triangles: Ints
    outline: Ints
    """(edges, 2). For nodes in a line it is the line itself."""
    corner: Floats
    bucket_size: float
    columns: int
    bucket_start: Ints
    bucket_triangles: Ints


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def triangulate(nodes: Floats) -> Ints:
    """Delaunay triangles that have an area; none if the nodes are in a line."""
    spread = np.linalg.svd(nodes - nodes.mean(axis=0), compute_uv=False)
    if len(nodes) < 3 or spread[1] <= 100 * FLAT * spread[0]:
        return np.empty((0, 3), np.int64)
    triangles = Delaunay(nodes).simplices.astype(np.int64)
    sides = nodes[np.roll(triangles, -1, axis=1)] - nodes[triangles]
    return triangles[np.abs(cross(sides[:, 0], sides[:, 1])) > FLAT * (sides**2).sum(axis=2).max(axis=1)]


def make_mesh(nodes: Floats) -> Triangulation:
    triangles = triangulate(nodes)
    corner = nodes.min(axis=0)
    across = int(np.sqrt(len(triangles))) * 2 + 1
    size = float(np.ptp(nodes, axis=0).max()) / across * (1 + 1e-9) or 1.0
    low = ((nodes[triangles].min(axis=1) - corner) / size).astype(np.int64)
    shape = ((nodes[triangles].max(axis=1) - corner) / size).astype(np.int64) - low + 1
    counts = shape.prod(axis=1)
    owner = np.repeat(np.arange(len(triangles)), counts)
    row, column = np.divmod(np.arange(counts.sum()) - (np.cumsum(counts) - counts)[owner], shape[owner, 0])
    bucket = (low[owner, 1] + row) * across + low[owner, 0] + column
    order = np.argsort(bucket, kind="stable")
    start = np.searchsorted(bucket[order], np.arange(across * across + 1)).astype(np.int64)
    return Triangulation(nodes, triangles, _outline(nodes, triangles), corner, size, across, start, owner[order])


def _outline(nodes: Floats, triangles: Ints) -> Ints:
    if len(triangles) == 0:
        chain = np.argsort(nodes[:, np.ptp(nodes, axis=0).argmax()]).astype(np.int64)
        return np.column_stack([chain[:-1], chain[1:]]) if len(chain) > 1 else np.zeros((1, 2), np.int64)
    following = np.roll(triangles, -1, axis=1)
    keys, uses = np.unique(
        np.minimum(triangles, following) * len(nodes) + np.maximum(triangles, following), return_counts=True
    )
    return np.column_stack(np.divmod(keys[uses == 1], len(nodes)))


@compiled
def locate(mesh: Triangulation, places: Floats, corners: Ints, weights: Floats) -> None:
    """Fill each place's three nodes and their weights. One outside takes the nearest point of the outline."""
    nodes, triangles, outline = mesh.nodes, mesh.triangles, mesh.outline
    for place in range(len(places)):
        x, y = places[place, 0], places[place, 1]
        column, row = (x - mesh.corner[0]) / mesh.bucket_size, (y - mesh.corner[1]) / mesh.bucket_size
        a = b = c = 0
        wa = wb = wc = -1.0
        if 0 <= column < mesh.columns and 0 <= row < mesh.columns:
            bucket = int(row) * mesh.columns + int(column)
            for entry in range(mesh.bucket_start[bucket], mesh.bucket_start[bucket + 1]):
                triangle = mesh.bucket_triangles[entry]
                a, b, c = triangles[triangle, 0], triangles[triangle, 1], triangles[triangle, 2]
                ax, ay, bx, by = nodes[a, 0] - x, nodes[a, 1] - y, nodes[b, 0] - x, nodes[b, 1] - y
                cx, cy = nodes[c, 0] - x, nodes[c, 1] - y
                wa, wb, wc = bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx
                if wa >= 0 and wb >= 0 and wc >= 0:
                    break
        if wa < 0 or wb < 0 or wc < 0:
            least = np.inf
            for edge in range(len(outline)):
                start, end = outline[edge, 0], outline[edge, 1]
                ax, ay = x - nodes[start, 0], y - nodes[start, 1]
                bx, by = nodes[end, 0] - nodes[start, 0], nodes[end, 1] - nodes[start, 1]
                along = min(max((ax * bx + ay * by) / (bx * bx + by * by + 1e-300), 0.0), 1.0)
                distance = (ax - along * bx) ** 2 + (ay - along * by) ** 2
                if distance < least:
                    least, a, b, c, wa, wb, wc = distance, start, end, end, 1.0 - along, along, 0.0
        total = wa + wb + wc
        corners[place, 0], corners[place, 1], corners[place, 2] = a, b, c
        weights[place, 0], weights[place, 1], weights[place, 2] = wa / total, wb / total, wc / total


@compiled
def blend(values: Floats, sources: Ints, weights: Floats, out: Floats) -> None:
    """Add to each row of ``out`` the weighted rows of ``values``, always in the same order."""
    for place in range(len(out)):
        for term in range(sources.shape[1]):
            source, weight = sources[place, term], weights[place, term]
            for field in range(out.shape[1]):
                out[place, field] += weight * values[source, field]
