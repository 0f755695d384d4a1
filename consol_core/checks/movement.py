"""Settlement counted from a given day."""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..works import Horizon
from .times import INSTANT

if TYPE_CHECKING:
    from ..analysis.model import Model


def solve_since(
    model: "Model", places: Floats, horizon: Horizon, times: Floats, since: Floats | float
) -> tuple[Floats, Floats, Floats]:
    """At n places: settlement (t, n) and its part before ``since`` (n,), in mm, and the last time's degree (n,).

    What happens on the day itself counts as after it, so a load put on at once keeps its immediate settlement.
    """
    since = np.broadcast_to(since, len(places))
    before = np.maximum(since - INSTANT, 0)
    days = np.union1d(times, before)
    solved = model.solve(places[:, 0].copy(), places[:, 1].copy(), days, horizon=horizon)
    total, wanted = solved.total, np.searchsorted(days, times)
    datum = np.where(since > 0, total[np.arange(len(places)), np.searchsorted(days, before)], 0.0)
    return total[:, wanted].T, datum, solved.degree[:, wanted[-1]]
