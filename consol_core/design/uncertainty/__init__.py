"""How sure the answer is: bands from many samples of the ground, and a test against each borehole."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...figures.outcome import coordinates
from ...mapping.pool import open_pool
from ...messages import Message, note, warning
from ...site.uncertainty import NO_BANDS
from . import cautions, outputs
from .draws import Draws, Scatter
from .ensemble import Ensemble
from .leave_one_out import leave_one_out
from .study import Study, study

if TYPE_CHECKING:
    from ...results import Progress, Results


def add_bands(
    results: "Results",
    draws: Draws | None = None,
    *,
    workers: int | None = None,
    scheduler: Any = None,
    progress: "Progress | None" = None,
) -> Study:
    """Give results their percentiles and probabilities: from ``draws``, or else from the site's spreads."""
    began, model, outcome = time.perf_counter(), results._model, results._outcome
    ensemble = Ensemble(model, draws or Scatter(model.site))
    places = np.column_stack(coordinates(outcome.places))
    with open_pool(workers, scheduler) as pool:
        found = study(ensemble, places, results._checks, results._surface, pool, _phase(progress, "Sampling"))
    outputs.add_study(results._extras, found, outcome, results.grid)
    _tell(results, [*(() if draws else cautions.about_spreads(model)), *cautions.about_study(found)], NO_BANDS)
    results._outcome = replace(outcome, study=found)
    results._seconds["sampling"] = time.perf_counter() - began
    return found


def add_leave_one_out(
    results: "Results", *, workers: int | None = None, scheduler: Any = None, progress: "Progress | None" = None
) -> None:
    """Give results the test of their ground model against each borehole."""
    outcome, place = results._outcome, "[uncertainty] leave_one_out"
    governing, phase = outcome.governing[1:], _phase(progress, "Leaving out each borehole")
    with open_pool(workers, scheduler) as pool:
        found = leave_one_out(results._model, governing, outcome.governing_step, pool, phase)
    if found is None:
        _tell(results, [warning("With boreholes at only one place, none can be left out.", place)])
        return
    if len(found.names) < found.of:
        _tell(results, [note(f"{len(found.names)} of the {found.of:,} boreholes were left out in turn.", place)])
    outputs.add_left_out(results._extras, found, results.site)
    results._outcome = replace(outcome, left_out=found)


def _phase(progress: "Progress | None", name: str) -> Callable[[float], None]:
    return partial(progress, name) if progress else lambda fraction: None


def _tell(results: "Results", messages: Iterable[Message], outdated: Message | None = None) -> None:
    kept = [message for message in (*results.messages, *messages) if message != outdated]
    results.messages[:] = sorted(kept, key=lambda message: message.kind == "note")
