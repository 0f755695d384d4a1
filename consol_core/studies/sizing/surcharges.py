"""A load as a surcharge: how large it is, and how it comes off."""

from dataclasses import dataclass
from typing import Any

from ...site import History, Load
from ...site.works import SIZES


@dataclass(frozen=True)
class Removal:
    """A history, parted at its last rise and at the fall that follows."""

    rise: History
    fall: History
    """Empty for a load that stays."""

    @property
    def full(self) -> float:
        """The day on which it is all on."""
        return self.rise[-1][0]

    @property
    def peak(self) -> float:
        return max(factor for _, factor in self.rise)

    @property
    def kept(self) -> float:
        """The factor that stays for good."""
        return (self.fall or self.rise)[-1][1]

    @property
    def begins(self) -> float | None:
        return self.fall[0][0] if self.fall else None

    @property
    def duration(self) -> float:
        return self.fall[-1][0] - self.fall[0][0] if self.fall else 0.0

    def on(self, day: float) -> History:
        """The history with its fall moved to begin on a day. A load that stayed comes off at once."""
        fall = self.fall or ((day, self.kept), (day, 0.0))
        return (*self.rise, *((round(day + (then - fall[0][0]), 9), factor) for then, factor in fall))


def removal_of(load: Load) -> Removal:
    history = load.factors
    changes = [(number, history[number + 1][1] - factor) for number, (_, factor) in enumerate(history[:-1])]
    full = max((number + 1 for number, change in changes if change > 0), default=0)
    falls = [number for number, change in changes[full:] if change < 0]
    return Removal(history[: full + 1], history[falls[0] : falls[-1] + 2] if falls else ())


def as_written(load: Load, factors: History) -> History:
    """Changed ``factors`` as a load's history, without the zero that the site puts before a first jump."""
    return factors[len(load.factors) - len(load.history or load.factors) :]


def size_of(load: Load) -> tuple[str, Any]:
    """The key that sizes a load, and its value. A bank that follows its alignment's profile has a level of None."""
    key = next(iter(load.given(*SIZES)), "level")
    return key, getattr(load, key)


def pushes(load: Load) -> bool:
    """Whether it is placed rather than dug. Earthworks may be either."""
    key, size = size_of(load)
    return (key in ("thickness", "level") or size >= 0) and removal_of(load).peak > 0


def is_surcharge(load: Load) -> bool:
    """Whether it is placed, and some or all of it comes off for good."""
    return not load.existing and pushes(load) and bool(removal_of(load).fall)
