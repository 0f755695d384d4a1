"""Talking to the user on standard error: as text, or as a JSON object a line for another program."""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import typer

from ..messages import Message, Progress

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass
class _Mode:
    json: bool = False


mode = _Mode()


def printable(text: object) -> str:
    """Users' text without the characters that would command a terminal."""
    return _CONTROL.sub(" ", str(text))


def event(name: str, **keys: Any) -> None:
    """Say something to the program that asked for JSON, if one did."""
    if mode.json:
        sys.stderr.write(json.dumps({"event": name, **keys}) + "\n")
        sys.stderr.flush()


def tell(messages: Iterable[Message]) -> None:
    for message in messages:
        if mode.json:
            event("message", kind=message.kind, text=str(message))
        else:
            label = typer.style(f"{message.kind.capitalize()}:", fg=_COLOURS[message.kind], bold=True)
            text = typer.style(printable(message), dim=message.kind == "note")
            typer.echo(f"{label} {text}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Gives a function of a phase and the fraction done. A log file gets no bar."""
    if mode.json or not sys.stderr.isatty():
        yield lambda phase, fraction: event("progress", phase=phase, fraction=round(fraction, 4))
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=5) as bar:
        task = bar.add_task("", total=1.0)
        yield lambda phase, fraction: bar.update(task, description=printable(phase), completed=fraction)
