"""An item's values in words: the chief ones in a line, and all of them in a tooltip."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .keys import DRAINS, LOADS, InputList
from .values import FormKey

_PHRASES = {
    "method": "{}",
    "pressure": "{}",
    "force": "{}",
    "eccentricity": "eccentric by {}",
    "height": "{} high",
    "thickness": "{}",
    "level": "to level {}",
    "crest_width": "{} crest",
    "spacing": "{} apart",
    "factor": "× {}",
    "length": "{} deep",
    "vacuum": "{} vacuum",
    "drawdown": "{} lower",
    "borehole": "{}",
    "top": "from {}",
    "base": "to {}",
    "soil": "{}",
    "loads": "{}",
    "alignment": "along {}",
    "from": "from {}",
    "to": "to {}",
}
_NOT_CHIEF = {
    LOADS.name: ("soil",),
    DRAINS.name: ("thickness",),
    "structures": ("spacing", "level"),
    "points": ("level",),
}
_LONGEST_TIP = 60


def in_a_line(kind: InputList, values: dict[str, Any], input_units: str) -> str:
    keys = {key.name: key for key in kind.own_keys}
    phrases = {**_PHRASES, **{name: f"{name[4:].replace('_', ' ')} ≤ {{}}" for name in keys if name.startswith("max_")}}
    words = [
        phrase.format(_with_unit(keys[name], values[name], input_units))
        for name, phrase in phrases.items()
        if name in values and name in keys and name not in _NOT_CHIEF.get(kind.name, ())
    ]
    if kind is LOADS and "crest_width" in values and not values.keys() & {"height", "level"}:
        words.insert(0, "to the profile")
    if isinstance(box := values.get("rectangle"), dict) and "rectangle" in keys:
        side = next(key for key in keys["rectangle"].keys if key.name == "width")
        words.append(f"{_number(side, box.get('width'))} × {_with_unit(side, box.get('length'), input_units)}")
    if isinstance(circle := values.get("circle"), dict) and "circle" in keys:
        words.append(f"{_with_unit(keys['circle'].keys[-1], circle.get('diameter'), input_units)} across")
    return ", ".join(words + ["left out"] * (values.get("leave_out") is True)).replace(", to ", " to ")


def in_full(keys: tuple[FormKey, ...], values: dict[str, Any], input_units: str) -> list[str]:
    """A line for each key that is given, apart from coordinates."""
    lines = []
    for key in (key for key in keys if key.name in values and key.form != "shape" and not key.record):
        if key.form == "table" and isinstance(values[key.name], dict):
            lines += in_full(key.keys, values[key.name], input_units)
        elif text := _with_unit(key, values[key.name], input_units):
            lines.append(f"{key.label}: {text[:_LONGEST_TIP]}{'…' * (len(text) > _LONGEST_TIP)}")
    return lines


def a_few(texts: Iterable[str]) -> str:
    different = sorted(set(texts))
    return ", ".join(different[:3]) + ", …" * (len(different) > 3)


def _with_unit(key: FormKey, value: Any, input_units: str) -> str:
    unit = key.bare_unit(input_units)
    if key.form != "pairs" and isinstance(value, list) and value and all(isinstance(pair, list) for pair in value):
        along = [pair[-1] for pair in value if pair and isinstance(pair[-1], (int, float))]
        if len(along) == len(value):
            return f"{_number(key, min(along))} to {_number(key, max(along))} {unit}"
    is_bare = all(type(each) in (int, float) for each in (value if isinstance(value, list) else [value]))
    return f"{_number(key, value)} {unit}".strip() if is_bare else key.show(value)


def _number(key: FormKey, value: Any) -> str:
    return f"{value:,.10g}" if type(value) in (int, float) else key.show(value)
