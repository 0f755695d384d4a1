"""Cone tests as CSV or XLSX tables: a row for each reading, of one cone or of several."""

import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats
from ...insitu.records import ConeTest, FieldTests
from ...messages import InputError, error
from ...site.units import NUMBER, factor, split_number, to_float
from ..ags.remarks import Remarks
from ..cells import decimal_mark_of, text_of
from ..headers import plain
from ..tables import DataTable, Vocabulary, read_sheets
from .readings import cone_test, converted, optional, to_number

_ABOUT_A_CONE = {
    "id": "cptid coneid testid holeid locationid locaid cptname cptno cpt sounding test hole name location borehole",
    "x": "easting east xcoord xcoordinate loca_nate hole_nate longitude lon",
    "y": "northing north ycoord ycoordinate loca_natn hole_natn latitude lat",
    "ground_level": "groundelevation surfacelevel surfaceelevation gl locagl",
    "water_depth": "depthtowater groundwaterdepth watertabledepth watertable groundwater gwt gwl assumedgwl",
    "area_ratio": "conearearatio netarearatio areafactor alphafactor scpg_car a",
    "predrilled": "predrilleddepth predrill predrilldepth predrilling",
}
_READINGS = {
    "depth": "correcteddepth testdepth depthbgl scpt_dpth stcn_dpth diepte penetrationlength penetration length z h",
    "qc": "coneresistance tipresistance conetipresistance coneresistanceqc tipresistanceqc scpt_res stcn_res "
    "conusweerstand tip cone",
    "qt": "correctedconeresistance correctedtipresistance scpt_qt",
    "fs": "sleevefriction localfriction sleeveresistance sleevefrictionfs scpt_fres stcn_fres wrijving sleeve friction",
    "u2": "porepressureu2 porepressure porewaterpressure dynamicporepressure scpt_pwp2 waterspanning pwp u",
    "friction_ratio": "rf wrijvingsgetal scpt_frr",
}
_VOCABULARY = Vocabulary(_READINGS | _ABOUT_A_CONE | {"stratum": "top from base to bottom thickness"}, text=("id",))
_UNSTATED = "Columns of cone readings that state no unit were read by their size"


def read_cone_table(path: Path, remarks: Remarks) -> FieldTests:
    """The cones of a table or of every sheet; none if no column has cone resistances. Raises InputError."""
    sheets = [each for each in read_sheets(path, _VOCABULARY, ("qc", "qt")) if "stratum" not in each.columns]
    if sheets and not sheets[0].name and _ends_within_a_row(path, sheets[0]):
        for cells in sheets[0].cells.values():
            cells.pop()
        remarks.warn("Files that end in the middle of a row may be cut short", path.name, "Copy them again.")
    names = [sheet.name if sheets[1:] else path.stem for sheet in sheets]
    return FieldTests(tuple(test for each in zip(sheets, names, strict=True) for test in _cones(*each, remarks)))


def _ends_within_a_row(path: Path, sheet: DataTable) -> bool:
    short = any(len(cells) > 2 and cells[-1] is None and cells[-2] is not None for cells in sheet.cells.values())
    return short and path.read_bytes()[-1:] not in b"\r\n\0"


def _cones(sheet: DataTable, name: str, remarks: Remarks) -> list[ConeTest]:
    if "depth" not in sheet.columns:
        raise InputError(error("it has cone resistances, but no column of depth.", sheet.place, 'Head one "depth".'))
    sheet.raise_errors()
    for header in sheet.unused:
        remarks.note("Columns of cone tables that were not used", header)
    mark = decimal_mark_of(cell for key in _READINGS for cell in sheet.cells.get(key, [])[:2000])
    columns, titles, rows_of = _readings(sheet, mark, remarks), _from_titles(sheet), defaultdict(list)
    name, named = titles.get("id", name), None
    for number, cell in enumerate(sheet.cells.get("id") or [None] * len(columns["depth"])):
        if cell != named:  # Only a cone's first row need name it.
            name, named = text_of(cell) or name, cell
        rows_of[name].append(number)
    return [
        cone_test(
            hole,
            {key: values[numbers] for key, values in columns.items()},
            sheet.place,
            remarks,
            **_details(sheet, numbers, titles, mark),
        )
        for hole, numbers in rows_of.items()
    ]


def _number(cell: Any, mark: str | None) -> tuple[float, str]:
    """A cell's number, or NaN, and any unit after it."""
    if not isinstance(cell, str) or (mark != "," and NUMBER.fullmatch(cell)):
        return to_number(cell), ""
    try:
        digits, unit = split_number(cell) or ("", "")
        return to_number(to_float(digits, mark or ",")), unit
    except ValueError:
        return np.nan, ""


def _readings(sheet: DataTable, mark: str | None, remarks: Remarks) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    for key in (key for key in _READINGS if key in sheet.columns):
        column, cells = sheet.columns[key], sheet.cells[key]
        values = np.array([_number(cell, mark)[0] for cell in cells], dtype=float)
        target = {"depth": "m", "friction_ratio": "%"}.get(key, "kPa")
        unit = column.unit or next(filter(None, (_number(cell, mark)[1] for cell in cells[:20])), "")
        if not unit and target == "kPa":
            unit = _unit_by_size(key, values, columns)
            remarks.warn(_UNSTATED, f"{column.header} in {unit}", 'Head them like "qc (MPa)".')
        elif not unit and key == "depth":
            remarks.note("Depths of cone readings that state no unit were read as metres", sheet.place)
        columns[key] = converted(values, unit or target, target, column.header, sheet.place)
    if "fs" not in columns and "friction_ratio" in columns:
        columns["fs"] = columns["friction_ratio"] * columns.get("qc", columns.get("qt", np.nan)) / 100
    return columns


def _unit_by_size(key: str, values: Floats, before: dict[str, Floats]) -> str:
    values = np.abs(values[(values > -99) & (values != 0)])
    if not len(values):
        return "kPa"
    if key == "fs":  # Friction is about a hundredth of the resistance.
        resistance = np.nanmedian(before.get("qc", before.get("qt", np.nan)))
        return "MPa" if np.median(values) < 5e-4 * resistance else "kPa"
    return "MPa" if np.percentile(values, 95) < (4 if key == "u2" else 100) else "kPa"


def _details(sheet: DataTable, rows: list[int], titles: dict[str, str], mark: str | None) -> dict[str, Any]:
    """What the first of a cone's rows that has it, or else the titles, say of the cone itself, in metres."""
    details: dict[str, Any] = {}
    for key in list(_ABOUT_A_CONE)[1:]:
        cell = (
            next((sheet.cells[key][row] for row in rows if text_of(sheet.cells[key][row])), None)
            if key in sheet.cells
            else None
        )
        value, unit = _number(titles.get(key) if cell is None else cell, mark)
        unit = unit or ("" if cell is None else sheet.columns[key].unit)
        if optional(value) is not None:
            details[key] = value * (1 if key in ("x", "y", "area_ratio") else factor(unit, "m") or 1)
    if "x" in sheet.columns and plain(sheet.columns["x"].header).startswith("lon"):
        details["crs"] = "EPSG:4326"
    return details


def _from_titles(sheet: DataTable) -> dict[str, str]:
    """What the rows above the header say of the cone, as "Easting: 1234" or in two cells."""
    found: dict[str, str] = {}
    for cells in sheet.titles:
        parts = [part.strip("# ") for cell in cells if cell is not None for part in re.split("[:=]", str(cell))]
        for label, value in pairwise(filter(None, parts)):
            column = _VOCABULARY.column(0, label)
            if column.key in _ABOUT_A_CONE and (column.key == "id" or optional(value.partition(" ")[0]) is not None):
                found.setdefault(column.key, value if " " in value else f"{value} {column.unit}".strip())
    return found
