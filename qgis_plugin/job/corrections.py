"""The job's corrections to its logs. They are keys of the job, so no file of the investigation is changed."""

from __future__ import annotations

from .job import Job, TomlTable


def correct_stratum(job: Job, hole: str, top: float, base: float, soil: str, reason: str = "") -> None:
    """Depths are in the job's input units. Earlier corrections that this one covers are dropped."""
    for earlier in corrections_of(job, hole):
        span = earlier.get("top"), earlier.get("base")
        if all(isinstance(depth, (int, float)) and top <= depth <= base for depth in span):
            job.replace("corrections", earlier, None)
    _add(job, {"borehole": hole, "top": top, "base": base, "soil": soil}, reason)


def leave_out(job: Job, hole: str, reason: str = "") -> None:
    _add(job, {"borehole": hole, "leave_out": True}, reason)


def put_back(job: Job, hole: str) -> None:
    for entry in corrections_of(job, hole):
        if entry.get("leave_out"):
            job.replace("corrections", entry, None)


def corrections_of(job: Job, hole: str) -> list[TomlTable]:
    return [entry for entry in job.entries("corrections") if str(entry.get("borehole")) == hole]


def _add(job: Job, entry: TomlTable, reason: str) -> None:
    job.replace("corrections", None, {**entry, "reason": reason} if reason else entry)
