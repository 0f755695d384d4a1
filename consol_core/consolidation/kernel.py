"""The compiled loop: a block of columns, marched through a schedule."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Singles
from ..compiling import subroutine
from .creep import advance_isotache, advance_secondary, set_clocks
from .lanes import LANES, any_lane, greater, spread, where
from .laws import NO_TIME
from .layouts import (
    ColumnReading,
    ColumnState,
    Exceedance,
    Kink,
    LaneValue,
    Node,
    NodeReading,
    Physics,
    as_column,
    as_exceedance,
    as_kinks,
    as_node_readings,
    as_nodes,
    as_readings,
    as_values,
)
from .linearised import set_secants, step_linearised_column
from .newton import converge
from .readings import ENOUGH_LEFT, NOTHING_LEFT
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

STRAIN_LIMIT = 0.2
"""Beyond this strain, small-strain theory misjudges the drainage path and the stress."""
_STEPS_TO_SPARE = 3  # for interpolation


class Timetable(NamedTuple):
    """A schedule's steps, stages and changes; the last step that will be read, and those to keep node by node."""

    steps: np.ndarray
    stages: np.ndarray
    changes: np.ndarray
    needed: int
    detailed: Ints


class Block(NamedTuple):
    """Room for one block. Unless it says otherwise, an array is (..., fields of a layout, LANES)."""

    nodes: Singles
    column: Singles
    kinks: Singles
    stresses: Singles
    """(groups, nodes × LANES)."""
    sums: Floats
    """(3, nodes × LANES): the load, its pace and its target. They add up many changes, so are double precision."""
    loads: Singles
    """(3, nodes × LANES): the load as a stage begins and as it ends, and its target."""
    readings: Singles
    exceedance: Singles
    details: Singles

    @classmethod
    def allocate(cls, size: int, groups: int, kinks: int, steps: int, detailed: int) -> "Block":
        return cls(
            Node.allocate(size + 1),
            ColumnState.allocate(1),
            Kink.allocate(size + 1, kinks),
            np.empty((groups, size * LANES), np.float32),
            np.empty((3, size * LANES)),
            np.empty((3, size * LANES), np.float32),
            ColumnReading.allocate(steps),
            Exceedance.allocate(1),
            NodeReading.allocate(detailed, size),
        )


@subroutine
def _sum_loads(block: Block, size: int, timetable: Timetable, index: int) -> None:
    """Find the load at a stage's two ends, and at its target."""
    stage, count = timetable.stages[index], size * LANES
    load, pace, target = block.sums[0], block.sums[1], block.sums[2]
    for j in range(count if index == 0 else 0):
        load[j] = pace[j] = target[j] = 0.0
    for k in range(stage.first, stage.last):
        change = timetable.changes[k]
        stress = block.stresses[change.group]
        _add(load, change.jump, stress, count)
        _add(pace, change.pace, stress, count)
        _add(target, change.target, stress, count)
    for j in range(count if stage.steady else 0):  # Rounding errors end here.
        load[j], pace[j] = target[j], 0.0
    first, last, ahead, length = block.loads[0], block.loads[1], block.loads[2], stage.length
    for j in range(count):
        first[j], ahead[j] = load[j], target[j]
    for j in range(count):
        last[j] = load[j] = load[j] + length * pace[j]


@subroutine
def _add(total: Floats, factor: float, values: Singles, count: int) -> None:
    for j in range(count if factor != 0 else 0):
        total[j] += factor * values[j]


@subroutine
def _begin_stage(nodes: Node, size: int, column: ColumnState, loads: LaneValue, room: int, day: float) -> None:
    """Take up the stage's loads, three runs of ``room`` values, and switch the vacuum."""
    pumping = (column.vacuum_start <= day) & (column.vacuum_end > day)
    column.drain_pressure = where(pumping, -column.vacuum, 0.0)
    for i in range(size):
        node, load = nodes[i], loads[i]
        node.load_from, node.load_to, node.load_target = load.value, load[room].value, load[2 * room].value
        node.boundary = node.suction * column.drain_pressure


@subroutine
def _spread_buoyancy(nodes: Node, size: int, column: ColumnState) -> None:
    """Buoyancy acts over the area that sank, so it dies away with depth as the loads' stress does."""
    deeper = spread(1e-12)
    for i in range(size - 1, -1, -1):
        node = nodes[i]
        deeper = greater(deeper, where(node.volume > 0.0, abs(node.load_target) - column.drain_pressure, 0.0))
        node.buoyant = deeper
    for i in range(size):
        nodes[i].buoyant /= deeper


@subroutine
def march_block(block: Block, size: int, timetable: Timetable, physics: Physics) -> int:
    """Solve the columns that are packed in ``work``. Gives the last step taken."""
    nodes, kinks, column = as_nodes(block.nodes), as_kinks(block.kinks), as_column(block.column)
    readings, exceedance, details = (
        as_readings(block.readings),
        as_exceedance(block.exceedance),
        as_node_readings(block.details),
    )
    steps, needed, detailed = timetable.steps, timetable.needed, timetable.detailed
    kept = int(len(detailed) > 0 and detailed[0] == 0)  # Before the first step, all is zero.
    begin_columns(nodes, size, physics)
    exceedance.overstrained = spread(0.0)
    failed, finished = spread(0.0) > 1.0, 0
    # The drains' sink changes with the load, and otherwise only through these.
    sink_varies = physics.variable_k or physics.submergence or any_lane(column.well > 0.0)
    for s in range(1, len(steps)):
        step, reading = steps[s], readings[s]
        new_stage = step.stage != steps[s - 1].stage
        if new_stage:
            _sum_loads(block, size, timetable, step.stage)
            _begin_stage(nodes, size, column, as_values(block.loads), block.loads.shape[1] // LANES, step.begin)
            set_yields(nodes, size, physics.yield_offset)
            if physics.secondary:
                set_clocks(nodes, size, column, step.begin)
                set_secants(nodes, size, kinks, physics.kinks)
            if physics.submergence:
                _spread_buoyancy(nodes, size, column)
        drains = any_lane((column.radial > 0.0) & (column.install <= step.begin))
        span = np.log((step.end - step.begin) / physics.reference_time) if step.end > step.begin else NO_TIME

        if physics.variable_k:
            follow_void_ratio(nodes, size, step.reach)
        predict(nodes, size, column, physics, step)
        if drains and (new_stage or sink_varies or not timetable.stages[step.stage].steady):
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
            step_linearised_column(nodes, size, column, step.rate, step.weight_1, step.weight_2, step.weight_3)
            reading.secondary = advance_secondary(nodes, size, step.begin, step.end, physics.reference_time)
        if kept < len(detailed) and detailed[kept] == s:
            for i in range(size):
                node, detail = nodes[i], details[kept * block.details.shape[1] + i]
                detail.load, detail.u, detail.strain = node.load, node.u, node.strain + node.secondary
            kept += 1

        if s <= needed and (s == needed or steps[s + 1].stage != step.stage):
            overstrained = spread(0.0)
            for i in range(size):
                overstrained += where(nodes[i].strain + nodes[i].secondary > STRAIN_LIMIT, nodes[i].volume, 0.0)
            exceedance.overstrained = greater(exceedance.overstrained, overstrained)
            exceedance.uplifted = column.uplifted
        reading.primary = where(failed, np.nan, reading.primary)
        unfinished = abs(reading.remaining) > ENOUGH_LEFT * abs(reading.primary) + NOTHING_LEFT
        finished = finished + 1 if step.stage == len(timetable.stages) - 1 and not any_lane(unfinished) else 0
        if s >= needed and finished > _STEPS_TO_SPARE:
            return s
    return len(steps) - 1
