"""Distant elements, interpolated on a tree of square patches.

An element is distant from a patch when it is at least the patch's width away, and its field is then smooth there.
Each patch holds a table of the field of all its distant elements, most of them inherited from its parent, and a
list of the near ones, which are summed exactly. The tree is fixed by the loads alone. It is built where it is
visited and kept only as a cache, so no value depends on what was asked before.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled
from . import kernels as k
from .direct import begin_place, end_place
from .simd import LANES, inline_kernel, kernel
from .tables import ORDER, POINTS, series_at, sum_series

# The columns of a patch: four children, where its table begins, and its run of the list of near elements.
TABLE, FIRST, LAST = 4, 5, 6
PATCH_COLUMNS = 7
NONE = -1

# How much of each of a store's arrays is in use.
PATCHES, NUMBERS, LISTED = range(3)


class Tree(NamedTuple):
    """The layout of the patches about one table of elements."""

    x: float  # the centre of the root
    y: float
    half: float  # half its width
    leaf: float  # the width of the smallest patches
    deepest: float  # that the tables hold, below the loads
    depths: Floats  # see ``tables.depth_series``
    to_series: Floats


class Store(NamedTuple):
    """Room for the patches of any number of trees."""

    patches: Ints
    tables: Floats
    near: Ints
    used: Ints


@inline_kernel
def _is_near(elements: Floats, e: int, x: float, y: float, half: float) -> bool:
    """Whether an edge or a disc's rim comes within about a patch's width of the patch."""
    dx, dy = x - elements[e, k.X], y - elements[e, k.Y]
    along = min(max(dx * elements[e, k.TX] + dy * elements[e, k.TY], 0.0), elements[e, k.LENGTH])
    dx, dy = dx - along * elements[e, k.TX], dy - along * elements[e, k.TY]
    return abs(math.sqrt(dx * dx + dy * dy) - elements[e, k.RADIUS]) < 3 * half


@kernel
def _sort_elements(elements: Floats, store: Store, parent: int, patch: int, x: float, y: float, half: float) -> int:
    """List the parent's near elements that are near the patch too. The rest follow them; returns where those end."""
    patches, near = store.patches, store.near
    first = last = store.used[LISTED]
    end = back = first + patches[parent, LAST] - patches[parent, FIRST]
    for j in range(patches[parent, FIRST], patches[parent, LAST]):
        if _is_near(elements, near[j], x, y, half):
            near[last] = near[j]
            last += 1
        else:
            back -= 1
            near[back] = near[j]
    patches[patch, FIRST], patches[patch, LAST], store.used[LISTED] = first, last, last
    return end


@kernel
def _add_patch(
    kind: int, elements: Floats, tree: Tree, store: Store, parent: int, quarter: int,
    x: float, y: float, half: float, work: Floats,
) -> None:  # fmt: skip
    """Make the patch centred on x, y, as a quarter of its parent. ``work`` is scratch."""
    patches, tables, terms = store.patches, store.tables, len(tree.depths)
    patch = patches[parent, quarter] = store.used[PATCHES]
    store.used[PATCHES] += 1
    for column in range(PATCH_COLUMNS):
        patches[patch, column] = NONE
    end = _sort_elements(elements, store, parent, patch, x, y, half)
    if patches[parent, TABLE] == NONE and end == patches[patch, LAST]:
        return
    at = patches[patch, TABLE] = store.used[NUMBERS]
    store.used[NUMBERS] += ORDER * ORDER * terms
    series, samples, row = work[0], work[1], work[2]
    for point in range(ORDER * ORDER):
        u, v = POINTS[point % ORDER], POINTS[point // ORDER]
        for t in range(terms):
            series[t] = samples[t] = 0.0
        if patches[parent, TABLE] != NONE:
            within = (u - 1) / 2 + quarter % 2, (v - 1) / 2 + quarter // 2
            series_at(tables, patches[parent, TABLE], terms, within[0], within[1], series, row)
        for j in range(patches[patch, LAST], end):
            k.add_element(kind, elements, store.near[j], x + half * u, y + half * v, tree.depths, terms, samples)
        for d in range(terms):
            sample = samples[d]
            for t in range(terms):
                series[t] += sample * tree.to_series[d, t]
        for t in range(terms):
            tables[at + point * terms + t] = series[t]


@inline_kernel
def _has_room(store: Store, elements: int, terms: int) -> bool:
    return (
        store.used[PATCHES] < len(store.patches)
        and store.used[NUMBERS] + ORDER * ORDER * terms <= len(store.tables)
        and store.used[LISTED] + elements <= len(store.near)
    )


@kernel
def _descend(
    kind: int, elements: Floats, tree: Tree, store: Store, root: int, x: float, y: float, work: Floats
) -> tuple[int, float, float]:
    """The smallest patch over x, y, and the place within it from -1 to 1. NONE if the store is full."""
    patches = store.patches
    patch, cx, cy, half = root, tree.x, tree.y, tree.half
    while 2 * half > tree.leaf and patches[patch, LAST] > patches[patch, FIRST]:
        half /= 2
        quarter = (x >= cx) + 2 * (y >= cy)
        cx += half if x >= cx else -half
        cy += half if y >= cy else -half
        if patches[patch, quarter] == NONE:
            if not _has_room(store, len(elements), len(tree.depths)):
                return NONE, 0.0, 0.0
            _add_patch(kind, elements, tree, store, patch, quarter, cx, cy, half, work)
        patch = patches[patch, quarter]
    return patch, (x - cx) / half, (y - cy) / half


@compiled
def find_patches(
    kind: int, elements: Floats, tree: Tree, store: Store, root: int,
    depth: float, scale: float, x: Floats, y: Floats, z: Floats, found: Floats,
) -> int:  # fmt: skip
    """Fill ``found[n, 3]`` with what ``_descend`` gives, building the patches that are missing.

    Returns how many places were done, which is fewer than all if the store fills.
    """
    work = np.empty((3, ORDER * len(tree.depths)))
    for i in range(len(x)):
        too_deep = 0
        for j in range(z.shape[1]):
            too_deep += (z[i, j] - depth) * scale > tree.deepest
        patch, u, v = root, 0.0, 0.0  # where everything is near
        if not too_deep and abs(x[i] - tree.x) < tree.half and abs(y[i] - tree.y) < tree.half:
            patch, u, v = _descend(kind, elements, tree, store, root, x[i], y[i], work)
        if patch == NONE:
            return i
        found[i, 0], found[i, 1], found[i, 2] = patch, u, v
    return len(x)


@compiled
def add_by_patches(
    kind: int, elements: Floats, tree: Tree, store: Store, found: Floats,
    depth: float, scale: float, x: Floats, y: Floats, z: Floats, out: Floats,
) -> None:  # fmt: skip
    """As ``direct.add_directly``, for the places whose patches were ``found``. It only reads the store."""
    patches, terms = store.patches, len(tree.depths)
    work = np.empty((2, max(z.shape[1] + LANES, ORDER * terms)))
    below, total, series = np.empty(work.shape[1]), np.empty(work.shape[1]), np.empty(terms)
    for i in range(len(found)):
        count, patch = begin_place(z, i, depth, scale, below, total), int(found[i, 0])
        if patches[patch, TABLE] != NONE:
            series_at(store.tables, patches[patch, TABLE], terms, found[i, 1], found[i, 2], series, total)
            sum_series(series, terms, tree.leaf, tree.deepest, below, count, total, work)
        for j in range(patches[patch, FIRST], patches[patch, LAST]):
            k.add_element(kind, elements, store.near[j], x[i], y[i], below, count, total)
        end_place(z, i, depth, total, out)
