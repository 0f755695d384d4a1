"""The compiled loop: blocks of columns, each marched through the schedule."""

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled, subroutine
from .creep import advance_isotache, advance_secondary, set_clocks
from .lanes import LANES, any_lane, greater, spread, where
from .laws import NO_TIME
from .layouts import (
    Column,
    Kink,
    Node,
    NodeReading,
    Outcome,
    Physics,
    Reading,
    Value,
    as_column,
    as_kinks,
    as_node_readings,
    as_nodes,
    as_outcome,
    as_readings,
    as_values,
)
from .newton import converge
from .stepping import (
    accept,
    begin_columns,
    follow_void_ratio,
    predict,
    set_drains,
    set_targets,
    set_yields,
    settle_buoyancy,
)
from .twin import advance_twin, set_secants

STRAIN_LIMIT = 0.2
"""Beyond this strain, small-strain theory misjudges the drainage path and the stress."""
ENOUGH_LEFT = 0.08
"""Whatever times were asked for, a column runs until what is left is this share of its consolidation."""
NOTHING_LEFT = 1e-7  # m
_STEPS_TO_SPARE = 3  # for interpolation


@compiled
def march_blocks(
    ground: Floats,
    sizes: Ints,
    columns: Floats,
    curves: Floats,
    stresses: Floats,
    members: Ints,
    steps: np.ndarray,
    factors: Floats,
    needed: int,
    physics: Physics,
    node_work: Floats,
    column_work: Floats,
    curve_work: Floats,
    stress_work: Floats,
    readings: Floats,
    outcomes: Floats,
    details: Floats,
) -> None:
    """Solve the columns listed in ``members``, LANES at a time. ``solver.solve`` describes the arrays."""
    for block in range(len(members) // LANES):
        size = 0
        for lane in range(LANES):
            size = max(size, sizes[members[block * LANES + lane]])
        node_work[: size + 1] = 0.0
        column_work[:] = 0.0
        for lane in range(LANES):
            c = members[block * LANES + lane]
            for f in range(columns.shape[1]):
                column_work[0, f, lane] = columns[c, f]
            for i in range(size):
                for f in range(ground.shape[2]):
                    node_work[i, f, lane] = ground[c, i, f]
                for g in range(stresses.shape[0]):
                    stress_work[i, g, 0, lane] = stresses[g, c, i]
                for k in range(curves.shape[2]):
                    curve_work[i, k, 0, lane] = curves[c, i, k, 0]
                    curve_work[i, k, 1, lane] = curves[c, i, k, 1]
        _march(
            as_nodes(node_work),
            size,
            as_kinks(curve_work),
            as_column(column_work),
            as_values(stress_work),
            steps,
            factors,
            needed,
            physics,
            as_readings(readings)[block * len(steps)],
            as_outcome(outcomes)[block],
            as_node_readings(details)[block * len(steps) * details.shape[2]],
            details.shape[2],
        )


@subroutine
def _begin_stage(nodes: Node, size: int, column: Column, stresses: Value, factors: Floats, day: float) -> None:
    """Sum the groups of loads at the stage's two ends and at its target, and switch the vacuum."""
    pumping = (column.vacuum_start <= day) & (column.vacuum_end > day)
    column.drain_pressure = where(pumping, -column.vacuum, 0.0)
    groups = factors.shape[0]
    for i in range(size):
        first, last, target = spread(0.0), spread(0.0), spread(0.0)
        for g in range(groups):
            stress = stresses[i * groups + g].value
            first += factors[g, 0] * stress
            last += factors[g, 1] * stress
            target += factors[g, 2] * stress
        node = nodes[i]
        node.load_from, node.load_to, node.load_target = first, last, target
        node.boundary = node.suction * column.drain_pressure


@subroutine
def _spread_buoyancy(nodes: Node, size: int, column: Column) -> None:
    """Buoyancy acts over the area that sank, so it dies away with depth as the loads' stress does."""
    deeper = spread(1e-12)
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        deeper = greater(deeper, where(node.volume > 0.0, abs(node.load_target) - column.drain_pressure, 0.0))
        node.buoyant = deeper
    for i in range(size):
        nodes[i].buoyant /= deeper


@subroutine
def _march(
    nodes: Node,
    size: int,
    kinks: Kink,
    column: Column,
    stresses: Value,
    steps: np.ndarray,
    factors: Floats,
    needed: int,
    physics: Physics,
    readings: Reading,
    outcome: Outcome,
    details: NodeReading,
    detail_size: int,
) -> None:
    begin_columns(nodes, size, physics)
    failed, finished = spread(0.0) > 1.0, 0
    for s in range(1, len(steps)):
        step, reading = steps[s], readings[s]
        new_stage = step.stage != steps[s - 1].stage
        if new_stage:
            _begin_stage(nodes, size, column, stresses, factors[step.stage], step.begin)
            set_yields(nodes, size, physics.lean)
            if physics.secondary:
                set_clocks(nodes, size, column, step.begin)
                set_secants(nodes, size, kinks, physics.kinks)
            if physics.submergence:
                _spread_buoyancy(nodes, size, column)
        drains = any_lane((column.radial > 0.0) & (column.install <= step.begin))
        span = np.log((step.end - step.begin) / physics.reference_time) if step.end > step.begin else NO_TIME

        predict(nodes, size, column, physics, step.share, step.reach, step.weight_1, step.weight_2, step.weight_3)
        if physics.variable_k:
            follow_void_ratio(nodes, size, step.reach)
        if drains:
            set_drains(nodes, size, kinks, column, physics, step.begin)
        stuck = converge(nodes, size, kinks, column, physics, drains, step.rate, span, ~failed)
        if physics.submergence:
            stuck = stuck | settle_buoyancy(nodes, size, kinks, column, physics, drains, step.rate, span)
        failed = failed | stuck

        if new_stage or physics.submergence or any_lane(column.drain_pressure < 0.0):
            set_targets(nodes, size, kinks, column, physics, drains)
        if physics.isotache:
            advance_isotache(nodes, size, span)
        accept(nodes, size, kinks, physics, reading)
        if physics.secondary:
            advance_twin(nodes, size, column, step.rate, step.weight_1, step.weight_2, step.weight_3)
            reading.secondary = advance_secondary(nodes, size, step.begin, step.end, physics.reference_time)
        for i in range(min(size, detail_size)):
            node, detail = nodes[i], details[s * detail_size + i]
            detail.load, detail.u, detail.strain = node.load, node.u, node.strain + node.secondary

        if s <= needed and (s == needed or steps[s + 1].stage != step.stage):
            overstrained = spread(0.0)
            for i in range(size):
                overstrained += where(nodes[i].strain + nodes[i].secondary > STRAIN_LIMIT, nodes[i].volume, 0.0)
            outcome.overstrained = greater(outcome.overstrained, overstrained)
            outcome.uplifted = column.uplifted
        reading.primary = where(failed, np.nan, reading.primary)
        unfinished = abs(reading.remaining) > ENOUGH_LEFT * abs(reading.primary) + NOTHING_LEFT
        finished = finished + 1 if step.stage == len(factors) - 1 and not any_lane(unfinished) else 0
        if s >= needed and finished > _STEPS_TO_SPARE:
            break
