"""The tables of a run as one workbook."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from ..display.units import Units, units_of
from ..site import Site
from ..version import __version__

_SHEET_ROWS = 1_048_575  # under the heading; a longer table runs on to more sheets


def write_workbook(path: Path, tables: Mapping[str, Any], site: Site) -> None:
    """A sheet for each table (a mapping of columns), in the site's display units, and one that records the run."""
    book = Workbook(write_only=True)
    for name, table in tables.items():
        columns = dict(_converted({key: list(table[key]) for key in table}, units_of(site)))
        rows = zip(*columns.values(), strict=True)
        for part in range(math.ceil(len(next(iter(columns.values()))) / _SHEET_ROWS)):
            title = f"{name[:27]} {part + 1}" if part else name[:31]
            _add_sheet(book, title, list(columns), islice(rows, _SHEET_ROWS))
    about = [("site", site.name), ("program", f"Consol {__version__}"), ("crs", site.crs), ("day 0", site.start)]
    about += [(f"SHA-256 of {file}", digest) for file, digest in site.sources.items()]
    _add_sheet(book, "about", ["item", "value"], iter(about), width=45)
    book.save(path)


def _converted(columns: dict[str, list[Any]], units: Units) -> Iterator[tuple[str, list[Any]]]:
    """Each column in display units, by the unit that ends its name or that a ``unit`` column gives."""
    by_ending = {"mm": units.movement, "m": units.length, "kpa": units.stress, "kn": units.force}
    compound = {"_kn_per_m": ("_kip_per_in", units.spring), "_knm_per_rad": ("_kipft_per_rad", units.rocking)}
    for name, values in columns.items():
        is_length = name in ("chainage", "offset") and units.length.symbol != "m"  # Their names have no unit.
        stem, _, ending = (name + "_m" * is_length).rpartition("_")
        if own := next((each for each in compound if name.endswith(each)), None):
            shown_as, unit = compound[own] if units.force.factor != 1 else (own, units.ratio)
            yield name.removesuffix(own) + shown_as, [unit(value) for value in values]
        elif stem and (unit := by_ending.get(ending, units.ratio)).symbol:
            yield f"{stem}_{unit.symbol.lower()}", [None if value is None else unit(value) for value in values]
        elif name in ("value", "limit", "p10", "p50", "p90") and "unit" in columns:
            yield name, [units.movement(v) if u == "mm" else v for v, u in zip(values, columns["unit"], strict=True)]
        elif name == "unit" and "value" in columns:
            shown = {"mm": units.movement.symbol, "m/m": f"{units.length.symbol}/{units.length.symbol}"}
            yield name, [shown.get(value, value) for value in values]
        else:
            yield name, values


def _add_sheet(book: Workbook, title: str, names: list[str], rows: Iterator[tuple[Any, ...]], width: int = 12) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "B2"
    headings = [_cell(sheet, name) for name in names]
    for number, (name, cell) in enumerate(zip(names, headings, strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(name) + 4, width, 22 * (number == 1))
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="16406E")
    sheet.append(headings)
    count = 1
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])
        count += 1
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(names))}{count}"


def _cell(sheet: Any, value: Any) -> Any:
    """Text stays text, however much it looks like a formula; a missing number is an empty cell."""
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
        return cell
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return round(value, 8) if math.isfinite(value) else None
    return value
