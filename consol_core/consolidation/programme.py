"""When things happen to the ground: the days on which loads change, and by how much."""

import itertools
import math
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..site import History
from .schedule import CHANGE, EVENT, HORIZON, Schedule, plan

_RAMP_START = 0.05  # the first step after a ramp starts or ends, as a share of the ramp
_PLATEAUS = 12
CROWDED = 60
"""With more events than this, ramps may start and end within a step."""
_CORNER = 0.02  # the longest such step, as a share of the ramp: its load is then at most a quarter of this out


class Action(IntEnum):
    """What the values of a group are."""

    STRESS = 0  # added to the effective stress once the soil has drained, kPa
    PRESSURE = 1  # added to the pressure of the water that a node drains to, kPa
    FILL = 2  # the thickness of the fill on the column, which may sink below the water table, m
    TOP_UP = 3  # the stress of a metre of the fill that is added as the ground sinks, kPa/m
    TOP_UP_HERE = 4  # 1 where that fill is added on the column itself
    IMMEDIATE = 5  # elastic settlement, which that fill makes up too, m
    TOP_UP_IMMEDIATE = 6  # that under a metre of that fill itself


class ActionGroup(NamedTuple):
    """Values against depth that all follow one history. What the history's first factor gives is there already."""

    factors: History
    action: Action = Action.STRESS
    targets: History | None = None
    """The factor when the works begun so far are complete, in steps. By default, that at the end of each ramp."""

    def target_at(self, times: Floats) -> Floats:
        return target_at(self.targets or self.factors, times)


def factor_at(history: History, times: Floats, after: bool = True) -> Floats:
    """A history's factor at some times; on the day of a jump, its value just after or just before."""
    days, values = np.array(history, dtype=float).T
    upper = np.searchsorted(days, times, side="right" if after else "left")
    low, high = np.maximum(upper - 1, 0), np.minimum(upper, len(days) - 1)
    span = days[high] - days[low]
    share = np.divide(times - days[low], span, out=np.zeros(np.shape(times)), where=span > 0)
    return values[low] + share * (values[high] - values[low])


class Programme:
    """The history of each group, and the days on which drains go in, cuts begin or anything else switches.

    ``first_step`` is short enough to follow the quickest soil that matters through a jump, and ``drain_step`` through
    the start of flow to drains, which is gentler.
    """

    plateaus: Floats
    """A few sets of factors (sets, groups) that span what the works add to the effective stress, the last included."""

    def __init__(
        self,
        groups: Sequence[ActionGroup],
        switches: Sequence[float],
        first_step: float,
        installs: Sequence[float] = (),
        drain_step: float = HORIZON,
        dig_days: Sequence[float] = (),
    ) -> None:
        histories = [group.factors for group in groups]
        self.actions = np.array([group.action for group in groups], np.int64)
        self.existing = np.array([group.factors[0][1] * (group.action == Action.STRESS) for group in groups])
        """Each group's share in the initial effective stress."""
        self.dig_days = np.array(dig_days, float)
        switches = [*switches, *(day for day in dig_days if math.isfinite(day))]
        if min([*_ramps(histories, switches), *installs, 0]) < 0:
            switches.append(0.0)  # Results count from here.
        self._first_step, self._ramps = first_step, _ramps(histories, switches)
        self._installs = dict.fromkeys(installs, drain_step)
        days = np.array(sorted({*self._ramps, *installs}) or [0.0])
        self._changes = changes = np.concatenate([_changes(each, g, days) for g, each in enumerate(groups)])
        self.plateaus = _plateaus(changes, groups, days)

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


def _changes(group: ActionGroup, index: int, events: Floats) -> np.ndarray:
    """One group's part of the changes."""
    history = group.factors
    days, values = np.array(history, dtype=float).T
    named = [day for day, _ in (*history, *(group.targets or ()))]
    own = np.unique(np.searchsorted(events, named).clip(max=len(events) - 1))
    on = events[own]
    following = np.searchsorted(days, on, side="right")
    spans = np.diff(days)
    paces = np.concatenate([[0], np.diff(values) / np.where(spans > 0, spans, math.inf), [0]])
    changes = np.zeros(len(own), CHANGE)
    changes["event"], changes["group"] = own, index
    changes["jump"] = factor_at(history, on) - factor_at(history, on, after=False)
    changes["pace"] = np.diff(paces[following], prepend=0)
    changes["target"] = np.diff(group.target_at(on), prepend=values[0])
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


def target_at(history: History, times: Floats) -> Floats:
    """The factor at the end of the ramp that is under way. A ramp goes on through entries that keep its direction."""
    days, values = np.array(history, dtype=float).T
    ahead = values.copy()
    for j in range(len(days) - 2, 0, -1):
        if days[j + 1] > days[j] and (values[j + 1] - values[j]) * (values[j] - values[j - 1]) > 0:
            ahead[j] = ahead[j + 1]
    return ahead[np.minimum(np.searchsorted(days, times, side="right"), len(days) - 1)]


def _plateaus(changes: np.ndarray, groups: Sequence[ActionGroup], events: Floats) -> Floats:
    """Targets at a spread of the events that have distinct ones, and at those with the most and the least load on."""
    total, signature = (
        np.bincount(changes["event"], changes["target"] * weight, len(events)).cumsum()
        for weight in (1, np.sqrt(changes["group"] + math.pi))
    )
    distinct = np.sort(len(events) - 1 - np.unique(signature[::-1].round(9), return_index=True)[1])
    spread = np.linspace(len(distinct) - 1, 0, min(len(distinct), _PLATEAUS)).round().astype(int)
    chosen = distinct[np.unique([*spread, total[distinct].argmax(), total[distinct].argmin()])]
    signs = {Action.STRESS: 1, Action.PRESSURE: -1}
    targets = [signs.get(each.action, 0) * (each.target_at(events[chosen]) - each.factors[0][1]) for each in groups]
    return np.column_stack(targets)
