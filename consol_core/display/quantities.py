"""The quantities that works take, as people read them."""

from collections.abc import Mapping
from typing import Any

from .units import Unit, Units

_QUANTITIES = {  # Each one's title, and its power of length.
    "area_m2": ("Area", 2),
    "drains": ("Drains", 0),
    "drain_length_m": ("Length", 1),
    "columns": ("Columns", 0),
    "column_length_m": ("Length", 1),
    "stone_m3": ("Stone", 3),
    "replaced_m3": ("Replaced", 3),
    "stiffened_m3": ("Stiffened", 3),
    "fill_m3": ("Fill", 3),
    "held_days": ("Days held", 0),
}


def shown_quantities(quantities: Mapping[str, Any], units: Units) -> dict[str, str]:
    """Whole numbers under their headings, from quantities that are named as the columns of the tables are."""
    shown = {}
    for key, (title, power) in _QUANTITIES.items():
        if key in quantities:
            unit = _unit(units.length, power)
            shown[unit.heading(title)] = unit.number(quantities[key])
    return shown


def _unit(length: Unit, power: int) -> Unit:
    if power == 3 and length.symbol == "ft":
        return Unit("yd³", (length.factor / 3) ** 3, 0)
    return Unit(length.symbol * bool(power) + " ²³"[max(power - 1, 0)].strip(), length.factor**power, 0)
