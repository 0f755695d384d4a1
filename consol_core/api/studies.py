"""What a site may ask for beyond the ordinary run: bands, the leave-one-out test, and its plates."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..figures.outcome import coordinates
from ..mapping.pool import open_pool
from ..messages import Message, Progress, note, warning, warnings_first
from ..site.uncertainty import NO_BANDS
from ..studies.fitting.cautions import about_fit
from ..studies.fitting.monitoring import monitor
from ..studies.fitting.posterior import posterior_of
from ..studies.uncertainty.cautions import about_spreads, about_study
from ..studies.uncertainty.draws import Draws, Scatter
from ..studies.uncertainty.ensemble import Ensemble
from ..studies.uncertainty.leave_one_out import leave_one_out
from ..studies.uncertainty.study import Study, study
from ..writers.monitoring import add_fit
from ..writers.uncertainty import add_left_out, add_study

if TYPE_CHECKING:
    from .results import Results


def add_bands(
    results: "Results",
    draws: Draws | None = None,
    *,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
) -> Study:
    """Give results their percentiles and probabilities: from ``draws``, or else from the site's spreads."""
    began, model, outcome = time.perf_counter(), results._model, results._outcome
    ensemble = Ensemble(model, draws or Scatter(model.site))
    places = np.column_stack(coordinates(outcome.places))
    with open_pool(workers, scheduler) as pool:
        found = study(ensemble, places, results._checks, results._surface, pool, _phase(progress, "Sampling"))
    add_study(results._extras, found, outcome, results.grid)
    _tell(results, [*(() if draws else about_spreads(model)), *about_study(found)], NO_BANDS)
    results._outcome = replace(outcome, study=found)
    results._seconds["sampling"] = time.perf_counter() - began
    return found


def add_leave_one_out(
    results: "Results", *, workers: int | None = None, scheduler: Any = None, progress: Progress | None = None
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
    add_left_out(results._extras, found, results.site)
    results._outcome = replace(outcome, left_out=found)


def add_monitoring(results: "Results", *, workers: int | None, scheduler: Any, progress: Progress) -> None:
    """Give the results of a fitted site their plates and, if it asks for samples, bands that heed the readings."""
    began, model = time.perf_counter(), results._model
    progress("Weighing the readings", 0.0)
    posterior = posterior_of(model, workers)
    found = monitor(model, posterior, results._checks.times)
    results._seconds["monitoring"] = time.perf_counter() - began
    if model.site.uncertainty.samples:
        bands = add_bands(results, posterior, workers=workers, scheduler=scheduler, progress=progress)
        samples = bands.ensemble.solve(posterior.pinned[:, 0], posterior.pinned[:, 1], found.days)
        found = replace(found, band=np.nanquantile(samples, [0.1, 0.9], axis=0, method="hazen"))
    results._outcome = replace(results._outcome, monitoring=found)
    add_fit(results._extras, found, results._outcome)
    told = [*about_fit(model.site, found), *results.messages]
    results.messages[:] = warnings_first(told)


def _phase(progress: Progress | None, name: str) -> Callable[[float], None]:
    return partial(progress, name) if progress else lambda fraction: None


def _tell(results: "Results", messages: Iterable[Message], outdated: Message | None = None) -> None:
    kept = [message for message in (*results.messages, *messages) if message != outdated]
    results.messages[:] = warnings_first(kept)
