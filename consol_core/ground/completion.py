"""A whole column at every hole: what it logged, and what other holes show of the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Bools, Floats, Ints
from .columns import Property
from .correlation import Correlation
from .interpolation import Interpolator, fit_to_depth
from .logs import SAME_DEPTH, Logs


class Estimator:
    """Fills in values at some holes from others, by the site's interpolation."""

    def __init__(self, places: Floats, method: Callable[[Floats], Interpolator]) -> None:
        self.places = places
        self.method = method
        self.recent: dict[bytes, Interpolator] = {}

    def fill(self, values: Floats, known: Bools) -> Floats:
        """``values`` (holes, …) with the rows that are not ``known`` interpolated from those that are."""
        filled = np.array(values, dtype=float).reshape(len(values), -1)
        if (filled[known] == filled[known][0]).all():
            filled[~known] = filled[known][0]
        elif not known.all():
            key = known.tobytes()
            interpolator = self.recent.get(key) or self.method(self.places[known])
            self.recent = {key: interpolator}
            filled[~known] = interpolator.fit(filled[known]).at(self.places[~known])
        return filled.reshape(values.shape)


@dataclass(frozen=True)
class Completion:
    thickness: Floats
    """(logs, units), m, down to the base of the model."""
    continuity: Floats
    """(logs, units): 1 where logged, 0 where passed without meeting, and as the other holes have it elsewhere."""
    properties: Floats
    """(logs, units, len(Property)), NaN where not logged."""
    last_unit: Ints
    """The unit in which each log stops."""


def complete(logs: Logs, correlation: Correlation, estimator: Estimator, depth: float) -> Completion:
    """Complete every log down to ``depth``, m."""
    count = len(correlation.kinds)
    properties = np.full((len(logs.items), count, len(Property)), np.nan)
    for index, (log, strata) in enumerate(zip(logs.items, correlation.units, strict=True)):
        for stratum, units in zip(log.strata, strata, strict=True):
            properties[index, units] = stratum.properties
    bases = _logged_bases(logs, correlation, estimator)
    drilled = np.diff(bases, axis=1, prepend=0.0)
    drilled[drilled < SAME_DEPTH] = 0.0
    last_unit = count - 1 - (drilled[:, ::-1] > 0).argmax(axis=1)
    passed = np.arange(count) < last_unit[:, None]
    thickness, continuity = drilled.copy(), (drilled > 0).astype(float)
    for unit in range(count - 1):
        thickness[:, unit] = _continued(drilled[:, unit], passed[:, unit], estimator)
        if (reached := last_unit >= unit).any():
            continuity[:, unit] = estimator.fill(continuity[:, unit], reached)
    if count > 1:
        _reach_down(thickness[:, :-1], drilled[:, :-1], _continued(bases[:, -2], passed[:, -2], estimator), last_unit)
    thickness[:, -1], continuity[:, -1] = depth, 1.0
    thickness = fit_to_depth(thickness, depth)
    continuity[(continuity == 0) | (drilled > 0)] = 1.0
    return Completion(thickness, np.where(thickness > 0, continuity, 0.0), properties, last_unit)


def _reach_down(thickness: Floats, drilled: Floats, floor: Floats, last_unit: Ints) -> None:
    """Thicken what was inferred, so that the last unit starts no higher than the other holes put it.

    Thicknesses that come from different holes need not add up. The deepest substantial unit takes what is lacking.
    """
    lacking = floor - thickness.sum(axis=1)
    for index in np.flatnonzero(lacking > SAME_DEPTH):
        inferred = (thickness[index] - drilled[index])[last_unit[index] :]
        substantial = np.flatnonzero(inferred > max(inferred.max(initial=0.0) / 2, SAME_DEPTH))
        if len(inferred):
            thickness[index, last_unit[index] + max(substantial, default=0)] += lacking[index]


def _logged_bases(logs: Logs, correlation: Correlation, estimator: Estimator) -> Floats:
    """(logs, units): the depth of each unit's base, as far as the log's end.

    A base within a gap, or within a stratum that is several units, is put at the depth that other holes give it.
    """
    ends = np.array([[log.end] for log in logs.items])
    high = np.repeat(ends, len(correlation.kinds), axis=1)
    low = high.copy()
    divides = []
    for index, (log, strata) in enumerate(zip(logs.items, correlation.units, strict=True)):
        above, reached = 0, 0.0
        for stratum, units in zip(log.strata, strata, strict=True):
            low[index, above : units[0]], high[index, above : units[0]] = reached, stratum.top
            for upper, lower in pairwise(units):
                low[index, upper:lower], high[index, upper:lower] = stratum.top, stratum.base
                divides.append((index, upper, lower, stratum.gaps))
            above, reached = units[-1], stratum.base
    open_range = high - low > SAME_DEPTH
    known = ~open_range & (np.arange(high.shape[1]) < [[strata[-1][-1]] for strata in correlation.units])
    bases = (low + high) / 2
    shown = known.any(axis=0)
    for unit in np.flatnonzero(open_range.any(axis=0) & shown):
        bases[:, unit] = estimator.fill(bases[:, unit], known[:, unit])
    for index, upper, lower, gaps in divides:
        lens = bases[index, upper:lower]
        if shown[upper]:  # Every hole that has the lens may stop in it, and so show its top alone.
            lens[~shown[upper:lower]] = lens[0]
        lens[:] = _lens(lens, gaps)
    return np.maximum.accumulate(np.clip(bases, low, high), axis=1)


def _lens(horizons: Floats, gaps: Sequence[tuple[float, float]]) -> Floats:
    """Fit the horizons of a lens into a stratum: it has no thickness, unless it lies in a gap."""
    for top, base in gaps:
        if horizons[0] < base and horizons[-1] > top:
            return np.clip(horizons, top, base)
    return np.full_like(horizons, (horizons[0] + horizons[-1]) / 2)


def _continued(logged: Floats, proved: Bools, estimator: Estimator) -> Floats:
    """A unit's thickness at every hole: as the holes that ``proved`` its base give it, but no less than ``logged``.

    A hole that logged more than the others give is evidence too, so such holes join them, the thickest first.
    """
    known = proved.copy()
    batch = 1
    while True:
        estimate = estimator.fill(logged, known) if known.any() else np.zeros_like(logged)
        exceeding = np.flatnonzero(logged > estimate + SAME_DEPTH)
        if len(exceeding) == 0:
            return np.maximum(estimate, logged)
        known[exceeding[np.argsort(-logged[exceeding], kind="stable")[:batch]]] = True
        batch *= 3
