"""The holes of a borehole table. One that cannot be used is left out, so that it does not stop the rest."""

import re
from dataclasses import replace
from enum import Enum, auto
from pathlib import Path

from ..messages import InputError, Message, error, warning
from ..readers.ags import Investigation
from ..readers.ags.remarks import Remarks
from ..readers.boreholes import read_boreholes
from ..readers.files import Folder
from ..readers.layers import DEPTH_KEYS
from ..readers.sources import DEGREES, Reading
from ..readers.tables import BROKEN_FORMULA, header_keys
from ..readers.vocabulary import HOLES_WITH_LAYERS
from ..site import limits
from ..site.boreholes import Borehole, Layer
from ..site.frame import LOCAL_FEET, unit_metres
from ..site.quantities import Converted, shown
from ..validation.validator import Entry, Validator
from .request import Request
from .strata import Hole

_ROUNDING = 0.0051  # m. Depths that were rounded to the centimetre still meet.


class TableKind(Enum):
    LOGS = auto()  # holes with their strata
    POSITIONS = auto()
    STRATA = auto()
    OTHER = auto()


def table_kind(path: Path) -> TableKind:
    """What a file among others holds, by its headers."""
    try:
        keys = header_keys(path, HOLES_WITH_LAYERS)
    except InputError:
        return TableKind.OTHER
    placed, logged = {"id", "x", "y"} <= keys, bool(keys & {"soil", "description"} and keys.intersection(DEPTH_KEYS))
    if placed:
        return TableKind.LOGS if logged else TableKind.POSITIONS
    return TableKind.STRATA if logged and "id" in keys else TableKind.OTHER


def read_positions(path: Path, request: Request) -> Investigation:
    """The holes of a table of positions, without strata. Raises InputError."""
    validator = Validator(path.name)
    validator.context.input_units = request.units
    reading = Reading(Folder(Path()), validator)
    entries = read_boreholes({"file": str(path), "layers": []}, reading)
    holes = [hole for entry in entries if (hole := _hole(entry, validator))]
    validator.messages[:] = map(_without_site_keys, validator.messages)
    validator.close()
    return Investigation(holes, Remarks(path.name), grid="EPSG:4326" if reading.placed[0].crs == DEGREES else "")


def read_table_of_holes(path: Path, layers: Path | None, request: Request) -> tuple[Investigation, list[Message]]:
    """The holes with their lengths in metres, and what was assumed. Raises InputError."""
    validator = Validator(path.name)
    validator.context.input_units = request.units
    holes, crs = _holes(path, layers, request, validator)
    validator.messages[:] = map(_without_site_keys, validator.messages)
    messages = list(validator.close())
    if not holes:
        fix = "If they are in another table, name it with --layers."
        raise InputError(error("No hole has strata.", path.name, fix))
    bare = tuple(validator.context.bare_lengths)
    return Investigation(holes, Remarks(path.name), grid=crs or "", bare_lengths=bare), messages


def _holes(path: Path, layers: Path | None, request: Request, validator: Validator) -> tuple[list[Hole], str | None]:
    """The sound holes, and the file's own CRS. Faults go to the validator."""
    reading = Reading(Folder(Path()), validator)
    try:
        entries = read_boreholes({"file": str(path)} | ({"layers": str(layers)} if layers else {}), reading)
    except InputError as fault:
        reading.tell(*fault.errors)
        return [], None
    crs = "EPSG:4326" if reading.placed[0].crs == DEGREES else reading.placed[0].crs
    try:
        validator.context.coordinate_metres = unit_metres(
            request.crs or crs or (LOCAL_FEET if request.units == "US" else None)
        )
    except ValueError:
        crs = None  # The layer's own is of no use, so the site is on a local grid.
    holes = {entry["id"]: _hole(entry, validator) for entry in entries}
    faulty = _leave_out_faulty(entries, validator)
    return [hole for name, hole in holes.items() if hole and name not in faulty], crs


def _hole(entry: Entry, validator: Validator) -> Hole | None:
    label, above = f"borehole {shown(entry['id'])}", 0.0
    log: list[Layer] = []
    if len(entry["layers"]) > limits.LAYERS:
        text = f"it has more than {limits.LAYERS} layers."
        validator.messages.append(error(text, f"{entry.place}, {label}", "Merge the thinnest."))
    for row in entry["layers"]:
        if layer := validator.read(Layer, row, label, top=row.get("top", Converted(above))):
            if layer.base < layer.top or layer.top < above - _ROUNDING:
                text = "its base is above its top." if layer.base < layer.top else "it and the layer above overlap."
                fix = "Give top and base as depths below ground, from the top down."
                validator.messages.append(error(text, f"{row.place}, {label}", fix))
            log.append(layer)
            above = layer.base
    if not (hole := validator.read(Borehole, entry, label, layers=log)):
        return None
    keys = hole.model_dump(exclude_none=True)
    return keys | {"ground_level": hole.ground_level, "layers": list(keys["layers"])}


def _leave_out_faulty(entries: list[Entry], validator: Validator) -> set[str]:
    """Turn the errors in some holes' rows into warnings, and give those holes; unless no hole would be left.

    A broken formula stays an error: the value exists, and the user has only to mend it.
    """
    hole_at = {row.place: entry["id"] for entry in entries for row in (entry, *entry["layers"])}
    owners = {
        index: hole_at.get(message.place.partition(", borehole ")[0])
        for index, message in enumerate(validator.messages)
        if message.kind == "error" and BROKEN_FORMULA not in message.text
    }
    faulty = {name for name in owners.values() if name is not None}
    for index, name in owners.items() if len(faulty) < len(entries) else ():
        if name is not None:
            fault = validator.messages[index]
            validator.messages[index] = warning(f"hole {shown(name)} is left out: {fault.text}", fault.place, fault.fix)
    return faulty


def _without_site_keys(message: Message) -> Message:
    """The table reader's advice may name keys of a site file, and there is none yet."""
    if message.kind != "error" and "columns =" in message.fix:
        return replace(message, fix=re.sub(r"add columns = \{ (\w+) = .*", r"head it \1.", message.fix))
    fix = re.sub(r'layers = "([^"]*)"', r"--layers \1", message.fix)
    return replace(message, fix=re.sub(r", or name (it|them) with columns = \{.*\}", "", fix))
