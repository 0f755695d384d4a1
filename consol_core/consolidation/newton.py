"""One implicit time step of a block of columns, by Newton's method on the excess pore pressure.

The scheme is finite volumes about the nodes. For node i, which stands for a thickness V (m),

    V dε/dt = q(i → i+1) − q(i−1 → i) + leak (u − boundary) + V × radial sink

where q is the Darcy flux down an element (``laws.flow``), m/day, and a drained face is a leak with no resistance.
dε/dt is a backward difference, rate × (ε − past), whose weights are in ``schedule``. Strain, not pressure, is
differenced, so water is conserved whatever the law (Celia, Bouloutas and Zarba 1990).

The Jacobian is a tridiagonal M-matrix. It is eliminated in terms of fluxes, which needs no subtraction, so
conductances that differ by many powers of ten lose no precision.
"""

from ..compiling import subroutine
from .lanes import Lanes, Mask, any_lane, greater, lesser, spread, where
from .laws import flow, isotache_growth, log_stress, plastic_strain
from .layouts import ColumnState, Kink, Node, Physics

MOST_ITERATIONS = 300
_UNDAMPED_ITERATIONS = 4
_LEAST_DAMPING = 0.03


@subroutine
def eliminate(
    nodes: Node,
    size: int,
    kinks: Kink,
    column: ColumnState,
    physics: Physics,
    drains: bool,
    rate: float,
    span: float,
    active: Mask,
) -> None:
    """Linearise about the present pressures and sweep down, leaving change = offset + coupling × the change below.

    The strain rate is ``rate`` × (strain - past); ``span`` is ln(the step over the creep reference time).
    The state of the ``active`` columns is brought up to those pressures.
    """
    count = physics.kinks
    inflow, inflow_slope = spread(0.0), spread(0.0)
    for i in range(size):
        node, below, curve = nodes[i], nodes[i + 1], kinks[i * count]
        u = node.u
        increase = node.load - u
        log, log_slope = log_stress(increase, node.inverse)
        elastic = node.mv * increase + node.recompression * log
        plastic, plastic_slope = plastic_strain(node, curve, count, greater(log, node.log_greatest))
        plastic_slope = where(log >= node.log_greatest, plastic_slope, 0.0)
        if physics.isotache and any_lane(node.exponent > 0.0):
            growth, growth_slope = isotache_growth(node, log, span)
            plastic = where(node.exponent > 0.0, node.creep_slope * (node.intrinsic + growth), plastic)
            plastic_slope = where(node.exponent > 0.0, node.creep_slope * growth_slope, plastic_slope)
        strain = elastic + plastic
        slope = node.mv + (node.recompression + plastic_slope) * log_slope
        node.strain, node.slope = where(active, strain, node.strain), where(active, slope, node.slope)
        node.log, node.log_slope = where(active, log, node.log), log_slope

        source, stiffness = rate * (strain - node.past), rate * slope
        if drains:
            first, first_slope = plastic_strain(node, curve, count, log)
            source -= node.radial * (node.drained_strain - elastic - first)
            source -= node.radial_linear * (u - column.drain_pressure)
            stiffness += node.radial * (node.mv + (node.recompression + first_slope) * log_slope) + node.radial_linear
        source = node.volume * source - node.leak * (u - node.boundary) + inflow
        stiffness = node.volume * stiffness + node.leak + inflow_slope

        flux = node.flow_linear * (u - below.u)
        upper_slope = lower_slope = node.flow_linear
        if any_lane(node.flow_elastic > 0.0) or count:
            extra, upper_extra, lower_extra = flow(node, curve, count, 0.5 * (node.load + below.load), u, below.u)
            if physics.finite:
                extra, upper_extra, lower_extra = (
                    extra * node.stretch,
                    upper_extra * node.stretch,
                    lower_extra * node.stretch,
                )
            flux += extra
            upper_slope += upper_extra
            lower_slope += lower_extra

        pivot = 1.0 / (stiffness + upper_slope + 1e-30)
        node.offset, node.coupling = (source - flux) * pivot, lower_slope * pivot
        inflow = (source * upper_slope + stiffness * flux) * pivot
        inflow_slope = stiffness * lower_slope * pivot


@subroutine
def _update(nodes: Node, size: int, active: Mask, damping: Lanes) -> tuple[Lanes, Lanes]:
    """Sweep up and apply the changes. Gives the compression that they moved, and the whole compression.

    The strain kept is the linearised one. It conserves water exactly, so what Newton's method leaves undone in one
    step is made up in the next and never adds up.
    """
    change, moved, whole = spread(0.0), spread(0.0), spread(0.0)
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        change = where(active, node.offset + node.coupling * change, 0.0)
        lost = node.slope * change
        node.u += damping * change
        node.strain -= lost
        node.log -= node.log_slope * change
        moved += node.volume * abs(lost)
        whole += node.volume * abs(node.strain)
    return moved, whole


@subroutine
def converge(
    nodes: Node,
    size: int,
    kinks: Kink,
    column: ColumnState,
    physics: Physics,
    drains: bool,
    rate: float,
    span: float,
    active: Mask,
) -> Mask:
    """Solve the step in the active columns. Gives those that failed.

    A column stops changing once it has converged, so its answer does not depend on the others in its block.
    """
    damping, last_moved = spread(1.0), spread(0.0)
    for iteration in range(MOST_ITERATIONS):
        eliminate(nodes, size, kinks, column, physics, drains, rate, span, active)
        moved, whole = _update(nodes, size, active, damping)
        # Newton's method can circle around the kinks of the laws. Shorter steps break the circle.
        if iteration >= _UNDAMPED_ITERATIONS:
            damping = where(moved < last_moved, lesser(1.15 * damping, 1.0), greater(0.5 * damping, _LEAST_DAMPING))
        last_moved = moved
        scale = greater(whole, column.scale)
        done = active & (moved <= physics.tolerance * scale)
        column.scale = where(done, scale, column.scale)
        active = active & ~done
        if not any_lane(active):
            break
    return active
