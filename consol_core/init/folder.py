"""The job's folder, in which nothing that is already there is touched."""

import itertools
import os
from collections.abc import Iterable
from pathlib import Path

from ..messages import InputError, error

SITE_FILE = "site.toml"


def check_free(folder: Path) -> None:
    if os.path.lexists(folder / SITE_FILE):
        fix = "Give another folder with --out, or move that file away."
        raise InputError(
            error("There is already a site file, which is never overwritten.", str(folder / SITE_FILE), fix)
        )
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(error("This is not a folder.", str(folder), "Give a folder with --out."))


def free_name(folder: Path, name: str) -> str:
    """The name, or the first of ``name-2``, ``name-3``, … that the folder does not hold."""
    stem, suffix = os.path.splitext(name)
    names = itertools.chain([name], (f"{stem}-{number}{suffix}" for number in itertools.count(2)))
    return next(name for name in names if not os.path.lexists(folder / name))


def publish(staged: Path, names: Iterable[str], folder: Path) -> None:
    """Copy the staged files into the folder: all of them, or none."""
    made = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            with (folder / name).open("xb") as file:
                made.append(folder / name)
                file.write((staged / name).read_bytes())
    except OSError as fault:
        for path in made:
            path.unlink(missing_ok=True)
        text = f"The job cannot be written here: {fault.strerror or fault}."
        raise InputError(error(text, str(folder), "Give another folder with --out.")) from None
