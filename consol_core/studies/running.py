"""A whole run: the ordinary one, and then the studies that its site asks for.

A study reads a run and returns a record of its own. The functions here give a new run that holds it.
Studies are imported where they are used, since they load SciPy's optimisers.
"""

import time
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ..mapping.pool import Pool, open_pool
from ..messages import Message, Progress, part_of, warnings_first
from ..results.record import RunRecord
from ..results.solving import Spare, solve_site
from ..site import Site
from ..site.uncertainty import NO_BANDS
from .what_if.study import what_if

if TYPE_CHECKING:
    from .uncertainty.ensemble import Ensemble


def run_site(
    site: Site,
    *,
    map: bool = True,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
    spare: Spare | None = None,
) -> RunRecord:
    """The arguments are those of ``analyse``, and the ``spare`` of ``solve_site``."""
    options, tell = site.uncertainty, progress or (lambda phase, fraction: None)
    tested = 0.1 if options.samples else 1.0
    solved = tested * (0.7 if options.leave_one_out else 1.0)
    run = solve_site(
        site, map=map, workers=workers, scheduler=scheduler, progress=part_of(tell, 0.0, solved), spare=spare
    )
    with open_pool(workers, scheduler) as pool:
        run = _with_what_ifs(run, pool, part_of(tell, solved, solved))
        if options.leave_one_out:
            run = _with_leave_one_out(run, pool, part_of(tell, solved, tested))
        if site.fit.plates:
            return _with_monitoring(run, workers, pool, part_of(tell, tested, 1.0))
        if options.samples:
            return _with_stated_spreads(run, pool, part_of(tell, tested, 1.0))
    if options.given("limit", "residual_limit") or any(soil.spread for soil in site.soils):
        return _told(run, *run.messages, NO_BANDS)
    return run


def _with_what_ifs(run: RunRecord, pool: Pool, progress: Progress) -> RunRecord:
    began = time.perf_counter()
    progress("Trying the alternatives", 0.0)
    found = what_if(run, pool)
    seconds = {**run.seconds, "what-ifs": time.perf_counter() - began}
    return _told(replace(run, what_if=found.rows, checks=found.checks, seconds=seconds), *found.messages, *run.messages)


def _with_leave_one_out(run: RunRecord, pool: Pool, progress: Progress) -> RunRecord:
    from .uncertainty.cautions import about_leave_one_out
    from .uncertainty.leave_one_out import leave_one_out

    found = leave_one_out(run, pool, partial(progress, "Leaving out each borehole"))
    return _told(replace(run, leave_one_out=found), *run.messages, *about_leave_one_out(found))


def _with_stated_spreads(run: RunRecord, pool: Pool, progress: Progress) -> RunRecord:
    from .uncertainty.cautions import about_spreads
    from .uncertainty.draws import LognormalDraws
    from .uncertainty.ensemble import Ensemble

    ensemble = Ensemble(run.model, LognormalDraws(run.site))
    return _with_percentiles(run, ensemble, pool, progress, *about_spreads(run.model))


def _with_monitoring(run: RunRecord, workers: int | None, pool: Pool, progress: Progress) -> RunRecord:
    """A fitted site's plates and, if it asks for samples, percentiles that heed the readings."""
    from .fitting.cautions import about_fit
    from .fitting.monitoring import monitor
    from .fitting.posterior import posterior_of
    from .uncertainty.ensemble import Ensemble

    began = time.perf_counter()
    progress("Weighing the readings", 0.0)
    posterior = posterior_of(run.model, workers)
    ensemble = Ensemble(run.model, posterior) if run.site.uncertainty.samples else None
    found = monitor(run.model, posterior, run.curve_times, ensemble)
    seconds = {"monitoring": time.perf_counter() - began}
    if ensemble:
        run = _with_percentiles(run, ensemble, pool, progress)
    run = replace(run, monitoring=found, seconds={**run.seconds, **seconds})
    return _told(run, *about_fit(run.site, found), *run.messages)


def _with_percentiles(
    run: RunRecord, ensemble: "Ensemble", pool: Pool, progress: Progress, *told: Message
) -> RunRecord:
    from .uncertainty.cautions import about_percentiles
    from .uncertainty.study import sample_percentiles

    began = time.perf_counter()
    found = sample_percentiles(run, ensemble, pool, partial(progress, "Sampling"))
    run = replace(run, uncertainty=found, seconds={**run.seconds, "sampling": time.perf_counter() - began})
    return _told(run, *run.messages, *told, *about_percentiles(found, ensemble))


def _told(run: RunRecord, *messages: Message) -> RunRecord:
    return replace(run, messages=tuple(warnings_first(messages)))
