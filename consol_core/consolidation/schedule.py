"""Time steps. They follow from the works and the soils alone, never from the times that were asked for."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..site import History

GROWTH = 0.26
"""The natural logarithm of one step over the step before."""
_RAMP_START = 0.05  # the first step after a ramp starts or ends, as a share of the ramp
HORIZON = 4e8  # days after the last change: over a million years
_BLEND = 1.3
_PLATEAUS = 12
_INSTANT = 1e-9  # a jump's length, as a share of the step after it

_STEP = np.dtype(
    [("stage", np.int64)]
    + [(name, np.float64) for name in ("begin", "end", "share", "reach", "rate", "weight_1", "weight_2", "weight_3")]
)


@dataclass(frozen=True)
class Schedule:
    """Steps, in stages during which every load changes steadily. A jump is a stage of one step and no length."""

    steps: np.ndarray
    """Row 0 is the state before anything happens. Strain rate is rate × (strain - the weighted earlier strains)."""
    factors: Floats
    """(stages, groups, 3): each group's factor as the stage begins, as it ends, and when its present ramp ends."""

    @property
    def days(self) -> Floats:
        return self.steps["end"]

    @cached_property
    def plateaus(self) -> Floats:
        """A few sets of factors (sets, groups) that span what the loads do, the last included."""
        sets = self.factors[:, :, 2]
        sets = sets[np.sort(len(sets) - 1 - np.unique(sets[::-1], axis=0, return_index=True)[1])]
        chosen = np.linspace(len(sets) - 1, 0, min(len(sets), _PLATEAUS)).round().astype(int)
        return sets[np.unique([*chosen, sets.sum(axis=1).argmax(), sets.sum(axis=1).argmin()])]

    def reader(self, times: Floats) -> "Reader":
        """Cubic interpolation within each time's stage. On the day of a jump it gives the state after the jump."""
        days, stage = self.days, self.steps["stage"]
        times = np.where(times < days[1], days[0], np.minimum(times, days[-1]))
        before = np.minimum(np.searchsorted(days, times, side="right") - 1, len(days) - 2)
        first = np.searchsorted(stage, stage[before + 1], side="left") - 1
        last = np.searchsorted(stage, stage[before + 1], side="right") - 1
        steps = np.maximum(np.minimum(before - 1, last - 3), first)[:, None] + np.arange(4)
        real = steps <= last[:, None]
        steps = np.minimum(steps, last[:, None])
        # Lagrange's weights, among the steps that the stage really has.
        at = days[steps]
        pairs = real[:, :, None] & real[:, None, :] & ~np.eye(4, dtype=bool)
        gaps = np.where(pairs, at[:, :, None] - at[:, None, :], 1)
        weights = real * np.where(pairs, (times[:, None] - at)[:, None, :] / gaps, 1).prod(axis=2)
        return Reader(steps, weights, before)


@dataclass(frozen=True)
class Reader:
    """Reads series over the steps at t times: four steps and their weights (t, 4), and the step just before each."""

    steps: Ints
    weights: Floats
    before: Ints

    @property
    def needed(self) -> int:
        """The last step that it reads."""
        return int(self.steps.max(initial=1))

    def __call__(self, series: Floats) -> Floats:
        """(..., steps) to (..., t), never beyond the two steps on either side."""
        value = sum(series[..., self.steps[:, j]] * self.weights[:, j] for j in range(4))
        a, b = series[..., self.before], series[..., self.before + 1]
        return np.clip(value, np.minimum(a, b), np.maximum(a, b))


def factor_at(history: History, times: Floats, after: bool = True) -> Floats:
    """A history's factor at some times; on the day of a jump, its value just after or just before."""
    days, values = np.array(history, dtype=float).T
    upper = np.searchsorted(days, times, side="right" if after else "left")
    low, high = np.maximum(upper - 1, 0), np.minimum(upper, len(days) - 1)
    span = days[high] - days[low]
    share = np.divide(times - days[low], span, out=np.zeros(np.shape(times)), where=span > 0)
    return values[low] + share * (values[high] - values[low])


class Programme:
    """When things happen: the history of each group of stresses, and the days on which anything else switches.

    ``first_step`` is short enough to follow the quickest soil that matters through a jump.
    """

    def __init__(self, histories: Sequence[History], switches: Sequence[float], first_step: float) -> None:
        self._events = (histories, switches, first_step)
        self._schedules: dict[float, Schedule] = {}

    def schedule(self, refine: float) -> Schedule:
        if refine not in self._schedules:
            self._schedules[refine] = _plan(*self._events, refine)
        return self._schedules[refine]


def _plan(histories: Sequence[History], switches: Sequence[float], first_step: float, refine: float) -> Schedule:
    """Steps that start small after each change and grow geometrically."""
    growth, first_step = GROWTH / refine, first_step / refine**2
    openings = _openings(histories, switches, first_step, refine)
    events = np.array(sorted(openings))
    before, after, target = _factors(histories, events)
    ends = [*events[1:], math.inf]

    rows: list[tuple[float, ...]] = [(-1, events[0] - 1, events[0] - 1, 0, 0, 0, 0, 0, 0)]
    factors: list[tuple[Floats, Floats, Floats]] = []
    past, previous = [events[0]], math.inf
    for e, (day, end) in enumerate(zip(events, ends, strict=True)):
        if e == 0 or day in switches or np.any(before[e] != after[e]):
            rows.append((len(factors), day, day, 1, 0, 1 / (_INSTANT * first_step), 1, 0, 0))
            factors.append((after[e], after[e], target[e]))
            past, previous = [day], math.inf
        lead = min(openings[day], 2 * previous) / math.expm1(growth)
        if math.isfinite(end):
            count = max(math.ceil(math.log1p((end - day) / lead) / growth), round(2 * refine))
            days = day + lead * np.expm1(np.linspace(0, math.log1p((end - day) / lead), count + 1)[1:])
            days[-1] = end
        else:
            count = math.ceil(math.log1p(HORIZON / lead) / growth) + 3
            days = day + lead * np.expm1(growth * np.arange(1, count + 1))
        for now in np.unique(days[days > day]):
            reach = (now - past[0]) / (past[0] - past[1]) if len(past) > 1 else 0.0
            rows.append(
                (len(factors), past[0], now, (now - day) / (end - day), reach, *_time_formula(now, past, growth))
            )
            previous, past = now - past[0], [now, *past[:2]]
        factors.append((after[e], before[e + 1] if math.isfinite(end) else after[e], target[e]))
    return Schedule(np.array(rows, dtype=_STEP), np.ascontiguousarray(np.transpose(factors, (0, 2, 1))))


def _openings(
    histories: Sequence[History], switches: Sequence[float], first_step: float, refine: float
) -> dict[float, float]:
    """The days on which anything changes, each with the length of the step that follows."""
    openings = dict.fromkeys(switches, first_step)
    for history in histories:
        for (begin, low), (end, high) in itertools.pairwise(history):
            if low != high:
                opening = max(_RAMP_START * (end - begin) / refine, min(first_step, (end - begin) or first_step))
                for day in (begin, end):
                    openings[day] = min(opening, openings.get(day, math.inf))
    return openings or {0.0: first_step}


def _factors(histories: Sequence[History], events: Floats) -> tuple[Floats, Floats, Floats]:
    """(events, groups): the factors just before and after each event, and at the end of the ramp that is under way."""
    before, after, target = np.zeros((3, len(events), len(histories)))
    for g, history in enumerate(histories):
        before[:, g], after[:, g] = factor_at(history, events, after=False), factor_at(history, events)
        days, values = np.array(history, dtype=float).T
        ahead = values.copy()
        for j in range(len(days) - 2, 0, -1):  # a ramp goes on through entries that keep its direction
            if days[j + 1] > days[j] and (values[j + 1] - values[j]) * (values[j] - values[j - 1]) > 0:
                ahead[j] = ahead[j + 1]
        target[:, g] = ahead[np.minimum(np.searchsorted(days, events, side="right"), len(days) - 1)]
    return before, after, target


def _time_formula(now: float, past: Sequence[float], growth: float) -> tuple[float, ...]:
    """The rate and three weights of a blend of the second- and third-order backward differentiation formulas.

    On growing steps their errors in a decaying exponential have opposite signs, and this blend cuts them to a third.
    """
    blend = _BLEND * growth
    rate, *terms = blend * _backward_formula(now, past[:2]) + (1 - blend) * _backward_formula(now, past)
    return (rate, *(term / rate for term in terms))


def _backward_formula(now: float, past: Sequence[float]) -> Floats:
    """a, b, c and d such that the slope now is a y - b y₁ - c y₂ - d y₃, through up to three earlier times."""
    gaps = [now - day for day in past]
    terms = [
        math.prod(other / (other - gap) for k, other in enumerate(gaps) if k != j) / gap for j, gap in enumerate(gaps)
    ]
    return np.array([sum(terms), *terms, 0.0, 0.0][:4])
