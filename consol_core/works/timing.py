"""When works come on and go off, and the states that several of them pass through together."""

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import ActionGroup, factor_at, target_at
from ..site import History
from ..site.works import Timed

Effect = TypeVar("Effect", bound=Hashable)

RAMP_PARTS = 8
"""A whole ramp passes through this many states. The effect of a falling water table is then within 0.4 % of its
greatest at all times."""


def start_of(works: Timed) -> float:
    """The day on which works begin to come on; minus infinity for those that exist."""
    days, factors = zip(*works.factors, strict=True)
    first = next((i for i, factor in enumerate(factors) if factor), 1)
    return days[first - 1] if first else -math.inf


def end_of(works: Timed) -> float:
    """The day from which works are off for good; infinite if they stay."""
    days, factors = zip(*works.factors, strict=True)
    last = max((i for i, factor in enumerate(factors) if factor), default=-1)
    return (*days, math.inf)[last + 1]


def share_on(works: Timed, day: float) -> float:
    """The share of some works that stands on a day, counting a ramp that has begun as complete."""
    return float(target_at(works.factors, np.array([day]))[0])


def peak_of(works: Timed) -> float:
    """The greatest share that ever stands."""
    return max(factor for _, factor in works.factors)


def joint_states(
    histories: Sequence[History], divided: int, effect: Callable[[Floats], Effect | None]
) -> dict[Effect, ActionGroup]:
    """Groups for an effect that is not proportional to the factors of the works that cause it, as that of water is not.

    ``effect`` names what a set of factors, one for each history, does, or gives None if it does nothing. Each distinct
    effect gets a group, whose factor is 1 when the works are in that state and fades towards the states either side.
    So the sum is exact at every state, whatever the order of the works. The ramps of the first ``divided`` histories
    have states along the way too.
    """
    dates = np.unique([day for history in histories for day, _ in history])
    ranges = [np.ptp([0, *(factor for _, factor in history)]) + 1e-300 for history in histories[:divided]]

    def factors(days: Floats, after: bool) -> Floats:
        return np.column_stack([factor_at(history, days, after) for history in histories])

    change = np.abs(factors(dates[1:], False) - factors(dates[:-1], True))[:, :divided] / ranges
    parts = np.ceil(RAMP_PARTS * change.max(axis=1, initial=0) - 1e-9).astype(int).clip(1)
    between = [np.linspace(*ends, count, endpoint=False) for ends, count in zip(pairwise(dates), parts, strict=True)]
    days = np.concatenate([*between, dates[-1:]])
    states = np.stack([factors(days, False), factors(days, True)], axis=1).reshape(2 * len(days), -1)
    ahead = np.column_stack([target_at(history, days) for history in histories])
    effects: dict[tuple[float, ...], Effect | None] = {}
    for state in map(tuple, np.vstack([states, ahead]).round(12).tolist()):
        if state not in effects:
            effects[state] = effect(np.array(state))
    now, then = ([effects[tuple(state)] for state in each.round(12).tolist()] for each in (states, ahead))
    targets = [name for pair in pairwise([now[0], *then]) for name in pair]

    def history_of(name: Effect, names: list[Effect | None]) -> History:
        on = np.array([each == name for each in names], float)
        kept = (on != np.r_[on[0], on[:-1]]) | (on != np.r_[on[1:], on[-1]])
        kept[0] |= not kept.any()
        return tuple(zip(days.repeat(2)[kept].tolist(), on[kept].tolist(), strict=True))

    named = [name for name in dict.fromkeys([*now, *then]) if name is not None]
    return {name: ActionGroup(history_of(name, now), targets=history_of(name, targets)) for name in named}
