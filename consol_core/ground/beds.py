"""Beds: touching units of one soil, how soft they are, and how thick the logs show them."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..arrays import Floats
from .correlation import Correlation
from .logs import SiteLogs
from .properties import compressibility, consolidates

STIFF = 0.1  # m²/MN: the greatest mv of a stiff soil


class Beds:
    """``properties`` is (logs, units, len(Property)), NaN where not logged."""

    def __init__(self, logs: SiteLogs, correlation: Correlation, properties: Floats) -> None:
        self.soils = [logs.kinds[kind] for kind in correlation.kinds]
        self.mv = [compressibility(soil, properties[:, unit]) for unit, soil in enumerate(self.soils)]
        self.stiff = [mv <= STIFF and not consolidates(soil) for soil, mv in zip(self.soils, self.mv, strict=True)]
        """By unit: whether it hardly settles, and does not consolidate."""
        # (units, logs): the depths of the logged bed of which a unit is part.
        self._tops, self._bases = np.full((2, len(self.soils), len(logs.items)), np.nan)
        for index, (log, strata) in enumerate(zip(logs.items, correlation.units, strict=True)):
            for _, touching in groupby(zip(log.strata, strata, strict=True), lambda pair: self._name(pair[1][0])):
                bed = list(touching)
                for unit in (unit for _, units in bed for unit in units):
                    self._tops[unit, index], self._bases[unit, index] = bed[0][0].top, bed[-1][0].base
        self._thickest = np.nanmax(self._bases - self._tops, axis=1).tolist()

    def of(self, thickness: Floats) -> Iterator[list[int]]:
        """The units of each bed of a column, from the top."""
        return (list(units) for _, units in groupby(np.flatnonzero(thickness > 0).tolist(), self._name))

    def most_logged(self, units: list[int]) -> float:
        """The greatest thickness that any log shows for a bed, m, with any lenses that divide it there."""
        most = max(self._thickest[unit] for unit in units)
        if len(units) > 1:
            most = np.fmax.reduce(self._bases[units[-1]] - self._tops[units[0]], initial=most)
        return float(most)

    def _name(self, unit: int) -> str:
        return self.soils[unit].name
