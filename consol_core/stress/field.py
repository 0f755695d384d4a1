"""The stress under all of a site's loads."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..messages import Message, warning
from .breaks import BuriedAreas, strongest
from .cones import Cones, as_discs
from .earthworks import Earthworks
from .kernels import BOUSSINESQ, POTENTIAL, SOLID_ANGLE
from .planes import LoadedPlane, PatchCache, SummedPlanes
from .sources import Area, Gridded, Source
from .two_to_one import TwoToOne

FEW_EDGES = 8
"""A plane with no more edges than this is summed exactly, which is quick enough and needs no set-up."""
FEW_EDGES_FOR_DISPLACEMENT = 200
"""The same for displacements, which are wanted at so few depths that tables take longer to repay their making."""

Part = LoadedPlane | SummedPlanes | Cones | Earthworks

# Each elastic method's integral, and the factor on depth in it.
_ELASTIC = {"boussinesq": (BOUSSINESQ, 1.0), "westergaard": (SOLID_ANGLE, math.sqrt(0.5))}


class StressField:
    """The increase in vertical stress, and the elastic compression, under each group of sources.

    Each source acts on a half-space whose surface is at its depth. A place's values never depend on the other
    places in a call. A field can be pickled, and used by several threads at once.

    Args:
        method: ``"boussinesq"``, ``"westergaard"`` or ``"2:1"``.
        max_depth: the greatest depth that will be asked for, m. Deeper ones are right too, but slower.
        exact: sum every edge of every area, instead of interpolating distant ones.
        groups: how many there are, if the last have no source.

    Under the corner of a square, at a depth of its width:

    >>> from shapely import box
    >>> field = StressField([Area(box(0, 0, 2, 2), None, 100.0)], "boussinesq", max_depth=20)
    >>> field.vertical(np.array([0.0]), np.array([0.0]), np.array([[2.0]])).round(3)
    array([[[17.522]]])
    """

    def __init__(
        self, sources: Sequence[Source], method: str, max_depth: float, exact: bool = False, groups: int = 0
    ) -> None:
        two_to_one = method == "2:1"
        self._integral = None if two_to_one else _ELASTIC[method]
        self._max_depth = max_depth
        self.groups = max([groups, *(source.group + 1 for source in sources)])
        self.loaded = bool(sources)
        self._wide_loads = [s for s in sources if isinstance(s, Area) and s.everywhere]
        self._earthworks = [Earthworks(s, max_depth) for s in sources if isinstance(s, Gridded)]
        areas = [s for s in sources if isinstance(s, Area) and not s.everywhere]
        alike = defaultdict(list)
        for area in areas:
            alike[area.group, area.depth].append(area)
        cache = PatchCache()

        def quick(plane: LoadedPlane, few: int) -> LoadedPlane:
            return plane if plane.cost <= few else plane.interpolated(cache)

        self._elastic: list[Part] = [*self._earthworks]
        # For displacements: each load, and the range of depths of the shallowest elastic soil for which it serves.
        self._displacing: list[tuple[Part, float, float]] = [(w, 0.0, math.inf) for w in self._earthworks]
        small: dict[int, list[LoadedPlane]] = defaultdict(list)
        for each in alike.values():
            plane, (discs, below) = LoadedPlane(each, max_depth, exact), as_discs(each)
            if exact or (plane.cost <= FEW_EDGES and not below):
                small[plane.group].append(plane)
                continue
            stressing, displacing = quick(plane, FEW_EDGES), quick(plane, FEW_EDGES_FOR_DISPLACEMENT)
            if not below:
                self._elastic.append(stressing)
                self._displacing.append((displacing, 0.0, math.inf))
                continue
            stack, deep = LoadedPlane(discs, max_depth, exact), plane.depth + below
            self._elastic.append(Cones(each, stressing, quick(stack, FEW_EDGES)))
            stack = quick(stack, FEW_EDGES_FOR_DISPLACEMENT)
            self._displacing += [(Cones(each, displacing, stack), 0.0, deep), (stack, deep, math.inf)]
        for summed in map(SummedPlanes, small.values()):
            self._elastic.append(summed)
            self._displacing.append((summed, 0.0, math.inf))
        self._spreads = [TwoToOne(area, max_depth) for area in areas if two_to_one]
        self._buried = BuriedAreas([] if two_to_one else areas)

    @property
    def messages(self) -> list[Message]:
        """What the user should know about how the stress was found."""
        if self._integral is not None or not self._earthworks:
            return []
        text = (
            "Under the 2:1 rule each cell of a raster or of a bank along an alignment spreads on its own, which gives"
            " more stress under the middle of a fill, and less beside it, than the same fill drawn as one shape."
        )
        return [warning(text, "analysis.stress", 'Use "boussinesq" or "westergaard", under which the two agree.')]

    def vertical(self, x: Floats, y: Floats, z: Floats, out: Floats | None = None) -> Floats:
        """The stress increase [group, n, m] in kPa, at the depths ``z[n, m]`` under the places ``x[n], y[n]``.

        At a source's own depth the value is the limit from below. NaN in ``z`` is padding, and gives zero.
        It is added to ``out``, if that is given.
        """
        x, y, z = _checked(x, y, z)
        out = np.zeros((self.groups, *z.shape)) if out is None else out
        for wide in self._wide_loads:
            out[wide.group] += wide.pressure * (z >= wide.depth)
        if self._integral is not None:
            for load in self._elastic:
                load.add(*self._integral, x, y, z, out[load.group])
            return out
        deepest = float(np.fmax.reduce(z, axis=None, initial=0.0))
        for spread in self._spreads:
            spread.add(x, y, z, deepest, out[spread.area.group])
        for earthworks in self._earthworks:
            earthworks.add_spread(x, y, z, out[earthworks.group])
        return out

    def compression(self, x: Floats, y: Floats, z: Floats, modulus: Floats, poisson: Floats) -> Floats:
        """The elastic compression [group, n, m] in metres, of the intervals between the depths ``z[n, m + 1]``.

        It is Boussinesq's displacement at an interval's top minus that at its base, whatever the method, on a
        half-space with the interval's ``modulus`` (kPa) and ``poisson``. A modulus of zero gives zero.
        """
        x, y, z = _checked(x, y, z)
        elastic = (modulus > 0) & np.isfinite(np.diff(z))
        out = np.zeros((self.groups, *elastic.shape))
        rows = np.flatnonzero(elastic.any(axis=1))
        if not len(rows):
            return out
        x, y, z, elastic, poisson = x[rows], y[rows], z[rows], elastic[rows], poisson[rows]
        compliance = (1 + poisson) / np.where(elastic, modulus[rows], 1.0)
        for wide in self._wide_loads:
            strained = np.diff(np.maximum(z, wide.depth)) * wide_strain(modulus[rows], poisson)
            out[wide.group, rows] += np.where(elastic, wide.pressure * strained, 0.0)
        shallowest = np.maximum(np.where(elastic, z[:, :-1], np.inf).min(axis=1), 0)
        for load, low, high in self._displacing:
            if len(some := np.flatnonzero((shallowest >= low) & (shallowest < high))):
                moved = compliance[some] * _displacement(load, x[some], y[some], z[some], poisson[some])
                out[load.group, rows[some]] += np.where(elastic[some], moved, 0.0)
        return out

    def breaks(self, x: Floats, y: Floats) -> Floats:
        """Depths [n, at most 8] at which the stress jumps or climbs steeply, ascending and padded with NaN."""
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        every, ones = np.arange(len(x)), np.ones(len(x))
        found = [self._buried.near(x, y)]
        found += [(every, wide.depth * ones, abs(wide.pressure) * ones) for wide in self._wide_loads]
        found += [(every, works.surface(x, y), np.abs(works.pressure(x, y))) for works in self._earthworks]
        found += [spread.arrival(x, y, self._max_depth) for spread in self._spreads]
        return strongest(found, len(x), self._max_depth)


def wide_strain(modulus: Floats, poisson: Floats) -> Floats:
    """The elastic strain under 1 kPa over a very wide area: (1 + ν)(1 − 2ν)/E. A modulus (kPa) of zero gives zero."""
    return (1 + poisson) * (1 - 2 * poisson) / np.where(modulus > 0, modulus, np.inf)


def _checked(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
    """The arrays in the one form that the compiled loops take. Those check no bounds."""
    x, y, z = (np.require(values, float, ["C", "W", "E"]) for values in (x, y, z))
    if z.ndim != 2 or not x.shape == y.shape == z.shape[:1]:
        raise ValueError(f"Expected x[n], y[n] and z[n, m], not the shapes {x.shape}, {y.shape} and {z.shape}.")
    return x, y, z


def _displacement(load: Part, x: Floats, y: Floats, z: Floats, poisson: Floats) -> Floats:
    """The displacement at each interval's top minus that at its base, times E/(1 + ν).

    A point load P moves the ground at a depth z and a distance R down by (Boussinesq 1885)

        w = P (1 + ν)/(2π E R) × [2 (1 − ν) + z²/R²]

    whose two terms, over an area, are the ``POTENTIAL`` and z times the ``SOLID_ANGLE``.
    """
    angle, potential = np.zeros(z.shape), np.zeros(z.shape)
    if isinstance(load, SummedPlanes):
        load.add_term(SOLID_ANGLE, x, y, z, angle)
        load.add_term(POTENTIAL, x, y, z, potential)
    else:
        surface = np.reshape(load.surface(x, y), (-1, 1))
        z = np.maximum(z, surface)
        load.add(SOLID_ANGLE, 1.0, x, y, z, angle)
        load.add(POTENTIAL, 1.0, x, y, z, potential)
        angle *= z - surface
    return -np.diff(angle) - 2 * (1 - poisson) * np.diff(potential)
