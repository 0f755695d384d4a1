"""What the program tells its user: errors, warnings, and notes of what it assumed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

Progress = Callable[[str, float], None]
"""Told the name of a phase and the fraction done. It may raise to stop the work."""


@dataclass(frozen=True)
class Message:
    """One thing to tell: its cause, where it lies (file, then row or key), and what to do about it.

    An error stops the job, a warning may change a decision, and a note records an assumption or a repair.
    """

    text: str
    place: str = ""
    fix: str = ""
    kind: Literal["error", "warning", "note"] = "warning"

    def __str__(self) -> str:
        text = f"{self.place}: {self.text}" if self.place else self.text
        return f"{text} {self.fix}".rstrip()


def error(text: str, place: str = "", fix: str = "") -> Message:
    return Message(text, place, fix, "error")


def warning(text: str, place: str = "", fix: str = "") -> Message:
    return Message(text, place, fix, "warning")


def note(text: str, place: str = "", fix: str = "") -> Message:
    return Message(text, place, fix, "note")


def warnings_first(messages: Iterable[Message]) -> list[Message]:
    """The notes go last; otherwise the order is kept."""
    return sorted(messages, key=lambda message: message.kind == "note")


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few of some names, for a message."""
    names = list(dict.fromkeys(names))
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


class InputError(ValueError):
    """The input cannot be used. ``errors`` holds every fault that was found."""

    def __init__(self, errors: Message | Iterable[Message]) -> None:
        self.errors = (errors,) if isinstance(errors, Message) else tuple(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


def failure(problem: Exception) -> Message:
    """Any other exception, in a line."""
    if isinstance(problem, MemoryError):
        return error("There is not enough memory.", "", "Use larger cells, fewer times or fewer workers.")
    if isinstance(problem, OSError) and problem.strerror:
        fix = "If it is open in another program, close it there." if isinstance(problem, PermissionError) else ""
        return error(f"{problem.strerror}.", str(problem.filename or ""), fix)
    text = f"Consol failed: {type(problem).__name__}: {str(problem).rstrip('.')}."
    return error(text, "", "Set CONSOL_DEBUG=1 to see where.")


def part_of(progress: Progress, first: float, last: float) -> Progress:
    """A way to tell the progress of a part of the work, which runs from one fraction of the whole to another."""
    return lambda phase, fraction: progress(phase, first + (last - first) * fraction)
