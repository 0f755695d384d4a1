"""A whole column at every hole: what it logged, and what other holes show of the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..messages import Progress
from .beds import Beds
from .columns import Property
from .correlation import Correlation
from .interpolation import Interpolator, fit_to_depth
from .logs import SAME_DEPTH, SiteLogs
from .properties import is_bedrock
from .shortfall import make_up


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


class UnitsAboveLast(NamedTuple):
    """What owes nothing to the depth of the model: as in ``Completion``, but not yet fitted to it."""

    thickness: Floats
    continuity: Floats
    last_unit: Ints
    rise: Floats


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
    beds: Beds
    rise: Floats
    """(logs,): how far the last unit starts above where the other holes put it, m."""
    above_last: UnitsAboveLast


def complete(
    logs: SiteLogs,
    correlation: Correlation,
    estimator: Estimator,
    depth: float,
    progress: Progress,
    like: Completion | None = None,
) -> Completion:
    """Complete every log down to ``depth``, m. ``like`` is that of the same strata, with other soil values or depth."""
    properties = np.full((len(logs.items), len(correlation.kinds), len(Property)), np.nan)
    for index, (log, strata) in enumerate(zip(logs.items, correlation.units, strict=True)):
        for stratum, units in zip(log.strata, strata, strict=True):
            properties[index, units] = stratum.properties
    beds = Beds(logs, correlation, properties)
    same = like is not None and (like.beds.mv, like.beds.stiff) == (beds.mv, beds.stiff)
    above = like.above_last if like and same else _above_last(logs, correlation, estimator, beds, progress)
    thickness = fit_to_depth(np.column_stack([above.thickness[:, :-1], np.full(len(logs.items), depth)]), depth)
    continuity = np.where(thickness > 0, above.continuity, 0.0)
    return Completion(thickness, continuity, properties, above.last_unit, beds, above.rise, above)


def _above_last(
    logs: SiteLogs, correlation: Correlation, estimator: Estimator, beds: Beds, progress: Progress
) -> UnitsAboveLast:
    count, bases = len(correlation.kinds), _logged_bases(logs, correlation, estimator)
    drilled = np.diff(bases, axis=1, prepend=0.0)
    drilled[drilled < SAME_DEPTH] = 0.0
    last_unit = count - 1 - (drilled[:, ::-1] > 0).argmax(axis=1)
    passed = np.arange(count) < last_unit[:, None]
    thickness, continuity = drilled.copy(), (drilled > 0).astype(float)
    for unit in range(count - 1):
        progress("Completing the logs", unit / (count - 1))
        thickness[:, unit] = _continued(drilled[:, unit], passed[:, unit], estimator)
        if (reached := last_unit >= unit).any():
            continuity[:, unit] = estimator.fill(continuity[:, unit], reached)
    rise = np.zeros(len(thickness))
    if count > 1:  # Thicknesses that come from different holes need not add up to the last unit's top.
        rise = np.maximum(_continued(bases[:, -2], passed[:, -2], estimator) - thickness[:, :-1].sum(axis=1), 0.0)
        if is_bedrock(beds.soils[-1]):  # A hole that stops in bedrock has shown where it starts.
            rise[[is_bedrock(beds.soils[unit]) for unit in last_unit]] = 0.0
    lenses = _missed_lenses(correlation, drilled, passed, rise > SAME_DEPTH, estimator)
    for row in np.flatnonzero(rise > SAME_DEPTH):
        rise[row] = make_up(thickness[row], continuity[row], last_unit[row], rise[row], lenses[row], beds)
    continuity[(continuity == 0) | (drilled > 0)] = continuity[:, -1] = 1.0
    return UnitsAboveLast(thickness, continuity, last_unit, rise)


def _missed_lenses(
    correlation: Correlation, drilled: Floats, passed: Bools, wanted: Bools, estimator: Estimator
) -> Floats:
    """(logs,), m: the lenses that other holes have within the stratum in which a ``wanted`` log stops."""
    first = [[strata[-1][0]] for strata in correlation.units]
    missed = passed & (drilled == 0) & (np.arange(drilled.shape[1]) > first) & wanted[:, None]
    total = np.zeros(len(drilled))
    for unit in np.flatnonzero(missed.any(axis=0) & (passed & ~missed).any(axis=0)):
        total += missed[:, unit] * estimator.fill(drilled[:, unit], passed[:, unit] & ~missed[:, unit])
    return total


def _logged_bases(logs: SiteLogs, correlation: Correlation, estimator: Estimator) -> Floats:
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
