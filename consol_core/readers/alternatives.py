"""Cells and defaults that only look like a second choice for a row: placeholders, and columns of other meaning."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..messages import Message, note, warning
from ..site.base import Finding
from ..site.quantities import shown
from ..site.soils import displaced_by
from ..validation.validator import Entry
from ..validation.zeros import is_zero
from .tables import DataTable

_EITHER = (("pressure", "force", "height"), ("diameter", "radius", "width"), ("diameter", "radius", "length"))
_NEEDS = {
    "cr": ("cc", "curve"),
    "recompression_ratio": ("compression_ratio",),
    "cv_r": ("cv",),
    **dict.fromkeys(("ck", "ck_strain", "kh_kv"), ("k", "cv")),
}


def unsuited_defaults(soil: Entry, defaults: Entry) -> list[str]:
    """The defaults that a soil's row displaces, or has no use for, as sand has none for ``cr``."""
    stated, displaced = [key for key, value in soil.items() if not is_zero(value)], displaced_by(soil, defaults)
    there = {*stated, *(key for key in defaults if key not in displaced and key not in soil)}
    if "k" not in there and "cv" not in defaults:
        displaced.append("ck")  # On its own, a default ck is for the rows that have k.
    return displaced + [key for key, wanted in _NEEDS.items() if there.isdisjoint(wanted)]


def overridden_defaults(entry: Mapping[str, Any], items: list[Entry]) -> Iterator[Finding]:
    """A warning for each default of an entry that was typed in vain, since every row has a value of its own."""
    for key, value in entry.items():
        own = [item[key] for item in items if key in item and key not in item.places]
        if (
            items
            and len(own) == len(items)
            and any(each != value for each in own)
            and key not in ("spread", "layers", "tests")
        ):
            text = f"{key} = {shown(value)} has no effect, because every row of {entry['file']} has its own."
            fix = f'To use it in place of theirs, add columns = {{ {key} = "" }}. If not, remove it.'
            yield Finding(key, text, fix, "warning", idle=True)


def read_capital_cr(sheet: DataTable, defaults: Entry) -> list[Message]:
    """CR, in a table with nothing else to compress by, is the compression ratio and not the index Cr."""
    header = sheet.columns["cr"].header if "cr" in sheet.columns else ""
    if not header.startswith("CR") or {*sheet.columns, *defaults} & {"cc", "curve", "compression_ratio"}:
        return []
    for row in sheet.rows:
        if "cr" in row:
            row["compression_ratio"] = row.pop("cr")
    return [note("column CR was read as compression_ratio.", sheet.place)]


def drop_placeholders(row: Entry) -> None:
    """Remove a 0 that fills the column of a size or weight which the row gives another way."""
    for keys in _EITHER:
        zeros = [key for key in keys if is_zero(row.get(key))]
        if any(key in row and key not in zeros for key in keys):
            for key in zeros:
                del row[key]


def drop_dimensions(load: Entry, defaults: Entry, place: str) -> list[Message]:
    """Remove a building's height or a footing's thickness or level, which beside a pressure or force is not fill."""
    if not {*load, *defaults} & {"pressure", "force"}:
        return []
    keys = [] if "unit_weight" in load or "unit_weight" in defaults else ["height", "thickness", "level"]
    dropped = [key for key in keys if load.pop(key, None) is not None]
    fix = 'If it describes fill, give unit_weight in place of those; if not, add columns = {{ {} = "" }}.'
    return [warning(f"{key} is not used beside a pressure or a force.", place, fix.format(key)) for key in dropped]
