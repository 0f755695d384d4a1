"""One pass of the compiled loop over some columns: packing them into blocks, and unpacking their answers."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Singles
from ..compiling import compiled, inlined, subroutine
from . import layouts
from .flags import Flag
from .kernel import ColumnBlock, march_block
from .lanes import LANES, spread
from .layouts import OPEN, Physics, as_values
from .materials import Materials
from .mesh import ColumnMesh
from .problem import ColumnProblem
from .programme import Action
from .schedule import Schedule
from .soils import AtDepths, Soils, ground_at, stress_range
from .stages import Timetable

_NODE_FIELDS, _INPUT_FIELDS = len(layouts.Node.fields()), len(layouts.NodeInput.fields())
_BEYOND_CURVE = Flag.BEYOND_CURVE.value
_NEVER = 1e30  # days


@dataclass(frozen=True)
class Pass:
    """n columns after each step of a schedule."""

    schedule: Schedule
    histories: Singles
    """(n, 3, steps): see ``readings``."""
    flags: Ints
    """(n,), of ``Flag``."""
    top_up: Floats
    """(n,): the thickness of fill added, m."""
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
    at: AtDepths
    profiles: Floats
    plateaus: Floats
    inputs: Floats
    reported_depth: Floats
    floors: Floats
    dig_days: Floats
    top_drains: bool
    base_drains: bool


class _Found(NamedTuple):
    histories: Singles
    totals: Floats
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
    inputs: np.ndarray,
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
        finite=options.strain == "finite",
        pressures=Action.PRESSURE in programme.actions,
        wet_fill=Action.FILL in programme.actions,
        top_up=Action.TOP_UP in programme.actions,
        digs=len(programme.dig_days) > 0,
        stone_columns=bool(inputs["quicker"].any()),
        top_drains=problem.ground.top == "drained",
        kinks=materials.kinks,
    )
    (count, size), steps = mesh.depth.shape, len(schedule.steps)
    profiles = problem.profiles(rows, mesh.depth)
    at = materials.at_depths(rows, mesh.depth, mesh.nodes["unit"][:, :size], profiles, programme.existing)
    # Strain is infinite where σ0 is zero. This share of the next node's makes the trapezoid rule exact for ln σ0.
    lifted = np.where(mesh.nodes["length"][:, 0] > 0, math.exp(-2) * at.overburden[:, 1], 0)
    at.overburden[:, 0] = np.maximum(at.overburden[:, 0], lifted)
    given = _Given(
        materials.soils,
        np.ascontiguousarray(columns.thickness),
        rows,
        mesh,
        at,
        profiles,
        programme.plateaus,
        inputs[rows].view(np.float64).reshape(count, -1),
        inputs["reported_depth"][rows],
        np.ascontiguousarray(problem.floors[rows]),
        programme.dig_days,
        physics.top_drains,
        problem.ground.base == "drained",
    )
    kept, kind = size if len(detailed) else 0, layouts.NodeInput.dtype()
    found = _Found(
        np.empty((count, len(layouts.ColumnReading.fields()), steps), np.float32),
        np.empty((count, len(layouts.ColumnTotals.fields()))),
        np.zeros(count, np.int64),
        np.zeros((count, kept), kind),
        np.zeros((count, len(layouts.NodeReading.fields()), kept, len(detailed)), np.float32),
    )
    node = np.zeros(1, kind)
    _march_blocks(
        given,
        np.lexsort((mesh.sizes, inputs["radial"][rows] > 0)),  # Columns of like size share a block.
        Timetable(schedule.steps, schedule.stages, schedule.changes, programme.actions, needed, detailed),
        physics,
        ColumnBlock.allocate(size, programme.actions, physics.kinks, steps, len(detailed)),
        _Scratch(node, node.view(np.float64), np.zeros((physics.kinks, 2)), np.zeros((3, size))),
        found,
    )
    totals = dict(zip(layouts.ColumnTotals.fields(), found.totals.T, strict=True))
    depth = np.minimum(columns.thickness.sum(axis=1)[rows], 1)
    flags = found.flags | (totals["uplifted"] > 0.02 * depth) * Flag.UPLIFT
    # Strain has no bound at the very surface, where σ0 vanishes, so a thin skin does not count.
    if physics.finite:
        flags |= (totals["closed"] > 0.25 * depth) * Flag.CLOSED_PORES
    else:
        flags |= (totals["overstrained"] > 0.25 * depth) * Flag.LARGE_STRAIN
    return Pass(schedule, found.histories, flags, totals["top_up"], mesh.sizes, found.nodes, found.details)


@compiled
def _march_blocks(
    given: _Given,
    order: Ints,
    timetable: Timetable,
    physics: Physics,
    block: ColumnBlock,
    scratch: _Scratch,
    found: _Found,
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
def _pack(given: _Given, members: Ints, block: ColumnBlock, scratch: _Scratch, found: _Found) -> int:
    """Put columns into the lanes, with the last repeated in any to spare. Gives the most nodes that one has."""
    size, groups = 0, len(given.profiles)
    for lane in range(LANES):
        c = members[min(lane, len(members) - 1)]
        size = max(size, given.mesh.sizes[c])
        for f in range(block.column.shape[1]):
            block.column[0, f, lane] = given.inputs[c, f] if f < given.inputs.shape[1] else 0.0
    for g in range(groups):
        for lane in range(LANES):
            c = members[min(lane, len(members) - 1)]
            source, target, count = given.profiles[g, c], block.profiles[g, lane::LANES], given.mesh.sizes[c]
            for i in range(count):
                target[i] = source[i]
            for i in range(count, size):
                target[i] = 0.0
    for f in range((size + 1) * _NODE_FIELDS):
        as_values(block.nodes)[f].value = spread(0.0)
    for lane in range(LANES):
        c = members[min(lane, len(members) - 1)]
        for i in range(size):
            block.profiles[groups, i * LANES + lane] = _node_at(given, c, i, scratch)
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
    unit = given.mesh.nodes[c, i].unit if i <= last else given.thickness.shape[1]
    own_weight = ground_at(given.soils, row, unit, given.at, c, i, scratch.node, scratch.kinks)
    node.dug = _NEVER
    if i > last:
        return 0.0
    placed = given.mesh.nodes[c, i]
    node.depth, node.volume, node.length = given.mesh.depth[c, i], placed.volume, placed.length
    node.reported = placed.volume if node.depth > given.reported_depth[c] else 0.0
    for cut in range(len(given.dig_days)):
        if node.depth < given.floors[c, cut]:
            node.dug = min(node.dug, given.dig_days[cut])
    if node.leak < OPEN:  # a fading lens shares its leak among its nodes
        node.leak *= placed.volume / given.thickness[row, placed.unit]
    if (i == 0 and given.top_drains) or (i == last and given.base_drains):
        node.leak = max(node.leak, node.link)
    if i == 0 and given.top_drains:
        node.suction = 1.0
    return own_weight


@subroutine
def _unpack(block: ColumnBlock, members: Ints, size: int, taken: int, found: _Found) -> None:
    for lane in range(len(members)):
        c = members[lane]
        for f in range(found.histories.shape[1]):
            for s in range(found.histories.shape[2]):
                found.histories[c, f, s] = block.readings[s, f, lane] if 0 < s <= taken else 0.0
        for f in range(found.totals.shape[1]):
            found.totals[c, f] = block.totals[0, f, lane]
        for f in range(found.details.shape[1]):
            for i in range(min(size, found.details.shape[2])):
                for s in range(found.details.shape[3]):
                    found.details[c, f, i, s] = block.details[s, i, f, lane]


@subroutine
def _beyond_curve(given: _Given, c: int, extremes: Floats) -> bool:
    """Whether the loads take any node past the end of its measured curve."""
    stress_range(given.profiles, c, given.plateaus, extremes)
    for i in range(given.mesh.sizes[c]):
        unit = given.mesh.nodes[c, i].unit
        legs = given.soils.legs[unit]
        stress = given.at.overburden[c, i] + extremes[1, i] + (given.at.existing[c, i] if len(given.at.existing) else 0)
        if legs and stress > math.exp(given.soils.curves[unit, legs].log):
            return True
    return False
