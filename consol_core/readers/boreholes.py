"""Boreholes from an AGS file, from one long table, or from a table of holes and a table of layers."""

import re
from collections.abc import Mapping
from typing import Any

from ..messages import InputError, error, listed, note, warning
from ..site.base import Finding
from ..site.quantities import Converted, shown
from ..validation.validator import Entry, place_of
from .layers import DEPTH_KEYS, HOLE_KEYS, layers_of, metres
from .outlines import parts_of
from .sources import DataSource, Placed, Reading, with_defaults
from .tables import DataTable
from .vocabulary import HOLES, HOLES_WITH_LAYERS, LAYERS

_HOLES_HINT = "boreholes borehole holes locations collars loca"
_LAYERS_HINT = "layers strata logs geology lithology geol"
_NO_WATER = re.compile(r"dry|none|n/?e|not (encountered|struck|recorded|observed)", re.IGNORECASE)


def read_boreholes(entry: Mapping[str, Any], reading: Reading) -> list[Entry]:
    """The boreholes of an entry that names a file for its holes, its layers or both. Raises InputError."""
    if "file" not in entry:
        hole = Entry.like(entry)
        sheet = _layers_sheet(hole, None, reading)
        rows = [row for row in _with_ids(sheet, reading) if row.get("id") in (None, str(hole.get("id")))]
        hole["layers"] = layers_of(rows, hole, reading)
        return [hole]
    source, defaults = reading.source(entry)
    if source.file.lower().endswith(".ags"):
        holes = reading.without_excluded(_from_ags(source, defaults, reading), source.exclude, entry)
        unit = "m" if holes and isinstance(holes[0]["x"], Converted) else None
        reading.placed.append(Placed(holes, source.file, source.crs, unit, boreholes=True))
        return holes
    sheet, holes, logs = _from_tables(source, defaults, reading)
    holes = reading.without_excluded(holes, source.exclude, entry)
    if logs is not None:
        if bare := [hole["id"] for hole in holes if hole["id"] not in logs]:
            reading.tell(warning(f"holes with no layers are left out: {listed(bare)}.", sheet.place))
        holes = [hole for hole in holes if hole["id"] in logs]
        for hole in holes:
            hole["layers"] = layers_of(logs[hole["id"]], hole, reading)
        if blank := [hole["id"] for hole in holes if not hole["layers"]]:
            reading.tell(warning(f"holes with no layers are left out: {listed(blank)}.", sheet.place))
        holes = [hole for hole in holes if hole["layers"]]
    for hole in holes:
        _water_depth(hole, sheet, reading)
    reading.placed.append(Placed(holes, sheet.place, sheet.crs, sheet.unit, boreholes=True))
    return holes


def _from_ags(source: DataSource, defaults: Entry, reading: Reading) -> list[Entry]:
    from .ags import read_holes

    for key in source.given("layer", "columns", "units", "encoding", "decimal") + ["layers"] * ("layers" in defaults):
        raise InputError(error(f"{key} does not apply to an AGS file.", "", "Remove it."))
    path = reading.folder.open(source.file)
    holes, messages = read_holes(path)
    # An AGS file's water is mostly strikes while boring, which must not overrule the engineer's own water table.
    overruled = reading.water_stated or "water_depth" in defaults
    if overruled and any(hole.get("water_depth") is not None for hole in holes):
        text = "its water readings are not used, because the site file gives water_depth."
        messages = [message for message in messages if "water depth" not in message.text.lower()]
        messages.append(note(text, path.name, "Remove that to use them."))
    reading.tell(*messages)
    entries = []
    for hole in holes:
        hole["water_depth"] = None if overruled else hole.get("water_depth")
        keys = _in_metres(hole, "ground_level", "water_depth")
        keys["layers"] = [Entry(_in_metres(layer, "top", "base"), path.name) for layer in hole["layers"]]
        entries.append(with_defaults(Entry(keys, path.name), defaults))
    return entries


def _in_metres(keys: dict[str, Any], *lengths: str) -> dict[str, Any]:
    """The keys that have a value, with some marked as metres whatever the site's ``input_units``."""
    return {key: Converted(value) if key in lengths else value for key, value in keys.items() if value is not None}


def _from_tables(
    source: DataSource, defaults: Entry, reading: Reading
) -> tuple[DataTable, list[Entry], dict[str, list[Entry]] | None]:
    """The holes, and the rows of each one's layers; None if the entry itself lists the layers."""
    vocabulary = HOLES if "layers" in defaults else HOLES_WITH_LAYERS
    # One ``columns`` may serve both tables.
    for_layers = {key: header for key, header in source.columns.items() if key in LAYERS.names}
    own = {key: header for key, header in source.columns.items() if key in vocabulary.names or key not in for_layers}
    sheet = reading.table(source.model_copy(update={"columns": own}), vocabulary, _HOLES_HINT, ("x", "y"))
    reading.tell(*sheet.messages)
    for key in ("id",) if sheet.spatial else ("id", "x", "y"):
        sheet.require(key)
    long = "layers" not in defaults and bool(sheet.columns.keys() & {"soil", "description"})
    rows = _with_ids(sheet, reading) if long else sheet.rows
    holes = [with_defaults(hole, defaults) for hole in _holes(rows, reading)]
    if isinstance(defaults.get("layers"), list):
        return sheet, holes, None
    if not long:
        if "layers" not in defaults and not source.file.lower().endswith((".xlsx", ".xlsm", ".gpkg")):
            fix = 'Add soil and base columns, or name a table of id, top, base and soil with layers = "strata.csv".'
            text = f"the holes have no layers: there is no soil column among: {sheet.headers}."
            raise InputError(error(text, sheet.place, fix))
        for_layers.pop("id", None)
        sheet_of_layers = _layers_sheet(defaults, source, reading, for_layers)
        sheet_of_layers.require("id")
        rows = _with_ids(sheet_of_layers, reading)
    else:
        sheet.require(*DEPTH_KEYS[:3])
    return sheet, holes, _by_hole(rows, [hole["id"] for hole in holes], reading)


def _layers_sheet(
    entry: Entry, holes: DataSource | None, reading: Reading, columns: dict[str, str] | None = None
) -> DataTable:
    value = entry.get("layers", {})
    keys = dict(value) if isinstance(value, Mapping) else {"file": value}
    if holes is not None:
        keys = {"file": holes.file, "encoding": holes.encoding, "decimal": holes.decimal, "columns": columns} | keys
    source, defaults = reading.source(Entry(keys, place_of(entry, "layers")))
    vocabulary = LAYERS
    if holes is not None and holes.columns.get("id"):
        vocabulary = LAYERS.also("id", holes.columns["id"])
    sheet = reading.table(source, vocabulary, _LAYERS_HINT, ("soil", "description", *DEPTH_KEYS))
    reading.tell(*sheet.messages)
    sheet.require("soil", "description")
    sheet.require(*DEPTH_KEYS[:3])
    sheet.rows = [with_defaults(row, defaults) for row in reading.without_excluded(sheet.rows, source.exclude, entry)]
    return sheet


def _with_ids(sheet: DataTable, reading: Reading) -> list[Entry]:
    """The rows, of which those without an id (under a merged cell, say) belong to the hole above."""
    for above, row in zip(sheet.rows, sheet.rows[1:], strict=False):
        if "id" not in row and "id" in above:
            row["id"] = above["id"]
            reading.tell(note("rows without an id belong to the hole above them.", sheet.place))
    return sheet.rows


def _holes(rows: list[Entry], reading: Reading) -> list[Entry]:
    """One entry for each id. Its rows must agree on where it is."""
    holes: dict[str, Entry] = {}
    for row in rows:
        if "id" not in row:
            reading.tell(error("the hole's id is missing.", row.place, "Fill it in, or remove the row."))
            continue
        if (geometry := row.get("geometry")) is not None:
            point, *others = parts_of(geometry)
            if others or point.geom_type != "Point":
                reading.tell(error(f"a borehole cannot be a {geometry.geom_type}.", row.place, "Use single points."))
                row.faulty |= {"x", "y"}
            else:
                row |= {"x": point.x, "y": point.y}
        if _NO_WATER.fullmatch(str(row.get("water_depth", ""))):
            reading.tell(note(f"{shown(row.pop('water_depth'))} counts as no reading of the water depth.", row.place))
        hole = holes.setdefault(row["id"], Entry({}, row.place))
        hole.faulty |= row.faulty.intersection(HOLE_KEYS)
        for key in HOLE_KEYS:
            if key in row and hole.setdefault(key, row[key]) != row[key]:
                text = f"hole {shown(row['id'])} has {key} {shown(row[key])} here, but {shown(hole[key])} above."
                reading.tell(error(text, row.place, "Make them agree, or give each hole its own id."))
    return list(holes.values())


def _by_hole(rows: list[Entry], ids: list[str], reading: Reading) -> dict[str, list[Entry]]:
    """Layers by their hole, even where one table has ``bh 7`` or ``7`` for ``BH7`` or ``007``."""

    def loose(name: str) -> str:
        return name.casefold().replace(" ", "").lstrip("0")

    alike: dict[str, list[str]] = {}
    for name in ids:
        alike.setdefault(loose(name), []).append(name)
    logs: dict[str, list[Entry]] = {}
    orphans = []
    for row in rows:
        name = row.get("id", "")
        fitting = alike.get(loose(name), [])
        if name not in fitting and len(fitting) == 1:
            reading.tell(note("ids that differ only in case, spaces or leading zeros were matched.", row.place))
            name = fitting[0]
        if name in fitting:
            logs.setdefault(name, []).append(row)
        else:
            orphans.append(row)
    if orphans:
        text = (
            f"layers of holes that are not listed are left out: {listed(shown(row.get('id', '')) for row in orphans)}."
        )
        fix = f"The holes are: {listed(ids)}."
        reading.tell((warning if logs else error)(text, orphans[0].place, fix))
    return logs


def _water_depth(hole: Entry, sheet: DataTable, reading: Reading) -> None:
    """Turn a water level into a depth."""
    level, ground = metres(hole, "water_level", reading), None
    hole.pop("water_level", None)
    if level is None or "water_depth" in hole:
        return
    header = shown(sheet.columns["water_level"].header) if "water_level" in sheet.columns else "water_level"
    fix = f"If it holds depths, add columns = {{ water_depth = {header} }}."
    if (ground := metres(hole, "ground_level", reading)) is None:
        reading.validator.add(Finding("", f"{header} is a level, but the hole has no ground_level.", fix), hole)
        hole.faulty.add("water_depth")
    else:
        hole["water_depth"] = Converted(round(ground - level, 9))
        reading.tell(warning(f"{header} was read as a level above the datum, not as a depth.", sheet.place, fix))
