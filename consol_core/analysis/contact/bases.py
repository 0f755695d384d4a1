"""The bases of a site's loads, solved in batches of one pattern."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ...arrays import Floats, Ints, batches
from ...stress import UnevenPressure
from ...stress.uneven import in_steps
from ...works import Works
from .cells import Base, base_of, stretched
from .fitting import plane_weights
from .pressure import Settling, bearing
from .slices import slices_under
from .subgrade import DEPTHS, BaseCells, Subgrade

_NUMBERS = 2_000_000  # of influence, held at once
_LEAST_PRESSURE = 1e-6  # kPa: a base with no load is taken to have this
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

    @property
    def uneven(self) -> UnevenPressure:
        pattern, corners = self.base.pattern, self.base.corners
        start, end = stretched(pattern.start, corners), stretched(pattern.end, corners)
        return in_steps(start, end, pattern.sides @ self.pressure, self.centroid, not self.base.large)

    @property
    def cells(self) -> np.ndarray:
        """(n,) shapes."""
        return shapely.transform(self.base.pattern.cells, lambda xy: self.centroid + stretched(xy, self.base.corners))


def contacts_of(works: Works, loads: Sequence[int]) -> dict[int, Contact]:
    """Of some of a site's loads that have a shape, by index."""
    site, centroids = works.site, np.column_stack([works.founding.x, works.founding.y])
    bases, alike = {index: base_of(site.loads[index], centroids[index]) for index in loads}, defaultdict(list)
    for index, base in bases.items():
        alike[base.pattern, base.large, site.loads[index].rigid].append(index)
    found: dict[int, Contact] = {}
    for (pattern, _, _), group in alike.items():
        for part in batches(len(group), max(1, _NUMBERS // (len(DEPTHS) * len(pattern.places) ** 2))):
            solved = _solve(works, np.array(group[part]), [bases[i] for i in group[part]], centroids[group[part]])
            found |= zip(group[part], solved, strict=True)
    return {index: found[index] for index in loads}


def _solve(works: Works, index: Ints, bases: list[Base], centroids: Floats) -> Iterator[Contact]:
    loads, large = [works.site.loads[i] for i in index.tolist()], bases[0].large
    cells = BaseCells(bases[0].pattern, np.array([base.corners for base in bases]))
    count = cells.area.shape[1]
    x, y = (centroids[:, None] + cells.places if large else centroids).reshape(-1, 2).T.copy()
    each = count if large else 1
    slices = slices_under(works, index.repeat(each), x, y, cells.half_width.repeat(each))
    subgrade = Subgrade(cells, slices, works.site.analysis.stress, loads[0].rigid)
    net, stated = works.loads.net_pressure[index], works.loads.stated_pressure[index]
    if not loads[0].rigid:
        under = np.stack([term(net[:, None])[0] for term in (subgrade.immediate, subgrade.drained)], axis=1)
        means = (under * cells.area[:, None]).sum(axis=2) / cells.area.sum(axis=1, keepdims=True)
        moduli = _modulus(net[:, None, None], under)
        for i, base in enumerate(bases):
            plane = works.loads.planes.get(int(index[i]))
            shares = np.ones(count) if plane is None else plane.at(cells.centroids[i])
            yield Contact(base, centroids[i], cells.area[i], stated[i] * shares, under[i, 1], means[i], moduli[i])
        return

    mean, relief = np.where(stated == 0, _LEAST_PRESSURE, stated), (stated - net)[:, None]
    eccentricity = np.array([load.eccentricity or (0.0, 0.0) for load in loads])
    shallow = subgrade.slices.below < _EARLY * cells.half_width[:, None, None, None]
    terms: list[Settling] = [subgrade.immediate, partial(subgrade.drained, counted=shallow), subgrade.drained]
    solved = [bearing(cells, term, mean, relief, eccentricity) for term in terms]
    short, long = solved[0], solved[-1]
    pressure = long.pressure * mean[:, None]
    settled = [term(pressure - relief)[0] for term in terms]
    bears = np.array([[i in works.loads.awaiting] for i in index.tolist()])  # A bank of fill presses as it lies.
    stages = [(bears * ground, bears * each.plane) for ground, each in zip(settled, solved, strict=True)]
    planar = np.dstack([np.ones(cells.area.shape), cells.places])
    moduli = [
        _modulus(each.pressure * mean[:, None] - relief, (planar @ each.plane[..., None])[..., 0])
        for each in (short, long)
    ]
    choices = [*[np.arange(count)] * large, cells.pattern.few]
    fits = [plane_weights(cells, long.weights, few, stages) for few in choices]
    for i, base in enumerate(bases):
        yield Contact(
            base,
            centroids[i],
            cells.area[i],
            long.pressure[i] * stated[i],
            settled[-1][i],
            np.array([short.plane[i, 0], long.plane[i, 0]]),
            np.array([each[i] for each in moduli]),
            np.array([short.rocking[i], long.rocking[i]]),
            tuple((few, fit[i]) for few, fit in zip(choices, fits, strict=True)),
        )


def _modulus(pressure: Floats, settlement: Floats) -> Floats:
    return np.divide(pressure.clip(0), settlement, out=np.full(settlement.shape, np.nan), where=settlement > 0)
