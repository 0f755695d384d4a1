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
from ...site.units import factor
from ..ags.remarks import Remarks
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
        sheets[0].rows.pop()
        remarks.warn("Files that end in the middle of a row may be cut short", path.name, "Copy them again.")
    names = [sheet.name if sheets[1:] else path.stem for sheet in sheets]
    return FieldTests(tuple(test for each in zip(sheets, names, strict=True) for test in _cones(*each, remarks)))


def _ends_within_a_row(path: Path, sheet: DataTable) -> bool:
    return len(sheet.rows) > 2 and len(sheet.rows[-1]) < len(sheet.rows[-2]) and path.read_bytes()[-1:] not in b"\r\n\0"


def _cones(sheet: DataTable, name: str, remarks: Remarks) -> list[ConeTest]:
    if "depth" not in sheet.columns:
        raise InputError(error("it has cone resistances, but no column of depth.", sheet.place, 'Head one "depth".'))
    if faults := [each for each in sheet.messages if each.kind == "error" and "missing value" not in each.text]:
        raise InputError(faults[:5])
    for header in sheet.unused:
        remarks.note("Columns of cone tables that were not used", header)
    columns = _readings(sheet, remarks)
    titles, rows_of = _from_titles(sheet), defaultdict(list)
    name = titles.get("id", name)
    for number, row in enumerate(sheet.rows):
        name = row.get("id", name)  # Only a cone's first row need name it.
        rows_of[name].append(number)
    return [
        cone_test(
            hole,
            {key: values[numbers] for key, values in columns.items()},
            sheet.place,
            remarks,
            **_details([*(sheet.rows[number] for number in numbers), titles]),
        )
        for hole, numbers in rows_of.items()
    ]


def _readings(sheet: DataTable, remarks: Remarks) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    for key in (key for key in _READINGS if key in sheet.columns):
        column = sheet.columns[key]
        cells = [str(row.get(key, "")).partition(" ") for row in sheet.rows]
        values = np.array([to_number(cell[0] or None) for cell in cells])
        target = {"depth": "m", "friction_ratio": "%"}.get(key, "kPa")
        unit = column.unit or next((cell[2] for cell in cells if cell[2] and factor(cell[2], target)), "")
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


def _details(rows: list[Any]) -> dict[str, Any]:
    """What the first row that has it says of the cone itself, in metres."""
    details = {}
    for key in list(_ABOUT_A_CONE)[1:]:
        number, _, unit = str(next((row[key] for row in rows if key in row), "")).partition(" ")
        if (value := optional(number)) is not None:
            details[key] = value * (1 if key in ("x", "y", "area_ratio") else factor(unit, "m") or 1)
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
