"""``consol check`` and ``consol schema``."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..messages import InputError, Message
from . import terminal

if TYPE_CHECKING:
    from ..site import Site


def check(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as one JSON object.")] = False,
) -> None:
    """Validate a site file and its scenarios, without solving."""
    from dataclasses import replace

    from ..batch.jobs import Options, plan_jobs

    jobs, _ = plan_jobs([site], None)
    facts: dict[str, Any] = {"boreholes": []}
    messages: list[Message] = []
    for job in jobs:
        try:
            own, found = _examine(job.site(Options()))
        except InputError as problem:
            messages += problem.errors
            if job.scenario is None:
                break  # Every scenario would repeat the site's own faults.
        else:
            if job.scenario is None:
                facts, messages = own, found
            else:
                label = f"scenario {job.scenario['name']!r}"
                new = [message for message in found if message not in messages]
                messages += [replace(each, place=": ".join(filter(None, (label, each.place)))) for each in new]
    facts["scenarios"] = [job.scenario["name"] for job in jobs if job.scenario]
    texts = {f"{kind}s": [str(each) for each in messages if each.kind == kind] for kind in ("error", "warning", "note")}
    if as_json:
        print(json.dumps(texts | facts, indent=1))
    else:
        terminal.tell(sorted(messages, key=lambda message: ("note", "warning", "error").index(message.kind)))
        if not texts["errors"]:
            typer.echo(terminal.printable(f"{site} is ready to run: {_contents(facts)}."))
    raise typer.Exit(2 if texts["errors"] else 0)


def schema() -> None:
    """Print the site file's JSON Schema, for an editor."""
    from ..readers.schema import json_schema

    print(json.dumps(json_schema(), indent=1))


def _examine(site: "Site") -> tuple[dict[str, Any], list[Message]]:
    """Build all that a run builds before it solves, since that may find more to tell."""
    from ..analysis.model import Model
    from ..mapping.grid import plan_map

    model = Model(site)
    grid, _, messages = plan_map(model.site)
    facts = {
        "name": site.name,
        "crs": site.crs,
        "boreholes": [hole.id for hole in site.boreholes],
        "soils": [soil.name for soil in site.soils if not soil.skip],
        "loads": [load.name for load in site.loads],
        "times_days": list(site.times),
        "map": {"cell": grid.cell, "rows": grid.rows, "columns": grid.columns},
    }
    return facts, [*model.messages, *messages]


def _contents(facts: dict[str, Any]) -> str:
    from .summaries import counted

    lists = {"borehole": "boreholes", "soil": "soils", "load": "loads", "time": "times_days", "scenario": "scenarios"}
    parts = [counted(len(facts[key]), word) for word, key in lists.items() if facts[key]]
    return ", ".join([*parts, "{columns:,} × {rows:,} cells of {cell:g} m".format(**facts["map"])])
