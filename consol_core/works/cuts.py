"""The soil that cuts take away, and its weight, which comes off as one of the ``loads``."""

import numpy as np

from ..arrays import Floats, batches
from ..consolidation.programme import Action, ActionGroup
from ..ground import GroundModel
from ..ground.columns import Columns
from ..ground.overburden import head_depth, total_stress
from ..site import Site
from .cells import CHUNK
from .drawdown import lowered
from .earthworks import Earthwork
from .finished_surface import FinishedSurface
from .kind import KindOfWorks


def weight_dug(
    ground: GroundModel, surface: FinishedSurface, cut: Earthwork, water: float, falls: Floats | None = None
) -> Floats:
    """The weight of the soil that a cut digs from each of its cells, less that of the water which then stands there.

    It is (k, cells) in kPa, for k ``falls`` of the water table (k, cells) in metres, or else for none.
    """
    (x, y), (top, base) = cut.cells.places, surface.dug_by(cut)
    falls = np.zeros((1, len(x))) if falls is None else falls
    weight, dug = np.zeros(falls.shape), np.flatnonzero(base > top)
    for rows in (dug[part] for part in batches(len(dug), CHUNK)):
        columns, ends = ground.columns(x[rows], y[rows]), np.column_stack([top[rows], base[rows]])
        for index, fall in enumerate(falls[:, rows]):
            now = lowered(columns, fall)
            flooded = np.maximum(ends - now.water_depth[:, None], 0)
            weight[index, rows] = np.diff(total_stress(now, ends, water) - water * flooded)[:, 0]
    return weight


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
