"""The job's ground as the engine reads it, in the job's input units: see ``consol_core/plugin/ground.py``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class HoleLayer:
    top: float
    base: float
    soil: str = ""  # Empty where nothing was logged.
    description: str = ""
    origin: str = ""
    corrected: bool = False


@dataclass(frozen=True)
class LoggedHole:
    id: str
    x: float
    y: float
    level: float  # NaN if it is not known, as the water's depth may be.
    water_depth: float
    left_out: bool
    strata: list[HoleLayer]
    tracks: list[dict[str, Any]]

    def stratum_at(self, depth: float) -> int | None:
        return next((n for n, stratum in enumerate(self.strata) if stratum.top <= depth <= stratum.base), None)


@dataclass(frozen=True)
class LoggedGround:
    crs: str | None
    length_unit: str
    colours: dict[str, str]
    soils: list[str]
    units: list[str]  # The soil of each, from the top down.
    unit_depths: list[list[float]]  # The mean top and base of each.
    order: list[str]  # As the job states it.
    warnings: list[str]
    holes: list[LoggedHole]

    @classmethod
    def of(cls, answer: dict[str, Any]) -> LoggedGround:
        holes = [LoggedHole(**{**hole, "strata": _with_gaps(hole["strata"])}) for hole in answer["holes"]]
        return cls(**{**answer, "holes": holes})


def _with_gaps(logged: list[dict[str, Any]]) -> list[HoleLayer]:
    strata, above = [], 0.0
    for stratum in (HoleLayer(**keys) for keys in logged):
        strata += [HoleLayer(above, stratum.top), stratum] if stratum.top > above else [stratum]
        above = stratum.base
    return strata
