"""Treated ground: stone columns, replacement and stiffening, each from the original surface down to a depth.

Stone columns that take up a share a of the plan, at n times the soil's stress, leave the soil 1/(1 + a (n − 1)) of
what is added once they are in. They drain it as sand drains would, and as they take over the load its cv and ch are
multiplied by 1 + n a/(1 − a) (Han and Ye 2001). Priebe's (1995) improvement factor n1 is 1 + a (n − 1) for some n.

Replaced and stiffened ground is so from the start. The weight that replacement adds is a load at its base.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Floats, Ints, batches
from ..classical import han_ye_factor, priebe_improvement
from ..consolidation.programme import ActionGroup
from ..ground import GroundModel
from ..ground.columns import Columns, Improvement
from ..ground.treated import weight_added, with_new_top
from ..site import Load, Site, Treatment
from ..stress import Area, Source
from .cells import CHUNK, LoadCells
from .kind import KindOfWorks
from .load_stress import PlacedSource, WideLoad
from .shapes import centroids, tiles, within

_EVEN = 0.2  # kPa: a weight that changes by less across its zone is taken as its mean
_FIELDS = np.dtype([(name, float) for name in ("depth", "compression", "modulus", "shed", "quicker")])
_UNTREATED = (0.0, 1.0, 1.0, 0.0, 0.0)


def improvement_factor(zone: Treatment) -> float:
    """What stone columns divide the soil's stress increase by, or stiffening its compression."""
    if zone.friction_angle:
        return float(priebe_improvement(zone.area_ratio, zone.friction_angle, zone.modulus_ratio))
    return zone.factor or 1 + zone.area_ratio * ((zone.stress_ratio or 1) - 1)


def stress_ratio(zone: Treatment) -> float:
    """Of stone columns: as it is stated, or that which gives Priebe's improvement."""
    return zone.stress_ratio or max(1 + (improvement_factor(zone) - 1) / zone.area_ratio, 1.0)


def flow_factor(zone: Treatment) -> float:
    """What a treatment multiplies cv and ch by."""
    return float(han_ye_factor(zone.area_ratio, stress_ratio(zone))) if zone.drains else 1.0


class TreatedZones(KindOfWorks):
    """The drainage of stone columns is among the ``DrainZones``, and the weight of replacement among the ``Loads``."""

    def __init__(self, site: Site, ground: GroundModel) -> None:
        self._zones, self._original = site.treatment, ground
        self._shapes = [zone.shape for zone in self._zones]
        named = {zone.soil for zone in self._zones}
        self._soils = [soil for soil in site.soils if soil.name in named]
        self._effects = np.array([*map(_effect, self._zones), _UNTREATED], _FIELDS)
        self._new_soil = np.zeros((len(self._effects), len(self._soils)))
        for row, zone in zip(self._new_soil, self._zones, strict=False):
            row[:] = [zone.length * (soil.name == zone.soil) for soil in self._soils]
        self.ground = ground.altered(self.apply) if self._zones else ground
        """The ground as it is treated. Its columns have the new soils as their first units."""

    def zone_at(self, x: Floats, y: Floats) -> Ints:
        """Each place's position in ``site.treatment``, or -1."""
        found = np.full(len(x), -1)
        for index, shape in enumerate(self._shapes):
            found[within(shape, x, y)] = index
        return found

    def apply(self, x: Floats, y: Floats, columns: Columns) -> Columns:
        """The columns under some places once they are treated, unless they are already."""
        if not self._zones or columns.improvement is not None:
            return columns
        zone = self.zone_at(x, y)
        effects, treated = self._effects[zone], with_new_top(columns, self._soils, self._new_soil[zone])
        weight = weight_added(columns, treated, self._new_soil[zone].sum(axis=1)) if self._soils else np.zeros(len(x))
        improvement = Improvement(effects["depth"], effects["compression"], effects["modulus"], weight)
        return replace(treated, improvement=improvement)

    def stress_share(self, x: Floats, y: Floats, depth: Floats) -> Floats:
        """(n, m): the share of a stress increase that stone columns leave to the soil at depths (n, m).

        The treated ground's modulus allows for it already.
        """
        effects = self._effects[self.zone_at(x, y), None]
        return 1 - effects["shed"] * (depth < effects["depth"])

    def describe(self, x: Floats, y: Floats, columns: Columns, inputs: np.ndarray) -> None:
        if self._effects["quicker"].any():
            effects = self._effects[self.zone_at(x, y)]
            inputs["shed"], inputs["quicker"] = effects["shed"], effects["quicker"]

    def weights(self, first_group: int) -> tuple[list[ActionGroup], list[PlacedSource], list[WideLoad]]:
        """What replacement adds to the loads: a group for each day, numbered from ``first_group``."""
        days: dict[float, int] = {}
        placed, wide_loads = [], []
        for zone in (zone for zone in self._zones if zone.soil):
            group = days.setdefault(zone.install, first_group + len(days))
            if zone.shape is None:
                wide_loads += [WideLoad([group], self._weight), WideLoad([group], self._relief, zone.length)]
            else:
                placed += [PlacedSource(replace(source, group=group)) for source in self._sources(zone)]
        return [ActionGroup(((day, 0.0), (day, 1.0))) for day in days], placed, wide_loads

    def added_weight(self, zone: Treatment) -> Floats:
        """What replacement adds at a spread of places in its zone, kPa."""
        return self._weight(*self.places_in(zone))[0]

    def places_in(self, zone: Treatment) -> tuple[Floats, Floats]:
        """A few dozen, evenly spread; or the boreholes, if it has no shape."""
        if zone.shape is None:
            x, y = self._original.estimator.places.T
            return x, y
        size = min(zone.shape.area**0.5 / 6, float(np.ptp(shapely.get_coordinates(zone.shape), axis=0).max()) / 8)
        x, y = centroids(tiles(zone.shape, size))
        inside = within(zone.shape, x, y)
        return x[inside], y[inside]

    def _sources(self, zone: Treatment) -> Iterator[Source]:
        if np.ptp(weight := self.added_weight(zone)) > _EVEN:
            cells = LoadCells.over(Load.model_construct(name=zone.name, geometry=zone.shape))
            yield from cells.sources(self._weight(*cells.places)[0], np.full(len(cells.cover), zone.length))
        elif abs(weight.mean()) > 1e-9:
            yield Area(zone.shape, zone.circle, float(weight.mean()), zone.length)

    def _weight(self, x: Floats, y: Floats) -> Floats:
        parts = (self.ground.columns(x[part], y[part]).improvement for part in batches(len(x), CHUNK))
        return np.concatenate([np.zeros(0), *(part.weight for part in parts if part)])[None]

    def _relief(self, x: Floats, y: Floats) -> Floats:
        """The new soil does not compress under its own weight."""
        return -self._weight(x, y)


def _effect(zone: Treatment) -> tuple[float, ...]:
    factor = improvement_factor(zone)
    if zone.drains:
        return zone.length, 1.0, factor, 1 - 1 / factor, flow_factor(zone) - 1
    return zone.length, factor, factor, 0.0, 0.0
