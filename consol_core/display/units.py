"""How quantities are shown: in SI units, or in US customary units for a site that asks."""

import math
from dataclasses import dataclass
from typing import Any

from ..site import Site
from ..site.quantities import DAYS_PER_YEAR, Quantity
from ..site.units import printed
from .timeline import date_of, time_label

FOOT = 0.3048  # m
_KIP = 4.4482216152605  # kN
_MONTH = DAYS_PER_YEAR / 12
MISSING = "–"


@dataclass(frozen=True)
class Unit:
    symbol: str
    factor: float = 1.0
    """How many of it make the site's own unit."""
    decimals: int | None = None
    """None for four significant figures."""

    def __call__(self, value: Any) -> Any:
        """A number or an array, converted."""
        return value * self.factor

    def number(self, value: float | None, finer: int = 0) -> str:
        if value is None or not math.isfinite(value):
            return MISSING
        if self.decimals is None:
            return figures(self(value))
        decimals = self.decimals + finer
        return f"{round(self(value), decimals) + 0.0:,.{decimals}f}".replace("-", "−")

    def text(self, value: float | None, finer: int = 0) -> str:
        """With the symbol, and ``finer`` more decimals than usual."""
        number = self.number(value, finer)
        return number if number == MISSING else f"{number}\N{NO-BREAK SPACE}{self.symbol}"

    def exact(self, value: float | None) -> str:
        """An input, to as many figures as it is likely to have been given."""
        return MISSING if value is None else figures(self(value), 5 if self.factor == 1 else 4)

    def heading(self, name: str) -> str:
        return f"{name} ({self.symbol})" if self.symbol else name


@dataclass(frozen=True)
class Units:
    movement: Unit = Unit("mm", 1, 0)
    length: Unit = Unit("m", 1, 1)
    stress: Unit = Unit("kPa", 1, 1)
    force: Unit = Unit("kN")
    spring: Unit = Unit("MN/m", 1e-3)
    rocking: Unit = Unit("MNm/rad", 1e-3)
    unit_weight: Unit = Unit("kN/m³")
    diffusivity: Unit = Unit("m²/year")
    compressibility: Unit = Unit("m²/MN")
    permeability: Unit = Unit("m/s")
    discharge: Unit = Unit("m³/year")
    days: Unit = Unit("days")
    ratio: Unit = Unit("")

    def of(self, quantity: Quantity) -> Unit:
        """How one of the model's quantities is shown."""
        own = Unit(printed(quantity.unit))
        return next((getattr(self, name) for name, unit in vars(SI).items() if unit.symbol == own.symbol), own)


SI = Units()
US = Units(
    movement=Unit("in", 1 / 25.4, 2),
    length=Unit("ft", 1 / FOOT, 1),
    stress=Unit("psf", 1000 * FOOT**2 / _KIP, 0),
    force=Unit("kip", 1 / _KIP),
    spring=Unit("kip/in", FOOT / 12 / _KIP),
    rocking=Unit("kip·ft/rad", 1 / _KIP / FOOT),
    unit_weight=Unit("pcf", 1000 * FOOT**3 / _KIP),
    diffusivity=Unit("ft²/day", 1 / FOOT**2 / DAYS_PER_YEAR),
    compressibility=Unit("ft²/kip", _KIP / 1000 / FOOT**2),
    permeability=Unit("ft/day", 86400 / FOOT),
    discharge=Unit("ft³/day", 1 / FOOT**3 / DAYS_PER_YEAR),
)


def units_of(site: Site) -> Units:
    return US if site.report.units == "US" else SI


def figures(value: float, count: int = 4) -> str:
    """A number to at most ``count`` significant figures, in full unless it is tiny."""
    rounded = float(f"{value:.{count}g}") + 0.0
    return (f"{rounded:,.0f}" if abs(rounded) >= 10_000 else f"{rounded:g}").replace("-", "−")


def percent(chance: float, samples: int) -> str:
    """A probability that was counted in so many samples, which can show neither impossibility nor certainty."""
    if not math.isfinite(chance):
        return MISSING
    least, value = math.ceil(100 / samples), 100 * chance
    text = f"< {least}" if value < least else f"> {100 - least}" if value > 100 - least else f"{value:.0f}"
    return f"{text} %".replace(" ", "\N{NO-BREAK SPACE}")


def elapsed(days: float) -> str:
    """Any time in a unit that suits its size: "day 0", "18 months", "7.3 years"."""
    if abs(days) < 1e-4:
        return "day 0"
    if days < 0:
        return f"{elapsed(-days) if math.isfinite(days) else 'long'} before day 0"
    label = time_label(days, 3)
    if "day" not in label or days < 120 or (days == round(days) and days < 3 * DAYS_PER_YEAR):
        return label
    return f"{days / _MONTH:.3g} months" if days < 3 * DAYS_PER_YEAR else f"{figures(days / DAYS_PER_YEAR, 3)} years"


def dated(days: float, site: Site) -> str:
    """A time, with its date when the site has a start."""
    return elapsed(days) if site.start is None else f"{elapsed(days)} ({calendar(days, site)})"


def calendar(days: float, site: Site) -> str:
    date = date_of(days, site.start)
    return f"{date.day} {date:%b %Y}"
