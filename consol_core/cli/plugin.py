"""``consol plugin``: package and install the QGIS plugin. The hidden subcommands serve the plugin itself."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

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
def read(site: Path) -> None:
    """Print a site file's keys as JSON."""
    from ..writers.site_document import open_document

    print(json.dumps(open_document(site)))


@app.command(hidden=True)
def write(target: Path) -> None:
    """Write a site file from JSON on standard input: its ``keys``, and the ``text`` and ``folder`` they came from."""
    from ..writers.site_document import write_document

    request = _request()
    write_document(target, request["keys"], request["text"], Path(request["folder"]))


@app.command(hidden=True)
def preview(site: Path) -> None:
    """Print as JSON a site's messages, and its boreholes and works as shapes to draw."""
    from ..plugin.preview import preview_site

    print(json.dumps(preview_site(site)))


@app.command(hidden=True)
def fields(name: str) -> None:
    """Given the field names of several layers as JSON, print each layer's fields by the keys of the list NAME."""
    from ..plugin.tables import recognise_fields

    print(json.dumps({layer: recognise_fields(name, names) for layer, names in _request().items()}))


@app.command(hidden=True)
def soils(folder: Path) -> None:
    """Given as JSON an entry that names a file of soils, print its rows."""
    from ..plugin.tables import soils_in_file

    print(json.dumps(soils_in_file(_request(), folder)))


def _request() -> Any:
    return json.loads(sys.stdin.buffer.read())
