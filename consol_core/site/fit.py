"""What a fit to settlement plates found, and the readings that it found it from."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from ..messages import listed
from .base import Finding, Table
from .quantities import POSITIVE, Millimetres, Name, Ratio, Time, shown

Multiplier = Annotated[Ratio, Field(ge=1e-4, le=1e4)]


class Multipliers(Table):
    """On one soil's properties: at a point, or without one, far from every point."""

    soil: Name
    point: Name | None = None
    compressibility: Multiplier = 1.0
    preconsolidation: Multiplier = 1.0
    rate: Multiplier = 1.0
    creep: Multiplier = 1.0


class PlateRecord(Table):
    """A plate's readings, and what the fit made of them."""

    point: Name
    days: Annotated[tuple[Time, ...], Field(min_length=1)]
    settlement_mm: tuple[Millimetres, ...]
    own_zero: bool = False
    noise_mm: Annotated[Millimetres, POSITIVE] = 3.0
    set_aside: tuple[Time, ...] = ()  # the days of its outliers


class Fit(Table):
    """The multipliers act on the soils as stated. The plates narrow the bands, and are shown beside the results."""

    multipliers: tuple[Multipliers, ...] = ()
    plates: tuple[PlateRecord, ...] = ()
    until: Time | None = None  # Later readings were held back.
    model_error: Annotated[Ratio, Field(gt=0, le=1)] = 0.03  # of a plate's settlement, over the time that it was read
    local_scatter: Annotated[Ratio, Field(gt=0, le=10)] = 1.0  # from plate to plate, over what the spreads imply

    def findings(self) -> Iterator[Finding]:
        entries = [*((each.soil, each.point) for each in self.multipliers), *((each.point,) for each in self.plates)]
        if twice := [" at ".join(filter(None, key)) for key, count in Counter(entries).items() if count > 1]:
            yield Finding("multipliers plates", f"there are two entries for {listed(twice)}.", "Keep one.")
        for plate in self.plates:
            if len(plate.days) != len(plate.settlement_mm) or any(b <= a for a, b in pairwise(plate.days)):
                fix = "Give rising days, and a settlement_mm for each."
                yield Finding("plates", f"the readings of {shown(plate.point)} are out of step.", fix)
            elif all(day in plate.set_aside or (self.until is not None and day > self.until) for day in plate.days):
                yield Finding("plates", f"no reading of {shown(plate.point)} is used.", "Remove its entry.")

    def strangers(self, soils: Collection[str], places: Collection[str]) -> Iterator[Finding]:
        """An error for the soils and points that it names and the site lacks."""
        points = [each.point for each in self.multipliers if each.point] + [each.point for each in self.plates]
        for kind, names, known in (("soil", [m.soil for m in self.multipliers], soils), ("point", points, places)):
            if unknown := [shown(name) for name in names if name not in known]:
                fix = "Put it back, or fit the original site file again."
                yield Finding("multipliers plates", f"the site has no {kind} named {listed(unknown)}.", fix)
