"""The depth or level at which each part of a zone is held to its limit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...arrays import Floats
from ...checks.horizons import states_horizon, undersides
from ...checks.layout import is_footing
from ...ground import GroundModel
from ...site import Load, Site
from ...site.structures import Structure
from ...works import Horizon, within
from ...works.finished_surface import FinishedSurface
from ...works.founding import found

_NEAR = 0.01  # m: so that a place on a line counts as in it


class ZoneHorizons:
    """A structure or a footing that a zone names has its own, as in an ordinary run. The rest is at the map's."""

    def __init__(self, site: Site, items: Sequence[Any], ground: GroundModel) -> None:
        self.undersides = undersides(site, found(site, ground, FinishedSurface(site, ground)))
        self._own: list[tuple[BaseGeometry, Horizon]] = []
        shapes = {load.name: load.shape for load in site.loads}
        for item in items:
            if isinstance(item, Structure) and item.shape is not None:
                self._own.append((item.shape.buffer(_NEAR), Horizon.of(item)))
            elif isinstance(item, Structure) or (isinstance(item, Load) and is_footing(item)):
                stated = isinstance(item, Structure) and states_horizon(item)
                names = {load.name for load in (item.members(site.loads) if isinstance(item, Structure) else [item])}
                parts = ((shapes[name], base) for name, base in self.undersides.items() if name in names)
                self._own += [(shape, Horizon.of(item) if stated else base) for shape, base in parts if shape]

    def at(self, x: Floats, y: Floats, otherwise: Horizon) -> Horizon:
        depth, level = (np.zeros(len(x)) + value for value in otherwise)
        for shape, horizon in self._own:
            inside = within(shape, x, y)
            depth[inside], level[inside] = horizon
        return Horizon(depth, level)
