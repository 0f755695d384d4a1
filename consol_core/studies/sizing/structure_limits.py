"""Designing to the structures' own limits, which are checked exactly as an ordinary run checks them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...analysis.model import Model
from ...checks import Checks
from ...checks.measures import MovementMeasure
from ...checks.structures import MeasureCheck, StructureCheck, check_structure
from ...checks.tables import ratio_text
from ...checks.times import close_times
from ...display.units import MISSING, Units, elapsed
from ...ground import GroundModel
from ...mapping.pool import Pool, reported
from ...messages import InputError, Message, Progress, error, listed
from ...site import Site
from ...site.frame import to_stated
from ...site.structures import Structure
from .cautions import about_dearer
from .outcome import CheapestOption
from .search import Search
from .variables import DesignVariable

Limited = tuple[StructureCheck, MeasureCheck]


@dataclass(frozen=True)
class StructureTrial:
    """An option, with the checks of the structures that it is for."""

    value: float
    checks: tuple[StructureCheck, ...]

    @classmethod
    def of(cls, value: float, model: Model, structures: Sequence[Structure]) -> "StructureTrial":
        days = close_times(model.site)
        return cls(value, tuple(check_structure(model, each, days) for each in structures))

    @cached_property
    def limited(self) -> list[Limited]:
        """Each measure that has a limit, but for those that its structure has too few supports to show."""
        pairs = ((check, finding) for check in self.checks for finding in check.findings if finding.limit is not None)
        return [(check, one) for check, one in pairs if one.verdict != "unknown" or np.isnan(check.surface).any()]

    @property
    def governing(self) -> Limited:
        return max(self.limited, key=lambda pair: use_of(pair[1]))

    @property
    def use(self) -> float:
        return use_of(self.governing[1])

    @property
    def meets(self) -> bool:
        return self.use <= 1

    def messages(self, site: Site) -> list[Message]:
        return Checks(site, close_times(site), (), self.checks).messages

    def numbers(self, site: Site) -> dict[str, float]:
        """As ``Outcome.numbers``: the movements are those that the structures count."""
        check, finding = self.governing
        moved = np.concatenate([each.surface.ravel() for each in self.checks])
        limits = [one.limit or 0 for _, one in self.limited if one.measure.key in ("settlement", "residual")]
        limit, (x, y) = min(limits, default=math.nan), to_stated(site, *check.place(finding))
        greatest = {"residual_mm": float(moved.max()), "heave_mm": float(np.maximum(-moved.min(), 0)) + 0.0}
        return {"limit_mm": limit, "heave_limit_mm": limit, **greatest, "x": float(x), "y": float(y)}


def use_of(finding: MeasureCheck) -> float:
    """The share of its limit that a measure uses; infinite where the solver failed."""
    return math.inf if math.isnan(finding.value) else finding.utilisation or 0.0


def amount(measure: MovementMeasure, value: float, units: Units) -> str:
    text = ratio_text(measure, value) or MISSING if measure.is_ratio else units.movement.text(value, 1)
    return text.replace("\N{NO-BREAK SPACE}", " ")


def against_limit(finding: MeasureCheck, units: Units) -> str:
    value, limit = (amount(finding.measure, each, units) for each in (finding.value, finding.limit or 0))
    return f"{finding.measure.title.lower()} of {value} against {limit}"


def limits_in_words(trial: StructureTrial, site: Site, units: Units) -> str:
    names = listed((f'"{check.name}"' for check in trial.checks), 3)
    limits = (f"{one.measure.title.lower()} {amount(one.measure, one.limit or 0, units)}" for _, one in trial.limited)
    return f"The limits of {names} to {elapsed(site.times[-1])}: {listed(dict.fromkeys(limits), 7)}"


class StructureSizing(CheapestOption[StructureTrial]):
    """The cheapest option at which some structures pass."""

    @cached_property
    def target(self) -> str:
        return limits_in_words(self.search.reported, self.given, self.units)

    def numbers(self) -> dict[str, float]:
        return self.search.reported.numbers(self.given)

    def messages(self) -> list[Message]:
        dearer = self.search.trials[self.search.position + 1 :] if self.met else []
        return [
            *about_dearer([t.value for t in dearer if not t.meets], self.variable),
            *self.search.reported.messages(self.model.site),
        ]

    def _leaves(self, trial: StructureTrial) -> str:
        check, finding = trial.governing
        return f'"{check.name}" with {against_limit(finding, self.units)}, at {self.where(*check.place(finding))}'

    def _causes(self) -> Iterator[str]:
        *others, last = self.variable.other_remedies()
        yield f"Try {', '.join(others)} or {last}."

    def _columns(self, trials: Sequence[StructureTrial]) -> dict[str, Any]:
        numbers = [trial.numbers(self.given) for trial in trials]
        return {
            "settlement_mm": np.array([each["residual_mm"] for each in numbers]),
            "structure": [trial.governing[0].name for trial in trials],
            "measure": [trial.governing[1].measure.key for trial in trials],
            "utilisation": np.array([trial.use for trial in trials]),
            **{key: np.array([each[key] for each in numbers]) for key in "xy"},
            "meets": [trial.meets for trial in trials],
        }

    def _cells(self, trial: StructureTrial) -> dict[str, str]:
        finding = trial.governing[1]
        value = amount(finding.measure, finding.value, self.units)
        return {"Governed by": finding.measure.title, "Value": value, "Of limit": f"{100 * trial.use:.0f} %"}


def size_for_structures(
    variable: DesignVariable, structures: Sequence[Structure], ground: GroundModel, pool: Pool, progress: Progress
) -> StructureSizing:
    """A structure has few places, so every option is checked in full."""
    given = Model(variable.site, ground=ground)

    def model(value: float) -> Model:
        return Model(variable.applied(value), ground=ground, stress=given.stress)

    def tried(value: float) -> StructureTrial:
        return StructureTrial.of(value, model(value), structures)

    def each(values: Sequence[float]) -> list[StructureTrial]:
        done = pool.run((), [partial(tried, value) for value in values])
        return list(reported(done, len(values), partial(progress, "Trying the options")))

    trials = each(variable.options)
    require_limits(trials[0])
    if trials[0].meets and (more := variable.cheaper_still()):
        trials = each(more) + trials
    index = next((number for number, trial in enumerate(trials) if trial.meets), None)
    best = min(trials, key=lambda trial: trial.use) if index is None else trials[index]
    return StructureSizing(variable, Search(trials, best, trials[index - 1] if index else None), model(best.value))


def require_limits(trial: StructureTrial) -> None:
    if not trial.limited:
        names = listed(f'"{check.name}"' for check in trial.checks)
        fix = "Add one, such as max_settlement, or give --limit."
        raise InputError(error(f"No limit of {names} can be checked.", "structures", fix))
