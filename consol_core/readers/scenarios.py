"""``[[scenarios]]``: named variants of a site, each the site's own keys with some overridden."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path
from typing import Any

from ..messages import InputError, Message, error, note
from ..site import Site
from ..site.job import LISTS, OPTIONS
from ..site.ledger import Entry, closest, place_of
from ..site.shapes import SHAPES
from ..site.soils import DISPLACES
from ..site.works import SIZES, TIMING
from .site_file import read_document, site_from_document

_ALTERNATIVES: dict[str, dict[str, tuple[str, ...]]] = {
    "soils": dict(DISPLACES),
    "loads": dict.fromkeys(SIZES, SIZES) | {"history": TIMING},
    "dewatering": {"history": TIMING},
    "drains": {"diameter": ("width", "thickness"), "width": ("diameter",)},
}
"""What a scenario's value for a key takes away from an item of each list."""


def load_scenarios(path: str | PathLike[str]) -> dict[str, Site]:
    """Each of a site file's scenarios, by name, as a site of its own. Raises InputError."""
    path, document = Path(path), read_document(path)
    return {name: scenario_site(document, each, path) for name, each in scenarios_of(document, path).items()}


def scenarios_of(document: Mapping[str, Any], path: Path) -> dict[str, Mapping[str, Any]]:
    """The scenarios of a site file, by name."""
    entries = document.get("scenarios", [])
    if not isinstance(entries, list) or not all(isinstance(entry, Mapping) for entry in entries):
        raise InputError(error("scenarios must be a list of tables.", path.name, "Begin each with [[scenarios]]."))
    found: dict[str, Mapping[str, Any]] = {}
    faults = []
    for number, entry in enumerate(entries, 1):
        name, place = entry.get("name"), f"{place_of(entry, 'name') or path.name}, scenario {number}"
        if not isinstance(name, str) or not name.strip():
            faults.append(error("it has no name.", place, 'Add one, like name = "closer drains".'))
        elif name in found:
            faults.append(error(f"another scenario is named {name!r}.", place, "Give each a name of its own."))
        else:
            found[name] = entry
    if faults:
        raise InputError(faults)
    return found


def scenario_site(document: Mapping[str, Any], scenario: Mapping[str, Any], path: Path) -> Site:
    """The site as a scenario has it. Raises InputError, with the scenario named in each fault."""
    name = scenario["name"]
    changes = _Changes(scenario)
    try:
        site = site_from_document(changes.before_files(document), path, changes.after_files)
    except InputError as problem:
        label = f"scenario {name!r}"
        faults = [replace(fault, place=f"{label}: {fault.place}" if fault.place else label) for fault in problem.errors]
        raise InputError(faults) from None
    title = f"{site.name}: {name}" if site.name else name
    return site.model_copy(update={"name": title, "messages": (*site.messages, *changes.notes)})


class _Changes:
    """Options and whole files are changed before any file is read, and single items after."""

    def __init__(self, scenario: Mapping[str, Any]) -> None:
        self._scenario = scenario
        self._items: list[tuple[str, Mapping[str, Any]]] = []
        self.notes: list[Message] = []

    def before_files(self, document: Mapping[str, Any]) -> dict[str, Any]:
        keys: Any = copy.deepcopy(document)
        keys.pop("scenarios", None)
        if "scenarios" in self._scenario:
            raise InputError(error("a scenario cannot hold scenarios.", place_of(self._scenario), "List them singly."))
        _override(keys, self._scenario, skip=("name", *LISTS, *OPTIONS))
        for key, value in self._scenario.items():
            if key in OPTIONS and isinstance(value, Mapping) and isinstance(keys.get(key, {}), dict):
                _override(keys.setdefault(key, Entry()), value)
            elif key in LISTS and value and (entries := _tables(value)):
                keys[key] = _tables(keys.get(key))
                for entry in entries:
                    self._file_or_item(key, keys[key], entry)
            elif key in LISTS or key in OPTIONS:
                keys[key] = copy.deepcopy(value)
        return keys

    def _file_or_item(self, key: str, entries: list[Any], change: Mapping[str, Any]) -> None:
        own = key in ("boreholes", "points") and "id" in change
        if "file" not in change and not (own and isinstance(change.get("layers"), str)):
            self._items.append((key, change))
            return
        source = change.get("file"), change.get("layer"), change.get("id")
        same = [entry for entry in entries if (entry.get("file"), entry.get("layer"), entry.get("id")) == source]
        self._apply(key, entries, same, change, str(source[0] or source[2]))

    def after_files(self, document: Mapping[str, Any]) -> dict[str, Any]:
        keys: Any = copy.copy(document)
        for key, change in self._items:
            naming = "id" if key in ("boreholes", "points") else "name"
            entries = keys[key] = _tables(keys.get(key))
            name = str(change.get(naming, ""))
            names = [str(entry.get(naming, "")) for entry in entries]
            same = [entry for entry, own in zip(entries, names, strict=True) if name and own == name]
            same = same or [entry for entry, own in zip(entries, names, strict=True) if name and fnmatchcase(own, name)]
            if not same and (change.get("omit") or "unset" in change or "*" in name):
                fix = f"Did you mean {guess!r}?" if (guess := closest(name, names)) else "Check its spelling."
                raise InputError(error(f"none of the {key} is named {name!r}.", place_of(change, naming), fix))
            self._apply(key, entries, same, change, name, naming, closest(name, names))
        return keys

    def _apply(
        self,
        key: str,
        entries: list[Any],
        same: list[Any],
        change: Mapping[str, Any],
        name: str,
        naming: str = "",
        guess: str | None = None,
    ) -> None:
        if not same and change.get("omit"):
            raise InputError(error(f"none of the {key} comes from {name!r}.", place_of(change), "Check its spelling."))
        if not same:
            entries.append(Entry((), place_of(change)))
            _override(entries[-1], change, skip=("omit",))
            text = f"This scenario adds {repr(name) if name else 'an entry'} to the {key}."
            fix = f"To change {guess!r} instead, use that name." if guess else ""
            self.notes.append(replace(note(text, place_of(change), fix), kind="warning" if guess else "note"))
        elif change.get("omit") is True:
            entries[:] = [entry for entry in entries if not any(entry is gone for gone in same)]
        else:
            for entry in same:
                displaced = dict.fromkeys(SHAPES, (*SHAPES, "holes")) | _ALTERNATIVES.get(key, {})
                for other in {other for given in change for other in displaced.get(given, ())} - set(change):
                    entry.pop(other, None)
                _override(entry, change, skip=("omit", naming))


def _tables(value: Any) -> list[Any]:
    """A list's entries, or none if it is not a list of tables."""
    entries = [value] if isinstance(value, Mapping) else value
    return list(entries) if isinstance(entries, list) and all(isinstance(e, Mapping) for e in entries) else []


def _override(target: dict[str, Any], change: Mapping[str, Any], skip: tuple[str, ...] = ()) -> None:
    """Take away the keys that ``unset`` lists, then set the others. A rectangle or circle keeps what is not given."""
    unset = change.get("unset", [])
    for key in unset if isinstance(unset, list) else [unset]:
        if not isinstance(key, str) or key not in target:
            fix = f"It has {', '.join(target)}." if target else ""
            raise InputError(error(f"there is no {key!r} to unset.", place_of(change, "unset"), fix))
        del target[key]
    for key, value in change.items():
        if key in ("unset", *skip):
            continue
        if key in ("rectangle", "circle") and isinstance(value, Mapping) and isinstance(target.get(key), Mapping):
            value = {**target[key], **value}
        target[key] = copy.deepcopy(value)
        if isinstance(target, Entry):
            target.places[key] = place_of(change, key)
