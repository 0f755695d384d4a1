"""Properties that change with depth, in a form that can be interpolated between holes.

Such a property of a unit is a sum of up to three curves, of straight pieces: one through the stratum, one against depth
and one against level. A hole uses one of them. Every hole's curve is given at the same positions, those at which any
bends, so that interpolating the numbers interpolates the curves.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiling import compiled, inlined
from ..site import DepthProfile
from .properties import CC, CR, CV_FOR_CH, DepthProfiles, Property

_ALONG = ("stratum", "depth", "level")
_STRATUM, _DEPTH, _LEVEL = range(3)
_MOST_BENDS = 8
_MOST_SHARES = 257  # positions through a unit; more are evenly spaced instead
_SLIGHT_BEND = 0.02  # of a curve's greatest value
_E0, _OCR, _CH, _KH_KV = map(int, (Property.E0, Property.OCR, Property.CH, Property.KH_KV))
_VIRGIN, _RELOADING = int(Property.COMPRESSION_RATIO), int(Property.RECOMPRESSION_RATIO)


class GradedLayer(NamedTuple):
    """A unit at one hole."""

    properties: Floats
    profiles: DepthProfiles
    part: tuple[float, float] = (0.0, 1.0)
    """Where the unit's top and base lie in its stratum, from 0 to 1."""


class DepthCurves(NamedTuple):
    """Which curves there are, in order of unit."""

    first: Ints
    """(units + 1,): each unit's first curve."""
    key: Ints
    along: Ints
    start: Ints
    """(curves + 1,): each curve's first entry in ``positions``."""
    positions: Floats
    graded: Bools
    """(units, len(Property))."""

    def each(self) -> Iterator[tuple[int, int, int, slice]]:
        """Each curve's unit, key, kind of position and entries."""
        for unit in range(len(self.graded)):
            for curve in range(self.first[unit], self.first[unit + 1]):
                yield unit, int(self.key[curve]), int(self.along[curve]), slice(*self.start[curve : curve + 2])


class Grading(NamedTuple):
    """The curves under n places. An array has one row if it is the same under all."""

    curves: DepthCurves
    bends: Ints
    """(k, 3): the unit, kind of position and entry of the sharpest bends."""
    values: Floats
    """(n, positions)."""
    stratum: Floats
    """(n, units, 2): where a curve through the stratum begins and ends, as shares of the unit's thickness."""
    means: Floats
    """(n, units, len(Property)): the curves' means. Where ``Columns.properties`` differ, the curves are scaled."""

    def select(self, rows: Ints) -> "Grading":
        arrays = (each if len(each) == 1 else each[rows] for each in (self.values, self.stratum, self.means))
        return Grading(self.curves, self.bends, *arrays)

    def depths_of(self, entries: Ints, along: Ints, ground_level: Floats) -> Floats:
        """(n, entries): the depths of positions that are depths or levels."""
        positions = self.curves.positions[entries]
        return np.where(along == _LEVEL, ground_level[:, None] - positions, positions)

    def corners(self, keys: Sequence[int], thickness: Floats, ground_level: Floats) -> Floats:
        """(n, k): every depth at which some properties may bend within a unit."""
        tops, found = np.cumsum(thickness, axis=1) - thickness, [np.empty((len(thickness), 0))]
        for unit, key, along, entries in self.curves.each():
            if key in keys and along == _STRATUM:
                top, base = self.stratum[:, unit, :1], self.stratum[:, unit, 1:]
                shares = top + (base - top) * self.curves.positions[entries]
                found.append(tops[:, [unit]] + thickness[:, [unit]] * shares)
            elif key in keys:
                found.append(self.depths_of(np.r_[entries], np.array(along), ground_level))
        return np.hstack(found)


def tabulate(units: Sequence[Mapping[int, GradedLayer]], holes: int) -> tuple[DepthCurves, Floats]:
    """The curves of units, given the layers that holes logged; and their values (holes, positions), or NaN."""
    first, found = [0], []
    graded = np.zeros((len(units), len(Property)), bool)
    for unit, layers in enumerate(units):
        for key in sorted({key for layer in layers.values() for key, _ in layer.profiles}):
            graded[unit, key : key + 1] = True
            found += [(key, *curve) for curve in _curves_of(layers, key, holes)]
        first.append(len(found))
    keys, kinds, axes, blocks = zip(*found, strict=True)
    start = np.cumsum([0, *map(len, axes)])
    curves = DepthCurves(np.array(first), np.array(keys), np.array(kinds), start, np.concatenate(axes), graded)
    return curves, np.hstack(blocks)


def _curves_of(layers: Mapping[int, GradedLayer], key: int, holes: int) -> Iterator[tuple[int, Floats, Floats]]:
    """The kind of position, the positions and the values of each curve of one property of a unit."""
    stated = {hole: dict(layer.profiles).get(key) for hole, layer in layers.items()}
    for along, name in enumerate(_ALONG):
        alike = {hole: own for hole, own in stated.items() if own is not None and own.along == name}
        if along == _STRATUM:
            axis = _through_unit([(own, layers[hole].part) for hole, own in alike.items()])
        else:
            axis = np.unique([z for own in alike.values() for z in own.positions])
        if len(axis):
            block = np.full((holes, len(axis)), np.nan)
            for hole, layer in layers.items():
                block[hole] = _on_axis(layer, key, stated[hole], name, axis)
            yield along, axis, block


def _through_unit(profiles: Sequence[tuple[DepthProfile, tuple[float, float]]]) -> Floats:
    """The shares of a unit at which any profile through its stratum bends, given the unit's part of each stratum."""
    inner = [(z - top) / (base - top) for own, (top, base) in profiles for z in own.positions if top < z < base]
    axis = np.unique([0.0, *inner, 1.0])
    return axis if len(axis) <= _MOST_SHARES else np.linspace(0, 1, _MOST_SHARES)


def _on_axis(layer: GradedLayer, key: int, profile: DepthProfile | None, along: str, axis: Floats) -> Floats | float:
    if profile is None:
        return layer.properties[key] if along == "stratum" and key < len(Property) else 0.0
    if profile.along != along:
        return 0.0
    return np.interp(
        np.interp(axis, (0, 1), layer.part) if along == "stratum" else axis, profile.positions, profile.values
    )


def sharpest_bends(curves: DepthCurves, values: Floats) -> Ints:
    """``Grading.bends``: where a curve lies furthest from the chord between the points on either side."""
    found: dict[tuple[int, int, float], tuple[float, int]] = {}
    for unit, _, along, entries in curves.each():
        z, value = curves.positions[entries], np.pad(values[:, entries], ((0, 0), (1, 1)), mode="edge")
        if along == _STRATUM or len(z) == 1:
            continue
        steps = np.pad(np.diff(z), 1, mode="edge")
        share = steps[:-1] / (steps[:-1] + steps[1:])
        chord = value[:, :-2] + share * (value[:, 2:] - value[:, :-2])
        sizes = np.abs(value[:, 1:-1] - chord).max(axis=0) / (np.abs(value).max() + 1e-300)
        for entry in np.flatnonzero(sizes > _SLIGHT_BEND):
            place = unit, along, z[entry]
            found[place] = max(found.get(place, (0.0, 0)), (sizes[entry], entries.start + entry))
    ranked = sorted(found, key=found.__getitem__, reverse=True)
    kept = list(dict.fromkeys(place[1:] for place in ranked))[:_MOST_BENDS]
    return np.array([(*place[:2], found[place][1]) for place in ranked if place[1:] in kept], np.int64).reshape(-1, 3)


def evaluate(
    grading: Grading,
    properties: Floats,
    thickness: Floats,
    level: Floats,
    unit: Ints,
    depth: Floats,
    keys: Sequence[int],
) -> Floats:
    """(n, m, keys): some properties of units (n, m) at depths (n, m)."""
    out = np.empty((*depth.shape, len(keys)))
    floats = (
        grading.values,
        grading.stratum,
        grading.means,
        properties,
        thickness,
        thickness.cumsum(axis=1),
        level,
        depth,
    )
    arrays = (np.require(each, float, ["C", "W"]) for each in floats)
    units, room = np.require(unit, np.int64, ["C", "W"]), np.zeros(CV_FOR_CH + 1)
    column_of = np.full(len(room), -1)
    column_of[list(keys)] = range(len(keys))
    _evaluate(grading.curves, *arrays, units, np.array(keys, np.int64), column_of, room, out)  # type: ignore[call-arg]
    return out


@compiled
def _evaluate(
    curves: DepthCurves,
    values: Floats,
    stratum: Floats,
    means: Floats,
    properties: Floats,
    thickness: Floats,
    base: Floats,
    level: Floats,
    depth: Floats,
    units: Ints,
    keys: Ints,
    column_of: Ints,
    sums: Floats,
    out: Floats,
) -> None:
    """``column_of`` is each key's place in ``keys``, or -1. ``sums`` is zeros to work in, by key."""
    first, key_of, along, start, positions = curves.first, curves.key, curves.along, curves.start, curves.positions
    for place in range(len(depth)):
        row, ends = min(place, len(values) - 1), min(place, len(stratum) - 1)
        mean, plain = min(place, len(means) - 1), min(place, len(properties) - 1)
        for point in range(depth.shape[1]):
            unit, z = min(max(units[place, point], 0), thickness.shape[1] - 1), depth[place, point]
            for column in range(len(keys)):
                out[place, point, column] = properties[plain, unit, keys[column]]
            if first[unit] == first[unit + 1] or np.isnan(z):
                continue
            whole, top = thickness[place, unit], stratum[ends, unit, 0]
            share = 1 + (z - base[place, unit]) / whole if whole > 1e-9 else 0.5
            share = (share - top) / max(stratum[ends, unit, 1] - top, 1e-12)
            for curve in range(first[unit], first[unit + 1]):
                at = share if along[curve] == _STRATUM else z if along[curve] == _DEPTH else level[place] - z
                low, high = start[curve], start[curve + 1] - 1
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (middle, high) if positions[middle] <= at else (low, middle)
                weight = min(max((at - positions[low]) / max(positions[high] - positions[low], 1e-300), 0.0), 1.0)
                sums[key_of[curve]] += values[row, low] + weight * (values[row, high] - values[row, low])
            sums[_VIRGIN] += sums[CC] / (1 + sums[_E0])
            sums[_RELOADING] += sums[CR] / (1 + sums[_E0])
            sums[_CH] += sums[CV_FOR_CH] * sums[_KH_KV]
            for curve in range(first[unit], first[unit + 1]):
                key = key_of[curve]
                if column_of[key] >= 0:
                    wanted = properties[plain, unit, key]
                    out[place, point, column_of[key]] = _scaled(key, sums[key], means[mean, unit, key], wanted)
            for curve in range(first[unit], first[unit + 1]):
                sums[key_of[curve]] = 0.0


@inlined
def _scaled(key: int, value: float, mean: float, wanted: float) -> float:
    """A curve's value once its mean has been multiplied to ``wanted``. Of OCR, it is the part over 1 that is."""
    if wanted == mean or mean == 0:
        return value
    if key == _OCR and mean > 1:
        return value + max(value - 1, 0.0) * (wanted - mean) / (mean - 1)
    return value * wanted / mean
