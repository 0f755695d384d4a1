"""Folders that lie at the top of a checkout, and inside the package once it is installed."""

from pathlib import Path


def bundled(name: str) -> Path:
    """The file or folder that is ``name`` in a checkout. The wheel carries it as ``consol_core/_bundled/name``."""
    package = Path(__file__).resolve().parent
    for place in (package / "_bundled" / name, package.parent / name):
        if place.exists():
            return place
    raise FileNotFoundError(f"This installation of Consol lacks its {name}. Install it again.")
