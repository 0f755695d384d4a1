"""Settlement against time by hand: each stage of loading consolidates on its own, and the stages add."""

from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ...analysis.settlements import Profile
from ...arrays import Floats
from ...site import Drains, Treatment
from ...works import SURFACE, Horizon
from ...works.treatment import flow_factor
from ..times import INSTANT, events
from .rate import Rates, rates_of
from .sublayers import Sublayers, cut

if TYPE_CHECKING:
    from ...analysis.model import Model

_FINE = 12
_SLIGHT = 0.01  # A bend in the stress history under this share of its peak begins no new stage.


@dataclass(frozen=True)
class LoadStage:
    start: float
    end: float
    settlement: Floats
    """(m,), mm: what it adds to each sublayer in the end."""


@dataclass(frozen=True)
class HandCheck:
    """Settlements are primary, in mm. There are m sublayers."""

    sublayers: Sublayers
    rates: Rates
    stages: tuple[LoadStage, ...]
    increase: Floats
    """(m,), kPa: the stress increase at the last time, with any vacuum."""
    reached: Floats
    """(m,), kPa: the greatest increase in effective stress, in the end."""
    solver: Floats
    """(m,), mm: the solver's compression of each sublayer at the last time, from all causes."""
    finely: float
    """The final settlement with far thinner sublayers."""
    floor: float
    """The depth of soil that is dug away, and left out from the start, m."""
    treatment: Treatment | None

    @property
    def final(self) -> Floats:
        """(m,)."""
        return sum((stage.settlement for stage in self.stages), np.zeros(len(self.increase)))

    @property
    def main_stages(self) -> list[LoadStage]:
        """Those that add enough to show in a table."""
        return [stage for stage in self.stages if abs(stage.settlement.sum()) >= 0.05]

    @property
    def unloaded(self) -> bool:
        return bool((self.reached > np.maximum(self.increase, 0) + 0.5).any())

    def settlement(self, times: Floats, *, drains: bool = True, gradual: bool = True) -> Floats:
        """(t,), since day 0. Unless ``gradual``, each stage comes on at once, at its start."""
        times = np.r_[-2 * INSTANT, times]
        total = np.zeros(len(times))
        for stage in self.stages:
            end = stage.end if gradual else stage.start
            total += stage.settlement @ self.rates.degree(stage.start, end, times, drains=drains)
        return total[1:] - total[0]


def hand_check(model: "Model", x: float, y: float, horizon: Horizon = SURFACE) -> HandCheck:
    """At a place in the working frame. Only the stress increases are taken from the model.

    Soil above the ``horizon`` takes part in the drainage, but its compression is not counted.
    """
    site = model.site
    knots = np.union1d(events(site), site.times[-1:])
    days = np.union1d(knots, knots[1:] - INSTANT)
    at = np.array([x], dtype=float), np.array([y], dtype=float)
    profile, columns = model.profiles(*at, days)[0], model.works.ground.columns(*at)
    zone = next((z for z in site.drain_zones if z.shape is None or shapely.intersects_xy(z.shape, x, y)), None)
    treatment = (*site.treatment, None)[model.works.treatment.zone_at(*at)[0]]
    quicker = flow_factor(treatment) if treatment else 1.0
    dug = model.works.cuts.floors(*at)[0, np.less_equal(model.works.cuts.days, days[-1])]
    floor, depth = float(dug.max(initial=0)), horizon.depth_under(*at, model.ground)[0]
    jumps = np.r_[profile.depth[1:][np.diff(profile.depth) == 0], [zone.length] if zone else [], floor, depth]
    left = replace(columns, thickness=columns.thickness * (columns.base > floor))

    def estimate(fineness: int, finely: float, horizon: Horizon = SURFACE) -> HandCheck:
        parts = _as_found(model, at, cut(columns, jumps, site.ground.water_unit_weight, fineness), floor)
        stress = _stress_history(profile, parts, days, zone)
        rates = rates_of(left, parts, stress.max(axis=0), site.ground, zone, quicker)
        stages, reached = _stages(parts, rates, *_simplified(np.r_[days[0], days], np.vstack([0 * stress[0], stress])))
        counted = parts.middle > depth
        stages = tuple(replace(stage, settlement=stage.settlement * counted) for stage in stages)
        solver = _solver(profile, parts) * counted
        return HandCheck(parts, rates, stages, stress[-1], reached, solver, finely, floor, treatment)

    return estimate(1, float(estimate(_FINE, np.nan).final.sum()))


def _as_found(model: "Model", at: tuple[Floats, Floats], parts: Sublayers, floor: float) -> Sublayers:
    """The sublayers below the floor of any cut, with the stress of existing loads in σ0."""
    first = int(np.sum(parts.middle < floor))
    parts = replace(parts, **{field.name: getattr(parts, field.name)[first:] for field in fields(parts)})
    existing = np.array([history[0][1] for history in model.histories])
    if not (existing.any() and len(parts.top)):
        return parts
    initial = parts.initial + existing @ model.stress.vertical(*at, parts.middle[None])[:, 0]
    return replace(parts, initial=initial, preconsolidation=np.maximum(parts.preconsolidation, initial))


def _stress_history(profile: Profile, parts: Sublayers, days: Floats, zone: Drains | None) -> Floats:
    """(days, m), kPa. A vacuum counts as a surcharge, down to the drains' tips."""
    stress = np.array([np.interp(parts.middle, profile.depth, column) for column in profile.stress_increase.T])
    if zone is not None and zone.vacuum:
        start = zone.install if zone.vacuum_start is None else zone.vacuum_start
        pumping = (days >= start) & (days < (zone.vacuum_end or np.inf))
        stress += zone.vacuum * np.outer(pumping, parts.middle < zone.length)
    return np.nan_to_num(stress)


def _simplified(days: Floats, stress: Floats) -> tuple[Floats, Floats]:
    """A stress history without the bends that distant works make in it."""
    tolerance, kept = _SLIGHT * np.abs(stress).max(initial=0), [0]
    for i in range(1, len(days) - 1):
        first, after = kept[-1], i + 1
        share = (days[first:after] - days[first]) / max(days[after] - days[first], INSTANT)
        chord = stress[first] + share[:, None] * (stress[after] - stress[first])
        if np.abs(chord - stress[first:after]).max(initial=0) > tolerance:
            kept.append(i)
    return days[[*kept, -1]], stress[[*kept, -1]]


def _stages(parts: Sublayers, rates: Rates, days: Floats, stress: Floats) -> tuple[tuple[LoadStage, ...], Floats]:
    """A load that comes off has preloaded the ground only as far as it had consolidated by then."""
    effective = np.zeros(stress.shape)
    for step, (start, end) in enumerate(pairwise(days)):
        effective += (stress[step + 1] - stress[step]) * rates.degree(start, end, days).T
    reached = np.maximum.accumulate(effective, axis=0)
    finals = [parts.settlement(now, before) for now, before in zip(stress[1:], reached[:-1], strict=True)]
    added = np.diff([0 * stress[0], *finals], axis=0)
    stages = tuple(LoadStage(*ends, more) for ends, more in zip(pairwise(days), added, strict=True) if more.any())
    return stages, np.maximum(reached[-2], stress[-1])


def _solver(profile: Profile, parts: Sublayers) -> Floats:
    bounds = np.r_[0, np.cumsum(profile.thickness)]
    above = np.r_[0, np.cumsum(profile.compression[:, -1])]
    return np.interp(parts.base, bounds, above) - np.interp(parts.top, bounds, above)
