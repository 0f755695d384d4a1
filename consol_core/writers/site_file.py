"""A site file with some of its items changed, and its comments and layout kept."""

import datetime
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..readers import site_file
from ..site.base import Table
from ..site.frame import LOCAL_FEET, to_stated, unit_metres
from ..site.job import LISTS
from ..site.keys import keys_of
from ..site.shapes import Circle, Rectangle
from ..validation.logs import matches
from .site_document import edited_text, open_document

_WIDTH = 116
_AS_IT_IS: list[dict[str, Any]] = [{}]
_SIZED: dict[str, type[Table]] = {"rectangle": Rectangle, "circle": Circle}

Change = Mapping[str, Any]
Changes = Mapping[str, Mapping[str, Change | list[Change]]]
"""New values, in the model's units, by list, item name and key. A name that the list lacks is a new item. A list of
changes puts a copy of the item for each in its place."""


class SiteFile:
    """A site file as it was when it was read, so that a changed copy describes what was solved."""

    def __init__(self, path: Path) -> None:
        self.path, self._folder = path, path.parent.resolve()
        self._document = site_file.read_document(path)
        self.site = site_file.site_from_document(self._document, path, self._keep)
        self._text = open_document(path)

    def _keep(self, expanded: Any) -> Any:
        self._expanded = expanded  # An entry for each item, with the coordinates in the site's CRS.
        return expanded

    def changed(self, changes: Changes, folder: Path, heading: str, tables: Mapping[str, Any] | None = None) -> str:
        """The text of a copy that is to stand in ``folder``, under ``heading`` as a comment.

        ``tables`` gives new values for the keys of top-level tables; None in place of a table drops it.
        """
        keys = dict(self._text["keys"])
        for name, table in (tables or {}).items():
            if table is None:
                keys.pop(name, None)
            else:
                keys[name] = keys.get(name, {}) | _as_toml(table)
        for name, items in changes.items():
            typed = {item: [self._as_typed(LISTS[name], each) for each in _listed(own)] for item, own in items.items()}
            entries = self._entries(name, keys.get(name, []), typed)
            keys[name] = entries[0] if isinstance(keys.get(name), dict) and len(entries) == 1 else entries
        if self.site.crs not in (None, LOCAL_FEET) and not keys.get("crs"):
            keys["crs"] = self.site.crs  # It came from a file that may no longer be named.
        text = edited_text(keys, self._text["text"], self._folder, folder)
        plain = ("".join(c if c.isprintable() else " " for c in line) for line in heading.splitlines())
        lines = [line for paragraph in plain for line in textwrap.wrap(paragraph, _WIDTH)]
        end = "\r\n" if "\r\n" in text else "\n"
        return "".join(f"# {line}{end}" for line in lines) + end + text

    def outdated_scenarios(self, changes: Changes) -> bool:
        """Whether any scenario changes a list in which copies take the place of an item."""
        parted = {name for name, items in changes.items() if any(isinstance(own, list) for own in items.values())}
        return any(parted & scenario.keys() for scenario in _listed(self._document.get("scenarios", [])))

    def scenario(self, changes: Changes) -> dict[str, Any] | None:
        """Changes as the body of a ``[[scenarios]]`` entry; None if they put copies in place of an item."""
        body: dict[str, Any] = {name: [] for name in changes}
        for name, items in changes.items():
            for item, keys in items.items():
                if isinstance(keys, list):
                    return None
                body[name].append({"name": item, **_as_toml(self._as_typed(LISTS[name], keys))})
        return body

    def _as_typed(self, table: type[Table], change: Mapping[str, Any]) -> dict[str, Any]:
        """An item's new values in the file's own units and coordinates."""
        typed, keys = dict(change), keys_of(table)
        doubtful = "input_units" not in self._document and unit_metres(self.site.crs) not in (1.0, None)
        for key, value in change.items():
            quantity = keys[key].quantity
            if key in _SIZED:
                typed[key] = self._as_typed(_SIZED[key], value)
            elif key == "polygon":
                corners = np.column_stack(to_stated(self.site, *np.transpose(value)))
                typed[key] = corners.round(6 if unit_metres(self.site.crs) else 11).tolist()
            elif quantity is None or not quantity.us_unit or not isinstance(value, float):
                continue
            elif self.site.input_units == "US":
                typed[key] = float(f"{value / quantity.bare_size('US'):.9g}")
            elif doubtful:  # A bare length beside coordinates in feet is warned of.
                typed[key] = f"{value:.12g} {quantity.unit}"
        return typed

    def _entries(self, name: str, entries: Any, changes: Mapping[str, Sequence[Change]]) -> list[dict[str, Any]]:
        naming = "id" if name == "points" else "name"
        items = getattr(self.site, name)
        names = [getattr(item, naming) for item in items]
        written, first = [], 0
        for entry, read in zip(_listed(entries), _listed(self._document.get(name, [])), strict=True):
            count = len(site_file.read_items(name, read, self._folder)) if "file" in entry else 1
            own = [changes.get(each, _AS_IT_IS) for each in names[first : first + count]]
            if all(each == _AS_IT_IS for each in own):
                written.append(entry)
            elif "file" in entry:
                written += _taken_out(entry, self._expanded[name][first : first + count], own)
            else:
                written += [_merged(entry, each) | _history(entry, items[first], each) for each in own[0]]
            first += count
        return written + [{naming: each, **_as_toml(own[0])} for each, own in changes.items() if each not in names]


def _merged(entry: Mapping[str, Any], change: Mapping[str, Any]) -> dict[str, Any]:
    """A rectangle or a circle keeps what is not changed, and None takes a key away."""
    merged = {key: value for key, value in entry.items() if change.get(key, value) is not None} | _as_toml(change)
    return merged | {key: {**entry[key], **merged[key]} for key in _SIZED if key in change and key in entry}


def _listed(entries: Any) -> list[Any]:
    return [entries] if isinstance(entries, Mapping) else list(entries)


def _history(entry: Mapping[str, Any], item: Any, change: Mapping[str, Any]) -> dict[str, Any]:
    """A changed history, with the days that it still has written as they were."""
    if "history" not in change or "history" not in entry:
        return {}
    spelt = {day: pair[0] for (day, _), pair in zip(item.history, entry["history"], strict=True)}
    return {"history": [[spelt.get(day, _as_toml(day)), _as_toml(factor)] for day, factor in change["history"]]}


def _taken_out(entry: dict[str, Any], rows: list[Any], changes: list[Sequence[Change]]) -> list[dict[str, Any]]:
    """A data file is never edited, so its changed rows become entries. All do, unless the file can exclude those."""
    items = [[_merged(_as_toml(_drawn(row)), each) for each in own] for row, own in zip(rows, changes, strict=True)]
    names = [str(row.get("name", "")) for row in rows]
    changed = [name for name, own in zip(names, changes, strict=True) if own != _AS_IT_IS]
    if not all(names) or changed == names or [name for name in names if matches(changed, name)] != changed:
        return [item for copies in items for item in copies]
    excluded = entry.get("exclude", [])
    rest = entry | {"exclude": [*(excluded if isinstance(excluded, list) else [excluded]), *changed]}
    return [rest, *(item for name, copies in zip(names, items, strict=True) if name in changed for item in copies)]


def _drawn(row: Mapping[str, Any]) -> dict[str, Any]:
    """A row with its feature's geometry in a site file's keys."""
    keys = dict(row)
    if (geometry := keys.pop("geometry", None)) is None:
        return keys
    parts = shapely.get_parts(shapely.force_2d(geometry))
    if len(parts) > 1:
        return keys | {"geometry": shapely.to_wkt(geometry, rounding_precision=-1, output_dimension=2)}
    outline, *holes = (shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(parts[0]))
    return keys | {"polygon": outline} | ({"holes": holes} if holes else {})


def _as_toml(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_toml(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_as_toml(item) for item in value]
    if isinstance(value, datetime.date):
        return {"$date": value.isoformat()}
    return (int(value) if value.is_integer() else float(value)) if isinstance(value, float) else value
