"""Values that look like a slip of the unit: those outside the usual range that their key declares."""

from collections.abc import Iterator
from functools import cache

from ..site import units
from ..site.base import Finding, Table
from ..site.keys import Key, keys_of
from ..site.profiles import numbers_in
from ..site.quantities import Quantity

_MISTAKEN_FOR = {
    "": "%",
    "m": "mm",
    "ft": "in mm",
    "kPa": "MPa psf Pa",
    "psf": "tsf ksf kPa",
    "kN/m3": "Mg/m3 pcf kg/m3",
    "pcf": "kN/m3 Mg/m3 kcf kg/m3",
    "m2/year": "m2/s cm2/s",
    "ft2/day": "m2/s cm2/s",
    "m/s": "m/day",
    "m2/MN": "m2/kN",
    "ft2/kip": "ft2/lb",
    "m3/year": "m3/s l/s",
    "ft3/day": "m3/s gpm",
}
"""For the unit of a bare number, the units that people may have had in mind, likeliest first."""


def slips(item: Table, input_units: str) -> Iterator[Finding]:
    """A warning for each of an item's numbers that is of an unusual size."""
    for key, quantity, low, high in _ranges(type(item)):
        unusual = (value for value in numbers_in(getattr(item, key.name)) if value and not low <= abs(value) <= high)
        if value := next(unusual, None):
            typed, unit = value / quantity.bare_size(input_units), quantity.bare_unit(input_units)
            text = f"{key.name} = {typed:g} {units.printed(unit)}".strip()
            text += f" is unusually {'low' if abs(value) < low else 'high'}."
            fitting = (
                other
                for other in _MISTAKEN_FOR.get(unit, "").split()
                if low <= abs(typed) * (units.factor(other, quantity.unit) or 0) <= high
            )
            yield Finding(key.name, text, key.slip or _advice(typed, unit, next(fitting, None)), "warning")


@cache
def _ranges(table: type[Table]) -> list[tuple[Key, Quantity, float, float]]:
    return [(key, key.quantity, *key.usual) for key in keys_of(table).values() if key.usual and key.quantity]


def _advice(typed: float, unit: str, meant: str | None) -> str:
    if not unit:
        return f'If it is a percentage, write "{typed:g} %".' if meant else "Check it."
    bare = f"A bare number is {units.printed(unit)}"
    return f'{bare}: if it is in another unit, write it like "{typed:g} {meant}".' if meant else f"{bare}."
