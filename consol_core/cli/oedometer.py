"""``consol oedometer``."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from . import terminal
from .options import option


class Drainage(StrEnum):
    both = "both"
    one = "one"


FitRange = tuple[float, float] | None


def oedometer(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table against stress or time, or an AGS file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as one JSON object.")] = False,
    plot: Annotated[Path | None, option("FILE", "Draw the constructions: PDF, PNG or SVG.")] = None,
    specimen: Annotated[str | None, option("NAME", "Only these specimens; * is a wildcard.")] = None,
    sheet: Annotated[str | None, option("NAME", "The sheet of a workbook.")] = None,
    height: Annotated[float | None, option("MM", "The specimen's height at the start.")] = None,
    e0: Annotated[float | None, option("E", "Its void ratio at the start.")] = None,
    dry_mass: Annotated[float | None, option("G", "For void ratios by the height of solids.")] = None,
    diameter: Annotated[float | None, option("MM", "Of the ring, with --dry-mass.")] = None,
    final_water_content: Annotated[float | None, option("PERCENT", "For void ratios back from the end.")] = None,
    specific_gravity: Annotated[float | None, option("GS", "With --dry-mass or --final-water-content.")] = None,
    drainage: Annotated[Drainage, typer.Option(help="The faces that drain.")] = Drainage.both,
    swelling: Annotated[bool, typer.Option("--swelling", help="A lone increment's gauge shows swelling.")] = False,
    virgin_range: Annotated[FitRange, option("KPA KPA", "The virgin line.")] = None,
    recompression_range: Annotated[FitRange, option("KPA KPA", "Becker's line before yield.")] = None,
    unloading_range: Annotated[FitRange, option("KPA KPA", "The unloading that gives Cr.")] = None,
    knee: Annotated[float | None, option("KPA", "Casagrande's point of greatest curvature.")] = None,
    root_time_range: Annotated[FitRange, option("MIN MIN", "The straight start against root time.")] = None,
    log_time_range: Annotated[FitRange, option("MIN MIN", "The tangent against log time.")] = None,
    hyperbola_range: Annotated[FitRange, option("MIN MIN", "The straight part of the hyperbola.")] = None,
    tail_range: Annotated[FitRange, option("MIN MIN", "The tail that gives creep.")] = None,
) -> None:
    """Interpret oedometer tests: Cc, Cr, preconsolidation, cv and creep."""
    from ..readers.oedometer import Details, read_records
    from . import oedometer_results as results

    details = Details(height, e0, dry_mass, diameter, specific_gravity, final_water_content, swelling)
    records, messages = read_records(file, details, sheet)
    for_curves = {
        "virgin_range": virgin_range,
        "recompression_range": recompression_range,
        "unloading_range": unloading_range,
        "knee": knee,
    }
    for_increments = {
        "root_time_range": root_time_range,
        "log_time_range": log_time_range,
        "hyperbola_range": hyperbola_range,
        "tail_range": tail_range,
    }
    chosen = results.choose(records, specimen, file.name)
    tests, found = results.interpret(chosen, for_curves, for_increments, drainage.value)
    messages += found
    plots = [] if plot is None else results.save_plots(tests, plot)
    if as_json:
        texts = {f"{kind}s": [str(each) for each in messages if each.kind == kind] for kind in ("warning", "note")}
        print(json.dumps({"specimens": [test.to_dict() for test in tests], **texts, "plots": plots}, indent=1))
        return
    for line in results.describe(tests):
        typer.echo(terminal.printable(line))
    terminal.tell(sorted(messages, key=lambda message: message.kind == "warning"))
    more = f" and {len(plots) - 1} more" if plots[1:] else ""
    drawn = f"Drawn in {plots[0]}{more}." if plots else "To see the constructions, add --plot FILE.pdf."
    typer.echo(terminal.printable(drawn), err=True)
