"""Time steps. They follow from the works and the soils alone, never from the times that were asked for.

The strain rate is a backward differentiation formula on uneven steps (Gear 1971), which is stable however stiff:

    dε/dt = rate × (ε − w1 ε1 − w2 ε2 − w3 ε3)

where ε1, ε2 and ε3 are the strains after the last three steps. Times are in days.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints

GROWTH = 0.26
"""The natural logarithm of one step over the step before."""
HORIZON = 4e8  # days after the last change: over a million years
_BLEND = 1.3
_INSTANT = 1e-9  # a jump's length, as a share of the step after it
_READERS_KEPT = 16

EVENT = np.dtype([("day", float), ("opening", float), ("sudden", bool), ("steady", bool)])
"""A day on which something changes: the longest that the next step may be, whether anything jumps or switches, and
whether every load then holds still until the next event."""
CHANGE = np.dtype([("event", np.int64), ("group", np.int64), ("jump", float), ("pace", float), ("target", float)])
"""How much a group's factor jumps at an event, and the changes in its pace (per day) and in its target, the factor
at which its present ramp ends. Listing changes alone keeps many dates cheap."""

_STAGE = np.dtype([("first", np.int64), ("last", np.int64), ("length", float), ("steady", bool)], align=True)
_STEP = np.dtype(
    [("stage", np.int64)]
    + [(name, float) for name in ("begin", "end", "share", "reach", "rate", "weight_1", "weight_2", "weight_3")]
)


class Reader(NamedTuple):
    """How to read a series at t times: four steps and their weights (t, 4), and the step just before each."""

    steps: Ints
    weights: Floats
    before: Ints
    opening: Ints
    """The step with which each time's stage opens: the last of the stage before."""

    @property
    def needed(self) -> int:
        """The last step that it reads."""
        return int(self.steps.max(initial=1))

    @property
    def used(self) -> Ints:
        """Every step that it reads, in order."""
        return np.unique(self.steps)

    def of_used(self) -> "Reader":
        """The same, for a series that holds only the steps ``used``."""
        steps, before, opening = (np.searchsorted(self.used, each) for each in (self.steps, self.before, self.opening))
        return Reader(steps, self.weights, before, opening)


@dataclass(frozen=True)
class Schedule:
    """Steps, in stages during which every load changes steadily. A jump is a stage of one step and no length."""

    steps: np.ndarray
    """Step 0 is the state before anything happens. Strain rate is rate × (strain - the weighted earlier strains).

    ``share`` is how much of its stage is over. A first guess carries on ``reach`` times the last step's change.
    """
    stages: np.ndarray
    """Each begins with a run of the ``changes``. The last goes on for ever, and has no length."""
    changes: np.ndarray
    days: Floats
    """When each step ends."""
    _readers: dict[bytes, Reader] = field(default_factory=dict)

    def reader(self, times: Floats) -> Reader:
        """Cubic interpolation within each time's stage. On the day of a jump it gives the state after the jump."""
        if (reader := self._readers.get(key := times.tobytes())) is None:
            if len(self._readers) > _READERS_KEPT:
                self._readers.clear()
            reader = self._readers[key] = _reader(self.days, self.steps["stage"], times)
        return reader


def _reader(days: Floats, stage: Ints, times: Floats) -> Reader:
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
    return Reader(steps, weights, before, first)


def plan(events: np.ndarray, changes: np.ndarray, first_step: float, refine: float) -> Schedule:
    """Steps that start small after each event, and grow geometrically."""
    growth = GROWTH / refine
    stages: list[tuple[int, int, float, bool]] = []
    ends: list[Floats] = []
    first, previous = 0, math.inf
    changes = changes[np.argsort(changes["event"], kind="stable")]
    lasts = np.searchsorted(changes["event"], np.arange(len(events)), side="right").tolist()
    for (day, opening, sudden, steady), end, last in zip(
        events.tolist(), [*events["day"][1:], math.inf], lasts, strict=True
    ):
        if sudden:
            stages.append((first, last, 0.0, False))
            ends.append(np.array([day]))
            first = last
        ends.append(_step_ends(day, end, opening, previous, refine))
        stages.append((first, last, end - day if math.isfinite(end) else 0.0, steady))
        first, previous = last, ends[-1][-1] - (ends[-1][-2] if len(ends[-1]) > 1 else day)

    days = np.concatenate([ends[0] - 1, *ends])
    table = np.zeros(len(days), _STEP)
    table["stage"] = np.repeat(np.arange(-1, len(ends)), [1, *map(len, ends)])
    table["begin"], table["end"] = np.concatenate([days[:2], days[1:-1]]), days
    staged, steps = np.array(stages, _STAGE), table[1:]
    opened, length = np.searchsorted(steps["stage"], steps["stage"]), staged["length"][steps["stage"]]
    steps["share"] = (steps["end"] - steps["begin"][opened]) / np.where(length > 0, length, math.inf)
    _set_time_formula(steps, growth, first_step)
    return Schedule(table, staged, changes, days)


def _step_ends(day: float, end: float, opening: float, previous: float, refine: float) -> Floats:
    growth = GROWTH / refine
    lead = min(opening, 2 * previous) / math.expm1(growth)
    if math.isfinite(end):
        span = math.log1p((end - day) / lead)
        count = max(math.ceil(span / growth), 1 if end - day < opening / 2 else round(2 * refine))
        days = day + lead * np.expm1(span / count * np.arange(1, count + 1))
        days[-1] = end
    else:
        count = math.ceil(math.log1p(HORIZON / lead) / growth) + 3
        days = day + lead * np.expm1(growth * np.arange(1, count + 1))
    return np.unique(days[days > day])


def _set_time_formula(steps: np.ndarray, growth: float, first_step: float) -> None:
    """A blend of the second- and third-order backward differentiation formulas, which looks back to the last jump.

    On growing steps their errors in a decaying exponential have opposite signs, and this blend cuts them to a third.
    """
    days, every = steps["end"], np.arange(len(steps))
    jumps = steps["begin"] == days
    earlier = every - np.arange(1, 4)[:, None]
    gaps = np.where(earlier >= np.maximum.accumulate(every * jumps), days - days[earlier.clip(0)], math.inf)
    gaps[0, jumps] = _INSTANT * first_step
    blend = _BLEND * growth
    terms = (1 - blend) * _backward_formula(gaps)
    terms[:2] += blend * _backward_formula(gaps[:2])
    steps["rate"] = terms.sum(axis=0)
    steps["weight_1"], steps["weight_2"], steps["weight_3"] = terms / steps["rate"]
    steps["reach"] = gaps[0] / (gaps[1] - gaps[0])


def _backward_formula(gaps: Floats) -> Floats:
    """The b, c, … such that the slope now is b (y - y₁) + c (y - y₂) + …, given how long ago each of those was.

    One that was infinitely long ago drops out.
    """
    terms = 1 / gaps
    for j, gap in enumerate(np.where(np.isfinite(gaps), gaps, 0)):
        for other in np.delete(gaps, j, axis=0):
            terms[j] /= 1 - gap / other
    return terms
