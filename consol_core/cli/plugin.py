"""``consol plugin``: package and install the QGIS plugin. A hidden subcommand serves the plugin itself."""

import sys
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(help="Package or install the QGIS plugin.", no_args_is_help=True)


@app.command("zip")
def write_zip(out: Annotated[Path, typer.Option(help="The folder to write it to.")] = Path(".")) -> None:
    """Write the plugin's zip, for Plugins > Manage and Install Plugins > Install from ZIP."""
    from ..plugin import bundle

    print(bundle.write_zip(out))


@app.command()
def install(profile: Annotated[str, typer.Option(help="A QGIS profile's name, or its folder.")] = "default") -> None:
    """Put the plugin in a QGIS profile, set to use this copy of consol as its engine."""
    from ..plugin import bundle

    print(bundle.install(bundle.find_profile(profile)))
    print("Restart QGIS, and tick Consol under Plugins > Manage and Install Plugins > Installed.", file=sys.stderr)


@app.command(hidden=True)
def serve() -> None:
    """Answer the plugin's questions on standard input, until that closes."""
    from ..plugin import server

    server.serve()
