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
from ..writers.destination import SUMMARY, check_destination
from ..writers.folder import is_whole, read_index
from .jobs import BatchJob, Options

_JOBS_ON_A_CLUSTER = 4  # at once, so that small jobs keep its workers busy
_SOLVING_SHARE = 0.8  # of a job's progress


@dataclass(frozen=True)
class JobResult:
    """What came of a job."""

    job: BatchJob
    status: Literal["done", "unchanged", "invalid", "failed"]
    summary: dict[str, Any] | None = None
    errors: Sequence[Message] = ()
    seconds: dict[str, float] = field(default_factory=dict)


def run_job(
    job: BatchJob, options: Options, workers: int | None, scheduler: Any, progress: Progress, *, reuse: bool = False
) -> JobResult:
    """Solve and write one job. With ``reuse``, results that are whole and current are kept instead."""
    began = time.perf_counter()
    progress("Reading", 0.0)
    site = job.site(options)
    fingerprint = job.fingerprint(site, options)
    check_destination(job.folder, map=options.map)
    _spare_site_file(job)
    earlier = read_index(job.folder / SUMMARY) if reuse else None
    if earlier and earlier.get("fingerprint") == fingerprint and is_whole(job.folder, earlier):
        return JobResult(job, "unchanged", earlier)
    read = time.perf_counter()
    from ..studies.running import run_site
    from ..writers.outputs import WriteOptions, load_map_writers, write_results

    seconds = {"reading": read - began, "imports": time.perf_counter() - read}
    solving, writing = part_of(progress, 0.0, _SOLVING_SHARE), part_of(progress, _SOLVING_SHARE, 1.0)
    spare = load_map_writers if options.map else None
    run = run_site(site, map=options.map, workers=workers, scheduler=scheduler, progress=solving, spare=spare)
    solved = time.perf_counter()
    path = write_results(run, job.folder, WriteOptions(options.xlsx, options.dxf, fingerprint), workers, writing)
    seconds |= {**run.seconds, "writing": time.perf_counter() - solved}
    return JobResult(job, "done", read_index(path), seconds=seconds)


def _spare_site_file(job: BatchJob) -> None:
    """A fitted site file is one of a folder's results, which a run into that folder would take away."""
    earlier = read_index(job.folder / SUMMARY) if job.path.resolve().parent == job.folder.resolve() else None
    if earlier and job.path.name in earlier["checksums"]:
        text = f"{job.path.name} is one of the results here, which this run would replace."
        raise InputError(error(text, str(job.folder), "Choose another --out."))


def run_jobs(
    jobs: Sequence[BatchJob],
    options: Options,
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
    reuse: bool,
) -> Iterator[JobResult]:
    """What comes of each job, in order. A fault in one is recorded, and the rest go on."""
    fractions = dict.fromkeys(jobs, 0.0)
    lock = threading.Lock()

    def tell(job: BatchJob, phase: str, fraction: float) -> None:
        with lock:
            fractions[job] = fraction
            progress(f"{job.name}: {phase}", sum(fractions.values()) / len(jobs))

    def attempt(job: BatchJob, client: Any) -> JobResult:
        try:
            return run_job(job, options, workers, client, partial(tell, job), reuse=reuse)
        except InputError as problem:
            return JobResult(job, "invalid", errors=problem.errors)
        except Exception as problem:
            return JobResult(job, "failed", errors=[failure(problem)])
        finally:
            fractions[job] = 1.0

    if scheduler is None:
        yield from (attempt(job, None) for job in jobs)
        return
    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler))
        pool = stack.enter_context(threads(_JOBS_ON_A_CLUSTER))
        yield from pool.run((client,), (partial(attempt, job) for job in jobs))
