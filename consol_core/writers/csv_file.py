"""Tables as CSV that opens safely in a spreadsheet."""

import codecs
import math
import re
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, batches
from ..mapping.pool import threads
from .products import OutputTable

Letters = NDArray[np.uint8]
"""(rows, bytes): each cell's text, padded with zeros."""

_ROWS_AT_ONCE = 50_000
_TABLED = 10_000
_FORMULA = re.compile(r"(?!-?\d+(\.\d+)?\Z)(\s*[=+\-@]|[\t\r])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write_csv(path: Path, table: OutputTable, workers: int | None = 1) -> None:
    """UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    texts = (value for values in table.values() if not _is_floats(values) for value in set(values))
    plain = all(str(text).isascii() for text in texts)
    parts = batches(len(next(iter(table.values()))), _ROWS_AT_ONCE)
    with path.open("wb") as file, threads(workers) as pool:
        file.write((b"" if plain else codecs.BOM_UTF8) + (",".join(map(_text, table)) + "\n").encode())
        file.writelines(pool.run((table,), (partial(_lines, rows=rows) for rows in parts)))


def _lines(table: OutputTable, rows: slice) -> bytes:
    columns = [_cells(name, values[rows]) for name, values in table.items()]
    commas = np.full((len(columns[0]), 1), ord(","), np.uint8)
    letters = np.hstack([part for column in columns for part in (column, commas)])
    letters[:, -1] = ord("\n")
    return letters.tobytes().translate(None, b"\0")


def _is_floats(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype.kind == "f"


def _cells(name: str, values: Any) -> Letters:
    """Most values repeat, so each distinct one is formatted once."""
    decimals = _decimals(name)
    if (
        _is_floats(values)
        and decimals in (3, 4)
        and len(values) > _TABLED
        and not (np.abs(values) >= _TABLED - 1).any()
    ):
        return _fixed(values, decimals)
    if _is_floats(values):
        distinct, which = np.unique(values if decimals is None else values.round(decimals), return_inverse=True)
        style = b"%.6g," if decimals is None else b"%.14g,"
        texts = np.array((style * len(distinct) % tuple((distinct + 0.0).tolist())).split(b",")[:-1])
        texts[~np.isfinite(distinct)] = b""
    else:
        numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
        which = np.fromiter(map(numbers.__getitem__, values), np.intp, len(values))
        texts = np.array([_cell(value, decimals).encode(errors="replace") for value in numbers])
    return texts[which].view(np.uint8).reshape(len(which), -1)


def _fixed(values: Floats, decimals: int) -> Letters:
    """Small numbers to a few decimals, put together from tables of their signs, whole parts and fractions."""
    known = np.isfinite(values)
    counts = np.rint(np.where(known, values, 0) * 10**decimals).astype(np.int64)
    whole, fraction = np.divmod(np.abs(counts), 10**decimals)
    wholes, fractions = _tables(decimals)
    parts = wholes[np.where(known, whole + _TABLED * (counts < 0), -1)], fractions[fraction]
    return np.hstack([part.view(np.uint8).reshape(len(values), -1) for part in parts])


@cache
def _tables(decimals: int) -> tuple[np.ndarray, np.ndarray]:
    wholes = [f"{sign}{whole}" for sign in ("", "-") for whole in range(_TABLED)]
    fractions = [f".{fraction:0{decimals}}".rstrip("0").rstrip(".") for fraction in range(10**decimals)]
    return np.array([*wholes, ""], bytes), np.array(fractions, bytes)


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
