"""A job as shapes, values and stages, so that the plugin can show it before it is run, and while it has faults."""

import contextlib
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from ..mapping.grid import plan_map
from ..messages import InputError, Message, Progress, error
from ..readers.site_file import read_items
from ..site import Site
from ..site.frame import Frame, frame_at, transform, transform_geometry
from ..site.job import LISTS
from ..site.quantities import ANGLE, LENGTH
from ..site.shapes import Rectangle
from ..validation.build import ITEM_WORDS, FaultySite
from .edited_job import EditedJob, document_of, model_of, option_site, site_of

_NOT_LISTED = ("boreholes", "soils")  # The plugin has pages of their own for these.


def preview_job(job: EditedJob, thorough: bool, progress: Progress) -> dict[str, Any]:
    """``messages`` as (kind, text); ``items`` by list; and ``rows``, by list and then by entry.

    An item has a ``name``, a shape as ``wkt`` in ``crs``, its ``extent`` in words, and ``stages``. A row has the
    ``keys`` that were read for it, and the number of its ``item`` unless it was refused. ``doubts`` are the warnings
    about its values, without their places, which shift with each edit. ``thorough`` also asks the model for its faults.
    """
    site, messages = _read(job, site_of if thorough else option_site)
    if site is not None and not messages and (thorough or site.alignments):  # Only the model knows the toes of banks.
        try:
            model = model_of(site, progress)
            site, messages = model.site, [*model.messages, *(plan_map(site)[2] if thorough else ())]
        except InputError as problem:
            messages = list(problem.errors)
    preview: dict[str, Any] = {
        "crs": None,
        "messages": [(message.kind, str(message)) for message in messages],
        "items": {},
        "rows": {},
    }
    if site is None:
        return preview
    items = {name: [_item(site, item) for item in getattr(site, name)] for name in LISTS}
    items["boundary"] = [_item(site, site.map)]
    document, path = document_of(job)
    rows = {name: _rows(name, document, path.parent, items[name]) for name in LISTS if name not in _NOT_LISTED}
    doubts = [_unplaced(message) for message in site.messages if message.kind == "warning"]
    return preview | {"crs": site.crs, "items": items, "rows": rows, "handover": site.handover, "doubts": doubts}


def new_faults(before: EditedJob, after: EditedJob) -> list[str]:
    """The errors that an edit would bring, without their places in a file that the user has not seen."""
    faults = [message for message in _read(after)[1] if message.kind == "error"]
    old = {message.text for message in _read(before)[1]} if faults else set()
    return [_unplaced(fault) for fault in faults if fault.text not in old]


def grid_centres(job: EditedJob, x: float, y: float, grid: dict[str, Any]) -> list[list[list[float]]]:
    """The places of a grid that starts at (x, y), by row. Its spacings are true lengths, whatever the site's CRS."""
    site, messages = _read(job)
    if site is None:
        raise InputError(messages)
    try:
        along, across = (LENGTH.read(grid[name], site.context) for name in ("along", "across"))
        frame = _frame(site, x, y)
        first = frame.move(Rectangle(x=x, y=y, width=1, length=1, rotation=ANGLE.read(grid.get("rotation", 0))))
    except ValueError as fault:
        raise InputError(error(str(fault))) from None
    offsets = along * np.arange(grid["columns"]) + 1j * across * np.arange(grid["rows"])[:, None]
    places = complex(first.x, first.y) + offsets * np.exp(1j * math.radians(first.rotation))
    return np.stack(transform(frame.working, frame.stated, places.real, places.imag), axis=-1).tolist()


def _read(job: EditedJob, read: Callable[[EditedJob], Site] = option_site) -> tuple[Site | None, list[Message]]:
    """As much of the site as can be read, and its errors."""
    try:
        return read(job), []
    except InputError as problem:
        return problem.site if isinstance(problem, FaultySite) else None, list(problem.errors)


def _unplaced(message: Message) -> str:
    return f"{message.text[:1].upper()}{message.text[1:]} {message.fix}".strip()


def _item(site: Site, item: Any) -> dict[str, Any]:
    name, stages = getattr(item, "name", None) or getattr(item, "id", ""), dict(_stages(item))
    with contextlib.suppress(ValueError, GEOSException):  # Its shape is faulty, which is among the messages.
        if (shape := _shape(item)) is not None:
            frame = _frame(site, *shapely.get_coordinates(shape)[0])
            shape = shape if site.working_crs else _shape(frame.move(item)) or shape
            wkt = transform_geometry(frame.working, frame.stated, shape).wkt
            return {"name": name, "wkt": wkt, "extent": _extent(site, shape), "stages": stages}
    return {"name": name, "wkt": None, "extent": "", "stages": stages}


def _frame(site: Site, x: float, y: float) -> Frame:
    """A site with no sound borehole has no working frame yet, and its items are still in its ``crs``."""
    return frame_at(site.crs, x, y) if site.crs and not site.working_crs else Frame(site.crs, site.working_crs)


def _shape(item: Any) -> BaseGeometry | None:
    if hasattr(item, "x"):
        return shapely.Point(item.x, item.y)
    if hasattr(item, "shape") or hasattr(item, "boundary"):
        return (item.shape if hasattr(item, "shape") else item.boundary) or None  # An empty one is false.
    return shapely.LineString(getattr(item, "line", ())) or None


def _extent(site: Site, shape: BaseGeometry) -> str:
    unit, size = LENGTH.bare_unit(site.input_units), LENGTH.bare_size(site.input_units)
    if not shape.length:
        return ""
    amount, words = (shape.area / size**2, f"{unit}²") if shape.area else (shape.length / size, f"{unit} long")
    return f"{amount:,.{0 if amount >= 100 else 1}f} {words}"


def _stages(item: Any) -> Iterator[tuple[str, Any]]:
    """The share that acts against days, of the item itself ("") and of each part that has its own timing."""
    if hasattr(item, "factors"):
        yield "", item.factors
    elif hasattr(item, "install"):
        yield "", ((item.install, 0), (item.install, 1))
    if getattr(item, "vacuum", 0):
        begin = item.install if item.vacuum_start is None else item.vacuum_start
        end = () if item.vacuum_end is None else ((item.vacuum_end, 1), (item.vacuum_end, 0))
        yield "vacuum", ((begin, 0), (begin, 1), *end)


def _rows(name: str, document: Any, folder: Path, items: list[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    entries = document.get(name, [])
    listed = [entry for entry in (entries if isinstance(entries, list) else [entries]) if isinstance(entry, dict)]
    by_entry: list[list[dict[str, Any]]] = [[{"keys": keys} for keys in _keys(name, entry, folder)] for entry in listed]
    rows = [row for rows in by_entry for row in rows]
    by_name = {item["name"]: number for number, item in enumerate(items)}
    for number, row in enumerate(rows):
        own = str(row["keys"].get("name", row["keys"].get("id", f"{ITEM_WORDS.get(name)} {number + 1}")))
        row["item"] = number if len(rows) == len(items) else by_name.get(own)
    return by_entry


def _keys(name: str, entry: dict[str, Any], folder: Path) -> list[dict[str, Any]]:
    with contextlib.suppress(InputError):  # It is among the messages.
        return [_plain(row) for row in (read_items(name, entry, folder) if "file" in entry else [entry])]
    return []


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items() if key not in ("geometry", "polygon", "line")}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return value if isinstance(value, int | float) else str(value)
