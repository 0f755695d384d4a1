"""The site-file keys that the dock shows. Any others pass through it untouched.

``keys.json`` is written from the engine's own declarations by ``make keys``. Here they are only arranged.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

from .values import FormKey

DECLARED = {
    table: tuple(FormKey(**{**key, "choices": tuple(key.get("choices", ()))}) for key in keys)
    for table, keys in json.loads(Path(__file__).with_name("keys.json").read_text(encoding="utf-8")).items()
}
"""The keys that are typed into a form, by their table. The top level's table is ""."""

POINT_SIZES = tuple(
    replace(key, hint=f"For footings given as points. {key.hint}")
    for key in (*DECLARED["rectangle"], *DECLARED["circle"])
)


@dataclass(frozen=True)
class InputList:
    """One of a site's lists."""

    name: str
    title: str
    keys: tuple[FormKey, ...]
    drawn_as: str = ""  # The geometry of a new layer, if it can be drawn.
    colour: str = "#23303e"
    not_drawn: tuple[str, ...] = ("history",)  # Keys that a new layer has no field for.
    rule: tuple[str, str] = ("", "")  # What a drawn feature must satisfy: an expression, and the same in words.


BOREHOLES = InputList("boreholes", "Boreholes", DECLARED["boreholes"])
_THICKNESS = FormKey("thickness", "Or thickness", "m", "ft", "In place of the base")  # Only a column, and no key.
STRATA = InputList("layers", "Strata", (BOREHOLES.keys[0], *DECLARED["layers"], _THICKNESS))
# A drawn footing has an embedment, which unlike a depth follows any fill or cut under it.
LOADS = InputList(
    "loads",
    "Loads",
    (*DECLARED["loads"], *POINT_SIZES),
    "Polygon",
    "#7b3294",
    ("history", "depth", "thickness", "level", "terrain", *(key.name for key in POINT_SIZES)),
    (
        '("pressure" IS NOT NULL) + ("force" IS NOT NULL) + ("height" IS NOT NULL) = 1'
        ' AND ("height" IS NULL OR "unit_weight" IS NOT NULL)',
        "Give one of a pressure, a force, and a height of fill with its unit weight.",
    ),
)
DRAINS = InputList(
    "drains",
    "Drains",
    DECLARED["drains"],
    "Polygon",
    "#1f78d1",
    rule=(
        '"pattern" IS NOT NULL AND "spacing" IS NOT NULL AND "length" IS NOT NULL'
        ' AND ("diameter" IS NOT NULL) != ("width" IS NOT NULL AND "thickness" IS NOT NULL)',
        "Give a pattern, a spacing, a depth, and either a diameter or a band's width and thickness.",
    ),
)
TREATMENT = InputList(
    "treatment",
    "Ground treatment",
    DECLARED["treatment"],
    "Polygon",
    "#b5442e",
    rule=('"method" IS NOT NULL AND "length" IS NOT NULL', "Give a method and a depth."),
)
BOUNDARY = InputList("boundary", "Map boundary", (), "Polygon", "#5d6b78")
DEWATERING = InputList("dewatering", "Dewatering", DECLARED["dewatering"], "Polygon", "#1e8a6e")
STRUCTURES = InputList("structures", "Structures to check", DECLARED["structures"], "Polygon", "#a86400", ("loads",))
ALIGNMENTS = InputList("alignments", "Alignments", DECLARED["alignments"])
POINTS = InputList("points", "Points to report", DECLARED["points"], "Point", "#1e8a6e")
CORRECTIONS = InputList("corrections", "Corrections to the logs", DECLARED["corrections"])

ALWAYS_LISTED = (BOREHOLES, LOADS, DRAINS, BOUNDARY)
KINDS = (*ALWAYS_LISTED, ALIGNMENTS, TREATMENT, DEWATERING, STRUCTURES, POINTS, CORRECTIONS)

SOIL, SPREADS = DECLARED["soils"], DECLARED["spread"]

SETTINGS = {table: DECLARED[table] for table in ("", "map", "ground", "analysis", "report", "uncertainty")}
