"""A copy of the column with constant mv and k, whose degree of consolidation also starts secondary creep.

Beside a load, a stratum may only just yield, deep inside a skin that does not. That last sliver of compression drains
very slowly, so the time to 95 % would leap within a metre and draw a moat in the map of secondary compression.
The copy has the same loads, drains and final strains, but straight laws (the secants), and so has no such tail.
"""

import numpy as np

from ..compiling import subroutine
from .lanes import any_lane, greater, spread, where
from .laws import flow_potential, log_stress, strain_at
from .layouts import ColumnState, Kink, Node, Physics

_LEAST_RISE = 1e-3  # of the initial stress: the secant of an unloaded node is its tangent


@subroutine
def set_secants(nodes: Node, size: int, kinks: Kink, count: int) -> None:
    """Straighten each law between the initial stress and that under the works begun so far."""
    for i in range(size):
        node, curve = nodes[i], kinks[i * count]
        rise = greater(node.applied, _LEAST_RISE * node.initial)
        log, _ = log_stress(rise, node.inverse)
        node.linear_slope = strain_at(node, curve, count, rise, log, log) / rise
        rise = greater(0.5 * (node.applied + nodes[i + 1].applied), _LEAST_RISE / node.element_inverse)
        node.linear_conductance = flow_potential(node, curve, count, rise)[0] / rise


@subroutine
def step_linearised_column(nodes: Node, size: int, column: ColumnState, physics: Physics, step: np.record) -> None:
    """Solve a step of mv du/dt = d/dz (k/γw du/dz) + mv dΔσ/dt − radial sink (Terzaghi 1943) for u, in kPa.

    It has the time formula and the elimination of the true column.
    """
    pumped = column.highest_pressure > column.lowest_pressure
    for i in range(size):
        nodes[i].linear_target = nodes[i].target
    if any_lane(pumped):  # Its k differs from the true column's, and so does the steady seepage at which it ends.
        _eliminate(nodes, size, column, physics, step, True)
        u = spread(0.0)
        for i in range(size - 1, -1, -1):
            node = nodes[i]
            u = node.offset + node.coupling * u
            node.linear_target += where(pumped, node.seepage - u, 0.0)
    _eliminate(nodes, size, column, physics, step, False)
    u = spread(0.0)
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        u = node.offset + node.coupling * u
        node.linear_3, node.linear_2, node.linear_1 = node.linear_2, node.linear_1, node.load - u


@subroutine
def _eliminate(nodes: Node, size: int, column: ColumnState, physics: Physics, step: np.record, steady: bool) -> None:
    """Sweep down, leaving u = offset + coupling × the u below: after the step, or else in ``steady`` seepage."""
    rate, w1, w2, w3 = 0.0 if steady else step.rate, step.weight_1, step.weight_2, step.weight_3
    inflow, inflow_slope = spread(0.0), spread(0.0)
    for i in range(size):
        node = nodes[i]
        storage = node.volume * node.linear_slope * rate
        sink = node.volume * (node.radial * node.linear_slope + node.radial_linear)
        undrained = node.load - (w1 * node.linear_1 + w2 * node.linear_2 + w3 * node.linear_3)
        boundary = node.suction * column.drain_pressure + node.pressure_target if steady else node.boundary
        source = storage * undrained + sink * column.drain_pressure + node.leak * boundary + inflow
        stiffness = storage + sink + node.leak + inflow_slope
        conductance = node.linear_conductance * node.stretch if physics.finite else node.linear_conductance
        conductance = node.flow_linear + where(node.length > 0.0, conductance, 0.0)
        pivot = 1.0 / (stiffness + conductance + 1e-30)
        node.offset, node.coupling = source * pivot, conductance * pivot
        inflow, inflow_slope = source * node.coupling, stiffness * node.coupling
