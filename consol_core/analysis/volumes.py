"""The volumes of cut, fill and topping up: the figures that a contractor prices."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ..works.shapes import tiles
from .model import Model

_PIECES = 1500  # over which topping up is summed


@dataclass(frozen=True)
class EarthworkVolume:
    """One load's, m³, at its design levels. It is NaN for a fill with no shape on a site with no boundary."""

    name: str
    fill: float
    cut: float


@dataclass(frozen=True)
class Volumes:
    loads: tuple[EarthworkVolume, ...]
    top_up: float
    """The fill that is added as the ground sinks, m³."""
    greatest_top_up: float
    """Its greatest thickness, mm."""

    @property
    def fill(self) -> float:
        return sum(each.fill for each in self.loads)

    @property
    def cut(self) -> float:
        return sum(each.cut for each in self.loads)


def volumes_of(model: Model) -> Volumes:
    """No map is needed. A fill with no shape is counted within the map's boundary."""
    surface, boundary = model.works.surface, model.site.map.boundary
    everywhere = math.nan if boundary is None else boundary.area
    loads = tuple(
        EarthworkVolume(each.load.name, each.fill_volume(everywhere), surface.cut_volume(each))
        for each in surface.of_load.values()
    )
    shapes = [fill.footprint or boundary for fill in model.works.top_up.fills]
    if not shapes:
        return Volumes(loads, 0.0, 0.0)
    if None in shapes:
        x, y = np.array([(hole.x, hole.y) for hole in model.site.boreholes]).T.copy()
        return Volumes(loads, math.nan, float(np.max(model.flexible(x, y, model.times[:1]).top_up)))
    topped = shapely.union_all(shapes)
    pieces = tiles(topped, max(math.sqrt(topped.area / _PIECES), math.sqrt(topped.envelope.area / 1e6)))
    x, y = shapely.get_coordinates(shapely.point_on_surface(pieces)).T.copy()
    thickness = model.flexible(x, y, model.times[:1]).top_up
    return Volumes(loads, float(thickness @ shapely.area(pieces)) / 1000, float(thickness.max()))
