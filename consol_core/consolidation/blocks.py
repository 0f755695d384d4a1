"""One pass of the compiled loop over some columns: packing them into blocks, and unpacking their answers."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Singles
from ..compiling import compiled, inlined, subroutine
from . import layouts
from .flags import Flag
from .kernel import Block, Timetable, march_block
from .lanes import LANES, spread
from .layouts import OPEN, Physics, as_values
from .materials import Materials
from .mesh import ColumnMesh
from .problem import ColumnProblem
from .schedule import Schedule
from .soils import Soils, ground_at, stress_range

_OVERSTRAINED, _UPLIFTED = map(layouts.Exceedance.fields().index, ("overstrained", "uplifted"))
_NODE_FIELDS, _INPUT_FIELDS = len(layouts.Node.fields()), len(layouts.NodeInput.fields())
_BEYOND_CURVE = Flag.BEYOND_CURVE.value


@dataclass(frozen=True)
class Pass:
    """n columns after each step of a schedule."""

    schedule: Schedule
    histories: Singles
    """(n, 3, steps): see ``readings``."""
    flags: Ints
    """(n,), of ``Flag``."""
    sizes: Ints
    nodes: np.ndarray
    """(n, m or 0), of ``layouts.NodeInput``."""
    details: Singles
    """(n, fields of ``layouts.NodeReading``, m or 0, the steps that were kept)."""


class _Given(NamedTuple):
    """n meshed columns. ``soils`` and ``thickness`` are those of the whole problem, in which they are ``rows``."""

    soils: Soils
    thickness: Floats
    rows: Ints
    mesh: ColumnMesh
    overburden: Floats
    stresses: Floats
    plateaus: Floats
    drains: Floats
    top_drains: bool
    base_drains: bool


class _Found(NamedTuple):
    histories: Singles
    exceedances: Floats
    flags: Ints
    nodes: np.ndarray
    details: Singles


class _Scratch(NamedTuple):
    node: np.ndarray
    fields: Floats  # the same memory
    kinks: Floats
    extremes: Floats


def march(
    problem: ColumnProblem,
    materials: Materials,
    rows: Ints,
    mesh: ColumnMesh,
    drains: np.ndarray,
    schedule: Schedule,
    needed: int,
    tolerance: float,
    yield_offset: float,
    detailed: Ints,
) -> Pass:
    """Solve some rows of a problem through step ``needed``, and on until they have nearly consolidated.

    The state of every node is kept at the steps ``detailed``.
    """
    options, programme, columns = problem.analysis, problem.programme, problem.columns
    physics = Physics(
        water_unit_weight=float(problem.ground.water_unit_weight),
        reference_time=float(options.creep_reference_time),
        tolerance=tolerance,
        yield_offset=yield_offset,
        isotache=materials.creeps and options.creep == "isotache",
        secondary=materials.creeps and options.creep == "secondary",
        submergence=options.submergence,
        variable_k=materials.variable_k,
        kinks=materials.kinks,
    )
    (count, size), steps = mesh.depth.shape, len(schedule.steps)
    given = _Given(
        materials.soils,
        np.ascontiguousarray(columns.thickness),
        rows,
        mesh,
        materials.overburden(rows, mesh.depth),
        problem.stress(rows, mesh.depth),
        programme.plateaus,
        drains[rows].view(np.float64).reshape(count, -1),
        problem.ground.top == "drained",
        problem.ground.base == "drained",
    )
    kept, kind = size if len(detailed) else 0, layouts.NodeInput.dtype()
    found = _Found(
        np.empty((count, len(layouts.ColumnReading.fields()), steps), np.float32),
        np.empty((count, len(layouts.Exceedance.fields()))),
        np.zeros(count, np.int64),
        np.zeros((count, kept), kind),
        np.zeros((count, len(layouts.NodeReading.fields()), kept, len(detailed)), np.float32),
    )
    node = np.zeros(1, kind)
    _march_blocks(
        given,
        np.lexsort((mesh.sizes, drains["radial"][rows] > 0)),  # Columns of like size share a block.
        Timetable(schedule.steps, schedule.stages, schedule.changes, needed, detailed),
        physics,
        Block.allocate(size, len(given.stresses) + 1, physics.kinks, steps, len(detailed)),
        _Scratch(node, node.view(np.float64), np.zeros((physics.kinks, 2)), np.zeros((3, size))),
        found,
    )
    depth = np.minimum(columns.thickness.sum(axis=1)[rows], 1)
    flags = found.flags | (found.exceedances[:, _OVERSTRAINED] > 0.25 * depth) * Flag.LARGE_STRAIN
    flags |= (found.exceedances[:, _UPLIFTED] > 0.02 * depth) * Flag.UPLIFT
    return Pass(schedule, found.histories, flags, mesh.sizes, found.nodes, found.details)


@compiled
def _march_blocks(
    given: _Given, order: Ints, timetable: Timetable, physics: Physics, block: Block, scratch: _Scratch, found: _Found
) -> None:
    for first in range(0, len(order), LANES):
        members = order[first : first + LANES]
        size = _pack(given, members, block, scratch, found)
        taken = march_block(block, size, timetable, physics)
        _unpack(block, members, size, taken, found)
        if physics.kinks:
            for c in members:
                found.flags[c] = _BEYOND_CURVE * _beyond_curve(given, c, scratch.extremes)


@subroutine
def _pack(given: _Given, members: Ints, block: Block, scratch: _Scratch, found: _Found) -> int:
    """Put columns into the lanes, with the last repeated in any to spare. Gives the most nodes that one has."""
    size, groups = 0, len(given.stresses)
    for lane in range(LANES):
        c = members[min(lane, len(members) - 1)]
        size = max(size, given.mesh.sizes[c])
        for f in range(block.column.shape[1]):
            block.column[0, f, lane] = given.drains[c, f] if f < given.drains.shape[1] else 0.0
    for g in range(groups):
        for lane in range(LANES):
            c = members[min(lane, len(members) - 1)]
            source, target, count = given.stresses[g, c], block.stresses[g, lane::LANES], given.mesh.sizes[c]
            for i in range(count):
                target[i] = source[i]
            for i in range(count, size):
                target[i] = 0.0
    for f in range((size + 1) * _NODE_FIELDS):
        as_values(block.nodes)[f].value = spread(0.0)
    for lane in range(LANES):
        c = members[min(lane, len(members) - 1)]
        for i in range(size):
            block.stresses[groups, i * LANES + lane] = _node_at(given, c, i, scratch)
            for f in range(_INPUT_FIELDS):
                block.nodes[i, f, lane] = scratch.fields[f]
            for k in range(len(scratch.kinks)):
                block.kinks[i, k, 0, lane], block.kinks[i, k, 1, lane] = scratch.kinks[k, 0], scratch.kinks[k, 1]
            if i < found.nodes.shape[1]:
                found.nodes[c, i] = scratch.node[0]
    return size


@inlined
def _node_at(given: _Given, c: int, i: int, scratch: _Scratch) -> float:
    """Put a node into the scratch, with the column's boundaries. Gives its own weight's excess pore pressure."""
    row, last, node = given.rows[c], given.mesh.sizes[c] - 1, scratch.node[0]
    if i > last:
        return ground_at(given.soils, row, given.thickness.shape[1], 0.0, scratch.node, scratch.kinks)
    placed, overburden = given.mesh.nodes[c, i], given.overburden[c, i]
    if i == 0 and placed.length > 0:
        # Strain is infinite where σ0 is zero. This share of the next node's makes the trapezoid rule exact for ln σ0.
        overburden = max(overburden, math.exp(-2) * given.overburden[c, 1])
    own_weight = ground_at(given.soils, row, placed.unit, overburden, scratch.node, scratch.kinks)
    node.depth, node.volume, node.length = given.mesh.depth[c, i], placed.volume, placed.length
    if node.leak < OPEN:  # a fading lens shares its leak among its nodes
        node.leak *= placed.volume / given.thickness[row, placed.unit]
    if (i == 0 and given.top_drains) or (i == last and given.base_drains):
        node.leak = max(node.leak, node.link)
    if i == 0 and given.top_drains:
        node.suction = 1.0
    return own_weight


@subroutine
def _unpack(block: Block, members: Ints, size: int, taken: int, found: _Found) -> None:
    for lane in range(len(members)):
        c = members[lane]
        for f in range(found.histories.shape[1]):
            for s in range(found.histories.shape[2]):
                found.histories[c, f, s] = block.readings[s, f, lane] if 0 < s <= taken else 0.0
        for f in range(found.exceedances.shape[1]):
            found.exceedances[c, f] = block.exceedance[0, f, lane]
        for f in range(found.details.shape[1]):
            for i in range(min(size, found.details.shape[2])):
                for s in range(found.details.shape[3]):
                    found.details[c, f, i, s] = block.details[s, i, f, lane]


@subroutine
def _beyond_curve(given: _Given, c: int, extremes: Floats) -> bool:
    """Whether the loads take any node past the end of its measured curve."""
    stress_range(given.stresses, c, given.plateaus, extremes)
    for i in range(given.mesh.sizes[c]):
        unit = given.mesh.nodes[c, i].unit
        legs = given.soils.legs[unit]
        if legs and math.log(given.overburden[c, i] + extremes[1, i]) > given.soils.curves[unit, legs].log:
            return True
    return False
