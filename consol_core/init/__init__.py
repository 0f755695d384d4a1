"""What ``consol init`` does: from files of logs and tests to a job folder that runs."""

import re
import tempfile
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..messages import InputError, Message
from ..readers.site_file import load_site
from ..writers.csv_file import write_csv
from .draft import Draft, draft_site
from .folder import SITE_FILE, check_free, free_name, publish
from .location import checked_crs
from .merging import merge
from .open_water import from_the_bed
from .request import Request
from .results_table import results_table
from .review import review_lines
from .site_text import site_text
from .sources import SourceFiles, read_sources
from .tables import boreholes_table, oedometer_table, strata_table

_FILES = {
    "boreholes": "boreholes.csv",
    "strata": "strata.csv",
    "tests": "tests.csv",
    "oedometer": "oedometer.csv",
    "notes": "notes.txt",
}


@dataclass(frozen=True)
class DraftedJob:
    """What was made. ``site`` is None, and ``files`` empty, where nothing was written."""

    name: str
    draft: Draft
    messages: list[Message]
    site: Path | None
    files: list[str]


def start_job(
    data: Path | Sequence[Path],
    folder: Path,
    crs: str | None = None,
    layers: Path | None = None,
    write: bool = True,
    input_units: str | None = None,
) -> DraftedJob:
    """Draft a site from files or folders, check that it loads, and write it into a folder with its tables.

    ``layers`` is the table of strata, where ``data`` is a table of holes alone. ``input_units``, "SI" or "US", is
    that of the table's bare numbers and of the job that is written.
    """
    if write:
        check_free(folder)
    request = Request(None if crs is None else checked_crs(crs), input_units)
    sources = read_sources([data] if isinstance(data, Path) else data, layers, request)
    request = replace(request, from_table=sources.from_table)
    draft = draft_site(from_the_bed(merge(sources, request)), request)
    name = draft.data.name
    files = {role: free_name(folder, name) for role, name in _FILES.items()}
    with tempfile.TemporaryDirectory() as staging:
        names = _stage(Path(staging), draft, name, files, _in_order(sources, draft, most=None))
        _check_loads(Path(staging) / SITE_FILE, sources.remarks.place)
        if write:
            publish(Path(staging), names, folder)
    return DraftedJob(
        name, draft, _in_order(sources, draft, most=4), folder / SITE_FILE if write else None, names * write
    )


def _in_order(sources: SourceFiles, draft: Draft, most: int | None) -> list[Message]:
    remarks = dict.fromkeys([*(file.data.remarks for file in sources.files), sources.remarks])
    told = [*draft.location.messages, *sources.messages, *(text for each in remarks for text in each.messages(most))]
    return sorted(told, key=lambda message: message.kind != "warning")


def _stage(staging: Path, draft: Draft, name: str, files: dict[str, str], messages: list[Message]) -> list[str]:
    """Write the job's files, and give their names with the site file's last."""
    tables = {"boreholes": boreholes_table(draft), "strata": strata_table(draft), "oedometer": oedometer_table(draft)}
    tables["tests"] = results_table(draft)
    files = {role: file for role, file in files.items() if tables.get(role, True)}
    tables = {files[role]: table for role, table in tables.items() if table}
    for file, table in tables.items():
        write_csv(staging / file, table)
    notes = [f"What consol init repaired, assumed or left out of {draft.data.remarks.place}."]
    unplaced = [replace(each, place="") if each.place == draft.data.remarks.place else each for each in messages]
    notes += [f"{message.kind.capitalize()}: {message}" for message in unplaced] or ["Nothing."]
    text = "\n\n".join(textwrap.fill(note, 118, break_on_hyphens=False) for note in notes) + "\n"
    text += "\n".join([*review_lines(draft.review, draft.request.units), ""])
    (staging / files["notes"]).write_text(text, "utf-8", errors="replace")
    (staging / SITE_FILE).write_text(site_text(draft, name, files), "utf-8", errors="replace")
    return [*tables, files["notes"], SITE_FILE]


def _check_loads(site: Path, place: str) -> None:
    """Whatever would stop the first run is a fault in the data, and is told now, before anything is written."""
    try:
        load_site(site)
    except InputError as problem:
        # The rows of the staged files mean nothing to the user; the hole or the soil does.
        staged = r"[\w-]+\.(csv|toml)(, (row|line) \d+)?"
        places = (re.sub(staged, lambda _: place, message.place) or place for message in problem.errors)
        raise InputError(replace(m, place=each) for m, each in zip(problem.errors, places, strict=True)) from None
