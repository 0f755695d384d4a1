"""Running jobs: one, or many of which any may fail."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

from ..mapping.pool import connect, threads
from ..messages import InputError, Message, Progress, error, failure, part_of
from ..writers.folder import is_whole, read_index
from ..writers.outputs import SUMMARY, check_destination
from .jobs import Job, Options

_JOBS_ON_A_CLUSTER = 4  # at once, so that small jobs keep its workers busy
_SOLVING_SHARE = 0.8  # of a job's progress


@dataclass(frozen=True)
class Run:
    """What came of a job."""

    job: Job
    status: Literal["done", "unchanged", "invalid", "failed"]
    summary: dict[str, Any] | None = None
    errors: Sequence[Message] = ()
    seconds: dict[str, float] = field(default_factory=dict)


def run_job(
    job: Job, options: Options, workers: int | None, scheduler: Any, progress: Progress, *, reuse: bool = False
) -> Run:
    """Solve and write one job. With ``reuse``, results that are whole and current are kept instead."""
    began = time.perf_counter()
    progress("Reading", 0.0)
    site = job.site(options)
    fingerprint = job.fingerprint(site, options)
    check_destination(job.folder, map=options.map)
    _spare_site_file(job)
    earlier = read_index(job.folder / SUMMARY) if reuse else None
    if earlier and earlier.get("fingerprint") == fingerprint and is_whole(job.folder, earlier):
        return Run(job, "unchanged", earlier)
    read = time.perf_counter()
    from ..api.results import analyse

    seconds = {"reading": read - began, "imports": time.perf_counter() - read}
    solving, writing = part_of(progress, 0.0, _SOLVING_SHARE), part_of(progress, _SOLVING_SHARE, 1.0)
    results = analyse(site, map=options.map, workers=workers, scheduler=scheduler, progress=solving)
    results._extras.summary["fingerprint"] = fingerprint
    path = results.write(job.folder, xlsx=options.xlsx, dxf=options.dxf, progress=writing)
    return Run(job, "done", read_index(path), seconds=seconds | results._seconds)


def _spare_site_file(job: Job) -> None:
    """A fitted site file is one of a folder's results, which a run into that folder would take away."""
    earlier = read_index(job.folder / SUMMARY) if job.path.resolve().parent == job.folder.resolve() else None
    if earlier and job.path.name in earlier["checksums"]:
        text = f"{job.path.name} is one of the results here, which this run would replace."
        raise InputError(error(text, str(job.folder), "Choose another --out."))


def run_jobs(
    jobs: Sequence[Job], options: Options, workers: int | None, scheduler: str | None, progress: Progress, reuse: bool
) -> Iterator[Run]:
    """What comes of each job, in order. A fault in one is recorded, and the rest go on."""
    fractions = dict.fromkeys(jobs, 0.0)
    lock = threading.Lock()

    def tell(job: Job, phase: str, fraction: float) -> None:
        with lock:
            fractions[job] = fraction
            progress(f"{job.name}: {phase}", sum(fractions.values()) / len(jobs))

    def attempt(job: Job, client: Any) -> Run:
        try:
            return run_job(job, options, workers, client, partial(tell, job), reuse=reuse)
        except InputError as problem:
            return Run(job, "invalid", errors=problem.errors)
        except Exception as problem:
            return Run(job, "failed", errors=[failure(problem)])
        finally:
            fractions[job] = 1.0

    if scheduler is None:
        yield from (attempt(job, None) for job in jobs)
        return
    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler))
        pool = stack.enter_context(threads(_JOBS_ON_A_CLUSTER))
        yield from pool.run((client,), (partial(attempt, job) for job in jobs))
