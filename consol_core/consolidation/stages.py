"""What happens as a stage of the works begins: its loads are summed, cuts take their soil, and day 0 is marked."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Singles
from ..compiling import subroutine
from .lanes import LANES, any_lane, greater, lesser, spread, where
from .layouts import OPEN, ColumnReading, ColumnState, LaneValue, Node, Physics
from .programme import Action

_STRESS, _PRESSURE, _FILL, _TOP_UP, _TOP_UP_HERE, _IMMEDIATE, _TOP_UP_IMMEDIATE = (
    3 * action.value for action in Action
)


class Timetable(NamedTuple):
    """A schedule's steps, stages and changes; the last step that will be read, and those to keep node by node."""

    steps: np.ndarray
    stages: np.ndarray
    changes: np.ndarray
    actions: Ints
    """Of each group."""
    needed: int
    detailed: Ints


@subroutine
def sum_groups(profiles: Singles, sums: Floats, ends: Singles, size: int, timetable: Timetable, index: int) -> None:
    """Add up the groups' ``profiles`` for a stage. Each action that the site has gets three rows of each of these:

    ``sums``: its value, its pace and its target. ``ends``: its value at each end of the stage, and its target.
    """
    stage, count = timetable.stages[index], size * LANES
    for row in range(len(sums) if index == 0 else 0):
        for j in range(count):
            sums[row, j] = 0.0
    for k in range(stage.first, stage.last):
        change = timetable.changes[k]
        profile, row = profiles[change.group], 3 * timetable.actions[change.group]
        _add(sums[row], change.jump, profile, count)
        _add(sums[row + 1], change.pace, profile, count)
        _add(sums[row + 2], change.target, profile, count)
    for row in range(0, len(sums), 3):
        value, pace, target = sums[row], sums[row + 1], sums[row + 2]
        for j in range(count if stage.steady else 0):  # Rounding errors end here.
            value[j], pace[j] = target[j], 0.0
        first, last, ahead, length = ends[row], ends[row + 1], ends[row + 2], stage.length
        for j in range(count):
            first[j], ahead[j] = value[j], target[j]
        for j in range(count):
            last[j] = value[j] = value[j] + length * pace[j]


@subroutine
def _add(total: Floats, factor: float, values: Singles, count: int) -> None:
    for j in range(count if factor != 0 else 0):
        total[j] += factor * values[j]


@subroutine
def begin_stage(
    nodes: Node, size: int, column: ColumnState, physics: Physics, ends: LaneValue, room: int, day: float
) -> None:
    """Take up the ``ends`` of ``sum_groups``, whose rows have ``room`` values, and switch the vacuum."""
    pumping = (column.vacuum_start <= day) & (column.vacuum_end > day)
    column.drain_pressure = where(pumping, -column.vacuum, 0.0)
    for i in range(size):
        node, load = nodes[i], ends[_STRESS * room + i]
        node.load_from, node.load_to, node.load_target = load.value, load[room].value, load[2 * room].value
        node.boundary = node.suction * column.drain_pressure
    column.lowest_pressure = column.highest_pressure = spread(0.0)
    for i in range(size if physics.pressures else 0):
        node, water = nodes[i], ends[_PRESSURE * room + i]
        node.pressure_from, node.pressure_to = water.value, water[room].value
        node.pressure_target = target = where(node.leak > 0.0, water[2 * room].value, 0.0)
        column.lowest_pressure = lesser(column.lowest_pressure, target)
        column.highest_pressure = greater(column.highest_pressure, target)
    if physics.wet_fill:
        column.fill_from, column.fill_to = ends[_FILL * room].value, ends[(_FILL + 1) * room].value
    if physics.top_up:
        column.topping_up = spread(0.0)
        for i in range(size):
            nodes[i].top_up_weight = weight = ends[_TOP_UP * room + i].value
            column.topping_up = greater(column.topping_up, weight)
        column.top_up_here, immediate = ends[_TOP_UP_HERE * room].value, ends[_IMMEDIATE * room]
        column.top_up_immediate = ends[_TOP_UP_IMMEDIATE * room].value
        column.immediate_from, column.immediate_to = immediate.value, immediate[room].value


@subroutine
def dig(nodes: Node, size: int, column: ColumnState, physics: Physics, day: float) -> None:
    """Take away the soil that is dug by a day. What it had compressed stays in the column's settlement.

    Its nodes are left with no volume, and stand for the water in the cut, to which the floor drains if the top does.
    """
    for i in range(size):
        node = nodes[i]
        going = (node.dug <= day) & (node.gone < 1.0)
        if not any_lane(going):
            continue
        strain = node.strain + node.secondary
        column.primary_offset += where(going, node.reported * node.primary, 0.0)
        column.secondary_offset += where(going, node.reported * (strain - node.primary), 0.0)
        column.made_up -= where(going, node.volume * strain, 0.0)
        column.floor += where(going, node.volume, 0.0)
        node.gone, node.strain_when_dug = where(going, 1.0, node.gone), where(going, strain, node.strain_when_dug)
        node.volume, node.reported = where(going, 0.0, node.volume), where(going, 0.0, node.reported)
        node.leak, node.suction = where(going, OPEN, node.leak), where(going, 1.0 * physics.top_drains, node.suction)
        outlet = (OPEN if physics.top_drains else 0.0) * where(nodes[i + 1].leak > 1e9, 0.0, 1.0)
        node.flow_linear = where(
            going, where(node.length > 0.0, 0.0, lesser(outlet, nodes[i + 1].link)), node.flow_linear
        )
        node.flow_elastic, node.flow_plastic = (
            where(going, 0.0, node.flow_elastic),
            where(going, 0.0, node.flow_plastic),
        )
        node.length = where(going, 0.0, node.length)


@subroutine
def count_from_now(nodes: Node, size: int, column: ColumnState, readings: ColumnReading, taken: int) -> None:
    """Forget what has settled in the steps ``taken``: results count from day 0."""
    column.primary_offset -= readings[taken].primary
    column.secondary_offset -= readings[taken].secondary
    for s in range(taken + 1):
        readings[s].primary = readings[s].secondary = readings[s].remaining = spread(0.0)
    for i in range(size):
        node = nodes[i]
        node.strain_at_day_0 = where(node.gone > 0.0, node.strain_when_dug, node.strain + node.secondary)
