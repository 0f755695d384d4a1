"""The ground model: a soil column at any place."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats
from ..messages import InputError, Message, Progress, error, part_of
from ..site import Site, Soil
from .columns import Columns
from .completion import Estimator, complete
from .correlation import Correlation, correlate
from .inferences import describe
from .interpolation import Interpolator, InverseDistance, LinearAtPoints, Nearest, PiecewiseLinear
from .kriging import MOST_HOLES, Kriging, correlation_length
from .logs import SiteLogs, read_logs
from .variation import VaryingProperties

MANY_HOLES = 500  # Among more, short holes are filled in linearly, whatever the map's interpolation.


class GroundModel:
    """A site's logs, correlated into units and interpolated. It can be pickled, and shared between threads."""

    units: tuple[Soil, ...]
    """Each unit's soil, from the top down. A soil may be several units."""
    depth: float
    """The depth of the model's base, m, which is the same everywhere."""
    messages: tuple[Message, ...]
    """What was inferred."""
    proved: Bools
    """(logs, units): whether a log, at ``estimator.places``, passes the unit's base and so shows its thickness."""

    def __init__(self, site: Site, progress: Progress | None = None) -> None:
        tell = progress or _unheard
        logs = read_logs(site)
        correlation = correlate(logs, site.ground.order, part_of(tell, 0.0, 0.6))
        method = _method(site, logs, correlation)
        estimator = Estimator(
            logs.places, LinearAtPoints if method is PiecewiseLinear or len(logs.items) > MANY_HOLES else method
        )
        drilled = logs.items[0].end
        self.depth = drilled if site.ground.depth is None else site.ground.depth
        holes = complete(logs, correlation, estimator, max(self.depth, drilled), part_of(tell, 0.6, 1.0))

        # Whole columns are interpolated and then cut: the other way round would bend a horizon that crosses the base.
        self._is_cut = self.depth < drilled
        within = _cut(holes.thickness, self.depth)
        kept = np.flatnonzero((within > 0).any(axis=0))
        below = holes.thickness[:, kept[-1] + 1 :].sum(axis=1)
        thickness, continuity = holes.thickness[:, kept], holes.continuity[:, kept]
        thickness[:, -1] += below
        self.units = tuple(logs.kinds[correlation.kinds[unit]] for unit in kept)
        self._thinnest = np.where(within > 0, within / np.maximum(holes.continuity, 1e-12), np.inf).min(axis=0)[kept]

        self._variation, varying = VaryingProperties.among(holes.properties[:, kept], estimator)
        levels = np.array([log.stated("ground_level") for log in logs.items])
        self._has_levels = bool(np.isfinite(levels).any())
        levels = estimator.fill(levels, np.isfinite(levels)) if self._has_levels else np.zeros_like(levels)
        values = np.column_stack([thickness, continuity, _water_depths(site, logs, estimator), levels, varying])
        self.interpolator = method(logs.places)
        self._field = self.interpolator.fit(values, layers=len(kept))
        self.estimator, self.proved = estimator, holes.last_unit[:, None] > kept
        self._tree = cKDTree(logs.places)
        self._log_of_borehole = logs.of_borehole
        self.messages = describe(site, logs, holes, self.units)
        self._calibration = None
        if site.fit.multipliers:
            from .calibration import Calibration

            self._calibration = Calibration(site)

    def columns(self, x: ArrayLike, y: ArrayLike) -> Columns:
        """The ground under each place; x and y are metres in the site's working frame."""
        values = self._field.at(_places(x, y))
        count = len(self.units)
        thickness = _cut(values[:, :count], self.depth) if self._is_cut else values[:, :count].copy()
        continuity = np.minimum(thickness / self._thinnest, 1.0)  # It vanishes with the unit, whatever ends the unit.
        columns = Columns(
            units=self.units,
            thickness=thickness,
            continuity=np.minimum(continuity, values[:, count : 2 * count], out=continuity),
            properties=self._variation.properties(values[:, 2 * count + 2 :]),
            water_depth=values[:, 2 * count].copy(),
            ground_level=values[:, 2 * count + 1].copy() if self._has_levels else np.full(len(values), np.nan),
        )
        return self._calibration.apply(columns, _places(x, y)) if self._calibration else columns

    def distance(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The distance from each place to the nearest borehole, m."""
        return self._tree.query(_places(x, y))[0]

    def interpolate(self, values: Floats, x: ArrayLike, y: ArrayLike) -> Floats:
        """Interpolate (boreholes, k) values, in the site's order of boreholes, to (places, k).

        Holes at one place share the mean of their values.
        """
        sums = np.zeros((self._tree.n, values.shape[1]))
        np.add.at(sums, self._log_of_borehole, values)
        return self.interpolator.fit(sums / np.bincount(self._log_of_borehole)[:, None]).at(_places(x, y))


def _unheard(phase: str, fraction: float) -> None:
    """Progress that nobody follows."""


def _places(x: ArrayLike, y: ArrayLike) -> Floats:
    return np.column_stack([np.ravel(x), np.ravel(y)]).astype(float, copy=False)


def _cut(thickness: Floats, depth: float) -> Floats:
    """What lies above a depth, of columns (n, units)."""
    room = depth - (np.cumsum(thickness, axis=1) - thickness)
    return np.where(room > 1e-9, np.minimum(thickness, room), 0.0)


def _method(site: Site, logs: SiteLogs, correlation: Correlation) -> Callable[[Floats], Interpolator]:
    if site.map.interpolation == "kriging":
        if len(logs.items) > MOST_HOLES:
            text = f"kriging takes at most {MOST_HOLES:,} holes, and there are {len(logs.items):,}."
            raise InputError(error(text, "[map] interpolation", 'Use "linear".'))
        rough = complete(logs, correlation, Estimator(logs.places, Nearest), logs.items[0].end, _unheard)
        return partial(Kriging, length=correlation_length(logs.places, rough.thickness))
    return {"linear": PiecewiseLinear, "idw": InverseDistance, "nearest": Nearest}[site.map.interpolation]


def _water_depths(site: Site, logs: SiteLogs, estimator: Estimator) -> Floats:
    stated = np.array([log.stated("water_depth") for log in logs.items])
    if site.ground.water_depth is not None:
        return np.where(np.isnan(stated), site.ground.water_depth, stated)
    return estimator.fill(stated, np.isfinite(stated))
