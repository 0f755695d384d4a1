"""When things happen to the ground: the days on which loads change, and by how much."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..site import History
from .schedule import EVENT, HORIZON, Schedule, plan

_RAMP_START = 0.05  # the first step after a ramp starts or ends, as a share of the ramp
_PLATEAUS = 12

_CHANGE = np.dtype([("event", np.int64), ("group", np.int64), ("jump", float), ("pace", float), ("target", float)])


def factor_at(history: History, times: Floats, after: bool = True) -> Floats:
    """A history's factor at some times; on the day of a jump, its value just after or just before."""
    days, values = np.array(history, dtype=float).T
    upper = np.searchsorted(days, times, side="right" if after else "left")
    low, high = np.maximum(upper - 1, 0), np.minimum(upper, len(days) - 1)
    span = days[high] - days[low]
    share = np.divide(times - days[low], span, out=np.zeros(np.shape(times)), where=span > 0)
    return values[low] + share * (values[high] - values[low])


class Programme:
    """The history of each group of stresses, and the days on which drains go in or anything else switches.

    ``first_step`` is short enough to follow the quickest soil that matters through a jump, and ``drain_step`` through
    the start of flow to drains, which is gentler.
    """

    changes: np.ndarray
    """In order of time: how much a group's factor jumps at an event, and the changes in its pace (per day) and in
    its target, the factor at which its present ramp ends. Listing changes alone keeps many dates cheap."""
    plateaus: Floats
    """A few sets of factors (sets, groups) that span what the loads do, the last included."""

    def __init__(
        self,
        histories: Sequence[History],
        switches: Sequence[float],
        first_step: float,
        installs: Sequence[float] = (),
        drain_step: float = math.inf,
    ) -> None:
        self._first_step, self._ramps = first_step, _ramps(histories, switches)
        begun = min(self._ramps, default=math.inf)  # Drains that go in before anything happens change nothing then.
        self._installs = {day: min(drain_step if day > begun else HORIZON, HORIZON) for day in installs}
        days = np.array(sorted({*self._ramps, *installs}) or [0.0])
        each = [_changes(history, group, days) for group, history in enumerate(histories)]
        changes = np.concatenate(each)
        self.changes = changes[np.argsort(changes["event"], kind="stable")]
        self.plateaus = _plateaus(self.changes, histories, days)

        self._events = events = np.zeros(len(days), EVENT)
        events["day"], events["last"] = days, np.cumsum(np.bincount(changes["event"], minlength=len(days)))
        events["sudden"], events["steady"] = np.isin(days, [days[0], *switches, *installs]), True
        events["sudden"][changes["event"][changes["jump"] != 0]] = True
        for history in histories:
            for (begin, low), (end, high) in itertools.pairwise(history):
                events["steady"][slice(*np.searchsorted(days, (begin, end)))] &= low == high
        self._schedules: dict[float, Schedule] = {}

    def schedule(self, refine: float) -> Schedule:
        """The time steps, about ``refine`` times as many as usual."""
        if refine not in self._schedules:
            first = self._first_step / refine**2
            openings = [self._opening(day, first, refine) for day in self._events["day"].tolist()]
            self._schedules[refine] = plan(self._events, openings, first, refine)
        return self._schedules[refine]

    def _opening(self, day: float, first: float, refine: float) -> float:
        """The longest that the step after an event may be."""
        steps = [max(_RAMP_START * ramp / refine, min(first, ramp or first)) for ramp in self._ramps.get(day, ())]
        return min([*steps, self._installs.get(day, HORIZON) / refine])


def _ramps(histories: Sequence[History], switches: Sequence[float]) -> dict[float, set[float]]:
    """The lengths of the ramps that start or end on each day. A switch is a ramp of no length."""
    ramps = {day: {0.0} for day in switches}
    for history in histories:
        for (begin, low), (end, high) in itertools.pairwise(history):
            for day in (begin, end) if low != high else ():
                ramps.setdefault(day, set()).add(end - begin)
    return ramps


def _changes(history: History, group: int, events: Floats) -> np.ndarray:
    """One group's part of ``Programme.changes``."""
    days, values = np.array(history, dtype=float).T
    own = np.unique(np.searchsorted(events, days).clip(max=len(events) - 1))
    on = events[own]
    following = np.searchsorted(days, on, side="right")
    spans = np.diff(days)
    paces = np.concatenate([[0], np.diff(values) / np.where(spans > 0, spans, math.inf), [0]])
    changes = np.zeros(len(own), _CHANGE)
    changes["event"], changes["group"] = own, group
    changes["jump"] = factor_at(history, on) - factor_at(history, on, after=False)
    changes["pace"] = np.diff(paces[following], prepend=0)
    changes["target"] = np.diff(_target_at(history, on), prepend=0)
    return changes[(changes["jump"] != 0) | (changes["pace"] != 0) | (changes["target"] != 0)]


def _target_at(history: History, times: Floats) -> Floats:
    """The factor at the end of the ramp that is under way. A ramp goes on through entries that keep its direction."""
    days, values = np.array(history, dtype=float).T
    ahead = values.copy()
    for j in range(len(days) - 2, 0, -1):
        if days[j + 1] > days[j] and (values[j + 1] - values[j]) * (values[j] - values[j - 1]) > 0:
            ahead[j] = ahead[j + 1]
    return ahead[np.minimum(np.searchsorted(days, times, side="right"), len(days) - 1)]


def _plateaus(changes: np.ndarray, histories: Sequence[History], events: Floats) -> Floats:
    """Targets at a spread of the events that have distinct ones, and at those with the most and the least load on."""
    total, signature = (
        np.bincount(changes["event"], changes["target"] * weight, len(events)).cumsum()
        for weight in (1, np.sqrt(changes["group"] + math.pi))
    )
    distinct = np.sort(len(events) - 1 - np.unique(signature[::-1].round(9), return_index=True)[1])
    spread = np.linspace(len(distinct) - 1, 0, min(len(distinct), _PLATEAUS)).round().astype(int)
    chosen = distinct[np.unique([*spread, total[distinct].argmax(), total[distinct].argmin()])]
    return np.column_stack([_target_at(history, events[chosen]) for history in histories])
