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
    ColumnTotals,
    Kink,
    Node,
    NodeReading,
    Physics,
    as_column,
    as_kinks,
    as_node_readings,
    as_nodes,
    as_readings,
    as_totals,
    as_values,
)
from .linearised import set_secants, step_linearised_column
from .newton import converge
from .programme import Action
from .readings import ENOUGH_LEFT, NOTHING_LEFT
from .settling_loads import keep_top_up, match_settlement, spread_buoyancy
from .stages import Timetable, begin_stage, count_from_now, dig, sum_groups
from .stepping import (
    accept,
    begin_columns,
    correct_strain,
    expect_strain,
    follow_strain,
    predict,
    seeps,
    set_drains,
    set_targets,
    set_yields,
)
from .stone_columns import install_columns, share_loads

STRAIN_LIMIT = 0.2
"""Beyond this strain, small-strain theory misjudges the drainage path and the stress."""
_STEPS_TO_SPARE = 3  # for interpolation


class ColumnBlock(NamedTuple):
    """Room for one block. Unless it says otherwise, an array is (..., fields of a layout, LANES)."""

    nodes: Singles
    column: Singles
    kinks: Singles
    profiles: Singles
    """(groups, nodes × LANES)."""
    sums: Floats
    """(3 × actions, nodes × LANES): see ``stages.sum_groups``. They add up many changes, so are double precision."""
    ends: Singles
    """(3 × actions, nodes × LANES)."""
    readings: Singles
    totals: Singles
    details: Singles

    @classmethod
    def allocate(cls, size: int, actions: Ints, kinks: int, steps: int, detailed: int) -> "ColumnBlock":
        """``actions`` are those of the groups."""
        rows = 3 * (len(Action) if Action.TOP_UP in actions else actions.max() + 1)
        return cls(
            Node.allocate(size + 1),
            ColumnState.allocate(1),
            Kink.allocate(size + 1, kinks),
            np.empty((len(actions), size * LANES), np.float32),
            np.empty((rows, size * LANES)),
            np.empty((rows, size * LANES), np.float32),
            ColumnReading.allocate(steps),
            ColumnTotals.allocate(1),
            NodeReading.allocate(detailed, size),
        )


@subroutine
def march_block(block: ColumnBlock, size: int, timetable: Timetable, physics: Physics) -> int:
    """Solve the columns that are packed in a block. Gives the last step taken."""
    nodes, kinks, column = as_nodes(block.nodes), as_kinks(block.kinks), as_column(block.column)
    readings, totals, details = as_readings(block.readings), as_totals(block.totals), as_node_readings(block.details)
    steps, needed, detailed = timetable.steps, timetable.needed, timetable.detailed
    kept = int(len(detailed) > 0 and detailed[0] == 0)  # Before the first step, all is zero.
    begin_columns(nodes, size, physics)
    totals.overstrained = totals.closed = spread(0.0)
    failed, finished = spread(0.0) > 1.0, 0
    settling_loads, follows_strain = physics.submergence or physics.top_up, physics.variable_k or physics.finite
    # The drains' sink changes with the load, and otherwise only through these.
    sink_varies = settling_loads or follows_strain or any_lane(column.well > 0.0)
    for s in range(1, len(steps)):
        step, reading = steps[s], readings[s]
        new_stage = step.stage != steps[s - 1].stage
        if new_stage:
            if s > 1 and steps[s - 1].begin < 0 <= step.begin:
                count_from_now(nodes, size, column, readings, s - 1)
            _begin_stage(block, size, timetable, physics, s)
        drains = any_lane((column.radial > 0.0) & (column.install <= step.begin))
        span = np.log((step.end - step.begin) / physics.reference_time) if step.end > step.begin else NO_TIME

        if follows_strain:
            expect_strain(nodes, size, step.reach, steps[s - 1].reach)
            follow_strain(nodes, size, physics)
        predict(nodes, size, column, physics, step)
        if drains and (new_stage or sink_varies or not timetable.stages[step.stage].steady):
            set_drains(nodes, size, kinks, column, physics, step.begin)
        stuck = converge(nodes, size, kinks, column, physics, drains, step.rate, span, ~failed)
        if physics.variable_k:
            again = correct_strain(nodes, size) & ~(stuck | failed)
            if any_lane(again):
                follow_strain(nodes, size, physics)
                stuck = stuck | converge(nodes, size, kinks, column, physics, drains, step.rate, span, again)
        if settling_loads:
            stuck = stuck | match_settlement(nodes, size, kinks, column, physics, drains, step.rate, span)
        failed = failed | stuck

        if new_stage or settling_loads or seeps(column):
            set_targets(nodes, size, kinks, column, physics, drains)
        if physics.isotache:
            advance_isotache(nodes, size, span)
        accept(nodes, size, kinks, column, physics, reading)
        if physics.secondary:
            if new_stage:
                set_clocks(nodes, size, column, step.begin)
                set_secants(nodes, size, kinks, physics.kinks)
            step_linearised_column(nodes, size, column, physics, step)
            reading.secondary += advance_secondary(nodes, size, step.begin, step.end, physics.reference_time, new_stage)
        if physics.top_up:
            keep_top_up(nodes, size, column, reading)
        if kept < len(detailed) and detailed[kept] == s:
            _keep_details(nodes, size, details[kept * block.details.shape[1]])
            kept += 1

        if s <= needed and (s == needed or steps[s + 1].stage != step.stage):
            _measure_strains(nodes, size, totals)
            totals.uplifted = column.uplifted
        totals.top_up = column.top_up_total
        reading.primary = where(failed, np.nan, reading.primary)
        unfinished = abs(reading.remaining) > ENOUGH_LEFT * abs(reading.primary) + NOTHING_LEFT
        finished = finished + 1 if step.stage == len(timetable.stages) - 1 and not any_lane(unfinished) else 0
        if s >= needed and finished > _STEPS_TO_SPARE:
            return s
    return len(steps) - 1


@subroutine
def _begin_stage(block: ColumnBlock, size: int, timetable: Timetable, physics: Physics, first_step: int) -> None:
    nodes, column, step = as_nodes(block.nodes), as_column(block.column), timetable.steps[first_step]
    if physics.digs:
        dig(nodes, size, column, physics, step.begin)
    if physics.stone_columns:
        install_columns(nodes, size, column, step.begin)
    sum_groups(block.profiles, block.sums, block.ends, size, timetable, step.stage)
    begin_stage(nodes, size, column, physics, as_values(block.ends), block.ends.shape[1] // LANES, step.begin)
    if physics.submergence:
        spread_buoyancy(nodes, size, column)
    if physics.stone_columns:
        share_loads(nodes, size, column)
    set_yields(nodes, size, physics.yield_offset)


@subroutine
def _keep_details(nodes: Node, size: int, details: NodeReading) -> None:
    for i in range(size):
        node, detail, gone = nodes[i], details[i], nodes[i].gone > 0.0
        detail.load, detail.u = where(gone, 0.0, node.load), where(gone, 0.0, node.u)
        detail.strain = where(gone, node.strain_when_dug, node.strain + node.secondary) - node.strain_at_day_0


@subroutine
def _measure_strains(nodes: Node, size: int, totals: ColumnTotals) -> None:
    overstrained = closed = spread(0.0)
    for i in range(size):
        node = nodes[i]
        overstrained += where(node.strain + node.secondary > STRAIN_LIMIT, node.volume, 0.0)
        closed += where(node.strain + node.secondary > node.porosity, node.volume, 0.0)
    totals.overstrained, totals.closed = greater(totals.overstrained, overstrained), greater(totals.closed, closed)
