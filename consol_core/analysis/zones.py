"""Drains and dewatering at each place."""

import math
import threading
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats
from ..classical import band_drain_diameter, drain_factor, influence_diameter
from ..consolidation.layouts import ColumnInput
from ..ground.columns import Columns
from ..ground.overburden import effective_stress
from ..site import Drains, Site
from ..site.quantities import DAYS_PER_YEAR
from .loading import end_of, start_of

_GEOS = threading.Lock()  # GEOS indexes a geometry on first use, which two threads must not do at once


def within(shape: BaseGeometry | None, x: Floats, y: Floats) -> Bools:
    """Which places lie in a shape or on its edge. No shape is everywhere."""
    if shape is None:
        return np.ones(len(x), bool)
    with _GEOS:
        return shapely.intersects_xy(shape, x, y)


def without_drains(columns: Columns) -> np.ndarray:
    """The ``ColumnInput`` of places that have no drains."""
    inputs = np.zeros(len(columns.water_depth), ColumnInput.dtype())
    inputs["mu"], inputs["water_depth"] = 1, columns.water_depth
    return inputs


class Zones:
    def __init__(self, site: Site) -> None:
        self._water_unit_weight = site.ground.water_unit_weight
        self._drain_shapes = [zone.shape for zone in site.drains]
        self._drains = np.zeros(len(site.drains), ColumnInput.dtype())
        for row, zone in zip(self._drains, site.drains, strict=True):
            self._describe(row, zone)
        wells = sorted(site.dewatering, key=lambda zone: (start_of(zone), -end_of(zone)))
        self._wells = [(zone.shape, zone.drawdown) for zone in wells]
        self.histories = [zone.factors for zone in wells]

    def _describe(self, row: np.void, zone: Drains) -> None:
        cell = influence_diameter(zone.spacing, zone.pattern)
        drain = zone.diameter or band_drain_diameter(zone.width or 0, zone.thickness or 0)
        row["radial"], row["tip"], row["install"] = 8 / cell**2, zone.length, zone.install
        row["mu"] = drain_factor(cell / drain, zone.smear_ratio, zone.kh_ks, zone.transition_ratio)
        if zone.discharge:
            row["well"] = math.pi * self._water_unit_weight * DAYS_PER_YEAR / zone.discharge
        row["vacuum"] = zone.vacuum
        row["vacuum_start"] = zone.install if zone.vacuum_start is None else zone.vacuum_start
        row["vacuum_end"] = math.inf if zone.vacuum_end is None else zone.vacuum_end

    @property
    def switches(self) -> list[float]:
        """The days on which a vacuum starts or stops."""
        pumped = self._drains[self._drains["vacuum"] > 0]
        return [day for day in np.union1d(pumped["vacuum_start"], pumped["vacuum_end"]).tolist() if math.isfinite(day)]

    @property
    def installs(self) -> list[float]:
        """The days on which drains go in."""
        return np.unique(self._drains["install"]).tolist()

    @property
    def quickest_rate(self) -> float:
        """The greatest 8/(μ de²)."""
        return float((self._drains["radial"] / self._drains["mu"]).max(initial=0))

    def drains(self, x: Floats, y: Floats, columns: Columns, base_drains: bool) -> np.ndarray:
        """Each place's ``ColumnInput``. A drain whose tip is in free-draining ground discharges at both ends."""
        drains = without_drains(columns)
        for shape, zone in zip(self._drain_shapes, self._drains, strict=True):
            drains[within(shape, x, y)] = zone
        drains["water_depth"] = columns.water_depth
        if drains["well"].any():
            base, tip = columns.base, drains["tip"][:, None]
            free = np.array([unit.drainage == "free" for unit in columns.units]) & (columns.thickness > 0)
            outlets = np.where(free & (base >= np.minimum(tip, base[:, -1:])), base - columns.thickness, np.inf)
            outlet = np.minimum(outlets.min(axis=1), base[:, -1] if base_drains else np.inf)
            drains["well_length"] = np.where(outlet <= tip[:, 0] + 1e-6, outlet, 2 * tip[:, 0])
        return drains

    def dewatering(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        """The rise of effective stress (zones, n, m) as each lowers the water table from where earlier ones left it."""
        stresses = [effective_stress(columns, depth, self._water_unit_weight)]
        for shape, drawdown in self._wells:
            columns = replace(columns, water_depth=columns.water_depth + drawdown * within(shape, x, y))
            stresses.append(effective_stress(columns, depth, self._water_unit_weight))
        return np.diff(stresses, axis=0)
