"""Chainages as people write them, and lengths that change with chainage."""

import re
import tomllib
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from . import units
from .quantities import LENGTH, Context, Quantity, context_of, shown
from .rasters import Raster, length_or_raster

Pairs = tuple[tuple[float, float], ...]

FOOT = 0.3048  # m
_WITH_PLUS = re.compile(r"(?:ch|sta|km|pk)?\.?\s*(-?)(\d+)\s*\+\s*(\d+)((?:[.,]\d+)?)\s*([a-z]*)", re.IGNORECASE)


@dataclass(frozen=True)
class _Chainage(Quantity):
    """A length, or kilometres + metres ("1+250"), or hundreds of feet + feet ("12+50")."""

    def read(self, value: Any, context: Context | None = None, key: str = "") -> float:
        if isinstance(value, str) and (found := _WITH_PLUS.fullmatch(units.tidy(value))):
            sign, whole, rest, decimals, unit = found.groups()
            if len(rest) not in (2, 3):
                raise ValueError(f"{shown(value)} is not a chainage. {self._advice(context or Context())}")
            if context is not None and len(rest) == 2 and not unit:
                context.chainages_in_feet.append(value)
            value = f"{sign}{whole}{rest}{decimals.replace(',', '.')}e0 {unit or ('ft' if len(rest) == 2 else 'm')}"
        return super().read(value, context, key)

    def _advice(self, context: Context) -> str:
        return "Write it like 1250, or 1+250 in quotes, or in feet 12+50 in quotes."


CHAINAGE = _Chainage("length", "m", "km or ft", "ft")
Chainage = Annotated[float, CHAINAGE]


def chainage_text(chainage: float, system: str = "SI") -> str:
    """A chainage in metres as "1+250", or in the "US" system as "41+01.05". It is rounded to two decimals."""
    value, digits = (chainage / FOOT, 2) if system == "US" else (chainage, 3)
    whole, rest = divmod(round(abs(value) * 100), 100 * 10**digits)
    decimals = f".{rest % 100:02d}".rstrip("0").rstrip(".")
    return f"{'-' * (value < 0 and whole + rest > 0)}{whole}+{rest // 100:0{digits}d}{decimals}"


class ByChainage(float):
    """A length that is straight between (chainage, value) ``pairs``. As a number, it is its value of greatest size."""

    pairs: Pairs

    def __new__(cls, pairs: Pairs) -> "ByChainage":
        self = super().__new__(cls, max((value for _, value in pairs), key=abs))
        self.pairs = pairs
        return self

    def __reduce__(self) -> tuple[type, tuple[Pairs]]:
        return type(self), (self.pairs,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByChainage) and self.pairs == other.pairs

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.pairs)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, str) and value.lstrip().startswith("["))


def _by_chainage(value: Any, info: ValidationInfo) -> ByChainage:
    """A table's cell or a form's box holds the list as text, which may end with the unit of its values."""
    text, _, unit = value.rpartition("]") if isinstance(value, str) else ("", "", "")
    try:
        rows = tomllib.loads(f"pairs = {text}]")["pairs"] if isinstance(value, str) else value
    except (ValueError, RecursionError):
        rows = ()
    if len(rows) < 2 or not all(isinstance(row, list | tuple) and len(row) == 2 for row in rows):
        raise ValueError(f"{shown(value)} is not two or more pairs. Write it like [[0, 2], [400, 3.5]].")
    context = context_of(info)
    rows = [(at, f"{each} {unit}" if unit.strip() and not isinstance(each, str) else each) for at, each in rows]
    return ByChainage(tuple((CHAINAGE.read(at, context), LENGTH.read(length, context)) for at, length in rows))


def _height(value: Any, info: ValidationInfo) -> float:
    if isinstance(value, ByChainage):
        return value
    return _by_chainage(value, info) if _is_list(value) else LENGTH.read(value, context_of(info), info.field_name or "")


def _level(value: Any, info: ValidationInfo) -> float | Raster:
    return _height(value, info) if isinstance(value, ByChainage) or _is_list(value) else length_or_raster(value, info)


def in_order(values: Any) -> bool:
    return all(a <= b for a, b in pairwise(values))


Height = Annotated[float, PlainValidator(_height, json_schema_input_type=float | str | list)]
Level = Annotated[float | Raster, PlainValidator(_level, json_schema_input_type=float | str | list | dict)]
