"""Cone tests as XML from the BRO, the Dutch national register of the subsurface."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ...arrays import Floats
from ...insitu.records import Dissipation, FieldTests
from ...messages import InputError, error
from ...site.units import clean
from ..ags.remarks import Remarks
from ..xml_file import read_xml
from .readings import cone_test, converted, dissipation, optional, to_number, true_depth

_MOST_BYTES = 50_000_000  # A cone takes about 300,000.
# Where each value stands in a row, which always has the same number of them.
_CONE_WIDTH, _LENGTH, _DEPTH, _U1 = 25, 0, 1, 21
_CHANNELS = {"qc": 3, "qt": 4, "fs": 18, "u2": 22}
_DISSIPATION_WIDTH, _SECONDS, _DISSIPATING = 5, 0, 3


def read_bro(path: Path, remarks: Remarks) -> FieldTests:
    """Every cone in the file, with its dissipation tests; none if it is other XML. Raises InputError."""
    found = FieldTests()
    for record in read_xml(path, _MOST_BYTES).iter():
        if (survey := record.find("conePenetrometerSurvey")) is not None:
            hole = clean(record.findtext("broId") or record.findtext("objectIdAccountableParty") or path.stem)
            found += _tests(hole, record, survey, path.name, remarks)
    return found


def _tests(hole: str, record: Element, survey: Element, place: str, remarks: Remarks) -> FieldTests:
    table = _table(survey.find("conePenetrationTest"), _CONE_WIDTH, place)
    columns = {name: converted(table[:, at], "MPa", "kPa", name, place) for name, at in _CHANNELS.items()}
    length, depth = (converted(table[:, at], "m", "m", "depth", place) for at in (_LENGTH, _DEPTH))
    columns["depth"] = true_depth(length, depth)
    if (table[:, _U1] > -1).any() and np.isnan(columns["u2"]).all():
        remarks.note("Pore pressure on the cone's face (u1) is not used", hole)
    if record.find(".//removedLayer") is not None:
        remarks.note("The driller's notes on what was predrilled are not used", hole)
    under_water = "waterbodem" in record.findtext(".//localVerticalReferencePoint", "")
    test = cone_test(
        hole,
        columns,
        place,
        remarks,
        area_ratio=optional(survey.findtext(".//coneSurfaceQuotient")),
        predrilled=optional(survey.findtext(".//predrilledDepth")),
        water_depth=0.0 if under_water else optional(record.findtext(".//groundwaterLevel")),
        ground_level=optional(record.findtext("deliveredVerticalPosition/offset")),
        **_position(record),
    )
    area = optional(survey.findtext(".//coneSurfaceArea"))
    stops = [_dissipation(hole, each, area, place) for each in survey.findall("dissipationTest")]
    return FieldTests((test,), tuple(filter(None, stops)))


def _position(record: Element) -> dict[str, Any]:
    for tag in ("deliveredLocation", "standardizedLocation"):
        for point in record.iterfind(f"{tag}//*[@srsName]"):
            code = re.search(r"\d+$", point.get("srsName", ""))
            numbers = [optional(text) for text in point.findtext(".//pos", "").split()[:2]]
            if code and len(numbers) == 2 and None not in numbers:
                x, y = numbers[::-1] if code[0] in ("4258", "4326") else numbers  # Latitude comes first.
                return {"x": x, "y": y, "crs": f"EPSG:{code[0]}"}
    return {}


def _dissipation(hole: str, test: Element, area: float | None, place: str) -> Dissipation | None:
    if (depth := optional(test.findtext("penetrationLength"))) is None:
        return None
    table = _table(test, _DISSIPATION_WIDTH, place)
    seconds = np.where(table[:, _SECONDS] < 0, np.nan, table[:, _SECONDS])
    return dissipation(
        hole, depth, seconds, converted(table[:, _DISSIPATING], "MPa", "kPa", "u2", place), cone_area=area
    )


def _table(test: Element | None, width: int, place: str) -> Floats:
    if test is None:
        return np.empty((0, width))
    encoding = next(test.iter("TextEncoding"), Element(""))
    between, ending = encoding.get("tokenSeparator") or ",", encoding.get("blockSeparator") or ";"
    rows = [row.split(between) for row in test.findtext(".//values", "").split(ending) if row.strip()]
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            text = f"row {number} of its readings has {len(row)} values, not {width}: it is cut short or damaged."
            raise InputError(error(text, place, "Download it again."))
    try:
        table = np.array(rows, dtype=float)
    except ValueError:
        table = np.array([[to_number(cell) for cell in row] for row in rows])
    return np.where(np.isfinite(table), table, np.nan).reshape(-1, width)
