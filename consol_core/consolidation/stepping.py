"""What happens around Newton's method in each time step of a block of columns."""

import numpy as np

from ..compiling import inlined, subroutine
from .elementary import exp, log1p
from .lanes import Mask, any_lane, greater, lesser, spread, where
from .laws import NO_TIME, SWELLING_LIMIT, log_stress, plastic_strain, strain_at
from .layouts import ColumnReading, ColumnState, Kink, Node, Physics
from .newton import eliminate
from .settling_loads import settling_load

MOST_POROSITY = 0.95
"""That of a soil with no void ratio."""
_BAD_GUESS = 0.5  # in ln k
_LIFTED_FLOOR = -0.1  # σ'/σ0. It is zero on the floor of any cut.


@subroutine
def begin_columns(nodes: Node, size: int, physics: Physics) -> None:
    """Work out what stays fixed. The state is already zero. An element has the mean of its two nodes' laws."""
    for i in range(size):
        node, below = nodes[i], nodes[i + 1]
        node.inverse = 1.0 / node.initial
        node.log_yield = log1p((node.preconsolidation - node.initial) * node.inverse)
        node.porosity = where(node.void_ratio > 0.0, node.void_ratio / (1.0 + node.void_ratio), MOST_POROSITY)
        node.thinned = spread(1.0)
        flows = node.length > 0.0
        if physics.variable_k or physics.finite:
            ratio = where(flows & (node.k > 0.0), lesser(greater(below.k / node.k, 1e-4), 1e4), 1.0)
            node.element_k = node.k * exp(0.5 * log1p(ratio - 1.0))
        half_per_length = where(flows, 0.5 / node.length, 0.0)
        node.element_inverse = where(flows, 2.0 / (node.initial + below.initial), node.inverse)
        linear = (node.cv * node.mv + node.k + below.cv * below.mv + below.k) * half_per_length
        link = where(lesser(node.leak, below.leak) > 1e9, 0.0, lesser(node.link, below.link))  # Each has its own water.
        node.flow_linear = where(flows, linear, link)
        node.flow_elastic = (node.cv_r * node.recompression + below.cv_r * below.recompression) * half_per_length
        virgin = node.cv * (node.recompression + node.plastic) + below.cv * (below.recompression + below.plastic)
        node.flow_plastic = virgin * half_per_length - node.flow_elastic
        if physics.isotache:
            node.creep_slope += node.creep_void_slope / (1.0 + node.void_ratio)
            node.exponent = where(node.creep_slope > 0.0, node.plastic / node.creep_slope, 0.0)


@subroutine
def set_yields(nodes: Node, size: int, yield_offset: float) -> None:
    """Set the stress at which each element's permeability jumps: the mean of its nodes' σp.

    The check mesh shifts that by ``yield_offset`` times the change along the element of σp less the final stress.
    """
    for i in range(size):
        node, below = nodes[i], nodes[i + 1]
        upper, lower = node.preconsolidation - node.initial, below.preconsolidation - below.initial
        margin = 0.5 * (upper + lower) + yield_offset * abs(upper - node.load_target - lower + below.load_target)
        node.yield_rise = where(node.length > 0.0, greater(margin * node.element_inverse, -0.5), 0.0)
        node.element_yield = log1p(node.yield_rise)


@subroutine
def predict(nodes: Node, size: int, column: ColumnState, physics: Physics, step: np.record) -> None:
    """Make the state the past, set the loads for one of a schedule's steps, and guess its pressures."""
    share, reach, w1, w2, w3 = step.share, step.reach, step.weight_1, step.weight_2, step.weight_3
    if physics.submergence:
        change = column.buoyancy - column.buoyancy_before
        column.buoyancy_before = column.buoyancy
        column.buoyancy += reach * change
        column.fill = column.fill_from + share * (column.fill_to - column.fill_from)
    if physics.top_up:
        column.top_up = where(column.topping_up > 0.0, reach * column.top_up_before, 0.0)
        column.immediate = column.immediate_from + share * (column.immediate_to - column.immediate_from)
    for i in range(size):
        node = nodes[i]
        load = node.load_from + share * (node.load_to - node.load_from)
        if physics.submergence or physics.top_up:
            load += settling_load(node, column, physics)
        if physics.pressures:
            pressure = node.pressure_from + share * (node.pressure_to - node.pressure_from)
            node.boundary = node.suction * column.drain_pressure + pressure
        last = node.load - node.u
        guess = last + reach * (last - node.effective_1)
        node.effective_1 = last
        node.load = load
        node.u = where(node.leak > 1e9, node.boundary, load - guess)
        last, earlier = node.strain, node.strain_1
        node.past = w1 * last + w2 * earlier + w3 * node.strain_2
        node.strain_1, node.strain_2 = last, earlier


@subroutine
def expect_strain(nodes: Node, size: int, reach: float, last_reach: float) -> None:
    """Guess the strain at the end of a step from the last three."""
    for i in range(size):
        node = nodes[i]
        last, earlier = node.strain - node.strain_1, last_reach * (node.strain_1 - node.strain_2)
        slowing = where(abs(earlier) > 1e-9, lesser(greater(last / earlier, 0.5), 1.0), 1.0)  # of the strain rate
        node.expected_strain = node.strain + reach * slowing * last


@subroutine
def correct_strain(nodes: Node, size: int) -> Mask:
    """After a step, find the columns in which some k was guessed badly, and expect the strains that they reached."""
    worst = spread(0.0)
    for i in range(size):
        worst = greater(worst, nodes[i].k_decay * abs(nodes[i].strain - nodes[i].expected_strain))
    wrong = worst > _BAD_GUESS
    for i in range(size if any_lane(wrong) else 0):
        nodes[i].expected_strain = where(wrong, nodes[i].strain, nodes[i].expected_strain)
    return wrong


@subroutine
def follow_strain(nodes: Node, size: int, physics: Physics) -> None:
    """Set the conductances for a step from the strain ε expected at its end.

    With ``ck``, k = k0 exp(−k_decay ε). An element has the geometric mean of its nodes' k, which is exact for steady
    flow if cc = 2 ck. Under finite strain a slice is (1 − ε) times as thick as it was, so in the depths of the original
    ground the flux is k/(γw (1 − ε)) du/dz (Gibson, England and Hussey 1967). A soil that is given by cv has
    k/γw = cv × slope/(1 − ε), and so its flux grows as 1/(1 − ε)².
    """
    for i in range(size - 1, -1, -1):
        node, below = nodes[i], nodes[i + 1]
        strain = node.expected_strain
        if physics.finite:
            strain += node.secondary
        strain = lesser(greater(strain, -0.2), node.porosity)
        node.k_fall = -node.k_decay * strain
        varies = (node.length > 0.0) & (node.k_decay + 1.0 * physics.finite > 0.0)
        k, linear = node.element_k, 0.5 * (node.cv * node.mv + below.cv * below.mv)
        if any_lane(node.k_decay > 0.0):
            k = where(node.k_decay > 0.0, k * exp(0.5 * (node.k_fall + below.k_fall)), k)
        if physics.finite:
            node.thinned = 1.0 / (1.0 - strain)
            node.stretch = 0.5 * (node.thinned * node.thinned + below.thinned * below.thinned)
            k, linear = k * 0.5 * (node.thinned + below.thinned), linear * node.stretch
        node.flow_linear = where(varies, (linear + k) / node.length, node.flow_linear)


@subroutine
def set_drains(nodes: Node, size: int, kinks: Kink, column: ColumnState, physics: Physics, day: float) -> None:
    """Set the radial sink, per day, for a step that begins on a day (equal strain: Barron 1948, Hansbo 1981):

        8 ch/(μ de²) × [first-loading strain at the drain's pressure − that at u]    for a soil with ch
        8 kh (1 − ε)/(γw μ de²) × (u − the drain's pressure)                        for the rest

    The 1 − ε is for finite strain only. Well resistance adds π z (2l − z) kh/qw to μ.
    """
    count = physics.kinks
    for i in range(size):
        node, curve = nodes[i], kinks[i * count]
        working = (node.depth < column.tip) & (column.install <= day) & (node.ch + node.kh > 0.0)
        if not any_lane(working):
            continue
        drained = node.load - column.drain_pressure
        drained_log, drained_slope = log_stress(drained, node.inverse)
        node.drained_strain = strain_at(node, curve, count, drained, drained_log, drained_log)
        k = node.kh / node.thinned
        if any_lane(node.k_decay > 0.0):
            k = where(node.k_decay > 0.0, k * exp(node.k_fall), k)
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


@inlined
def seeps(column: ColumnState) -> bool:
    """Whether any column drains to waters of different pressures, so that u will not end at zero."""
    return bool(any_lane(column.highest_pressure - column.lowest_pressure - column.drain_pressure > 0.0))


@subroutine
def set_targets(nodes: Node, size: int, kinks: Kink, column: ColumnState, physics: Physics, drains: bool) -> None:
    """Find the effective stress at equilibrium under the works begun so far."""
    seeping = seeps(column)
    if seeping:
        # Steady seepage is one Newton step away, with no storage.
        for i in range(size if physics.pressures else 0):
            nodes[i].seepage = nodes[i].boundary
            nodes[i].boundary = nodes[i].suction * column.drain_pressure + nodes[i].pressure_target
        eliminate(nodes, size, kinks, column, physics, drains, 0.0, NO_TIME, spread(0.0) > 1.0)
        for i in range(size if physics.pressures else 0):
            nodes[i].boundary = nodes[i].seepage
    change, uplifted = spread(0.0), spread(0.0)
    lowest, least = (
        column.drain_pressure + column.lowest_pressure,
        where(column.floor > 0.0, _LIFTED_FLOOR, SWELLING_LIMIT),
    )
    for i in range(size - 1, -1, -1):
        node, seepage = nodes[i], spread(0.0)
        if seeping:
            change = node.offset + node.coupling * change
            seepage = lesser(greater(node.u + change, lowest), column.highest_pressure)
        node.seepage = seepage
        node.target = target = node.load_target - seepage + settling_load(node, column, physics)
        node.target_log, _ = log_stress(target, node.inverse)
        lifted = (1.0 + target * node.inverse < least) & (node.recompression > 0.0)
        uplifted += where(lifted, node.volume, 0.0)
    column.uplifted = greater(column.uplifted, uplifted)


@subroutine
def accept(nodes: Node, size: int, kinks: Kink, column: ColumnState, physics: Physics, reading: ColumnReading) -> None:
    """Remember the greatest stress of a solved step, and read the column: settlement is ∫ ε dz below the depth wanted.

    Under isotache creep, primary is what the same stresses would give without creep.
    """
    count = physics.kinks
    total, primary, remaining = spread(0.0), spread(0.0), spread(0.0)
    for i in range(size):
        node, curve = nodes[i], kinks[i * count]
        strain = node.strain
        node.log_greatest = greatest = greater(node.log_greatest, node.log)
        total += node.reported * strain
        if physics.isotache:
            uncrept = strain_at(node, curve, count, node.load - node.u, node.log, greatest)
            strain = where(node.exponent > 0.0, uncrept, strain)
        left = strain_at(node, curve, count, node.target, node.target_log, greatest) - strain
        left = where(node.link > 0.0, left, 0.0)  # soil that never drains has nothing to come
        if physics.secondary or physics.digs:
            node.primary, node.remaining = strain, left
        primary += node.reported * strain
        remaining += node.reported * left
    reading.primary, reading.remaining = primary + column.primary_offset, remaining
    reading.secondary = total - primary + column.secondary_offset
