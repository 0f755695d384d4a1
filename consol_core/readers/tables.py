"""The one reader of tables: delimited text, workbooks and map layers, into rows of site-file keys."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ..messages import InputError, Message, error, listed, note, warning
from ..site import units
from ..site.quantities import shown
from ..validation.validator import Entry, closest
from . import cells as spelling
from .files import check_file
from .grids import TITLE_ROWS, CellGrid, NumberedRow, is_empty, text_grid, workbook_grids
from .headers import HeadedColumn, Vocabulary, plain

__all__ = ["DataTable", "Vocabulary", "header_keys", "read_sheets", "read_table", "table_of"]

BROKEN_FORMULA = "is a spreadsheet's error, not a value."
_TEXT = (".csv", ".tsv", ".tab", ".txt", ".dat", "")
_WORKBOOKS = (".xlsx", ".xlsm")
_LAYERS = (".gpkg", ".geojson", ".json", ".shp", ".dxf")
_UNREMARKABLE = {"fid", "objectid", "ogcfid", "shapearea", "shapeleng", "shapelength"}
_TIMES = ("start", "remove", "install", "vacuum_start", "vacuum_end", "since")
_SERIAL_DATES = (36526, 73050)  # 2000 to 2099, as spreadsheets count days
_NOT_AN_ITEM = re.compile(r"#\s.*|#[A-Za-z].*|(grand |sub)?totals?:?|sum:?", re.IGNORECASE)
_PLAIN_START = re.compile(r"(?!(grand |sub)?total|sum)[^\W_]", re.IGNORECASE)
_MAY_BE_NEGATIVE = ("x", "y", "force")


@dataclass
class DataTable:
    """A table's rows. Each holds its filled cells by key, and a feature's ``geometry`` (None if it is empty).

    A number in a column with a unit comes as text, like "3.5 ft", which the quantities of a site read.
    ``messages`` may hold errors in single cells; those cells are left out of their rows.
    """

    place: str
    rows: list[Entry] = field(default_factory=list)
    columns: dict[str, HeadedColumn] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    crs: str | None = None
    spatial: bool = False
    unit: str | None = None  # of a drawing's coordinates
    name: str = ""  # of a worksheet
    cells: dict[str, list[Any]] = field(default_factory=dict)
    titles: list[Sequence[Any]] = field(default_factory=list)

    @property
    def headers(self) -> str:
        """For a message: every header, and which of them were not recognised."""
        known = listed((column.header for column in self.columns.values()), 20)
        unknown = listed(self.unused, 20)
        return "; ".join(filter(None, [known, unknown and f"not recognised: {unknown}"]))

    def require(self, *keys: str) -> None:
        """Raise InputError unless there is a column for one of ``keys``."""
        if not any(key in self.columns for key in keys):
            fix = f'Rename one, or name it with columns = {{ {keys[0]} = "its header" }}.'
            raise InputError(error(f"there is no {keys[0]} column among: {self.headers}.", self.place, fix))

    def raise_errors(self) -> None:
        if errors := [message for message in self.messages if message.kind == "error"]:
            raise InputError(errors[:50])


def read_table(
    path: Path,
    vocabulary: Vocabulary,
    layer: str | None = None,
    *,
    hint: str = "",
    wanted: Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    drawing_units: str | None = None,
    layer_may_be_empty: bool = False,
) -> DataTable:
    """Read a table. Raises InputError if it cannot be read at all.

    Without ``layer``, a sheet or layer is chosen by the ``wanted`` keys, then by the names in ``hint``.
    """
    check_file(path)
    suffix = path.suffix.lower()
    if suffix in _LAYERS:
        from .vectors import read_features

        features = read_features(path, layer, hint, encoding, drawing_units)
        sheet = DataTable(
            features.place, messages=features.messages, crs=features.crs, spatial=bool(features.geometries)
        )
        sheet.unit = features.unit
        _name_columns(sheet, [vocabulary.column(*header) for header in enumerate(features.headers)], vocabulary)
        _fill(sheet, features.rows, vocabulary, decimal, features.noun)
        for row, geometry in zip(sheet.rows, features.geometries, strict=False):
            row["geometry"] = geometry
    elif suffix in _WORKBOOKS:
        grid = _choose(workbook_grids(path), vocabulary, layer, hint, wanted, path.name)
        sheet = _from_grid(grid, vocabulary, decimal)
    elif suffix in _TEXT:
        if layer is not None:
            raise InputError(error("a text table has no layers or sheets.", path.name, "Remove layer."))
        sheet = _from_grid(text_grid(path, lambda row: len(_keys(row, vocabulary)), encoding), vocabulary, decimal)
    else:
        fix = "Save it as CSV, XLSX, GeoPackage, GeoJSON, Shapefile or DXF."
        raise InputError(error(f"files that end in {suffix} cannot be read here.", path.name, fix))
    if not sheet.rows and not (layer_may_be_empty and suffix in _LAYERS):
        raise InputError(error("it has no rows.", sheet.place, "Add some, or stop using the file."))
    return sheet


def read_sheets(path: Path, vocabulary: Vocabulary, wanted: Sequence[str]) -> list[DataTable]:
    """Every sheet of a workbook, or the text table, whose header has two keys or more, one of them ``wanted``.

    For long tables of readings: each has raw ``cells`` by key and no ``rows``, and keeps the ``titles`` above its
    header. Raises InputError.
    """
    sheets = []
    for grid in _grids(path, vocabulary):
        found = (_keys(cells, vocabulary) for _, cells in grid.rows[:TITLE_ROWS])
        headers = [(len(keys), -at) for at, keys in enumerate(found) if len(keys) > 1 and keys.intersection(wanted)]
        if headers:
            at = -max(headers)[1]
            sheet = _from_grid(replace(grid, rows=grid.rows[at:]), vocabulary, None, by_column=True)
            sheet.name, sheet.titles = grid.name, [cells for _, cells in grid.rows[:at]]
            sheets.append(sheet)
    return sheets


def header_keys(path: Path, vocabulary: Vocabulary) -> set[str]:
    """The keys that the headers of a text table or a workbook name; none for any other file. Raises InputError."""
    return {key for grid in _grids(path, vocabulary) for key in _header(grid, vocabulary)[1]}


def _grids(path: Path, vocabulary: Vocabulary) -> list[CellGrid]:
    check_file(path)
    if path.suffix.lower() in _WORKBOOKS:
        return workbook_grids(path)
    return [text_grid(path, lambda row: len(_keys(row, vocabulary)))] if path.suffix.lower() in _TEXT[:-1] else []


def table_of(columns: Mapping[str, Any], vocabulary: Vocabulary, place: str) -> DataTable:
    """The same for columns in memory, by header, such as a DataFrame's."""
    cells = [columns[header] for header in columns]
    cells = [each.astype("M8[s]") if getattr(getattr(each, "dtype", 0), "kind", 0) == "M" else each for each in cells]
    lists = [each.tolist() if hasattr(each, "tolist") else list(each) for each in cells]
    if len(set(map(len, lists))) != 1:
        raise InputError(error("its columns differ in length, or there are none.", place))
    rows = [[None if cell != cell else cell for cell in row] for row in zip(*lists, strict=True)]  # NaN and NaT
    filled = [(number, row) for number, row in enumerate(rows, 1) if not all(map(is_empty, row))]
    return _from_grid(CellGrid(place, [(0, list(map(str, columns))), *filled]), vocabulary, ".")


def _keys(cells: Sequence[Any], vocabulary: Vocabulary) -> set[str]:
    columns = (vocabulary.column(0, cell) for cell in cells[:200] if isinstance(cell, str))
    keys = {column.key for column in columns if column.key}
    # One known word among numbers is a row of data, such as a hole that is named "BH".
    numbers = sum(isinstance(cell, int | float) or bool(units.NUMBER.fullmatch(str(cell))) for cell in cells[:200])
    return set() if len(keys) == 1 and numbers and not keys & {"date", "time"} else keys


def _header(grid: CellGrid, vocabulary: Vocabulary) -> tuple[int, set[str]]:
    """The position of the row that names most keys, and those keys."""
    found = [_keys(cells, vocabulary) for _, cells in grid.rows[:TITLE_ROWS]]
    return max(enumerate(found), key=lambda row: len(row[1]), default=(0, set()))


def _choose(
    grids: list[CellGrid], vocabulary: Vocabulary, layer: str | None, hint: str, wanted: Sequence[str], file: str
) -> CellGrid:
    names = listed((shown(grid.name) for grid in grids), 20)
    if layer is not None or not grids:
        for grid in sorted(grids, key=lambda grid: grid.name != layer):
            if plain(grid.name) == plain(layer or ""):
                return grid
        raise InputError(error(f"there is no sheet {shown(layer)}.", file, f"Its sheets are: {names}."))

    def merit(grid: CellGrid) -> tuple[int, bool, int]:
        position, keys = _header(grid, vocabulary)
        keys = keys if position + 1 < len(grid.rows) else set()
        return len(keys.intersection(wanted)), bool(keys) and plain(grid.name) in hint.split(), len(keys)

    best, *others = sorted(grids, key=merit, reverse=True)
    rivals = [grid for grid in others if merit(grid)[:2] == merit(best)[:2] and 2 * merit(grid)[2] > merit(best)[2]]
    if rivals:
        text = f"this sheet was read, but {listed(shown(grid.name) for grid in rivals)} would also fit."
        best.messages.append(warning(text, best.place, 'Choose one with layer = "its name".'))
    return best


def _from_grid(grid: CellGrid, vocabulary: Vocabulary, decimal: str | None, by_column: bool = False) -> DataTable:
    if not grid.rows:
        raise InputError(error("it is empty.", grid.place, "Give a header row, and a row for each item."))
    position, keys = (0, _keys(grid.rows[0][1], vocabulary)) if by_column else _header(grid, vocabulary)
    (number, headers), rows = grid.rows[position], grid.rows[position + 1 :]
    if not keys:
        widest = max(grid.rows[:TITLE_ROWS], key=lambda row: len(row[1]))
        number, first = widest[0], listed((shown(str(cell)) for cell in widest[1] if not is_empty(cell)), 12)
        text = f"no header row was found: these headers are not recognised: {first}."
        fix = f"Head the columns with keys ({listed(vocabulary.names)}), or name them with columns = {{ ... }}."
        raise InputError(error(text, f"{grid.place}, row {number}", fix))
    sheet = DataTable(grid.place, messages=grid.messages)
    columns = [vocabulary.column(index, spelling.text_of(header) or "") for index, header in enumerate(headers)]
    if rows and _is_unit_row(rows[0][1], columns, vocabulary):
        under = {index: str(cell).strip().strip("()[]") for index, cell in enumerate(rows.pop(0)[1]) if cell}
        columns = [_unit_under(column, under.get(column.index, ""), vocabulary, sheet) for column in columns]
    _name_columns(sheet, columns, vocabulary)
    rows = _data_rows(sheet, rows, headers, grid.delimiter)
    if by_column:
        for key, column in sheet.columns.items():
            sheet.cells[key] = [cells[column.index] if column.index < len(cells) else None for _, cells in rows]
        return sheet
    if grid.delimiter == ";" and decimal is None:
        _check_points(sheet, rows, vocabulary)
    _fill(sheet, rows, vocabulary, decimal, "row")
    return sheet


def _is_unit_row(cells: Sequence[Any], columns: list[HeadedColumn], vocabulary: Vocabulary) -> bool:
    numeric = [
        cell
        for column, cell in zip(columns, cells, strict=False)
        if column.key and column.key not in vocabulary.text and not is_empty(cell)
    ]
    if not all(isinstance(cell, str) and not re.match(r"\s*[-+.]?\d(?!/)", cell) for cell in numeric):
        return False
    return any(cell.strip()[0] in "([" or (cell.strip() != "-" and units.is_unit(cell)) for cell in numeric)


def _unit_under(column: HeadedColumn, unit: str, vocabulary: Vocabulary, sheet: DataTable) -> HeadedColumn:
    if not column.key or plain(unit) in ("", "unit", "units"):
        return column
    if column.unit and units.factor(unit, column.unit) != 1:
        text = f"column {shown(column.header)} has another unit, {shown(unit)}, under it."
        raise InputError(error(text, sheet.place, "Keep one of them."))
    return vocabulary.with_unit(column, unit)


def _name_columns(sheet: DataTable, columns: list[HeadedColumn], vocabulary: Vocabulary) -> None:
    """Give each key its best column, and tell of those that are not read."""
    for column in sorted(columns, key=lambda column: column.rank):
        rival = sheet.columns.setdefault(column.key, column) if column.key else None
        if rival is not None and rival is not column and rival.rank == column.rank:
            text = f"columns {shown(rival.header)} and {shown(column.header)} both give {column.key}."
            raise InputError(error(text, sheet.place, "Rename or remove one."))
        if rival is not column and column.header and plain(column.header) not in _UNREMARKABLE:
            sheet.unused.append(column.header)
    for key, header in vocabulary.chosen.items():
        if header and not any(
            column.rank == 0 for column in sheet.columns.values() if key.split("_")[0] in str(column.key)
        ):
            fix = f"Its columns are: {listed((column.header for column in columns), 20)}."
            raise InputError(error(f"there is no column {shown(header)} to give {key}.", sheet.place, fix))
    free = [key for key in vocabulary.names if key not in sheet.columns and key not in vocabulary.chosen]
    plainly_unused = []
    switched_off = {plain(key) for key, header in vocabulary.chosen.items() if not header}
    for header in sheet.unused:
        words = re.split(r"\s*[(\[]", header)[0].lower()
        guess = closest(words, free, 0.78) or next((key for key in free if key in re.split(r"[\W_]", words)), None)
        if guess and switched_off.isdisjoint((plain(words), plain(header))):
            fix = f'If it is {guess}, add columns = {{ {guess} = {shown(header)} }}; if not, {{ {guess} = "" }}.'
            sheet.messages.append(warning(f"column {shown(header)} is not used.", sheet.place, fix))
        else:
            plainly_unused.append(header)
    if plainly_unused:
        sheet.messages.append(note(f"these columns are not used: {listed(plainly_unused)}.", sheet.place))


def _data_rows(sheet: DataTable, rows: list[NumberedRow], headers: Sequence[Any], delimiter: str) -> list[NumberedRow]:
    """The rows that hold items: not comments, captions, totals or the header again."""
    kept, captions = [], []
    for number, cells in rows:
        if 1 < len(cells) <= len(headers) and _PLAIN_START.match(str(cells[0])) and cells[0] not in (None, headers[0]):
            kept.append((number, cells))  # Most rows need no closer look.
            continue
        filled = [cell for cell in cells if not is_empty(cell)]
        first = str(filled[0]).strip()
        if list(cells) == list(headers) or re.fullmatch(r"[-=_ ]*", "".join(map(str, filled))):
            continue
        lone_text = len(filled) == 1 and len(sheet.columns) > 2 and isinstance(filled[0], str)
        broken = spelling.is_spreadsheet_error(first) and (first.strip("#") or len(filled) > 1)
        if not broken and (lone_text or _NOT_AN_ITEM.fullmatch(first)):
            captions.append(f"{number} ({shown(first)})")
        elif len(cells) > len(headers) and delimiter:
            fix = "Put quotes round text that holds the delimiter, write decimals with a point, or head the column."
            text = f"it has {len(cells)} cells, but the header has {len(headers)}."
            sheet.messages.append(error(text, f"{sheet.place}, row {number}", fix))
        else:
            kept.append((number, cells))
    if captions:
        text = f"rows that look like comments, captions or totals are left out: {listed(captions, 5)}."
        sheet.messages.append(warning(text, sheet.place))
    if not kept:
        sheet.raise_errors()
    if captions and not kept:
        text = f"no row has a cell for each header; they read as captions: {listed(captions, 3)}."
        raise InputError(error(text, sheet.place, "Part the cells of every row as the header's are."))
    return kept


def _check_points(sheet: DataTable, rows: list[NumberedRow], vocabulary: Vocabulary) -> None:
    """Semicolons mostly go with decimal commas, so there even 1.200 needs another number to show what it means."""
    indices = {column.index for key, column in sheet.columns.items() if key not in vocabulary.text}
    numeric = [(number, cell) for number, cells in rows for index, cell in enumerate(cells) if index in indices]
    if not any(spelling.decimal_mark_of([cell]) for _, cell in numeric):
        for number, cell in numeric:
            if spelling.has_thousands(cell, ",") or spelling.has_thousands(cell, "."):
                text = f"{shown(cell)} is ambiguous: no other number shows which mark is the decimal one."
                fix = 'Add decimal = "," or decimal = "." to the entry.'
                raise InputError(error(text, f"{sheet.place}, row {number}", fix))


def _fill(sheet: DataTable, rows: list[NumberedRow], vocabulary: Vocabulary, decimal: str | None, noun: str) -> None:
    sheet.rows = [Entry({}, f"{sheet.place}, {noun} {number}") for number, _ in rows]
    by_key = {
        key: [cells[column.index] if column.index < len(cells) else None for _, cells in rows]
        for key, column in sheet.columns.items()
    }
    texts = {key: dict.fromkeys(cell for cell in cells if isinstance(cell, str)) for key, cells in by_key.items()}
    numeric = [cell for key, cells in texts.items() if key not in vocabulary.text for cell in cells]
    table_mark, days_first = spelling.decimal_mark_of(numeric), spelling.day_order_of(numeric)
    for key, cells in by_key.items():
        column = sheet.columns[key]
        if key in vocabulary.text:
            _fill_column(
                sheet, column, cells, lambda cell: cell if isinstance(cell, list | dict) else spelling.text_of(cell)
            )
            continue
        mark = decimal or table_mark or spelling.decimal_mark_of(texts[key])
        _fill_column(sheet, column, cells, partial(_value, column, mark, days_first))
        if not decimal and (grouped := next((cell for cell in texts[key] if spelling.has_thousands(cell, mark)), None)):
            text = (
                f"{shown(grouped)} under {shown(column.header)} was read as thousands, as {mark!r} marks decimals here."
            )
            sheet.messages.append(warning(text, sheet.place, "If that is wrong, use one decimal mark throughout."))


def _fill_column(sheet: DataTable, column: HeadedColumn, cells: list[Any], read: Callable[[Any], Any]) -> None:
    """Put a column's values in the rows. Logs repeat themselves, so each distinct text is read once."""
    key, known = str(column.key), dict[str, Any]()
    for row, cell in zip(sheet.rows, cells, strict=True):
        try:
            if not isinstance(cell, str):
                value = read(cell)
            elif (value := known.get(cell)) is None:
                if spelling.is_spreadsheet_error(cell):
                    raise ValueError(f"{shown(cell.strip())} {BROKEN_FORMULA} Mend the formula, or type the value.")
                value = known[cell] = read(cell)
        except ValueError as fault:
            sheet.messages.append(error(f"{column.header}: {fault}", row.place))
            row.faulty.add(key)
        else:
            if value is not None:
                row[key] = value


def _value(column: HeadedColumn, mark: str | None, days_first: bool | None, cell: Any) -> Any:
    """A cell of a column of quantities; None if it is empty. Raises ValueError."""
    if isinstance(cell, float) and math.isnan(cell):  # NULL, in a map layer
        return None
    value = spelling.value_of(cell, column.unit, mark, days_first)
    if column.key not in _MAY_BE_NEGATIVE and spelling.is_no_data(value):
        raise ValueError(f"{shown(cell)} looks like a mark for a missing value. Leave the cell empty.")
    if column.key in _TIMES and isinstance(value, int | float) and _SERIAL_DATES[0] < value < _SERIAL_DATES[1]:
        raise ValueError(f"{value:g} may be days, or a spreadsheet's number for a date. Write a date, or a unit.")
    return value
