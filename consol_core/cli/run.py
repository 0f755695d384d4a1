"""``consol run`` and ``consol demo``."""

import time
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import terminal

if TYPE_CHECKING:
    from ..batch.jobs import BatchJob, Options


class ProgressStyle(StrEnum):
    BAR = "bar"
    JSON = "json"


Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results, beside the site file.")]
NoMap = Annotated[bool, typer.Option("--no-map", help="Solve only the boreholes, points and structures.")]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Threads to use. Default: one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on the workers of this Dask scheduler.")]
ProgressOption = Annotated[ProgressStyle, typer.Option(help="json prints an object a line on standard error.")]


def run(
    sites: Annotated[list[Path], typer.Argument(metavar="SITE...", help="One site file, or several for a batch.")],
    out: Out = None,
    no_map: NoMap = False,
    every_cell: Annotated[bool, typer.Option("--every-cell", help="Solve every cell; interpolate none.")] = False,
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Also write the tables as a workbook.")] = False,
    dxf: Annotated[bool, typer.Option("--dxf", help="Also write the contours for CAD.")] = False,
    samples: Annotated[
        int | None, typer.Option(min=0, max=5000, metavar="N", help="Bands from N samples (200 is usual); 0 for none.")
    ] = None,
    leave_one_out: Annotated[
        bool, typer.Option("--leave-one-out", help="Predict each borehole from the others.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="In a batch, run unchanged jobs again too.")] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Solve a site, and write its maps, tables and report."""
    terminal.mode.json = progress is ProgressStyle.JSON
    began = time.perf_counter()
    from ..batch.jobs import Options, plan_jobs

    options = Options(not no_map, every_cell, xlsx, dxf, samples, leave_one_out)
    jobs, folder = plan_jobs(sites, out)
    if len(jobs) == 1:
        _run_one(jobs[0], options, workers, scheduler, began)
    else:
        _run_many(jobs, folder, options, workers, scheduler, reuse=not force)


def _run_one(job: "BatchJob", options: "Options", workers: int | None, scheduler: str | None, began: float) -> None:
    from ..batch.comparison import retire
    from ..batch.running import run_job
    from ..writers.destination import SUMMARY
    from .summaries import messages_in, show_run

    with terminal.progress_bar() as progress:
        done = run_job(job, options, workers, scheduler, progress)
    retire(job.folder, job.folder)
    assert done.summary is not None
    terminal.tell(messages_in(done.summary))
    seconds = done.seconds | {"total": time.perf_counter() - began}
    show_run(done.summary, job.folder, seconds["total"])
    rounded = {phase: round(value, 3) for phase, value in seconds.items()}
    terminal.event("done", summary=str((job.folder / SUMMARY).absolute()), seconds=rounded)


def _run_many(
    jobs: list["BatchJob"], folder: Path, options: "Options", workers: int | None, scheduler: str | None, reuse: bool
) -> None:
    from ..batch.comparison import INDEX, compare, retire
    from ..batch.running import run_jobs
    from ..writers.destination import SUMMARY
    from ..writers.folder import check_folder
    from .summaries import batch_messages, show_batch

    check_folder(folder, INDEX, ["comparison.csv", "comparison_points.csv"])
    runs = []
    try:
        with terminal.progress_bar() as progress:
            for each in run_jobs(jobs, options, workers, scheduler, progress, reuse):
                runs.append(each)
        terminal.tell(batch_messages(runs))
        index, messages = compare(runs, folder)
    except BaseException:
        for each in runs:
            if each.status == "done":
                retire(folder, each.job.folder)
        raise
    terminal.tell(messages)
    show_batch(runs, folder)
    first = next((str((run.job.folder / SUMMARY).absolute()) for run in runs if run.summary), None)
    terminal.event("done", summary=first, batch=str(index.absolute()))
    statuses = {run.status for run in runs}
    raise typer.Exit(1 if "failed" in statuses else 2 if "invalid" in statuses else 0)


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path("consol-demo"),
    no_run: Annotated[bool, typer.Option("--no-run", help="Only copy it.")] = False,
    progress: ProgressOption = ProgressStyle.BAR,
    job: Annotated[
        str | None, typer.Option(metavar="NAME", help="A worked job instead: pads, road, basement, tank or plates.")
    ] = None,
) -> None:
    """Copy the sample site out, and run it."""
    terminal.mode.json = progress is ProgressStyle.JSON
    from .sample import copy_sample

    terminal.tell(copy_sample(folder, job))
    typer.echo(f"The {'job' if job else 'sample site'} is {terminal.printable(folder / 'site.toml')}")
    if not no_run:
        run([folder / "site.toml"], progress=progress)
