"""What a run's answer would be without each of its simplifications."""

from dataclasses import dataclass, field
from typing import Any

from .places import Place


@dataclass(frozen=True)
class WhatIf:
    """One alternative, at the place and time where it matters most."""

    name: str
    """Short and fixed, such as "finite strain"."""
    title: str
    """In words that follow "if"."""
    setting: str
    """What to put in the site file to run it."""
    place: Place
    time: float
    """Days."""
    settlement: float
    alternative: float
    """As run, and under the alternative, mm. The second is NaN if the alternative cannot be solved."""
    verdicts: tuple[tuple[str, str], ...] = ()
    """Each structure whose verdict changes, and what to."""
    matters: bool = False
    """Whether a verdict changes, or the settlement does by enough to warn of."""
    scenario: dict[str, Any] | None = field(default=None, compare=False)
    """The keys of a ``[[scenarios]]`` entry that runs it in full; None if it would change nothing."""
