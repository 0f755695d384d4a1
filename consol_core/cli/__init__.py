"""The ``consol`` command: arguments and messages. Each command imports what is heavy only when it runs."""

import sys

import typer

from ..messages import InputError

app = typer.Typer(help="How much will this site settle, where, and when?", no_args_is_help=True, add_completion=False)


@app.callback()
def _options() -> None:
    pass


def main() -> None:
    try:
        app()
    except InputError as problem:
        print(problem, file=sys.stderr)
        sys.exit(2)
