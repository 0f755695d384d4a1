"""Learning from settlement plates: the multipliers that fit their readings, and what doubt is left."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..uncertainty import add_bands
from . import cautions, outputs
from .monitoring import monitor
from .posterior import posterior_of

if TYPE_CHECKING:
    from ...results import Progress, Results


def add_monitoring(results: "Results", *, workers: int | None, scheduler: Any, progress: "Progress") -> None:
    """Give the results of a fitted site their plates and, if it asks for samples, bands that heed the readings."""
    began, model = time.perf_counter(), results._model
    progress("Weighing the readings", 0.0)
    posterior = posterior_of(model, workers)
    found = monitor(model, posterior, results._checks.times)
    results._seconds["monitoring"] = time.perf_counter() - began
    if model.site.uncertainty.samples:
        study = add_bands(results, posterior, workers=workers, scheduler=scheduler, progress=progress)
        samples = study.ensemble.solve(posterior.pinned[:, 0], posterior.pinned[:, 1], found.days)
        found = replace(found, band=np.nanquantile(samples, [0.1, 0.9], axis=0, method="hazen"))
    results._outcome = replace(results._outcome, monitoring=found)
    outputs.add_tables(results._extras, found, results._outcome)
    told = [*cautions.about_fit(model.site, found), *results.messages]
    results.messages[:] = sorted(told, key=lambda message: message.kind == "note")
