"""Works by their dimensions: what can be placed on the map, and the keys that placing or moving it writes."""

from __future__ import annotations

import glob
import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ..about import Problem
from .keys import ALIGNMENTS, BOUNDARY, DEWATERING, DRAINS, LOADS, POINTS, STRUCTURES, TREATMENT, InputList
from .values import FormKey

Corners = Sequence[Sequence[float]]

BAND_DRAINS = {  # A usual one, by input units.
    "SI": {"pattern": "triangle", "width": 0.1, "thickness": 0.004},
    "US": {"pattern": "triangle", "width": 0.33, "thickness": 0.013},
}
MOST_IN_GRID = 1000
GRID = FormKey(
    "grid",
    "Grid",
    form="table",
    keys=(
        FormKey("columns", "Pads in a row", hint="The first is where you clicked", required=True),
        FormKey("along", "Spacing in a row", "m", "ft", "Centre to centre, along x before it is turned", required=True),
        FormKey("rows", "Rows", hint="Lettered from A, which is where you clicked", required=True),
        FormKey("across", "Spacing of rows", "m", "ft", "Centre to centre, along y before it is turned", required=True),
    ),
)


@dataclass(frozen=True)
class Template:
    """Something to place. ``shape`` is the key that takes the clicks; a "centreline" makes an alignment of them."""

    title: str
    kind: InputList
    shape: Literal["rectangle", "circle", "point", "polygon", "line", "centreline", "alignment"]
    name: str
    usual: str = ""  # The keys that its form shows at first, if not those of its kind.
    values: dict[str, Any] = field(default_factory=dict)
    grid: bool = False

    @property
    def clicks(self) -> Literal["", "point", "line", "polygon"]:
        if self.shape in ("rectangle", "circle", "point"):
            return "point"
        return "" if self.shape == "alignment" else "polygon" if self.shape == "polygon" else "line"

    def located(self, corners: Corners) -> dict[str, Any]:
        """The keys that put it there."""
        if self.clicks == "point":
            centre = dict(zip("xy", corners[0]))
            return centre if self.shape == "point" else {self.shape: centre}
        return {self.shape: [list(corner) for corner in corners]} if self.shape in ("polygon", "line") else {}


_TIMING = "start duration"
_PAD = f"rectangle.width rectangle.length rectangle.rotation force pressure embedment rigid {_TIMING}"
_FILL = f"unit_weight saturated_unit_weight side_slope {_TIMING} remove"
_BANK = f"height level crest_width {_FILL}"
_COLUMNS = "length pattern spacing diameter stress_ratio friction_angle modulus_ratio install"
_STONE = {"method": "stone columns", "pattern": "triangle"}
_ROAD_LIMITS = "max_residual max_grade_change grade_length max_crossfall_loss"
_ALONG = "name alignment from to"

MENU: tuple[tuple[Template, ...], ...] = (
    (
        Template("Pad", LOADS, "rectangle", "pad", f"name {_PAD} eccentricity", {"embedment": 0, "rigid": True}),
        Template("Grid of pads", LOADS, "rectangle", "pad", f"name grid {_PAD}", {"embedment": 0, "rigid": True}, True),
        Template(
            "Tank", LOADS, "circle", "tank", f"name circle.diameter pressure embedment {_TIMING}", {"embedment": 0}
        ),
        Template("Slab", LOADS, "polygon", "slab", f"name pressure force embedment rigid {_TIMING}", {"embedment": 0}),
        Template("Fill or cut, by its outline", LOADS, "polygon", "fill", f"name height level {_FILL}"),
        Template("Bank, by its centreline", LOADS, "centreline", "bank", f"name {_BANK}"),
    ),
    (
        Template("Drains", DRAINS, "polygon", "drains"),
        Template("Stone columns", TREATMENT, "polygon", "columns", f"name {_COLUMNS}", _STONE),
        Template("Replaced ground", TREATMENT, "polygon", "dig", "name length soil install", {"method": "replace"}),
        Template(
            "Stiffened ground", TREATMENT, "polygon", "mixing", "name length factor install", {"method": "stiffen"}
        ),
        Template("Dewatering", DEWATERING, "polygon", "dewatering"),
    ),
    (
        Template("Structure to check", STRUCTURES, "polygon", "structure"),
        Template("Pipe or wall to check", STRUCTURES, "line", "line", "name since spacing max_differential max_slope"),
        Template("Point to report", POINTS, "point", "P"),
        Template("Alignment", ALIGNMENTS, "line", "road"),
        Template("Map boundary", BOUNDARY, "polygon", ""),
    ),
)
ALONG_ALIGNMENT = (
    Template("Bank or cutting", LOADS, "alignment", "bank", f"{_ALONG} {_BANK}"),
    Template("Drains", DRAINS, "alignment", "drains", f"{_ALONG} zone_width {DRAINS.usual}"),
    Template("Stone columns", TREATMENT, "alignment", "columns", f"{_ALONG} width {_COLUMNS}", _STONE),
    Template("Road to check", STRUCTURES, "alignment", "check", f"{_ALONG} {_ROAD_LIMITS}"),
)


def usual_keys(kind: InputList, entry: dict[str, Any]) -> str:
    """What the form of an existing entry shows at first: the keys of whatever it is most like."""

    def likeness(template: Template) -> int:
        asked = {name.partition(".")[0] for name in template.usual.split()}
        return len(entry.keys() & {*asked, template.shape})

    templates = [each for each in itertools.chain(*MENU, ALONG_ALIGNMENT) if each.kind is kind and not each.grid]
    located = [each for each in templates if each.shape in entry]
    if kind is LOADS and not entry.keys() & {"pressure", "force"}:  # Fill may have any shape.
        located = [each for each in templates if "height" in each.usual and ("alignment" in entry) == (not each.clicks)]
    elif "method" in entry:
        located = [each for each in templates if each.values.get("method") == entry["method"]]
    return (max(located, key=likeness).usual if entry and located else "") or kind.usual


def patterns_for(chosen: Sequence[str], names: Sequence[str]) -> list[str]:
    """Wildcards that fit just the chosen names, such as "pad *" for a whole grid."""
    patterns = []
    for name in chosen:
        stem = name.rpartition(" ")[0]
        alike = {other for other in names if other.casefold().startswith(f"{stem} ".casefold())}
        is_whole = len(alike) > 1 and alike.issubset(chosen)
        patterns.append(f"{glob.escape(stem)} *" if is_whole else glob.escape(name))
    return list(dict.fromkeys(patterns))


def unused_name(stem: str, taken: Collection[str]) -> str:
    return next(name for number in itertools.count(1) if (name := f"{stem} {number}") not in taken)


def unused_stem(stem: str, taken: Collection[str]) -> str:
    """One under which the names of a grid are new."""
    stems = {name.rpartition(" ")[0] for name in taken}
    return unused_name(stem, stems) if stem in stems else stem


def checked_grid(grid: dict[str, Any]) -> dict[str, Any]:
    """A lone row or column needs no spacing."""
    counts = [grid.get("columns"), grid.get("rows")]
    if not all(type(count) is int and count > 0 for count in counts):
        raise Problem("Give the number of pads in a row, and the number of rows, as whole numbers.")
    if grid["columns"] * grid["rows"] > MOST_IN_GRID:
        raise Problem(f"A grid has at most {MOST_IN_GRID:,} pads. For more, add a layer or a file of their centres.")
    if any(count != 1 and not grid.get(spacing) for count, spacing in zip(counts, ("along", "across"))):
        raise Problem("Give the spacing of the pads, and that of the rows.")
    return {"along": 0, "across": 0, **grid}


def pads_of_grid(pad: dict[str, Any], rows: Sequence[Corners]) -> list[dict[str, Any]]:
    """Copies of a pad at some centres, named like "pad B3"."""
    letters = (
        "".join(each) for size in (1, 2, 3) for each in itertools.product("ABCDEFGHJKLMNPQRSTUVWXYZ", repeat=size)
    )
    return [
        {**pad, "name": f"{pad.get('name', 'pad')} {letter}{number}", "rectangle": {**pad["rectangle"], "x": x, "y": y}}
        for letter, centres in zip(letters, rows)
        for number, (x, y) in enumerate(centres, 1)
    ]


def moved(entry: dict[str, Any], east: float, north: float) -> dict[str, Any]:
    """An entry with its shape shifted, in the units of its coordinates."""

    def shifted(x: Any, y: Any) -> list[float]:
        if not all(isinstance(value, (int, float)) for value in (x, y)):
            raise Problem(f"A place that is written as {x}, {y} cannot be dragged. Edit its coordinates instead.")
        return [round(x + east, 9), round(y + north, 9)]

    def vertices(value: Any) -> Any:
        if not (isinstance(value, list) and value):
            return value
        return list(map(vertices, value)) if isinstance(value[0], list) else [*shifted(*value[:2]), *value[2:]]

    def in_wkt(found: re.Match[str]) -> str:
        return found[1] + " ".join(map(str, shifted(float(found[2]), float(found[3]))))

    entry = {key: vertices(value) if key in ("polygon", "holes", "line") else value for key, value in entry.items()}
    if "x" in entry:
        entry["x"], entry["y"] = shifted(entry["x"], entry.get("y"))
    if isinstance(entry.get("geometry"), str):
        entry["geometry"] = re.sub(r"([(,]\s*)([-+.\d][^\s,)]*)\s+([^\s,)]+)", in_wkt, entry["geometry"])
    inner = {key: moved(entry[key], east, north) for key in ("rectangle", "circle") if isinstance(entry.get(key), dict)}
    return {**entry, **inner}
