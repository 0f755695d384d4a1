"""Soil values that change with depth, in a table: ``ocr_top`` and ``ocr_base``, or a profile written in a cell."""

import tomllib
from typing import Any

from ..messages import error
from ..site.keys import keys_of
from ..site.quantities import shown
from ..site.soils import SoilProperties
from ..validation.validator import Entry
from .headers import Vocabulary
from .tables import DataTable

_VARYING = [key.name for key in keys_of(SoilProperties).values() if key.varies]
_ENDS = ("top", "base")
_FORMS = {"top": ("{}top", "top{}"), "base": ("{}base", "{}bottom", "base{}", "bottom{}")}


def with_profile_columns(vocabulary: Vocabulary) -> Vocabulary:
    """If the table is one of soils or layers, the same with two more columns for each number."""
    if not vocabulary.names.keys() >= set(_VARYING):
        return vocabulary
    ends = {
        f"{name}_{end}": " ".join(
            form.format(header) for header in (name, *vocabulary.names[name].split()) for form in _FORMS[end]
        )
        for name in _VARYING
        for end in _ENDS
    }
    return Vocabulary(vocabulary.names | ends, tuple(vocabulary.text), vocabulary.chosen)


def gather_profiles(sheet: DataTable) -> None:
    """Put each row's profiles as a site file gives them."""
    for name in _VARYING:
        if sheet.columns.keys() & {name, f"{name}_top", f"{name}_base"}:
            for row in sheet.rows:
                _gather(name, row, sheet)


def _gather(name: str, row: Entry, sheet: DataTable) -> None:
    ends = {end: row.pop(f"{name}_{end}") for end in _ENDS if f"{name}_{end}" in row}
    if ends and name in row:
        text = f"{name} is given both as one value and by {name}_top or {name}_base."
        sheet.messages.append(error(text, row.place, "Leave one or the other empty."))
    elif ends:
        row[name] = ends
    elif isinstance(text := row.get(name, 0), str) and text.startswith("{"):
        try:
            row[name] = _in_unit(tomllib.loads(f"profile = {text}")["profile"], sheet.columns[name].unit)
        except (ValueError, TypeError, RecursionError):
            fix = "Write it as in a site file, like { depth = [[0, 3], [5, 1.5]] }."
            sheet.messages.append(error(f"{name}: {shown(text)} is not a profile.", row.place, fix))
            row.faulty.add(name)
            del row[name]


def _in_unit(profile: dict[str, Any], unit: str) -> dict[str, Any]:
    """A profile whose bare values have the unit of their column."""

    def value(number: Any) -> Any:
        return f"{number} {unit}" if unit and isinstance(number, int | float) else number

    return {
        part: value(given) if part in _ENDS else [[z, value(number)] for z, number in given]
        for part, given in profile.items()
    }
