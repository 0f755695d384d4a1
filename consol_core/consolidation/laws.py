"""Strain and flow at one node. Each law gives its value and its slope against effective stress σ', in kPa.

Strain is positive in compression (Terzaghi and Peck 1948, in ratios). With σmax the greatest σ' so far,

    ε = mv (σ' − σ0) + RR log(σ'/σ0) + (CR − RR) log(max(σmax, σp)/σp)

A soil has mv, or the ratios, or a measured curve, each of whose points adds a term like the last.
Flow is Darcy's, q = −k/γw du/dz in m/day. A soil that is given by cv has k/γw = cv × dε/dσ' on first loading, so
that a uniform layer settles as Terzaghi's does, whatever the load (Davis and Raymond 1965).
"""

from ..compiling import inlined
from .elementary import exp, log1p
from .lanes import Lanes, any_lane, greater, lesser, where
from .layouts import Kink, Node

SWELLING_LIMIT = 0.1
"""Below this share of the initial stress the swelling line runs on straight."""

NO_TIME = -1e9
"""The ``span`` of a step in which nothing creeps."""

_ALIKE = 0.17  # up to this (b - a)/(b + a), the series for ln(b/a) is good to 4 parts in a million
_PACE_LIMIT = 30.0  # the largest exponent taken in earnest; beyond it ln(1 + e^x) is x


@inlined
def log_stress(increase: Lanes, inverse: Lanes) -> tuple[Lanes, Lanes]:
    """ln(σ'/σ0) for an increase of effective stress, given 1/σ0."""
    rise = increase * inverse
    held = greater(rise, SWELLING_LIMIT - 1)
    return log1p(held) + (rise - held) * (1 / SWELLING_LIMIT), inverse / (1.0 + held)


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
    """∫ k/γw dσ' (Kirchhoff's transform), per length of the element below the node, m/day.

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
def flow(node: Node, kinks: Kink, count: int, load: Lanes, upper: Lanes, lower: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The difference of ``flow_potential`` between the pressures at an element's ends, and its slope at each.

    The two stresses are nearly always alike, and then a short series gives the logarithm of their ratio.
    """
    inverse, lowest = node.element_inverse, SWELLING_LIMIT - 1
    a, b = greater((load - upper) * inverse, lowest), greater((load - lower) * inverse, lowest)
    high_a, high_b = greater(a, node.yield_rise), greater(b, node.yield_rise)
    gap, high_gap = (upper - lower) * inverse / (2.0 + a + b), (high_b - high_a) / (2.0 + high_a + high_b)
    value = node.flow_elastic * _log_ratio(gap) + node.flow_plastic * _log_ratio(high_gap)
    elastic, virgin = node.flow_elastic * inverse, (node.flow_elastic + node.flow_plastic) * inverse
    upper_slope = where(a >= node.yield_rise, virgin, elastic) / (1.0 + a)
    lower_slope = where(b >= node.yield_rise, virgin, elastic) / (1.0 + b)
    unlike = ((abs(gap) > _ALIKE) | (lesser(a, b) <= lowest)) & (elastic > 0.0)
    if count or any_lane(unlike):
        unlike = unlike | (inverse * count > 0.0)
        top, top_slope = flow_potential(node, kinks, count, load - upper)
        base, base_slope = flow_potential(node, kinks, count, load - lower)
        value = where(unlike, base - top, value)
        upper_slope, lower_slope = where(unlike, top_slope, upper_slope), where(unlike, base_slope, lower_slope)
    return value, upper_slope, lower_slope


@inlined
def _log_ratio(gap: Lanes) -> Lanes:
    """ln(b/a), given (b - a)/(b + a)."""
    square = gap * gap
    return gap * (2.0 + square * (2 / 3 + square * (2 / 5)))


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
    return log1p(mean) + excess, node.exponent * mean_slope / (1.0 + mean)


@inlined
def smoothstep(x: Lanes) -> Lanes:
    x = lesser(greater(x, 0.0), 1.0)
    return x * x * (3.0 - 2.0 * x)
