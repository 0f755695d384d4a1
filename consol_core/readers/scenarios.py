"""``[[scenarios]]``: named variants of a site, each the site's own keys with some overridden."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path
from typing import Any

from ..messages import InputError, Message, error, note, warning
from ..site.job import LISTS, OPTIONS
from ..site.shapes import SHAPES
from ..site.soils import displaced_by
from ..site.treatment import displaced_keys
from ..site.works import FOUNDING, SIZES, TIMING
from ..validation.build import ITEM_WORDS, ValidatedSite, input_units_of
from ..validation.validator import Entry, closest, place_of
from .site_file import read_document, site_from_document

_REPORTED: dict[str, tuple[str, ...]] = {"depth": ("level",), "level": ("depth",)}
_ALTERNATIVES: dict[str, dict[str, tuple[str, ...]]] = {
    "loads": dict.fromkeys(SIZES, SIZES) | dict.fromkeys(FOUNDING, FOUNDING) | {"history": TIMING},
    "dewatering": {"history": TIMING},
    "drains": {"diameter": ("width", "thickness"), "width": ("diameter",)},
    **dict.fromkeys(("structures", "points", "map"), _REPORTED),
}
"""What a scenario's value for a key takes away from an item of each list."""


def load_scenarios(path: str | PathLike[str]) -> dict[str, ValidatedSite]:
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


def scenario_site(document: Mapping[str, Any], scenario: Mapping[str, Any], path: Path) -> ValidatedSite:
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


def applied(document: Mapping[str, Any], scenario: Mapping[str, Any]) -> dict[str, Any]:
    """A site file's keys with a scenario's changes, as far as they can be made without reading its data files."""
    changes = _Changes(scenario)
    return changes.after_files(changes.before_files(document))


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
        if input_units_of(keys) != input_units_of(document):
            text = "a scenario cannot change input_units, which would change every bare number of the site."
            raise InputError(error(text, place_of(self._scenario, "input_units"), 'Write units, like "8 ft".'))
        for key, value in self._scenario.items():
            if key in OPTIONS and isinstance(value, Mapping) and isinstance(keys.get(key, {}), dict):
                _override(keys.setdefault(key, Entry()), value)
                for other in _displaced(key, value, keys[key]):
                    keys[key].pop(other, None)
            elif key in LISTS and value and (entries := _tables(value)):
                keys[key] = _tables(keys.get(key))
                for entry in entries:
                    self._file_or_item(key, keys[key], entry)
            elif key in LISTS or key in OPTIONS:
                keys[key] = copy.deepcopy(value)
        return keys

    def _file_or_item(self, key: str, entries: list[Any], change: Mapping[str, Any]) -> None:
        if "file" not in change:
            self._items.append((key, change))
        elif same := [entry for entry in entries if _source(entry) == _source(change)]:
            _change(key, entries, same, change)
        else:
            self._add(key, entries, change, "file", [str(entry["file"]) for entry in entries if "file" in entry])

    def after_files(self, document: Mapping[str, Any]) -> dict[str, Any]:
        keys: Any = copy.copy(document)
        for key, change in self._items:
            naming = "id" if key in ("boreholes", "points") else "name"
            entries = keys[key] = _tables(keys.get(key))
            wanted = str(change.get(naming, ""))
            names = [str(entry.get(naming) or f"{ITEM_WORDS.get(key)} {n}") for n, entry in enumerate(entries, 1)]
            fits = str.__eq__ if wanted in names else fnmatchcase
            if same := [entry for entry, name in zip(entries, names, strict=True) if fits(name, wanted)]:
                _change(key, entries, same, change, naming)
            else:
                self._add(key, entries, change, naming, names)
        return keys

    def _add(self, key: str, entries: list[Any], change: Mapping[str, Any], naming: str, names: list[str]) -> None:
        """An entry that matches none is new, unless it plainly means one that exists."""
        name, place = str(change.get(naming, "")), place_of(change, naming)
        guess = closest(name, names)
        if change.get("omit") or "unset" in change or "*" in name:
            fix = f"Did you mean {guess!r}?" if guess else "Check its spelling."
            raise InputError(error(f"none of the {key} has the {naming} {name!r}.", place, fix))
        entries.append(Entry((), place_of(change)))
        _override(entries[-1], change, skip=("omit",))
        text = f"this scenario adds {repr(name) if name else 'an entry'} to the {key}."
        if guess or not name:
            self.notes.append(warning(text, place, f"To change {repr(guess) if guess else 'one'} instead, name it."))
        else:
            self.notes.append(note(text, place))


def _source(entry: Mapping[str, Any]) -> tuple[Any, Any]:
    return entry.get("file"), entry.get("layer")


def _change(key: str, entries: list[Any], same: list[Any], change: Mapping[str, Any], naming: str = "") -> None:
    """Omit or override those of a list's entries that a change matches."""
    if not isinstance(omit := change.get("omit", False), bool):
        raise InputError(error(f"omit cannot be {omit!r}.", place_of(change, "omit"), "Give true or false."))
    if omit:
        gone = set(map(id, same))
        entries[:] = [entry for entry in entries if id(entry) not in gone]
        return
    for entry in same:
        displaced = _displaced(key, change, entry)
        _override(entry, change, skip=("omit", naming))
        for other in displaced:
            entry.pop(other, None)


def _displaced(key: str, change: Mapping[str, Any], entry: Mapping[str, Any]) -> set[str]:
    """The keys of an entry that a change gives an alternative to."""
    if key == "soils":
        return set(displaced_by(change, entry)) - set(change)
    along = ("from", "to", "crest_width", "zone_width" if key == "drains" else "width")
    alternatives: dict[str, tuple[str, ...]] = dict.fromkeys(SHAPES, (*SHAPES, "holes", *along))
    alternatives |= {"alignment": (*SHAPES, "holes"), **_ALTERNATIVES.get(key, {})}
    displaced = {other for given in change for other in alternatives.get(given, ())}
    return displaced.union(displaced_keys(change) if key == "treatment" else ()) - set(change)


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
