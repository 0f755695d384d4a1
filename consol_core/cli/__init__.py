"""The ``consol`` command: arguments and messages. Each command imports what is heavy only when it runs."""

import atexit
import gc
import logging
import os
import sys
import threading
from contextlib import suppress
from typing import Annotated

import typer

from ..version import __version__
from . import plugin
from .check import check, schema
from .cone import cone
from .design import design
from .fit import fit
from .guard import Guarded, prepare_streams
from .imports import do_without_data_frames
from .init import init
from .oedometer import oedometer
from .run import demo, run

app = typer.Typer(
    cls=Guarded,
    help="How much will this site settle, where, and when?",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
app.command()(run)
app.command()(check)
app.command()(demo)
app.command()(design)
app.command()(fit)
app.command()(oedometer)
app.command()(cone)
app.command()(init)
app.command()(schema)
app.add_typer(plugin.app, name="plugin")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"consol {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    prepare_streams()
    if not os.environ.get("CONSOL_DEBUG"):
        logging.disable()  # Libraries' logs would break into the messages.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Threads run tiles; the library's own would only compete.
    if not any(argument.startswith("--scheduler") for argument in sys.argv):  # Dask looks for it in other ways.
        do_without_data_frames()
    gc.set_threshold(500_000, 20, 100)  # Imports make half as many objects, and none is garbage.
    sys.setswitchinterval(0.0005)  # Threads in compiled code need the GIL often, but only for a moment.
    codes: list[int] = []
    if not os.environ.get("CONSOL_DEBUG"):
        atexit.register(_leave, codes)  # It is the first, so it runs after the libraries have cleared up.
    try:
        app(prog_name="consol", windows_expand_args=False)  # A wildcard such as --specimen "BH3*" names no files.
    except SystemExit as ending:
        if ending.code == 1 and threading.active_count() > 1:
            # Nothing is left to save, so do not wait for a thread that may be compiling.
            sys.stdout.flush()
            os._exit(1)
        codes += [ending.code] if isinstance(ending.code, int) else []
        raise
    finally:
        gc.freeze()


def _leave(codes: list[int]) -> None:
    """End with the command's code, if it gave one, without the wait while Python takes every module apart."""
    for code in codes:
        with suppress(OSError, ValueError):  # Python itself tells of output that cannot be written.
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(code)
