"""What the terminal shows when a run or a batch has finished."""

import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from ..messages import Message, note, warning
from .plain_text import as_printed, columns_taken
from .terminal import printable

if TYPE_CHECKING:
    from ..batch.running import JobResult

_MOST_TIMES = 12
_MOST_STRUCTURES = 5
_BAR = 24  # characters
_STATUS = {"done": "green", "unchanged": None, "invalid": "red", "failed": "red"}


def counted(count: int, word: str, none: str = "0") -> str:
    number = f"{count:,}" if count else none
    return f"{number} {word}{'' if count == 1 else 's'}"


def messages_in(summary: dict[str, Any]) -> list[Message]:
    """The warnings come last, where they are seen."""
    return [*map(note, summary["notes"]), *map(warning, summary["warnings"])]


def show_run(summary: dict[str, Any], folder: Path, seconds: float) -> None:
    size = summary["map"]
    scope = f"{counted(size['cells'], 'cell')} of {size['cell']:g} m" if size else "boreholes and points only"
    for key in ("depth", "level") if size else ():
        scope += "" if size.get(f"{key}_m") is None else f", at a {key} of {size[f'{key}_m']:g} m"
    typer.echo(f"\n{typer.style(printable(summary['name'] or 'Settlement'), bold=True)}  ({scope}, {seconds:.1f} s)\n")
    show_table(_maxima(summary))
    typer.echo()
    if summary["residual_mm"] is not None:
        typer.echo(f"Greatest settlement after handover: {millimetres(summary['residual_mm'])} mm")
    for each in summary.get("alignments", ()):
        after = f"; after handover, {millimetres(each['residual_mm'])} mm at {each['residual_at']}"
        most = f"{millimetres(each['settlement_mm'])} mm at {each['settlement_at']}{after * bool(each['residual_at'])}"
        typer.echo(f"Greatest along {printable(each['name'])}: {most}")
    if verdict := summary["structures"]["verdict"]:
        checks = summary["structures"]
        typer.secho(printable(verdict), fg="red" if checks["failed"] else "yellow" if checks.get("fragile") else None)
    _show_earthworks(summary.get("earthworks", {}))
    _show_treatment(summary.get("treatment", {}))
    _show_doubt(summary)
    _show_what_if(summary.get("what_if", []))
    if count := len(summary["warnings"]):
        typer.secho(f"{counted(count, 'warning')}: read {'it' if count == 1 else 'them'} before use.", fg="yellow")
    typer.echo(f"Results are in {printable(folder)}; start with {typer.style('report.html', bold=True)}.")


def _show_what_if(alternatives: list[dict[str, Any]]) -> None:
    rows = [
        {
            "What if": each["alternative"],
            "Where": printable(each["place"]),
            "Day": f"{each['time_days']:,.0f}",
            "As run (mm)": millimetres(each["settlement_mm"]),
            "Then (mm)": millimetres(each["alternative_mm"]) or "unsolved",
            "": typer.style(printable(each["verdicts_changed"] or "matters"), fg="yellow") if each["matters"] else "",
        }
        for each in alternatives
    ]
    if rows:
        typer.echo()
        show_table(rows)
        typer.echo()


def _show_treatment(quantities: dict[str, Any]) -> None:
    names = {
        "columns": "stone columns",
        "column_length_m": "m long in all",
        "stone_m3": "m³ of stone",
        "replaced_m3": "m³ replaced",
        "stiffened_m3": "m³ stiffened",
    }
    if parts := [f"{quantities[key]:,.0f} {name}" for key, name in names.items() if key in quantities]:
        typer.echo(f"Treatment: {', '.join(parts)}")


def _show_earthworks(volumes: dict[str, Any]) -> None:
    names = {"fill_m3": "fill", "cut_m3": "cut", "top_up_m3": "topping up"}
    if parts := [f"{volumes[key]:,.0f} m³ of {name}" for key, name in names.items() if volumes.get(key)]:
        thickest = f" (up to {millimetres(volumes['greatest_top_up_mm'])} mm thick)" if volumes["top_up_m3"] else ""
        typer.echo(f"Earthworks: {', '.join(parts)}{thickest}")


def _show_doubt(summary: dict[str, Any]) -> None:
    if bands := summary.get("uncertainty"):
        from ..display.units import percent

        levels = ", ".join(f"P{level} {millimetres(bands['governing'][f'p{level}_mm'])}" for level in (10, 50, 90))
        typer.echo(f"Where movement is greatest, from {bands['samples']} samples: {levels} mm")
        if likeliest := sorted(bands["structures"], key=lambda each: -each["probability"])[:_MOST_STRUCTURES]:
            chances = (f"{each['name']} {percent(each['probability'], bands['samples'])}" for each in likeliest)
            typer.echo(printable(f"Probability of exceeding a limit: {', '.join(chances)}".replace("\xa0", " ")))
    if (test := summary.get("leave_one_out")) and test["rms_mm"] is not None:
        typer.echo(f"The other boreholes miss each one by {millimetres(test['rms_mm'])} mm (root mean square)")


def _maxima(summary: dict[str, Any]) -> list[dict[str, str]]:
    count, (low, high) = len(summary["maxima"]), summary["range_mm"]
    picks = sorted({round(step * (count - 1) / (_MOST_TIMES - 1)) for step in range(_MOST_TIMES)})
    in_degrees = summary["crs"] != summary["map_crs"] and abs(summary["maxima"][0]["x"] or 0) <= 360
    rows = []
    for index in picks:
        each = summary["maxima"][index]
        settlement = each["settlement_mm"]
        row = {"Time": summary["time_labels"][index], "Greatest (mm)": millimetres(settlement)}
        row[""] = ("█" * round(_BAR * (settlement or 0) / high) if (high or 0) > 0 else "").ljust(_BAR)
        if (low or 0) <= -0.5:
            row["Heave (mm)"] = millimetres(each["heave_mm"])
        rows.append(row | {axis: f"{each[axis] or 0:.{6 if in_degrees else 1}f}" for axis in "xy"})
    return rows


def batch_messages(runs: Sequence["JobResult"]) -> list[Message]:
    """Each thing once, with the jobs that it concerns unless that is all of them."""
    from ..messages import listed

    jobs: dict[Message, list[str]] = {}
    faults = {run.job: {each.text for each in run.errors} for run in runs}
    for run in runs:
        inherited = faults[run.job.base] if run.job.base else set()
        own = [each for each in run.errors if each.text not in inherited]
        for message in messages_in(run.summary) if run.summary else own:
            jobs.setdefault(message, []).append(run.job.name)
    named = [
        message
        if len(names) == len(runs) or message.place.startswith("scenario ")
        else replace(message, text=str(message), place=listed(names), fix="")
        for message, names in jobs.items()
    ]
    return sorted(named, key=lambda message: ("note", "warning", "error").index(message.kind))


def show_batch(runs: Sequence["JobResult"], folder: Path) -> None:
    summaries = [run.summary for run in runs if run.summary]
    rows = []
    for run in runs:
        summary = run.summary
        row = {"Job": printable(run.job.name), "Status": typer.style(run.status, fg=_STATUS[run.status])}
        row["Greatest (mm)"] = millimetres(summary["range_mm"][1]) if summary else ""
        if any(each["residual_mm"] is not None for each in summaries):
            row["After handover (mm)"] = millimetres(summary["residual_mm"]) if summary else ""
        if any(each["structures"]["verdict"] for each in summaries):
            row["Limits met"] = _met(summary["structures"]) if summary else ""
        rows.append(row | {"Warnings": str(len(summary["warnings"])) if summary else ""})
    typer.echo()
    show_table(rows)
    typer.echo(f"\nThe comparison is {printable(folder / 'comparison.csv')}")


def _met(checks: dict[str, Any]) -> str:
    if not checks["verdict"]:
        return ""
    return (
        "no"
        if checks["failed"]
        else "not checked"
        if not checks.get("passed")
        else "yes, but fragile"
        if checks.get("fragile")
        else "yes"
    )


def show_table(rows: Sequence[dict[str, str]]) -> None:
    """The first column to the left, the rest to the right."""
    lines = [[typer.style(name, dim=True) for name in rows[0]], *(list(row.values()) for row in rows)]
    lines = [[as_printed(cell, sys.stdout) for cell in line] for line in lines]
    widths = [max(_width(cell) for cell in column) for column in zip(*lines, strict=True)]
    for line in lines:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = [line[0] + gaps[0], *(gap + cell for gap, cell in zip(gaps[1:], line[1:], strict=True))]
        typer.echo("  " + "  ".join(cells).rstrip())


def millimetres(value: float | None) -> str:
    return "" if value is None else f"{value:z,.{0 if abs(value) >= 100 else 1}f}"


def _width(text: str) -> int:
    """Without its colour codes."""
    return columns_taken(re.sub(r"\x1b\[\d+m", "", text))
