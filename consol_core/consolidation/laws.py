"""Strain and flow at one node. Each law gives its value and its slope against effective stress."""

from ..compiling import inlined
from .elementary import exp, log1p_and_reciprocal
from .lanes import Lanes, greater, lesser, where
from .layouts import Kink, Node

SWELLING_LIMIT = 0.1
"""Below this share of the initial stress the swelling line runs on straight."""

NO_TIME = -1e9
"""The ``span`` of a step in which nothing creeps."""

_PACE_LIMIT = 30.0  # the largest exponent taken in earnest; beyond it ln(1 + e^x) is x


@inlined
def log_stress(increase: Lanes, inverse: Lanes) -> tuple[Lanes, Lanes]:
    """ln(σ'/σ0) for an increase of effective stress, given 1/σ0."""
    rise = increase * inverse
    held = greater(rise, SWELLING_LIMIT - 1)
    value, reciprocal = log1p_and_reciprocal(held)
    return value + (rise - held) * (1 / SWELLING_LIMIT), inverse * reciprocal


@inlined
def plastic_strain(node: Node, kinks: Kink, count: int, log: Lanes) -> tuple[Lanes, Lanes]:
    """Strain beyond the recompression line on first loading, and its slope against ``log``."""
    strain = node.plastic * greater(log - node.log_yield, 0.0)
    slope = where(log >= node.log_yield, node.plastic, 0.0)
    for k in range(count):
        strain += kinks[k].slope * greater(log - kinks[k].log, 0.0)
        slope += where(log >= kinks[k].log, kinks[k].slope, 0.0)
    return strain, slope


@inlined
def strain_at(node: Node, kinks: Kink, count: int, increase: Lanes, log: Lanes, log_greatest: Lanes) -> Lanes:
    """Strain without creep, for a soil that has reached ``log_greatest`` before."""
    plastic, _ = plastic_strain(node, kinks, count, greater(log, log_greatest))
    return node.mv * increase + node.recompression * log + plastic


@inlined
def flow_potential(node: Node, kinks: Kink, count: int, increase: Lanes) -> tuple[Lanes, Lanes]:
    """The integral of k/γw over effective stress, per length of the element below the node.

    Flux is its difference between the pressures at the element's ends. That averages k across the jump at the
    preconsolidation stress, and makes flux monotone in both pressures.
    """
    log, log_slope = log_stress(increase, node.element_inverse)
    value = node.flow_elastic * log + node.flow_plastic * greater(log - node.element_yield, 0.0)
    slope = node.flow_elastic + where(log >= node.element_yield, node.flow_plastic, 0.0)
    for k in range(count):
        upper, lower = kinks[k], kinks[k + count]
        position = 0.5 * (upper.log + lower.log)
        weight = where(node.length > 0.0, 0.5 * (upper.slope + lower.slope) * node.cv / node.length, 0.0)
        value += weight * greater(log - position, 0.0)
        slope += where(log >= position, weight, 0.0)
    return value, slope * log_slope


@inlined
def isotache_growth(node: Node, log: Lanes, span: float) -> tuple[Lanes, Lanes]:
    """How much ln(1 + the creep integral) grows in a step, and its slope against ``log``.

    ``span`` is ln(the step over the reference time). The integral is exact if ``log`` changes steadily in the step.
    """
    change = node.exponent * (log - node.log_before)
    first = node.exponent * (node.log_before - node.log_yield) - node.intrinsic + span
    excess = greater(first + greater(change, 0.0) - _PACE_LIMIT, 0.0)
    before, after = exp(first - excess), exp(first + change - excess)
    close = abs(change) < 0.03
    per_change = 1.0 / where(close, 1.0, change)
    mean = where(close, 0.5 * (after + before), (after - before) * per_change)
    mean_slope = where(close, 0.5 * after, (after - mean) * per_change)
    growth, reciprocal = log1p_and_reciprocal(mean)
    return growth + excess, node.exponent * mean_slope * reciprocal


@inlined
def smoothstep(x: Lanes) -> Lanes:
    x = lesser(greater(x, 0.0), 1.0)
    return x * x * (3.0 - 2.0 * x)
