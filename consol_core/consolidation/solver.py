"""The one consolidation solver: soil columns, stresses and drains in, compression against time out.

Every column is solved at two levels of fineness. Where they disagree it goes on to the next, until two levels agree.
A finer level's answer is blended in as the disagreement grows, so that a map shows no step where refinement starts.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from .blocks import Pass, march
from .kernel import ENOUGH_LEFT, NOTHING_LEFT
from .materials import Materials
from .mesh import Survey
from .problem import Problem

TOLERANCE = 5e-4
"""Newton's method stops when a pass moves less than this share of the column's compression."""
AGREEMENT = (0.007, 0.011)
"""Two levels agree when they differ by the first share of the column's peak. From the second, the next level rules."""
LEVELS = ((0.5, 0.8), (1.0, 1.0), (2.0, 1.6), (4.0, 2.5), (8.0, 3.0), (16.0, 4.0))
"""What each level multiplies the nodes and the steps by. The first is only ever a check."""
_LEAN = 0.4
"""Where clay only just yields at a drained face, all meshes can share one wrong answer. So the check sets the jump in
permeability off by this share of an element, and disagrees wherever that matters."""
_CHECK_TOLERANCE = 2e-3
_SMALL_PEAK = 0.02  # m: a smaller peak is held to the same millimetres as this one
_TRAPPED = 1e-3  # m: more than this left at the end of the schedule has no way out
_NEGLIGIBLE = 1e-4  # m: with less consolidation than this, a time to 90 % means nothing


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
    unresolved: Bools
    overstrained: Bools
    uplifted: Bools
    trapped: Bools
    leaking: Bools
    beyond_curve: Bools
    details: dict[int, Detail]
    """From each column's finest level."""

    @property
    def failed(self) -> Bools:
        return np.any(np.isnan(self.primary), axis=1)


def solve(problem: Problem, times: Floats, refine: float = 1.0, detail: bool = False) -> Solution:
    """Solve the columns, and read them at some times. ``refine`` multiplies every level's nodes and steps."""
    materials = Materials(problem.columns, problem.ground.water_unit_weight, problem.analysis.creep)
    survey = Survey(problem, materials)
    count, tip = len(problem.drains), problem.drains["tip"]
    open_base = (problem.ground.base == "drained") & (tip >= problem.columns.base[:, -1])
    leaking = (problem.drains["vacuum"] > 0) & (materials.leaks(tip) | open_base)
    primary, secondary, degree = np.full((3, count, len(times)), np.nan)
    unresolved, overstrained, uplifted, trapped, beyond = np.zeros((5, count), bool)
    result = Solution(
        primary, secondary, degree, np.zeros(count), unresolved, overstrained, uplifted, trapped, leaking, beyond, {}
    )

    def run(rows: Ints, level: int) -> Pass:
        nodes, steps = LEVELS[level]
        schedule = problem.programme.schedule(refine * steps)
        needed, keep = (schedule.reader(times).needed, detail) if level else (1, False)
        mesh = survey.mesh(rows, refine * nodes, ends=keep)
        tolerance = (TOLERANCE / steps if level else _CHECK_TOLERANCE) / refine
        return march(problem, materials, rows, mesh, schedule, needed, tolerance, 0.0 if level else _LEAN, keep)

    rows, weight, apart = np.arange(count), np.ones(count), np.zeros(count)
    coarse, kept = run(rows, 0), rows
    for level in range(1, len(LEVELS)):
        fine = run(rows, level)
        _blend_in(result, rows, weight, fine, times, problem.columns.base[rows, -1])
        # Errors fall fourfold with each level at best, so a sudden agreement is luck.
        apart = np.maximum(_disagreement(fine, coarse, kept), apart[kept] / 4)
        unresolved[rows] = (weight == 1) & (apart >= AGREEMENT[1])
        weight *= np.clip((apart - AGREEMENT[0]) / (AGREEMENT[1] - AGREEMENT[0]), 0, 1)
        weight[~np.isfinite(result.primary[rows]).all(axis=1)] = 1
        kept = np.flatnonzero(weight)
        coarse, rows, weight = fine, rows[kept], weight[kept]
        if not len(rows):
            break
    return result


def _blend_in(result: Solution, rows: Ints, weight: Floats, solved: Pass, times: Floats, depth: Floats) -> None:
    at_times, days = solved.schedule.reader(times), solved.schedule.days
    primary, left = at_times(solved.primary), np.abs(at_times(solved.remaining))
    furthest = np.maximum.accumulate(np.abs(solved.primary), axis=1)
    degree = np.where(times < days[1], 0.0, 1 - left / (at_times(furthest) + left + 1e-10))
    # A level that failed leaves the last answer standing. Failure counts as disagreement, so that is never silent.
    weight = np.where(np.isfinite(primary).all(axis=1) | np.isnan(result.primary[rows]).any(axis=1), weight, 0)
    for old, new in (
        (result.primary, primary),
        (result.secondary, at_times(solved.secondary)),
        (result.degree, degree),
        (result.time_to_90[:, None], _time_to_90(days, furthest, solved.remaining)[:, None]),
    ):
        share, before = weight[:, None], old[rows]
        old[rows] = np.where(share == 1, new, np.where(share == 0, before, before + share * (new - before)))
    result.overstrained[rows] = solved.outcomes["overstrained"] > np.minimum(0.25, 0.25 * depth)
    result.uplifted[rows] = solved.outcomes["uplifted"] > np.minimum(0.02, 0.02 * depth)
    result.trapped[rows] = np.abs(solved.remaining[:, -1]) > 0.1 * np.abs(solved.primary[:, -1]) + _TRAPPED
    result.beyond_curve[rows] = solved.beyond_curve
    for i, size in enumerate(solved.sizes if solved.details.size else ()):
        if weight[i]:
            result.details[int(rows[i])] = Detail(solved.nodes[i, :size], *at_times(solved.details[:, i, :size]))


def _disagreement(fine: Pass, coarse: Pass, kept: Ints) -> Floats:
    """The greatest difference from some rows of a coarser pass, as a share of the peak, while both still consolidate.

    Later steps are taken only if they were asked for, so they must not count.
    """
    days = fine.schedule.days
    until = np.minimum(_finish(fine), _finish(coarse)[kept])
    steps = np.flatnonzero((np.diff(days) > 0) & (days[:-1] <= until.max()))
    counts = days[steps] <= until[:, None]
    settlement = np.where(counts, (fine.primary + fine.secondary)[:, steps], 0)
    rough = np.where(counts, coarse.schedule.reader(days[steps])((coarse.primary + coarse.secondary)[kept]), 0)
    share = np.abs(settlement - rough).max(axis=1) / np.maximum(np.abs(settlement).max(axis=1), _SMALL_PEAK)
    return np.nan_to_num(share, nan=AGREEMENT[1])


def _finish(solved: Pass) -> Floats:
    """The day on which each column has nearly consolidated under the last of the works."""
    final = solved.schedule.steps["stage"] == len(solved.schedule.factors) - 1
    finished = final & ~(np.abs(solved.remaining) > 1.01 * (ENOUGH_LEFT * np.abs(solved.primary) + NOTHING_LEFT))
    finished[:, -1] = True
    return solved.schedule.days[finished.argmax(axis=1)]


def _time_to_90(days: Floats, done: Floats, remaining: Floats) -> Floats:
    """The day of the last rise of the degree through 0.9. What is left decays about exponentially between steps."""
    left = np.abs(remaining) / (done + np.abs(remaining) + 1e-10)
    behind = left > 0.1
    step = np.where(behind.any(axis=1), len(days) - 1 - np.argmax(behind[:, ::-1], axis=1), 0)
    after, rows = np.minimum(step + 1, len(days) - 1), np.arange(len(done))
    high, low = np.log(np.maximum(left[rows, step], 0.1)), np.log(np.clip(left[rows, after], 1e-3, 0.1))
    day = days[step] + (days[after] - days[step]) * (high - math.log(0.1)) / (high - low + 1e-300)
    known = (step < after) & (done[:, -1] > _NEGLIGIBLE)
    return np.where(known, np.maximum(day, days[1]), np.nan)
