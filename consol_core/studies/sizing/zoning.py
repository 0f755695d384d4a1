"""Rounding what each short stretch of a line needs into a few zones that can be built."""

import numpy as np

from ...arrays import Bools, Floats, Ints

_WORTH_A_ZONE = 0.02  # of the least cost: more zones must save this much


def cheapest_zoning(cost: Floats, allowed: Bools, most: int, shortest: int) -> Ints:
    """The option for each stretch, in at most ``most`` zones of at least ``shortest`` stretches each.

    ``cost`` and ``allowed`` are (options, stretches). The zoning has as few stretches as can be on an option that is
    not allowed there, and then the least cost, by dynamic programming over the ends of the zones. Of zonings that cost
    nearly the same, it is the one with the fewest zones.
    """
    count = cost.shape[1]
    penalty = 2 * cost.max(axis=0).sum() + 1
    totals = np.pad((cost + penalty * ~allowed).cumsum(axis=1), ((0, 0), (1, 0)))
    between = np.full((count + 1, count + 1), np.inf)  # The least cost of one zone, by its start and its end.
    for total in totals:
        np.minimum(between, total - total[:, None], out=between)
    between[np.tril_indices(count + 1, min(shortest, count) - 1)] = np.inf

    least, starts, costs = np.r_[0, np.full(count, np.inf)], [], []
    for _ in range(min(most, count)):
        extended = least[:, None] + between
        starts.append(extended.argmin(axis=0))
        least = extended.min(axis=0)
        costs.append(least[-1])
    unmet = int(min(costs) / penalty + 0.25)
    near_enough = min(costs) + _WORTH_A_ZONE * (min(costs) - unmet * penalty) + 1e-6
    zones = 1 + int(np.argmax(np.array(costs) <= near_enough))

    chosen, end = np.zeros(count, np.int64), count
    for start in reversed(starts[:zones]):
        chosen[start[end] : end] = (totals[:, end] - totals[:, start[end]]).round(6).argmin()
        end = start[end]
    return chosen
