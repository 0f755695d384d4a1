"""A site-file key as the user sees it, and its value to and from typed text. The engine judges the values."""

from __future__ import annotations

import datetime
import json
import math
import re
from dataclasses import dataclass
from typing import Any, Literal

from ..about import Problem


@dataclass(frozen=True)
class FormKey:
    name: str
    label: str
    unit: str = ""  # Of a bare number.
    us_unit: str = ""  # The same under input_units = "US".
    hint: str = ""
    # A "worded" quantity is usually typed with its unit, so a layer holds it as text.
    form: Literal[
        "quantity", "worded", "raster", "text", "flag", "times", "texts", "pairs", "words", "shape", "table", "rows"
    ] = "quantity"
    choices: tuple[str, ...] = ()
    absent: str = ""  # What holds if it is left blank.
    varies: bool = False  # With depth.
    required: bool = False
    record: bool = False  # Consol keeps it, and it is seldom typed.
    keys: tuple[FormKey, ...] = ()  # Those of a "table", or of each of its "rows".

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> FormKey:
        inner = {"choices": tuple(fields.get("choices", ())), "keys": tuple(map(cls.from_json, fields.get("keys", ())))}
        return cls(**{**fields, **inner})

    @property
    def is_plain(self) -> bool:
        """Whether it suits a cell of a table or a field of a layer."""
        return not self.record and self.form not in ("words", "shape", "table", "rows")

    def bare_unit(self, input_units: str) -> str:
        return self.us_unit if input_units == "US" else self.unit

    def heading(self, input_units: str) -> str:
        return f"{self.label} ({self.bare_unit(input_units)})" if self.unit else self.label

    @property
    def options(self) -> tuple[str, ...]:
        return ("yes", "no") if self.form == "flag" else self.choices

    def show(self, value: Any) -> str:
        if self.keys and not (isinstance(value, str) or (isinstance(value, dict) and "file" in value)):
            return ""  # Only a file is typed here. Its own keys have boxes of their own.
        if self.form == "shape" and isinstance(value, list):
            return json.dumps(value, ensure_ascii=False)
        if isinstance(value, list) and value and all(isinstance(item, list) for item in value):
            return "; ".join(map(_show, value)) + ";" * (len(value) == 1 and self.form != "pairs")
        if self.form == "words" and isinstance(value, dict) and ";" not in _show(value):
            return "; ".join(f"{name} = {words}" for name, words in value.items())
        if self.varies and isinstance(value, dict) and value.keys() == {"top", "base"}:
            return f"{_show(value['top'])} to {_show(value['base'])}"
        if self.varies and isinstance(value, dict) and len(value) == 1:
            ((along, pairs),) = value.items()
            return f"{along}: {'; '.join(map(_show, pairs)) if isinstance(pairs, list) else _show(pairs)}"
        return _show(value)

    def parse(self, text: str) -> Any:
        """None for blank. Text that is not a plain number or a date goes to the engine as it is, unit and all."""
        text = text.strip()
        if not text:
            return None
        if self.form == "text" or self.choices:
            return text
        if text[0] in "[{" and self.form != "texts":
            return self._nested(text)
        if self.form == "words":
            return {name.strip(): words.strip() for name, _, words in (i.partition("=") for i in _split(text, ";"))}
        if self.form == "flag":
            return text.lower() in ("yes", "true")
        if self.form == "texts":
            return _split(text, ",")
        if self.form == "times":
            return [_quantity(item) for item in self._items(text)]
        if self.varies and (found := re.fullmatch(r"(depth|level)\s*:(.*)", text, re.IGNORECASE)):
            return {found[1].lower(): self._pairs(found[2])}
        if self.form == "pairs" or (";" in text and self.form in ("quantity", "raster")):
            return self._pairs(text)
        if self.varies and (found := re.fullmatch(r"(.+?)\s+to\s+(.+)", text)):
            return {"top": _quantity(found[1]), "base": _quantity(found[2])}
        return _quantity(text)

    def _nested(self, text: str) -> Any:
        """A list or a table, as a site file or JSON has it."""
        quoted = re.sub(r'("(?:[^"\\]|\\.)*")|(\w+)\s*=', lambda found: found[1] or f'"{found[2]}":', text)
        try:
            return json.loads(quoted, parse_constant=str)
        except ValueError:
            raise Problem(f'{self.label}: write it like [[0, 0], [5, 2]], or like {{ file = "a.tif" }}.') from None

    def _pairs(self, text: str) -> list[list[Any]]:
        return [[_quantity(item) for item in self._items(pair)] for pair in _split(text, ";")]

    def _items(self, text: str) -> list[str]:
        if ";" in text:
            return _split(text, ";")
        if re.search(r"\d,\d", text):
            raise Problem(f"{self.label}: put a space after each comma, and write numbers as 1500 or 1.5.")
        return _split(text, ",")


def _show(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_show, value))
    if isinstance(value, dict):
        return value.get("$date") or json.dumps(value, ensure_ascii=False)
    return str(value)


def _split(text: str, separator: str) -> list[str]:
    return [item.strip() for item in text.split(separator) if item.strip()]


def _quantity(text: str) -> Any:
    if re.fullmatch(r"[+-]?\d+", text):
        return int(text)
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return {"$date": datetime.date.fromisoformat(text).isoformat()}
        return float(text) if "_" not in text and math.isfinite(float(text)) else text
    except ValueError:
        return text
