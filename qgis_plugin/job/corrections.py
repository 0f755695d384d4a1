"""The job's corrections to its logs. They are keys of the job, so no file of the investigation is changed."""

from __future__ import annotations

from typing import Any

from ..about import Problem
from .job import Job, TomlTable


def correct_stratum(job: Job, hole: str, top: float, base: float, soil: str, reason: str = "") -> None:
    """Depths are in the job's input units. Earlier corrections that this one covers are dropped."""
    for earlier in [entry for entry, upper, lower in _spans(job, hole) if top <= upper and lower <= base]:
        job.replace("corrections", earlier, None)
    _add(job, {"borehole": hole, "top": top, "base": base, "soil": soil}, reason)


def restore_stratum(job: Job, hole: str, top: float, base: float) -> None:
    """Drop the corrections that made a stratum."""
    _drop(job, corrections_to(job, hole, top, base))


def corrections_to(job: Job, hole: str, top: float, base: float) -> list[TomlTable]:
    return [entry for entry, upper, lower in _spans(job, hole) if upper < (top + base) / 2 < lower]


def leave_out(job: Job, hole: str, reason: str = "") -> None:
    _add(job, {"borehole": hole, "leave_out": True}, reason)


def put_back(job: Job, hole: str) -> None:
    _drop(job, [entry for entry in _of_hole(job, hole) if entry.get("leave_out")])


def _of_hole(job: Job, hole: str) -> list[TomlTable]:
    return [entry for entry in job.entries("corrections") if str(entry.get("borehole")) == hole]


def _spans(job: Job, hole: str) -> list[tuple[TomlTable, float, float]]:
    """The corrections whose depths are bare numbers, as those made here are."""
    spans: list[tuple[TomlTable, Any, Any]] = [(e, e.get("top"), e.get("base")) for e in _of_hole(job, hole)]
    return [span for span in spans if all(isinstance(depth, (int, float)) for depth in span[1:])]


def _drop(job: Job, entries: list[TomlTable]) -> None:
    if not entries:
        raise Problem("That correction was not made here. Remove it under Inputs, or from the table that holds it.")
    for entry in entries:
        job.replace("corrections", entry, None)


def _add(job: Job, entry: TomlTable, reason: str) -> None:
    job.replace("corrections", None, {**entry, "reason": reason} if reason else entry)
