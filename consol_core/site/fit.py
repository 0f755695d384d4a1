"""What a fit to settlement plates found, and the readings that it found it from."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from ..messages import listed
from .base import Finding, Table
from .keys import key, required
from .quantities import Millimetres, Name, Positive, Ratio, Time, shown

Multiplier = Annotated[Ratio, Field(ge=1e-4, le=1e4)]


class Multipliers(Table):
    """On one soil's properties: at a point, or without one, far from every point."""

    soil: Name = required("Soil", "The soil that they act on")
    point: Name | None = key("Point", "The plate at which they hold", absent="far from every plate")
    compressibility: Multiplier = key("Compressibility", "Multiplies compressibility", 1.0)
    preconsolidation: Multiplier = key("Preconsolidation", "Multiplies `pop`, `ocr` − 1 or `preconsolidation`", 1.0)
    rate: Multiplier = key("Rate", "Multiplies `cv`, `cv_r`, `ch` and `k`", 1.0)
    creep: Multiplier = key("Creep", "Multiplies creep", 1.0)


class PlateRecord(Table):
    """A plate's readings, and what the fit made of them."""

    point: Name = required("Point", "The point or borehole at which the plate stands")
    days: Annotated[tuple[Time, ...], Field(min_length=1)] = required("Days", "When it was read, rising")
    settlement_mm: tuple[Millimetres, ...] = required("Settlement", "A reading for each of `days`")
    own_zero: bool = key("Own zero", "The readings count from a zero of their own, not from day 0", False)
    noise_mm: Positive[Millimetres] = key("Noise", "The scatter of one reading", 3.0)
    set_aside: tuple[Time, ...] = key("Set aside", "The days of its outliers", ())


class Fit(Table):
    """The multipliers act on the soils as stated. The plates narrow the bands, and are shown beside the results."""

    multipliers: tuple[Multipliers, ...] = key("Multipliers", "A list of multipliers. You may write these yourself", ())
    plates: tuple[PlateRecord, ...] = key("Plates", "A list of plates, with their readings", ())
    until: Time | None = key("Until", "Later readings were held back")
    model_error: Annotated[Ratio, Field(gt=0, le=1)] = key(
        "Model error", "As a share of a plate's settlement, over the time that it was read", 0.03
    )
    local_scatter: Annotated[Ratio, Field(gt=0, le=10)] = key(
        "Local scatter", "The scatter from plate to plate, over what the spreads imply", 1.0
    )

    def findings(self) -> Iterator[Finding]:
        entries = [*((each.soil, each.point) for each in self.multipliers), *((each.point,) for each in self.plates)]
        if twice := [" at ".join(filter(None, entry)) for entry, count in Counter(entries).items() if count > 1]:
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
