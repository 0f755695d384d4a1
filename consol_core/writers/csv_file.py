"""Tables as CSV that opens safely in a spreadsheet."""

import codecs
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from .products import OutputTable

_ROWS_AT_ONCE = 50_000
_FORMULA = re.compile(r"(?!-?\d+(\.\d+)?\Z)(\s*[=+\-@]|[\t\r])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write_csv(path: Path, table: OutputTable) -> None:
    """UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    columns = [_cells(name, values) for name, values in table.items()]
    plain = all("".join(texts.tolist()).isascii() for texts, _ in columns)
    with path.open("wb") as file:
        file.write((b"" if plain else codecs.BOM_UTF8) + (",".join(map(_text, table)) + "\n").encode())
        for start in range(0, len(columns[0][1]), _ROWS_AT_ONCE):
            block = (texts[which[start : start + _ROWS_AT_ONCE]].tolist() for texts, which in columns)
            file.write(("\n".join(map(",".join, zip(*block, strict=True))) + "\n").encode(errors="replace"))


def _cells(name: str, values: Any) -> tuple[Any, Any]:
    """The distinct texts of a column, and which of them each row has. Most values repeat."""
    decimals = _decimals(name)
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        distinct, which = np.unique(values if decimals is None else values.round(decimals), return_inverse=True)
        style = "%.6g," if decimals is None else "%.14g,"
        texts = np.array((style * len(distinct) % tuple((distinct + 0.0).tolist())).split(",")[:-1], object)
        texts[~np.isfinite(distinct)] = ""
        return texts, which
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    which = np.fromiter(map(numbers.__getitem__, values), np.intp, len(values))
    return np.array([_cell(value, decimals) for value in numbers], object), which


def _decimals(name: str) -> int | None:
    """By the unit that ends a column's name. None leaves six significant figures."""
    if name in ("x", "y") or name.endswith(("_x", "_y", "_days")):
        return 8
    if name.endswith("_m3"):
        return 1
    return 3 if name.endswith(("_mm", "_kpa")) else 4 if name.endswith("_m") else None


def _cell(value: Any, decimals: int | None) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating):
        if not math.isfinite(value):
            return ""
        return f"{value + 0.0:.6g}" if decimals is None else f"{round(float(value), decimals) + 0.0:.14g}"
    return "" if value is None else _text(str(value))


def _text(text: str) -> str:
    """An apostrophe stops a spreadsheet from taking text for a formula."""
    if _FORMULA.match(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
