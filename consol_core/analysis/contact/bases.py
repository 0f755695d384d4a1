"""The bases of a site's loads, solved in batches of one pattern."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from hashlib import blake2b

import numpy as np
import shapely

from ...arrays import Bools, Floats, Ints, batches
from ...messages import InputError, error
from ...site import Site
from ...stress import UnevenPressure
from ...stress.uneven import in_steps
from ...works import Works
from ...works.cells import label_of
from .cells import Base, base_of, stretched
from .fitting import plane_weights
from .pressure import bearing
from .slices import slices_under
from .subgrade import DEPTHS, BaseCells, Subgrade
from .symmetry import symmetry_of, with_one_corner

_NUMBERS = 2_000_000  # of influence, held at once
_LEAST_PRESSURE = 1e-6  # kPa: a base with no load is taken to have this
_CLEAR = 0.01  # m: a zone that ends this near a base's edge ends at it
_EARLY = 0.3  # of a base's half-width: the depth to which it has consolidated at an early stage


@dataclass(frozen=True)
class Contact:
    """One load alone on the ground, in n cells. Pairs are for the short and the long term."""

    base: Base
    centroid: Floats
    area: Floats
    """(n,), m²."""
    pressure: Floats
    """(n,), kPa: in the long term, gross if the load is."""
    ground: Floats
    """(n,), m: the long-term settlement of the ground at each place. That of a flexible base is for a central load."""
    settlement: Floats
    """(2,), m: at the centroid of a rigid base, and the mean over a flexible one."""
    subgrade: Floats
    """(2, n), kPa/m: each cell's net pressure over its settlement; NaN where it does not settle."""
    rocking: Floats | None = None
    """(2, 2): as ``Bearing.rocking``. This and the rest are for rigid bases only."""
    fits: tuple[tuple[Ints, Floats], ...] = ()
    """Some places, and weights (3, places) that give the plane from their settlement. The last is the quickest."""
    if_even: float = 0.0
    """The mean long-term settlement if its pressure were even, m."""
    cover: float = 0.0
    """The thickness of ground just under it that does not compress at all, m."""
    digest: bytes = b""
    """Of all that it was found from."""

    @property
    def places(self) -> Floats:
        """(n, 2)."""
        return self.centroid + stretched(self.base.pattern.places, self.base.corners)

    @property
    def mean_pressure(self) -> float:
        return float(self.area @ self.pressure / self.area.sum())

    @property
    def bearing_share(self) -> float:
        """Of its area, that which presses on the ground."""
        return float(self.area @ (self.pressure != 0) / self.area.sum())

    @cached_property
    def uneven(self) -> UnevenPressure:
        pattern, corners = self.base.pattern, self.base.corners
        start, end = stretched(pattern.start, corners), stretched(pattern.end, corners)
        return in_steps(start, end, pattern.sides @ self.pressure, self.centroid, not self.base.large)

    @property
    def cells(self) -> np.ndarray:
        """(n,) shapes."""
        return shapely.transform(self.base.pattern.cells, lambda xy: self.centroid + stretched(xy, self.base.corners))


def contacts_of(works: Works, loads: Sequence[int], known: Mapping[int, Contact] | None = None) -> dict[int, Contact]:
    """Of some of a site's loads that have a shape, by index. Those ``known`` are kept if nothing of theirs differs."""
    site, centroids = works.site, np.column_stack([works.founding.x, works.founding.y])
    straddling, alike = straddling_of(site, loads), defaultdict(list)
    bases = {index: base_of(site.loads[index], centroids[index], index in straddling) for index in loads}
    for index, base in bases.items():
        load = site.loads[index]
        mirrored = base.regular and not (base.large or (load.rigid and load.is_eccentric))
        alike[base.pattern, mirrored, base.large, load.rigid].append(index)
    found: dict[int, Contact] = {}
    for (pattern, mirrored, _, _), group in alike.items():
        group.sort(key=lambda index: bases[index].proportion)  # Those of one shape share their stresses.
        size = len(DEPTHS) * len(pattern.places) * len(symmetry_of(pattern, mirrored).own)
        for some in (group[part] for part in batches(len(group), max(1, _NUMBERS // size))):
            own = [bases[index] for index in some]
            cells = BaseCells(pattern, np.array([base.corners for base in own]), mirrored)
            found |= zip(some, _solve(works, np.array(some), own, cells, centroids[some], known or {}), strict=True)
    return {index: found[index] for index in loads}


def straddling_of(site: Site, loads: Sequence[int]) -> set[int]:
    """Those of some loads under which the ground changes suddenly: a zone ends, or the nearest borehole changes.

    For a flexible one, drains do not count.
    """
    found, rigid = set(), [index for index in loads if site.loads[index].rigid]
    treated, drained = (
        [shape.boundary for zone in zones if (shape := zone.shape) is not None]
        for zones in (site.treatment, site.drains)
    )
    if loads and site.map.interpolation == "nearest":
        holes = shapely.multipoints([(hole.x, hole.y) for hole in site.boreholes])
        reach = shapely.box(*shapely.total_bounds([site.loads[index].shape for index in loads]))
        treated += list(shapely.get_parts(shapely.voronoi_polygons(holes, extend_to=reach, only_edges=True)))
    for edges, some in (treated, loads), (drained, rigid):
        if some and edges:
            inside = shapely.buffer([site.loads[index].shape for index in some], -_CLEAR, join_style="mitre")
            found |= {some[i] for i in shapely.STRtree(edges).query(inside, "intersects")[0].tolist()}
    return found


def _solve(
    works: Works, index: Ints, bases: list[Base], cells: BaseCells, centroids: Floats, known: Mapping[int, Contact]
) -> Iterator[Contact]:
    loads, large = [works.site.loads[i] for i in index.tolist()], bases[0].large
    count, images = cells.area.shape[1], cells.symmetry.image_of
    x, y = (centroids[:, None] + cells.places if large else centroids).reshape(-1, 2).T.copy()
    each = count if large else 1
    slices = slices_under(works, index.repeat(each), x, y, cells.half_width.repeat(each))
    net, stated = works.loads.net_pressure[index], works.loads.stated_pressure[index]
    eccentricity = np.array([load.eccentricity or (0.0, 0.0) for load in loads])
    bears = np.array([[i in works.loads.awaiting] for i in index.tolist()])  # A bank of fill presses as it lies.
    given = index, cells.places, cells.area, centroids, net, stated, eccentricity, bears, *vars(slices).values()
    digest = blake2b(b"".join([works.site.analysis.stress.encode(), *(each.tobytes() for each in given)])).digest()
    if all(i in known and known[i].digest == digest for i in index.tolist()):
        yield from (known[i] for i in index.tolist())
        return
    subgrade = Subgrade(cells, slices, works.site.analysis.stress, loads[0].rigid)
    even = net[:, None] * np.ones(len(cells.symmetry.own) if loads[0].rigid else 1)
    under = np.stack([subgrade.settling(even, counted)[0][:, images] for counted in (False, True)], axis=1)
    means = (under * cells.area[:, None]).sum(axis=2) / cells.area.sum(axis=1, keepdims=True)
    if not loads[0].rigid:
        moduli = _modulus(net[:, None, None], under)
        for i, base in enumerate(bases):
            plane = works.loads.planes.get(int(index[i]))
            shares = np.ones(count) if plane is None else plane.at(cells.centroids[i])
            yield Contact(base, centroids[i], cells.area[i], stated[i] * shares, under[i, 1], means[i], moduli[i])
        return

    mean, relief = np.where(stated == 0, _LEAST_PRESSURE, stated), (stated - net)[:, None]
    shallow = subgrade.slices.below < _EARLY * cells.half_width[:, None, None, None]
    stages_counted: tuple[Bools | bool, ...] = False, shallow, True
    terms = [partial(subgrade.settling, counted=counted) for counted in stages_counted]
    solved = [bearing(cells, term, mean, relief, eccentricity) for term in terms]
    short, long = solved[0], solved[-1]
    resultant = ((long.pressure * cells.area)[:, None] @ cells.centroids)[:, 0] / cells.area.sum(axis=1, keepdims=True)
    missed = np.abs(resultant - eccentricity).max(axis=1) > 1e-3 * cells.half_width
    for tipping in np.flatnonzero(missed | (long.pressure.min(axis=1) < 0)):
        text = "eccentricity puts the resultant so near a corner that too little of the base is left to carry it."
        raise InputError(error(text, label_of(loads[tipping]), "Reduce it, or widen the footing."))
    pressure = long.pressure * mean[:, None]
    settled = [term(pressure[:, cells.symmetry.own] - relief)[0][:, images] for term in terms]
    stages = [(bears * ground, bears * each.plane) for ground, each in zip(settled, solved, strict=True)]
    planar = np.dstack([np.ones(cells.area.shape), cells.places])
    by_term = [
        _modulus(each.pressure * mean[:, None] - relief, (planar @ each.plane[..., None])[..., 0])
        for each in (short, long)
    ]
    choices = [*[np.arange(count)] * large, cells.pattern.few]
    fits = [(few, plane_weights(cells, long.weights, few, stages)) for few in choices]
    if cells.symmetry.is_mirrored and loads[0].circle is None:
        fits = [with_one_corner(cells.pattern.places, *fits[0])]
    cover = subgrade.slices.cover.reshape(len(bases), -1).mean(axis=1)
    for i, base in enumerate(bases):
        yield Contact(
            base,
            centroids[i],
            cells.area[i],
            long.pressure[i] * stated[i],
            settled[-1][i],
            np.array([short.plane[i, 0], long.plane[i, 0]]),
            np.array([each[i] for each in by_term]),
            np.array([short.rocking[i], long.rocking[i]]),
            tuple((few, fit[i]) for few, fit in fits),
            float(means[i, 1]),
            float(cover[i]),
            digest,
        )


def _modulus(pressure: Floats, settlement: Floats) -> Floats:
    return np.divide(pressure.clip(0), settlement, out=np.full(settlement.shape, np.nan), where=settlement > 0)
