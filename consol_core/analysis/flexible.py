"""The settlement of columns that each move on their own, at a depth."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..consolidation import solver
from ..consolidation.flags import Flag
from ..ground.columns import Columns
from ..works import Works
from ..works.fill_ground import FillGround
from ..works.immediate import elastic_slices, in_time
from .settlements import Settlements

_THINNEST_FILL = 1e-4  # m


def settle(
    works: Works, x: Floats, y: Floats, columns: Columns, depth: Floats, times: Floats, refine: float, draft: bool
) -> Settlements:
    """What lies below a ``depth`` compresses: the ground and, if the depth is above that, the fill that is ground."""
    problem = works.problem(x, y, columns, depth)
    solution = solver.solve(problem, times, refine, draft=draft)
    background = np.zeros(solution.primary.shape)
    if works.isotache:
        unloaded = solver.solve(works.problem(x, y, columns, depth, works=False), times, refine)
        background = unloaded.primary + unloaded.secondary
    cuts = np.column_stack([problem.floors, *[depth] * bool(depth.any())])
    slices = elastic_slices(works.loads.stress, x, y, problem.columns, cuts)
    immediate = in_time(slices, works.loads.groups, times, depth, problem.floors, problem.programme.dig_days)
    for fill in works.fill_ground:
        _add_fill(works, fill, x, y, depth, times, refine, solution, immediate)

    failed = solution.failed | np.isnan(background).any(axis=1)
    millimetres = np.where(failed, np.nan, 1000.0)[:, None]
    return Settlements(
        immediate=immediate * millimetres,
        primary=solution.primary * millimetres,
        secondary=solution.secondary * millimetres,
        background=background * millimetres,
        degree=np.where(failed[:, None], np.nan, solution.degree),
        residual=np.full(len(x), np.nan),
        time_to_90=np.where(failed, np.nan, solution.time_to_90),
        top_up=solution.top_up * millimetres[:, 0],
        flags=np.where(failed, Flag.FAILED | solution.flags & Flag.UNFINISHED, solution.flags),
    )


def _add_fill(
    works: Works,
    fill: FillGround,
    x: Floats,
    y: Floats,
    depth: Floats,
    times: Floats,
    refine: float,
    solution: solver.Solution,
    immediate: Floats,
) -> None:
    """Add a fill's compression to the last two."""
    if not (fill.groups and fill.may_lie_below(depth)):
        return
    cover, top, base = fill.ends(x, y)
    depth = np.maximum(depth, top)
    if not len(rows := np.flatnonzero(base - depth > _THINNEST_FILL)):
        return
    x, y, cover, depth = x[rows], y[rows], cover[rows], depth[rows]
    columns = fill.columns(x, y, cover, top[rows], base[rows])
    own = solver.solve(works.problem_in_fill(fill, x, y, columns, cover, depth), times, refine)
    solution.primary[rows] += own.primary
    solution.secondary[rows] += own.secondary
    solution.flags[rows] |= own.flags
    slices = elastic_slices(fill.stress, x, y, columns, (depth - cover)[:, None], cover)
    if len(slices.compression):
        slices = replace(slices, compression=slices.compression[fill.felt])
        immediate[rows] += in_time(slices, fill.groups, times, depth - cover, np.zeros((len(x), 0)), np.zeros(0))
