"""Boreholes from an AGS file, from one long table, or from a table of holes and a table of layers."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..messages import InputError, Message, error, listed, note, warning
from ..site.base import Finding
from ..site.boreholes import Borehole, Layer
from ..site.quantities import LENGTH, Converted, shown
from ..validation.validator import Entry, Validator, place_of
from .files import Folder
from .outlines import parts_of
from .sources import DEGREES, Placed, Reading, Source, with_defaults
from .tables import DataTable
from .vocabulary import HOLES, HOLES_WITH_LAYERS, LAYERS

_HOLE_KEYS = ("id", "x", "y", "ground_level", "water_depth", "water_level")
_DEPTH_KEYS = ("base", "thickness", "base_level", "top", "top_level")
_HOLES_HINT = "boreholes borehole holes locations collars loca"
_LAYERS_HINT = "layers strata logs geology lithology geol"
_NO_WATER = re.compile(r"dry|none|n/?e|not (encountered|struck|recorded|observed)", re.IGNORECASE)


def read_boreholes(entry: Mapping[str, Any], reading: Reading) -> list[Entry]:
    """The boreholes of an entry that names a file for its holes, its layers or both. Raises InputError."""
    if "file" not in entry:
        hole = Entry.like(entry)
        sheet = _layers_sheet(hole, None, reading)
        rows = [row for row in _with_ids(sheet, reading) if row.get("id") in (None, str(hole.get("id")))]
        hole["layers"] = _layers(rows, hole, reading)
        return [hole]
    source, defaults = reading.source(entry)
    if source.file.lower().endswith(".ags"):
        holes = reading.without_excluded(_from_ags(source, defaults, reading), source.exclude, entry)
        reading.placed.append(Placed(holes, source.file, source.crs, boreholes=True))
        return holes
    sheet, holes, logs = _from_tables(source, defaults, reading)
    holes = reading.without_excluded(holes, source.exclude, entry)
    if logs is not None:
        if bare := [hole["id"] for hole in holes if hole["id"] not in logs]:
            reading.tell(warning(f"holes with no layers are left out: {listed(bare)}.", sheet.place))
        holes = [hole for hole in holes if hole["id"] in logs]
        for hole in holes:
            hole["layers"] = _layers(logs[hole["id"]], hole, reading)
    for hole in holes:
        _water_depth(hole, sheet, reading)
    reading.placed.append(Placed(holes, sheet.place, sheet.crs, sheet.unit, boreholes=True))
    return holes


def read_borehole_table(
    path: Path, layers: Path | None = None
) -> tuple[list[dict[str, Any]], list[Message], str | None]:
    """The holes in a table as ``[[boreholes]]`` items in bare units, what was assumed, and the file's own CRS."""
    validator = Validator(path.name)
    reading = Reading(Folder(Path()), validator)
    try:
        entries = read_boreholes({"file": str(path)} | ({"layers": str(layers)} if layers else {}), reading)
    except InputError as fault:
        raise InputError(
            [*(message for message in validator.messages if message.kind == "error"), *fault.errors]
        ) from None
    crs = reading.placed[0].crs
    validator.context.coordinate_metres = None if crs == DEGREES else 1.0
    holes = []
    for entry in entries:
        label, log, above = f"borehole {shown(entry['id'])}", [], 0.0
        for row in entry["layers"]:
            if layer := validator.read(Layer, row, label, top=row.get("top", above)):
                log.append(layer)
                above = layer.base
        if hole := validator.read(Borehole, entry, label, layers=log):
            keys = hole.model_dump(exclude_none=True)
            holes.append(keys | {"ground_level": hole.ground_level, "layers": list(keys["layers"])})
    return holes, list(validator.close()), "EPSG:4326" if crs == DEGREES else crs


def _from_ags(source: Source, defaults: Entry, reading: Reading) -> list[Entry]:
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
    source: Source, defaults: Entry, reading: Reading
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
            raise InputError(error("the holes have no layers: there is no soil column.", sheet.place, fix))
        for_layers.pop("id", None)
        sheet_of_layers = _layers_sheet(defaults, source, reading, for_layers)
        sheet_of_layers.require("id")
        rows = _with_ids(sheet_of_layers, reading)
    else:
        sheet.require(*_DEPTH_KEYS[:3])
    return sheet, holes, _by_hole(rows, [hole["id"] for hole in holes], reading)


def _layers_sheet(
    entry: Entry, holes: Source | None, reading: Reading, columns: dict[str, str] | None = None
) -> DataTable:
    value = entry.get("layers", {})
    keys = dict(value) if isinstance(value, Mapping) else {"file": value}
    if holes is not None:
        keys = {"file": holes.file, "encoding": holes.encoding, "decimal": holes.decimal, "columns": columns} | keys
    source, defaults = reading.source(Entry(keys, place_of(entry, "layers")))
    vocabulary = LAYERS
    if holes is not None and holes.columns.get("id"):
        vocabulary = LAYERS.also("id", holes.columns["id"])
    sheet = reading.table(source, vocabulary, _LAYERS_HINT, ("soil", "description", *_DEPTH_KEYS))
    reading.tell(*sheet.messages)
    sheet.require("soil", "description")
    sheet.require(*_DEPTH_KEYS[:3])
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
        hole.faulty |= row.faulty.intersection(_HOLE_KEYS)
        for key in _HOLE_KEYS:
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


def _metres(entry: Entry, key: str, reading: Reading) -> float | None:
    try:
        return LENGTH.read(entry[key], reading.validator.context, key) if key in entry else None
    except ValueError as fault:
        reading.tell(error(f"{key}: {fault}", place_of(entry, key)))
        return None


def _layers(rows: list[Entry], hole: Entry, reading: Reading) -> list[Entry]:
    """Layers with depths, from rows with depths, thicknesses or levels."""
    layers: list[Entry] = []
    above = 0.0
    for row in rows:
        given = {key: _metres(row, key, reading) for key in _DEPTH_KEYS}
        layer = with_defaults(Entry({}, row.place), row, (*_HOLE_KEYS, *_DEPTH_KEYS, "geometry"))
        layer.faulty = set(row.faulty)
        if any(given[key] is None and (key in row or key in row.faulty) for key in _DEPTH_KEYS):
            layer.faulty.add("base")
        for key in ("top", "base"):
            if given[key] is None and (level := given[f"{key}_level"]) is not None:
                if (ground := _metres(hole, "ground_level", reading)) is None:
                    text = f"the layers of {shown(hole.get('id'))} are given by level, but it has no ground_level."
                    reading.tell(error(text, hole.place, "Add it, or give depths."))
                    layer.faulty.add("base")
                else:
                    given[key] = round(ground - level, 9) + 0.0
        if given["base"] is None and given["thickness"] is not None:
            given["base"] = round((above if given["top"] is None else given["top"]) + given["thickness"], 9)
        elif given["top"] is None and given["base"] is not None and given["thickness"] is not None:
            given["top"] = round(given["base"] - given["thickness"], 9)
        if not layers and given["top"] is None and given["base"] == 0 and len(rows) > 1:
            fix = "If the column holds the top of each layer, add one for the base; if not, remove this row."
            reading.tell(error("the first layer has its base at ground level.", row.place, fix))
        above = given["base"] or above
        layer |= {key: Converted(depth) for key in ("top", "base") if (depth := given[key]) is not None}
        if "soil" not in layer and "description" in layer:
            layer["soil"] = layer["description"]
        layers.append(layer)
    if all("top" in layer and "base" in layer for layer in layers):
        layers.sort(key=lambda layer: (layer["top"], layer["base"]))
    return layers


def _water_depth(hole: Entry, sheet: DataTable, reading: Reading) -> None:
    """Turn a water level into a depth."""
    level, ground = _metres(hole, "water_level", reading), None
    hole.pop("water_level", None)
    if level is None or "water_depth" in hole:
        return
    header = shown(sheet.columns["water_level"].header) if "water_level" in sheet.columns else "water_level"
    fix = f"If it holds depths, add columns = {{ water_depth = {header} }}."
    if (ground := _metres(hole, "ground_level", reading)) is None:
        reading.validator.add(Finding("", f"{header} is a level, but the hole has no ground_level.", fix), hole)
        hole.faulty.add("water_depth")
    else:
        hole["water_depth"] = Converted(round(ground - level, 9))
        reading.tell(warning(f"{header} was read as a level above the datum, not as a depth.", sheet.place, fix))
