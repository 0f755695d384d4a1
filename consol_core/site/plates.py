"""What settlement plates have read."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..messages import Message


@dataclass(frozen=True, eq=False)
class Plate:
    """One of the site's points or boreholes, in the working frame, with its readings."""

    id: str
    x: float
    y: float
    days: Floats
    """Rising."""
    settlement: Floats
    """mm, positive down."""
    own_zero: bool = False
    """Whether the readings count from a zero of their own, and not from the ground as it stood on day 0."""

    def only(self, readings: Bools | Ints) -> "Plate":
        return replace(self, days=self.days[readings], settlement=self.settlement[readings])

    @property
    def movement(self) -> float:
        """From the first reading to the last few, mm."""
        return float(np.median(self.settlement[-3:]) - self.settlement[0])


@dataclass(frozen=True)
class Readings:
    plates: list[Plate]
    messages: list[Message] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of the file read, by its name."""
