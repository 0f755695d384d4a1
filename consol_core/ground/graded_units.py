"""Profiles against depth, from the logs to any place."""

import numpy as np

from ..arrays import Floats, Ints
from .columns import Columns
from .completion import Completion, Estimator
from .correlation import Correlation
from .grading import GradedLayer, sharpest_bends, tabulate
from .interpolation import Interpolator
from .logs import SiteLogs
from .variation import INFINITE_IF_ABSENT, holes_that_tell


class GradedUnits:
    """The curves of the model's units, which ``layers_of`` gives. ``logged`` is (logs, units, len(Property))."""

    def __init__(
        self, layers: list[dict[int, GradedLayer]], logged: Floats, estimator: Estimator, interpolator: Interpolator
    ) -> None:
        self._curves, values = tabulate(layers, len(logged))
        self._fading: list[slice] = []  # Curves that some holes lack, each divided by the share of holes that have it.
        shares = []
        for unit, key, _, entries in self._curves.each():
            known, has_unit = holes_that_tell(logged, unit, key), ~np.isnan(logged[:, unit, 0])
            if key in INFINITE_IF_ABSENT and not (stated := logged[:, unit, key] > 0)[has_unit].all():
                known = stated
                self._fading.append(entries)
                shares.append(estimator.fill(stated.astype(float), has_unit))
            values[:, entries] = estimator.fill(values[:, entries], known)
        self._bends = sharpest_bends(self._curves, values)
        self._same = values[:1].copy() if (values == values[0]).all() and not shares else None
        self._field = interpolator.fit(np.column_stack([values, *shares]))

    def apply(self, columns: Columns, places: Floats, tops: Floats, bases: Floats) -> Columns:
        """``tops`` and ``bases`` (n, units) are the units' depths, before any was cut short or carried on."""
        values = self._field.at(places) if self._same is None else self._same
        for entries, share in zip(self._fading, values[:, len(self._curves.positions) :].T, strict=True):
            values[:, entries] *= np.divide(1.0, share, out=np.zeros(len(share)), where=share > 1e-9)[:, None]
        ends = np.stack([tops, bases], axis=-1) - (columns.base - columns.thickness)[..., None]
        thickness, whole = columns.thickness[..., None], np.broadcast_to([0.0, 1.0], ends.shape).copy()
        stratum = np.divide(ends, thickness, out=whole, where=thickness > 1e-9)
        return columns.with_curves(self._curves, self._bends, values, stratum)


def layers_of(logs: SiteLogs, correlation: Correlation, holes: Completion, kept: Ints) -> list[dict[int, GradedLayer]]:
    """The ``kept`` units, by the logs that have them. Empty if none has a value that changes with depth."""
    if not any(stratum.profiles for log in logs.items for stratum in log.strata):
        return []
    layers: list[dict[int, GradedLayer]] = [{} for _ in correlation.kinds]
    edges = np.minimum(np.pad(np.cumsum(holes.thickness, axis=1), ((0, 0), (1, 0))), logs.items[0].end)
    for index, (log, strata) in enumerate(zip(logs.items, correlation.units, strict=True)):
        for stratum, units in zip(log.strata, strata, strict=True):
            if stratum is log.strata[-1]:
                units = (*units, *_going_on(units[-1], correlation, holes.continuity[index]))
            top, base = edges[index, units[0]], edges[index, units[-1] + 1]
            for unit in units:
                upper, lower = (edges[index, unit : unit + 2] - top) / max(base - top, 1e-12)
                layers[unit][index] = GradedLayer(np.array(stratum.properties), stratum.profiles, (upper, lower))
    found = [layers[unit] for unit in kept]
    return found if any(layer.profiles for unit in found for layer in unit.values()) else []


def _going_on(last: int, correlation: Correlation, continuity: Floats) -> list[int]:
    """The units below a log's end that carry on its last stratum, past any lens that most holes around lack."""
    units = []
    for unit in range(last + 1, len(continuity)):
        alike = correlation.kinds[unit] == correlation.kinds[last]
        if continuity[unit] >= 0.5 and not alike:
            break
        units += [unit] * bool(alike and continuity[unit] > 0)
    return units
