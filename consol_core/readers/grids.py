"""The cells of delimited text, workbooks and map layers, before any meaning is given to them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from ..messages import InputError, Message, error
from ..site import limits
from .files import read_decoded

TITLE_ROWS = 60  # How far down a header is looked for.

NumberedRow = tuple[int, Sequence[Any]]


@dataclass
class CellGrid:
    """Rows that hold something, each with the number its author sees."""

    place: str
    rows: list[NumberedRow]
    name: str = ""
    delimiter: str = ""
    messages: list[Message] = field(default_factory=list)


@dataclass
class Features:
    """A layer's attributes, and its geometries in plan: None for an empty one, and none at all for a plain table."""

    place: str
    headers: list[str]
    rows: list[NumberedRow]
    geometries: list[Any]
    crs: str | None = None
    noun: str = "feature"
    unit: str | None = None  # of the coordinates, if the file has one but no CRS
    messages: list[Message] = field(default_factory=list)


def is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def check_size(rows: int, columns: int, place: str) -> None:
    for count, most, what in ((rows, limits.ROWS, "rows"), (columns, limits.COLUMNS, "columns")):
        if count > most:
            fix = "Cut the table down to what this site needs."
            raise InputError(error(f"it has more than the limit of {most:,} {what}.", place, fix))


def _filled(rows: Iterable[NumberedRow], place: str) -> list[NumberedRow]:
    kept: list[NumberedRow] = []
    for number, cells in rows:
        width = len(cells)
        while width and is_empty(cells[width - 1]):
            width -= 1
        if width:
            kept.append((number, cells[:width]))
            check_size(len(kept), width, place)
    return kept


def text_grid(path: Path, score: Callable[[Sequence[Any]], int], encoding: str | None = None) -> CellGrid:
    """Delimited text, split by whichever delimiter gives the best header."""
    text, messages = read_decoded(path, encoding=encoding)
    if text.startswith("PK\x03\x04") or ("\0" in text and re.search(r"[\x01-\x08]", text)):
        fix = "If it is a workbook, give it the ending .xlsx; if not, save it as CSV."
        raise InputError(error("this is not a text file.", path.name, fix))
    text = text.replace("\0", "")  # Padding, in fixed-width exports.
    check_size(text.count("\n") - 1, 0, path.name)

    delimiter = _delimiter(text[:100_000], score)
    line, unclosed = 0, text.count('"') % 2
    rows = []
    try:
        for line, cells in _split(text, delimiter):
            if unclosed and any(cell.count("\n") and cell.count(delimiter) > 2 for cell in cells):
                raise csv.Error
            rows.append((line, cells))
    except csv.Error:
        fix = 'Look for a quote (") that is never closed.'
        raise InputError(error("a cell runs on over the rows below.", f"{path.name}, row {line}", fix)) from None
    return CellGrid(path.name, _filled(rows, path.name), delimiter=delimiter, messages=messages)


def _delimiter(text: str, score: Callable[[Sequence[Any]], int]) -> str:
    """That which gives the best header, then most rows of its width. Spaces part words too, so rows must agree."""

    def merit(delimiter: str) -> tuple[int, int]:
        try:
            rows = list(islice((cells for _, cells in _split(text, delimiter) if any(cells)), TITLE_ROWS))
        except csv.Error:
            return 0, 0
        header = max(rows, key=lambda cells: (score(cells), len(cells)), default=[])
        return score(header), sum(len(cells) == len(header) > 1 for cells in rows)

    best = max(",;\t|", key=merit)
    (keys, rows), (spaced_keys, spaced_rows) = merit(best), merit(" ")
    return " " if keys < 2 <= spaced_keys and (rows < 2 or spaced_rows >= rows) else best


def _split(text: str, delimiter: str) -> Iterator[NumberedRow]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        yield line, cells
        line = reader.line_num + 1


def workbook_grids(path: Path) -> list[CellGrid]:
    """Every worksheet of an XLSX workbook, hidden ones last."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.DATA_FILE_BYTES:
                text = f"unpacked, it is over the limit of {limits.DATA_FILE_BYTES / 1e6:,.0f} MB."
                raise InputError(error(text, path.name, "Copy the table to a new workbook."))
        grids = _worksheets(path, results=False)
        if any(isinstance(cell, _Formula) for grid in grids for _, cells in grid.rows for cell in cells):
            for grid, saved in zip(grids, _worksheets(path, results=True), strict=True):
                grid.rows = _filled(_with_results(grid.rows, dict(saved.rows)), grid.place)
    except InputError:
        raise
    except Exception:  # openpyxl fails in many ways on a damaged file.
        fix = "Open it and save it again as .xlsx, without a password."
        raise InputError(error("this is not a readable XLSX workbook.", path.name, fix)) from None
    return grids


class _Formula(str):
    """A formula's text. It stays in the cell, and so is refused as a number, if no result was saved with it."""


def _with_results(rows: list[NumberedRow], saved: dict[int, Sequence[Any]]) -> Iterator[NumberedRow]:
    for number, cells in rows:
        results = dict(enumerate(saved.get(number, ())))
        yield number, [cell if results.get(index) is None else results[index] for index, cell in enumerate(cells)]


def _worksheets(path: Path, results: bool) -> list[CellGrid]:
    import openpyxl

    grids = []
    with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
        book = openpyxl.load_workbook(file, read_only=True, data_only=results)
        for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
            sheet.reset_dimensions()
            place = path.name if len(book.worksheets) == 1 else f'{path.name}, sheet "{sheet.title}"'
            rows = ((number, [_value(cell) for cell in cells]) for number, cells in enumerate(sheet.iter_rows(), 1))
            kept: list[NumberedRow] = (
                [row for row in rows if any(cell is not None for cell in row[1])] if results else _filled(rows, place)
            )
            grids.append(CellGrid(place, kept, sheet.title))
    return grids


def _value(cell: Any) -> Any:
    """A cell as it is seen: 007 and 25 % are stored as 7 and 0.25."""
    value = cell.value
    if cell.data_type == "f":
        return _Formula(f"{getattr(value, 'text', value)} (never calculated: save it in a spreadsheet program)")
    if value is None and cell.data_type == "str":  # A formula whose result is empty text.
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if re.fullmatch("00+", cell.number_format) and value == int(value):
            return f"{int(value):0{len(cell.number_format)}d}"
        if cell.number_format.endswith("%") and not cell.number_format.endswith("\\%"):
            return f"{value * 100:.14e} %"
    return value
