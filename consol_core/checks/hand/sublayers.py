"""A soil column cut into sublayers, each taken at its middle."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ... import classical
from ...arrays import Floats, Ints
from ...ground.columns import Columns, Property
from ...ground.overburden import effective_stress
from ...ground.profiles import properties_at
from ...site import Soil

_COMPRESSIBLE = [Property.COMPRESSION_RATIO, Property.MV, Property.CURVE_SCALE]
_THINNEST = 0.005  # m


@dataclass(frozen=True)
class Sublayers:
    """The m compressible sublayers of one column, from the top down."""

    soils: tuple[Soil, ...]
    unit: Ints
    top: Floats
    base: Floats
    properties: Floats
    """(m, len(Property))."""
    initial: Floats
    """Effective stress, kPa."""
    preconsolidation: Floats
    """kPa; the initial stress where there is none."""
    cr: Floats
    """As the soil states it, for swelling back from a measured curve; 0 where it states none."""

    @property
    def thickness(self) -> Floats:
        return self.base - self.top

    @property
    def middle(self) -> Floats:
        return (self.top + self.base) / 2

    def __getitem__(self, key: Property) -> Floats:
        return self.properties[:, key]

    def settlement(self, increase: Floats, reached: Floats) -> Floats:
        """Primary settlement (m,), mm, under a stress ``increase``, once an increase of ``reached`` has been borne."""
        final = np.maximum(self.initial + increase, self.initial / 10)
        greatest = np.maximum(self.initial + np.maximum(reached, 0), final)
        cc, cr = self[Property.COMPRESSION_RATIO], self[Property.RECOMPRESSION_RATIO]
        loading = classical.settlement_from_cc(
            self.thickness, 1.0, 2 * cc, self.initial, greatest, 2 * np.minimum(cr, cc), self.preconsolidation
        )  # With e0 = 1, an index is twice its ratio.
        swelling = self.thickness * cr * np.log10(greatest / final)
        linear = classical.settlement_from_mv(self.thickness, self[Property.MV], increase)
        metres = np.array(loading - swelling + linear)
        for i, soil in enumerate(self.soils):
            if soil.curve:
                strain = _curve_strain(soil, self.cr[i], self.initial[i], greatest[i], final[i])
                metres[i] = self.thickness[i] * self[Property.CURVE_SCALE][i] * strain
        return 1000 * metres


def cut(columns: Columns, jumps: Floats, water_unit_weight: float, fineness: int = 1) -> Sublayers:
    """The first of some columns, cut at its layers, at depths where stress ``jumps`` or a value bends, and more
    closely near the top.
    """
    properties, bases = columns.properties[0], columns.base[0]
    jumps = np.r_[jumps, columns.kinks()[0]]
    pieces: list[tuple[int, float, float]] = []
    for unit in np.flatnonzero((columns.thickness[0] > _THINNEST) & properties[:, _COMPRESSIBLE].any(axis=1)):
        top, base = bases[unit] - columns.thickness[0, unit], bases[unit]
        inside = jumps[(jumps > top + _THINNEST) & (jumps < base - _THINNEST)]
        for upper, lower in pairwise(np.unique(np.r_[top, inside, base])):
            count = min(math.ceil((lower - upper) / max(1.0, 0.125 * (upper + lower)) - 1e-6), 5) * fineness
            pieces += [(int(unit), a, b) for a, b in pairwise(np.linspace(upper, lower, count + 1))]
    index, tops, feet = np.reshape(pieces, (-1, 3)).T
    units = index.astype(np.int64)
    values = properties_at(columns.select([0]), units[None], (tops + feet)[None] / 2)[0]
    overburden = np.maximum(effective_stress(columns, (tops + feet)[None] / 2, water_unit_weight)[0], 1e-3)
    ocr = values[:, Property.OCR]
    yielding = np.maximum(ocr * overburden + values[:, Property.POP], values[:, Property.PRECONSOLIDATION])
    initial = np.where((ocr > 0) & (ocr < 1), np.minimum(yielding, overburden), overburden)
    soils = tuple(columns.units[unit] for unit in units)
    cr = values[:, Property.RECOMPRESSION_RATIO] * (1 + values[:, Property.E0])
    cr = np.divide(
        cr, values[:, Property.CURVE_SCALE], out=np.zeros(len(cr)), where=values[:, Property.CURVE_SCALE] > 0
    )
    return Sublayers(soils, units, tops, feet, values, initial, np.maximum(yielding, initial), cr)


def _curve_strain(soil: Soil, cr: float, initial: float, greatest: float, final: float) -> float:
    """Read off a measured curve against log stress, and back along ``cr`` or the curve's flattest leg."""
    stress, void_ratio = np.array(soil.curve).T
    logs = np.log10(stress)
    slopes = -np.diff(void_ratio) / np.diff(logs)
    at = np.log10([initial, greatest])
    leg = np.clip(np.searchsorted(logs, at) - 1, 0, len(slopes) - 1)
    start, end = void_ratio[leg] - slopes[leg] * (at - logs[leg])
    return (start - end - (cr or slopes.min()) * math.log10(greatest / final)) / (1 + start)
