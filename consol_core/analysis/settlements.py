"""What solving a set of places gives."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ..arrays import Floats, Ints

COMPONENTS = ("immediate", "primary", "secondary", "background")


@dataclass(frozen=True)
class Settlements:
    """Settlement of n places at t times, in mm, positive down."""

    immediate: Floats
    """(n, t)."""
    primary: Floats
    """(n, t)."""
    secondary: Floats
    """(n, t)."""
    background: Floats
    """(n, t): the part of the total that isotache creep would give with no works at all; otherwise zero."""
    degree: Floats
    """(n, t), 0 to 1, under the works begun by then: 0 before any, and 1 where there is nothing to consolidate."""
    residual: Floats
    """(n,): from handover to the last of the site's times; NaN without a handover."""
    time_to_90: Floats
    """(n,): the day from which the degree stays above 0.9; NaN where nothing consolidates."""
    top_up: Floats
    """(n,): the thickness of fill that is added as the ground sinks, in all."""
    flags: Ints
    """(n,), of ``Flag``."""

    @property
    def total(self) -> Floats:
        return self.immediate + self.primary + self.secondary

    def at_times(self, which: slice | Ints) -> "Settlements":
        return replace(self, **{name: getattr(self, name)[:, which] for name in (*COMPONENTS, "degree")})

    def at_places(self, which: Ints | list[int]) -> "Settlements":
        return Settlements(*(getattr(self, field.name)[which] for field in fields(self)))

    @classmethod
    def join(cls, parts: Sequence["Settlements"], times: int) -> "Settlements":
        """The places of several, in turn."""
        series, values = np.zeros((0, times)), np.zeros(0)
        parts = parts or [cls(series, series, series, series, series, values, values, values, np.zeros(0, np.int64))]
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


@dataclass(frozen=True)
class Profile:
    """One place against depth, at the solver's m nodes and t times. A depth repeats where the soil or stress jumps."""

    depth: Floats
    """(m,), m."""
    thickness: Floats
    """(m,): the thickness that each node stands for, m."""
    unit: Ints
    """(m,): the node's unit in the ground model."""
    soil: tuple[str, ...]
    """(m,)."""
    initial_stress: Floats
    """(m,): effective, kPa."""
    preconsolidation: Floats
    """(m,), kPa; NaN for a soil that has none."""
    stress_increase: Floats
    """(m, t), kPa."""
    excess_pore_pressure: Floats
    """(m, t), kPa."""
    compression: Floats
    """(m, t): of each node's thickness, mm, all causes. It sums to the settlement of a flexible surface."""
    settlement: Floats
    """(m, t): of the ground at each depth, mm."""
