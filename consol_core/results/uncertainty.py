"""What the studies of uncertainty find: percentiles of settlement, and the leave-one-out test."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Bools, Floats
from ..checks.structures import MeasureCheck, StructureCheck
from ..ground.multipliers import FACTORS
from ..mapping.store import TileStore
from ..mosaic import Mosaic
from ..site import Site

LEVELS = np.array([0.02, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.98])
"""The quantiles that are kept."""
NAMED = {"p10": 1, "p50": 4, "p90": 7}
"""Where the reported ones are among them."""
THICKNESS, OTHER = "thickness", "other"

_KEYS = (*NAMED, "probability")


@dataclass(frozen=True)
class PlacePercentiles:
    """Of n places. The last axis is some times and then, for a site with a handover, the residual settlement."""

    ordinary: Floats
    """(n, …), mm."""
    levels: Floats
    """(n, LEVELS, …), mm."""
    chance: Floats
    """(n, …): of passing the limit; NaN without one."""
    variance: Floats
    """(n, inputs, …), mm²: what each of ``inputs(site)`` explains."""
    failed: Floats
    """(n,): how many samples did not converge."""

    @classmethod
    def join(cls, parts: Sequence["PlacePercentiles"]) -> "PlacePercentiles":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def inputs(site: Site) -> list[tuple[str, str]]:
    """What is ranked, with its soil. The last is what no one input explains: curvature, and inputs acting together."""
    return [*((factor, soil.name) for soil in site.soils for factor in FACTORS), (THICKNESS, ""), (OTHER, "")]


@dataclass(frozen=True)
class MeasurePercentiles:
    finding: MeasureCheck
    """Of the ordinary run."""
    levels: Floats
    """(LEVELS,): of the measure's size at its worst time."""
    chance: float
    """Of passing its limit; NaN without one."""


@dataclass(frozen=True)
class StructurePercentiles:
    check: StructureCheck
    measures: tuple[MeasurePercentiles, ...]
    chance: float
    """Of passing any of its limits; NaN without one."""
    failed: int
    """How many samples did not converge somewhere under it."""


@dataclass(frozen=True)
class MapPercentiles:
    store: TileStore
    outcomes: int
    """The output times, and then any residual settlement."""
    solved: PlacePercentiles
    """At the cells where every sample was solved."""
    miss: Floats
    """At those kept back as a check: how far P10 and P90 were missed, over the cell's movement."""

    def band(self, key: str, index: int) -> Mosaic:
        """Of "p10", "p50", "p90" or "probability"."""
        return self.store.band(_KEYS.index(key) * self.outcomes + index)


@dataclass(frozen=True)
class Percentiles:
    """What the samples of the ground give."""

    samples: int
    thickness_length: float | None
    """Over which the doubt in the layers' thickness is correlated, m; None if thickness is taken as known."""
    places: PlacePercentiles
    """At the run's ``places`` and ``curve_times``."""
    columns: np.ndarray
    """Where the output times, and then any residual settlement, are along the last axis of ``places``."""
    structures: tuple[StructurePercentiles, ...]
    map: MapPercentiles | None

    @property
    def shares(self) -> Floats:
        """(inputs, outcomes): each input's share of the variance, over the map, or without one over the places."""
        variance = self.map.solved.variance if self.map else self.places.variance[..., self.columns]
        return shares_of(np.nansum(variance, axis=0))


def shares_of(variance: Floats) -> Floats:
    """Of (…, inputs, outcomes); NaN where nothing varies."""
    total = variance.sum(axis=-2, keepdims=True)
    return np.divide(variance, total, out=np.full_like(variance, np.nan), where=total > 1e-6)


@dataclass(frozen=True)
class LeaveOneOut:
    """Of n logs: holes at one place are left out together. Settlement is of a flexible column, in mm."""

    names: list[str]
    places: Floats
    """(n, 2)."""
    distance: Floats
    """To the nearest hole that was kept, m."""
    whole: Bools
    """Whether the log shows most of its column's compressibility. If not, it too leans on the others."""
    logged: Floats
    """(n, 2, times): where the hole is, and then with its ground put under the works at the governing point."""
    predicted: Floats
    """The same, for the ground that the other holes give there."""
    step: int
    """The output time that stands for them all."""
    of: int
    """How many logs there are."""

    @property
    def miss(self) -> Floats:
        """(n,), mm: where the hole is. Positive where the others predict too much."""
        return (self.predicted - self.logged)[:, 0, self.step]

    @property
    def relative_miss(self) -> Floats:
        """(n,): under the governing works, over the mean settlement of all the logs there."""
        logged, predicted = self.logged[:, 1, self.step], self.predicted[:, 1, self.step]
        return (predicted - logged) / max(_mean(np.abs(logged)), 1e-3)

    def root_mean_square(self, values: Floats) -> float:
        """Of the whole logs, if there are any."""
        return float(np.sqrt(_mean((values[self.whole] if self.whole.any() else values) ** 2)))


def _mean(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else np.nan
