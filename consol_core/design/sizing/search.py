"""The cheapest option that meets the limits everywhere, with no trust that more is always better.

Every option is solved at a few watched places. To fail at one is to fail, so only an option that passes there need be
solved at all the rest. If it fails after all, its worst places are watched from then on.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .levers import Lever
from .trials import Trial, Trials
from .zone import Zone

_SURVEYED, _WATCHED, _WORST = 256, 32, 8  # places
_AS_GOOD = 1.01  # An option within this of the best is no worse.

Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Search:
    trials: list[Trial]
    """The cheapest first."""
    reported: Trial
    """The design; or, if no option meets the limits, the cheapest of those that come nearest."""
    cheaper: Trial | None
    """The option before the design."""

    @property
    def met(self) -> bool:
        return self.reported.meets


def search(lever: Lever, zone: Zone, trials: Trials, progress: Progress) -> Search:
    searcher = _Searcher(zone, trials, progress)
    options = lever.options
    chosen = searcher.cheapest(options)
    if chosen == options[0] and (more := lever.cheaper_still()):
        chosen, options = searcher.cheapest([*more, chosen]), more + options
    cheaper = None
    if chosen is None:
        chosen = searcher.nearest(options)
    elif index := options.index(chosen):
        cheaper = searcher.complete(options[index - 1])
    searcher.catch_up(options, "Filling in the table", 1.0)
    return Search([trials[value] for value in options], trials[chosen], cheaper)


class _Searcher:
    def __init__(self, zone: Zone, trials: Trials, progress: Progress) -> None:
        self._zone, self._trials, self._progress = zone, trials, progress
        self._watched = zone.spread(_WATCHED)
        self._done = 0.0

    def cheapest(self, options: Sequence[float]) -> float | None:
        pilots = sorted({options[0], options[len(options) // 2], options[-1]})
        self._trials.sample(pilots, self._zone.spread(_SURVEYED), self._stepper("Surveying the zone", 0.15, 3))
        for value in pilots:
            self._watch(self._trials[value])
        self.catch_up(options, "Trying the options", 0.5)
        for value in options:
            if self._trials[value].meets:
                self._trials.sample([value], self._watched)
            if self._trials[value].meets and self.complete(value).meets:
                return value
        return None

    def nearest(self, options: Sequence[float]) -> float:
        while True:
            least = min(self._trials[value].use for value in options)
            value = next(value for value in options if self._trials[value].use <= _AS_GOOD * least)
            if self._trials[value].whole:
                return value
            self.complete(value)
            self.catch_up(options, "Trying the options", 0.9)

    def complete(self, value: float) -> Trial:
        step = self._stepper("Checking every cell", (self._done + 0.9) / 2, len(self._zone.x) // 512 + 2)
        self._watch(trial := self._trials.complete(value, step))
        return trial

    def catch_up(self, options: Sequence[float], phase: str, until: float) -> None:
        self._trials.sample(options, self._watched, self._stepper(phase, until, len(options)))

    def _watch(self, trial: Trial) -> None:
        self._watched = np.union1d(self._watched, trial.extremes(_WORST))

    def _stepper(self, phase: str, until: float, steps: int) -> Callable[[], None]:
        """Moves the progress on to ``until`` in so many steps."""
        until = max(until, self._done)
        stride = (until - self._done) / steps
        self._progress(phase, self._done)

        def step() -> None:
            self._done = min(self._done + stride, until)
            self._progress(phase, self._done)

        return step
