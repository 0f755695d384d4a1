"""The job's soils as cells, a column to a soil and a row to a property; and pasting into them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from ..about import Problem
from .job import Job, TomlTable
from .keys import SOIL, SPREADS
from .soils import set_spread, set_value, spread_of

ROWS = (*SOIL, *SPREADS)

CellTexts = dict[tuple[int, int], str]  # By row and column.


def own_soils(job: Job) -> list[TomlTable]:
    return [soil for soil in job.entries("soils") if "file" not in soil]


def value_in(soil: TomlTable, row: int) -> Any:
    return (soil if row < len(SOIL) else spread_of(soil)).get(ROWS[row].name)


def fill_cells(job: Job, texts: CellTexts) -> None:
    """All of them, or none if one is refused. Columns beyond the last are new soils, which need names."""
    values = {cell: ROWS[cell[0]].parse(text) for cell, text in texts.items()}
    count = len(own_soils(job))
    for row, column in values:
        if (row == 0 or column >= count) and values.get((0, column)) is None:
            raise Problem("Each soil needs a name. To paste new soils, begin with their names, in the top row.")
    for column in sorted({column for _, column in values if column >= count}):
        job.replace("soils", None, {"name": values[0, column]})
    soils = own_soils(job)
    for (row, column), value in values.items():
        (set_value if row < len(SOIL) else set_spread)(soils[column], ROWS[row].name, value)


def merge_soils(job: Job, pasted: Iterable[TomlTable]) -> None:
    """A soil that the job has takes the values given, and keeps its others."""
    for new in pasted:
        name = str(new.get("name", "")).casefold()
        soil = next((soil for soil in own_soils(job) if str(soil.get("name")).casefold() == name), None)
        if soil is None:
            job.replace("soils", None, soil := {"name": new.get("name", "")})
        for key in (key for key in new if key != "name"):
            set_value(soil, key, {**spread_of(soil), **new[key]} if key == "spread" else new[key])


def grid_of(text: str) -> list[list[str]]:
    """The cells that a spreadsheet copied, in rows of one length, less any mark that text is no formula."""
    rows = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), delimiter="\t"))
    width = max(map(len, rows), default=0)
    return [[re.sub(r"^'(?=[-=+@\"])", "", cell.strip()) for cell in row] + [""] * (width - len(row)) for row in rows]


def placed(grid: list[list[str]], selected: list[tuple[int, int]]) -> CellTexts:
    """Where some cells go: one into all that are selected, pairs into one, and others from the top left."""
    top, left = min(row for row, _ in selected), min(column for _, column in selected)
    if len(grid) == len(grid[0]) == 1:
        return dict.fromkeys(selected, grid[0][0])
    if len(grid) > 1 and len(grid[0]) == 2:
        along = re.match(r"depth|level", grid[0][0], re.IGNORECASE)
        if ROWS[top].form == "pairs" and not re.search("[,;] ", grid[0][0] + grid[0][1]):
            return {(top, left): _pairs(grid)}
        if ROWS[top].varies and along:
            return {(top, left): f"{along[0].lower()}: {_pairs(grid)}"}
    if top + len(grid) > len(ROWS):
        raise Problem(
            f"{len(grid)} rows do not fit below “{ROWS[top].label}”. Select the cell where the first belongs."
        )
    return {(top + down, left + across): text for down, row in enumerate(grid) for across, text in enumerate(row)}


def _pairs(grid: list[list[str]]) -> str:
    """Two columns as they would be typed. Their headings, if they have any, may give units in brackets."""
    headed = grid[0][0][:1].isalpha()
    units = [found[1] if headed and (found := re.search(r"[(\[](.*\w.*)[)\]]", cell)) else "" for cell in grid[0]]
    return "; ".join(", ".join(f"{cell} {unit}".strip() for cell, unit in zip(row, units)) for row in grid[headed:])
