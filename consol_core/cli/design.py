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
    from ..studies.sizing.answer import Sizing

_MOST_ROWS = 16
_NEIGHBOURS = 3
_UNBROKEN = re.compile(r"\([^()]*\)|\d (mm|m|in|ft)\b")


class Vary(StrEnum):
    SPACING = "spacing"
    SURCHARGE = "surcharge"
    REMOVAL = "removal"


def design(
    site: Annotated[Path, typer.Argument(metavar="SITE", help="A site file with a handover.")],
    vary: Annotated[Vary, typer.Option(help="Find the widest spacing, lowest surcharge or earliest removal.")],
    limit: Annotated[str, option("MM", 'On settlement from handover to the last time: mm, or text like "2 in".')],
    zone: Annotated[
        list[str] | None, option("NAME", "The structure, drain zone or load that must meet it. Default: the item.")
    ] = None,
    item: Annotated[
        list[str] | None, option("NAME", "The drains or the surcharge to change. Default: what lies on the zone.")
    ] = None,
    margin: Annotated[str, option("M", "Leave out this much of the zone's edge.")] = "0",
    heave_limit: Annotated[str | None, option("MM", "On heave after handover. Default: the limit.")] = None,
    minimum: Annotated[str | None, option("VALUE", "The least spacing, size or day to try.")] = None,
    maximum: Annotated[str | None, option("VALUE", "The greatest to try.")] = None,
    step: Annotated[str | None, option("VALUE", "Between options. Default: 0.1 m, 0.25 m or 5 kPa, a week.")] = None,
    out: Annotated[Path | None, option("DIR", "Default: design, beside the site file.")] = None,
    workers: Workers = None,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Size drains or a surcharge to limit settlement after handover."""
    terminal.mode.json = progress is ProgressStyle.JSON
    from ..studies.sizing.design import DesignRequest, size_works
    from ..studies.sizing.variables import Steps
    from ..writers.design import CHART, SITE, TABLE, check_design_folder, write_design
    from ..writers.site_file import SiteFile

    site = site / "site.toml" if site.is_dir() else site
    folder = out or site.parent / "design"
    if site.is_file():
        check_design_folder(folder, site)
    request = DesignRequest(
        vary.value, limit, zone or (), item or (), margin, heave_limit, Steps(minimum, maximum, step)
    )
    with terminal.progress_bar() as tell:
        file = SiteFile(site)
        found = size_works(file.site, request, workers, tell)
    index, told = write_design(found, file, folder)
    messages = [*told, *found.messages]
    terminal.tell(sorted(messages, key=lambda message: message.kind != "note"))
    _show(found.sizing)
    if count := sum(message.kind == "warning" for message in messages):
        typer.secho("Read the warning above." if count == 1 else f"Read the {count} warnings above.", fg="yellow")
    typer.echo(f"\nThe options are in {terminal.printable(folder / TABLE)}, and charted in {CHART}.")
    if found.met:
        typer.echo(f"The design is a site file, ready to run: {terminal.printable(folder / SITE)}")
    terminal.event("done", design=str(index.absolute()))


def _show(sizing: "Sizing") -> None:
    from .summaries import show_table

    width = min(shutil.get_terminal_size().columns, 118)

    def say(text: str, **style: Any) -> None:
        text = _UNBROKEN.sub(lambda found: found[0].replace(" ", "\0"), terminal.printable(text))
        typer.secho(textwrap.fill(text, width, break_on_hyphens=False).replace("\0", " "), **style)

    typer.echo()
    say(sizing.target, bold=True)
    typer.echo()
    show_table(_rows(sizing))
    typer.echo()
    headline, *rest = sizing.verdict
    say(headline, bold=True, fg="green" if sizing.search.met else "red")
    for line in (*rest, "Embankment stability is not checked."):
        say(line)


def _rows(sizing: "Sizing") -> list[dict[str, str]]:
    """The options around the answer, and a spread of the others."""
    variable, found, zone, units = sizing.variable, sizing.search, sizing.zone, sizing.units
    trials, values = found.trials, [trial.value for trial in found.trials]
    here, last = found.position, len(trials) - 1
    picks = {
        number for number, value in enumerate(values) if abs(number - here) <= _NEIGHBOURS or value == variable.given
    }
    spread = last if len(trials) <= 2 * _MOST_ROWS else _MOST_ROWS - 2 * _NEIGHBOURS
    picks |= {round(number * last / max(spread, 1)) for number in range(spread + 1)}
    heaves = any(trial.heave >= 0.05 for trial in trials)
    rows = []
    for trial in (trials[number] for number in sorted(picks)):
        row = {variable.title: variable.label(trial.value), **_quantities(sizing, trial.value)}
        row[units.movement.heading("Residual")] = sizing.number(trial.settlement)
        if heaves:
            row[units.movement.heading("Heave")] = sizing.number(trial.heave)
        row |= zip("xy", sizing.coordinates(zone.x[trial.governing], zone.y[trial.governing]), strict=True)
        row["Meets"] = typer.style("yes", fg="green") if trial.meets else typer.style("no", fg="red")
        marks = ["design" if found.met else "nearest"] * (trial is found.reported)
        marks += ["as given"] * (trial.value == variable.given)
        rows.append(row | {"": f"< {', '.join(marks)}" if marks else ""})
    width = max(len(row[""]) for row in rows)
    return [row | {"": row[""].ljust(width)} for row in rows]


def _quantities(sizing: "Sizing", value: float) -> dict[str, str]:
    length, taken = sizing.units.length, sizing.variable.quantities(value)
    headings = {
        "drains": ("Drains", 1.0),
        "drain_length_m": (length.heading("Length"), length.factor),
        "fill_m3": (f"Fill ({length.symbol}³)", length.factor**3),
        "held_days": ("Days held", 1.0),
    }
    return {name: f"{taken[key] * factor:,.0f}" for key, (name, factor) in headings.items() if key in taken}
