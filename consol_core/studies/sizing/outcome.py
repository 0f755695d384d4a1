"""What any design gives, whatever it varies and whatever limits it meets."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Generic

import numpy as np

from ...analysis.model import Model
from ...display.quantities import shown_quantities
from ...display.units import Units, units_of
from ...site import Site
from ...site.frame import to_stated, unit_metres
from .search import Search, Tried
from .variables import DesignVariable, Surcharge

_MOST_ROWS = 16
_NEIGHBOURS = 3


class Outcome(ABC):
    """The design; or, if the limits cannot be met, what comes nearest."""

    CAVEAT = "The ground's stability is not checked, nor its bearing capacity, nor how quickly it may be loaded."
    given: Site
    model: Model
    met: bool
    value: float
    """The spacing, size or day, in the model's units."""
    varied: str
    """Its name as a column."""
    changes: dict[str, dict[str, Any]]
    """New values in the model's units, by list, item name and key. None takes a key away."""

    @cached_property
    def units(self) -> Units:
        return units_of(self.given)

    @property
    @abstractmethod
    def target(self) -> str:
        """What was asked, in words."""

    @property
    @abstractmethod
    def verdict(self) -> list[str]:
        """A headline, then the sentences that bear it out."""

    @abstractmethod
    def table(self) -> dict[str, Any]:
        """The columns of design.csv."""

    @abstractmethod
    def rows(self) -> list[dict[str, str]]:
        """That table, or the part of it that matters, as people read it."""

    @abstractmethod
    def numbers(self) -> dict[str, float]:
        """``limit_mm``, ``heave_limit_mm``, ``residual_mm``, ``heave_mm``, ``x`` and ``y``; NaN where there is none."""

    def coordinates(self, x: float, y: float) -> list[str]:
        decimals = 1 if unit_metres(self.given.crs) else 6
        return [f"{round(float(value), decimals) + 0.0:.{decimals}f}" for value in to_stated(self.given, x, y)]

    def where(self, x: float, y: float) -> str:
        return f"({', '.join(self.coordinates(x, y))})"


class CheapestOption(Outcome, Generic[Tried]):
    """The outcome of trying the options of one variable."""

    def __init__(self, variable: DesignVariable, search: Search[Tried], model: Model) -> None:
        self.variable, self.search, self.model, self.given = variable, search, model, variable.site
        self.met, self.value, self.varied = search.met, search.reported.value, variable.column
        self.changes = {variable.LIST: {item.name: variable.keys(item, self.value) for item in variable.items}}

    @abstractmethod
    def _leaves(self, trial: Tried) -> str:
        """The movement that governs an option, and its place."""

    @abstractmethod
    def _causes(self) -> Iterator[str]:
        """Why the nearest option fails, and what might do better."""

    @abstractmethod
    def _columns(self, trials: Sequence[Tried]) -> dict[str, Any]:
        """What the table says of some options' movements."""

    @abstractmethod
    def _cells(self, trial: Tried) -> dict[str, str]:
        """The same of one option, as people read it."""

    @cached_property
    def verdict(self) -> list[str]:
        variable, found = self.variable, self.search
        label = variable.label(found.reported.value)
        if not found.met:
            ends = " to ".join(map(variable.label, sorted({found.trials[0].value, found.trials[-1].value})))
            headline = f"The limit cannot be met by any {variable.what} of {variable.names}, from {ends}."
            return [headline, f"The nearest is {label}, which leaves {self._leaves(found.reported)}.", *self._causes()]
        lines = [f"The {variable.best} of {variable.names} is {label}.", f"It leaves {self._leaves(found.reported)}."]
        if found.cheaper:
            leaves = self._leaves(found.cheaper)
            return [*lines, f"The next cheaper option, {variable.label(found.cheaper.value)}, leaves {leaves}."]
        if isinstance(variable, Surcharge) and not found.reported.value:
            return [f"No surcharge is needed: the limit is met with {variable.names} at {label}.", lines[1]]
        return [*lines, "That is the cheapest option tried, so a cheaper one may do too."]

    def table(self) -> dict[str, Any]:
        """A row for each option, the cheapest first."""
        trials, variable = self.search.trials, self.variable
        quantities = [variable.quantities(trial.value) for trial in trials]
        return {
            variable.column: np.array([trial.value for trial in trials]),
            **{name: [each[name] for each in quantities] for name in quantities[0]},
            **self._columns(trials),
            "chosen": [self.met and trial is self.search.reported for trial in trials],
        }

    def rows(self) -> list[dict[str, str]]:
        """The options around the answer, and a spread of the others."""
        variable, found = self.variable, self.search
        trials, last = found.trials, len(found.trials) - 1
        picks = {
            n for n, each in enumerate(trials) if abs(n - found.position) <= _NEIGHBOURS or each.value == variable.given
        }
        spread = last if len(trials) <= 2 * _MOST_ROWS else _MOST_ROWS - 2 * _NEIGHBOURS
        picks |= {round(number * last / max(spread, 1)) for number in range(spread + 1)}
        rows = []
        for trial in (trials[number] for number in sorted(picks)):
            marks = ["design" if found.met else "nearest"] * (trial is found.reported)
            marks += ["as given"] * (trial.value == variable.given)
            row = {variable.title: variable.label(trial.value)}
            row |= shown_quantities(variable.quantities(trial.value), self.units) | self._cells(trial)
            rows.append(row | {"Meets": "yes" if trial.meets else "no", "": f"< {', '.join(marks)}" * bool(marks)})
        return rows
