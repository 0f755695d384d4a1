"""Any key's value in words, from its declaration."""

import re
from collections.abc import Container
from typing import Any

from ...display.units import Unit, Units, elapsed, figures
from ...site import DepthProfile, Raster
from ...site.base import Table
from ...site.chainages import CHAINAGE, ByChainage, chainage_text
from ...site.keys import Key, keys_of

_MOST_PAIRS = 24


def unbroken(text: str) -> str:
    """Text that a line's end does not break."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def value_text(units: Units, key: Key, value: Any) -> str:
    """A value with its unit."""
    unit = units.of(key.quantity) if key.quantity else Unit("")
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Raster):
        return "a raster"
    if isinstance(value, DepthProfile):
        return _profile(units, unit, value)
    if isinstance(value, ByChainage) or (key.form == "pairs" and key.quantity is CHAINAGE):
        return _by_chainage(units, key, getattr(value, "pairs", value))
    if key.quantity is CHAINAGE and isinstance(value, float):
        return _chainage(units, value)
    if key.form == "pairs":
        return " ".join(f"({_amount(unit, first)}; {figures(second)})" for first, second in value)
    if isinstance(value, tuple):
        return ", ".join(value_text(units, key, each) for each in value)
    if not isinstance(value, float):
        return str(value)
    if unit.symbol == "days":
        return unbroken(elapsed(value))
    if unit is units.length and 0 < abs(value) <= 0.15:
        return _amount(units.movement, 1000 * value)
    return _amount(unit, value)


def statement(units: Units, key: Key, value: Any) -> str:
    """Such as "γ = 18 kN/m³", "rigid" or "soil of fill: sand"."""
    name = unbroken(key.symbol) or re.sub(r"^[A-Z][a-z]+\b", lambda word: word[0].lower(), key.label)
    if value is True:
        return name
    text = value_text(units, key, value)
    return f"{name}{unbroken(' = ') if key.symbol else ' ' if isinstance(value, float) else ': '}{text}"


def statements(units: Units, item: Table, but: Container[str] = ()) -> str:
    """Every key that an item gives, ``but`` those that are shown another way."""
    keys = keys_of(type(item))
    return ", ".join(statement(units, keys[name], getattr(item, name)) for name in item.given(*keys) if name not in but)


def _amount(unit: Unit, value: float) -> str:
    return unbroken(f"{unit.exact(value)} {unit.symbol}".strip())


def _chainage(units: Units, value: float) -> str:
    return chainage_text(value, "SI" if units.length.symbol == "m" else "US")


def _by_chainage(units: Units, key: Key, pairs: Any) -> str:
    if key.name == "equations":
        return "; ".join(" = ".join(_chainage(units, each) for each in pair) for pair in pairs)
    shown = pairs if len(pairs) <= _MOST_PAIRS else (pairs[0], pairs[-1])
    text = "; ".join(f"{_amount(units.length, value)} at {_chainage(units, at)}" for at, value in shown)
    return f"({text}{f'; {len(pairs) - 2:,} more between' * (shown is not pairs)})"


def _profile(units: Units, unit: Unit, profile: DepthProfile) -> str:
    if profile.along == "stratum":
        return "({} at the top to {} at the base)".format(
            *(_amount(unit, value) for value in (profile.values[0], profile.values[-1]))
        )
    points = zip(profile.positions, profile.values, strict=True)
    return f"({'; '.join(f'{_amount(unit, v)} at {profile.along} {_amount(units.length, z)}' for z, v in points)})"
