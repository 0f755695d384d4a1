"""The kinds of quantity in a site. Each is held in one unit, and may be written as text in any other."""

import datetime
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import core_schema

from . import units
from .units import DAYS_PER_YEAR as DAYS_PER_YEAR

T = TypeVar("T")

_LARGEST = 1e12


class Converted(float):
    """A number that a reader has put in the model's unit already, so that ``input_units`` does not apply to it."""


@dataclass
class Context:
    """What the meaning of a value depends on."""

    start: datetime.date | None = None
    coordinate_metres: float | None = 1.0  # in one unit of the site's CRS; None for degrees
    read_raster: Callable[[str], Any] | None = None
    input_units: str = "SI"
    read_logo: Callable[[Any], Any] | None = None
    bare_lengths: dict[str, float] = field(default_factory=dict)  # by key, the first that was read with no unit
    chainages_in_feet: list[str] = field(default_factory=list)  # those written like "12+50"


def context_of(info: ValidationInfo) -> Context:
    return info.context if isinstance(info.context, Context) else Context()


@dataclass(frozen=True)
class Quantity:
    """A kind of quantity: its name, the model's unit, and other units to suggest.

    A bare number is in the model's unit, or under ``input_units = "US"`` in ``us_unit``, if there is one.
    """

    name: str
    unit: str
    others: str = ""
    us_unit: str = ""

    def bare_unit(self, input_units: str) -> str:
        return self.us_unit if input_units == "US" and self.us_unit else self.unit

    def bare_size(self, input_units: str) -> float:
        """A bare 1, in the model's unit."""
        return units.factor(self.bare_unit(input_units), self.unit) or 1.0

    def read(self, value: Any, context: Context | None = None, key: str = "") -> float:
        """A number or text in the model's unit. Raises ValueError with the cause and the fix."""
        context, unit = context or Context(), ""
        if isinstance(value, float):
            number = float(value)
        elif isinstance(value, str) and (parts := units.split_number(value)):
            number, unit = units.to_float(parts[0]), parts[1]
        elif isinstance(value, numbers.Real) and not isinstance(value, bool):
            number = float(value) if abs(value) < 10**300 else math.inf  # type: ignore[operator]
        else:
            raise ValueError(f"{shown(value)} is not a number. {self._advice(context)}")
        if unit.strip("-()[] "):
            number *= self._factor(unit, value, context)
        elif self.us_unit and number and not isinstance(value, Converted):
            if key and self.unit == "m":
                context.bare_lengths.setdefault(key, number)
            number *= self.bare_size(context.input_units)
        if not math.isfinite(number):
            raise ValueError(f"{shown(value)} is not a finite number. {self._advice(context)}")
        if abs(number) > _LARGEST:
            raise ValueError(f"{shown(value)} is too large to be {self.name}. {self._advice(context)}")
        return number

    def _factor(self, unit: str, text: str, context: Context) -> float:
        factor = units.factor(unit, self.unit)
        if factor is None:
            cause = f"is not a unit of {self.name}" if self.unit else "has no place on a pure number"
            raise ValueError(f"in {shown(text)}, {shown(unit)} {cause}. {self._advice(context)}")
        return factor

    def _advice(self, context: Context) -> str:
        if not self.unit:
            return f"Give a plain number{self.others and ', such as '}{self.others}."
        return f"Give a number in {self.bare_unit(context.input_units)}, or text with a unit such as {self.others}."

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_before_validator_function(
            lambda value, info: self.read(value, context_of(info), info.field_name or ""), handler(source)
        )

    def __get_pydantic_json_schema__(self, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler) -> Any:
        us = f' Under input_units = "US", a bare number is {self.us_unit}.' * bool(self.us_unit)
        return {"type": ["number", "string"], "description": self._advice(Context()) + us}


class _Coordinate(Quantity):
    """In the unit of the site's CRS."""

    def _factor(self, unit: str, text: str, context: Context) -> float:
        if context.coordinate_metres is None:
            return ANGLE._factor(unit, text, context)
        factor = super()._factor(unit, text, context) / context.coordinate_metres
        # The foot and the US survey foot differ by 2 ppm: metres, at state-plane coordinates. The CRS knows which.
        return 1.0 if abs(factor - 1) < 1e-5 else factor

    def _advice(self, context: Context) -> str:
        local = "feet" if context.input_units == "US" else "metres"
        return f"Give a number in the unit of the site's crs ({local} without one; degrees need a geographic crs)."


@dataclass(frozen=True)
class _Time(Quantity):
    """Days from day 0, or a date."""

    before_start: bool = False

    def read(self, value: Any, context: Context | None = None, key: str = "") -> float:
        date = units.to_date(value) if isinstance(value, str) else value
        if not isinstance(date, datetime.date):
            return super().read(value, context)
        if context is None or context.start is None:
            raise ValueError(f"{shown(value)} is a date, but day 0 has none. Add start = 2027-03-01 (say) at the top.")
        days = float(date.toordinal() - context.start.toordinal())
        if isinstance(date, datetime.datetime):
            days += (date.hour * 3600 + date.minute * 60 + date.second) / 86400
        if days < 0 and not self.before_start:
            raise ValueError(f"{shown(value)} is before the site's start, {context.start}. Move one of them.")
        return days


def shown(value: Any) -> str:
    """A value as it would stand in a message, cut short."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) > 10**40:
        return "this value"
    text = str(value)
    text = "".join(c if c.isprintable() else " " for c in (text if len(text) <= 60 else text[:57] + "..."))
    return f'"{text}"' if isinstance(value, str) else text


def _as_text(value: Any) -> Any:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return str(value).removesuffix(".0")
    return units.clean(value) if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    return (value,) if isinstance(value, str | numbers.Real | datetime.date) else value


def _as_word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


LENGTH = Quantity("length", "m", "mm or ft", "ft")
MOVEMENT = Quantity("length", "mm", "cm or in", "in")
STRESS = Quantity("stress", "kPa", "MPa or psf", "psf")
FORCE = Quantity("force", "kN", "MN or kip", "kip")
ANGLE = Quantity("angle", "deg", "rad")
COORDINATE = _Coordinate("length", "m")
TIME = _Time("time", "day", "weeks, months or years")

Coordinate = Annotated[float, COORDINATE]  # m in the working frame, once the site is validated
Length = Annotated[float, LENGTH]
Millimetres = Annotated[float, Quantity("length", "mm", "cm or in")]  # for keys that have mm in their names
Movement = Annotated[float, MOVEMENT]
Stress = Annotated[float, STRESS]
Force = Annotated[float, FORCE]
UnitWeight = Annotated[float, Quantity("unit weight", "kN/m3", "pcf or Mg/m3", "pcf")]
Time = Annotated[float, Field(ge=0, le=1e6 * DAYS_PER_YEAR), TIME]
WorksTime = Annotated[  # Works may be older than day 0.
    float, Field(ge=-1e6 * DAYS_PER_YEAR, le=1e6 * DAYS_PER_YEAR), replace(TIME, before_start=True)
]
Duration = Annotated[float, Field(ge=0, le=1e6 * DAYS_PER_YEAR), Quantity("time", "day", "weeks, months or years")]
Diffusivity = Annotated[float, Quantity("a coefficient of consolidation", "m2/year", "cm2/s or ft2/day", "ft2/day")]
Compressibility = Annotated[float, Quantity("compressibility", "m2/MN", "1/kPa or ft2/kip", "ft2/kip")]
Permeability = Annotated[float, Quantity("permeability", "m/s", "cm/s or ft/day", "ft/day")]
Discharge = Annotated[float, Quantity("discharge", "m3/year", "l/s or gpm", "ft3/day")]
Angle = Annotated[float, ANGLE]
Ratio = Annotated[float, Quantity("a pure number", "")]
SideSlope = Annotated[float, Quantity("a pure number", "", "2 for two horizontal to one vertical")]

Name = Annotated[str, BeforeValidator(_as_text)]

# Marks for ``Annotated``.
ONE_OR_MANY = BeforeValidator(_as_list)
ANY_CASE = BeforeValidator(_as_word)

Positive = Annotated[T, Field(gt=0)]
NotNegative = Annotated[T, Field(ge=0)]
Names = Annotated[tuple[Name, ...], ONE_OR_MANY]
