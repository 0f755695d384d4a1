"""Rounding what each short stretch of a line needs into a few zones that can be built."""

import numpy as np

from ....arrays import Bools, Floats, Ints

_WORTH_A_ZONE = 0.02  # of the least cost: more zones must save this much


def cheapest_zoning(ends: Floats, cost: Floats, allowed: Bools, abrupt: Bools, most: int, shortest: float) -> Ints:
    """The option for each of m stretches, in at most ``most`` zones that are each at least ``shortest`` long.

    ``ends`` (m + 1) bound the stretches. ``cost`` and ``allowed`` are (m, options). ``abrupt`` is (m + 1, options,
    options): whether the step from one option to another is too great at that end.

    The zoning has the fewest faults of either kind, and then the least cost, by dynamic programming over the ends of
    the zones. Of zonings that cost nearly the same, it is the one with the fewest zones.
    """
    count, options = cost.shape
    penalty = 2 * cost.max(axis=1).sum() + 1
    totals = np.pad((cost + penalty * ~allowed).cumsum(axis=0), ((1, 0), (0, 0)))
    steps = penalty * abrupt
    latest = np.searchsorted(ends, ends - min(shortest, ends[-1] - ends[0]) + 1e-6) - 1  # start, for each end
    latest = np.minimum(latest, np.arange(count + 1) - 1)

    # For each number of zones, end and option: the least cost before a zone that begins there, and of one that ends.
    opening, closing = [np.where(np.arange(count + 1)[:, None] == 0, np.zeros(options), np.inf)], []
    for _ in range(min(most, count)):
        cheapest_start = np.minimum.accumulate(opening[-1] - totals, axis=0)
        closing.append(np.where(latest[:, None] < 0, np.inf, totals + cheapest_start[latest]))
        opening.append((closing[-1][:, :, None] + steps).min(axis=1))
    costs = np.array([each[-1].min() for each in closing])
    faults = int(costs.min() / penalty + 0.25)
    zones = 1 + int(np.argmax(costs <= costs.min() + _WORTH_A_ZONE * (costs.min() - faults * penalty) + 1e-6))

    chosen, end, onward = np.zeros(count, np.int64), count, np.zeros(options)
    for zone in reversed(range(zones)):
        option = int((closing[zone][end] + onward).argmin())
        start = int((opening[zone] - totals)[: latest[end] + 1, option].argmin())
        chosen[start:end], end, onward = option, start, steps[start, :, option]
    return chosen
