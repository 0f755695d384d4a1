"""Loads that depend on the settlement: buoyancy of what sinks below the water table, and fill that is topped up.

    Δσ(z) = the works' own − b(z) B + Σ w(z) Δs

B is the weight that is buoyed up, kPa, and b the share of it that reaches a depth. Δs is the sinking that is made up
with fill in a step, m, and w the stress of a metre of that fill, kPa/m. Each step is solved again until they agree
with the settlement that they give.
"""

from ..compiling import inlined, subroutine
from .lanes import Lanes, Mask, any_lane, greater, lesser, spread, where
from .layouts import ColumnReading, ColumnState, Kink, Node, Physics
from .newton import converge

_MOST_PASSES = 40


@inlined
def _buoyancy(node: Node, column: ColumnState, physics: Physics) -> Lanes:
    """Ground above the water table feels only what is buoyed up above it."""
    dry = physics.water_unit_weight * greater(column.water_depth - node.depth, 0.0)
    return node.buoyant * greater(column.buoyancy - dry, 0.0)


@inlined
def settling_load(node: Node, column: ColumnState, physics: Physics) -> Lanes:
    """What settlement has added to a node's load, kPa."""
    load = spread(0.0)
    if physics.submergence:
        load -= _buoyancy(node, column, physics)
    if physics.top_up:
        load += node.topped_up + node.top_up_weight * column.top_up
    return load


@subroutine
def spread_buoyancy(nodes: Node, size: int, column: ColumnState) -> None:
    """Buoyancy acts over the area that sank, so it dies away with depth as the loads' stress does."""
    deeper = spread(1e-12)
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        stress = greater(abs(node.load_target), abs(node.pressure_target))
        counts = node.volume > 0.0 if i else node.gone < 1.0  # The surface does, although it may have no volume.
        deeper = greater(deeper, where(counts, stress - column.drain_pressure, 0.0))
        node.buoyant = deeper
    for i in range(size):
        nodes[i].buoyant /= deeper


@inlined
def _buoyed_up(nodes: Node, size: int, column: ColumnState, physics: Physics) -> tuple[Lanes, Lanes]:
    """B for the present strains, and the compression of the ground below the water table under one more kPa.

    Dry ground sinks first, and loses γw for each metre. Then the fill does, until none is left above the water.
    If its saturated weight is not known, the whole load is taken for fill that loses γw.
    """
    sunk, softness = spread(0.0), spread(0.0)
    fill = nodes.load + _buoyancy(nodes, column, physics)
    for i in range(size):
        node = nodes[i]
        wet = lesser(greater(node.depth - column.water_depth + 0.5 * node.volume, 0.0), node.volume)
        sunk += wet * (node.strain + node.secondary)
        softness += wet * node.slope
        if physics.digs:  # On the floor of a cut, the fill is all that is left of the overburden.
            below = nodes[i + 1]
            fill = where(node.gone > below.gone, below.initial + below.load + _buoyancy(below, column, physics), fill)
    sunk, dry = greater(sunk, 0.0), greater(column.water_depth - column.floor, 0.0)
    water = physics.water_unit_weight
    of_fill = lesser(water * greater(sunk - dry, 0.0), greater(fill + water * lesser(column.water_depth, 0.0), 0.0))
    if physics.wet_fill:
        thickness = column.fill + column.top_up_total + column.top_up_here * column.top_up - column.fill_under_water
        known = column.fill_relief * greater(lesser(sunk - dry, thickness), 0.0)
        of_fill = where(column.fill_relief > 0.0, known, of_fill)
    return water * lesser(sunk, dry) + of_fill, softness


@inlined
def _sinking(nodes: Node, size: int, column: ColumnState) -> Lanes:
    """The settlement of the surface, m."""
    total = column.immediate + column.immediate_topped + column.top_up_immediate * column.top_up
    for i in range(size):
        total += nodes[i].volume * (nodes[i].strain + nodes[i].secondary)
    return total


@subroutine
def match_settlement(
    nodes: Node, size: int, kinks: Kink, column: ColumnState, physics: Physics, drains: bool, rate: float, span: float
) -> Mask:
    """Solve a step again until its loads match its settlement. Gives the columns that failed.

    Buoyancy opposes settlement, and is found by the secant method. Topping up adds to it, and is found by substitution,
    which converges unless each metre of fill sinks the ground by a metre.
    """
    active = spread(0.0) < 1.0
    failed = ~active
    last_buoyancy, last_miss = column.buoyancy, spread(0.0)
    for attempt in range(_MOST_PASSES):
        miss = softness = shortfall = spread(0.0)
        if physics.submergence:
            miss, softness = _buoyed_up(nodes, size, column, physics)
            miss -= column.buoyancy
        if physics.top_up:
            wanted = greater(_sinking(nodes, size, column) - column.made_up, 0.0)
            shortfall = where(column.topping_up > 0.0, wanted - column.top_up, 0.0)
        allowed = physics.tolerance * column.scale
        active = active & ~failed & ((abs(miss) > physics.water_unit_weight * allowed) | (abs(shortfall) > allowed))
        if not any_lane(active):
            break
        steepest = 1.0 + physics.water_unit_weight * softness
        slope = steepest
        if attempt:
            secant = (last_miss - miss) / (column.buoyancy - last_buoyancy)
            slope = where(
                abs(column.buoyancy - last_buoyancy) > 0.0, lesser(greater(secant, 1.0), 10.0 * steepest), slope
            )
        last_buoyancy, last_miss = column.buoyancy, miss
        for i in range(size):
            nodes[i].offset = settling_load(nodes[i], column, physics)
        column.buoyancy += where(active, miss / slope, 0.0)
        column.top_up += where(active, shortfall, 0.0)
        for i in range(size):
            node = nodes[i]
            change = where(active, settling_load(node, column, physics) - node.offset, 0.0)
            node.load += change
            node.u += where(node.leak > 1e9, 0.0, change)
        failed = failed | converge(nodes, size, kinks, column, physics, drains, rate, span, active)
    return failed | active


@subroutine
def keep_top_up(nodes: Node, size: int, column: ColumnState, reading: ColumnReading) -> None:
    """Leave a finished step's fill in place. What sinks while no fill is added is never made up.

    The elastic compression under that fill comes as slowly as it does, and is counted with the primary.
    """
    elastic = column.top_up_immediate * column.top_up
    column.primary_offset += column.reported_elastic * elastic
    reading.primary += column.reported_elastic * elastic
    for i in range(size):
        nodes[i].topped_up += nodes[i].top_up_weight * column.top_up
    column.top_up_total += column.top_up_here * column.top_up
    column.made_up = where(column.topping_up > 0.0, column.made_up + column.top_up, _sinking(nodes, size, column))
    column.immediate_topped += elastic
    column.top_up_before, column.top_up = column.top_up, spread(0.0)
