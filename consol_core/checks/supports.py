"""Which scattered supports are neighbours, and which stand in a row."""

import math
from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np
import shapely

from ..arrays import Floats, Ints

_STRAIGHT = math.cos(math.radians(5))


def merge_close(places: Floats, distance: float) -> tuple[Floats, Ints]:
    """Places (n, 2) with those within ``distance`` of each other made one, and where each went."""
    points = shapely.points(places)
    place, near = shapely.STRtree(points).query(points, predicate="dwithin", distance=distance)
    first = np.arange(len(places))
    np.minimum.at(first, place, near)
    index = np.unique(first, return_inverse=True)[1]
    return np.column_stack([np.bincount(index, column) / np.bincount(index) for column in places.T]), index


def neighbours(places: Floats) -> Ints:
    """The pairs (p, 2) with no other place in or on the circle between them: a grid's bays, but not its diagonals."""
    from scipy.spatial import Delaunay, KDTree

    local = places - places.mean(axis=0)
    if len(local) < 4:
        pairs = np.array(list(combinations(range(len(local)), 2)), dtype=np.int64).reshape(-1, 2)
    else:
        triangles = Delaunay(local, qhull_options="QJ").simplices  # Joggled, as they may all be in a line.
        pairs = np.unique(np.sort(triangles[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2), axis=1), axis=0)
    a, b = local[pairs[:, 0]], local[pairs[:, 1]]
    within = KDTree(local).query_ball_point((a + b) / 2, np.hypot(*(b - a).T) / 2 + 1e-3, return_length=True)
    return pairs[within <= 2].astype(np.int64)


def straight_rows(places: Floats, pairs: Ints) -> tuple[Ints, ...]:
    """Chains of three or more neighbours that run straight, to within 5°."""
    links = defaultdict(list)
    for a, b in pairs.tolist():
        links[a].append(b)
        links[b].append(a)

    def heading(a: int, b: int) -> Floats:
        step = places[b] - places[a]
        return step / math.hypot(*step)

    rows: list[Ints] = []
    used: set[frozenset[int]] = set()
    for row in pairs.tolist():
        if frozenset(row) in used:
            continue
        for _ in range(2):
            ahead = heading(row[0], row[-1])
            while onward := [c for c in links[row[-1]] if heading(row[-1], c) @ ahead > _STRAIGHT]:
                row.append(onward[0])
            row.reverse()
        used.update(map(frozenset, pairwise(row)))
        if len(row) > 2:
            rows.append(np.array(row))
    return tuple(rows)
