"""``consol design``."""

import re
import shutil
import textwrap
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import terminal
from .options import option
from .run import ProgressOption, ProgressStyle, Workers

if TYPE_CHECKING:
    from ..studies.sizing.outcome import Outcome

_UNBROKEN = re.compile(r"\([^()]*\)|\d (mm|m|in|ft)\b")


class Vary(StrEnum):
    SPACING = "spacing"
    SURCHARGE = "surcharge"
    REMOVAL = "removal"
    LENGTH = "length"
    PADS = "pads"


def design(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="A site file, with the works at any trial size.")],
    vary: Annotated[
        Vary,
        typer.Option(help="Find the widest spacing, lowest surcharge, earliest removal, least depth or smallest pads."),
    ],
    limit: Annotated[
        str | None,
        option(
            "MM",
            'On settlement after handover, or of each pad: mm, or like "2 in". Default: those of the structures.',
        ),
    ] = None,
    zone: Annotated[
        list[str] | None, option("NAME", "The structure, zone or load that must meet it. Default: the item.")
    ] = None,
    item: Annotated[
        list[str] | None, option("NAME", "The drains, treatment or loads to change. Default: those on the zone.")
    ] = None,
    margin: Annotated[str, option("M", "Leave out this much of the zone's edge.")] = "0",
    heave_limit: Annotated[str | None, option("MM", "On heave after handover. Default: the limit.")] = None,
    total: Annotated[bool, typer.Option("--total", help="Limit all settlement since day 0.")] = False,
    max_pressure: Annotated[
        str | None, option("VALUE", "The allowable bearing pressure of pads, in the site's units.")
    ] = None,
    along: Annotated[str | None, option("NAME", "Design in zones of chainage along this alignment.")] = None,
    zones: Annotated[int | None, option("N", "The most zones. Default: 5, or 3 a kilometre.")] = None,
    shortest: Annotated[str | None, option("VALUE", "The least length of a zone. Default: 50 m.")] = None,
    minimum: Annotated[str | None, option("VALUE", "The least spacing, size or day to try.")] = None,
    maximum: Annotated[str | None, option("VALUE", "The greatest to try.")] = None,
    step: Annotated[str | None, option("VALUE", "Between options. Default: one that can be built.")] = None,
    out: Annotated[Path | None, option("DIR", "Default: design, beside the site file.")] = None,
    workers: Workers = None,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Size drains, a surcharge, ground treatment or pads to limit settlement."""
    terminal.mode.json = progress is ProgressStyle.JSON
    from ..readers.site_file import site_file_at
    from ..studies.sizing.along.design import Zoning
    from ..studies.sizing.design import DesignRequest, size_works
    from ..studies.sizing.ladder import Steps
    from ..writers.design import CHART, SITE, TABLE, check_design_folder, write_design
    from ..writers.site_file import SiteFile

    site = site_file_at(site)
    folder = out or site.parent / "design"
    if site.is_file():
        check_design_folder(folder, site)
    request = DesignRequest(
        vary=vary.value,
        limit=limit,
        zone=zone or (),
        item=item or (),
        margin=margin,
        heave_limit=heave_limit,
        steps=Steps(minimum, maximum, step),
        total=total,
        max_pressure=max_pressure,
        zoning=Zoning(along, zones, shortest),
    )
    with terminal.progress_bar() as tell:
        file = SiteFile(site)
        found = size_works(file.site, request, workers, tell)
    index, told = write_design(found, file, folder)
    messages = [each for each in (*told, *found.messages) if each.text != found.sizing.CAVEAT]  # It is said last.
    terminal.tell(sorted(messages, key=lambda message: message.kind != "note"))
    _show(found.sizing)
    if count := sum(message.kind == "warning" for message in messages):
        typer.secho("Read the warning above." if count == 1 else f"Read the {count} warnings above.", fg="yellow")
    typer.echo(f"\nThe table is in {terminal.printable(folder / TABLE)}, and drawn in {CHART}.")
    if found.met:
        typer.echo(f"The design is a site file, ready to run: {terminal.printable(folder / SITE)}")
    terminal.event("done", design=str(index.absolute()))


def _show(sizing: "Outcome") -> None:
    from .summaries import show_table

    width = min(shutil.get_terminal_size().columns, 118)

    def say(text: str, **style: Any) -> None:
        text = _UNBROKEN.sub(lambda found: found[0].replace(" ", "\0"), terminal.printable(text))
        typer.secho(textwrap.fill(text, width, break_on_hyphens=False).replace("\0", " "), **style)

    typer.echo()
    say(sizing.target, bold=True)
    typer.echo()
    show_table(_styled(sizing.rows()))
    typer.echo()
    headline, *rest = sizing.verdict
    say(headline, bold=True, fg="green" if sizing.met else "red")
    for line in (*rest, sizing.CAVEAT):
        say(line)


def _styled(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    """With verdicts in colour, and the remarks of the last column to the left."""
    width = max(len(row.get("", "")) for row in rows)
    styled = [{heading: terminal.printable(cell) for heading, cell in row.items()} for row in rows]
    for row in (row for row in styled if "Meets" in row):
        row["Meets"], row[""] = (
            typer.style(row["Meets"], fg="green" if row["Meets"] == "yes" else "red"),
            row[""].ljust(width),
        )
    return styled
