"""One pass of the compiled loop over some columns, on given meshes."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from . import layouts
from .kernel import march_blocks
from .lanes import LANES
from .materials import Materials
from .mesh import Mesh
from .problem import Problem
from .schedule import Schedule


@dataclass(frozen=True)
class Pass:
    """The columns after each step, (n, steps) in metres: NaN once one fails, and zeros once it is not needed."""

    schedule: Schedule
    primary: Floats
    secondary: Floats
    remaining: Floats
    outcomes: np.ndarray
    """(n,), of ``layouts.Outcome``."""
    beyond_curve: Bools
    sizes: Ints
    nodes: np.ndarray
    """(n, m), of ``layouts.NodeInput``."""
    details: Floats
    """(fields of ``layouts.NodeReading``, n, m or 0, steps)."""


def march(
    problem: Problem,
    materials: Materials,
    rows: Ints,
    mesh: Mesh,
    schedule: Schedule,
    needed: int,
    tolerance: float,
    lean: float,
    detail: bool,
) -> Pass:
    """Solve some rows of a problem through step ``needed``, and on until they have nearly consolidated."""
    nodes, kinks, own_weight = _nodes(problem, materials, rows, mesh)
    stresses = np.stack([*problem.stress(rows, mesh.depth), own_weight])
    drains, options = problem.drains[rows], problem.analysis
    drains["scale"] = mesh.scale
    physics = layouts.Physics(
        water_unit_weight=float(problem.ground.water_unit_weight),
        reference_time=float(options.creep_reference_time),
        tolerance=tolerance,
        lean=lean,
        isotache=materials.creeps and options.creep == "isotache",
        secondary=materials.creeps and options.creep == "secondary",
        submergence=options.submergence,
        variable_k=bool(materials.table["k_decay"].any()),
        kinks=kinks.shape[2],
    )

    # Columns of like size share a block. The last block is filled with repeats.
    count, size = mesh.depth.shape
    blocks, steps = math.ceil(count / LANES), len(schedule.steps)
    order = np.lexsort((mesh.sizes, drains["radial"] > 0))
    readings, outcomes = layouts.Reading.allocate(blocks, steps), layouts.Outcome.allocate(blocks)
    details = layouts.NodeReading.allocate(blocks, steps, size if detail else 0)
    march_blocks(
        nodes.view(np.float64).reshape(count, size, -1),
        mesh.sizes,
        drains.view(np.float64).reshape(count, -1),
        kinks,
        stresses,
        np.concatenate([order, np.full(blocks * LANES - count, order[-1])]),
        schedule.steps,
        schedule.factors,
        needed,
        physics,
        layouts.Node.allocate(size + 1),
        layouts.Column.allocate(1),
        layouts.Kink.allocate(size + 1, physics.kinks),
        layouts.Value.allocate(size, len(stresses)),
        readings,
        outcomes,
        details,
    )

    block, lane = np.divmod(np.argsort(order), LANES)
    primary, secondary, remaining = (readings[block, :, field, lane].astype(float) for field in range(3))
    beyond_curve = np.zeros(count, bool)
    if physics.kinks:
        beyond_curve = materials.beyond_curve(nodes, problem.extremes(stresses, nodes.shape)[1])
    return Pass(
        schedule,
        primary,
        secondary,
        remaining,
        outcomes=outcomes[block, :, lane].astype(float, order="C").view(layouts.Outcome.dtype())[:, 0],
        beyond_curve=beyond_curve,
        sizes=mesh.sizes,
        nodes=nodes,
        details=np.transpose(details[block, ..., lane], (3, 0, 2, 1)),
    )


def _nodes(problem: Problem, materials: Materials, rows: Ints, mesh: Mesh) -> tuple[np.ndarray, Floats, Floats]:
    """The ground at each node, with the column's boundaries."""
    # Strain is infinite where σ0 is zero. This share of the next node's σ0 makes the trapezoid rule exact for ln σ0.
    least = np.zeros(mesh.depth.shape)
    least[:, :1] = math.exp(-2) * materials.overburden(rows, mesh.length[:, :1])
    nodes, kinks, own_weight = materials.sample(rows, mesh.depth, mesh.unit, least)
    nodes["volume"], nodes["length"] = mesh.volume, mesh.length

    def of_units(values: np.ndarray) -> np.ndarray:
        return np.take_along_axis(np.pad(values[rows], ((0, 0), (0, 1))), mesh.unit, axis=1)

    if problem.drains["vacuum"].any():
        nodes["suction"] = of_units(materials.reached(problem.drains["tip"]))
    if materials.fades:  # a fading lens shares its leak among its nodes
        share = mesh.volume / (of_units(problem.columns.thickness) + 1e-300)
        nodes["leak"] *= np.where(nodes["leak"] < layouts.OPEN, share, 1)
    if problem.ground.top == "drained":
        nodes["leak"][:, 0] = np.maximum(nodes["leak"][:, 0], nodes["link"][:, 0])
        nodes["suction"][:, 0] = 1
    if problem.ground.base == "drained":
        base = (np.arange(len(nodes)), mesh.sizes - 1)
        nodes["leak"][base] = np.maximum(nodes["leak"][base], nodes["link"][base])
    return nodes, kinks, own_weight
