"""Cells into values. A table's own numbers and dates show which decimal mark and day order it uses."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from ..site import units

_NOT_GIVEN = {"-", "--", "—", "n/a", "n.a.", "na", "null", "\\n"}
_NO_DATA = re.compile(r"-9{3,5}(\.0|\.25)?( |$)")
# In any language: #N/A, #REF!, #DIV/0!, #NAME?, #NV, #WERT!; LibreOffice's Err:502; and a column too narrow to show.
_SPREADSHEET_ERROR = re.compile(r"#\S+[!?]|#(N/[ABD]|NV|I/T|Н/Д|GETTING_DATA|ERROR)|#{4,12}|Err:\d{3}", re.IGNORECASE)


def _only(evidence: Iterable[Any]) -> Any:
    found = set(evidence) - {None}
    return found.pop() if len(found) == 1 else None


def _digits(cell: Any) -> str | None:
    """The number in a cell of text that has a point or a comma in it."""
    if not isinstance(cell, str) or not ("." in cell or "," in cell):
        return None
    if units.NUMBER.fullmatch(cell):
        return cell
    parts = units.split_number(cell)
    if parts is None or re.fullmatch(r"\d+\.\d+\.\d{2}(\d\d)?", parts[0]) or re.match(r"[-/:+]", parts[1]):
        return None
    return parts[0]


def decimal_mark_of(cells: Iterable[Any]) -> str | None:
    """The decimal mark that some cells agree on, if any of them proves one."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    return _only(units.decimal_mark(digits) for text in texts if (digits := _digits(text)))


def day_order_of(cells: Iterable[Any]) -> bool | None:
    """Whether the day comes first in the dates among some cells, if any of them proves it."""
    return _only(units.day_first(cell) for cell in cells if isinstance(cell, str))


def has_thousands(cell: Any, mark: str | None) -> bool:
    """Whether a cell like 1.500 is read as thousands only because of the table's decimal mark."""
    other = "." if mark == "," else ","
    digits = _digits(cell) if mark and isinstance(cell, str) and other in cell else None
    return bool(digits and other in digits and units.decimal_mark(digits) is None)


def text_of(cell: Any) -> str | None:
    """A cell as text; None if it is empty."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return None
    if isinstance(cell, Sequence) and not isinstance(cell, str | bytes):
        return ";".join(filter(None, map(text_of, cell))) or None
    text = str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
    text = " ".join(units.clean(text).split())
    # Spreadsheets guard text with ="007" or a leading apostrophe.
    return re.sub(r"^'(?=[-=+@\d])|^=\"(.*)\"$", r"\1", text) or None


def value_of(cell: Any, unit: str, mark: str | None, days_first: bool | None) -> Any:
    """A cell as a site file would give it: a number, a date, or text such as "3 ft". None if it is empty.

    Raises ValueError if it is ambiguous.
    """
    if isinstance(cell, bool | list | dict | datetime.date):
        return cell
    if isinstance(cell, int | float):
        return _with_unit(cell, unit)
    if isinstance(cell, str) and mark != "," and units.NUMBER.fullmatch(cell):
        return _with_unit(float(cell), unit)
    text = text_of(cell)
    if text is None or units.tidy(text).lower() in _NOT_GIVEN:
        return None
    if date := units.to_date(text, days_first):
        return date
    parts = units.split_number(text)
    if text.startswith("[[") or (parts and parts[1].startswith("+")):  # a list by chainage, or a chainage
        return f"{text} {unit}".strip() if text[-1] in "]0123456789" else text
    if parts is None or parts[1].startswith(("/", ":")):
        return text
    return _with_unit(units.to_float(parts[0], mark), parts[1] or unit)


def _with_unit(number: float, unit: str) -> float | str:
    return f"{number} {unit}" if unit else number


def is_spreadsheet_error(cell: Any) -> bool:
    """Whether a cell holds what a spreadsheet shows for a broken formula."""
    return (
        isinstance(cell, str) and cell.lstrip()[:1] in ("#", "E") and bool(_SPREADSHEET_ERROR.fullmatch(cell.strip()))
    )


def is_no_data(value: Any) -> bool:
    """Whether a value is one of the numbers that databases write for a missing one."""
    return bool(_NO_DATA.match(str(value)))
