"""Natural-neighbour (Sibson) interpolation, and the nodes that break up slivers among the boreholes.

Sibson, R. (1981). A brief description of natural neighbour interpolation. In Interpreting Multivariate Data, 21–36.
"""

from itertools import chain

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import Delaunay, cKDTree

from ..arrays import Bools, Floats
from .mesh import cross, triangulate

SLIVER_ANGLE = np.radians(15.0)
FINEST = 1 / 8  # No side is halved that is shorter than this share of the typical spacing of the holes.
ROUNDS = 8
NARROW = 0.02  # Holes whose spread across is under this share of their spread along show no slope across.
PLANAR = 0.2  # A field counts as a plane less and less until its misfit is this share of its spread.


def is_sliver(corners: Floats) -> Bools:
    """Whether each triangle (n, 3, 2) has a very sharp angle. One with two corners alike counts."""
    sides = np.roll(corners, -1, axis=1) - corners
    _, middle, longest = np.sort(np.hypot(sides[..., 0], sides[..., 1]), axis=1).T
    return np.abs(cross(sides[:, 0], sides[:, 1])) < np.sin(SLIVER_ANGLE) * middle * longest


def sliver_nodes(holes: Floats) -> Floats:
    """Extra nodes (n, 2) that halve the longest side of each sliver, until the slivers left are short.

    Across a sliver, linear interpolation jumps from a near hole to far ones, which draws a seam on the map.
    """
    nodes = holes
    finest = FINEST * np.ptp(holes, axis=0).max() / np.sqrt(len(holes))
    for _ in range(ROUNDS):
        corners = nodes[triangulate(nodes)]
        sides = np.roll(corners, -1, axis=1) - corners
        lengths = np.hypot(sides[..., 0], sides[..., 1])
        longest = lengths.max(axis=1)
        slivers = np.flatnonzero(is_sliver(corners) & (longest > finest))
        slivers = slivers[np.argsort(-longest[slivers], kind="stable")]
        added = _spread_out((corners + sides / 2)[slivers, lengths[slivers].argmax(axis=1)], longest[slivers] / 4)
        added = added[cKDTree(nodes).query(added)[0] > finest / 100]
        if len(added) == 0:
            break
        nodes = np.vstack([nodes, added])
    return nodes[len(holes) :]


def _spread_out(points: Floats, room: Floats) -> Floats:
    """The points, less each that an earlier one which is kept leaves no room for."""
    keep = np.ones(len(points), bool)
    for index, near in enumerate(cKDTree(points).query_ball_point(points, room)):
        if keep[index]:
            keep[[other for other in near if other > index]] = False
    return points[keep]


def natural_values(holes: Floats, values: Floats, places: Floats) -> Floats:
    """Values (holes, k) at places within the hull. They stay within the holes' range, and a plane stays a plane."""
    weights = _sibson_weights(holes, places)
    drift = places - weights @ holes  # Not zero near the hull, where the weights are one-sided.
    return np.clip(weights @ values + drift @ _planar_slope(holes, values), values.min(axis=0), values.max(axis=0))


def _planar_slope(holes: Floats, values: Floats) -> Floats:
    """(2, k): the slope of each field that is a plane, fading to none for those that are not."""
    offsets, changes = holes - holes.mean(axis=0), values - values.mean(axis=0)
    slope = np.linalg.lstsq(offsets, changes, rcond=NARROW)[0]
    misfit = np.linalg.norm(changes - offsets @ slope, axis=0) / (np.linalg.norm(changes, axis=0) + 1e-300)
    return slope * np.maximum(1 - misfit / PLANAR, 0.0)


def _sibson_weights(holes: Floats, places: Floats) -> csr_array:
    """(places, holes): the share of each place's Voronoi cell that it would take from each hole.

    A ring of ghosts closes the outer cells, so that a place on the hull follows the holes near it and not just the
    two that end its side. The places must lie within the hull, and on no hole.
    """
    angles = np.arange(8) * np.pi / 4 + 0.1
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * np.hypot(*np.ptp(holes, axis=0)) * 1.5
    points = np.vstack([holes, ring + (holes.min(axis=0) + holes.max(axis=0)) / 2])
    mesh = Delaunay(points)
    corners = points[mesh.simplices]
    centres = corners[:, 0] + _circumcentre(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    inside = cKDTree(places).query_ball_point(centres, np.hypot(*(centres - corners[:, 0]).T))
    triangle = np.repeat(np.arange(len(centres)), [len(found) for found in inside])
    place = np.fromiter(chain.from_iterable(inside), np.int64)

    # With the place as origin, follow each hole's old Voronoi sides through the triangles that the place would break.
    vertex = corners[triangle] - places[place, None]
    centre = (centres[triangle] - places[place])[:, None]
    start, end = np.roll(vertex, -1, axis=1), np.roll(vertex, -2, axis=1)
    broken = np.isin(mesh.neighbors[triangle] * np.int64(len(places)) + place[:, None], triangle * len(places) + place)
    on_side = (start + end) / 2
    on_side[~broken] = _circumcentre(start[~broken], end[~broken])
    area = cross(np.roll(on_side, -2, axis=1) - np.roll(on_side, -1, axis=1), centre - vertex / 2)
    shape = (len(places), len(points))
    taken = csr_array((area.ravel(), (np.repeat(place, 3), mesh.simplices[triangle].ravel())), shape)[:, : len(holes)]
    taken.data = np.maximum(taken.data, 0.0)
    taken.data /= np.repeat(taken.sum(axis=1), np.diff(taken.indptr))
    return taken


def _circumcentre(a: Floats, b: Floats) -> Floats:
    """The centre of the circle through the origin, a and b."""
    turned = (a**2).sum(axis=-1, keepdims=True) * b - (b**2).sum(axis=-1, keepdims=True) * a
    return np.stack([turned[..., 1], -turned[..., 0]], axis=-1) / (2 * cross(a, b))[..., None]
