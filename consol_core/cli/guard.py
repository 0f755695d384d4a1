"""How every command ends: 0 on success, 2 on bad input, 1 on any other failure, and never with a traceback."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import typer
from typer.core import TyperGroup

from ..messages import InputError, error, failure, note
from . import plain_text, terminal


class Interrupted(BaseException):
    """Ctrl-C, or a request to end."""


class Guarded(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        debug = bool(os.environ.get("CONSOL_DEBUG"))
        try:
            with _interruptible(), warnings.catch_warnings():
                if not debug:
                    warnings.simplefilter("ignore")  # Libraries' own are for programmers.
                    warnings.filterwarnings("always", module=r"consol_core\.compiling\..*")
                    warnings.showwarning = lambda message, *_, **__: terminal.tell([note(str(message))])
                return super().invoke(ctx)
        except InputError as problem:
            terminal.tell(problem.errors)
            raise typer.Exit(2) from None
        except Interrupted:
            terminal.tell([error("Interrupted. Nothing is left half written.")])
            raise typer.Exit(1) from None
        except Exception as problem:
            # Typer's own exceptions carry an exit code or a usage message.
            own = type(problem).__module__.partition(".")[0] in ("typer", "click")
            if debug or own or isinstance(problem, BrokenPipeError):
                raise
            terminal.tell([failure(problem)])
            raise typer.Exit(1) from None
        finally:
            terminal.mode.json = False


@contextmanager
def _interruptible() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(number: int, frame: object) -> None:
        for each in before:
            signal.signal(each, signal.SIG_IGN)  # Let the clearing up finish.
        raise Interrupted

    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    for number in before:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def prepare_streams() -> None:
    """A console that cannot show a character must not end the run."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=plain_text.ERRORS)
