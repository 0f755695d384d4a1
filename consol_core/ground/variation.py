"""Properties that layers override, and which therefore vary from hole to hole."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from .columns import Property
from .completion import Estimator

# Leaving one of these out makes it infinite, so if only some holes state it, its reciprocal is interpolated.
INFINITE_IF_ABSENT = (Property.MODULUS, Property.CK, Property.CK_STRAIN)
# Leaving one of these out says nothing of its value, so it comes from the holes that state it.
UNKNOWN_IF_ABSENT = (Property.E0, Property.END_OF_PRIMARY)


@dataclass(frozen=True)
class VaryingProperties:
    constant: Floats
    """(1, units, len(Property))."""
    unit: Ints
    key: Ints
    """With ``unit``, where each varying value goes."""
    reciprocal: Bools

    @classmethod
    def among(cls, logged: Floats, estimator: Estimator) -> tuple["VaryingProperties", Floats]:
        """Find what varies in (holes, units, len(Property)), which is NaN where a hole has not logged a unit.

        Also gives the values to interpolate (holes, varying), with every hole filled in from those that have the unit.
        """
        least = np.nanmin(logged, axis=0)
        units, keys = np.nonzero(np.nanmax(logged, axis=0) > least)
        reciprocal = np.isin(keys, INFINITE_IF_ABSENT) & (least[units, keys] == 0)
        values = np.empty((len(logged), len(units)))
        for column, (unit, key) in enumerate(zip(units, keys, strict=True)):
            stated = logged[:, unit, key]
            known = holes_that_tell(logged, int(unit), int(key))
            values[:, column] = estimator.fill(_reciprocal(stated) if reciprocal[column] else stated, known)
        return cls(least[None], units, keys, reciprocal), values

    def properties(self, values: Floats) -> Floats:
        """``Columns.properties``, given the varying values at n places."""
        if len(self.unit) == 0:
            return self.constant.copy()
        properties = np.repeat(self.constant, len(values), axis=0)
        properties[:, self.unit, self.key] = np.where(self.reciprocal, _reciprocal(values), values)
        return properties


def holes_that_tell(logged: Floats, unit: int, key: int) -> Bools:
    """The holes from which a unit's property is interpolated."""
    if key in UNKNOWN_IF_ABSENT:
        return logged[:, unit, key] > 0
    elastic = logged[:, unit, Property.MODULUS] > 0
    return elastic if key == Property.POISSON and elastic.any() else ~np.isnan(logged[:, unit, 0])


def _reciprocal(values: Floats) -> Floats:
    return np.divide(1.0, values, out=np.zeros_like(values), where=values > 1e-30)
