"""A cone's readings in even steps, with the stresses in the ground and the soil's behaviour at each."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..arrays import Bools, Floats, Ints
from . import cone
from .records import ConeTest

STEP = 0.1  # m
UNLOGGED_WEIGHT = 17.0  # kN/m³, of ground that was predrilled or has no readings
_WIDEST_GAP = 1.01  # m without readings that is bridged
_LEAST_NET, _LEAST_STRESS = 10.0, 2.0  # kPa
_LEAST_FOR_WEIGHT = 100.0  # kPa. A smaller qt is within the error of the cone's zero.
_UNDRAINED = 0.15  # Bq


class Behaviour(IntEnum):
    PEAT = 0
    ORGANIC = 1
    CLAY = 2  # with silt
    SAND = 3  # with silty sand and gravel


Logged = Sequence[tuple[float, float, Behaviour]]
"""Strata that a borehole log describes: top, base and behaviour."""

_USUAL_FRICTION = {Behaviour.PEAT: 8.0, Behaviour.ORGANIC: 4.0, Behaviour.CLAY: 2.0, Behaviour.SAND: 0.7}  # Rf, %


@dataclass(frozen=True)
class ConeTrace:
    """Values at the middle of each step that has readings, in m, kPa and kN/m³. ``fs`` and ``u2`` may be NaN."""

    test: ConeTest
    water_depth: float
    depth: Floats
    qc: Floats
    fs: Floats
    u2: Floats
    qt: Floats
    friction_ratio: Floats  # per cent: measured, or else assumed
    unit_weight: Floats
    effective_stress: Floats
    net: Floats
    index: Floats  # Ic
    behaviour: Ints
    assumed: tuple[str, ...]  # Each completes "Cones ...".

    def between(self, top: float, base: float) -> Bools:
        return (self.depth >= top) & (self.depth < base)

    @property
    def hydrostatic(self) -> Floats:
        return cone.WATER * np.maximum(self.depth - self.water_depth, 0)


def trace_of(test: ConeTest, water_depth: float, logged: Logged = ()) -> ConeTrace:
    """Interpret a cone. Where it has no friction, a ``logged`` stratum says what the soil is."""
    water_depth = max(water_depth, 0.0)  # A cone is zeroed at the bed, and water above that adds no effective stress.
    depth, qc, fs, u2, qt = _in_steps(test)
    assumed = list(_lacking(test, fs))
    qt = np.where(np.isnan(qt), cone.corrected_resistance(qc, u2, test.area_ratio or cone.USUAL_AREA_RATIO), qt)
    if start := _in_the_open_hole(test, depth, qt):
        assumed.append("that meet no resistance just below their predrilled depth are unlogged there too")
        depth, qc, fs, u2, qt = (each[start:] for each in (depth, qc, fs, u2, qt))
    qt = np.maximum(qt, _LEAST_NET)
    hydrostatic = cone.WATER * np.maximum(depth - water_depth, 0)
    friction = _friction_ratio(depth, qt, fs, u2 - hydrostatic, logged)
    weight = cone.unit_weight(np.maximum(qt, _LEAST_FOR_WEIGHT), friction)
    total = np.cumsum(weight * STEP) - weight * STEP / 2 + UNLOGGED_WEIGHT * (depth - STEP * (np.arange(len(qt)) + 0.5))
    effective, net = np.maximum(total - hydrostatic, _LEAST_STRESS), np.maximum(qt - total, _LEAST_NET)
    if np.count_nonzero(net == _LEAST_NET) * STEP > 0.5:
        assumed.append(
            f"that read less than the overburden, as when the zero drifts, take qn = {_LEAST_NET:g} kPa there"
        )
    index = cone.behaviour_index(net, friction * qt / 100, effective)[0]
    behaviour = _behaviour(qt, friction, index)
    return ConeTrace(
        test, water_depth, depth, qc, fs, u2, qt, friction, weight, effective, net, index, behaviour, tuple(assumed)
    )


def _in_steps(test: ConeTest) -> list[Floats]:
    """Depth, qc, fs, u2 and qt: the median of each step's readings, or else the nearest reading."""
    first = np.floor(test.depth[0] / STEP + 0.5)
    depth = (np.arange(first, max(np.floor(test.depth[-1] / STEP + 0.501), first + 1)) + 0.5) * STEP
    columns = [_resampled(test.depth, values, depth) for values in (test.qc, test.fs, test.u2, test.qt)]
    return [each[np.isfinite(columns[0])] for each in (depth.round(3), *columns)]


def _resampled(depth: Floats, values: Floats, middles: Floats) -> Floats:
    depth, values = depth[np.isfinite(values)], values[np.isfinite(values)]
    if len(depth) < 2:
        return np.full(len(middles), np.nan)
    below = np.clip(np.searchsorted(depth, middles), 1, len(depth) - 1)
    reach = max(_WIDEST_GAP, 2 * float(np.median(np.diff(depth))))
    bridged = (depth[below] - depth[below - 1] <= reach) & (middles > depth[0] - 0.3) & (middles < depth[-1] + 0.3)
    nearest = below - (middles - depth[below - 1] <= depth[below] - middles)
    result = np.where(bridged, values[nearest], np.nan)
    step = np.floor((depth - middles[0]) / STEP + 0.5 + 1e-6).astype(int)
    ordered = values[np.lexsort((values, step))]
    edges = np.searchsorted(step, np.arange(len(middles) + 1))
    start, end = edges[:-1], edges[1:]
    filled = end > start
    result[filled] = (ordered[(start + end - 1)[filled] // 2] + ordered[(start + end)[filled] // 2]) / 2
    return result


def starts_at_the_surface(test: ConeTest) -> bool:
    """Whether the first reading is within 0.3 m, or one interval between readings, of the ground."""
    return not test.predrilled and test.depth[0] <= max(0.3, 1.01 * float(np.median(np.diff(test.depth))))


def _lacking(test: ConeTest, fs: Floats) -> list[str]:
    found = []
    corrected = np.isfinite(test.qt).any()
    if np.count_nonzero(np.isnan(fs)) * STEP > 0.5:
        found.append("without sleeve friction are classed by resistance and pore pressure, which cannot show peat")
    if not np.isfinite(test.u2).any() and not corrected:
        found.append("without pore pressure take qt = qc, which is low in soft clay")
    elif test.area_ratio is None and not corrected:
        found.append(f"without an area ratio take {cone.USUAL_AREA_RATIO:g}")
    if not starts_at_the_surface(test):
        found.append(f"that start below the surface are unlogged above, where {UNLOGGED_WEIGHT:g} kN/m³ is assumed")
    if np.diff(test.depth).max() > max(_WIDEST_GAP, 2 * float(np.median(np.diff(test.depth)))):
        found.append("with over a metre of readings missing are unlogged there")
    return found


def _in_the_open_hole(test: ConeTest, depth: Floats, qt: Floats) -> int:
    """How many steps at the top read less than the ground above would weigh, in a hole drilled deeper than stated."""
    resists = qt > UNLOGGED_WEIGHT * depth
    return int(resists.argmax()) if test.predrilled and resists[:20].any() else 0


def _friction_ratio(depth: Floats, qt: Floats, fs: Floats, excess: Floats, logged: Logged) -> Floats:
    """Rf in per cent. Without fs it is that usual for the soil: clay if it is weak, or raises the pore pressure."""
    clay, sand = _USUAL_FRICTION[Behaviour.CLAY], _USUAL_FRICTION[Behaviour.SAND]
    usual = np.where((qt < 2000) | (excess > _UNDRAINED * qt), np.interp(qt, (500, 2000), (clay, 2 * clay)), sand)
    for top, base, behaviour in logged:
        if behaviour is not Behaviour.CLAY:
            usual[(depth >= top) & (depth < base) & ((qt < 2000) | (behaviour is Behaviour.SAND))] = _USUAL_FRICTION[
                behaviour
            ]
    return np.clip(np.where(np.isnan(fs), usual, 100 * fs / qt), 0.1, 25)


def _behaviour(qt: Floats, friction: Floats, index: Floats) -> Ints:
    """Near the surface the low stress makes Ic call a clay crust sand, so sand must not be clay by Isbt either."""
    sand = (index < cone.SAND_BELOW) & (cone.unnormalised_index(qt, friction) < cone.CLAY_ABOVE)
    conditions = [cone.is_peat(qt, friction), sand, cone.is_organic(qt, friction)]
    return np.select(conditions, [Behaviour.PEAT, Behaviour.SAND, Behaviour.ORGANIC], Behaviour.CLAY)
