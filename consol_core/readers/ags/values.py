"""Numbers as laboratories and loggers type them, in the units that the file states."""

import re
from dataclasses import dataclass

from .groups import Row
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

_NUMBER = re.compile(r"[#~+]?\s*(-?(?:\d[\d,]*\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)(?![\d.,])\s*([^\d]*)$")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def number(row: Row, heading: str, measure: Measure, remarks: Remarks) -> float | None:
    """A field in the measure's unit, or None if it is blank, not a number, or impossible."""
    text = row.text(heading)
    if not text:
        return None
    found = _NUMBER.match(text.replace("−", "-"))
    value = _float(found[1], measure) if found else None
    if value is None:
        return None
    return value if measure.low <= value <= measure.high else None


def _float(digits: str, measure: Measure) -> float | None:
    grouped = _GROUPED.fullmatch(digits) and (measure.thousands or "." in digits)
    try:
        return float(digits.replace(",", "" if grouped else "."))
    except ValueError:
        return None
