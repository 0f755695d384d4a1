"""``consol init``: a first site file from logs and tests."""

import json
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..messages import InputError
from .summaries import counted
from .terminal import printable, tell

if TYPE_CHECKING:
    from ..init import DraftedJob


class InputUnits(StrEnum):
    SI = "SI"
    US = "US"


def init(
    data: Annotated[
        list[Path],
        typer.Argument(
            metavar="DATA",
            help="Files or folders: AGS, GEF, BRO XML, and tables of boreholes or cones.",
            show_default=False,
        ),
    ],
    out: Annotated[Path, typer.Option(help="The job's folder. Nothing in it is overwritten.", metavar="DIR")],
    crs: Annotated[str | None, typer.Option(help="The coordinate system, such as EPSG:27700.")] = None,
    layers: Annotated[
        Path | None, typer.Option(help="The table of strata, if DATA lists only the holes.", metavar="FILE")
    ] = None,
    input_units: Annotated[
        InputUnits | None,
        typer.Option(
            case_sensitive=False,
            metavar="SI|US",
            help="US: bare numbers, in a table and in the job, are feet, psf and pcf.",
        ),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would be made, and write nothing.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the outcome as one JSON object.")] = False,
) -> None:
    """Draft a site file from boreholes and cones, with a first reading of the soils and an example load."""
    from ..init import start_job

    try:
        job = start_job(
            data, out, crs=crs, layers=layers, write=not dry_run, input_units=input_units and input_units.value
        )
    except InputError as problem:
        if as_json:
            print(json.dumps({"errors": [str(message) for message in problem.errors]}))
        raise
    if as_json:
        print(json.dumps(_as_object(job)))
    else:
        _show(job)


def _as_object(job: "DraftedJob") -> dict[str, Any]:
    location = job.draft.location
    keys = ("crs", "name", "latitude", "longitude", "location")
    return {
        "site": job.site and str(job.site.resolve()),
        "files": job.files,
        "name": job.name,
        "crs": location.crs,
        "location": location.position and f"The site lands {location.position.location}.",
        "candidates": [{key: asdict(position)[key] for key in keys} for position in location.candidates],
        "boreholes": len(job.draft.data.holes),
        "cones": len(job.draft.traces),
        "spts": len(job.draft.data.field.spts),
        "oedometer_tests": len(job.draft.data.specimens),
        "soils": [
            {"name": soil.group.name, "strata": len(soil.group.strata)}
            | {"thickness_m": round(soil.group.thickness, 2), "unconfirmed": soil.unconfirmed}
            for soil in job.draft.soils
        ],
        "strata_to_check": [stratum.as_object() for stratum in job.draft.review],
        "warnings": [str(message) for message in job.messages if message.kind == "warning"],
        "notes": [str(message) for message in job.messages if message.kind == "note"],
        "errors": [],
    }


def _show(job: "DraftedJob") -> None:
    from ..init.review import review_lines
    from ..site.quantities import LENGTH

    data, position, units = job.draft.data, job.draft.location.position, job.draft.request.units
    tell(job.messages)
    used = sum(len(soil.readings) for soil in job.draft.soils)
    tests = counted(len(data.specimens), "oedometer test", none="no")
    tests += f" ({used} used)" if used < len(data.specimens) else ""
    cones, spts = len(job.draft.traces), len(data.field.spts)
    counts = ((len(data.holes) - cones, "borehole"), (cones, "cone"), (spts, "SPT"))
    lines = ["", f"{job.name}: {''.join(f'{counted(*each)}, ' for each in counts if each[0])}{tests}."]
    if position:
        lines.append(f"In {position.crs} the site lands {position.location}.")
    width = max(len(soil.group.name) for soil in job.draft.soils)
    lines += ["", f"  {'Soil':<{width}}  {f'Logged ({LENGTH.bare_unit(units)})':>11}  Not measured"]
    for soil in job.draft.soils:
        guessed = ", ".join(soil.unconfirmed) or ("(skipped)" if soil.skipped else "-")
        lines.append(
            f"  {soil.group.name:<{width}}  {soil.group.thickness / LENGTH.bare_size(units):>11.1f}  {guessed}"
        )
    if job.site:
        quoted = f'"{job.site}"' if " " in str(job.site) else job.site
        lines += ["", f"Wrote {', '.join(job.files)} in {job.site.parent}."]
        lines.append(f"Check the soils and replace the example load. For a first map: consol run {quoted}")
    lines += review_lines(job.draft.review, units)
    print("\n".join(map(printable, lines)))
