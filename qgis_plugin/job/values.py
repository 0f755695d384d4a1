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
    us_unit: str = ""  # The same under input_units = "US", if it differs.
    hint: str = ""
    # A "worded" quantity is usually typed with its unit, so a layer holds it as text.
    form: Literal["quantity", "worded", "raster", "text", "flag", "times", "texts", "pairs"] = "quantity"
    choices: tuple[str, ...] = ()
    absent: str = ""  # What holds if it is left blank.
    varies: bool = False  # With depth.

    def bare_unit(self, input_units: str) -> str:
        return self.us_unit if input_units == "US" and self.us_unit else self.unit

    def heading(self, input_units: str) -> str:
        return f"{self.label} ({self.bare_unit(input_units)})" if self.unit else self.label

    @property
    def options(self) -> tuple[str, ...]:
        return ("yes", "no") if self.form == "flag" else self.choices

    def show(self, value: Any) -> str:
        if self.form == "pairs" and isinstance(value, list):
            return "; ".join(map(_show, value))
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
        if self.form == "flag":
            return text.lower() in ("yes", "true")
        if self.form == "texts":
            return _split(text, ",")
        if self.form == "times":
            return [_quantity(item) for item in self._items(text)]
        if self.form == "pairs":
            return self._pairs(text)
        if self.varies and (found := re.fullmatch(r"(depth|level)\s*:(.*)", text, re.IGNORECASE)):
            return {found[1].lower(): self._pairs(found[2])}
        if self.varies and (found := re.fullmatch(r"(.+?)\s+to\s+(.+)", text)):
            return {"top": _quantity(found[1]), "base": _quantity(found[2])}
        return _quantity(text)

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
