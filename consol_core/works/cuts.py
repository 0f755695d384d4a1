"""The soil that cuts take away. The weight that they take off is among the ``loads``."""

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import Action, ActionGroup
from ..ground.columns import Columns
from ..ground.overburden import head_depth
from ..site import Site
from .finished_surface import FinishedSurface
from .kind import KindOfWorks


class Cuts(KindOfWorks):
    """From the day that a cut begins, its soil neither compresses nor holds water back.

    Its floor drains to the water in it. Where the pore pressure was not hydrostatic, that is a change of pressure.
    """

    def __init__(self, site: Site, surface: FinishedSurface, at_holes: Columns) -> None:
        self._surface, self._water = surface, site.ground.water_unit_weight
        self.days = [cut.start for cut in surface.cuts]
        if surface.cuts and at_holes.has_heads:
            self.groups = [ActionGroup(cut.load.factors, Action.PRESSURE) for cut in surface.cuts]

    def floors(self, x: Floats, y: Floats) -> Floats:
        """(n, cuts): the depth of the floor that each leaves, m."""
        return np.column_stack([np.zeros((len(x), 0)), *(each.base for each in self._surface.digging(x, y))])

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        changes = []
        for _, top, base in self._surface.digging(x, y):
            floor = base[:, None]
            rise = np.maximum(floor - columns.water_depth[:, None], 0) - np.maximum(
                floor - head_depth(columns, floor), 0
            )
            changes.append(self._water * rise * ((depth > top[:, None]) & (depth < floor)))
        return np.array(changes)
