"""GEF, the Dutch and Belgian text format: a cone test (GEF-CPT-Report) or a dissipation test (GEF-DISS-Report)."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...insitu.records import ConeTest, Dissipation, FieldTests
from ...messages import InputError, error
from ...site.units import clean, is_unit
from ..ags.remarks import Remarks
from ..files import read_text
from .readings import cone_test, converted, dissipation, optional, to_number, true_depth

# GEF's quantity numbers, each with its name here, the unit that the standard asks for, and ours.
_QUANTITIES = {
    1: ("length", "m", "m"),
    2: ("qc", "MPa", "kPa"),
    3: ("fs", "MPa", "kPa"),
    4: ("friction_ratio", "%", "%"),
    5: ("u1", "MPa", "kPa"),
    6: ("u2", "MPa", "kPa"),
    11: ("depth", "m", "m"),
    12: ("seconds", "s", "s"),
    13: ("qt", "MPa", "kPa"),
}
_GRIDS = {31000: "EPSG:28992", 32000: "EPSG:31370"}  # GEF's own codes; larger registers write EPSG's.
_AREA, _AREA_RATIO, _PREDRILLED, _GROUNDWATER, _OPEN_WATER = 1, 3, 13, 14, 15


class _GefHeader:
    """The lines above the readings: a keyword, and values parted by commas."""

    def __init__(self, text: str) -> None:
        self.lines: dict[str, list[str]] = defaultdict(list)
        for keyword, rest in re.findall(r"^[ \t]*#\s*(\w+)[ \t]*=(.*)$", text, re.M):
            self.lines[keyword.upper()].append(rest.strip())

    def text(self, keyword: str) -> str:
        return next(iter(self.lines[keyword]), "")

    def number(self, keyword: str, position: int = 0) -> float | None:
        return optional("".join(self.text(keyword).split(",")[position : position + 1]))

    def numbered(self, keyword: str) -> dict[int, list[str]]:
        """Lines of a keyword that start with a number, by that number."""
        split = ([value.strip() for value in line.split(",")] for line in self.lines[keyword])
        return {int(first): rest for first, *rest in split if re.fullmatch(r"[0-9]{1,4}", first) and rest}

    def variable(self, number: int) -> float | None:
        return optional(self.numbered("MEASUREMENTVAR").get(number, [""])[0])


def read_gef(path: Path, remarks: Remarks) -> FieldTests:
    """The file's cone or dissipation test, or none if it reports something else. Raises InputError."""
    head, *rest = re.split(r"^[ \t]*#\s*EOH\b.*$", read_text(path), maxsplit=1, flags=re.M | re.I)
    header = _GefHeader(head)
    if not header.lines:
        raise InputError(error("this is not a GEF file: it has no # lines.", path.name, "Ask for the original."))
    if not rest:
        raise InputError(error("the file is cut short: its header has no end (#EOH).", path.name, "Copy it again."))
    report = (header.text("REPORTCODE") + header.text("PROCEDURECODE")).upper()
    if report and not re.search("CPT|DISS", report):
        return FieldTests()
    columns = _columns(header, _table(header, rest[0], path.name, remarks), path.name)
    hole = clean(header.text("TESTID")) or path.stem
    if "DISS" in report:
        return FieldTests(dissipations=(_dissipation(hole, header, columns, path.name),))
    return FieldTests(cones=(_cone(hole, header, columns, path.name, remarks),))


def _table(header: _GefHeader, text: str, place: str, remarks: Remarks) -> Floats:
    width = max(header.numbered("COLUMNINFO"), default=0)
    between, ending = header.text("COLUMNSEPARATOR"), header.text("RECORDSEPARATOR")
    records = [line.strip() for line in (text.replace(ending, "\n") if ending else text).split("\n")]
    between = between if between and between in text else ";" if ";" in text else ""
    rows = [line.strip(between).split(between or None)[:width] for line in records if line]
    whole = [row for row in rows if len(row) == width]
    promised = (header.number("LASTSCAN") or 0) - (header.number("FIRSTSCAN") or 1) + 1
    if not rows or len(rows) < 0.98 * promised - 1 or (len(rows[-1]) < width and not 0 < promised <= len(whole)):
        ends = f"it has {len(whole):,} whole rows" + (f" of {promised:,.0f}" if promised > len(whole) else "")
        raise InputError(error(f"the file is cut short: {ends}.", place, "Copy it again, or correct #LASTSCAN."))
    if len(whole) < len(rows):
        remarks.warn("Rows with too few values were left out", f"{place} ({len(rows) - len(whole)})")
    try:
        return np.array(whole, dtype=float)
    except ValueError:
        return np.array([[to_number(cell) for cell in row] for row in whole])


def _columns(header: _GefHeader, table: Floats, place: str) -> dict[str, Floats]:
    voids, columns = header.numbered("COLUMNVOID"), {}
    for number, (stated, *rest) in header.numbered("COLUMNINFO").items():
        quantity = _QUANTITIES.get(int(optional(rest[-1]) or 0)) if rest and number else None
        if quantity and quantity[0] not in columns:
            name, usual, target = quantity
            values = table[:, number - 1]
            values = np.where(np.isfinite(values) & (values != to_number(voids.get(number, [""])[0])), values, np.nan)
            unit = stated.partition("(")[0].strip(" -[]") if target in ("m", "kPa") else ""
            columns[name] = converted(
                values, unit if is_unit(unit) and unit else usual, target, f"column {number}", place
            )
    return columns


def _cone(hole: str, header: _GefHeader, columns: dict[str, Floats], place: str, remarks: Remarks) -> ConeTest:
    if not {"length", "depth"} & set(columns) or not {"qc", "qt"} & set(columns):
        fix = "#COLUMNINFO must give quantities 1 (length) and 2 (cone resistance)."
        raise InputError(error("it has no columns of length and cone resistance.", place, fix))
    length = columns.get("length", columns.get("depth"))
    assert length is not None
    columns["depth"] = true_depth(length, columns.get("depth", length))
    if "fs" not in columns and {"friction_ratio", "qc"} <= set(columns):
        columns["fs"] = columns["friction_ratio"] * columns["qc"] / 100
    if "u1" in columns and "u2" not in columns:
        remarks.note("Pore pressure on the cone's face (u1) is not used", hole)
    code, level = int(header.number("XYID") or 0), header.number("ZID", 1)
    x, y = header.number("XYID", 1), header.number("XYID", 2)
    return cone_test(
        hole,
        columns,
        place,
        remarks,
        area_ratio=header.variable(_AREA_RATIO) or None,
        predrilled=header.variable(_PREDRILLED),
        water_depth=_water_depth(hole, header, level, remarks),
        x=x if x or y else None,
        y=y if x or y else None,
        crs=_GRIDS.get(code, f"EPSG:{code}" if code in (4258, 4326, 28992, 31370) or code // 100 in (258, 326) else ""),
        ground_level=level,
    )


def _water_depth(hole: str, header: _GefHeader, ground_level: float | None, remarks: Remarks) -> float | None:
    """The standard asks for a level, and many write a depth. A zero mostly means that nobody looked."""
    if header.variable(_OPEN_WATER) or "waterbodem" in "".join(header.numbered("MEASUREMENTTEXT").get(9, [])):
        return 0.0
    if not (value := header.variable(_GROUNDWATER)):
        return None
    as_level = None if ground_level is None or header.text("PROJECTID") == "BRO" else ground_level - value
    is_level = as_level is not None and as_level >= 0 and (value < 0 or as_level < value)
    depth = round(as_level if is_level and as_level is not None else abs(value), 2)
    cause = "GEF's groundwater may be a level or a depth; the likelier was taken, giving depths of"
    remarks.note(cause, f"{hole} {depth:g} m")
    return depth


def _dissipation(hole: str, header: _GefHeader, columns: dict[str, Floats], place: str) -> Dissipation:
    if (depth := header.number("PARENT", 1)) is None or "seconds" not in columns:
        raise InputError(error("this dissipation test has no depth or no times.", place, "#PARENT gives the depth."))
    pressure = columns.get("u2", np.full(len(columns["seconds"]), np.nan))
    return dissipation(hole, depth, columns["seconds"], pressure, cone_area=header.variable(_AREA))
