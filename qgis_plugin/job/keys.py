"""The keys of a site file, and its lists as the dock shows them.

``keys.json`` is written from the engine's own declarations by ``make keys``. Here they are only arranged.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

from .values import FormKey

_PARTS = {
    part: {table: tuple(map(FormKey.from_json, keys)) for table, keys in tables.items()}
    for part, tables in json.loads(Path(__file__).with_name("keys.json").read_text(encoding="utf-8")).items()
}
SETTINGS, _LISTS = _PARTS["options"], _PARTS["lists"]
"""Every key, by its table. The top level's table is ""."""

OF_A_FILE = _PARTS["files"]["source"]

_TABLES = {**SETTINGS, **_LISTS, **{key.name: key.keys for keys in _LISTS.values() for key in keys if key.keys}}
DECLARED = {table: tuple(key for key in keys if key.is_plain) for table, keys in _TABLES.items()}
"""The keys that suit a cell or a field, by their table."""


@dataclass(frozen=True)
class InputList:
    """One of a site's lists."""

    name: str
    title: str
    drawn_as: str = ""  # The geometry of a new layer, if it can be drawn.
    colour: str = "#23303e"
    usual: str = ""  # The keys that a form shows at first.
    not_drawn: str = ""  # Keys that a new layer has no field for.
    rule: tuple[str, str] = ("", "")  # What a drawn feature must satisfy: an expression, and the same in words.

    @property
    def own_keys(self) -> tuple[FormKey, ...]:
        """Every key of one item."""
        return (_OUTLINE,) if self is BOUNDARY else _TABLES[self.name]

    @property
    def file_keys(self) -> tuple[FormKey, ...]:
        """Those, and the size of items that a file gives only by their centres."""
        own = {key.name: key for key in self.own_keys}
        sizes = (*own["rectangle"].keys, *own["circle"].keys) if "rectangle" in own and "install" not in own else ()
        loose = {key.name: replace(key, hint=f"For items given as points. {key.hint}", required=False) for key in sizes}
        return tuple({**own, **loose}.values())

    @property
    def keys(self) -> tuple[FormKey, ...]:
        """Those that may be read from a field of a layer."""
        if self is STRATA:
            logged = (key for key in DECLARED["layers"] if key.name not in {each.name for each in SOIL})
            return (BOREHOLES.keys[0], *logged, _THICKNESS)
        return tuple(key for key in self.file_keys if key.is_plain)

    @property
    def drawn_keys(self) -> tuple[FormKey, ...]:
        """The fields of a new layer, whose features have shapes of their own."""
        aside = [*self.not_drawn.split(), "history", "alignment", "from", "to", "zone_width"]
        aside += [] if self is DRAINS else ["width"]
        return tuple(key for key in DECLARED.get(self.name, ()) if key.name not in aside)


SOIL, SPREADS = DECLARED["soils"], DECLARED["spread"]
_THICKNESS = FormKey("thickness", "Or thickness", "m", "ft", "In place of the base")  # Only a column, and no key.
_OUTLINE = replace(next(key for key in SETTINGS["map"] if key.name == "boundary"), name="polygon", required=True)

BOREHOLES = InputList("boreholes", "Boreholes", usual="id ground_level water_depth")
STRATA = InputList("layers", "Strata", usual="id soil top base thickness")
# A drawn footing has an embedment, which unlike a depth follows any fill or cut under it.
LOADS = InputList(
    "loads",
    "Loads",
    "Polygon",
    "#7b3294",
    "name pressure force height unit_weight embedment start duration",
    "depth thickness level terrain crest_width invented",
    (
        '("pressure" IS NOT NULL) + ("force" IS NOT NULL) + ("height" IS NOT NULL) = 1'
        ' AND ("height" IS NULL OR "unit_weight" IS NOT NULL)',
        "Give one of a pressure, a force, and a height of fill with its unit weight.",
    ),
)
DRAINS = InputList(
    "drains",
    "Drains",
    "Polygon",
    "#1f78d1",
    "name pattern spacing length width thickness install smear_ratio kh_ks",
    rule=(
        '"pattern" IS NOT NULL AND "spacing" IS NOT NULL AND "length" IS NOT NULL'
        ' AND ("diameter" IS NOT NULL) != ("width" IS NOT NULL AND "thickness" IS NOT NULL)',
        "Give a pattern, a spacing, a depth, and either a diameter or a band's width and thickness.",
    ),
)
TREATMENT = InputList(
    "treatment",
    "Ground treatment",
    "Polygon",
    "#b5442e",
    "name method length install",
    rule=('"method" IS NOT NULL AND "length" IS NOT NULL', "Give a method and a depth."),
)
ALIGNMENTS = InputList("alignments", "Alignments", "LineString", "#c2185b", "name start_chainage", "profile equations")
BOUNDARY = InputList("boundary", "Map boundary", "Polygon", "#5d6b78")
DEWATERING = InputList("dewatering", "Dewatering", "Polygon", "#1e8a6e", "name drawdown reach start duration remove")
STRUCTURES = InputList(
    "structures",
    "Structures to check",
    "Polygon",
    "#a86400",
    "name since max_settlement max_differential max_distortion",
    "loads",
)
POINTS = InputList("points", "Points to report", "Point", "#1e8a6e", "id")
CORRECTIONS = InputList("corrections", "Corrections to the logs", usual="borehole top base soil leave_out reason")
SOILS = InputList("soils", "Soils", usual="name unit_weight")

ALWAYS_LISTED = (BOREHOLES, LOADS, DRAINS, BOUNDARY)
_ARRANGED = (
    BOREHOLES,
    CORRECTIONS,
    SOILS,
    ALIGNMENTS,
    LOADS,
    DRAINS,
    TREATMENT,
    DEWATERING,
    STRUCTURES,
    POINTS,
    BOUNDARY,
)
KINDS = (
    *(kind for kind in _ARRANGED if kind.name in _LISTS or kind is BOUNDARY),
    *(InputList(name, name.capitalize()) for name in _LISTS if all(name != kind.name for kind in _ARRANGED)),
)
