"""In-situ tests as they were recorded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..arrays import Floats


@dataclass(frozen=True, eq=False)
class Dissipation:
    """Pore pressure behind a cone that has stopped: its readings, or the contractor's result, or both."""

    hole: str
    depth: float  # m
    seconds: Floats
    pressure: Floats  # kPa
    equilibrium: float | None = None  # kPa
    cone_area: float | None = None  # mm²
    reported_t50: float | None = None  # s
    reported_ch: float | None = None  # m²/year


@dataclass(frozen=True, eq=False)
class ConeTest:
    """A cone's readings in order of depth (m), in kPa, with NaN for what was not measured."""

    hole: str
    depth: Floats
    qc: Floats
    fs: Floats
    u2: Floats
    qt: Floats  # as the contractor corrected it
    area_ratio: float | None = None
    predrilled: float = 0.0  # m
    water_depth: float | None = None  # m
    x: float | None = None
    y: float | None = None
    crs: str = ""
    ground_level: float | None = None


@dataclass(frozen=True)
class Spt:
    """A standard penetration test. For a refusal, ``blows`` is extrapolated to 300 mm."""

    hole: str
    depth: float  # m, at the start of the test
    blows: float
    energy_ratio: float | None = None  # per cent
    diameter: float | None = None  # mm, of the hole


@dataclass(frozen=True)
class Strength:
    """An undrained shear strength."""

    hole: str
    depth: float  # m
    su: float  # kPa
    test: str  # "vane" or "triaxial"


@dataclass(frozen=True)
class FieldTests:
    """All the tests of a file or a site."""

    cones: tuple[ConeTest, ...] = ()
    dissipations: tuple[Dissipation, ...] = ()
    spts: tuple[Spt, ...] = ()
    strengths: tuple[Strength, ...] = ()

    def each(self, change: Callable[[Any], Any]) -> "FieldTests":
        """The same tests, with a change made to every one."""
        kinds = self.cones, self.dissipations, self.spts, self.strengths
        return FieldTests(*(tuple(map(change, tests)) for tests in kinds))

    def __add__(self, other: "FieldTests") -> "FieldTests":
        return FieldTests(
            self.cones + other.cones,
            self.dissipations + other.dissipations,
            self.spts + other.spts,
            self.strengths + other.strengths,
        )
