"""Vertical drains, stone columns among them, and their vacuum.

Each drain serves a cylinder of soil of diameter de, m. Under equal strain the excess pore pressure in it decays at the
rate 8 ch/(μ de²) (Barron 1948), with μ as in ``classical.drain_factor``. A drain of limited discharge qw adds
π z (2l − z) kh/qw to μ at the depth z, where l is how far water must travel along it (Hansbo 1981).
"""

import math

import numpy as np

from ..arrays import Floats
from ..classical import band_drain_diameter, drain_factor, influence_diameter
from ..ground.columns import Columns
from ..site import Drains, Site
from ..site.quantities import DAYS_PER_YEAR
from .kind import KindOfWorks
from .shapes import within

_FIELDS = np.dtype(
    [(name, float) for name in ("radial", "mu", "tip", "well", "install", "vacuum", "vacuum_start", "vacuum_end")]
)


class DrainZones(KindOfWorks):
    def __init__(self, site: Site) -> None:
        self._water_unit_weight = site.ground.water_unit_weight
        zones = site.drain_zones
        self._drain_shapes = [zone.shape for zone in zones]
        self._drains = np.zeros(len(zones), _FIELDS)
        for row, zone in zip(self._drains, zones, strict=True):
            self._describe(row, zone)
        self._base_drains = site.ground.base == "drained"
        pumped = self._drains[self._drains["vacuum"] > 0]
        days = np.union1d(pumped["vacuum_start"], pumped["vacuum_end"])
        self.switches = days[np.isfinite(days)].tolist()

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
    def installs(self) -> list[float]:
        """The days on which drains go in."""
        return np.unique(self._drains["install"]).tolist()

    @property
    def quickest_rate(self) -> float:
        """The greatest 8/(μ de²)."""
        return float((self._drains["radial"] / self._drains["mu"]).max(initial=0))

    def describe(self, x: Floats, y: Floats, columns: Columns, inputs: np.ndarray) -> None:
        """A drain whose tip is in free-draining ground discharges at both ends."""
        for shape, zone in zip(self._drain_shapes, self._drains, strict=True):
            inputs[list(_FIELDS.names or ())][within(shape, x, y)] = zone
        if inputs["well"].any():
            base, tip = columns.base, inputs["tip"][:, None]
            free = np.array([unit.drainage == "free" for unit in columns.units]) & (columns.thickness > 0)
            outlets = np.where(free & (base >= np.minimum(tip, base[:, -1:])), base - columns.thickness, np.inf)
            outlet = np.minimum(outlets.min(axis=1), base[:, -1] if self._base_drains else np.inf)
            inputs["well_length"] = np.where(outlet <= tip[:, 0] + 1e-6, outlet, 2 * tip[:, 0])
