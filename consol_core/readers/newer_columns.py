"""Columns that the first release ignored. An older table may use their headers for something else.

Each is read and told of, unless ``columns`` names it. A job that is sound without one is not refused over it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..messages import Message, note, warning
from ..site.quantities import shown
from .headers import plain
from .tables import DataTable

_REPORTED = {
    "depth": "the depth at which settlement is reported, so ground above it does not count",
    "level": "the level at which settlement is reported, so ground above it does not count",
}
_EVERYDAY = {  # Words that a schedule or a survey may well use in another sense, and the sense that they have here.
    "points": _REPORTED,
    "structures": _REPORTED,
    "loads": {
        "soil": "the soil of the fill, which then compresses",
        "existing": "marking loads that have finished settling, which then cause none",
        "embedment": "the founding depth below the finished surface",
        "base_level": "the level at which the load is founded",
    },
    "dewatering": {
        "aquifer": "the only soil in which the head falls",
        "reach": "the distance over which the drawdown dies away",
    },
}
_RIVALS = {  # Terms of art, and the older keys that say the same.
    "constrained_modulus": ("mv", "cc", "compression_ratio", "curve"),
    "kh_kv": ("ch",),
    "ck_strain": ("ck",),
    "head_depth": (),
    "head_level": (),
    "top_up": (),
    "saturated_unit_weight": (),
}
_HEADERS = {  # How the newer headers of older keys begin.
    "soil": ("uscs", "groupsymbol", "soilclass", "classification", "symbol", "grondsoort"),
    "description": ("materialdescription", "visualdescription", "omschrijving"),
    "ground_level": ("gselev", "surfaceelev", "groundelev", "groundsurface", "existingground", "reduced", "maaiveld"),
}
_SAYS_NOTHING = ("false", "no", "n", "0", "0.0")


@dataclass(frozen=True)
class NewerColumn:
    """A column of the table that ``source`` identifies. ``optional`` says that a fault in it only sets it aside."""

    source: tuple[str, ...]
    place: str
    key: str
    header: str
    optional: bool

    @property
    def choice(self) -> str:
        return f"columns = {{ {self.key} = {shown(self.header)} }}"

    @property
    def switch(self) -> str:
        return f'columns = {{ {self.key} = "" }}'

    def set_aside(self, fault: Message) -> Message:
        text = f"column {shown(self.header)} is not used, because it cannot be read as {self.key}: {fault.text}"
        fix = f"If it is not {self.key}, add {self.switch}. If it is: {fault.fix or 'Correct it.'}"
        return warning(text, fault.place or self.place, fix)


def newer_columns(
    sheet: DataTable, name: str, source: tuple[str, ...], chosen: Mapping[str, str]
) -> Iterator[NewerColumn]:
    """Those of a table of the list ``name``, each of which is told of among the table's messages."""
    everyday = _EVERYDAY.get(name, {})
    if _made_for_them(sheet, everyday):
        return
    for key, column in sheet.columns.items():
        stem, header = key.removesuffix("_top").removesuffix("_base"), plain(column.header)
        meaning = everyday.get(key)
        if key in chosen or not (meaning or stem != key or key in _RIVALS or _is_newer(header, key)):
            continue
        rivals = _RIVALS.get(key, (stem,) if stem != key else ())
        contested = any(key in row and not row.keys().isdisjoint(rivals) for row in sheet.rows)
        loose = stem == key and not header.startswith(plain(key))  # as "Eoed" and "Saturated" are
        found = NewerColumn(source, sheet.place, key, column.header, bool(meaning) or contested or loose)
        values = [str(row[key]).lower() for row in sheet.rows if key in row]
        if any(value not in _SAYS_NOTHING or "level" in key for value in values):
            text = f"column {shown(column.header)} is read as {meaning or key}. Consol's first release ignored it."
            fix = f"If that is meant, add {found.choice}; if not, add {found.switch}."
            sheet.messages.append((warning if meaning else note)(text, sheet.place, fix))
        yield found


def columns_by_chainage(sheet: DataTable, source: tuple[str, ...], chosen: Mapping[str, str]) -> Iterator[NewerColumn]:
    """On a site with no alignment these mean something else, as a pipe's "From" and "To" do."""
    for key in sorted(sheet.columns.keys() & {"alignment", "from", "to", "crest_width", "zone_width"} - set(chosen)):
        yield NewerColumn(source, sheet.place, key, sheet.columns[key].header, True)


def _is_newer(header: str, key: str) -> bool:
    return header.startswith(_HEADERS.get(key, ())) and not header.startswith(("surfaceelevation", "groundelevation"))


def _made_for_them(sheet: DataTable, everyday: Mapping[str, str]) -> bool:
    """Whether Consol made the table: strata with their origin, or a layer with a field for every newer key."""
    named = {key for key, column in sheet.columns.items() if column.header == key}
    if not everyday:
        return named >= {"id", "top", "base", "soil", "origin"}
    both = any(row.keys() >= _REPORTED.keys() for row in sheet.rows)
    return sheet.spatial and named >= everyday.keys() and not both
