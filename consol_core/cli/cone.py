"""``consol cone``."""

import json
from pathlib import Path
from typing import Annotated

import typer

from . import terminal
from .options import option


def cone(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="GEF, BRO XML, AGS, or a CSV or XLSX table.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as one JSON object.")] = False,
    plot: Annotated[Path | None, option("FILE", "Draw the log: PNG or SVG.")] = None,
    table: Annotated[Path | None, option("FILE", "Write the values at every 0.1 m as CSV.")] = None,
    hole: Annotated[str | None, option("NAME", "Only these cones; * is a wildcard.")] = None,
    water_depth: Annotated[float | None, option("M", "The water table, in place of the file's.")] = None,
) -> None:
    """Interpret cone tests: layers, unit weight, preconsolidation, compressibility and ch."""
    from . import cone_results as results

    logs, messages = results.interpret(file, hole, water_depth)
    if table:
        results.save_table(logs, table, file)
    plots = results.save_plots(logs, plot) if plot else []
    if as_json:
        texts = {f"{kind}s": [str(each) for each in messages if each.kind == kind] for kind in ("warning", "note")}
        print(json.dumps({"cones": [log.to_dict() for log in logs], **texts, "plots": plots}, indent=1))
        return
    for log in logs:
        typer.echo("\n".join(map(terminal.printable, log.lines())))
    terminal.tell(sorted(messages, key=lambda message: message.kind == "warning"))
    more = f" and {len(plots) - 1} more" if plots[1:] else ""
    drawn = f"Drawn in {plots[0]}{more}." if plots else "For a picture, add --plot FILE.png."
    typer.echo(terminal.printable(drawn), err=True)
