"""Areas of one group, integrated together: those at one depth, and the planes that are too small for a tree."""

import copy
import math
import threading
from collections.abc import Hashable, Sequence

import numpy as np
import shapely

from ..arrays import Floats
from . import kernels as k
from . import patches
from .direct import AreaTable, add_directly, joined
from .elements import elements_of
from .sources import Area
from .tables import depth_series

CACHED_NUMBERS = 16_000_000
"""The size of the store of tables: 128 MB, taken only as it is used."""

POINT_LIKE = 16.0
"""From this many times its radius, an area that is in no tree acts as a point load."""

STAND_IN = 3.0
"""From this many times its radius, an uneven pressure acts as its stand-in, if it has one."""


class PatchCache:
    """The patches built so far. It starts a new store when one is full, and is not pickled.

    Hold ``lock`` to use it or add to its store. A patch never changes once it is built, so any thread may read it.
    """

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._store: patches.Store | None = None
        self._roots: dict[Hashable, int] = {}

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()

    def clear(self) -> None:
        self._store, self._roots = None, {}

    def root(self, key: Hashable, elements: int) -> tuple[patches.Store, int]:
        """The store, and the root in it of the tree called ``key``."""
        if (store := self._store) is not None and key in self._roots:
            return store, self._roots[key]
        # A path down a tree lists each element at most once a level.
        listed = max(CACHED_NUMBERS // 4, 64 * elements)
        if store is None or store.used[patches.PATCHES] == len(store.patches) or len(store.near) < listed:
            return self._plant(key, elements, self._start(listed))
        full = store.used[patches.LISTED] + elements > len(store.near)
        return self._plant(key, elements, self._start(listed) if full else store)

    def _start(self, listed: int) -> patches.Store:
        self.clear()
        rows = np.empty((CACHED_NUMBERS // 100, patches.PATCH_COLUMNS), np.int64)
        self._store = patches.Store(rows, np.empty(CACHED_NUMBERS), np.empty(listed, np.int64), np.zeros(3, np.int64))
        return self._store

    def _plant(self, key: Hashable, elements: int, store: patches.Store) -> tuple[patches.Store, int]:
        root, first = int(store.used[patches.PATCHES]), store.used[patches.LISTED]
        store.patches[root] = patches.NONE
        store.patches[root, [patches.FIRST, patches.LAST]] = first, first + elements
        store.near[first : first + elements] = np.arange(elements)
        store.used[[patches.PATCHES, patches.LISTED]] += 1, elements
        self._roots[key] = root
        return store, root


class LoadedPlane:
    """Areas with a shape, all of one group and depth."""

    def __init__(self, areas: Sequence[Area], max_depth: float, exact: bool) -> None:
        self.group, self.depth = areas[0].group, float(areas[0].depth)
        self._elements, ends = elements_of(areas)
        self._details = _details(areas, exact)
        whole = AreaTable(self._elements, ends, _resultants(areas, exact), np.full(len(areas), self.depth))
        self.summed: AreaTable | None = whole if self._details is None else joined([self._details, whole])
        """All that is not interpolated."""
        self._key = object()  # of its trees: two forms of the same areas may share a group and a depth
        self._deepest = max_depth - self.depth
        self._interpolation: tuple[patches.Tree, PatchCache] | None = None

    @property
    def cost(self) -> int:
        """The work of summing every element, in edges."""
        return len(self._elements) + 3 * int(np.count_nonzero(self._elements[:, k.RADIUS]))

    def interpolated(self, cache: PatchCache) -> "LoadedPlane":
        """The same plane, with its distant elements interpolated instead of summed."""
        other = copy.copy(self)
        other.summed, other._interpolation = self._details, (_lay_out(self._elements, self._deepest), cache)
        return other

    def surface(self, x: Floats, y: Floats) -> float:
        """The depth at which the areas act."""
        return self.depth

    def add(self, kind: int, scale: float, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """Add one of the ``kernels``' integrals to ``out[n, m]``, with depths below the areas times ``scale``."""
        if self.summed is not None:
            add_directly(kind, self.summed, scale, False, x, y, z, out)
        if self._interpolation is None:
            return
        tree, cache = self._interpolation
        while len(x):
            found = np.empty((len(x), 3))
            with cache.lock:
                store, root = cache.root((self._key, kind), len(self._elements))
                done = patches.find_patches(kind, self._elements, tree, store, root, self.depth, scale, x, y, z, found)
                if done < len(x):
                    cache.clear()
            patches.add_by_patches(kind, self._elements, tree, store, found[:done], self.depth, scale, x, y, z, out)
            x, y, z, out = x[done:], y[done:], z[done:], out[done:]


class SummedPlanes:
    """Planes of one group that are not interpolated, in one pass. On sloping ground each footing is a plane."""

    def __init__(self, planes: Sequence[LoadedPlane]) -> None:
        self.group, self._areas = planes[0].group, joined([each.summed for each in planes if each.summed])

    def add(self, kind: int, scale: float, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """As ``LoadedPlane.add``."""
        add_directly(kind, self._areas, scale, False, x, y, z, out)

    def add_term(self, kind: int, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """Add a term of the displacement: the potential, or the solid angle times the depth below each plane."""
        add_directly(kind, self._areas, 1.0, True, x, y, z, out)


def _resultants(areas: Sequence[Area], exact: bool) -> Floats:
    """See ``AreaTable``. Only that of an even pressure, or of a stand-in, ever stands for its area."""
    radii = np.array([area.radius for area in areas])
    cores = np.array([area.core for area in areas], dtype=object)
    forces = np.array([area.pressure for area in areas]) * (shapely.area(cores) + math.pi * radii**2)
    centres = shapely.get_coordinates(shapely.centroid(cores))
    corners, owner = shapely.get_coordinates(cores, return_index=True)
    np.maximum.at(radii, owner, np.hypot(*(corners - centres[owner]).T))
    for index, area in enumerate(areas):
        if area.uneven is not None:
            centres[index, 0], centres[index, 1], radii[index] = area.uneven.extent or (0, 0, math.inf)
    never = [exact or area.slope_width > 0 for area in areas]
    return np.column_stack([centres, forces, np.where(never, math.inf, POINT_LIKE * radii)])


def _details(areas: Sequence[Area], exact: bool) -> AreaTable | None:
    """Uneven pressures less their stand-ins. Each has no force, and is felt only nearby."""
    tables, resultants = [], []
    for uneven in (area.uneven for area in areas):
        if uneven is not None and uneven.stand_in is not None:
            tables.append(np.concatenate([uneven.elements, uneven.stand_in]))
            tables[-1][len(uneven.elements) :, k.PRESSURE] *= -1
            x, y, radius = uneven.extent
            resultants.append((x, y, 0.0, math.inf if exact else STAND_IN * radius))
    if not tables:
        return None
    ends = np.cumsum([len(table) for table in tables])
    return AreaTable(np.concatenate(tables), ends, np.array(resultants), np.full(len(ends), float(areas[0].depth)))


def _lay_out(elements: Floats, deepest: float) -> patches.Tree:
    """A tree that reaches far beyond the elements, with smaller leaves where the edges are short."""
    typical = float(np.median(elements[:, k.LENGTH] + elements[:, k.RADIUS]))
    leaf = 8.0 if typical > 2 else 4.0 if typical > 0.5 else 2.0
    corners = elements[:, [k.X, k.Y]]
    x, y = (np.round((corners.min(axis=0) + corners.max(axis=0)) / 2 / leaf) * leaf).tolist()
    half = 2.0 ** math.ceil(math.log2(np.ptp(corners, axis=0).max() + 10_000))
    deepest = max(1.001 * float(deepest), leaf)
    depths, to_series = depth_series(leaf, deepest)
    return patches.Tree(x, y, half, leaf, deepest, np.maximum(depths, k.SHALLOWEST), to_series)
