"""Numbers with units and dates, as people write them. pint is loaded only when a conversion needs it."""

import datetime
import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

DAYS_PER_YEAR = 365.25
GRAVITY = 9.80665  # m/s²

# Plain multiples of a bare unit are in nearly every site file, so they are converted without waiting for pint to load.
_MULTIPLES = {
    "day": {
        "day days d": 1.0,
        "second seconds sec secs s": 1 / 86400,
        "minute minutes min mins": 1 / 1440,
        "hour hours hr hrs h": 1 / 24,
        "week weeks wk wks": 7.0,
        "month months mo mth mths": DAYS_PER_YEAR / 12,
        "year years yr yrs y a annum": DAYS_PER_YEAR,
    },
    "m": {"m metre metres meter meters": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft foot feet": 0.3048},
    "kn": {"kn": 1.0, "n": 1e-3, "mn": 1e3},
    "kpa": {"kpa": 1.0, "pa": 1e-3, "mpa": 1e3, "gpa": 1e6, "bar": 100.0, "atm": 101.325},
}
_MULTIPLE_OF = {
    name: (bare, size) for bare, sizes in _MULTIPLES.items() for names, size in sizes.items() for name in names.split()
}

# All in lower case and without prefixes, so that KPA, kpa and Mpa mean what their writers meant.
_DEFINITIONS = f"""
m = [length]
day = [time]
kn = [force]
kg = [mass]
deg = [angle] = degree = degrees
percent = 0.01 = pc
rad = 57.29577951308232 * deg = radian = radians
ftus = 1200 / 3937 * m = usft
inch = ft / 12 = in = inches
yd = 3 * ft = yard = yards
l = 0.001 * m ** 3 = litre = litres = liter = liters
ml = 0.001 * l = cc
gal = 231 * inch ** 3 = gallon = gallons
gpm = 1440 * gal / day
g = 0.001 * kg
t = 1000 * kg = tonne = tonnes = mg
kgf = {GRAVITY} * n
tf = 1000 * kgf
lbf = 0.45359237 * kgf = lb = lbs
kip = 1000 * lbf = kips
kpa = kn / m ** 2
psf = lbf / ft ** 2
ksf = 1000 * psf
tsf = 2000 * psf
psi = lbf / inch ** 2
ksi = 1000 * psi
pcf = lbf / ft ** 3
kcf = 1000 * pcf
"""
_NAMES = frozenset((*_MULTIPLE_OF, *re.findall(r"(?:^|= )([a-z]+)(?= =|$)", _DEFINITIONS, re.MULTILINE)))

NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_WRITTEN = re.compile(r"([+-]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_TIMES_TEN = re.compile(r"\s*[x×*·]\s*10\s*(?:\^|\*\*)?\s*([+-]\d+|(?<=[\^*])\d+)")
_FACTOR = re.compile(r"([a-z]+)(?:\^|\*\*)?(-?\d)?")
_CONTROLS = re.compile(r"(?:\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f\u200b\ud800-\udfff])+")  # with terminal colour codes
_DATUM = re.compile(r"^(m|ft)\s*(?:bgl|bgs|a?od|ahd|a?m?sl|nap|rl)$")


def clean(text: str) -> str:
    """A name without control characters, and with its accents in one form."""
    return unicodedata.normalize("NFC", _CONTROLS.sub(" ", text)).strip()


def tidy(text: str) -> str:
    """Text with superscripts, typographic minus signs and odd spaces made plain."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").strip()


def decimal_mark(digits: str) -> str | None:
    """The decimal mark that a number's own spelling proves, if it does: ``1,500`` and ``1.500`` prove none."""
    digits = digits.lower().partition("e")[0].lstrip("+-")
    if "," in digits and "." in digits:
        return "," if digits.rfind(",") > digits.rfind(".") else "."
    for mark, other in (",.", ".,"):
        if mark in digits:
            if digits.count(mark) > 1:
                return other
            return None if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits) else mark
    return None


def split_number(text: str) -> tuple[str, str] | None:
    """The digits at the start of ``text``, and what follows them."""
    found = _WRITTEN.fullmatch(_TIMES_TEN.sub(r"e\1", tidy(text))) if len(text) < 200 else None
    return (found[1], found[2]) if found else None


def to_float(digits: str, mark: str | None = None) -> float:
    """Digits as a number. ``mark`` is the decimal mark to assume where their spelling leaves it open."""
    mark = decimal_mark(digits) or mark
    if mark is None and "," in digits:
        raise ValueError(
            f'"{digits}" is ambiguous: its comma may mark decimals or thousands. Write it without a comma.'
        )
    mark = mark or "."
    whole, point, rest = digits.partition(mark)
    groups = re.split(r"[., '’]", whole.lstrip("+-"))
    plain = re.sub(r"[., '’]", "", whole) + ("." if point else "") + rest
    if not NUMBER.fullmatch(plain) or any(len(group) != 3 for group in groups[1:]):
        raise ValueError(f'"{digits}" is not a number. Write it like 1234.5.')
    return float(plain)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None, on_redefinition="raise")
    multiples = [f"{name} = {size!r} * {bare}" for name, (bare, size) in _MULTIPLE_OF.items() if name != bare]
    registry.load_definitions([*_DEFINITIONS.strip().splitlines(), *multiples])
    return registry


def _spelling(unit: str) -> str:
    unit = tidy(unit).lower().replace("%", "percent").replace("°", "deg").replace(" per ", "/")
    unit = re.sub(r"\b(sq|cu)\.? ?(m|cm|ft|in)\b", lambda found: found[2] + ("2" if found[1] == "sq" else "3"), unit)
    unit = re.sub(r"\b([km]) (n|pa)\b", r"\1\2", unit)
    return _DATUM.sub(r"\1", unit.strip("()[] "))


def _powers(unit: str) -> list[tuple[str, int]] | None:
    """A unit as names and their powers, or None if it is unknown. Only such products are read: nothing is evaluated."""
    if len(unit) > 30:
        return None
    powers = []
    for position, part in enumerate(unit.split("/")):
        for word in re.split(r"[\s·.()]+|(?<!\*)\*(?!\*)", part):
            found = _FACTOR.fullmatch(word)
            if found and found[1] in _NAMES:
                powers.append((found[1], int(found[2] or 1) * (-1 if position else 1)))
            elif word not in ("", "1"):
                return None
    return powers


def _quantity(powers: list[tuple[str, int]]) -> Any:
    registry = _registry()
    parts = (registry.Quantity(1.0, registry.get_name(name)) ** power for name, power in powers)
    return math.prod(parts, start=registry.Quantity(1.0))


@lru_cache(maxsize=512)
def factor(unit: str, target: str) -> float | None:
    """How many ``target`` make one ``unit``, or None if it is no unit of that kind. A mass stands for its weight."""
    unit, target = _spelling(unit), _spelling(target)
    if unit == target or unit in ("", "-"):
        return 1.0
    if unit in _MULTIPLE_OF and target in _MULTIPLE_OF:
        (kind, size), (wanted_kind, wanted_size) = _MULTIPLE_OF[unit], _MULTIPLE_OF[target]
        return size / wanted_size if kind == wanted_kind else None
    given, wanted = _powers(unit), _powers(target)
    if not given or wanted is None:
        return None
    ratio = _quantity(given) / _quantity(wanted)
    if ratio.dimensionality.get("[mass]"):
        ratio = ratio * _registry().Quantity(GRAVITY, "n/kg") ** ratio.dimensionality["[mass]"]
    ratio = ratio.to_root_units()
    # Fifteen digits, so that a factor of 1000 is exactly that.
    return float(f"{ratio.magnitude:.15g}") if ratio.dimensionless else None


def printed(unit: str) -> str:
    """A unit as it stands on a page or a form."""
    return {"day": "days", "deg": "°"}.get(unit, unit.replace("2", "²").replace("3", "³"))


def is_unit(text: str) -> bool:
    """Whether ``text`` is a unit of any kind."""
    return _spelling(text) == "-" or bool(_powers(_spelling(text)))


_NUMERIC_DATE = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2(\d{4}|\d{2})(?:[ T]+(\d{1,2}):(\d\d)(?::\d\d)?)?")
_ISO_DATE = re.compile(r"(\d{4})[./-](\d{1,2})[./-](\d{1,2})(?:[ T]+(\d{1,2}):(\d\d)\S*)?")
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905


def day_first(text: str) -> bool | None:
    """Whether a date such as 13/02/2027 proves that its day comes first. Dates with dots always start with the day."""
    found = _NUMERIC_DATE.fullmatch(text.strip())
    if found and (int(found[1]) > 12 or found[2] == "."):
        return True
    return False if found and int(found[3]) > 12 else None


def to_date(text: str, days_first: bool | None = None) -> datetime.datetime | None:
    """A date in a usual spelling, or None if ``text`` does not look like one."""
    text = tidy(text)
    hour = minute = None
    if found := _ISO_DATE.fullmatch(text):
        year, month, day, hour, minute = found.groups()
    elif found := _NUMERIC_DATE.fullmatch(text):
        day, _, month, year, hour, minute = found.groups()
        order = days_first if (own := day_first(text)) is None else own
        if order is None and int(day) != int(month):
            raise ValueError(f'"{text}" is ambiguous: the day or the month may come first. Write it like 2027-03-21.')
        if order is False:
            day, month = month, day
    else:
        words = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower()))
        months = [n for word in words for n, name in enumerate(_MONTHS, 1) if word[2:] and name.startswith(word)]
        numbers = [word for word in words if word.isdigit() and len(word) <= 4]
        if len(words) != 3 or len(months) != 1 or len(numbers) != 2:
            return None
        month, (day, year) = str(months[0]), numbers[::-1] if len(numbers[0]) == 4 else numbers
    try:
        full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
        return datetime.datetime(full_year, int(month), int(day), int(hour or 0), int(minute or 0))
    except ValueError:
        raise ValueError(f'"{text}" is not a date in the calendar. Write it like 2027-03-21.') from None
