"""Where each load acts, and what a gross load displaces."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..ground import GroundModel
from ..ground.overburden import total_stress
from ..site import Load, Site
from .drawdown import lowered
from .finished_surface import FinishedSurface, on_day
from .horizon import Horizon
from .timing import start_of


def is_founded(load: Load) -> bool:
    """Whether its underside is given against the finished surface or a datum, and so may lie in fill."""
    return load.embedment is not None or load.base_level is not None


@dataclass(frozen=True)
class Founding:
    """Each of a site's loads at its centre, on the day that it starts. Depths are below the original surface, m."""

    x: Floats
    y: Floats
    floor: Floats
    """The depth dug by then."""
    top: Floats
    """The depth of the finished surface."""
    depth: Floats
    """The depth of its underside."""
    level: Floats
    """The level of an underside that is a plane; NaN for one that follows the ground."""

    def horizon(self, index: int) -> Horizon:
        level = float(self.level[index])
        return Horizon(float(self.depth[index])) if math.isnan(level) else Horizon(level=level)


def found(site: Site, ground: GroundModel, surface: FinishedSurface) -> Founding:
    """A load with a ``depth`` acts no higher than the floor of any cut. A footing's ``embedment`` fixes a level."""
    loads = site.loads
    x, y = np.array([surface.centre(load) for load in loads]).reshape(-1, 2).T.copy()
    floor, top = np.zeros((2, len(loads)))
    alike = defaultdict(list)
    for index, load in enumerate(loads):
        earthwork = surface.of_load.get(index)
        if surface.earthworks and (earthwork is None or surface.cuts or is_founded(load)):
            alike[start_of(load), earthwork].append(index)
    for (day, earthwork), rows in alike.items():
        floor[rows] = surface.floor(x[rows], y[rows], on_day(day), earthwork)
        top[rows] = surface.top(x[rows], y[rows], on_day(day), earthwork)

    embedment, level = np.array([(load.embedment, load.base_level) for load in loads], float).reshape(-1, 2).T
    depth = np.where(np.isnan(embedment), np.maximum([load.depth for load in loads], floor), top + embedment)
    if any(map(is_founded, loads)):
        levels = ground.level(x, y)
        footings = np.array([load.shape is not None and load.height is None for load in loads])
        level = np.where(footings & np.isfinite(embedment), (levels - depth).round(6), level)
        depth = np.where(np.isnan(level), depth, levels - level)
    return Founding(x, y, floor, top, depth.round(9), level)


def overburden(
    site: Site,
    ground: GroundModel,
    surface: FinishedSurface,
    index: int,
    x: Floats,
    y: Floats,
    depth: Floats,
    fall: Floats | None = None,
) -> Floats:
    """The total stress that a gross load takes off at its underside, kPa: that of the soil and the water above it.

    Soil that is dug already is not taken off again, but the water in the cut is.
    So is the fill above a load that is founded in it. The water table is lowered by any ``fall``, m.
    """
    load, water = site.loads[index], site.ground.water_unit_weight
    shares, itself, columns = on_day(start_of(load)), surface.of_load.get(index), ground.columns(x, y)
    columns, floor = columns if fall is None else lowered(columns, fall), surface.floor(x, y, shares, itself)
    above, below = total_stress(columns, np.column_stack([floor, np.maximum(depth, floor)]), water).T
    weight = below - above + water * np.maximum(np.minimum(depth, floor) - columns.water_depth, 0)
    for fill, top, base in surface.lifts(x, y, shares, itself) if is_founded(load) else ():
        displaced = np.clip(depth, np.minimum(top, base), base)
        wet = np.maximum(displaced - np.maximum(top, columns.water_depth), 0)
        weight += fill.unit_weight * (displaced - top) - fill.buoyancy(water) * wet
    return weight
