"""What submergence needs to know of wet fill: how much is above the water, and what it loses."""

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import Action, ActionGroup
from ..ground.columns import Columns
from ..site import History, Site
from .earthworks import Earthwork
from .finished_surface import FinishedSurface
from .kind import KindOfWorks
from .timing import peak_of


class SinkingFill(KindOfWorks):
    """A metre of fill that sinks below the water table loses γ − (γsat − γw), in kPa."""

    def __init__(self, site: Site, surface: FinishedSurface) -> None:
        self._surface, self._water = surface, site.ground.water_unit_weight
        self._alike: dict[History, list[Earthwork]] = {}
        if site.analysis.submergence and any(load.saturated_unit_weight for load in site.loads):
            for each in surface.earthworks:
                self._alike.setdefault(each.load.factors, []).append(each)
        self.groups = [ActionGroup(history, Action.FILL) for history in self._alike]

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        return self._thickness(x, y)[:, :, None] * np.ones(depth.shape)

    def describe(self, x: Floats, y: Floats, columns: Columns, inputs: np.ndarray) -> None:
        """The fill that sinks first is the lowest that stands above the water."""
        if not self.groups:
            return
        existing = sum(history[0][1] * each for history, each in zip(self._alike, self._thickness(x, y), strict=True))
        inputs["fill_under_water"] = np.maximum(self._surface.floor(x, y, peak_of) - columns.water_depth, 0) - existing
        unset = np.ones(len(x), bool)
        for fill, top, base in self._surface.lifts(x, y, peak_of):
            here = unset & (top < base)
            if fill.load.saturated_unit_weight:
                inputs["fill_relief"][here] = max(fill.buoyancy(self._water), 1e-6)
            unset &= ~(here & (top < columns.water_depth))

    def _thickness(self, x: Floats, y: Floats) -> Floats:
        """(groups, n), m."""
        return np.array([sum(each.fill_thickness(x, y) for each in alike) for alike in self._alike.values()])
