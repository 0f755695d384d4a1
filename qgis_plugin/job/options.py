"""A job's options, which are its ``[[scenarios]]``, each seen as a list of changes."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass

from .describing import in_full
from .job import Job, TomlTable
from .keys import BOUNDARY, KINDS, SETTINGS, InputList
from .placing import unused_name
from .values import FormKey

LIST = "scenarios"
LISTS = {kind.name: kind for kind in KINDS if kind is not BOUNDARY}

_FIXED = ("name", "format", "input_units", "crs")


@dataclass(frozen=True)
class OptionChange:
    """What an option gives for one item of a list, or for one table of settings. The top level's table is ""."""

    table: str
    entry: TomlTable

    @property
    def kind(self) -> InputList | None:
        return LISTS.get(self.table)

    @property
    def item(self) -> str:
        return str(self.entry.get(naming_key(self.kind), self.entry.get("file", ""))) if self.kind else ""

    @property
    def title(self) -> str:
        return f"{self.kind.title}: {self.item}" if self.kind else self.table.capitalize() or "Times"

    @property
    def keys(self) -> tuple[FormKey, ...]:
        if self.kind:
            return tuple(key for key in self.kind.own_keys if key.name != naming_key(self.kind))
        return tuple(key for key in SETTINGS[self.table] if self.table or key.name not in _FIXED)


def naming_key(kind: InputList) -> str:
    return "name" if any(key.name == "name" for key in kind.own_keys) else "id"


def option_names(job: Job) -> list[str]:
    return [str(entry.get("name", "")) for entry in job.entries(LIST)]


def find_option(job: Job, name: str) -> TomlTable | None:
    return next((entry for entry in job.entries(LIST) if entry.get("name") == name), None)


def add_option(job: Job, name: str, keys: TomlTable) -> str:
    """Gives its name, which has a number if need be. An option that makes the same changes is not added twice."""
    for entry in job.entries(LIST):
        if {**keys, "name": entry.get("name")} == entry:
            return entry["name"]
    name = name if name not in option_names(job) else unused_name(name, option_names(job))
    job.replace(LIST, None, {"name": name, **copy.deepcopy(keys)})
    return name


def changes_of(option: TomlTable) -> list[OptionChange]:
    top = {key.name: option[key.name] for key in OptionChange("", {}).keys if key.name in option}
    changes = [OptionChange("", top)] if top else []
    for table, given in option.items():
        if table in LISTS or table in SETTINGS:
            entries = given if isinstance(given, list) else [given]
            changes += [OptionChange(table, entry) for entry in entries if isinstance(entry, dict)]
    return changes


def with_changes(option: TomlTable, name: str, changes: Sequence[OptionChange]) -> TomlTable:
    """What is no change that a form can show, such as an empty list, stays as it is."""
    shown = {key for change in changes_of(option) for key in ([change.table] if change.table else change.entry)}
    made = {"name": name, **{key: value for key, value in option.items() if key not in (*shown, "name")}}
    for change in changes:
        if change.kind and change.entry.keys() - {naming_key(change.kind), "$entry"}:
            made[change.table] = [*made.get(change.table, []), change.entry]
        elif change.entry and not change.kind:
            made.update({change.table: change.entry} if change.table else change.entry)
    return made


def in_words(option: TomlTable, input_units: str) -> list[str]:
    """A line for each change."""
    lines = [f"{LISTS[table].title}: none" for table, given in option.items() if table in LISTS and given == []]
    for change in changes_of(option):
        words = ["Left out"] if change.entry.get("omit") else in_full(change.keys, change.entry, input_units)
        lines.append(f"{change.title}. {'; '.join(words)}")
    return lines
