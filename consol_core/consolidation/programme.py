"""When things happen to the ground: the days on which loads change, and by how much."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..site import History
from .schedule import CHANGE, EVENT, HORIZON, Schedule, plan

_RAMP_START = 0.05  # the first step after a ramp starts or ends, as a share of the ramp
_PLATEAUS = 12
CROWDED = 60
"""With more events than this, ramps may start and end within a step."""
_CORNER = 0.02  # the longest such step, as a share of the ramp: its load is then at most a quarter of this out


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

    plateaus: Floats
    """A few sets of factors (sets, groups) that span what the loads do, the last included."""

    def __init__(
        self,
        histories: Sequence[History],
        switches: Sequence[float],
        first_step: float,
        installs: Sequence[float] = (),
        drain_step: float = HORIZON,
    ) -> None:
        self._first_step, self._ramps = first_step, _ramps(histories, switches)
        self._installs = dict.fromkeys(installs, drain_step)
        days = np.array(sorted({*self._ramps, *installs}) or [0.0])
        self._changes = changes = np.concatenate([_changes(each, g, days) for g, each in enumerate(histories)])
        self.plateaus = _plateaus(self._changes, histories, days)

        self._events = events = np.zeros(len(days), EVENT)
        events["day"] = days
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
            events, changes = self._events.copy(), self._changes
            events["opening"] = [self._opening(day, first, refine) for day in events["day"].tolist()]
            if len(events) > CROWDED:
                ramps = [min(self._ramps.get(day, [0.0])) for day in events["day"].tolist()]
                events, changes = _thinned(events, changes, _CORNER / refine * np.array(ramps))
            self._schedules[refine] = plan(events, changes, first, refine)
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
    """One group's part of the changes."""
    days, values = np.array(history, dtype=float).T
    own = np.unique(np.searchsorted(events, days).clip(max=len(events) - 1))
    on = events[own]
    following = np.searchsorted(days, on, side="right")
    spans = np.diff(days)
    paces = np.concatenate([[0], np.diff(values) / np.where(spans > 0, spans, math.inf), [0]])
    changes = np.zeros(len(own), CHANGE)
    changes["event"], changes["group"] = own, group
    changes["jump"] = factor_at(history, on) - factor_at(history, on, after=False)
    changes["pace"] = np.diff(paces[following], prepend=0)
    changes["target"] = np.diff(_target_at(history, on), prepend=0)
    return changes[(changes["jump"] != 0) | (changes["pace"] != 0) | (changes["target"] != 0)]


def _thinned(events: np.ndarray, changes: np.ndarray, longest: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Fewer events. One that is not sudden may go, if those kept either side of it are within its ``longest``.

    Its change of pace is shared between those two, so the load is exact at both and straight between them.
    """
    days, kept = events["day"], np.ones(len(events), bool)
    opened, room = 0, math.inf
    for e in range(1, len(events) - 1):
        room = min(room, longest[e])
        kept[e] = events["sudden"][e] or days[e + 1] - days[opened] > room
        if kept[e]:
            opened, room = e, math.inf
    fewer, before = events[kept], np.cumsum(kept) - 1
    np.logical_and.at(fewer["steady"], before, events["steady"])
    np.minimum.at(fewer["opening"], before, events["opening"])

    position = np.interp(days[changes["event"]], fewer["day"], np.arange(len(fewer)))
    early, late = changes.copy(), changes.copy()
    early["event"] = before[changes["event"]]
    share, late["event"] = position - early["event"], early["event"] + 1
    late["jump"], late["pace"], late["target"] = 0, changes["pace"] * share, changes["target"] * (share > 0.5)
    early["pace"], early["target"] = early["pace"] - late["pace"], early["target"] - late["target"]
    return fewer, np.concatenate([early, late[share > 0]])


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
