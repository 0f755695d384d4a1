"""AGS3 and AGS4 files: the exchange format of ground investigation contractors."""

from pathlib import Path
from typing import Any

from ...messages import InputError, Message, error
from .groups import Groups, split_groups
from .holes import holes, locations
from .remarks import Remarks


def read_holes(path: Path) -> tuple[list[dict[str, Any]], list[Message]]:
    """The holes that have a position and strata, as ``[[boreholes]]`` items in metres, and what was repaired."""
    groups = _open(Path(path))
    found, _ = holes(groups, locations(groups))
    return found, groups.remarks.messages()


def _open(path: Path) -> Groups:
    groups = split_groups(path.read_bytes().decode("utf-8-sig", "replace"), Remarks(path.name))
    if groups is None:
        raise InputError(error("This is not an AGS file: it has no group lines.", path.name))
    return groups
