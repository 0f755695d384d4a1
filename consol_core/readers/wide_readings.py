"""Plate readings with a row for each day and a column for each plate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..messages import InputError, error, listed, note, warning
from ..site.quantities import shown
from ..validation.validator import Entry
from .headers import HeadedColumn, Vocabulary, is_level, plain
from .tables import DataTable

_WHEN = ("date", "time")


def vocabulary_of_plates(usual: Vocabulary, ids: Sequence[str]) -> Vocabulary:
    """The usual headers for the time, and each id that can be told from the others."""
    counts = Counter(map(plain, [*ids, *_WHEN]))
    plates = {name: "" for name in ids if plain(name) and counts[plain(name)] == 1}
    return Vocabulary({key: usual.names[key] for key in _WHEN} | plates)


def stacked(wide: DataTable) -> DataTable | None:
    """The same readings with a row for each; None if no column is a plate's."""
    plates = {key: column for key, column in wide.columns.items() if key not in _WHEN}
    if not plates:
        return None
    levels = {is_level(column.unit) for column in plates.values()}
    if len(levels) > 1:
        raise InputError(error("some plates' columns are levels, and some are not.", wide.place, "Give all one way."))
    what = "level" if levels.pop() else "settlement"
    for name, column in plates.items() if what == "settlement" else ():
        _refuse_levels(wide, name, column)
    bare = [column for column in plates.values() if not column.unit]
    columns = {key: column for key, column in wide.columns.items() if key in _WHEN}
    columns |= {"point": HeadedColumn(0, "point", "point"), what: replace((bare or [*plates.values()])[0], key=what)}
    rows = [
        Entry({key: row[key] for key in _WHEN if key in row} | {"point": name, what: row[name]}, row.place)
        for row in wide.rows
        for name in plates
        if name in row and not row.faulty
    ]
    messages = [message for message in wide.messages if "not used" not in message.text]
    messages.append(note(f"it has a column of {what}s for each of {listed(plates)}.", wide.place))
    if wide.unused:
        text = f"these columns name no point or borehole, and are left out: {listed(wide.unused)}."
        messages.append(warning(text, wide.place, "Add a [[points]] entry for each plate."))
    return DataTable(wide.place, rows, columns, wide.unused, messages)


def _refuse_levels(wide: DataTable, name: str, column: HeadedColumn) -> None:
    """Levels taken for settlement would give a plausible, wrong fit."""
    cells = [str(row[name]).split()[0] for row in wide.rows if name in row]
    values = [abs(float(cell)) for cell in cells if cell.lstrip("-").replace(".", "", 1).isdigit()]
    if len(values) > 2 and column.unit != "mm" and 0 < max(values) - min(values) < min(values):
        text = f"column {shown(column.header)} never comes near zero, so it may hold levels."
        fix = f'Head it "{name} (mOD)" if it does, or give the settlement as "{name} (mm)".'
        raise InputError(error(text, wide.place, fix))
