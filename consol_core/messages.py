"""What the program tells its user: errors, warnings, and notes of what it assumed."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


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


class InputError(ValueError):
    """The input cannot be used. ``errors`` holds every fault that was found."""

    def __init__(self, errors: Message | Iterable[Message]) -> None:
        self.errors = (errors,) if isinstance(errors, Message) else tuple(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))
