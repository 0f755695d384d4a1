"""What is done to the ground: loads, drains and dewatering."""

from dataclasses import dataclass
from typing import Literal

from ..arrays import Floats
from .quantities import Discharge, Duration, Force, Length, Ratio, Stress, Time, UnitWeight
from .shapes import Shaped

History = tuple[tuple[float, float], ...]
"""(day, factor) pairs: zero before the first, linear between, held after the last. A repeated day is a jump."""


@dataclass(frozen=True, eq=False)
class Raster:
    """Square cells in the working frame, in metres. Row 0 is the northernmost; NaN is no data."""

    values: Floats
    west: float
    north: float
    cell: float


class Timed(Shaped):
    """Something that comes on, and may come off."""

    start: Time = 0.0
    duration: Duration = 0.0
    remove: Time | None = None
    remove_duration: Duration = 0.0
    history: tuple[tuple[Time, Ratio], ...] | None = None

    @property
    def factors(self) -> History:
        """The share of it that acts, against time. The first factor is zero."""
        if self.history is not None:
            day, factor = self.history[0]
            return ((day, 0.0), *self.history) if factor else self.history
        on = ((self.start, 0.0), (self.start + self.duration, 1.0))
        return on if self.remove is None else (*on, (self.remove, 1.0), (self.remove + self.remove_duration, 0.0))


class Load(Timed):
    """Sized by one of ``pressure``, ``force``, ``height``, ``thickness`` and ``level``."""

    pressure: Stress | None = None
    force: Force | None = None
    height: Length | None = None
    thickness: Raster | None = None  # of fill; negative is cut
    level: Length | Raster | None = None  # the design level, over ``terrain`` or the boreholes' ground levels
    terrain: Raster | None = None
    unit_weight: UnitWeight | None = None
    side_slope: Ratio | None = None
    depth: Length = 0.0
    gross: bool = False
    rigid: bool = False


class Dewatering(Timed):
    drawdown: Length


class Drains(Shaped):
    pattern: Literal["square", "triangle"]
    spacing: Length
    diameter: Length | None = None
    width: Length | None = None
    thickness: Length | None = None
    length: Length
    install: Time = 0.0
    smear_ratio: Ratio = 1.0
    transition_ratio: Ratio | None = None  # rt/rw: k recovers linearly from the smear's edge to here
    kh_ks: Ratio = 1.0
    discharge: Discharge | None = None
    vacuum: Stress = 0.0
    vacuum_start: Time | None = None  # ``install`` if absent
    vacuum_end: Time | None = None
