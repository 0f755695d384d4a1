"""What happens around Newton's method in each time step of a block of columns."""

import numpy as np

from ..compiling import inlined, subroutine
from .elementary import exp, log1p
from .lanes import Lanes, Mask, any_lane, greater, lesser, spread, where
from .laws import NO_TIME, SWELLING_LIMIT, log_stress, plastic_strain, strain_at
from .layouts import ColumnReading, ColumnState, Kink, Node, Physics
from .newton import converge, eliminate

_MOST_BUOYANCY_PASSES = 30


@subroutine
def begin_columns(nodes: Node, size: int, physics: Physics) -> None:
    """Work out what stays fixed. The state is already zero."""
    for i in range(size):
        node, below = nodes[i], nodes[i + 1]
        node.inverse = 1.0 / node.initial
        node.log_yield = log1p((node.preconsolidation - node.initial) * node.inverse)
        node.k_now = node.k
        flows = node.length > 0.0
        per_length = where(flows, 1.0 / node.length, 0.0)
        node.element_inverse = where(flows, 2.0 / (node.initial + below.initial), node.inverse)
        node.flow_linear = where(flows, (node.cv * node.mv + node.k) * per_length, lesser(node.link, below.link))
        node.flow_elastic = node.cv_r * node.recompression * per_length
        node.flow_plastic = node.cv * (node.recompression + node.plastic) * per_length - node.flow_elastic
        if physics.isotache:
            node.creep_slope += node.creep_void_slope / (1.0 + node.void_ratio)
            node.exponent = where(node.creep_slope > 0.0, node.plastic / node.creep_slope, 0.0)


@subroutine
def set_yields(nodes: Node, size: int, yield_offset: float) -> None:
    """Set where each element's permeability jumps: ``yield_offset`` is an offset, in changes of the margin along it."""
    for i in range(size):
        node, below = nodes[i], nodes[i + 1]
        upper, lower = node.preconsolidation - node.initial, below.preconsolidation - below.initial
        margin = 0.5 * (upper + lower) + yield_offset * abs(upper - node.load_target - lower + below.load_target)
        node.yield_rise = where(node.length > 0.0, greater(margin * node.element_inverse, -0.5), 0.0)
        node.element_yield = log1p(node.yield_rise)


@inlined
def _buoyancy(node: Node, column: ColumnState, physics: Physics) -> Lanes:
    dry = physics.water_unit_weight * greater(column.water_depth - node.depth, 0.0)
    return node.buoyant * greater(column.buoyancy - dry, 0.0)


@subroutine
def predict(nodes: Node, size: int, column: ColumnState, physics: Physics, step: np.record) -> None:
    """Make the state the past, set the loads for one of a schedule's steps, and guess its pressures."""
    share, reach, w1, w2, w3 = step.share, step.reach, step.weight_1, step.weight_2, step.weight_3
    if physics.submergence:
        change = column.buoyancy - column.buoyancy_before
        column.buoyancy_before = column.buoyancy
        column.buoyancy += reach * change
    for i in range(size):
        node = nodes[i]
        load = node.load_from + share * (node.load_to - node.load_from)
        if physics.submergence:
            load -= _buoyancy(node, column, physics)
        last = node.load - node.u
        guess = last + reach * (last - node.effective_1)
        node.effective_1 = last
        node.load = load
        node.u = where(node.leak > 1e9, node.boundary, load - guess)
        last, earlier = node.strain, node.strain_1
        node.past = w1 * last + w2 * earlier + w3 * node.strain_2
        node.strain_1, node.strain_2 = last, earlier


@subroutine
def follow_void_ratio(nodes: Node, size: int, reach: float) -> None:
    """Set k for a step from the strain expected at its end, in soils that have ``ck``."""
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        strain = node.strain + reach * (node.strain - node.strain_1)
        strain = lesser(greater(strain, -0.2), node.void_ratio / (1.0 + node.void_ratio))
        node.k_now = node.k * exp(-node.k_decay * strain)
        varies = (node.k_decay > 0.0) & (node.length > 0.0)
        k = 0.5 * (node.k_now + nodes[i + 1].k_now)
        node.flow_linear = where(varies, (node.cv * node.mv + k) / node.length, node.flow_linear)


@subroutine
def set_drains(nodes: Node, size: int, kinks: Kink, column: ColumnState, physics: Physics, day: float) -> None:
    """Set the radial sink for a step that begins on a day."""
    count = physics.kinks
    for i in range(size):
        node, curve = nodes[i], kinks[i * count]
        working = (node.depth < column.tip) & (column.install <= day) & (node.ch + node.k > 0.0)
        if not any_lane(working):
            continue
        drained = node.load - column.drain_pressure
        drained_log, drained_slope = log_stress(drained, node.inverse)
        node.drained_strain = strain_at(node, curve, count, drained, drained_log, drained_log)
        k = where(node.ch > 0.0, 0.0, node.k_now)
        mu = column.mu
        if any_lane(column.well > 0.0):
            # The drain's resistance is in series with the soil's, whose k is its mean between the two pressures.
            now = node.load - node.u
            now_log, _ = log_stress(now, node.inverse)
            tangent = (
                node.mv + (node.recompression + plastic_strain(node, curve, count, drained_log)[1]) * drained_slope
            )
            secant = (node.drained_strain - strain_at(node, curve, count, now, now_log, now_log)) / (drained - now)
            slope = where(abs(drained - now) * node.inverse > 1e-3, secant, tangent)
            mu += column.well * node.depth * (column.well_length - node.depth) * (node.ch * slope + k)
        node.radial = where(working, column.radial * node.ch / mu, 0.0)
        node.radial_linear = where(working, column.radial * k / mu, 0.0)


@subroutine
def settle_buoyancy(
    nodes: Node, size: int, kinks: Kink, column: ColumnState, physics: Physics, drains: bool, rate: float, span: float
) -> Mask:
    """Solve a step again until the buoyancy matches what has sunk. Gives the columns that failed."""
    active = spread(0.0) < 1.0
    failed = ~active
    last_buoyancy, last_miss = column.buoyancy, spread(0.0)
    for attempt in range(_MOST_BUOYANCY_PASSES):
        sunk, softness = spread(0.0), spread(0.0)
        for i in range(size):
            node = nodes[i]
            wet = lesser(greater(node.depth - column.water_depth + 0.5 * node.volume, 0.0), node.volume)
            sunk += wet * (node.strain + node.secondary)
            softness += wet * node.slope
        # No more can be submerged than the dry ground and the fill above the water, which weighs about γw under it.
        fill = greater(nodes.load + _buoyancy(nodes, column, physics), 0.0)
        most = greater(physics.water_unit_weight * column.water_depth + fill, 0.0)
        miss = lesser(greater(physics.water_unit_weight * sunk, 0.0), most) - column.buoyancy
        active = active & ~failed & (abs(miss) > physics.water_unit_weight * physics.tolerance * column.scale)
        if not any_lane(active):
            break
        steepest = 1.0 + physics.water_unit_weight * softness
        slope = steepest
        if attempt:
            slope = lesser(greater((last_miss - miss) / (column.buoyancy - last_buoyancy), 1.0), 10.0 * steepest)
        last_buoyancy, last_miss = column.buoyancy, miss
        for i in range(size):
            nodes[i].offset = _buoyancy(nodes[i], column, physics)
        column.buoyancy += where(active, miss / slope, 0.0)
        for i in range(size):
            node = nodes[i]
            change = where(active, node.offset - _buoyancy(node, column, physics), 0.0)
            node.load += change
            node.u += where(node.leak > 1e9, 0.0, change)
        failed = failed | converge(nodes, size, kinks, column, physics, drains, rate, span, active)
    return failed | active


@subroutine
def set_targets(nodes: Node, size: int, kinks: Kink, column: ColumnState, physics: Physics, drains: bool) -> None:
    """Find the effective stress at equilibrium under the works begun so far."""
    vacuum = any_lane(column.drain_pressure < 0.0)
    if vacuum:
        # Steady seepage towards the drains is one Newton step away, with no storage.
        eliminate(nodes, size, kinks, column, physics, drains, 0.0, NO_TIME, spread(0.0) > 1.0)
    change, uplifted = spread(0.0), spread(0.0)
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        target = node.load_target
        if vacuum:
            change = node.offset + node.coupling * change
            target -= lesser(greater(node.u + change, column.drain_pressure), 0.0)
        if physics.submergence:
            target -= _buoyancy(node, column, physics)
        node.target = target
        node.target_log, _ = log_stress(target, node.inverse)
        lifted = (1.0 + target * node.inverse < SWELLING_LIMIT) & (node.recompression > 0.0)
        uplifted += where(lifted, node.volume, 0.0)
    column.uplifted = greater(column.uplifted, uplifted)


@subroutine
def accept(nodes: Node, size: int, kinks: Kink, physics: Physics, reading: ColumnReading) -> None:
    """Remember the greatest stress of a solved step, and read the column."""
    count = physics.kinks
    total, primary, remaining = spread(0.0), spread(0.0), spread(0.0)
    for i in range(size):
        node, curve = nodes[i], kinks[i * count]
        strain = node.strain
        node.log_greatest = greatest = greater(node.log_greatest, node.log)
        total += node.volume * strain
        if physics.isotache:
            uncrept = strain_at(node, curve, count, node.load - node.u, node.log, greatest)
            strain = where(node.exponent > 0.0, uncrept, strain)
        left = strain_at(node, curve, count, node.target, node.target_log, greatest) - strain
        left = where(node.link > 0.0, left, 0.0)  # soil that never drains has nothing to come
        if physics.secondary:
            node.primary, node.remaining = strain, left
        primary += node.volume * strain
        remaining += node.volume * left
    reading.primary, reading.secondary, reading.remaining = primary, total - primary, remaining
