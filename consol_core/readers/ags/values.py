"""Numbers as laboratories and loggers type them, in the units that the file states."""

import re
from dataclasses import dataclass

from ...site.units import GRAVITY, NUMBER, factor, is_unit, split_number, to_float
from .groups import AgsRow
from .remarks import Remarks


@dataclass(frozen=True)
class Measure:
    """A kind of value: the unit that it is held in, which is also AGS's default, and the values that are possible."""

    unit: str
    low: float
    high: float
    thousands: bool = False  # Whether "1,600" is sixteen hundred rather than 1.6.


COORDINATE = Measure("m", -4e7, 4e7, thousands=True)
LEVEL = Measure("m", -900, 6000)
DEPTH = Measure("m", -90, 900)
STRESS = Measure("kPa", 0, 1e5, thousands=True)
VOID_RATIO = Measure("", 0.05, 40)
MV = Measure("m2/MN", 0, 100)
CV = Measure("m2/year", 1e-4, 1e6, thousands=True)
CREEP = Measure("", 0, 0.2)
PERCENT = Measure("", 0, 3000, thousands=True)
DENSITY = Measure("Mg/m3", 0.7, 3.2)
PARTICLE_DENSITY = Measure("Mg/m3", 1.1, 4)

# AGS's usual spellings of the units above, which need no conversion.
_SPELLINGS = {"m2/mn": "m2/MN", "m2/yr": "m2/year", "kn/m2": "kPa", "mg/m3": "Mg/m3", "metres": "m"}
_WORDS = {"dry", "np", "none", "nil", "na", "nr", "nd"}  # These say that there is no value: nothing is lost.


def number(row: AgsRow, heading: str, measure: Measure, remarks: Remarks) -> float | None:
    """A field in the measure's unit, or None if it is blank, not a number, or impossible."""
    text = row.text(heading)
    if not text or text.lower() in _WORDS:
        return None
    unit = row.units.get(heading, "")
    if unit == measure.unit and NUMBER.fullmatch(text) and measure.low <= float(text) <= measure.high:
        return round(float(text), 10)  # Nearly every field is so plain.
    item = f'{heading} "{text[:40]}"' + (f" in {row.hole}" if row.hole else "")
    tell = remarks.warn if heading.startswith(("LOCA", "GEOL")) else remarks.note
    try:
        digits, after = split_number(text.lstrip("#~ ")) or ("", "")  # "#" marks an assumed value.
        value = to_float(digits, "." if measure.thousands or "," not in digits else ",")
        if re.match(r"[^(]*\d", after) and not is_unit(after):  # A range, or two values.
            raise ValueError(after)
    except ValueError:
        tell("Fields that should be a number and are not were left out", item)
        return None
    own_unit = factor(after, measure.unit) if after and measure.unit else None
    if after and own_unit is None:
        remarks.note("Words after a number were ignored", item)
    scale = own_unit or _scale(heading, unit, measure, remarks)
    value = round(value * scale, 10)
    if not measure.low <= value <= measure.high:
        tell("Impossible values were left out", item)
        return None
    return value


def _scale(heading: str, unit: str, measure: Measure, remarks: Remarks) -> float:
    unit = _SPELLINGS.get(unit.strip().lower(), unit.strip())
    if measure is CREEP and unit == "%":
        return 0.01
    if not measure.unit or unit == measure.unit:
        return 1.0
    if measure is DENSITY or measure is PARTICLE_DENSITY:  # Some laboratories give a unit weight.
        weight = factor(unit, "kN/m3") if unit.strip("-") else GRAVITY
        scale = weight and weight / GRAVITY
    else:
        scale = factor(unit, measure.unit)
    if scale is None:
        cause = "Units that do not suit their heading were replaced by the standard's"
        remarks.warn(cause, f'{heading} "{unit[:20]}" by {measure.unit}')
    elif scale != 1:
        remarks.note("Units were converted", f"{heading} from {unit} to {measure.unit}")
    return scale or 1.0
