"""Lowering the water table."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..ground.columns import Columns
from ..ground.overburden import effective_stress
from ..site import Site
from .kind import KindOfWorks
from .shapes import within
from .timing import end_of, start_of


class WaterTable(KindOfWorks):
    def __init__(self, site: Site) -> None:
        self._water_unit_weight = site.ground.water_unit_weight
        wells = sorted(site.dewatering, key=lambda zone: (start_of(zone), -end_of(zone)))
        self._wells = [(zone.shape, zone.drawdown) for zone in wells]
        self.histories = [zone.factors for zone in wells]

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        """The rise of effective stress as each zone lowers the water table from where earlier ones left it."""
        stresses = [effective_stress(columns, depth, self._water_unit_weight)]
        for shape, drawdown in self._wells:
            columns = replace(columns, water_depth=columns.water_depth + drawdown * within(shape, x, y))
            stresses.append(effective_stress(columns, depth, self._water_unit_weight))
        return np.diff(stresses, axis=0)
