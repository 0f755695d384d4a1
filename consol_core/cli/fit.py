"""``consol fit``."""

import time
from pathlib import Path
from typing import Annotated, Any

import typer

from . import terminal
from .run import NoMap, Out, ProgressOption, ProgressStyle, Scheduler, Workers

_MOST_PLATES = 20  # in the terminal


def fit(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The site file. It is not changed.")],
    readings: Annotated[
        Path, typer.Argument(metavar="READINGS", help="A table of point; date or time_days; settlement_mm or level.")
    ],
    out: Out = None,
    until: Annotated[
        str | None, typer.Option(metavar="TIME", help="Hold back later readings, to test the forecast against them.")
    ] = None,
    samples: Annotated[
        int | None, typer.Option(min=0, max=5000, metavar="N", help="For the bands. Default: the site's, or else 100.")
    ] = None,
    no_map: NoMap = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Fit the soils to settlement-plate readings, and forecast from them."""
    terminal.mode.json = progress is ProgressStyle.JSON
    began = time.perf_counter()
    from ..api.fitting import fit_site
    from ..batch.comparison import retire
    from ..messages import InputError, error, part_of
    from ..readers.site_file import site_file_at
    from ..studies.running import run_site
    from ..writers.destination import FITTED, SUMMARY, check_destination
    from ..writers.fit_text import with_fit
    from ..writers.folder import check_folder, read_index
    from ..writers.outputs import WriteOptions, write_results
    from ..writers.site_file import SiteFile
    from .summaries import messages_in, show_run

    file = SiteFile(site_file_at(site))
    asked = file.site.uncertainty.model_copy(update={"samples": samples or 0})
    if faults := [error(fault.text, "--samples", fault.fix) for fault in asked.findings()]:
        raise InputError(faults)
    folder = out or file.path.parent / "results"
    check_destination(folder, map=not no_map)
    check_folder(folder, SUMMARY, [FITTED])
    with terminal.progress_bar() as tell:
        fitted = fit_site(file.site, readings, until=until, workers=workers, progress=part_of(tell, 0.0, 0.15))
        if samples is not None:
            fitted = fitted.model_copy(
                update={"uncertainty": fitted.uncertainty.model_copy(update={"samples": samples})}
            )
        seconds = {"fitting": time.perf_counter() - began}
        solving = part_of(tell, 0.15, 0.9)
        run = run_site(fitted, map=not no_map, workers=workers, scheduler=scheduler, progress=solving)
        heading = f"{file.path.name}, fitted to {readings.name} by Consol: see [fit] at the end."
        sampling = fitted.uncertainty.model_dump(include={"samples", "solved_cells"}, exclude_unset=True)
        tables = {"uncertainty": sampling, "fit": None}
        text, solved = with_fit(file.changed({}, folder, heading, tables), fitted.fit), time.perf_counter()
        path = write_results(run, folder, WriteOptions(fitted_site=text), workers, part_of(tell, 0.9, 1.0))
        seconds |= {**run.seconds, "writing": time.perf_counter() - solved}
    retire(folder, folder)
    summary = read_index(path) or {}
    terminal.tell(messages_in(summary))
    seconds["total"] = time.perf_counter() - began
    _show_fit(summary["fit"], summary["time_labels"][-1])
    show_run(summary, folder, seconds["total"])
    typer.echo(f"The fitted site is {terminal.printable(folder / FITTED)}")
    rounded = {phase: round(value, 3) for phase, value in seconds.items()}
    terminal.event("done", summary=str(path.absolute()), site=str((folder / FITTED).absolute()), seconds=rounded)


def _show_fit(found: dict[str, Any], when: str) -> None:
    from .summaries import counted, millimetres, show_table

    plates, before, after = found["plates"], millimetres(found["unfitted_rms_mm"]), millimetres(found["rms_mm"])
    title = typer.style(f"Fitted to {counted(len(plates), 'plate')}", bold=True)
    typer.echo(f"\n{title}  (the root mean square miss falls from {before} to {after} mm)\n")
    show_table(
        [
            {
                "Property": terminal.printable(f"{row['soil']}: {row['property']}"),
                "Multiplier": f"{row['multiplier']:.2f}",
                "P10 to P90": f"{row['p10']:.2f} to {row['p90']:.2f}",
                "Verdict": typer.style(row["verdict"], dim=row["verdict"].startswith("not")),
            }
            for row in found["multipliers"]
        ]
    )
    typer.echo()
    columns = {"Last read": "last_mm", f"At {when}": "forecast_mm", "P10": "p10_mm", "P90": "p90_mm"}
    columns |= {"Asaoka": "asaoka_mm", "Hyperbolic": "hyperbolic_mm"}
    show_table(
        [
            {"Plate (mm)": terminal.printable(row["point"])}
            | {title: millimetres(row[key]) or "-" for title, key in columns.items()}
            | {"": row["remark"].partition(":")[0].lower()}
            for row in plates[:_MOST_PLATES]
        ]
    )
    typer.echo("\nAsaoka's and the hyperbolic forecast are final settlements, if the load stayed as it was last read.")
