"""Creep from step to step. Cε is the creep strain for each log cycle of time, and t is in days.

Secondary compression (Buisman 1936; Mesri 1973) is added to the strain, and squeezes no water:

    εs = Cα/(1 + ep) log(t/tp)

Isotache creep (Bjerrum 1967; den Haan 1994) is part of the strain, and so is coupled with flow:

    ε = RR log(σ'/σ0) + Cε log(1 + ∫ (σ'/σp)^((CR − RR)/Cε) dt/t_ref)
"""

import numpy as np

from ..arrays import Floats
from ..compiling import inlined, subroutine
from .elementary import exp, log1p
from .lanes import Lanes, any_lane, greater, lesser, spread, where
from .laws import isotache_growth, log_stress, smoothstep
from .layouts import ColumnState, Node

END_OF_PRIMARY_DEGREE = 0.95
_LINEAR_MARGIN = 1.4  # the linearised column must be this much nearer its end, so that it seldom decides under a load
FULL_CREEP_LOAD = 0.1
"""The load, as a share of the initial stress, below which secondary compression fades."""
TYPICAL_EXPONENT = 20.0
"""(CR - RR)/Cε for a soil without those ratios: Cα/Cc of 0.04, and Cr/Cc of 0.2."""


def creep_fade(load: Floats) -> Floats:
    """The share of secondary compression that ``_secondary_step`` keeps, given the load over the initial stress."""
    share = np.clip(load / FULL_CREEP_LOAD, 0, 1)
    return share * share * (3 - 2 * share)


@subroutine
def advance_isotache(nodes: Node, size: int, span: float) -> None:
    """Add a finished step to the creep integral."""
    for i in range(size):
        node = nodes[i]
        if any_lane(node.exponent > 0.0):
            now, _ = log_stress(node.load - node.u, node.inverse)
            node.intrinsic += isotache_growth(node, now, span)[0]
            node.log_before = now


@subroutine
def set_clocks(nodes: Node, size: int, column: ColumnState, day: float) -> None:
    """Count the works that begin on a day. The clock runs from the mean start of the loads, weighted by stress."""
    for i in range(size):
        node = nodes[i]
        suction = where(node.depth < column.tip, column.drain_pressure, 0.0)
        applied = node.load_target - where(column.highest_pressure > column.lowest_pressure, node.seepage, suction)
        rise, fall = greater(applied - node.applied, 0.0), greater(node.applied - applied, 0.0)
        node.applied = applied
        node.added += rise
        node.removed += fall
        node.origin += (day - node.origin) * rise / greater(node.added, 1e-30)
        node.age_at_removal += (day - node.origin - node.age_at_removal) * fall / greater(node.removed, 1e-30)


@subroutine
def advance_secondary(nodes: Node, size: int, begin: float, end: float, youngest: float, new_stage: bool) -> Lanes:
    """Add a step's secondary compression, and give the column's total. No clock reads under ``youngest`` days.

    A stratum creeps while it, or its linearised copy, is past the end of primary consolidation.
    """
    done = remaining = linear_done = linear_remaining = spread(0.0)
    unit = spread(-1.0)
    for i in range(size):
        node = nodes[i]
        same, softness = node.unit == unit, node.volume * node.linear_slope
        done = where(same, done, 0.0) + node.volume * node.primary
        remaining = where(same, remaining, 0.0) + node.volume * node.remaining
        linear_done = where(same, linear_done, 0.0) + softness * node.linear_1
        linear_remaining = where(same, linear_remaining, 0.0) + softness * (node.linear_target - node.linear_1)
        node.degree_so_far = greater(_degree(done, remaining), _degree(linear_done, _LINEAR_MARGIN * linear_remaining))
        unit = node.unit

    total, degree, unit = spread(0.0), spread(0.0), spread(-1.0)
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        degree, unit = where(node.unit == unit, degree, node.degree_so_far), node.unit
        if any_lane(node.creep_slope + node.creep_void_slope > 0.0):
            if new_stage:  # New works set the degree back at once, and not over the step.
                node.degree = lesser(node.degree, degree)
            node.secondary += _secondary_step(node, degree, begin, end, youngest)
            node.degree = degree
            total += node.reported * node.secondary
    return total


@inlined
def _degree(done: Lanes, remaining: Lanes) -> Lanes:
    return 1.0 - abs(remaining) / (abs(done) + abs(remaining) + 1e-12)


@inlined
def _secondary_step(node: Node, degree: Lanes, begin: float, end: float, youngest: float) -> Lanes:
    # The part of the step that the stratum spent past the end of primary consolidation.
    high, low = greater(degree, node.degree), lesser(degree, node.degree)
    share = lesser(greater((high - END_OF_PRIMARY_DEGREE) / (high - low + 1e-12), 0.0), 1.0)
    share = where(node.end_of_primary > 0.0, 1.0, share)
    if not any_lane(share > 0.0):
        return spread(0.0)
    least = where(node.end_of_primary > 0.0, node.end_of_primary, youngest)
    age_from = greater(end - share * (end - begin) - node.origin, least)
    age_to = greater(end - node.origin, least)

    void_ratio = node.void_ratio - (1.0 + node.void_ratio) * (node.primary + node.remaining)
    slope = node.creep_slope + node.creep_void_slope / (1.0 + greater(void_ratio, 0.0))
    # Unloading leaves the soil on an older isotache: its age is multiplied by OCR to the power (CR - RR)/Cε.
    exponent = where(node.plastic > 0.0, node.plastic / greater(slope, 1e-12), TYPICAL_EXPONENT)
    ageing = exp(lesser(exponent * greater(node.log_greatest - node.target_log, 0.0), 50.0)) - 1.0
    older = node.age_at_removal * ageing
    fade = smoothstep(node.applied * node.inverse * (1 / FULL_CREEP_LOAD))
    return slope * fade * log1p((age_to - age_from) / (age_from + older))
