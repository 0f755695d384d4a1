"""The one consolidation solver: soil columns, stresses and drains in, compression against time out.

Every column is solved at two levels of fineness. Where they disagree it goes on to the next, until two levels agree.
A finer level's answer is blended in as the disagreement grows, so that a map shows no step where refinement starts.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, Singles
from . import readings
from .blocks import Pass, march
from .flags import Flag
from .materials import Materials
from .mesh import make_mesh
from .mesh_density import mesh_density
from .problem import ColumnProblem
from .programme import Action
from .schedule import Reader

TOLERANCE = 5e-4
"""Newton's method stops when a pass moves less than this share of the column's compression."""
AGREEMENT = (0.007, 0.011)
"""Two levels agree when they differ by the first share of the column's peak. From the second, the next level rules."""
LEVELS = ((0.5, 0.8), (1.0, 1.0), (2.0, 1.6), (4.0, 2.5), (8.0, 3.0), (16.0, 4.0))
"""What each level multiplies the nodes and the steps by. The first is only ever a check."""
_DRAFT_LEVELS = 2  # the check, and the usual mesh
_YIELD_OFFSET = 0.4
"""Where clay only just yields at a drained face, all meshes can share one wrong answer. So the check sets the jump in
permeability off by this share of an element, and disagrees wherever that matters."""
_CHECK_TOLERANCE = 2e-3
_TRAPPED = 1e-3  # m: more than this left at the end of the schedule has no way out


@dataclass(frozen=True)
class Detail:
    """One column node by node: the ground (m,) of ``layouts.NodeInput``, and the state (m, t)."""

    nodes: np.ndarray
    load: Floats
    u: Floats
    strain: Floats


@dataclass(frozen=True)
class Solution:
    """Compression in metres, (n, t), and what else is known of each column, (n,). A failed column's is NaN."""

    primary: Floats
    secondary: Floats
    degree: Floats
    time_to_90: Floats
    top_up: Floats
    flags: Ints
    details: dict[int, Detail]
    """From each column's finest level."""

    @property
    def failed(self) -> Bools:
        return np.any(np.isnan(self.primary), axis=1)


def solve(
    problem: ColumnProblem, times: Floats, refine: float = 1.0, detail: bool = False, draft: bool = False
) -> Solution:
    """Solve the columns, and read them at some times. ``refine`` multiplies every level's nodes and steps.

    The finer levels cost as much for one column as for a block. A ``draft`` leaves them out and flags the columns that
    need them, so that the caller can gather those from many calls. Its other columns are final.
    """
    materials = Materials(problem.columns, problem.ground.water_unit_weight, problem.analysis.creep)
    density, inputs = mesh_density(problem, materials), problem.inputs.copy()
    inputs["scale"], count = density.scale, len(inputs)
    leaks = np.zeros(count, bool)
    if inputs["vacuum"].any():
        open_base = (problem.ground.base == "drained") & (inputs["tip"] >= problem.columns.base[:, -1])
        leaks = (inputs["vacuum"] > 0) & (materials.apply_vacuum(inputs["tip"]) | open_base)
    primary, secondary, degree = np.full((3, count, len(times)), np.nan)
    result = Solution(primary, secondary, degree, np.zeros(count), np.zeros(count), np.zeros(count, np.int64), {})
    # Clay takes its water pressure from the nearest node of the sand beside it, which must then be at their face.
    ends = Action.PRESSURE in problem.programme.actions

    def run(rows: Ints, level: int) -> Pass:
        nodes, steps = LEVELS[level]
        schedule = problem.programme.schedule(refine * steps)
        reader, keep = schedule.reader(times if level else times[:0]), detail and level > 0
        mesh = make_mesh(density, rows, refine * nodes, ends=keep or ends)
        tolerance = (TOLERANCE / steps if level else _CHECK_TOLERANCE) / refine
        yield_offset, detailed = 0.0 if level else _YIELD_OFFSET, reader.used if keep else rows[:0]
        return march(problem, materials, rows, mesh, inputs, schedule, reader.needed, tolerance, yield_offset, detailed)

    rows, weight, apart = np.arange(count), np.ones(count), np.zeros(count)
    coarse, kept = run(rows, 0), rows
    for level in range(1, _DRAFT_LEVELS if draft else len(LEVELS)):
        fine = run(rows, level)
        _blend_in(result, rows, weight, fine, times)
        # Errors fall fourfold with each level at best, so a sudden agreement is luck.
        apart = np.maximum(_disagreement(fine, coarse, kept), apart[kept] / 4)
        result.flags[rows] = fine.flags | _trapped(fine) * Flag.TRAPPED | leaks[rows] * Flag.VACUUM_LEAK
        result.flags[rows[(weight == 1) & (apart >= AGREEMENT[1])]] |= Flag.UNRESOLVED
        weight *= np.clip((apart - AGREEMENT[0]) / (AGREEMENT[1] - AGREEMENT[0]), 0, 1)
        weight[~np.isfinite(result.primary[rows]).all(axis=1)] = 1
        kept = np.flatnonzero(weight)
        coarse, rows, weight = fine, rows[kept], weight[kept]
        if not len(rows):
            break
    result.flags[rows] |= draft * Flag.UNFINISHED
    return result


def _blend_in(result: Solution, rows: Ints, weight: Floats, solved: Pass, times: Floats) -> None:
    reader, days = solved.schedule.reader(times), solved.schedule.days
    series, time_to_90 = np.empty((3, len(rows), len(times))), np.empty(len(rows))
    readings.read_histories(solved.histories, days, reader, np.empty(len(days), np.float32), series, time_to_90)
    # A level that failed leaves the last answer standing. Failure counts as disagreement, so that is never silent.
    weight = np.where(np.isfinite(series[0]).all(axis=1) | np.isnan(result.primary[rows]).any(axis=1), weight, 0)
    whole, part = weight == 1, np.flatnonzero((weight > 0) & (weight < 1))
    olds = (result.primary, result.secondary, result.degree, result.time_to_90[:, None], result.top_up[:, None])
    for old, new in zip(olds, (*series, time_to_90[:, None], solved.top_up[:, None]), strict=True):
        old[rows[whole]] = new[whole]
        old[rows[part]] += weight[part, None] * (new[part] - old[rows[part]])
    if solved.details.size:
        reader = reader.of_used()
        for i in np.flatnonzero(weight):
            state = (_read(field[: solved.sizes[i]], reader) for field in solved.details[i])
            result.details[int(rows[i])] = Detail(solved.nodes[i, : solved.sizes[i]], *state)


def _read(series: Singles, reader: Reader) -> Floats:
    values = np.empty((len(series), len(reader.before)))
    readings.read_series(series, reader, values)
    return values


def _trapped(solved: Pass) -> Bools:
    primary, _, remaining = np.abs(solved.histories[:, :, -1]).T
    return remaining > 0.1 * primary + _TRAPPED


def _disagreement(fine: Pass, coarse: Pass, kept: Ints) -> Floats:
    """The greatest difference from some rows of a coarser pass, as a share of the peak, while both still consolidate.

    Later steps are taken only if they were asked for, so they must not count.
    """
    days, share = fine.schedule.days, np.empty(len(kept))
    until, work = np.minimum(_finish(fine), _finish(coarse)[kept]), np.empty(len(coarse.schedule.days), np.float32)
    readings.compare(fine.histories, days, coarse.histories, kept, coarse.schedule.reader(days), until, work, share)
    return np.where(np.isnan(share), AGREEMENT[1], share)


def _finish(solved: Pass) -> Floats:
    stage, days = solved.schedule.steps["stage"], np.empty(len(solved.histories))
    readings.find_finishes(solved.histories, solved.schedule.days, int(np.searchsorted(stage, stage[-1])), days)
    return days
