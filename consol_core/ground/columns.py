"""Soil columns as arrays: what the ground model gives and the solver takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..site import Soil
from .grading import DepthCurves, GradedLayer, Grading, evaluate, sharpest_bends, tabulate
from .properties import Property, depth_profiles, property_vector

__all__ = ["PINCH_OUT", "Columns", "Improvement", "Property"]

PINCH_OUT = 0.45
"""Under this continuity, a lens's drainage, sealing and head fade to nothing."""

_SAMPLES = (np.arange(12) + 0.5) / 12  # of a unit's thickness, for its mean


class Improvement(NamedTuple):
    """What treatment has done to n columns, each (n,)."""

    depth: Floats
    """How far down it reaches, m; zero where there is none."""
    compression: Floats
    """What compression and creep are divided by above that depth. cv stays as it is."""
    modulus: Floats
    """What the modulus is multiplied by there."""
    weight: Floats
    """What replacement has added below that depth, kPa. It is a load, and so no part of σ0."""


@dataclass(frozen=True)
class Columns:
    """The ground under n places, as the same units from the top down. A unit that is absent has no thickness."""

    units: tuple[Soil, ...]
    """Each unit's soil: its name, ``drainage`` and ``curve``. The numbers that count are in ``properties``."""
    thickness: Floats
    """(n, units), m."""
    continuity: Floats
    """(n, units): how surely a unit is there, from 1 at a hole that logged it to 0 where it pinches out."""
    properties: Floats
    """(n, units, len(Property)), or (1, …) when they are the same everywhere: means through each unit's thickness.

    Multiplying one multiplies the property at every depth.
    """
    water_depth: Floats
    """(n,), m; negative under open water."""
    ground_level: Floats
    """(n,), m; NaN when the site has no levels."""
    grading: Grading | None = None
    """How properties change with depth, if any does."""
    raised: Floats | None = None
    """(n,), m: how far a terrain model lies above the level that the holes give."""
    improvement: Improvement | None = None
    """None for the original ground."""

    @classmethod
    def of_soils(cls, soils: Sequence[Soil], thickness: Floats, water_depth: Floats, ground_level: Floats) -> "Columns":
        """A stack of soils, each of which is one whole stratum."""
        layers = [GradedLayer(property_vector(soil), depth_profiles(soil)) for soil in soils]
        properties = np.array([[layer.properties for layer in layers]])
        columns = cls(tuple(soils), thickness, (thickness > 0).astype(float), properties, water_depth, ground_level)
        if not any(layer.profiles for layer in layers):
            return columns
        curves, values = tabulate([{0: layer} for layer in layers], 1)
        whole = np.tile([0.0, 1.0], (1, len(soils), 1))
        return columns.with_curves(curves, sharpest_bends(curves, values), values, whole)

    @property
    def base(self) -> Floats:
        """(n, units): the depth of each unit's base, m."""
        return np.cumsum(self.thickness, axis=1)

    @property
    def graded(self) -> bool:
        """Whether any property changes with depth within a unit."""
        return self.grading is not None or self.improvement is not None

    @property
    def has_heads(self) -> bool:
        """Whether any unit states a head of its own."""
        return bool(self.properties[..., Property.HEAD_DEPTH_SHARE : Property.HEAD_LEVEL_SHARE + 1].any())

    def unit_at(self, depth: Floats) -> Ints:
        """The unit at depths (n, m): the upper one on a boundary, and the nearest that is present beyond the ends."""
        present = self.thickness > 0
        first, last = present.argmax(axis=1), present.shape[1] - 1 - present[:, ::-1].argmax(axis=1)
        return np.clip((depth[:, :, None] > self.base[:, None]).sum(axis=2), first[:, None], last[:, None])

    def kinks(self) -> Floats:
        """(n, k), NaN padded: the few depths within units at which a value bends most, or treatment ends."""
        treated = np.empty((len(self.thickness), 0))
        if self.improvement is not None:
            treated = np.where(self.improvement.depth > 0, self.improvement.depth, np.nan)[:, None]
        if self.grading is None:
            return treated
        unit, along, entries = self.grading.bends.T
        depth, base = self.grading.depths_of(entries, along, self.ground_level), self.base[:, unit]
        inside = (depth > base - self.thickness[:, unit] + 1e-6) & (depth < base - 1e-6)
        bends = np.sort(np.where(inside, depth, np.nan), axis=1)[:, : inside.sum(axis=1).max(initial=0)]
        return np.hstack([bends, treated])

    def with_curves(self, curves: DepthCurves, bends: Ints, values: Floats, stratum: Floats) -> "Columns":
        """These columns with properties that change with depth, as in ``Grading``, and their means."""
        count = len(self.thickness)
        means = np.broadcast_to(self.properties, (count, *self.properties.shape[1:])).copy()
        grading = Grading(curves, bends, values, stratum, means)
        for unit in np.flatnonzero(curves.graded.any(axis=1)):
            depth = self.base[:, [unit]] - self.thickness[:, [unit]] * _SAMPLES
            keys, units = np.flatnonzero(curves.graded[unit]).tolist(), np.full(depth.shape, unit)
            samples = evaluate(grading, means, self.thickness, self.ground_level, units, depth, keys)
            means[:, unit, keys] = sum(np.moveaxis(samples, 1, 0)) / len(_SAMPLES)
        return replace(self, properties=means.copy(), grading=grading)

    def select(self, places: slice | Sequence[int] | Ints) -> "Columns":
        """The columns at some of the places."""
        rows = np.arange(len(self.thickness))[places if isinstance(places, slice) else np.asarray(places)]
        return Columns(
            self.units,
            self.thickness[rows],
            self.continuity[rows],
            self.properties if len(self.properties) == 1 else self.properties[rows],
            self.water_depth[rows],
            self.ground_level[rows],
            None if self.grading is None else self.grading.select(rows),
            None if self.raised is None else self.raised[rows],
            self.improvement and Improvement(*(each[rows] for each in self.improvement)),
        )
