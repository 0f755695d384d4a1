"""The cheapest option that meets the limits everywhere, with no trust that more is always better.

Every option is solved at a few watched places. To fail at one is to fail, so only an option that passes there need be
solved at all the rest. If it fails after all, its worst places are watched from then on.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from ...messages import Progress
from .trials import Trial, Trials
from .variables import DesignVariable
from .zone import Zone

_SURVEYED, _WATCHED, _WORST = 192, 24, 2  # places
_AT_ONCE, _NEAR, _DEARER = 8, 4, 30  # options
_AS_GOOD = 1.01  # An option within this of the best is no worse.


class Judged(Protocol):
    """An option that has been tried."""

    @property
    def value(self) -> float: ...

    @property
    def meets(self) -> bool: ...


Tried = TypeVar("Tried", bound=Judged)


@dataclass(frozen=True)
class Search(Generic[Tried]):
    trials: list[Tried]
    """The cheapest first: all up to the design, and then all or a spread of the rest."""
    reported: Tried
    """The design; or, if no option meets the limits, the nearest."""
    cheaper: Tried | None
    """The option before the design."""

    @property
    def met(self) -> bool:
        return self.reported.meets

    @property
    def position(self) -> int:
        """Of the reported option in ``trials``."""
        return [trial.value for trial in self.trials].index(self.reported.value)


def search(variable: DesignVariable, zone: Zone, trials: Trials, progress: Progress) -> Search[Trial]:
    searcher = _Searcher(zone, trials, progress)
    options = variable.options
    searcher.survey(sorted({options[0], options[len(options) // 2], options[-1]}))
    if trials[options[0]].meets and (more := variable.cheaper_still()):
        options = more + options
        searcher.survey([more[0], more[len(more) // 2]])
    chosen, cheaper = searcher.cheapest(options), None
    if chosen is None:
        chosen = searcher.nearest(options)
    else:
        index = options.index(chosen)
        cheaper = searcher.complete(options[index - 1]) if index else None
        options = _thinned(options, index, variable.given)
    searcher.catch_up(options, "Filling in the table", 1.0)
    return Search([trials[value] for value in options], trials[chosen], cheaper)


def _thinned(options: Sequence[float], chosen: int, given: float | None) -> list[float]:
    """Dearer options only fill in the picture, so of many a few will do."""
    dearer = np.linspace(chosen, len(options) - 1, _DEARER if len(options) - chosen <= _DEARER else _DEARER // 2)
    kept = {*range(chosen + _NEAR), *dearer.round().astype(int).tolist()}
    return [value for number, value in enumerate(options) if number in kept or value == given]


class _Searcher:
    def __init__(self, zone: Zone, trials: Trials, progress: Progress) -> None:
        self._zone, self._trials, self._progress = zone, trials, progress
        self._watched = np.setdiff1d(zone.spread(_WATCHED), zone.on_footings)  # A rigid one takes many columns.
        self._done = 0.0

    def survey(self, pilots: Sequence[float]) -> None:
        """Find which places are worth watching."""
        footings = self._zone.on_footings
        surveyed = np.union1d(self._zone.spread(_SURVEYED), footings[:: len(footings) // _SURVEYED + 1])
        self._trials.sample(pilots, surveyed, self._stepper("Surveying the zone", 0.2, len(pilots)))
        for value in pilots:
            self._plate_fit(self._trials[value])

    def cheapest(self, options: Sequence[float]) -> float | None:
        for first in range(0, len(options), _AT_ONCE):
            batch = options[first : first + _AT_ONCE]
            self.catch_up(batch, "Trying the options", 0.2 + 0.5 * (first + len(batch)) / len(options))
            for value in batch:
                if self._trials[value].meets:
                    self._trials.sample([value], self._watched)  # There may be more of them by now.
                if self._trials[value].meets and self.complete(value).meets:
                    return value
        return None

    def nearest(self, options: Sequence[float]) -> float:
        while True:
            self.catch_up(options, "Trying the options", self._done)
            ranked = sorted((self._trials[value] for value in options), key=lambda trial: trial.use)
            for trial in ranked:
                if trial.whole and trial.use <= _AS_GOOD * ranked[0].use:
                    return trial.value
            self.complete(ranked[0].value)

    def complete(self, value: float) -> Trial:
        step = self._stepper("Checking every cell", (self._done + 0.9) / 2, len(self._zone.x) // 512 + 2)
        self._plate_fit(trial := self._trials.complete(value, step))
        return trial

    def catch_up(self, options: Sequence[float], phase: str, until: float) -> None:
        self._trials.sample(options, self._watched, self._stepper(phase, until, len(options)))

    def _plate_fit(self, trial: Trial) -> None:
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
