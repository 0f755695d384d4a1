"""The base of every table in a site, and what a check of one finds."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict


class Finding(NamedTuple):
    """A fault or a doubt. ``keys`` are those it concerns, parted by spaces; the first that was given locates it."""

    keys: str
    text: str
    fix: str = ""
    kind: Literal["error", "warning", "note"] = "error"
    idle: bool = False
    """Whether it says that its first key has no effect. tests/site/test_no_effect.py holds each such statement."""


class Table(BaseModel):
    """Frozen, finite, and strict about its keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, arbitrary_types_allowed=True, defer_build=True
    )

    def findings(self) -> Iterator[Finding]:
        """What is wrong or doubtful in how the keys go together."""
        yield from ()

    def given(self, *keys: str) -> list[str]:
        """Those of ``keys`` that hold something other than their default."""
        fields = type(self).model_fields
        return [key for key in keys if (value := getattr(self, key)) is not None and value != fields[key].default]

    def at_most_one(self, *keys: str) -> Iterator[Finding]:
        if len(given := self.given(*keys)) > 1:
            yield Finding(" ".join(given), f"{' and '.join(given)} are alternatives.", "Keep one of them.")

    def needs(self, key: str, *others: str) -> Iterator[Finding]:
        """An error if ``key`` is given without any of ``others``."""
        if self.given(key) and not self.given(*others):
            wanted = " or ".join(others)
            yield Finding(" ".join((key, *others)), f"{key} needs {wanted}.", f"Add {wanted}, or remove {key}.")

    def idle(self, reason: str, *keys: str) -> Iterator[Finding]:
        """A warning for each of ``keys`` that is given, although it does nothing."""
        for key in self.given(*keys):
            yield Finding(key, f"{key} has no effect {reason}.", "Remove it.", "warning", idle=True)
