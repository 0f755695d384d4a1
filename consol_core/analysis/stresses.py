"""The vertical stress that the loads add to the ground, and the depth to which it matters.

It is the total stress from footings, fills and cuts, as they are designed. Pumping, vacuum, topping up and the buoyancy
of what sinks are left out, as is the share that stone columns carry: a ``Profile`` has those.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Floats, batches
from ..consolidation.programme import factor_at
from ..ground.overburden import effective_stress
from ..works.finished_surface import on_day
from .model import Model

SIGNIFICANT = 0.1
"""The share of the initial effective stress below which a load no longer matters."""
DEEPEST = 300.0
"""The depth to which that is looked for, m."""

_VALUES_AT_ONCE = 4_000_000
_SHALLOW = np.linspace(0, 1, 33)[1:] ** 2  # shares of the model's depth
_DEEPER = 2 ** (np.arange(1, 7) / 6)  # times the depth reached so far


@dataclass(frozen=True)
class StressSection:
    """The ground under a line on one day. Depths are below the original surface, m, and negative in fill."""

    along: Floats
    """(n,): distance along the line, m."""
    depth: Floats
    """(m,)."""
    stress: Floats
    """(n, m): the increase, kPa; NaN above ``top``."""
    top: Floats
    """(n,): the depth of the finished surface."""
    influence: Floats
    """(n,): the depth of influence on that day."""


def shares_on(model: Model, day: float) -> Floats:
    """How much of each group of loads has been added by a day. Existing loads count only once they are removed."""
    return np.array([factor_at(history, np.array([day]))[0] - history[0][1] for history in model.histories])


def stress_increase(model: Model, x: Floats, y: Floats, depth: Floats, shares: Floats) -> Floats:
    """In kPa, at depths (n, m) under places (n,), for ``shares`` (..., groups) of the loads: (..., n, m)."""
    found = np.zeros((*shares.shape[:-1], *depth.shape))
    size = max(1, _VALUES_AT_ONCE // max(shares.shape[-1] * depth.shape[1], 1))
    for rows in batches(len(x) * bool(shares.any()), size):
        found[..., rows, :] = np.tensordot(shares, model.stress.vertical(x[rows], y[rows], depth[rows]), 1)
    return found


def influence_depth(model: Model, x: Floats, y: Floats, day: float | None = None) -> Floats:
    """The greatest depth (m) at which the loads change the stress by a tenth of the initial effective stress:

        |Δσv| = 0.1 σ′0

    This is the usual rule for the depth of boreholes. It is found on a ``day``, or else at any stage of the works.
    It is 0 where the loads never add so much, and at most ``DEEPEST``. The lowest soil is taken to go on down.
    """
    programme, groups = model.works.programme, len(model.histories)  # The loads' groups are the programme's first.
    stages = programme.plateaus[:, :groups] if day is None else shares_on(model, day)[None]
    shares, columns = np.vstack([programme.existing[:groups], stages]), model.ground.columns(x, y)

    def ratio(rows: np.ndarray, depth: Floats) -> Floats:
        existing, *added = stress_increase(model, x[rows], y[rows], depth, shares)
        initial = effective_stress(columns.select(rows), depth, model.site.ground.water_unit_weight) + existing
        return np.abs(added).max(axis=0) / np.maximum(SIGNIFICANT * initial, 1e-9)

    # A small, deep footing could hide between two depths, so its own is tried too.
    undersides = np.nan_to_num(model.stress.breaks(x, y)).clip(0, model.ground.depth) + 1e-6
    depth = np.sort(np.column_stack([np.tile(model.ground.depth * _SHALLOW, (len(x), 1)), undersides]), axis=1)
    found, rows = np.zeros(len(x)), np.arange(len(x))
    while len(rows):
        ratios = ratio(rows, depth)
        found[rows] = _last_crossing(depth, ratios)
        goes_on = (ratios[:, -1] >= 1) & (depth[:, -1] < DEEPEST)
        rows, depth = rows[goes_on], depth[goes_on, -1:] * np.r_[1, _DEEPER]
    return np.minimum(found, DEEPEST)


def stress_section(
    model: Model, vertices: Floats, day: float, deepest: float | None = None, size: tuple[int, int] = (161, 65)
) -> StressSection:
    """Under a line (k, 2) in the working frame, at so many places and depths.

    By default it goes down to a little below the depth of influence, but no further than the line is long.
    """
    line = shapely.LineString(vertices)
    along = np.linspace(0, line.length, size[0])
    x, y = shapely.get_coordinates(shapely.line_interpolate_point(line, along)).T.copy()
    top, influence = model.works.surface.top(x, y, on_day(day)), influence_depth(model, x, y, day)
    if deepest is None:
        deepest = min(1.15 * influence.max() or model.ground.depth, max(line.length, model.ground.depth))
    depth = np.linspace(min(top.min(), 0), deepest, size[1])
    stress = stress_increase(model, x, y, np.maximum(depth, top[:, None]), shares_on(model, day))
    return StressSection(along, depth, np.where(depth < top[:, None] - 1e-9, np.nan, stress), top, influence)


def _last_crossing(depth: Floats, ratio: Floats) -> Floats:
    """The depth (n,) below which a ratio (n, m) stays under 1, taking it as a power of depth between those given."""
    rows, above = np.arange(len(depth)), ratio >= 1
    upper = depth.shape[1] - 1 - above[:, ::-1].argmax(axis=1)
    lower = np.minimum(upper + 1, depth.shape[1] - 1)
    high, low = (np.log(np.maximum(ratio[rows, at], 1e-12)) for at in (upper, lower))
    share = np.divide(high, high - low, out=np.zeros(len(depth)), where=high > low)
    return above.any(axis=1) * depth[rows, upper] * (depth[rows, lower] / depth[rows, upper]) ** share.clip(0, 1)
