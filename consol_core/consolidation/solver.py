"""The one consolidation solver: soil columns, stresses and drains in, compression against time out."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..ground.columns import Columns
from ..site.job import AnalysisOptions, GroundOptions
from . import layouts, mesh
from .kernel import march_blocks
from .lanes import LANES
from .materials import Materials
from .schedule import Schedule

TOLERANCE = 3e-4
"""Newton's method stops when a pass moves less than this share of the column's compression."""
_NEGLIGIBLE = 1e-4  # m: with less consolidation than this, a time to 90 % means nothing


@dataclass(frozen=True)
class Problem:
    """n columns, and what is done to them."""

    columns: Columns
    stress: Callable[[Floats], Sequence[Floats]]
    """The stress increase (groups, n, m) at depths (n, m) from each group of the schedule but its last, kPa.

    The last group is the ground's own weight, where it is still consolidating.
    """
    breaks: Floats
    """(n, b), NaN padded: depths at which the stress jumps."""
    drains: np.ndarray
    """(n,), of ``layouts.ColumnInput``."""
    ground: GroundOptions
    analysis: AnalysisOptions


@dataclass(frozen=True)
class Detail:
    """Node by node: the mesh, the ground (n, m) of ``layouts.NodeInput``, and the state (n, m, t)."""

    mesh: mesh.Mesh
    nodes: np.ndarray
    load: Floats
    u: Floats
    strain: Floats


@dataclass(frozen=True)
class Solution:
    """Compression in metres, (n, t), and what else is known of each column, (n,)."""

    primary: Floats
    secondary: Floats
    degree: Floats
    time_to_90: Floats
    failed: Bools
    overstrained: Bools
    uplifted: Bools
    leaking: Bools
    beyond_curve: Bools
    detail: Detail | None


STATS = []


def solve(problem: Problem, schedule: Schedule, times: Floats, refine: float = 1.0, detail: bool = False) -> Solution:
    """Solve the columns, and read them at some times. ``refine`` multiplies the nodes."""
    options = problem.analysis
    materials = Materials(problem.columns, problem.ground.water_unit_weight, options.creep)
    grid = _mesh(problem, materials, schedule, refine, detail)
    nodes, kinks, own_weight = _nodes(problem, materials, grid)
    stresses = np.stack([*problem.stress(grid.depth), own_weight])
    physics = layouts.Physics(
        water_unit_weight=float(problem.ground.water_unit_weight),
        reference_time=float(options.creep_reference_time),
        tolerance=TOLERANCE / refine**2,
        isotache=materials.creeps and options.creep == "isotache",
        secondary=materials.creeps and options.creep == "secondary",
        submergence=options.submergence,
        variable_k=bool(materials.table["k_decay"].any()),
        kinks=kinks.shape[2],
    )

    # Columns of like size share a block. The last block is filled with repeats.
    count, size = grid.depth.shape
    blocks, steps = math.ceil(count / LANES), len(schedule.steps)
    order = np.lexsort((grid.sizes, problem.drains["radial"] > 0))
    members = np.concatenate([order, np.full(blocks * LANES - count, order[-1])])
    stencil, weights, before = schedule.stencil(times)
    readings, outcomes = layouts.Reading.allocate(blocks, steps), layouts.Outcome.allocate(blocks)
    details = layouts.NodeReading.allocate(blocks, steps, size if detail else 0)
    march_blocks(
        nodes.view(np.float64).reshape(count, size, -1),
        grid.sizes,
        problem.drains.view(np.float64).reshape(count, -1),
        kinks,
        stresses,
        members,
        schedule.steps,
        schedule.factors,
        max(int(stencil.max()), 1),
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

    def at_times(series: Floats) -> Floats:
        """(..., steps) to (..., t), never beyond the two steps on either side."""
        value = sum(series[..., stencil[:, j]] * weights[:, j] for j in range(4))
        a, b = series[..., before], series[..., before + 1]
        return np.clip(value, np.minimum(a, b), np.maximum(a, b))

    primary, secondary, remaining = np.moveaxis(readings[block, :, :, lane], -1, 0)
    failed, uplifted, overstrained, iterations = outcomes[block, :, lane].T
    STATS.append((grid.sizes.mean(), iterations.mean(), (primary != 0).sum(axis=1).mean()))
    done, left = np.abs(at_times(primary)), np.abs(at_times(remaining))
    states = np.transpose(details[block, ..., lane], (3, 0, 2, 1))
    reached = (
        np.log1p(np.maximum(_extremes(stresses, schedule, nodes.shape)[1], 0) / nodes["initial"])
        if physics.kinks
        else None
    )
    return Solution(
        primary=at_times(primary),
        secondary=at_times(secondary),
        degree=np.where(times < schedule.days[1], 0.0, 1 - left / (done + left + 1e-10)),
        time_to_90=_time_to_90(schedule.days, primary, remaining),
        failed=(failed > 0) | ~np.isfinite(done).all(axis=1),
        overstrained=overstrained > np.minimum(0.25, 0.25 * problem.columns.base[:, -1]),
        uplifted=uplifted > np.minimum(0.02, 0.02 * problem.columns.base[:, -1]),
        leaking=_leaking(nodes, problem.drains),
        beyond_curve=np.zeros(count, bool) if reached is None else materials.beyond_curve(nodes, reached),
        detail=Detail(grid, nodes, *map(at_times, states)) if detail else None,
    )


def _extremes(stresses: Iterable[Floats], schedule: Schedule, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The least and greatest stress increase over the schedule, from that of its first groups."""
    least, most = np.zeros((2, *shape))
    for factors in schedule.plateaus:
        stress = sum(factor * group for factor, group in zip(factors, stresses, strict=False) if factor)
        least, most = np.minimum(least, stress), np.maximum(most, stress)
    return least, most


def _mesh(problem: Problem, materials: Materials, schedule: Schedule, refine: float, ends: bool) -> mesh.Mesh:
    drains = problem.drains

    def extremes(depth: Floats) -> tuple[Floats, Floats]:
        least, most = _extremes(problem.stress(depth), schedule, depth.shape)
        return least, most + drains["vacuum"][:, None] * np.clip(2 - depth / (drains["tip"][:, None] + 1e-9), 0, 1)

    return mesh.build(materials, np.column_stack([problem.breaks, drains["tip"]]), extremes, refine, ends)


def _nodes(problem: Problem, materials: Materials, grid: mesh.Mesh) -> tuple[np.ndarray, Floats, Floats]:
    """The ground at each node, with the column's boundaries."""
    # Strain is infinite where σ0 is zero. This share of the next node's σ0 makes the trapezoid rule exact for ln σ0.
    least = np.zeros(grid.depth.shape)
    least[:, 0] = math.exp(-2) * materials.sample(grid.length[:, :1], grid.unit[:, :1])[0]["initial"][:, 0]
    nodes, kinks, own_weight = materials.sample(grid.depth, grid.unit, least)
    nodes["volume"], nodes["length"] = grid.volume, grid.length

    columns, rows = problem.columns, np.arange(len(nodes))
    if problem.drains["vacuum"].any():
        reached = np.pad(materials.reached(problem.drains["tip"]), ((0, 0), (0, 1)))
        nodes["suction"] = np.take_along_axis(reached, grid.unit, axis=1)
    if (columns.presence[columns.thickness > 0] < 1).any():  # a fading lens shares its leak among its nodes
        whole = np.take_along_axis(np.pad(columns.thickness, ((0, 0), (0, 1))), grid.unit, axis=1)
        nodes["leak"] *= np.where(nodes["leak"] < layouts.OPEN, grid.volume / (whole + 1e-300), 1)
    if problem.ground.top == "drained":
        nodes["leak"][:, 0] = np.maximum(nodes["leak"][:, 0], nodes["link"][:, 0])
        nodes["suction"][:, 0] = 1
    if problem.ground.base == "drained":
        base = (rows, grid.sizes - 1)
        nodes["leak"][base] = np.maximum(nodes["leak"][base], nodes["link"][base])
    return nodes, kinks, own_weight


def _leaking(nodes: np.ndarray, drains: np.ndarray) -> Bools:
    """Whether vacuum reaches free-draining soil."""
    if not drains["vacuum"].any():
        return np.zeros(len(nodes), bool)
    sucked = (nodes["suction"] > 0) & (nodes["leak"] > 0) & (nodes["cv"] + nodes["k"] == 0) & (nodes["volume"] > 0)
    return (drains["vacuum"] > 0) & sucked.any(axis=1)


def _time_to_90(days: Floats, done: Floats, remaining: Floats) -> Floats:
    """The day of the last rise of the degree through 0.9. What is left decays about exponentially between steps."""
    left = np.abs(remaining) / (np.abs(done) + np.abs(remaining) + 1e-10)
    behind = left > 0.1
    step = np.where(behind.any(axis=1), len(days) - 1 - np.argmax(behind[:, ::-1], axis=1), 0)
    after, rows = np.minimum(step + 1, len(days) - 1), np.arange(len(done))
    high, low = np.log(np.maximum(left[rows, step], 0.1)), np.log(np.clip(left[rows, after], 1e-3, 0.1))
    day = days[step] + (days[after] - days[step]) * (high - math.log(0.1)) / (high - low + 1e-300)
    known = (step < after) & (np.abs(done).max(axis=1) > _NEGLIGIBLE) & np.isfinite(remaining).all(axis=1)
    return np.where(known, np.maximum(day, days[1]), np.nan)
