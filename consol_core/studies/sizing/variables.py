"""What a design may vary: its options from the cheapest up, and the keys that each of them sets."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import shapely

from ...display.timeline import date_of
from ...display.units import FOOT, Unit, calendar, figures, units_of
from ...messages import InputError, Message, error, listed, note
from ...site import Drains, Load, Site, Treatment
from ...site.job import LISTS
from ...site.quantities import FORCE, LENGTH, STRESS, TIME, Quantity
from ...site.treatment import AREA_RATIOS
from ...works import end_of, start_of
from ...works.earthworks import is_earthwork
from ...works.quantities import drain_quantities, summed, treatment_quantities
from ...works.shapes import overlap
from .ladder import MOST_OPTIONS, Steps, ladder
from .surcharges import Removal, as_written, removal_of, size_of


class DesignVariable:
    """One number, given alike to some items of a list. ``options`` are its values, the cheapest first."""

    LIST: str
    """The list that the items are in."""
    REMEDY: ClassVar[str]
    """What more of it is."""
    what: str
    best: str
    """What is varied, and what the answer is called."""
    title: str
    column: str
    unit: Unit
    options: list[float]
    given: float | None
    """Its value in the site as it stands."""

    def __init__(self, site: Site, items: Sequence[Any], steps: Steps) -> None:
        self.site, self.items, self._steps = site, items, steps
        self.LIST = next(name for name, table in LISTS.items() if isinstance(items[0], table))
        self.names = listed(f'"{item.name}"' for item in items)
        self.messages: list[Message] = []
        self._plan()

    def _plan(self) -> None:
        raise NotImplementedError

    def keys(self, item: Any, value: float) -> dict[str, Any]:
        """What an option changes in an item."""
        raise NotImplementedError

    def quantities(self, value: float) -> dict[str, Any]:
        """What an option takes, as columns of the table."""
        raise NotImplementedError

    def cheaper_still(self) -> list[float]:
        """Options to try when even the cheapest meets the limit."""
        return []

    def other_remedies(self) -> list[str]:
        """What else might be tried, if no option will do."""
        return [each.REMEDY for each in (Spacing, Surcharge, RemovalDay) if not isinstance(self, each)]

    def label(self, value: float) -> str:
        return f"{figures(self.unit(value), 5)} {self.unit.symbol}"

    def applied(self, value: float) -> Site:
        changed = {item.name: item.model_copy(update=self.keys(item, value)) for item in self.items}
        items = tuple(changed.get(item.name, item) for item in getattr(self.site, self.LIST))
        return self.site.model_copy(update={self.LIST: items})

    def _ladder(self, quantity: Quantity, low: float, high: float, step: float, interval: Quantity) -> list[float]:
        usual = low, high, self._steps.interval(interval, step, self.site)
        return ladder(self._steps, self.site, quantity, usual, self.label)

    def _possible(self, values: Sequence[float]) -> list[float]:
        """Those that the site file would accept. The user is told of the rest."""
        faults = {value: fault for value in values if (fault := self._fault(value))}
        if faults:
            ends = " to ".join(map(self.label, sorted({min(faults), max(faults)})))
            nearest = min(faults, key=lambda value: abs(value - (self.given or 0)))
            reason = f"at {self.label(nearest)}, {faults[nearest]}"
            if len(faults) == len(values):
                raise InputError(error(f"None of the options is possible: {reason}", "", "Change the range."))
            self.messages.append(note(f"Left out as impossible: {ends}, since {reason}"))
        return [value for value in values if value not in faults]

    def _fault(self, value: float) -> str | None:
        written = (item.model_copy(update={"geometry": None}) if item.alignment else item for item in self.items)
        changed = (item.model_copy(update=self.keys(item, value)) for item in written)
        return next((each.text for item in changed for each in item.findings() if each.kind == "error"), None)


def _shared(values: Sequence[float | None]) -> float | None:
    return values[0] if len(set(values)) == 1 else None


class ZoneVariable(DesignVariable):
    """A length that is a key of zones of drains or of treatment."""

    KEY: ClassVar[str]

    def keys(self, item: Drains | Treatment, value: float) -> dict[str, Any]:
        return {self.KEY: value}

    def _fault(self, value: float) -> str | None:
        return super()._fault(value) if value > 0 else f"the {self.KEY} must be above zero."

    def other_remedies(self) -> list[str]:
        if self.LIST == "drains":
            return super().other_remedies()
        more = {"stone columns": "closer or wider columns", "replace": "a lighter soil", "stiffen": "a greater factor"}
        other = "wider or longer columns" if self.KEY == "spacing" else more[self.items[0].method]
        return [other, "a wider zone", "a surcharge"]

    def quantities(self, value: float) -> dict[str, Any]:
        if any(zone.shape is None for zone in self.items):
            return {}
        zones = [zone.model_copy(update=self.keys(zone, value)) for zone in self.items]
        if self.LIST == "drains":
            return drain_quantities(zones)
        totals = summed(treatment_quantities(zone, None) for zone in zones)
        return {key: total for key, total in totals.items() if key != "area_m2"}


class Spacing(ZoneVariable):
    """Of drains, or of stone columns within the area ratios that are built."""

    KEY, REMEDY = "spacing", "closer drains"
    what, best = "spacing", "widest spacing"
    _WIDEST = 10.0  # m

    def _plan(self) -> None:
        self.title, self.column, self.unit = "Spacing", "spacing_m", units_of(self.site).length
        spacings = [zone.spacing for zone in self.items]
        self.given = _shared(spacings)
        self._step = self._steps.interval(LENGTH, 0.5 * FOOT if self.site.report.units == "US" else 0.1, self.site)
        low, high = min(0.75, *spacings), max(3.05, *spacings)
        if self.LIST == "treatment":
            solid = [zone.spacing * zone.area_ratio**0.5 for zone in self.items]  # the spacing for a ratio of 1
            low, high = max(solid) / AREA_RATIOS[1] ** 0.5, min(solid) / AREA_RATIOS[0] ** 0.5
        self.options = self._possible(self._ladder(LENGTH, low, high, self._step, LENGTH))[::-1]

    def cheaper_still(self) -> list[float]:
        if self._steps.maximum is not None or self.options[0] >= self._WIDEST or self.LIST == "treatment":
            return []
        count = min(int((self._WIDEST - self.options[0]) / self._step + 1e-6), MOST_OPTIONS)
        return [round(self.options[0] + number * self._step, 9) for number in range(count, 0, -1)]


class ZoneDepth(ZoneVariable):
    """How far down drains or treatment go, as far as the ground is modelled."""

    KEY, REMEDY = "length", "deeper treatment"
    what, best = "depth", "least depth"

    def _plan(self) -> None:
        site = self.site
        self.title, self.column, self.unit = "Depth", "length_m", units_of(site).length
        self.given = _shared([zone.length for zone in self.items])
        step = self._steps.interval(LENGTH, FOOT if site.report.units == "US" else 0.5, site)
        base = site.ground.depth or max(hole.layers[-1].base for hole in site.boreholes)
        depths = self._ladder(LENGTH, step, base, step, LENGTH)
        if self._steps.maximum is None and depths[-1] < base - 1e-6:
            depths.append(base)  # Or "it cannot be met" might be untrue by part of a step.
        self.options = self._possible(depths)


class Surcharge(DesignVariable):
    """The size of what comes off again. The toe, the timing and any part that stays are as the site has them."""

    REMEDY = "a higher surcharge"

    def _plan(self) -> None:
        units, us = units_of(self.site), self.site.report.units == "US"
        sizes = {size_of(load)[0] for load in self.items}
        if odd := sizes & {"thickness", "level"}:
            text = f"{self.names} is given by {odd.pop()}, which has no one size to vary."
            raise InputError(error(text, "", "Give the surcharge as a load of its own, with a height or a pressure."))
        if len(sizes) > 1:
            text = f"{self.names} cannot share one size: they are given by {' and '.join(sorted(sizes))}."
            raise InputError(error(text, "", "Name one of them as the item to change."))
        self._key = sizes.pop()
        surplus = [self._surplus(load) for load in self.items]
        self.given = _shared(surplus)
        self.title = f"Surcharge {self._key}"
        word = f"removable {self._key}" if any(removal_of(load).kept for load in self.items) else self._key
        self.best, self.what = f"lowest {word}", word
        force_step = 10 ** math.floor(math.log10(max(surplus)) - 0.7)
        self.column, self.unit, quantity, high, step = {
            "height": ("height_m", units.length, LENGTH, 6.0, FOOT if us else 0.25),
            "pressure": ("pressure_kpa", units.stress, STRESS, 120.0, 100 / units.stress.factor if us else 5.0),
            "force": ("force_kn", units.force, FORCE, 0.0, force_step),
        }[self._key]
        self.options = self._possible(self._ladder(quantity, 0.0, max(high, 2 * max(surplus)), step, quantity))

    @staticmethod
    def _surplus(load: Load) -> float:
        removal = removal_of(load)
        return round(size_of(load)[1] * (removal.peak - removal.kept), 9)

    def keys(self, item: Load, value: float) -> dict[str, Any]:
        removal = removal_of(item)
        if not removal.kept:
            return {self._key: round(value / removal.peak, 9)}
        scale, kept = value / self._surplus(item), removal.kept
        factors = tuple((day, round(min(f, kept) + max(f - kept, 0) * scale, 9)) for day, f in item.factors)
        return {"history": as_written(item, factors)}

    def _fault(self, value: float) -> str | None:
        for load in self.items:
            run = self.keys(load, value).get("height", 0) * (load.side_slope or 0)
            if run and not load.is_bank and load.shape.buffer(-run).is_empty:
                return f'the side slopes of "{load.name}" meet below that height.'
        return super()._fault(value)

    def quantities(self, value: float) -> dict[str, Any]:
        if self._key != "height" or any(load.shape is None or load.is_bank for load in self.items):
            return {}
        volume = 0.0
        for load in self.items:
            height = self.keys(load, value).get("height", load.height)
            levels, weights = np.polynomial.legendre.leggauss(8)
            runs = (levels + 1) / 2 * height * (load.side_slope or 0)
            volume += value * float(shapely.area(shapely.buffer(load.shape, -runs)) @ weights) / 2
        return {"fill_m3": float(round(volume))}


class RemovalDay(DesignVariable):
    """The day on which a surcharge begins to come off. It comes off as quickly as the site has it."""

    REMEDY = "a longer surcharge"
    what, best = "removal date", "earliest removal"

    def _plan(self) -> None:
        self.title, self.column, self.unit = "Removal begins", "remove_days", Unit("days")
        self._removals: dict[str, Removal] = {load.name: removal_of(load) for load in self.items}
        removals, handover = self._removals.values(), self.site.handover or 0.0
        self.given = _shared([each.begins for each in removals])
        self._full = max(each.full for each in removals)
        self._latest = handover - max(each.duration for each in removals)
        if self._latest <= self._full:
            text = f"{self.names} is not fully on until day {self._full:g}, so it cannot be off by handover."
            raise InputError(error(text, "", "Place it sooner, or hand over later."))
        self._deadline = "by handover"
        self._wait_for_footings(handover)
        span = self._latest - max(self._full, 0.0)
        step = next((days for days in (1, 7, 14, 28, 91) if span <= 100 * days), round(span / 100))
        days = self._ladder(TIME, max(self._full + 1e-3, 0.0), self._latest, step, _DURATION)
        if self._steps.maximum is None and days[-1] < math.floor(self._latest):
            days.append(float(math.floor(self._latest)))  # Or "it cannot be met" might be untrue by a few days.
        self.options = self._possible(days)

    def _wait_for_footings(self, handover: float) -> None:
        """An embedment is below the surface of the day, so such a load must not start on top of the surcharge."""
        for fill in filter(is_earthwork, self.items):
            for load in self.site.loads:
                waits = load.embedment is not None and overlap(load.shape, fill.shape)
                latest = start_of(load) - self._removals[fill.name].duration
                if waits and end_of(fill) <= start_of(load) < handover and latest < self._latest:
                    self._latest, self._deadline = latest, f'before "{load.name}" is founded'
        if self._deadline != "by handover":
            text = f"No removal after {self.label(self._latest)} is tried, as it must be off {self._deadline}."
            self.messages.append(note(text, fix="To try later ones, start that later."))

    def _fault(self, value: float) -> str | None:
        if value > self._latest + 1e-9:
            return f"the surcharge would not be off {self._deadline}."
        return "the surcharge is not yet fully on." if value < self._full else super()._fault(value)

    def keys(self, item: Load, value: float) -> dict[str, Any]:
        return {"history": as_written(item, self._removals[item.name].on(value))} if item.history else {"remove": value}

    def label(self, value: float) -> str:
        return f"day {figures(value, 6)}" + (f" ({calendar(value, self.site)})" if self.site.start else "")

    def quantities(self, value: float) -> dict[str, Any]:
        date = {"date": date_of(value, self.site.start).date().isoformat()} if self.site.start else {}
        return date | {"held_days": round(value - self._full, 6)}


_DURATION = Quantity("time", "day", "weeks or months")

VARIABLES: dict[str, type[DesignVariable]] = {
    "spacing": Spacing,
    "surcharge": Surcharge,
    "removal": RemovalDay,
    "length": ZoneDepth,
}
