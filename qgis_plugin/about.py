"""What the plugin knows of itself, and the two ways in which its work stops short."""

from __future__ import annotations

import configparser
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ICON = str(FOLDER / "icon.svg")


def version() -> str:
    """The plugin's version, which its engine must share."""
    metadata = configparser.ConfigParser(interpolation=None)
    # The second place is a checkout's, for a developer who links the source into a profile.
    metadata.read([FOLDER.parent / "metadata.txt", FOLDER / "metadata.txt"], encoding="utf-8")
    return metadata["general"]["version"]


class Problem(Exception):
    """Something to tell the user in plain words, one message an argument."""

    def __str__(self) -> str:
        return "\n".join(self.args)


class Cancelled(Exception):
    """The user stopped the work."""
