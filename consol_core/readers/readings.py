"""A table of settlement-plate readings: a row for each plate and day, or a column for each plate."""

import datetime
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..messages import InputError, Message, error, listed, note, warning
from ..site import Borehole, Point, Site, units
from ..site.plates import Plate, Readings
from ..site.quantities import LENGTH, MOVEMENT, TIME, shown
from ..validation.validator import Entry, closest
from .files import digest
from .headers import plain
from .tables import DataTable, Vocabulary, read_table, table_of
from .wide_readings import stacked, vocabulary_of_plates

_VOCABULARY = Vocabulary(
    {
        "point": "plate plate_id point_id id instrument marker gauge name borehole location",
        "date": "reading_date survey_date date_time timestamp",
        "time": "days day elapsed elapsed_time",
        "settlement": "total_settlement cumulative_settlement measured_settlement",
        "level": "plate_level reduced_level rl elevation",
    },
    text=["point"],
)
_SERIAL_DATES = (36526, 73050)  # 2000 to 2099, as spreadsheets count days
_FIXES = {
    "columns": "The columns that are read are point; date or time_days; and settlement_mm or level.",
    "layer": 'Name the right one "readings".',
    "decimal": "Write the numbers without marks for thousands.",
}
_ROD = 300.0  # mm. A plate that rises so far, and stays there, has had its rod lengthened.


def read_readings(source: str | PathLike[str] | Mapping[str, Any], site: Site) -> Readings:
    """The plates in a file, or in columns by header, in the order of the site's places. Raises InputError."""
    if isinstance(source, str | PathLike):
        sheet, sources = _read_file(Path(source)), {Path(source).name: digest(Path(source))}
    else:
        sheet, sources = table_of(source, _VOCABULARY, "readings"), {}
    if sheet.columns.keys() & {"date", "time"} and not sheet.columns.keys() & {"settlement", "level"}:
        sheet = _read_wide(source, site) or sheet
    sheet.messages[:] = [_refixed(message) for message in sheet.messages]
    when, what = _choose_columns(sheet, site)
    found = _gather(sheet, site, when, what)
    places = {place.id: place for place in reversed(_places(site))}
    plates = [_plate(places[name], found[name], what, sheet) for name in reversed(places) if name in found]
    sheet.raise_errors()
    if not plates:
        raise InputError(error("it holds no readings.", sheet.place, f"Fill in the {what} column."))
    return Readings(plates, sheet.messages, sources)


def _places(site: Site) -> list[Point | Borehole]:
    return [*site.points, *site.boreholes]


def _read_file(path: Path) -> DataTable:
    read = partial(read_table, path, _VOCABULARY, hint="readings monitoring", wanted=("point", "settlement", "level"))
    try:
        return read()
    except InputError as fault:
        errors = fault.errors
    # Metres to three decimals look like thousands, but no plate is surveyed so.
    if "decimal =" in errors[0].fix and (mark := re.search(r"\d([.,])\d", errors[0].text)):
        sheet = read(decimal=mark[1])
        column = sheet.columns.get("settlement") or sheet.columns.get("level")
        if column and (units.factor(column.unit or ("m" if column.key == "level" else "mm"), "m") or 1) > 0.1:
            return sheet
    raise InputError(map(_refixed, errors))


def _read_wide(source: str | PathLike[str] | Mapping[str, Any], site: Site) -> DataTable | None:
    ids = [place.id for place in _places(site)]
    vocabulary = vocabulary_of_plates(_VOCABULARY, ids)
    try:
        if isinstance(source, str | PathLike):
            return stacked(read_table(Path(source), vocabulary, hint="readings monitoring", wanted=ids))
        return stacked(table_of(source, vocabulary, "readings"))
    except InputError as fault:
        raise InputError(map(_refixed, fault.errors)) from None


def _refixed(message: Message) -> Message:
    """The table reader's advice is for an entry in a site file, which readings do not have."""
    fix = next((fix for key, fix in _FIXES.items() if f"{key} =" in message.fix), message.fix)
    return replace(message, fix=fix)


def _choose_columns(sheet: DataTable, site: Site) -> tuple[str, str]:
    """The keys that give the time and the movement."""
    has = sheet.columns
    for keys in (("point",), ("date", "time"), ("settlement", "level")):
        if not any(key in has for key in keys):
            fix = "Give a row for each reading, under point; date or time_days; and settlement_mm or level."
            raise InputError(error(f"there is no {' or '.join(keys)} column among: {sheet.headers}.", sheet.place, fix))
    when = "date" if "date" in has and (site.start or "time" not in has) else "time"
    what = "settlement" if "settlement" in has else "level"
    if spare := [has[key].header for key in has if key not in ("point", when, what)]:
        text = f"{has[when].header} and {has[what].header} are read, and so not {listed(spare)}."
        sheet.messages.append(note(text, sheet.place))
    if not has[what].unit and any(isinstance(row.get(what), float | int) for row in sheet.rows):
        units_of = ("inches", "feet") if site.input_units == "US" else ("millimetres", "metres")
        unit = units_of[what == "level"]
        sheet.messages.append(note(f"{shown(has[what].header)} has no unit, so {unit} are assumed.", sheet.place))
    return when, what


def _gather(sheet: DataTable, site: Site, when: str, what: str) -> dict[str, list[tuple[float, float]]]:
    """(day, mm down) by the name of the place."""
    names = {plain(place.id): place.id for place in reversed(_places(site))}
    exact = {place.id for place in _places(site)}
    found = defaultdict(list)
    unknown, blank, early = [], [], []
    for row in sheet.rows:
        if row.faulty:
            continue
        if not re.search(r"\d", str(row.get(what, ""))):
            blank.append(row.place.rpartition(" ")[2] + (f" ({shown(row[what])})" if what in row else ""))
            continue
        try:
            name, day = _cell(row, "point"), _day(_cell(row, when), when, site)
            quantity, scale = (MOVEMENT, 1) if what == "settlement" else (LENGTH, -1000)
            down = scale * quantity.read(row[what], site.context)
        except ValueError as fault:
            sheet.messages.append(error(str(fault), row.place))
            if "day 0 has none" in str(fault):
                break
            continue
        if (own := name if name in exact else names.get(plain(name))) is None:
            unknown.append(name)
            continue
        early += [own] * (day < 0)
        found[own].append((max(day, 0.0), down))
    if unknown:
        guess = closest(unknown[0], exact)
        fix = f"Did you mean {shown(guess)}? If not, add" if guess else "Add"
        text = f"the site has no point or borehole named {listed(map(shown, unknown))}."
        sheet.messages.append(error(text, sheet.place, f"{fix} a [[points]] entry for each plate."))
    if blank:
        sheet.messages.append(note(f"rows without a reading are left out: {listed(blank)}.", sheet.place))
    if early:
        sheet.messages.append(note(f"readings before day 0 count as on day 0, at {listed(early)}.", sheet.place))
    return found


def _cell(row: Entry, key: str) -> Any:
    if key not in row:
        raise ValueError(f"the reading has no {key}. Fill it in, or remove the row.")
    return row[key]


def _day(value: Any, key: str, site: Site) -> float:
    if isinstance(value, datetime.date):
        if site.start and value.toordinal() < site.start.toordinal():
            return -1.0
    elif key == "date" or (isinstance(value, int | float) and _SERIAL_DATES[0] < value < _SERIAL_DATES[1]):
        raise ValueError(f"{shown(value)} is not a date. Write it like 2027-03-21, or give time_days.")
    return TIME.read(value, site.context)


def _plate(place: Point | Borehole, readings: list[tuple[float, float]], what: str, sheet: DataTable) -> Plate:
    every_day, down = np.array(readings).T
    days, which, counts = np.unique(every_day, return_inverse=True, return_counts=True)
    settlement = np.bincount(which, down) / counts
    for index in np.flatnonzero(counts > 2):
        settlement[index] = np.median(down[which == index])
    if (counts > 1).any():
        text = f"{place.id} has several readings at one time (day {listed(f'{day:g}' for day in days[counts > 1])})."
        sheet.messages.append(warning(text, sheet.place, "Their median is used."))
    if what == "level":
        settlement = settlement - settlement[0]
    if (jump := _lasting_rise(settlement)) is not None:
        text = f"{place.id} rises {settlement[jump - 1] - settlement[jump]:,.0f} mm on day {days[jump]:g}, for good."
        fix = "If its rod was lengthened or its zero reset, correct the later readings."
        sheet.messages.append(error(text, sheet.place, fix))
    return Plate(place.id, place.x, place.y, days, settlement, own_zero=what == "level" or settlement[0] == 0)


def _lasting_rise(settlement: Floats) -> int | None:
    """The first reading after a step up in a plate that is otherwise going down."""
    steps = np.diff(settlement)
    if len(steps) < 4 or np.median(steps) <= 0:
        return None
    for index in np.flatnonzero(steps < -_ROD) + 1:
        before, after = settlement[max(index - 2, 0) : index], settlement[index : index + 2]
        if len(before) == len(after) == 2 and after.max() < before.min() - _ROD / 2:
            return int(index)
    return None
