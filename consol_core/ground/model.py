"""The ground model: a soil column at any place."""

import copy
import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats
from ..messages import InputError, Message, Progress, error, part_of
from ..site import Site, Soil
from . import spot_checks
from .calibration import Calibration
from .columns import Columns, Property
from .completion import Completion, Estimator, complete
from .correlation import Correlation, correlate
from .graded_units import GradedUnits, layers_of
from .inferences import describe
from .interpolation import Interpolator, InverseDistance, LinearAtPoints, Nearest, PiecewiseLinear, fit_to_depth
from .kriging import MOST_HOLES, Kriging, correlation_length
from .levels import GroundLevels
from .logs import SiteLogs, read_logs
from .properties import is_bedrock
from .terrain import to_surface
from .variation import VaryingProperties

MANY_HOLES = 500  # Among more, short holes are filled in linearly, whatever the map's interpolation.


class GroundModel:
    """A site's logs, correlated into units and interpolated. It can be pickled, and shared between threads."""

    units: tuple[Soil, ...]
    """Each unit's soil, from the top down. A soil may be several units."""
    depth: float
    """The depth of the model's base, m, which is the same everywhere. Under a terrain it is the greatest."""
    messages: tuple[Message, ...]
    """What was inferred."""
    proved: Bools
    """(logs, units): whether a log, at ``estimator.places``, passes the unit's base and so shows its thickness."""
    _alter: Callable[[Floats, Floats, Columns], Columns] | None = None

    def __init__(self, site: Site, progress: Progress | None = None, like: "GroundModel | None" = None) -> None:
        """``like`` saves time, and changes no number, if it has the same logs with other soil values or depth."""
        tell, logs = progress or _unheard, read_logs(site)
        layout = _layout(site, logs)
        earlier = like._reusable.get(layout) if like else None
        correlation = earlier[0] if earlier else correlate(logs, site.ground.order, part_of(tell, 0.0, 0.6))
        method = _method(site, logs, correlation)
        estimator = Estimator(
            logs.places, LinearAtPoints if method is PiecewiseLinear or len(logs.items) > MANY_HOLES else method
        )
        drilled = logs.items[0].end
        self.depth = drilled if site.ground.depth is None else site.ground.depth
        deepest, completing = max(self.depth, drilled), part_of(tell, 0.6, 1.0)
        holes = complete(logs, correlation, estimator, deepest, completing, earlier[1] if earlier else None)
        self._reusable: dict[bytes, tuple[Correlation, Completion]] = {
            layout: (correlation, replace(holes, properties=np.empty(0)))
        }

        # Whole columns are interpolated and then cut: the other way round would bend a horizon that crosses the base.
        self._is_cut = self.depth < drilled
        # A hollow in a terrain brings deeper units within a stated depth.
        within = _cut(holes.thickness, self.depth) if site.ground.terrain is None else holes.thickness
        kept = np.flatnonzero((within > 0).any(axis=0))
        below = holes.thickness[:, kept[-1] + 1 :].sum(axis=1)
        thickness, continuity = holes.thickness[:, kept], holes.continuity[:, kept]
        thickness[:, -1] += below
        self.units = tuple(logs.kinds[correlation.kinds[unit]] for unit in kept)
        self._thinnest = np.where(within > 0, within / np.maximum(holes.continuity, 1e-12), np.inf).min(axis=0)[kept]

        self._variation, varying = VaryingProperties.among(holes.properties[:, kept], estimator)
        self.interpolator = method(logs.places)
        self.estimator, self.proved = estimator, holes.last_unit[:, None] > kept
        self._levels = GroundLevels(logs, site.ground.terrain, estimator, self.interpolator)
        self._graded = None
        if layers := layers_of(logs, correlation, holes, kept):
            self._graded = GradedUnits(layers, holes.properties[:, kept], estimator, self.interpolator)
        # Where the last unit ends, for values that run through a stratum, whatever cuts it short or carries it on.
        end = np.minimum(holes.thickness[:, : kept[-1] + 1].sum(axis=1), drilled)
        values = np.column_stack([thickness, continuity, _water_depths(site, logs, estimator), end, varying])
        self._field = self.interpolator.fit(values, layers=len(kept))
        self._has_stated_depth = site.ground.depth is not None
        self.depth += 0.0 if self._has_stated_depth else self._levels.most_raised()
        self._tree = cKDTree(logs.places)
        self._log_of_borehole = logs.of_borehole
        self._calibration = Calibration(site) if site.fit.multipliers else None
        self.messages = (*describe(site, logs, holes, self.units), *self._levels.messages)
        self.messages += self._spot_check(site, holes.properties[:, kept])

    def __getstate__(self) -> dict[str, object]:
        """Workers are not sent what only ``like`` needs."""
        return self.__dict__ | {"_reusable": {}}

    def columns(self, x: ArrayLike, y: ArrayLike) -> Columns:
        """The ground under each place; x and y are metres in the site's working frame."""
        places, count = _places(x, y), len(self.units)
        values, (level, raised) = self._field.at(places), self._levels.at(places)
        whole, continuity, water = values[:, :count], values[:, count : 2 * count], values[:, 2 * count]
        if raised is None:
            thickness = _cut(whole, self.depth) if self._is_cut else whole.copy()
        else:
            thickness = to_surface(whole, self._continuity(whole, continuity), raised)
            thickness = fit_to_depth(thickness, self.depth) if self._has_stated_depth else _cut(thickness, self.depth)
        columns = Columns(
            units=self.units,
            thickness=thickness,
            continuity=self._continuity(thickness, continuity),
            properties=self._variation.properties(values[:, 2 * count + 2 :]),
            water_depth=water.copy() if raised is None else water + raised,
            ground_level=level,
            raised=raised,
        )
        if self._graded is not None:
            edges = np.column_stack([np.cumsum(whole, axis=1) - whole, values[:, 2 * count + 1]])
            edges += 0.0 if raised is None else raised[:, None]
            columns = self._graded.apply(columns, places, edges[:, :-1], edges[:, 1:])
        columns = self._calibration.apply(columns, places) if self._calibration else columns
        return self._alter(places[:, 0], places[:, 1], columns) if self._alter else columns

    def altered(self, alter: Callable[[Floats, Floats, Columns], Columns]) -> "GroundModel":
        """The same ground, with its columns at x and y passed through a function."""
        other = copy.copy(self)
        other._alter = alter
        return other

    def level(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The level of the original ground at each place, m. It is NaN if the site has no levels."""
        return self._levels.at(_places(x, y))[0]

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

    def _continuity(self, thickness: Floats, interpolated: Floats) -> Floats:
        """It vanishes with the unit, whatever ends the unit."""
        return np.minimum(np.minimum(thickness / self._thinnest, 1.0), interpolated)

    def _spot_check(self, site: Site, logged: Floats) -> tuple[Message, ...]:
        has_heads = np.nansum(logged[..., [Property.HEAD_DEPTH_SHARE, Property.HEAD_LEVEL_SHARE]]) > 0
        if not has_heads and site.ground.terrain is None:
            return ()
        places = spot_checks.places_to_check(site)
        columns = self.columns(*places.T)
        if has_heads:
            spot_checks.check_uplift(site, columns, places)
        told = *spot_checks.partly_stated(self.units, logged), *spot_checks.under_terrain(site, columns, places)
        return (*told, *spot_checks.reshaped(site, columns, places))


def _unheard(phase: str, fraction: float) -> None:
    """Progress that nobody follows."""


def _layout(site: Site, logs: SiteLogs) -> bytes:
    """A digest of all that the correlation and the interpolation of thicknesses depend on."""
    kinds = [(soil.name, is_bedrock(soil)) for soil in logs.kinds]
    strata = [[(one.kind, one.top, one.base, one.gaps) for one in log.strata] for log in logs.items]
    everything = site.ground.order, site.map.interpolation, kinds, logs.places.tolist(), strata
    return hashlib.sha256(repr(everything).encode()).digest()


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
